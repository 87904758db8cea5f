//! Which attributes each element takes in each dialect, and which values they allow.

use super::Dialect::{self, Ape, Ead3, Ead2002};
use super::NOTES;
use super::writer::Aid;
use crate::crosswalk::Slot;
use crate::formats::prose::NAMES;
use crate::formats::{is_country, is_iri};
use crate::model::date::{Date, interval, mended};
use crate::model::language;
use crate::xml::{is_name_token, is_ncname};

const QUALIFIERS: [&str; 11] = [
    "label",
    "type",
    "role",
    "authfilenumber",
    "source",
    "rules",
    "normal",
    "datechar",
    "certainty",
    "unit",
    "linktitle",
];

pub fn is_known(name: &str) -> bool {
    QUALIFIERS.contains(&name)
}

/// The name that the attribute, known by its EAD 2002 name, has on the element in this dialect.
pub fn name_in(dialect: Dialect, element: &str, attribute: &str) -> Option<&'static str> {
    let on = |elements: &str| elements.split(' ').any(|known| known == element);
    let is_name = NAMES.contains(&element);
    let is_note = NOTES.contains(&element);
    let in_did = on(
        "unitid unittitle unitdate abstract container physloc materialspec physdesc origination repository langmaterial note didnote physdescstructured",
    );
    let (is_link, is_physical) = (on("dao extref ref"), on("extent physfacet dimensions"));
    let (name, allowed) = match (attribute, dialect) {
        ("label", Ape) => ("label", on("physloc origination note")),
        ("label", _) => ("label", in_did || is_physical || (dialect == Ead3 && on("dao language"))),
        ("type", Ape) => ("type", on("unitid unittitle container physfacet dimensions note userestrict")),
        ("type", Ead2002) => {
            let typed_note = on(
                "accessrestrict altformavail odd originalsloc phystech processinfo relatedmaterial separatedmaterial userestrict legalstatus",
            );
            (
                "type",
                typed_note
                    || is_physical
                    || on(
                        "unitid unittitle unitdate abstract container physloc materialspec note genreform title date titleproper",
                    ),
            )
        }
        ("type", Ead3) if element == "unitdate" => ("unitdatetype", true),
        ("type", Ead3) => (
            "localtype",
            is_note
                || is_name
                || (in_did && !on("langmaterial physdescstructured"))
                || on("dao date titleproper controlnote"),
        ),
        ("role", Ead2002) => ("role", NAMES[..5].contains(&element)),
        ("role", Ead3) => ("relator", is_name),
        ("authfilenumber", Ead3) => ("identifier", is_name),
        ("authfilenumber", _) => ("authfilenumber", is_name),
        ("source", Ead2002 | Ead3) => ("source", is_name),
        ("rules", Ead2002 | Ead3) => ("rules", is_name),
        ("normal", _) => ("normal", on("unitdate date") || (is_name && dialect != Ape)),
        ("datechar", Ead2002 | Ead3) => ("datechar", element == "unitdate"),
        ("certainty", Ead2002 | Ead3) => ("certainty", on("unitdate date")),
        ("unit", _) => ("unit", is_physical && !(dialect == Ape && element == "physfacet")),
        ("linktitle", Ead3) => ("linktitle", is_link),
        ("linktitle", _) => ("xlink:title", is_link),
        ("@linkrole", Ead3) => ("linkrole", is_link),
        ("@linkrole", _) => ("xlink:role", is_link),
        ("@era", _) => ("era", on("unitdate date")),
        ("@calendar", _) => ("calendar", on("unitdate date")),
        ("@encodinganalog", Ape) => (
            "encodinganalog",
            (is_note && element != "fileplan") || on("unitid unittitle unitdate physdesc origination c archdesc"),
        ),
        ("@encodinganalog", _) => (
            "encodinganalog",
            (is_note && element != "legalstatus")
                || is_name
                || in_did
                || is_physical
                || on("c archdesc language date titleproper subtitle author publisher eadid recordid"),
        ),
        ("@id", Ead2002 | Ead3) => ("id", element != "eadid"),
        ("@altrender", Ead2002 | Ead3) => ("altrender", element != "eadid"),
        ("@audience", Ead2002 | Ead3) => ("audience", element != "eadid"),
        ("@parent", Ead2002 | Ead3) => ("parent", on("container physloc")),
        ("@render", Ead2002 | Ead3) => ("render", element == "title"),
        ("@countrycode", _) => ("countrycode", on("unitid eadid") && dialect != Ape),
        ("@repositorycode", Ead2002 | Ead3) => ("repositorycode", element == "unitid"),
        ("@identifier", Ead2002 | Ead3) => ("identifier", on("unitid eadid") || (dialect == Ead3 && element == "dao")),
        ("@url", Ead2002 | Ape) => ("url", element == "eadid"),
        ("@url" | "@instanceurl", Ead3) => ("instanceurl", element == "recordid"),
        ("@publicid", Ead2002) => ("publicid", element == "eadid"),
        ("@scriptcode", Ead2002) => ("scriptcode", element == "language"),
        ("@containerid", Ead3) => ("containerid", element == "container"),
        ("@relatedencoding", _) => ("relatedencoding", element == "archdesc"),
        _ => return None,
    };
    allowed.then_some(name)
}

