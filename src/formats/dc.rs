//! Simple Dublin Core as OAI-PMH wraps it: one record for each top unit, which has no room for those under it.

use std::io::Write;

use super::Packaging;
use super::package::Package;
use crate::crosswalk::Export;
use crate::error::Result;
use crate::model::{Unit, language};
use crate::xml::Writer;

const STANDARD: &str = "dc";
const ELEMENTS: [&str; 15] = [
    "title",
    "creator",
    "subject",
    "description",
    "publisher",
    "contributor",
    "date",
    "type",
    "format",
    "identifier",
    "source",
    "language",
    "relation",
    "coverage",
    "rights",
];

pub fn can_write(term: &str) -> bool {
    ELEMENTS.contains(&term)
}

pub fn write(export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    let units = if export.records.units.is_empty() { &export.records.context } else { &export.records.units };
    let mut package = Package::of(units.len(), sink);
    for unit in units {
        package.add(&unit.id, "xml", |sink| write_unit(export, unit, sink))?;
    }
    Ok(package.finish()?)
}

fn write_unit(export: &Export, unit: &Unit, sink: &mut dyn Write) -> std::io::Result<()> {
    let mut xml = Writer::new(sink);
    xml.start("oai_dc:dc")
        .attribute("xmlns:oai_dc", "http://www.openarchives.org/OAI/2.0/oai_dc/")
        .attribute("xmlns:dc", "http://purl.org/dc/elements/1.1/");
    let slots = export.slots(STANDARD, unit);
    for name in ELEMENTS {
        for slot in slots.iter().filter(|slot| slot.term == name && !slot.peek().is_empty()) {
            xml.start(&format!("dc:{name}"));
            match slot.statement().language.as_deref() {
                Some(tag) if language::is_tag(tag) => xml.attribute("xml:lang", tag).text(slot.take()),
                Some(_) => xml.text(slot.take_without_language()),
                None => xml.text(slot.take()),
            };
            xml.end();
        }
        if let Some(level) = (name == "type").then(|| export.level(STANDARD, unit)).flatten() {
            xml.leaf("dc:type", level);
        }
    }
    xml.finish()
}
