//! Whether ENI records hold together: schema, index against documentos, huellas and signatures.

use std::collections::HashMap;
use std::io;

use indexmap::IndexMap;
use rayon::prelude::*;

use super::huella::{self, Convention, Match};
use crate::bytes::{self, Payload};
use crate::limits;
use crate::model::{Level, Origin, Records, Statement, Unit};
use crate::report::Finding;
use crate::signature::{self, Cms, Failure, Signer, Trust, Verdict, pades};

/// `rewrapped` says whether the files will be changed by a wrapper, which matters to a huella of the whole file.
pub fn integrity(records: &Records, rewrapped: bool, trust: &Trust) -> io::Result<Vec<Finding>> {
    let mut findings: Vec<_> = records.iter().flat_map(schema_findings).collect();
    let files = records.files();
    let documentos: Vec<_> = records.iter().filter(|unit| unit.level == Level::Documento && is_present(unit)).collect();
    let by_identifier: HashMap<_, _> = documentos.iter().rev().map(|unit| (unit.value("identifier"), *unit)).collect();
    for (_, file) in files.iter().filter(|(_, file)| file.level == Level::Expediente) {
        findings.extend(index_signature(file, trust)?.into_iter().map(|finding| finding.on(&file.id)));
        findings.extend(index_entries(file, &by_identifier, rewrapped)?);
    }
    if files.iter().any(|(_, file)| file.level == Level::Expediente) {
        let strays = files.iter().filter(|(_, file)| file.level == Level::Documento);
        findings.extend(
            strays.map(|(_, stray)| Finding::new("eni.not-indexed", &[&stray.id]).on(&stray.id).at(&stray.source)),
        );
    }
    let of_signatures: Vec<_> =
        documentos.par_iter().map(|unit| document_signatures(unit, trust)).collect::<io::Result<_>>()?;
    findings.extend(of_signatures.into_iter().flatten());
    if !files.is_empty() {
        findings.push(trust.note());
    }
    Ok(findings)
}

/// Whether there is more of the documento than its entry in an index.
pub(super) fn is_present(documento: &Unit) -> bool {
    documento.original.is_some()
        || ["content", "contentLocation", "documentType", "formatName"]
            .iter()
            .any(|element| documento.first(element).is_some())
}

pub fn schema_findings(unit: &Unit) -> Vec<Finding> {
    let mut findings = Vec::new();
    for slip in unit.original.iter().flat_map(|original| &original.layout.slips) {
        findings.push(
            match unit.level {
                Level::Documento => Finding::new("eni.schema/documento", &[&slip.detail]),
                _ => Finding::new("eni.schema/expediente", &[&slip.detail]),
            }
            .at(&slip.source)
            .on(&unit.id),
        );
        findings.extend(slip.is_date.then(|| Finding::new("eni.date", &[&slip.detail]).at(&slip.source).on(&unit.id)));
    }
    findings
}

fn index_signature(file: &Unit, trust: &Trust) -> io::Result<Vec<Finding>> {
    let mut doubts = Vec::new();
    let source = file.all("signature").next().map_or(&file.source, |signature| &signature.source);
    let has = |element| file.first(element).is_some();
    let finding = match &file.original {
        None if has("signatureType") && (has("csv") || has("signatureValue") || has("signatureLocation")) => {
            Finding::new("eni.rebuilt", &[])
        }
        None => Finding::new("signature.index/broken", &["the index is not signed"]),
        Some(original) => match signature::verify_index(&original.for_verifying()?) {
            Ok(signers) => {
                doubts = trust.doubts(&signers).into_iter().map(Finding::at_most_a_warning).collect();
                Finding::new("signature.index/sound", &[&signers.first().map(Signer::subject).unwrap_or_default()])
            }
            Err(Failure::Broken(cause)) => Finding::new("signature.index/broken", &[&cause]),
            Err(Failure::Unchecked(cause)) => Finding::new("signature.index/unchecked", &[&cause]),
        },
    };
    Ok(doubts.into_iter().chain([finding]).map(|finding| finding.at(source)).collect())
}

fn index_entries(file: &Unit, documentos: &HashMap<Option<&str>, &Unit>, rewrapped: bool) -> io::Result<Vec<Finding>> {
    let mut findings = Vec::new();
    if file.original.is_none() {
        findings.extend(file.tree().filter_map(|unit| unbuildable(unit, file)));
    }
    let entries: Vec<_> = file.tree().filter(|unit| unit.level == Level::Documento).collect();
    let compare = |entry: &&Unit| {
        let documento = if is_present(entry) { Some(entry) } else { documentos.get(&entry.value("identifier")) };
        let stated = entry.value("huella").zip(entry.value("huellaFunction"));
        documento
            .map(|documento| stated.map(|(huella, function)| huella::compare(huella, function, documento)).transpose())
            .transpose()
    };
    let mut matched = IndexMap::<(Convention, String), usize>::new();
    for (entry, outcome) in entries.iter().zip(entries.par_iter().map(compare).collect::<io::Result<Vec<_>>>()?) {
        let listed_as = entry.all("identifier").find(|identifier| identifier.origin == Origin::Indexed);
        let at_huella = entry.first("huella").map_or(&entry.source, |huella| &huella.source);
        if let Some(listed) = listed_as.filter(|_| entry.original.is_some()) {
            findings.push(
                Finding::new("eni.missing/node-id", &[&listed.value, &entry.id]).on(&entry.id).at(&listed.source),
            );
        }
        let finding = match outcome {
            None => Finding::new("eni.missing/documento", &[&entry.id])
                .at(listed_as.map_or(&entry.source, |listed| &listed.source)),
            Some(None) => continue,
            Some(Some(Match::Yes(convention, how))) => {
                *matched.entry((convention, how)).or_default() += 1;
                continue;
            }
            Some(Some(Match::No(found))) => {
                Finding::new("huella.mismatch", &[&entry.id, &found]).about("ValorHuella").at(at_huella)
            }
            Some(Some(Match::Unknown(cause))) => {
                Finding::new("huella.unchecked", &[&entry.id, &cause]).about("ValorHuella").at(at_huella)
            }
        };
        findings.push(finding.on(&entry.id));
    }
    for ((convention, how), count) in matched {
        findings.push(Finding::new("huella.matched", &[&count.to_string(), convention.name, &how]).on(&file.id));
        findings.extend(
            (convention.of_file && rewrapped)
                .then(|| Finding::new("huella.wrapped", &[&count.to_string()]).on(&file.id)),
        );
    }
    Ok(findings)
}

