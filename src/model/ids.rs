//! Stable, distinct ids for units.

use std::collections::{HashMap, HashSet};

use super::{Level, Records, Unit};
use crate::text::short_hash;
use crate::xml::ncname;

/// Joins the id of a unit that stands on its own and the local id of one inside it.
const INSIDE: char = '~';

/// A capital, a capital or digit, then seven digits.
pub fn is_dir3(code: &str) -> bool {
    matches!(code.as_bytes(), [first, second, digits @ ..] if first.is_ascii_uppercase()
        && (second.is_ascii_uppercase() || second.is_ascii_digit())
        && digits.len() == 7
        && digits.iter().all(u8::is_ascii_digit))
}

pub fn is_eni_identifier(text: &str) -> bool {
    text.starts_with("ES_") && text.split('_').count() >= 4
}

/// The part of an id that tells a unit from the others in its finding aid or expediente.
pub fn local_part(id: &str) -> &str {
    id.rsplit(INSIDE).next().unwrap_or(id)
}

/// Gives an id to each unit that has none, and parts those that share one.
///
/// A minted id depends on what the unit says and on the unit above it, not on its position,
/// so adding a sibling does not change it.
pub fn assign_ids(records: &mut Records) {
    let mut ids = Ids::default();
    for unit in records.units.iter_mut().chain(&mut records.context) {
        ids.assign(unit, "", "");
    }
}

#[derive(Default)]
struct Ids {
    taken: HashSet<String>,
    repeats: HashMap<String, usize>,
}

impl Ids {
    fn assign(&mut self, unit: &mut Unit, scope: &str, parent: &str) {
        let wanted = if unit.id.is_empty() { proposal(unit, scope, parent) } else { std::mem::take(&mut unit.id) };
        unit.id = wanted.clone();
        while !self.taken.insert(unit.id.clone()) {
            let repeat = self.repeats.entry(wanted.clone()).or_insert(1);
            *repeat += 1;
            unit.id = format!("{wanted}-{repeat}");
        }
        let id = unit.id.clone();
        let scope = if scope.is_empty() || !id.contains(INSIDE) { &id } else { scope };
        unit.children.iter_mut().for_each(|child| self.assign(child, scope, &id));
    }
}

fn proposal(unit: &Unit, scope: &str, parent: &str) -> String {
    let identifier = unit.value("identifier");
    let is_eni = unit.original.is_some() || unit.first("ntiVersion").is_some() || unit.first("huella").is_some();
    if let Some(identifier) = identifier.filter(|identifier| is_eni || is_eni_identifier(identifier)) {
        return identifier.to_owned();
    }
    let said =
        ["identifier", "title", "name", "dates", "container"].map(|element| unit.value(element).unwrap_or_default());
    let minted = || short_hash(&format!("{parent}\n{}", said.join("\n")));
    match unit.level {
        level if !level.is_in_tree() => {
            let known = unit.value("dir3Code").or(unit.value("recordId")).or(identifier);
            format!("{}-{}", level.name(), known.map_or_else(minted, str::to_owned))
        }
        Level::Documento | Level::Expediente if scope.is_empty() && identifier.is_some() => said[0].to_owned(),
        _ if scope.is_empty() => {
            unit.value("findingAidId").or(identifier).map_or_else(|| format!("u-{}", minted()), str::to_owned)
        }
        _ => format!("{scope}{INSIDE}{}", unit.value("localId").map_or_else(|| format!("c-{}", minted()), ncname)),
    }
}
