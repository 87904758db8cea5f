//! Carrying: values that a target has no place for travel in its extension mechanism, as parcels.
//!
//! What to carry is not guessed. The fields a writer took are read back through the same table, and
//! whatever does not return as it was goes in a parcel. Where an approximation was written in its
//! stead, a parcel names that too, so that restoring does not leave both.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::ledger::Mark;
use super::{Export, Slot, import};
use crate::model::{Level, Origin, Records, Statement, Unit};
use crate::report::{Finding, Outcome, Source};
use crate::text::{collapse, short_hash};

/// `pasarela:<element>` holds a plain value; `pasarela:more` holds a [`Parcel`] as JSON.
const PREFIX: &str = "pasarela:";
const STRUCTURED: &str = "pasarela:more";

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Parcel {
    Statement(Statement),
    /// Digests of what the reader will find in the ordinary fields and must discard.
    StandIns(Vec<String>),
    Level(Level),
    /// The units above, from the top.
    Above(Vec<Unit>),
    /// An agent, activity, rule or relation.
    Beside(Unit),
    /// Parcels of a unit below that has no extension slot of its own, found by child positions.
    Below(Vec<usize>, Vec<(String, String)>),
}

pub fn is_parcel(name: &str) -> bool {
    name.starts_with(PREFIX)
}

/// A name and a text, for the writer to put in its extension mechanism.
pub type Parcels = Vec<(String, String)>;

impl Parcel {
    /// JSON on one line with no run of blanks, so that it survives any XML tool.
    fn pack(&self) -> (String, String) {
        let json = serde_json::to_string(self).unwrap_or_default();
        (STRUCTURED.to_owned(), json.replace("  ", " \\u0020"))
    }
}

/// A copy with nothing about where it came from: a file name is not the record's to pass on.
fn stripped(statement: &Statement) -> Statement {
    let mut copy = statement.clone();
    copy.walk_mut(&mut |part| (part.source, part.spelling, part.origin) = (Source::default(), None, Origin::Read));
    copy
}

impl Export<'_> {
    /// The parcels of a unit whose ordinary fields have all been written. `written` gives them by
    /// standard; `spliced` tells the statements that went out inside original bytes.
    pub fn parcels(&self, unit: &Unit, written: &[(&str, &[Slot])], spliced: impl Fn(&Statement) -> bool) -> Parcels {
        if !self.carry {
            return Vec::new();
        }
        let mut echo = Unit::new(unit.level);
        for (standard, slots) in written {
            let crosswalk = self.crosswalk(standard);
            for (path, field) in slots.iter().filter_map(Slot::as_read_back) {
                if let Some(statement) = import::statement_under(crosswalk, unit.level, path, field, None) {
                    echo.add(statement);
                }
            }
        }
        let mut returning = HashMap::<String, usize>::new();
        echo.statements.iter().for_each(|statement| *returning.entry(statement.meaning()).or_default() += 1);
        let mut parcels = Vec::new();
        for statement in &unit.statements {
            let is_level = statement.element == "levelName"
                && self.ledger.get(statement).is_some_and(|mark| mark.outcome == Outcome::Exact);
            match returning.get_mut(&statement.meaning()).filter(|count| **count > 0) {
                Some(count) => *count -= 1,
                None if is_level || spliced(statement) => continue,
                None => parcels.push(self.parcel_of(statement)),
            }
            self.mark_carried(statement);
        }
        let mut stand_ins: Vec<_> =
            returning.iter().flat_map(|(meaning, count)| vec![short_hash(meaning); *count]).collect();
        stand_ins.sort();
        parcels.extend((!stand_ins.is_empty()).then(|| Parcel::StandIns(stand_ins).pack()));
        parcels
    }

    fn parcel_of(&self, statement: &Statement) -> (String, String) {
        let Statement { element, value, language: None, parts, span: None, internal: false, fault: None, .. } =
            statement
        else {
            return Parcel::Statement(stripped(statement)).pack();
        };
        match parts.is_empty()
            && statement.definition().is_some()
            && !value.is_empty()
            && collapse(value.trim()) == *value
        {
            true => (format!("{PREFIX}{element}"), value.clone()),
            false => Parcel::Statement(stripped(statement)).pack(),
        }
    }

    /// Leaves alone the parts that were written without loss.
    fn mark_carried(&self, statement: &Statement) {
        statement.walk(&mut |part| {
            let reason = if part.payload.is_some() {
                "its digest is carried; the bytes stay in the source"
            } else {
                "carried in the extension mechanism"
            };
            self.ledger.mark(part, Mark::new(Outcome::Carried, reason));
        });
    }

    /// The parcel that restores a level which the target can only approximate.
    pub fn level_parcel(&self, standard: &str, unit: &Unit, written: Option<&str>) -> Parcels {
        let read_back =
            self.crosswalk(standard).levels().find(|(row, _)| row.reads && Some(row.term.as_str()) == written);
        if !self.carry || read_back.map_or(Level::Otro, |(_, level)| level) == unit.level {
            return Vec::new();
        }
        unit.stated_level.iter().for_each(|stated| self.mark_carried(stated));
        vec![Parcel::Level(unit.level).pack()]
    }

    /// The parcel that restores the units above one that is written on its own.
    pub fn parcels_above(&self, above: &[&Unit]) -> Parcels {
        (self.carry && !above.is_empty())
            .then(|| Parcel::Above(above.iter().map(|unit| self.whole(unit)).collect()).pack())
            .into_iter()
            .collect()
    }

    /// The parcels of the context, for a target that has no entities but units.
    pub fn parcels_beside(&self) -> Parcels {
        self.records.context.iter().filter(|_| self.carry).map(|unit| Parcel::Beside(self.whole(unit)).pack()).collect()
    }

    /// Wraps the parcels of a unit below so that they can travel with a unit above it.
    pub fn parcels_below(positions: Vec<usize>, parcels: Parcels) -> Parcels {
        (!parcels.is_empty()).then(|| Parcel::Below(positions, parcels).pack()).into_iter().collect()
    }

    fn whole(&self, unit: &Unit) -> Unit {
        unit.stated_level
            .as_deref()
            .into_iter()
            .chain(&unit.statements)
            .for_each(|statement| self.mark_carried(statement));
        Unit {
            id: unit.id.clone(),
            statements: unit.statements.iter().map(stripped).collect(),
            ..Unit::new(unit.level)
        }
    }
}

