//! Nodes with their children expanded in place.

use std::collections::HashSet;
use std::io::Write;

use indexmap::{IndexMap, IndexSet};
use serde_json::{Value, json};

use super::STANDARD;
use super::properties::Property;
use crate::crosswalk::{Export, Slot};
use crate::error::Result;
use crate::formats::Packaging;
use crate::model::{Level, Unit};
use crate::report::Finding;
use crate::text::{collapse, without_accents};

const ALWAYS: [&str; 2] = ["eni:interoperable", "eni:transferible"];
/// Declares properties, and is sent.
const WHEN_USED: [&str; 6] = [
    "eni:firmadoBase",
    "eni:registrable",
    "eni:marca_expurgo",
    "gdib:trasladado",
    "gdib:transformado",
    "gdib:enlazado",
];
const LONGEST_NAME: usize = 240;

/// Whether the writer works the aspect out from the properties, so that it says nothing of its own.
pub fn is_implied_aspect(aspect: &str) -> bool {
    ALWAYS.contains(&aspect) || WHEN_USED.contains(&aspect) || aspect == "eni:firmado"
}

pub fn write(export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    let files = export.records.files().into_iter().filter(|(above, _)| {
        !above
            .iter()
            .any(|unit| unit.level == Level::Carpeta && export.records.units.iter().any(|top| top.id == unit.id))
    });
    let folders = export.records.units.iter().filter(|unit| unit.level == Level::Carpeta);
    let mut nodes = nodes(export, folders.chain(files.map(|(_, file)| file)));
    let output = if nodes.len() == 1 { nodes.remove(0) } else { nodes.into() };
    serde_json::to_writer_pretty(&mut *sink, &output).map_err(std::io::Error::from)?;
    sink.write_all(b"\n")?;
    Ok(Packaging::Single)
}

fn nodes<'a>(export: &Export, siblings: impl Iterator<Item = &'a Unit>) -> Vec<Value> {
    let mut names = HashSet::new();
    siblings.map(|unit| node(export, unit, &mut names)).collect()
}

fn node(export: &Export, unit: &Unit, names: &mut HashSet<String>) -> Value {
    let slots = export.slots(STANDARD, unit);
    let kind = export.level(STANDARD, unit).unwrap_or_else(|| {
        export.level_as(unit, "eni:agregacionDoc", Some("inside an expediente the Arxiu has only folders"));
        "eni:agregacionDoc"
    });
    let mut node = json!({ "type": kind, "name": name(export, unit, &slots, names) });
    if kind == "eni:agregacionDoc" {
        slots.iter().for_each(|slot| slot.refuse("an Arxiu folder takes a name and no metadata"));
    } else {
        let (mut aspects, mut metadata) = (IndexSet::from(ALWAYS), Vec::new());
        for (qname, (property, values)) in properties(export, unit, &slots, kind) {
            aspects.extend(
                WHEN_USED
                    .iter()
                    .find(|aspect| **aspect == property.owner)
                    .map(|aspect| aspect.strip_suffix("Base").unwrap_or(aspect)),
            );
            metadata.push(
                json!({ "qname": qname, "value": if property.multiple { json!(values) } else { json!(values[0]) } }),
            );
        }
        node["aspects"] = aspects.into_iter().collect();
        node["metadataCollection"] = metadata.into();
    }
    if kind != "eni:documento" {
        node["childObjects"] = nodes(export, unit.children.iter()).into();
    }
    node
}