pub fn is_render(dialect: Dialect, value: &str) -> bool {
    const ALL: &str = "altrender bold bolddoublequote bolditalic boldsinglequote boldsmcaps boldunderline doublequote italic nonproport singlequote smcaps sub super underline";
    if dialect == Ape { "bold italic" } else { ALL }.split(' ').any(|known| known == value)
}

/// Whether EAD 2002 takes the text as a `normal`: one date, or two joined by a slash.
fn is_normal_date(text: &str) -> bool {
    let is_date = |date: &str| {
        let is_iso = |parsed: Date| {
            [parsed.calendar(), parsed.calendar().replace('-', "")].iter().any(|iso| iso == date && iso.len() != 6)
        };
        date.starts_with(['0', '1', '2']) && Date::parse(date).is_ok_and(is_iso)
    };
    text.splitn(2, '/').all(is_date)
}

/// The dates of a `normal` in the extended form of ISO 8601.
fn with_hyphens(normal: &str) -> Option<String> {
    let dates = normal.split('/').map(|date| Date::parse(date).ok().map(|date| date.calendar()));
    is_normal_date(normal).then(|| dates.collect::<Option<Vec<_>>>()).flatten().map(|dates| dates.join("/"))
}

impl Aid<'_, '_> {
    fn allows(&self, element: &str, name: &str, value: &str) -> bool {
        match (name, self.dialect) {
            _ if self.importer.is_some_and(|importer| importer.trips_on(element, name, value)) => false,
            ("normal", Ead2002 | Ape) if matches!(element, "unitdate" | "date") => {
                // A portal fails on an interval that runs backwards.
                let is_inverted = matches!(interval(value), (Some(start), Some(end)) if start.is_after(&end));
                is_normal_date(value) && !(is_inverted && self.dialect == Ape)
            }
            ("type" | "unitdatetype", _) if element == "unitdate" => matches!(value, "bulk" | "inclusive"),
            ("type", _) if matches!(element, "container" | "legalstatus") => is_name_token(value),
            ("source" | "repositorycode", Ead2002)
            | ("rules" | "era" | "calendar" | "scriptcode", _)
            | ("certainty", Ead3) => is_name_token(value),
            ("countrycode", _) => is_country(value),
            ("linkrole" | "xlink:role" | "instanceurl", _) => is_iri(value) || is_ncname(value),
            ("render", _) => is_render(self.dialect, value),
            ("audience", _) => value == "external",
            ("id", _) => is_ncname(value) && !self.ids.contains(value) && !self.reserved.contains(value),
            ("parent", _) => value.split(' ').all(|id| self.ids.contains(id)),
            _ => true,
        }
    }

    /// Writes on the open element its row's conditions, its audience and language, and the parts that it takes.
    /// `except` are attributes, by their EAD 2002 names, that the caller writes.
    pub fn attributes(&mut self, element: &str, slot: &Slot, except: &[&str]) {
        let mut written = except.to_vec();
        for (attribute, value) in
            slot.conditions().iter().filter(|(attribute, _)| !except.contains(&attribute.as_str()))
        {
            written.push(attribute);
            if let Some(name) =
                name_in(self.dialect, element, attribute).filter(|name| self.allows(element, name, value))
            {
                self.xml.attribute(name, value);
            }
        }
        if slot.statement().internal && !self.in_internal_header {
            written.push("@audience");
            self.xml.attribute("audience", "internal");
        }
        if let Some(tag) = slot.statement().language.as_ref().filter(|_| self.dialect == Ead3) {
            match language::is_tag(tag) {
                true => {
                    _ = self
                        .xml
                        .attribute("lang", language::iso_639_2(tag).filter(|_| !tag.contains('-')).unwrap_or(tag))
                }
                false => slot.lose_language(),
            }
        }
        self.qualifiers(element, slot.parts.iter().filter(|part| !written.contains(&part.term)));
    }

    pub fn qualifiers<'s>(&mut self, element: &str, parts: impl Iterator<Item = &'s Slot<'s>>) {
        let mut written = Vec::new();
        for part in parts.filter(|part| part.is_plain() && (is_known(part.term) || part.term.starts_with('@'))) {
            match name_in(self.dialect, element, part.term).filter(|name| !written.contains(name)) {
                Some(name) if self.allows(element, name, part.peek()) => {
                    self.ids.extend((name == "id").then(|| part.peek().to_owned()));
                    if matches!(name, "id" | "parent") {
                        self.ids_in(name, part.take())
                    } else {
                        _ = self.xml.attribute(name, part.take())
                    }
                    written.push(name);
                }
                Some(name) => {
                    let forms = [mended(part.peek()), with_hyphens(part.peek())].into_iter().flatten();
                    match forms.into_iter().find(|iso| name == "normal" && self.allows(element, name, iso)) {
                        Some(iso) => {
                            part.take_respelt(&iso);
                            self.xml.attribute(name, &iso);
                            written.push(name);
                        }
                        None => part.refuse(&format!(
                            "{} does not allow this value in {element}/@{name}",
                            self.importer.map_or("the schema", |_| "the importer")
                        )),
                    }
                }
                None => part.refuse(&format!("{element} has no room for this attribute")),
            }
        }
    }
}
