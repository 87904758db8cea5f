//! ENI files: the original bytes where there are any, in a wrapper only when something must go beside them.

use std::collections::HashSet;
use std::io::Write;

use super::build::Builder;
pub use super::build::{can_write, can_write_code};
use super::{INSIDE, STANDARD, extras};
use crate::bytes::{Blob, Spool};
use crate::crosswalk::carry::Parcels;
use crate::crosswalk::{Export, Slot};
use crate::error::Result;
use crate::formats::Packaging;
use crate::formats::package::Package;
use crate::model::{Level, Origin, Original, Statement, Unit};
use crate::xml::Writer;

/// An expediente or documento that gets a file of its own.
pub struct Object<'a> {
    pub unit: &'a Unit,
    /// The units above it that ENI has no place for.
    above: Vec<&'a Unit>,
    /// Whether the index that lists it goes out as original bytes.
    index_is_spliced: bool,
    is_first: bool,
}

/// The ENI element of an [`Object`], ready to be written.
pub struct Element<'a> {
    original: Option<&'a Original>,
    /// Between two line ends, when there is no original.
    built: Blob,
    /// The parcels of the carpetas under it.
    below: Parcels,
}

impl Element<'_> {
    pub fn write(&self, xml: &mut Writer, wrapped: bool) {
        xml.on_a_new_line(|sink| match self.original {
            Some(original) => original.splice(wrapped, sink),
            None => self.built.slice(1..self.built.len() - 1).copy_to(sink),
        });
    }
}

/// Each expediente, then its documentos. A documento listed twice gets one file.
pub fn objects<'a>(export: &Export<'a>) -> Vec<Object<'a>> {
    let (mut objects, mut seen) = (Vec::new(), HashSet::new());
    for (above, top) in export.records.files() {
        let index_is_spliced = top.level == Level::Expediente && top.original.is_some();
        objects.push(Object { unit: top, above, index_is_spliced, is_first: objects.is_empty() });
        for unit in top.tree().skip(1) {
            if unit.level == Level::Documento && (seen.insert(unit.value("identifier")) || unit.original.is_some()) {
                objects.push(Object { unit, above: Vec::new(), index_is_spliced, is_first: false });
            } else if index_is_spliced {
                mark_spliced(export, unit, |statement| statement.origin == Origin::Indexed);
            }
        }
    }
    objects
}

fn mark_spliced(export: &Export, unit: &Unit, is_spliced: impl Fn(&Statement) -> bool) {
    let repairs = unit.original.iter().flat_map(|original| &original.layout.repairs);
    unit.each_statement(|statement| {
        if is_spliced(statement) {
            let repair = repairs
                .clone()
                .find(|repair| repair.source == statement.source && repair.found.trim() == statement.as_spelt());
            export.written_as(
                statement,
                "original bytes",
                repair.map_or(statement.as_spelt(), |repair| &repair.text),
                None,
            );
        }
    });
}

impl<'a> Object<'a> {
    pub fn name(&self) -> &str {
        self.unit.value("identifier").unwrap_or(&self.unit.id)
    }

    pub fn is_spliced(&self, statement: &Statement) -> bool {
        match statement.origin {
            Origin::Sealed => self.unit.original.is_some(),
            Origin::Indexed => self.index_is_spliced,
            _ => false,
        }
    }

