//! Additional metadata: name and value pairs beside the ENI element, in each style that is met.

use super::{EXTRA_STANDARDS, STANDARD};
use crate::crosswalk::{Field, Import, carry};
use crate::formats::place;
use crate::model::{Level, Statement};
use crate::report::Source;
use crate::xml::{Element, Writer};

/// The pairs in or under `element`.
pub fn collect(element: &Element, source: &Source, fields: &mut Vec<Field>) {
    let name = element
        .attribute("nombre")
        .or(element.attribute("id").filter(|_| element.is("metadatoAdicional")))
        .unwrap_or(element.name())
        .trim();
    let own = element.own_text();
    fields.extend((!own.trim().is_empty()).then(|| Field::new(name, own, source.clone())));
    for child in element.elements() {
        match child.is("valor") && !child.elements().any(|inner| inner.attribute("nombre").is_some()) {
            true => fields.push(Field::new(name, child.text(), source.step(&format!("@nombre={name}"), child.line))),
            false => collect(child, &place(source, child), fields),
        }
    }
}

/// The statement for a pair: by its PGDEJA or e-EMGDE name, or else as an extension.
pub fn statement(import: &mut Import, level: Level, field: &Field) -> Statement {
    let known = if carry::is_parcel(&field.term) { None } else { import.named(&EXTRA_STANDARDS, level, field) };
    known.unwrap_or_else(|| Import::extension(STANDARD, field))
}

/// One `MetadatoAdicional`. Its prefixes are declared here, out of the ENI element's scope.
pub fn write(xml: &mut Writer, namespace: Option<&str>, name: &str, value: &str) {
    xml.start("MetadatoAdicional");
    if let Some(namespace) = namespace {
        xml.attribute("xmlns", namespace);
    }
    xml.attribute("nombre", name).start("valor").attribute("xsi:type", "xs:string");
    xml.attribute("xmlns:xs", "http://www.w3.org/2001/XMLSchema")
        .attribute("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance");
    xml.text(value).end().end();
}
