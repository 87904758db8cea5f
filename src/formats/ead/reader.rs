//! Components and their notes. Elements go by local name, so the version and the namespace do not matter.

use super::{FOREIGN, HEADER, NOTES, OF_HEADER, STANDARD, WRAPPER, read_did, read_header};
use crate::crosswalk::{Field, Import, carry};
use crate::error::{Error, Result};
use crate::formats::prose::{NAMES, Prose, is_internal, qualifiers};
use crate::formats::{Text, envelope, place};
use crate::model::{Records, Unit};
use crate::report::{Finding, Source};
use crate::xml::{Element, Node, ncname};

pub fn read(texts: &[Text], import: &mut Import) -> Result<Records> {
    let mut records = Records::default();
    for text in texts {
        let root = text.xml(import)?;
        let aids = root.outermost(&|element| element.is("ead"));
        if aids.is_empty() {
            return Err(Error::input(
                text.source().at_line(root.line),
                format!("there is no <ead> in this <{}>", root.name()),
            ));
        }
        envelope::set_aside(&root, &text.source(), &|element| element.is("ead"), import);
        for aid in aids {
            let source = place(&text.source(), aid);
            let header = read_header::fields(aid, &source);
            let Some(archdesc) = aid.child("archdesc") else {
                if header.iter().all(Field::is_blank) {
                    return Err(Error::input(source, "the finding aid is empty"));
                }
                import.findings.push(Finding::new("read.xml", &["the finding aid has no <archdesc>"]).at(&source));
                let mut top = import.unit(STANDARD, None, &source);
                import.fill(STANDARD, &mut top, header);
                records.units.push(top);
                continue;
            };
            let source = place(&source, archdesc);
            let mut top = component(archdesc, &source, is_internal(aid), import);
            if archdesc.attribute("encodinganalog") == Some(WRAPPER) && top.first("title").is_none() {
                // Its header was made from the first unit's own id and title.
                records.units.append(&mut top.children);
            } else {
                import.fill(STANDARD, &mut top, header);
                records.units.push(top);
            }
        }
    }
    Ok(records)
}

fn is_component(name: &str) -> bool {
    name.strip_prefix('c').is_some_and(|number| number.len() <= 2 && number.bytes().all(|byte| byte.is_ascii_digit()))
}

/// What has been found so far in one component.
#[derive(Default)]
pub struct Found {
    pub fields: Vec<Field>,
    children: Vec<Unit>,
}

impl Found {
    /// Runs `read`, and marks all that it finds as internal if the element around it is.
    pub fn within(&mut self, element: &Element, read: impl FnOnce(&mut Self)) {
        let before = self.fields.len();
        read(self);
        if is_internal(element) {
            self.fields[before..].iter_mut().for_each(|field| field.internal = true);
        }
    }

    /// Keeps the attributes of an element that only groups others, so that they are accounted for.
    pub fn attributes_of(&mut self, element: &Element, source: &Source) {
        let name = |part: &Field| format!("{}/@{}", element.name(), part.term.trim_start_matches('@'));
        self.fields.extend(qualifiers(element, source).into_iter().map(|part| Field { term: name(&part), ..part }));
    }
}

fn component(element: &Element, source: &Source, under_internal: bool, import: &mut Import) -> Unit {
    let attribute = |name: &str| {
        element.attribute(name).map(|value| Field::markup(name, value.trim(), source.step(&format!("@{name}"), None)))
    };
    let is_other = element.attribute("level").is_none_or(|level| level.trim().eq_ignore_ascii_case("otherlevel"));
    let mut unit = import.unit(STANDARD, attribute(if is_other { "otherlevel" } else { "level" }), source);
    let mut found = Found::default();
    description(element, source, &mut found, import);

    // An id made from the unitid says nothing more, and is made again on writing.
    let is_derived = |id: &Field| {
        found.fields.iter().any(|field| {
            field.term == "unitid" && crate::model::is_eni_identifier(&field.value) && ncname(&field.value) == id.value
        })
    };
    let id = attribute("id").filter(|id| !is_derived(id));
    let audience = if under_internal {
        Some(Field::markup("audience", "internal", source.clone()))
    } else {
        attribute("audience")
    };
    found.fields.extend(id.into_iter().chain(audience));
    let is_read = |term: &str| matches!(term, "@id" | "@level" | "@audience") || (is_other && term == "@otherlevel");
    let others = qualifiers(element, source).into_iter().filter(|part| !is_read(&part.term));
    found.fields.extend(others.map(|part| Field { term: format!("@{}", part.term.trim_start_matches('@')), ..part }));
    import.fill(STANDARD, &mut unit, found.fields);
    unit.children = found.children;
    unit
}

