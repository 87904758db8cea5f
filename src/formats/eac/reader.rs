//! Authority records to agents.

use super::{LISTS, NARRATIVES, STANDARD};
use crate::crosswalk::{Field, Import};
use crate::error::{Error, Result};
use crate::formats::prose::{Prose, is_internal};
use crate::formats::{Text, attributes, envelope, place};
use crate::model::date::Date;
use crate::model::{Level, Records, Unit};
use crate::report::Source;
use crate::text::collapse;
use crate::xml::Element;

const GROUPS: &str = " control cpfDescription multipleIdentities identity description relations maintenanceAgency maintenanceHistory sources \
    nameEntryParallel nameEntrySet existDates dateSet functions languagesUsed languageUsed legalStatuses localDescriptions mandates occupations places ";

pub fn read(texts: &[Text], import: &mut Import) -> Result<Records> {
    let mut records = Records::default();
    for text in texts {
        let root = text.xml(import)?;
        let is_record = |element: &Element| element.is("eac") || element.is("eac-cpf");
        let found = root.outermost(&is_record);
        if found.is_empty() {
            return Err(Error::input(
                text.source().at_line(root.line),
                format!("there is no <eac> or <eac-cpf> in this <{}>", root.name()),
            ));
        }
        envelope::set_aside(&root, &text.source(), &is_record, import);
        for record in found {
            let mut agent = Unit { source: place(&text.source(), record), ..Unit::new(Level::Agent) };
            let mut fields: Vec<_> = record
                .attribute("audience")
                .map(|audience| Field::markup("audience", audience, agent.source.clone()))
                .into_iter()
                .collect();
            record
                .elements()
                .for_each(|element| read_element(element, record, &place(&agent.source, element), &mut fields));
            import.fill(STANDARD, &mut agent, fields);
            records.push(agent);
        }
    }
    Ok(records)
}

fn qualifiers(element: &Element, source: &Source) -> Vec<Field> {
    attributes(element, source, |qname| match qname.rsplit(':').next()? {
        "audience" | "lang" | "languageOfElement" => None,
        "type" if qname.contains(':') => None,
        "href" | "valueURI" => Some("valueURI".into()),
        "standardDate" | "standardDateTime" => Some("standardDate".into()),
        name @ ("localType" | "vocabularySource" | "status") => Some(name.into()),
        "cpfRelationType" | "resourceRelationType" | "functionRelationType" => Some("targetRole".into()),
        name => Some(format!("@{name}")),
    })
}

/// All the text of an element as one field.
fn whole(path: &'static str, term: &str, element: &Element, source: &Source, skip: impl Fn(&Element) -> bool) -> Field {
    let mut prose = Prose::default();
    prose.content_without(element, source, skip);
    let mut field = prose.into_bare_field(term, source).under(path);
    for part in field.parts.iter_mut().filter(|part| part.term == "extref") {
        part.term = "reference".into();
    }
    field.parts.splice(..0, qualifiers(element, source));
    field.language =
        element.attribute("languageOfElement").or(element.attribute("lang")).map(crate::model::language::canonical);
    field.internal |= is_internal(element);
    field
}

/// A field whose text is in the children named in `main`. The rest of its text is a remark on it.
fn headed(path: &'static str, term: &str, element: &Element, source: &Source, main: &[&str]) -> Field {
    let is_main = |child: &Element| main.iter().any(|name| child.is(name));
    let mut field = whole(path, term, element, source, |child| !is_main(child));
    if field.value.is_empty() {
        return whole(path, term, element, source, |_| false);
    }
    for child in element.elements() {
        let source = place(source, child);
        match child.name() {
            _ if is_main(child) => {
                field.parts.retain(|part| !part.term.starts_with(&format!("{}/@", child.name().to_lowercase())));
                field.parts.extend(
                    qualifiers(child, &source)
                        .into_iter()
                        .filter(|part| (part.term.as_str(), part.value.as_str()) != ("@targetType", "agent")),
                );
            }
            "targetRole" => field.parts.push(whole("", "targetRole", child, &source, |_| false)),
            "alternativeForm" => field.parts.extend([
                Field::markup("status", "alternative", source.clone()),
                whole("", "descriptiveNote", child, &source, |_| false),
            ]),
            _ => field.parts.push(whole("", "descriptiveNote", child, &source, |_| false)),
        }
    }
    field
}