/// What stops an index from being built.
fn unbuildable(unit: &Unit, file: &Unit) -> Option<Finding> {
    let lacks = |element| unit.first(element).is_none();
    let lacking = match unit.level {
        Level::Documento if lacks("huella") || lacks("huellaFunction") => "ValorHuella, FuncionResumen",
        Level::Documento => return None,
        _ if unit.children.is_empty() => "DocumentoIndizado",
        Level::Expediente if unit.id != file.id && lacks("indexDate") => "FechaIndiceElectronico",
        Level::Expediente | Level::Carpeta => return None,
        _ => "IdentificadorCarpeta",
    };
    Some(
        Finding::new("eni.schema/expediente", &[&format!("the index entry of {} lacks {lacking}", unit.id)])
            .on(&unit.id)
            .at(&unit.source),
    )
}

fn document_signatures(documento: &Unit, trust: &Trust) -> io::Result<Vec<Finding>> {
    let mut findings = Vec::new();
    if documento.first("signature").is_none() {
        findings.push(Finding::new("signature.documento/none", &[&documento.id]).at(&documento.source));
    }
    for signature in documento.all("signature") {
        let details =
            |cause| [documento.id.as_str(), signature.part("signatureType").map_or("", |kind| &kind.value), cause];
        let finding = match verify(documento, signature)? {
            Ok(signers) => {
                findings.extend(
                    trust.doubts(&signers).into_iter().map(|doubt| doubt.at_most_a_warning().at(&signature.source)),
                );
                continue;
            }
            Err(Failure::Broken(cause)) => Finding::new("signature.documento/broken", &details(&cause)),
            Err(Failure::Unchecked(cause)) => Finding::new("signature.documento/unchecked", &details(&cause)),
        };
        findings.push(finding.at(&signature.source));
    }
    Ok(findings.into_iter().map(|finding| finding.on(&documento.id)).collect())
}

/// A CSV passes if it is there; `signature.trust` says that it is not verified.
fn verify(documento: &Unit, signature: &Statement) -> io::Result<Verdict> {
    let (broken, unchecked) =
        (|cause: &str| Err(Failure::Broken(cause.into())), |cause: &str| Err(Failure::Unchecked(cause.into())));
    let content = documento.first("content").and_then(|content| content.payload.as_ref());
    let value = signature.part("signatureValue");
    let is_certified = value.is_some() || signature.part("signatureLocation").is_some();
    let kind = signature.part("signatureType").map_or("", |kind| kind.value.as_str());
    let container = match (kind, value.map_or(content, |value| value.payload.as_ref())) {
        ("TF01", _) if signature.part("csv").is_some() => return Ok(Ok(Vec::new())),
        ("TF01", _) => return Ok(broken("it has no ValorCSV")),
        _ if !is_certified => return Ok(broken("it holds no signature and no reference to one")),
        (_, None) if value.is_some() => {
            return Ok(broken("only its digest is at hand; convert from the original ENI file"));
        }
        (_, None) => return Ok(unchecked("it is outside the file")),
        (_, Some(container)) if container.size() == 0 => return Ok(broken("it is empty")),
        ("TF06", Some(pdf)) => {
            return Ok(pades::verify(pdf)?.unwrap_or_else(|| unchecked("no signature was found in the PDF")));
        }
        (_, Some(container)) if container.size() > limits::VERIFIED_IN_MEMORY / 2 => {
            return Ok(unchecked("it is too large to verify in memory"));
        }
        (_, Some(container)) => container.to_vec()?,
    };
    if let Some(cms) = Cms::parse(&container) {
        let detached = |algorithm| {
            content.filter(|_| value.is_some()).and_then(|content: &Payload| content.digest(algorithm).ok())
        };
        return Ok(cms.verify(|algorithm| {
            cms.content
                .as_ref()
                .map(|attached| algorithm.of(attached))
                .or_else(|| detached(algorithm))
                .into_iter()
                .collect()
        }));
    }
    let is_inline =
        value.is_some_and(|value| value.source.path.as_ref().is_some_and(|path| path.ends_with("/Signature")));
    Ok(match documento.original.as_ref().filter(|_| is_inline) {
        Some(original) if original.text.len() > limits::VERIFIED_IN_MEMORY / 2 => {
            unchecked("it is too large to verify in memory")
        }
        Some(original) => signature::verify_all(&original.for_verifying()?),
        // What such a container refers to, and the namespaces it was signed under, may not be in it.
        None => signature::verify_all(&bytes::decode(&container.into())?.text.to_text()?)
            .map_err(|(Failure::Broken(cause) | Failure::Unchecked(cause))| Failure::Unchecked(cause)),
    })
}
