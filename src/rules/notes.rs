//! Warnings that hold whatever the target.

use std::collections::HashMap;

use super::integrity::{is_present, schema_findings};
use crate::model::date::{Date, interval};
use crate::model::{Level, Origin, Records, Statement, Unit};
use crate::report::Finding;

/// `splices` says that the target takes the ENI bytes, so their faults are found by [`super::integrity`] instead.
pub fn notes(records: &Records, splices: bool) -> Vec<Finding> {
    let mut findings = Vec::new();
    for unit in records.iter() {
        let mut found: Vec<_> = inverted_dates(unit).into_iter().chain(repeated(unit)).collect();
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

/// Second values of elements that the profile allows once. In ENI bytes, the schema check finds them.
fn repeated(unit: &Unit) -> impl Iterator<Item = Finding> {
    let mut first = HashMap::new();
    let is_single = |statement: &&Statement| statement.definition().is_some_and(|element| !element.repeatable);
    unit.statements.iter().filter(is_single).filter(|statement| !statement.is_sealed()).filter_map(move |statement| {
        let earlier = *first.entry(&statement.element).or_insert(&statement.value);
        let cause =
            (*earlier != statement.value).then(|| format!("it takes one value, and has {earlier:?} already"))?;
        let finding = Finding::new("read.value", &[&statement.element, statement.as_spelt(), &cause]);
        Some(finding.about(&statement.element).at(&statement.source))
    })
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
