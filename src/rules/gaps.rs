//! What a destination wants that the records do not say themselves: the questions of a form.

use super::RuleSet;
use super::ruleset::{Need, Rule};
use crate::crosswalk::{Crosswalk, Export, Slot};
use crate::model::{Code, Element, Kind, Level, Origin, Profile, Unit};

/// One value that may be given for one unit.
#[derive(Clone)]
pub struct Gap {
    pub unit: String,
    /// The unit's title, if it has one.
    pub title: String,
    pub level: Level,
    /// The destination's name for it.
    pub term: String,
    pub element: &'static Element,
    pub required: bool,
    pub repeatable: bool,
    pub example: String,
    /// What it will be if nobody gives a value: a default, or what the unit inherits.
    pub standing: Option<String>,
    /// For a closed list, each value as the destination spells it.
    pub choices: Vec<(String, &'static Code)>,
}

impl RuleSet {
    /// The gaps of records that have had [`RuleSet::supply`]. A value that breaks a rule is a gap too.
    pub fn gaps(&self, export: &Export) -> Vec<Gap> {
        let mut gaps = Vec::new();
        export.records.units.iter().for_each(|unit| self.gaps_under(export, unit, &mut Vec::new(), &mut gaps));
        gaps
    }

    fn gaps_under<'a>(&self, export: &Export, unit: &'a Unit, above: &mut Vec<&'a Unit>, gaps: &mut Vec<Gap>) {
        if self.covers(unit, above.iter().copied()) && self.rules.iter().any(|rule| rule.applies_to(unit)) {
            let (slots, findings) = (export.slots(&self.standard, unit), self.check_unit(export, unit, above));
            let first = gaps.len();
            for rule in self.rules.iter().filter(|rule| rule.applies_to(unit)) {
                let slot = slots.iter().find(|slot| rule.is_met_by(slot));
                let is_broken = findings.iter().any(|finding| finding.element.as_ref() == Some(&rule.term));
                let is_own = slot.is_some_and(|slot| !matches!(slot.statement().origin, Origin::Supplied(_)));
                if (is_broken || !is_own) && !gaps[first..].iter().any(|gap| gap.term == rule.term) {
                    gaps.extend(self.gap(export.crosswalk(&self.standard), rule, unit, slot.filter(|_| !is_broken)));
                }
            }
        }
        above.push(unit);
        unit.children.iter().for_each(|child| self.gaps_under(export, child, above, gaps));
        above.pop();
    }

    fn gap(&self, crosswalk: &Crosswalk, rule: &Rule, unit: &Unit, slot: Option<&Slot>) -> Option<Gap> {
        let row = rule.row(crosswalk, unit.level)?;
        let element = row.element().filter(|element| !matches!(element.kind, Kind::Group | Kind::Payload))?;
        let codes = if let Kind::Code(list) = element.kind { Profile::codes(list) } else { &[] };
        let mut choices: Vec<(String, _)> = Vec::new();
        for code in codes {
            let Ok((written, _)) = crosswalk.write_value(row, element, code.code) else { continue };
            if crosswalk.read_value(row, element, &written).is_ok_and(|(read, _)| read == code.code) {
                choices.push((written, code));
            }
        }
        let is_given = |slot: &&Slot| slot.source().is_setting();
        Some(Gap {
            unit: unit.id.clone(),
            title: unit.value("title").unwrap_or_default().to_owned(),
            level: unit.level,
            term: rule.term.clone(),
            element,
            required: rule.need == Some(Need::Required),
            repeatable: self.repeatable.as_ref().map_or(element.repeatable, |terms| terms.contains(&rule.term)),
            example: rule.example.clone(),
            standing: slot.filter(|slot| !is_given(slot)).map(|slot| slot.peek().to_owned()),
            choices,
        })
    }
}
