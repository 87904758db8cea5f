//! `eadheader`, `control` and `frontmatter`, as fields of the top unit.

use super::HEADER;
use super::read_did::{languages, phrase};
use super::reader::{Found, note};
use crate::crosswalk::Field;
use crate::formats::place;
use crate::report::Source;
use crate::text::collapse;
use crate::xml::Element;

const GROUPS: [&str; 12] = [
    "eadheader",
    "control",
    "filedesc",
    "titlestmt",
    "publicationstmt",
    "notestmt",
    "profiledesc",
    "revisiondesc",
    "maintenanceagency",
    "maintenancehistory",
    "sources",
    "frontmatter",
];

pub fn fields(ead: &Element, source: &Source) -> Vec<Field> {
    let mut found = Found::default();
    found.attributes_of(ead, source);
    for element in
        ead.elements().filter(|element| !ead.child("archdesc").is_some_and(|archdesc| std::ptr::eq(archdesc, *element)))
    {
        read(element, ead, &place(source, element), &mut found);
    }
    found.fields.into_iter().map(|field| field.under("header")).collect()
}

fn read(element: &Element, parent: &Element, source: &Source, found: &mut Found) {
    let name = element.name().to_lowercase();
    let kind = element.attribute("type").or(element.attribute("localtype")).filter(|kind| HEADER.contains(kind));
    let term = match name.as_str() {
        _ if parent.is("frontmatter") => return note("frontmatter", element, source, found),
        _ if GROUPS.contains(&name.as_str()) => {
            return found.within(element, |found| {
                found.attributes_of(element, source);
                found.fields.push(Field::new("notestmt", collapse(&element.own_text()), source.clone()));
                element.elements().for_each(|child| read(child, element, &place(source, child), found));
            });
        }
        "langusage" | "languagedeclaration" => return languages("header", "langusage", element, source, found),
        "note" | "controlnote" => {
            // What one version of EAD has no element for is written as a note of that type.
            let before = found.fields.len();
            note(kind.unwrap_or("notestmt"), element, source, found);
            return found.fields[before..]
                .iter_mut()
                .filter(|_| kind.is_some())
                .for_each(|field| field.parts.retain(|part| part.term != "type"));
        }
        "editionstmt" | "seriesstmt" => return note(&name, element, source, found),
        "maintenancestatus" if element.attribute("value") == Some("derived") && element.text().trim().is_empty() => {
            return;
        }
        "maintenanceevent"
            if element.child("eventtype").and_then(|kind| kind.attribute("value")) == Some("created") =>
        {
            "creation"
        }
        "maintenanceevent" => "change",
        "recordid" => "eadid",
        "conventiondeclaration" => "descrules",
        _ if HEADER.contains(&name.as_str()) => &name,
        _ if parent.is("publicationstmt") => "publicationstmt",
        _ if parent.is("revisiondesc") => "change",
        _ if element.text().trim().is_empty() => &name,
        _ => "notestmt",
    };
    let mut field = phrase(term, element, source);
    // The writer supplies these, or works them out from the term.
    field.parts.retain(|part| {
        !matches!(
            (part.term.as_str(), part.value.as_str()),
            ("eventtype/@value", "created" | "revised" | "derived") | ("agenttype/@value", "unknown")
        )
    });
    if let Some(position) = field.parts.iter().position(|part| part.term == "@mainagencycode") {
        found.fields.push(Field { term: "agencycode".into(), ..field.parts.remove(position) });
    }
    found.fields.push(field);
}
