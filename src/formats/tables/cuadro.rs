//! The hierarchy of the cuadro de clasificación, from the position of each level.

use std::collections::BTreeMap;

use super::definition::{Table, YES};
use super::loading::Row;
use crate::limits;
use crate::report::Finding;

pub const POSITION: &str = "IDENTIFICADOR_NIVEL";
pub const TYPE: &str = "ID_TIPONIVEL";
/// Ids in TIPOS NIVELES CUADRO, which lists the types from the top down.
pub const FONDO: u32 = 7;
pub const COLECCION: u32 = 8;
pub const SERIE: u32 = 12;
pub const VACIO: u32 = 15;

/// The steps of a position, in an order that puts 1.2 before 1.10.
pub type Steps = Vec<(usize, String)>;

/// Spanish Excel turns the dot of `1.2` into a comma.
pub fn steps(position: &str) -> Option<Steps> {
    let step = |step: &str| {
        let (step, bare) = (step.trim(), step.trim().trim_start_matches('0').to_uppercase());
        (!step.is_empty() && step.chars().all(char::is_alphanumeric)).then_some((bare.len(), bare))
    };
    position
        .trim_end_matches('.')
        .split(['.', ','])
        .map(step)
        .collect::<Option<Steps>>()
        .filter(|steps| steps.len() < limits::DEPTH / 2)
}

pub fn may_hang(kind: u32, above: u32) -> bool {
    kind > above || (kind > 1 && above == VACIO)
}

pub fn type_name(kind: u32) -> &'static str {
    Table::Cuadro.columns()[1].words(&kind.to_string()).unwrap_or_default()
}

/// Each row's index with that of the row it hangs from, parents first and siblings in order.
/// A row whose position is faulty hangs from the nearest level that there is.
pub fn hierarchy(rows: &[Row], findings: &mut Vec<Finding>) -> Vec<(usize, Option<usize>)> {
    let (mut by_steps, mut loose) = (BTreeMap::<Steps, Vec<usize>>::new(), Vec::new());
    for (index, row) in rows.iter().enumerate() {
        let position = row.text(POSITION);
        let Some(steps) = steps(position) else {
            findings.extend(
                (!position.is_empty())
                    .then(|| row.incident(POSITION, Finding::new("tables.position/shape", &[position]))),
            );
            loose.push((index, None));
            continue;
        };
        let holders = by_steps.entry(steps).or_default();
        let repeated =
            |first: &usize| Finding::new("tables.position/repeated", &[position, &rows[*first].number.to_string()]);
        findings.extend(holders.first().map(|first| row.incident(POSITION, repeated(first))));
        holders.push(index);
    }
    let mut placed = Vec::new();
    for (steps, index) in by_steps.iter().flat_map(|(steps, holders)| holders.iter().map(move |index| (steps, *index)))
    {
        let (row, position) = (&rows[index], rows[index].text(POSITION));
        let found = (1..steps.len()).rev().find_map(|length| Some((length, by_steps.get(&steps[..length])?[0])));
        let kind = row.number(TYPE);
        if found.map_or(0, |(length, _)| length) + 1 < steps.len() {
            let above = position.trim_end_matches('.').rsplit_once(['.', ',']).unwrap_or_default().0;
            findings.push(row.incident(POSITION, Finding::new("tables.position/orphan", &[position, above])));
        } else if let Some((kind, above)) = kind
            .zip(found.and_then(|(_, above)| rows[above].number(TYPE)))
            .filter(|(kind, above)| !may_hang(*kind, *above))
        {
            findings.push(row.incident(TYPE, Finding::new("tables.hierarchy", &[type_name(kind), type_name(above)])));
        }
        if let Some((kind, flag)) =
            kind.zip(row.plain("L_SERIE")).filter(|(kind, flag)| *kind != VACIO && (*kind >= SERIE) != (flag == YES))
        {
            findings.push(row.incident("L_SERIE", Finding::new("tables.doubt/serie", &[&flag, type_name(kind)])));
        }
        placed.push((index, found.map(|(_, above)| above)));
    }
    placed.into_iter().chain(loose).collect()
}
