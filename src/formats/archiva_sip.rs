//! The SIP of Andalusia's @rchivA: a flat zip of ENI files, each in the Archive wrapper with its PGDEJA metadata.
//!
//! It is read by the ENI reader, which knows the wrapper.

use std::io::Write;

use super::Packaging;
use super::eni::writer::{Object, objects, write_pairs};
use super::eni::{ARCHIVE, NAMESPACE};
use super::package::Package;
use crate::crosswalk::Export;
use crate::crosswalk::carry::Parcels;
use crate::error::Result;
use crate::report::Finding;
use crate::xml::Writer;

pub fn write(export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    let mut package = if export.rehearsal { Package::Single(sink) } else { Package::zip(sink) };
    for object in objects(export) {
        package.add(object.name(), "xml", |sink| write_file(export, &object, sink))?;
    }
    Ok(package.finish()?)
}

fn write_file(export: &Export, object: &Object, sink: &mut dyn Write) -> Result<()> {
    let (unit, kind) = (object.unit, object.unit.level.name());
    let (eni, mut pgdeja) = (export.slots("eni", unit), export.slots("pgdeja", unit));
    let mut xml = Writer::new(sink);
    // No prefix may be declared here: it would enter the scope of the signature.
    xml.start(kind).attribute("xmlns", &format!("{ARCHIVE}/{kind}-e"));
    let element = object.element(export, &eni)?;
    element.write(&mut xml, true);

    pgdeja.sort_by_key(|slot| (slot.rank(), slot.statement().is_sealed()));
    let mut pairs = Parcels::new();
    for slot in &pgdeja {
        let earlier = pairs
            .iter()
            .any(|(name, value)| name == slot.term && (value == slot.peek() || slot.statement().is_sealed()));
        // A sealed value stays in the ENI element, and yields here to one given later.
        if !earlier {
            pairs.push((slot.term.to_owned(), slot.take().to_owned()));
        } else if !slot.statement().is_sealed() {
            slot.take();
        }
    }
    let known = pairs.len();
    pairs.extend(object.unknown_pairs(&eni));
    pairs.extend(object.parcels(export, &[("eni", &eni), ("pgdeja", &pgdeja)], &element));
    let mut others: Vec<_> = pairs[known..].iter().map(|(name, _)| name.as_str()).collect();
    others.dedup();
    if !others.is_empty() {
        let finding = match kind {
            "expediente" => Finding::new("sip.unknown-metadata/expediente", &[&others.join(", ")]),
            _ => Finding::new("sip.unknown-metadata/documento", &[&others.join(", ")]),
        };
        export.find(finding.on(&unit.id).at(&unit.source).for_destination("archiva"));
    }

    xml.start("metadatosAdicionales").attribute("xmlns", &format!("{ARCHIVE}/metadatos/eEMGDE/{kind}")).end();
    xml.start("metadatosAdicionales").attribute("xmlns", &format!("{NAMESPACE}v1.0/metadatosAdicionales"));
    write_pairs(&mut xml, None, &pairs);
    Ok(xml.finish()?)
}