fn properties<'s>(
    export: &Export,
    unit: &Unit,
    slots: &'s [Slot],
    kind: &str,
) -> IndexMap<&'s str, (Property, Vec<&'s str>)> {
    let mut properties = IndexMap::<_, (Property, Vec<_>)>::new();
    // The Arxiu keeps one type of signature. A CSV has its own property, so a certificate's type goes first.
    let has_certificate = slots.iter().any(|slot| slot.term == "eni:tipoFirma" && slot.peek() != "TF01");
    for slot in slots.iter().filter(|slot| slot.term != "name") {
        let belongs = |property: &Property| {
            is_implied_aspect(property.owner)
                || property.owner == kind
                || (property.owner == "eni:docBase" && kind == "eni:documento")
        };
        let Some(property) = Property::named(slot.term).filter(belongs) else {
            slot.refuse(&format!("caibModel has no such property on {kind}"));
            continue;
        };
        let earlier = properties.get(slot.term).filter(|_| !property.multiple).map(|(_, values)| values[0]);
        let finding = match (property.refusal(slot.peek()), earlier) {
            (Some(cause), _) => {
                slot.refuse(&cause);
                Finding::new("caib.refused", &[slot.term, slot.peek(), &cause])
            }
            (None, Some(earlier)) if earlier == slot.peek() => {
                slot.take();
                continue;
            }
            _ if earlier.is_some() || (has_certificate && slot.term == "eni:tipoFirma" && slot.peek() == "TF01") => {
                slot.refuse(&format!("{} takes one value", slot.term));
                continue;
            }
            (None, _) => {
                let hazard = slot.peek().contains(['&', '<'])
                    || (property.multiple && slot.peek().contains([',', ';']))
                    || (slot.peek().starts_with('[') && slot.peek().ends_with(']'));
                properties.entry(slot.term).or_insert((property, Vec::new())).1.push(slot.take());
                if !hazard {
                    continue;
                }
                Finding::new("caib.characters", &[slot.term, slot.peek()])
            }
        };
        export.find(finding.on(&unit.id).about(slot.term).at(slot.source()));
    }
    properties
}

/// The title, or failing that the identifier, cleaned and made unique among its siblings.
fn name(export: &Export, unit: &Unit, slots: &[Slot], taken: &mut HashSet<String>) -> String {
    let title = slots.iter().find(|slot| slot.term == "name");
    let identifier = slots.iter().find(|slot| slot.term == "eni:id").filter(|_| unit.level == Level::Carpeta);
    let wanted = title
        .or(identifier)
        .map_or_else(|| unit.value("fileName").or(unit.value("identifier")).unwrap_or(&unit.id), Slot::peek);
    let clean =
        Some(clean_name(wanted)).filter(|name| !name.is_empty()).unwrap_or_else(|| unit.level.name().to_owned());
    let (stem, extension) = clean
        .rsplit_once('.')
        .filter(|(_, extension)| extension.len() <= 4 && extension.chars().all(char::is_alphanumeric))
        .map_or((&*clean, String::new()), |(stem, extension)| (stem, format!(".{extension}")));
    let (mut name, mut number) = (clean.clone(), 1);
    while !taken.insert(name.to_lowercase()) {
        number = if number == 1 && taken.len() > 50 { taken.len() } else { number } + 1;
        name = format!("{stem} ({number}){extension}");
    }
    match title.or(identifier) {
        Some(slot) if name != wanted => {
            slot.take_approximately(&name, "an Arxiu name has only plain characters and is unique in its folder")
        }
        Some(slot) if title.is_some() => _ = slot.take(),
        Some(slot) => export.written_as(slot.statement(), "name", &name, None),
        None => export.ledger.supply(unit, "name", &name, "an Arxiu node needs a name, and the unit has no title"),
    }
    name
}

/// Keeps what the Arxiu's official client keeps; another accented letter loses only its accent.
pub fn clean_name(name: &str) -> String {
    let is_kept = |c: char| c.is_ascii_alphanumeric() || " _()-,.·çñàáèéíïòóúüÇÑÀÁÈÉÍÏÒÓÚÜ".contains(c);
    let mut clean = String::new();
    for c in name.chars().take(LONGEST_NAME) {
        match c {
            c if c.is_whitespace() || matches!(c, '\'' | '’') => clean.push(' '),
            c if is_kept(c) => clean.push(c),
            c => clean.extend(without_accents(c.encode_utf8(&mut [0; 4])).filter(char::is_ascii_alphabetic)),
        }
    }
    collapse(&clean).trim_end_matches(['.', ' ']).to_owned()
}
