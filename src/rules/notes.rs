//! Warnings that hold whatever the target.

use super::integrity::{is_present, schema_findings};
use crate::model::date::{Date, interval};
use crate::model::{Level, Origin, Records, Unit};
use crate::report::Finding;

/// `splices` says that the target takes the ENI bytes, so their faults are found by [`super::integrity`] instead.
pub fn notes(records: &Records, splices: bool) -> Vec<Finding> {
    let mut findings = Vec::new();
    for unit in records.iter() {
        let mut found: Vec<_> = inverted_dates(unit).into_iter().collect();
        if splices {
            let repairs = unit.original.iter().flat_map(|original| &original.layout.repairs);
            found.extend(
                repairs.map(|repair| Finding::new("eni.respelt", &[&repair.found, &repair.text]).at(&repair.source)),
            );
        } else {
            found.extend(schema_findings(unit).into_iter().map(Finding::at_most_a_warning));
        }
        unit.each_statement(|statement| {
            if let Some(cause) = statement.fault.as_ref().filter(|_| !statement.is_sealed()) {
                found.push(
                    Finding::new("read.value", &[&statement.element, statement.as_spelt(), cause])
                        .about(&statement.element)
                        .at(&statement.source),
                );
            }
        });
        findings.extend(found.into_iter().map(|finding| finding.on(&unit.id)));
    }
    if !splices {
        findings.extend(records.files().into_iter().filter_map(|(above, file)| incomplete(file, above.is_empty())));
    }
    findings
}

fn inverted_dates(unit: &Unit) -> Option<Finding> {
    let pair = unit
        .first("startDate")
        .zip(unit.first("endDate"))
        .map(|(start, end)| ((Date::parse(&start.value).ok(), Date::parse(&end.value).ok()), end));
    let intervals = unit
        .all("dates")
        .filter_map(|dates| dates.part("normal"))
        .filter(|normal| normal.value.contains('/'))
        .map(|normal| (interval(&normal.value), normal));
    pair.into_iter().chain(intervals).find_map(|((start, end), statement)| {
        let (start, end) = start.zip(end).filter(|(start, end)| start.is_after(end))?;
        Some(Finding::new("read.inverted", &[&start.to_string(), &end.to_string()]).at(&statement.source))
    })
}

fn incomplete(file: &Unit, is_top: bool) -> Option<Finding> {
    let is_absent = |unit: &&Unit| {
        unit.level == Level::Documento
            && !is_present(unit)
            && unit.statements.iter().any(|statement| statement.origin == Origin::Indexed)
    };
    let finding = match (file.level, file.tree().filter(is_absent).count()) {
        (Level::Documento, _) if is_top && file.original.is_some() => {
            Finding::new("read.partial/documento", &[&file.id])
        }
        (Level::Expediente, absent @ 1..) => Finding::new("read.partial/expediente", &[&file.id, &absent.to_string()]),
        _ => return None,
    };
    Some(finding.on(&file.id).at(&file.source))
}