/// The children of a component, or of a `descgrp` or `dsc` in it.
fn description(parent: &Element, source: &Source, found: &mut Found, import: &mut Import) {
    let mut loose = Note::default();
    for node in &parent.children {
        let element = match node {
            Node::Element(element) => element,
            Node::Text(text) => {
                loose.open.words(text);
                continue;
            }
        };
        let (name, source) = (element.name().to_lowercase(), place(source, element));
        match name.as_str() {
            _ if is_component(&name) => found.children.push(component(element, &source, false, import)),
            "did" => found.within(element, |found| read_did::did(element, &source, found)),
            "dsc" | "descgrp" | "admininfo" | "add" => {
                let before = found.children.len();
                found.within(element, |found| description(element, &source, found, import));
                for child in found.children[before..].iter_mut().filter(|_| is_internal(element)) {
                    child.remove(|statement| statement.element == "audience");
                    import.fill(STANDARD, child, [Field::markup("audience", "internal", source.clone())]);
                }
            }
            "controlaccess" => found.within(element, |found| access_points(element, &source, found)),
            "dao" | "daogrp" | "daoset" => read_did::digital_objects(element, &source, found),
            "head" | "p" | "list" | "table" | "chronlist" | "blockquote" | "thead" => {
                loose.add(element, parent, &source)
            }
            "note" if parent.is("dsc") => loose.add(element, parent, &source),
            "note" | "relations" | "organization" => {
                let term = [("note", "note"), ("relations", "relatedmaterial"), ("organization", "arrangement")]
                    .iter()
                    .find(|(old, _)| *old == name)
                    .map_or("odd", |(_, term)| term);
                note(term, element, &source, found);
            }
            _ if super::PHRASES.contains(&name.as_str()) => read_did::child(element, &source, found),
            _ => note(&name, element, &source, found),
        }
    }
    if is_component(&parent.name().to_lowercase()) || parent.is("archdesc") {
        found.fields.extend(loose.into_fields("odd", parent, source).into_iter().map(|field| Field {
            parts: field.parts.into_iter().filter(|part| !part.is_markup || part.span.is_some()).collect(),
            ..field
        }));
    } else if loose.is_empty() {
        found.attributes_of(parent, source);
    } else {
        found.fields.extend(loose.into_fields(if parent.is("dsc") { "dsc" } else { "odd" }, parent, source));
    }
}

/// A heading and paragraphs. Those marked internal are kept apart, so that the rest can be published.
#[derive(Default)]
pub struct Note {
    head: Option<Field>,
    pub open: Prose,
    internal: Prose,
}

impl Note {
    pub fn add(&mut self, element: &Element, parent: &Element, source: &Source) {
        if element.is("head") && self.is_empty() {
            let text = crate::text::collapse(&element.text());
            let head = Field {
                internal: is_internal(element),
                ..Field::new("head", text, source.clone()).with_parts(qualifiers(element, source))
            };
            self.head = Some(head).filter(|head| !head.is_blank());
        } else if element.outermost(&is_internal).is_empty() {
            self.open.block(element, parent, source);
        } else {
            self.internal.block(element, parent, source);
        }
    }

    fn is_empty(&self) -> bool {
        self.head.is_none() && self.open.is_empty() && self.internal.is_empty()
    }

    pub fn into_fields(self, term: &str, element: &Element, source: &Source) -> Vec<Field> {
        let has_open = !self.open.is_empty() || (self.head.is_some() && self.internal.is_empty());
        let proses = [(has_open, self.open), (!self.internal.is_empty(), self.internal)];
        let mut fields: Vec<_> = proses
            .into_iter()
            .filter(|(wanted, _)| *wanted)
            .map(|(_, prose)| prose.into_field(term, element, source))
            .collect();
        if let Some((first, head)) = fields.first_mut().zip(self.head) {
            first.parts.insert(0, head);
        }
        fields
    }
}

pub fn note(term: &str, element: &Element, source: &Source, found: &mut Found) {
    let kind =
        element.attribute("type").or(element.attribute("localtype")).filter(|_| term == "odd").unwrap_or_default();
    if carry::is_parcel(kind) {
        return found.fields.push(Field::new(kind, element.text(), source.clone()));
    }
    let (mut own, mut inner) = (Note::default(), Found::default());
    let holds_text = !element.own_text().trim().is_empty();
    if holds_text {
        own.open.content(element, source);
    }
    for child in element.elements().filter(|_| !holds_text) {
        let (name, source) = (child.name().to_lowercase(), place(source, child));
        match name.as_str() {
            "dao" | "daogrp" => read_did::digital_objects(child, &source, &mut inner),
            _ if NOTES.contains(&name.as_str()) => note(&name, child, &source, &mut inner),
            _ => own.add(child, element, &source),
        }
    }
    // EAD 2002 puts legalstatus in an accessrestrict, whose heading is then its own.
    if let [only] = &mut inner.fields[..]
        && only.term == "legalstatus"
        && own.open.is_empty()
        && own.internal.is_empty()
    {
        only.parts.splice(..0, own.head.take());
    }
    let of_header = kind.strip_prefix(OF_HEADER).filter(|name| HEADER.contains(name));
    let foreign = kind.strip_prefix(FOREIGN).filter(|name| !name.is_empty()).or(of_header);
    let mut fields = own.into_fields(foreign.unwrap_or(term), element, source);
    fields.iter_mut().filter(|_| foreign.is_some()).for_each(|field| field.parts.retain(|part| part.term != "type"));
    fields.iter_mut().filter(|_| of_header.is_some()).for_each(|field| field.path = "header");
    found.within(element, |found| {
        if fields.is_empty() {
            found.attributes_of(element, source);
        }
        found.fields.extend(fields.into_iter().chain(inner.fields));
    });
}

fn access_points(parent: &Element, source: &Source, found: &mut Found) {
    found.attributes_of(parent, source);
    found
        .fields
        .push(Field::new("p", crate::text::collapse(&parent.own_text()), source.clone()).under("controlaccess"));
    for element in parent.elements() {
        let (name, source) = (element.name().to_lowercase(), place(source, element));
        if name == "controlaccess" {
            found.within(element, |found| access_points(element, &source, found));
            continue;
        }
        let term = if NAMES.contains(&name.as_str()) || name == "head" { name.as_str() } else { "p" };
        found.fields.push(read_did::phrase(term, element, &source).under("controlaccess"));
    }
}