    /// Accounts for the ENI element, building it if there are no original bytes.
    pub fn element(&self, export: &Export, slots: &[Slot]) -> Result<Element<'a>> {
        mark_spliced(export, self.unit, |statement| self.is_spliced(statement));
        export.level_as(self.unit, self.unit.level.name(), None);
        let (mut below, mut built) = (Vec::new(), Spool::default());
        if self.unit.original.is_some() {
            collect_below(export, self.unit, &mut Vec::new(), &mut below);
        } else {
            let mut xml = Writer::fragment(&mut built);
            Builder { export, xml: &mut xml, below: &mut below }.element(self.unit, slots);
            xml.finish()?;
        }
        // An index that was built has these already; the documento must know, or it would carry them.
        let listed = |slot: &&Slot| {
            slot.path() == "DocumentoIndizado" && !self.index_is_spliced && export.is_written(slot.statement())
        };
        slots.iter().filter(listed).for_each(|slot| _ = slot.take());
        Ok(Element { original: self.unit.original.as_deref(), built: built.finish()?, below })
    }

    /// The additional metadata that came under names no table knows.
    pub fn unknown_pairs(&self, slots: &[Slot]) -> Parcels {
        let extensions = slots.iter().filter(|slot| slot.is_extension() && !self.is_spliced(slot.statement()));
        extensions.map(|slot| (slot.term.to_owned(), slot.take().to_owned())).collect()
    }

    /// All that must be carried with this file, once its fields are written.
    pub fn parcels(&self, export: &Export, written: &[(&str, &[Slot])], element: &Element) -> Parcels {
        let mut parcels = export.parcels(self.unit, written, |statement| {
            // A flat field may have joined a group that the original bytes began.
            let mut spliced = true;
            statement.walk(&mut |part| spliced &= self.is_spliced(part) || part.value.is_empty());
            spliced
        });
        parcels.extend(element.below.iter().cloned());
        parcels.extend(export.parcels_above(&self.above));
        parcels.extend(if self.is_first { export.parcels_beside() } else { Vec::new() });
        parcels
    }
}

fn collect_below(export: &Export, parent: &Unit, positions: &mut Vec<usize>, found: &mut Parcels) {
    for (position, unit) in parent.children.iter().enumerate().filter(|(_, unit)| unit.level != Level::Documento) {
        positions.push(position);
        found.extend(Export::parcels_below(positions.clone(), export.parcels(unit, &[], Statement::is_sealed)));
        collect_below(export, unit, positions, found);
        positions.pop();
    }
}

/// The ENI file of a unit, built from its statements.
pub fn build(export: &Export, unit: &Unit) -> Result<Blob> {
    let mut file = Spool::default();
    let mut xml = Writer::new(&mut file);
    Builder { export, xml: &mut xml, below: &mut Vec::new() }.element(unit, &export.slots(STANDARD, unit));
    xml.finish()?;
    Ok(file.finish()?)
}

/// Writes the pairs under the element that the caller has opened.
pub fn write_pairs(xml: &mut Writer, namespace: Option<&str>, pairs: &Parcels) {
    pairs.iter().for_each(|(name, value)| extras::write(xml, namespace, name, value));
}

pub fn write(export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    let objects = objects(export);
    let mut package = Package::of(if export.rehearsal { 1 } else { objects.len() }, sink);
    for object in &objects {
        package.add(object.name(), "xml", |sink| write_file(export, object, sink))?;
    }
    Ok(package.finish()?)
}

fn write_file(export: &Export, object: &Object, sink: &mut dyn Write) -> Result<()> {
    let unit = object.unit;
    let slots = export.slots(STANDARD, unit);
    let element = object.element(export, &slots)?;

    let from_inside = unit
        .original
        .as_ref()
        .and_then(|original| original.layout.wrapper.as_ref())
        .is_some_and(|wrapper| wrapper.starts_with(INSIDE));
    let emgde = if from_inside || export.carry { export.slots("emgde", unit) } else { Vec::new() };
    let numbered = emgde
        .iter()
        .filter(|slot| slot.label().starts_with("eEMGDE") && slot.conditions().is_empty() && slot.is_faithful());
    let numbered = numbered.filter(|slot| !export.is_written(slot.statement()));
    let mut pairs: Parcels = numbered.map(|slot| (slot.label().to_owned(), slot.take().to_owned())).collect();
    pairs.extend(object.unknown_pairs(&slots));
    pairs.extend(object.parcels(export, &[(STANDARD, &slots), ("emgde", &emgde)], &element));

    let untouched = unit.original.as_ref().filter(|original| original.is_whole_file());
    if let Some(original) = untouched.filter(|_| pairs.is_empty()) {
        return Ok(original.file.copy_to(sink)?);
    }
    let (kind, mut xml) = (unit.level.name(), Writer::new(sink));
    if !pairs.is_empty() {
        xml.start(kind).attribute("xmlns", &format!("{INSIDE}/WebService"));
    }
    element.write(&mut xml, !pairs.is_empty());
    if !pairs.is_empty() {
        xml.start("metadatosAdicionales").attribute("xmlns", &format!("{INSIDE}/{kind}-e"));
        write_pairs(&mut xml, Some(&format!("{INSIDE}/metadatosAdicionales")), &pairs);
    }
    Ok(xml.finish()?)
}
