//! The rule sets of `schemas/rules/`: required fields, defaults, inheritance and patterns.

use std::collections::{HashMap, HashSet};

use regex_lite::Regex;
use serde::Deserialize;

use crate::crosswalk::{Crosswalk, Export, Row, Slot};
use crate::model::{Kind, Level, Levels, Origin, Records, Statement, Unit};
use crate::report::Finding;
use crate::text::fold;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RuleSet {
    pub standard: String,
    /// Leaves out an expediente that is only an entry in another's index.
    #[serde(default)]
    top_expedientes_only: bool,
    /// Leaves out what goes as original bytes.
    #[serde(default)]
    built_only: bool,
    /// Where given, every other field takes one value.
    pub(super) repeatable: Option<Vec<String>>,
    pub(super) rules: Vec<Rule>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Rule {
    levels: Levels,
    pub term: String,
    or: Option<String>,
    pub need: Option<Need>,
    when: Option<When>,
    #[serde(default)]
    from: Vec<String>,
    lookup: Option<HashMap<String, String>>,
    #[serde(default)]
    inherit: bool,
    default: Option<String>,
    #[serde(default)]
    same_as_above: bool,
    #[serde(default, deserialize_with = "whole_value")]
    pattern: Option<Regex>,
    #[serde(default)]
    pub example: String,
}

fn whole_value<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<Regex>, D::Error> {
    Regex::new(&format!("^(?:{})$", String::deserialize(deserializer)?)).map(Some).map_err(serde::de::Error::custom)
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Need {
    Required,
    Advised,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct When {
    element: String,
    is: Vec<String>,
}

impl Rule {
    pub fn is_met_by(&self, slot: &Slot) -> bool {
        !slot.is_extension() && (slot.term == self.term || self.or.as_deref() == Some(slot.term))
    }

    pub fn applies_to(&self, unit: &Unit) -> bool {
        let holds = |when: &When| unit.all(&when.element).any(|statement| when.is.contains(&statement.value));
        self.levels.contains(unit.level) && self.when.as_ref().is_none_or(holds)
    }

    pub fn row<'a>(&self, crosswalk: &'a Crosswalk, level: Level) -> Option<&'a Row> {
        crosswalk
            .rows
            .iter()
            .find(|row| row.writes && row.term == self.term && row.levels.contains(level) && row.element().is_some())
    }

    /// The value to give a unit that has none.
    fn supply(&self, crosswalk: &Crosswalk, unit: &Unit, above: &[Unit]) -> Option<Vec<Statement>> {
        let row = self.row(crosswalk, unit.level)?;
        let element = row.element().filter(|element| unit.all(element.id).next().is_none())?;
        let copied = || {
            let source = self.from.iter().find_map(|other| unit.first(other))?;
            let mut copy = source.supplied_as(element.id, format!("taken from {}", source.element));
            if let Some(lookup) = &self.lookup {
                copy.value = lookup.iter().find(|(key, _)| fold(key) == fold(&source.value))?.1.clone();
            }
            Some(vec![copy])
        };
        let inherited = || {
            let holder = above
                .iter()
                .rev()
                .find(|holder| holder.all(element.id).next().is_some())
                .filter(|_| self.inherit && element.inherited)?;
            Some(holder.bequeath(element.id))
        };
        let default = || {
            let (value, _) = crosswalk.read_value(row, element, self.default.as_ref()?).ok()?;
            let origin = Origin::Supplied(format!("the default for {}", self.term));
            Some(vec![Statement { origin, source: unit.source.clone(), ..Statement::new(element.id, value) }])
        };
        copied().or_else(inherited).or_else(default)
    }
}

impl RuleSet {
    /// The built-in rule set of that name.
    pub fn named(name: &str) -> Self {
        let text = match name {
            "archiva-sip" => include_str!("../../schemas/rules/archiva-sip.yaml"),
            "caib" => include_str!("../../schemas/rules/caib.yaml"),
            "eni" => include_str!("../../schemas/rules/eni.yaml"),
            "rico" => include_str!("../../schemas/rules/rico.yaml"),
            _ => panic!("there is no rule set {name}"),
        };
        serde_norway::from_str(text).unwrap_or_else(|error| panic!("schemas/rules/{name}.yaml: {error}"))
    }

    pub(super) fn covers<'a>(&self, unit: &Unit, mut above: impl Iterator<Item = &'a Unit>) -> bool {
        let file = above.find(|above| above.level == Level::Expediente);
        let is_nested = unit.level == Level::Expediente && file.is_some();
        // A documento that an original index lists but that is absent is reported once, as absent.
        let is_only_listed = unit.original.is_none()
            && file.is_some_and(|file| file.original.is_some())
            && unit.first("ntiVersion").is_none();
        !((self.top_expedientes_only && (is_nested || is_only_listed)) || (self.built_only && unit.original.is_some()))
    }

    /// Gives each unit the inherited and default values that the destination wants.
    pub fn supply(&self, crosswalk: &Crosswalk, records: &mut Records) {
        records.units.iter_mut().for_each(|unit| self.supply_under(crosswalk, unit, &mut Vec::new()));
    }

    fn supply_under(&self, crosswalk: &Crosswalk, unit: &mut Unit, above: &mut Vec<Unit>) {
        if self.covers(unit, above.iter()) {
            for rule in &self.rules {
                if rule.applies_to(unit) {
                    rule.supply(crosswalk, unit, above).into_iter().flatten().for_each(|statement| unit.add(statement));
                }
            }
        }
        let mut children = std::mem::take(&mut unit.children);
        above.push(std::mem::replace(unit, Unit::new(Level::Otro)));
        children.iter_mut().for_each(|child| self.supply_under(crosswalk, child, above));
        if let Some(own) = above.pop() {
            *unit = Unit { children, ..own };
        }
    }

    /// Every rule that the records break.
    pub fn check(&self, export: &Export) -> Vec<Finding> {
        let mut findings = Vec::new();
        if self.rules.iter().any(|rule| rule.need.is_some()) {
            export.records.units.iter().for_each(|unit| self.check_under(export, unit, &mut Vec::new(), &mut findings));
        }
        findings
    }

    fn check_under<'a>(&self, export: &Export, unit: &'a Unit, above: &mut Vec<&'a Unit>, findings: &mut Vec<Finding>) {
        if self.covers(unit, above.iter().copied()) && self.rules.iter().any(|rule| rule.levels.contains(unit.level)) {
            findings.extend(self.check_unit(export, unit, above).into_iter().map(|finding| finding.on(&unit.id)));
        }
        above.push(unit);
        unit.children.iter().for_each(|child| self.check_under(export, child, above, findings));
        above.pop();
    }

    pub(super) fn check_unit(&self, export: &Export, unit: &Unit, above: &[&Unit]) -> Vec<Finding> {
        let (crosswalk, slots) = (export.crosswalk(&self.standard), export.slots(&self.standard, unit));
        let (mut findings, mut refused) = (Vec::new(), HashSet::new());
        let row_of = |statement: &Statement| {
            crosswalk.rows_of(&statement.element).find(|row| row.writes && row.levels.contains(unit.level))
        };
        let not_allowed = |statement: &Statement, term: &str, cause: &str| {
            let details = [term, statement.as_spelt(), cause];
            let is_date = statement.definition().is_some_and(|element| element.kind == Kind::Date);
            if is_date { Finding::new("rule.date", &details) } else { Finding::new("rule.value", &details) }
                .about(term)
                .at(&statement.source)
        };
        unit.each_statement(|statement| {
            if let (Some(cause), Some(row)) = (&statement.fault, row_of(statement)) {
                refused.insert(row.term.as_str());
                findings.push(not_allowed(statement, &row.term, cause));
            }
        });
        for rule in self.rules.iter().filter(|rule| rule.applies_to(unit) && !refused.contains(rule.term.as_str())) {
            let found: Vec<_> = slots.iter().filter(|slot| rule.is_met_by(slot)).collect();
            let element = rule.row(crosswalk, unit.level).and_then(Row::element).map_or("", |element| element.id);
            let unwritable = unit.all(element).find_map(|statement| Some((statement, export.refusal(statement)?)));
            let mut broken: Vec<_> = match (found.is_empty() && rule.need.is_some(), unwritable) {
                (true, Some((statement, cause))) => vec![not_allowed(statement, &rule.term, &cause)],
                (true, None) => vec![missing(rule, unit)],
                (false, _) => Vec::new(),
            };
            for slot in found {
                if rule.pattern.as_ref().is_some_and(|pattern| !pattern.is_match(slot.peek())) {
                    broken.push(
                        Finding::new("rule.value/pattern", &[&rule.term, slot.peek(), &rule.example])
                            .about(&rule.term)
                            .at(slot.source()),
                    );
                }
                let file =
                    above.iter().rev().find(|above| above.level == Level::Expediente).filter(|_| rule.same_as_above);
                if let Some(other) =
                    file.and_then(|file| file.value(element)).filter(|other| *other != slot.statement().value)
                {
                    broken.push(
                        Finding::new("rule.value/differs", &[&rule.term, slot.peek(), other])
                            .about(&rule.term)
                            .at(slot.source()),
                    );
                }
            }
            findings.extend(
                broken.into_iter().map(|finding| {
                    if rule.need == Some(Need::Advised) { finding.at_most_a_warning() } else { finding }
                }),
            );
        }
        findings.extend(self.repeated(&slots));
        findings
    }

    fn repeated(&self, slots: &[Slot]) -> Vec<Finding> {
        let Some(repeatable) = &self.repeatable else { return Vec::new() };
        let mut first = HashMap::new();
        let single = slots
            .iter()
            .filter(|slot| !slot.statement().is_sealed() && !repeatable.iter().any(|term| term == slot.term));
        let again = single.filter_map(|slot| Some((slot, first.insert(slot.term, slot.peek())?)));
        again
            .map(|(slot, earlier)| {
                Finding::new("rule.repeated", &[slot.term, earlier, slot.peek()]).about(slot.term).at(slot.source())
            })
            .collect()
    }
}

fn missing(rule: &Rule, unit: &Unit) -> Finding {
    let because = rule
        .when
        .as_ref()
        .map(|when| format!(" ({} = {})", when.element, unit.value(&when.element).unwrap_or_default()));
    let because = because.unwrap_or_default();
    let details = [&rule.term, &unit.id, &because].map(String::as_str);
    let finding = match unit.level {
        Level::Documento => Finding::new("rule.required/documento", &details),
        _ => Finding::new("rule.required/expediente", &details),
    };
    finding.about(&rule.term).at(&unit.source)
}