fn read_element(element: &Element, parent: &Element, source: &Source, fields: &mut Vec<Field>) {
    let name = element.name();
    let plain = |path, term: &str| whole(path, term, element, source, |_| false);
    let field = match name {
        "dateRange" if !parent.is("dateSet") => return range(element, source, fields),
        _ if GROUPS.contains(&format!(" {name} ")) => {
            let start = fields.len();
            let stated = qualifiers(element, source)
                .into_iter()
                .filter(|part| (part.term.as_str(), part.value.as_str()) != ("@maintenanceStatus", "derived"));
            fields.extend(stated.map(|part| Field { term: format!("{name}/{}", part.term), ..part }));
            fields.push(Field::new("descriptiveNote", collapse(&element.own_text()), source.clone()));
            element.elements().for_each(|child| read_element(child, element, &place(source, child), fields));
            return fields[start..].iter_mut().for_each(|field| field.internal |= is_internal(element));
        }
        "entityType" => {
            Field::new(name, element.attribute("value").map_or_else(|| element.text(), str::to_owned), source.clone())
        }
        "nameEntry" => headed("", name, element, source, &["part"]),
        "entityId" | "identityId" => plain("", "identityId"),
        "date" | "dateRange" => dated(plain("existDates", "date")),
        "language" if parent.is("languageUsed") => {
            let mut field = plain("languagesUsed", name);
            if let Some(position) = field.parts.iter().position(|part| part.term == "@languageCode") {
                let text = std::mem::replace(&mut field.value, field.parts.remove(position).value);
                field.parts.push(Field::new("text", text, source.clone()));
            }
            field
        }
        "relation" | "cpfRelation" | "resourceRelation" | "functionRelation" => {
            headed("relations", "relation", element, source, &["relationEntry", "targetEntity"])
        }
        "maintenanceEvent" => {
            let mut field = plain("control", name);
            field.parts.retain(|part| part.value != "unknown");
            field
        }
        "recordId" | "agencyCode" | "agencyName" | "source" | "conventionDeclaration" => plain("control", name),
        _ if NARRATIVES.contains(&name) => {
            let mut field = whole("", name, element, source, |child| child.is("head"));
            field.parts.extend(
                element.all("head").map(|head| Field::new("head", collapse(&head.text()), place(source, head))),
            );
            field
        }
        _ => match LISTS.iter().find(|(_, item)| *item == name) {
            Some((list, _)) => headed(list, name, element, source, &["term", "placeEntry", "placeName"]),
            None => plain("", if matches!(name, "p" | "list") { "descriptiveNote" } else { name }),
        },
    };
    fields.push(field);
}

/// A date with no text is its standard form.
fn dated(mut field: Field) -> Field {
    if field.value.is_empty() {
        field.value = field
            .parts
            .iter()
            .filter(|part| part.term.to_lowercase().ends_with("standarddate"))
            .map(|part| part.value.as_str())
            .collect::<Vec<_>>()
            .join("/");
    }
    field
}

fn range(range: &Element, source: &Source, fields: &mut Vec<Field>) {
    fields.extend(
        qualifiers(range, source).into_iter().map(|part| Field { term: format!("dateRange/{}", part.term), ..part }),
    );
    for end in range.elements() {
        let source = place(source, end);
        let mut field = whole("existDates", end.name(), end, &source, |_| false);
        if let Some(position) =
            field.parts.iter().position(|part| part.term == "standardDate" && Date::parse(&part.value).is_ok())
        {
            let text = std::mem::replace(&mut field.value, field.parts.remove(position).value);
            field.parts.extend((text != field.value).then(|| Field::new("text", text, source)));
        } else if Date::parse(&field.value).is_err() {
            field.term = "date".into();
        }
        fields.push(field);
    }
}