/// Opens every parcel that a reader found. One that cannot be opened stays as an extension.
pub fn restore(records: &mut Records, findings: &mut Vec<Finding>) {
    let mut beside = Vec::new();
    for mut top in std::mem::take(&mut records.units) {
        let mut above = Vec::new();
        top.walk_mut(&mut |unit| open(unit, &mut above, &mut beside, findings));
        let mut siblings = &mut records.units;
        for ancestor in above.into_iter().take(crate::limits::DEPTH) {
            let position = siblings.iter().position(|known| known.id == ancestor.id).unwrap_or_else(|| {
                siblings.push(ancestor);
                siblings.len() - 1
            });
            siblings = &mut siblings[position].children;
        }
        siblings.push(top);
    }
    records.context.iter_mut().for_each(|unit| open(unit, &mut Vec::new(), &mut beside, findings));
    for unit in beside {
        if !records.context.iter().any(|known| known.id == unit.id) {
            records.push(unit);
        }
    }
}

fn open(unit: &mut Unit, above: &mut Vec<Unit>, beside: &mut Vec<Unit>, findings: &mut Vec<Finding>) {
    let found: Vec<_> = unit.statements.extract_if(.., |statement| is_parcel(&statement.element)).collect();
    let mut restored = Vec::new();
    for carrier in found {
        let parcel = match &carrier.element[PREFIX.len()..] {
            _ if carrier.element == STRUCTURED => {
                serde_json::from_str(&carrier.value).map_err(|error| error.to_string())
            }
            element => Ok(Parcel::Statement(Statement::new(element.to_owned(), carrier.value.clone()))),
        };
        let locate = |statement: &mut Statement| statement.walk_mut(&mut |part| part.source = carrier.source.clone());
        let locate_unit = |unit: &mut Unit| unit.walk_mut(&mut |unit| unit.statements.iter_mut().for_each(locate));
        match parcel {
            Ok(Parcel::Statement(mut statement)) => {
                locate(&mut statement);
                restored.push(statement);
            }
            Ok(Parcel::StandIns(mut digests)) => unit.statements.retain(|statement| {
                let digest = short_hash(&statement.meaning());
                let position = digests.iter().position(|known| *known == digest);
                position.map(|position| digests.swap_remove(position)).is_none()
            }),
            Ok(Parcel::Level(level)) if level.is_in_tree() == unit.level.is_in_tree() => {
                (unit.level, unit.stated_level) = (level, None)
            }
            Ok(Parcel::Level(_)) => {}
            Ok(Parcel::Above(units)) => {
                *above = units;
                above.iter_mut().for_each(locate_unit);
            }
            Ok(Parcel::Beside(mut other)) => {
                locate_unit(&mut other);
                beside.push(other);
            }
            Ok(Parcel::Below(positions, parcels)) => {
                match positions.iter().try_fold(&mut *unit, |unit, index| unit.children.get_mut(*index)) {
                    Some(below) => below.statements.extend(parcels.into_iter().map(|(name, text)| Statement {
                        source: carrier.source.clone(),
                        ..Statement::new(name, text)
                    })),
                    None => restored.push(carrier),
                }
            }
            Err(cause) => {
                findings.push(Finding::new("read.parcel", &[&cause]).at(&carrier.source));
                restored.push(carrier);
            }
        }
    }
    unit.statements.extend(restored);
}
