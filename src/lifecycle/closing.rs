//! Closing an expediente: its index, the signature on it, and the ENI file of everything in it.
//!
//! The files are read back by the ENI reader, so a closed expediente is the same thing as an imported one.

use super::expediente::unseal;
use crate::bytes::{Algorithm, Blob, Input};
use crate::convert::{self, Options};
use crate::crosswalk::{Crosswalks, Export, Ledger};
use crate::error::{Error, Result};
use crate::formats::eni;
use crate::model::{Level, Origin, Records, Statement, Unit};
use crate::report::Finding;
use crate::signature::{self, Cms, Failure, Seal, Signer, xades};

const SHA256: &str = "http://www.w3.org/2001/04/xmlenc#sha256";
/// Where the signature will go. No value can spell this, since values are escaped.
const PLACE: &str = "<ReferenciaFirma>#pendiente</ReferenciaFirma>";

/// An expediente with its index, which lacks only the signature. The same tree and time give the same index.
pub struct Closing {
    expediente: Unit,
    unsigned: String,
    /// The canonical form of `IndiceContenido`.
    pub index: Vec<u8>,
    pub time: String,
}

fn build(unit: &Unit) -> Result<Blob> {
    let (records, crosswalks, ledger) = (Records::default(), Crosswalks::default(), Ledger::default());
    eni::writer::build(&Export::new(&records, &crosswalks, &ledger), unit)
}

/// The unit that the bytes hold. They are refused if they break the schema.
fn read_back(id: &str, bytes: Blob) -> Result<Unit> {
    let mut input = Input::default();
    input.add_blob(&format!("{id}.xml"), bytes)?;
    let unit = convert::read(&input, &Options::default())?.records.units.swap_remove(0);
    let slips = crate::rules::schema_findings(&unit);
    if slips.is_empty() { Ok(unit) } else { Err(Error::refused(slips)) }
}

/// Puts what the ENI bytes say in place of the unit's own statements of the same elements, and keeps the rest.
fn adopt(unit: &mut Unit, mut read: Unit) {
    let signatures = read.statements.iter_mut().filter(|statement| statement.element == "signature");
    for (signature, earlier) in signatures.zip(unit.all("signature")) {
        let beside: Vec<_> =
            earlier.parts.iter().filter(|part| signature.part(&part.element).is_none()).cloned().collect();
        signature.parts.extend(beside);
    }
    unit.statements.retain(|own| read.statements.iter().all(|statement| statement.element != own.element));
    unit.statements.splice(..0, read.statements);
    unit.original = read.original.or(unit.original.take());
}

fn adopt_entries(unit: &mut Unit, mut read: Unit) -> Result<()> {
    for (child, mut entry) in unit.children.iter_mut().zip(std::mem::take(&mut read.children)) {
        if child.level == Level::Documento {
            if child.original.is_none() {
                adopt(child, read_back(&child.id, build(child)?)?);
            }
            entry.remove(|statement| statement.element == "identifier");
        }
        adopt_entries(child, entry)?;
    }
    adopt(unit, read);
    Ok(())
}

/// Of the content, which no wrapper changes; failing that, of the signature that holds it, or of the ENI file.
fn huella(documento: &Unit) -> std::io::Result<String> {
    let payload = ["content", "signatureValue"].iter().find_map(|element| documento.first(element)?.payload.as_ref());
    match (payload, &documento.original) {
        (Some(payload), _) => payload.digest(Algorithm::Sha256).map(hex::encode),
        (None, Some(original)) => original.file.sha256(),
        (None, None) => Err(std::io::Error::other(format!("{} has no content", documento.id))),
    }
}

/// Takes out the carpetas that hold no documento: an index cannot list them.
fn prune(unit: &mut Unit) {
    unit.children.iter_mut().for_each(prune);
    unit.children.retain(|child| child.level == Level::Documento || !child.children.is_empty());
}

impl Closing {
    /// Every documento in the tree must be final.
    pub fn new(mut expediente: Unit, time: &str) -> Result<Self> {
        prune(&mut expediente);
        if expediente.children.is_empty() {
            return Err(Error::Conflict(format!(
                "{} has no final documento, and an index cannot be empty",
                expediente.id
            )));
        }
        unseal(&mut expediente);
        let (mut order, mut outcome) = (0, Ok(()));
        expediente.walk_mut(&mut |unit| {
            unit.statements
                .iter_mut()
                .filter(|own| own.origin == Origin::Indexed)
                .for_each(|own| own.origin = Origin::Read);
            if unit.level == Level::Documento {
                order += 1;
                unit.set("order", order.to_string());
                unit.set("huellaFunction", SHA256);
                outcome =
                    huella(unit).map(|huella| unit.set("huella", huella)).and(std::mem::replace(&mut outcome, Ok(())));
            }
        });
        outcome?;
        expediente.set("state", "E02");
        expediente.set("indexDate", time);
        super::expediente::default(&mut expediente, "endDate", time);
        expediente.remove(|old| old.element == "signature");
        let parts = vec![Statement::new("signatureType", "TF02"), Statement::new("signatureLocation", "#pendiente")];
        expediente.add(Statement { parts, ..Statement::new("signature", "") });
        let unsigned = build(&expediente)?.to_text()?;
        expediente.remove(|old| old.element == "signature");
        let index = xades::canonical_index(&unsigned)
            .ok_or_else(|| Error::Conflict("the carpetas are nested too deep for an index".into()))?;
        Ok(Self { expediente, unsigned, index, time: time.to_owned() })
    }

    /// Signs with the seal.
    pub fn seal(self, seal: &Seal) -> Result<(Unit, Vec<Finding>)> {
        let signature = seal.sign(&self.index, &self.time)?;
        let (expediente, _) = self.with_xades(&signature)?;
        Ok((expediente, Vec::from_iter(seal.is_throwaway.then(|| Finding::new("close.throwaway", &[])))))
    }

    /// Takes a `ds:Signature` over the index.
    pub fn with_xades(self, signature: &str) -> Result<(Unit, Vec<Signer>)> {
        let xml = self.unsigned.replacen(PLACE, signature, 1);
        self.finish(xml)
    }

    /// Takes a CAdES over [`Closing::index`], detached or attached.
    pub fn with_cades(self, der: &[u8]) -> Result<(Unit, Vec<Signer>)> {
        let cms = Cms::parse(der)
            .ok_or_else(|| Error::Usage("the signature is not a CAdES, and no certificate came with it".into()))?;
        let kind = format!("<TipoFirma>{}<", if cms.content.is_some() { "TF05" } else { "TF04" });
        let encoded = format!("<FirmaBase64>{}</FirmaBase64>", base64_simd::STANDARD.encode_to_string(der));
        let xml = self.unsigned.replacen(PLACE, &encoded, 1).replacen("<TipoFirma>TF02<", &kind, 1);
        self.finish(xml)
    }

    fn finish(mut self, xml: String) -> Result<(Unit, Vec<Signer>)> {
        let signers =
            signature::verify_index(&xml).map_err(|(Failure::Broken(cause) | Failure::Unchecked(cause))| {
                Error::refused(vec![Finding::new("close.signature", &[&cause]).on(&self.expediente.id)])
            })?;
        let read = read_back(&self.expediente.id, xml.into())?;
        adopt_entries(&mut self.expediente, read)?;
        Ok((self.expediente, signers))
    }
}
