//! Puts each documento where an index lists it. File names play no part.

use std::collections::HashMap;
use std::io;

use crate::bytes::Algorithm;
use crate::model::{Level, Records, Unit};
use crate::report::Finding;

pub fn records(units: Vec<Unit>, findings: &mut Vec<Finding>) -> io::Result<Records> {
    let (mut expedientes, documentos): (Vec<_>, Vec<_>) =
        without_copies(units, findings)?.into_iter().partition(|unit| unit.level == Level::Expediente);
    let mut by_identifier = HashMap::new();
    for (index, documento) in documentos.iter().enumerate().rev() {
        by_identifier.extend(documento.value("identifier").map(|identifier| (identifier.to_owned(), index)));
    }
    let mut waiting: Vec<_> = documentos.into_iter().map(Some).collect();
    place(&mut expedientes, &mut waiting, |entry| by_identifier.get(entry.value("identifier")?).copied());

    // The Balearic Arxiu lists a documento by its node id, so only the huella can pair the two.
    let mut by_digest = HashMap::new();
    for (index, documento) in waiting.iter().enumerate() {
        if let Some(payload) = documento.as_ref().and_then(|documento| documento.first("content")?.payload.as_ref()) {
            by_digest.insert(base64_simd::STANDARD.encode_to_string(payload.digest(Algorithm::Sha256)?), index);
        }
    }
    let by_node_id =
        |entry: &Unit| entry.value("identifier").is_some_and(|id| id.len() == 36 && id.matches('-').count() == 4);
    place(&mut expedientes, &mut waiting, |entry| {
        by_digest.get(entry.value("huella")?).copied().filter(|_| by_node_id(entry))
    });

    expedientes.extend(waiting.into_iter().flatten());
    Ok(Records { units: expedientes, context: Vec::new() })
}

fn place(expedientes: &mut [Unit], waiting: &mut [Option<Unit>], find: impl Fn(&Unit) -> Option<usize>) {
    for expediente in expedientes {
        expediente.walk_mut(&mut |entry| {
            let is_vacant = entry.level == Level::Documento && entry.original.is_none();
            if let Some(mut documento) = find(entry).filter(|_| is_vacant).and_then(|index| waiting[index].take()) {
                let identifier = documento.value("identifier").map(str::to_owned);
                entry.statements.retain(|statement| {
                    statement.element != "identifier" || Some(&statement.value) != identifier.as_ref()
                });
                documento.statements.append(&mut entry.statements);
                *entry = documento;
            }
        });
    }
}

/// Leaves out a file that is byte for byte another, such as `x - copia.xml`.
fn without_copies(units: Vec<Unit>, findings: &mut Vec<Finding>) -> io::Result<Vec<Unit>> {
    let (mut kept, mut seen) = (Vec::<Unit>::new(), HashMap::new());
    for unit in units {
        let first = *seen.entry(unit.value("identifier").map(str::to_owned)).or_insert(kept.len());
        let digest = |unit: &Unit| unit.original.as_ref().map(|original| original.file.sha256()).transpose();
        match kept.get(first) {
            Some(first) if digest(first)? == digest(&unit)? => {
                findings.push(Finding::new("read.copy", &[&first.source.file]).at(&unit.source))
            }
            _ => kept.push(unit),
        }
    }
    Ok(kept)
}
