//! The agents, activities, rules and relations that units imply by naming them.

use std::collections::HashSet;

use super::{Level, Records, Statement, Unit};
use crate::text::short_hash;

/// Element of a unit; level, element and type of the entity it names; and how they are related.
const NAMED: [(&str, Level, &str, Option<&str>, &str); 9] = [
    ("organ", Level::Agent, "dir3Code", Some("institucion"), "producido por"),
    ("creatorBody", Level::Agent, "name", Some("institucion"), "producido por"),
    ("creatorPerson", Level::Agent, "name", Some("persona"), "producido por"),
    ("creatorFamily", Level::Agent, "name", Some("familia"), "producido por"),
    ("creator", Level::Agent, "name", None, "producido por"),
    ("repository", Level::Agent, "name", Some("institucion"), "custodiado por"),
    ("procedure", Level::Activity, "identifier", None, "documenta"),
    ("siaCode", Level::Activity, "identifier", None, "documenta"),
    ("legalNorm", Level::Rule, "name", None, "regulado por"),
];

/// The entities that units name and the context lacks, then a relation from the topmost unit that names each.
///
/// They restate the units' values, so writing one accounts for the value it came from.
pub fn implied(records: &Records) -> Vec<Unit> {
    let mut found =
        Implied { records, units: Vec::new(), ids: records.context.iter().map(|unit| unit.id.clone()).collect() };
    records.units.iter().for_each(|unit| found.visit(unit, &[]));
    found.units.sort_by_key(|unit| unit.level as u8);
    found.units
}

struct Implied<'a> {
    records: &'a Records,
    units: Vec<Unit>,
    ids: HashSet<String>,
}

impl Implied<'_> {
    fn visit(&mut self, unit: &Unit, related_above: &[String]) {
        let mut related = related_above.to_vec();
        for (element, level, naming, agent_type, relation) in NAMED {
            for statement in unit.all(element).filter(|statement| !statement.internal && !statement.value.is_empty()) {
                let known =
                    self.records.context.iter().find(|known| {
                        known.level == level && known.all(naming).any(|name| name.value == statement.value)
                    });
                let key = if naming == "name" { short_hash(&statement.value) } else { statement.value.clone() };
                let id = known.map_or_else(|| format!("{}-{key}", level.name()), |known| known.id.clone());
                let mut statements = vec![statement.restated_as(naming)];
                statements.extend(agent_type.map(|code| Statement::new("agentType", code)));
                statements.extend((element == "repository").then(|| Statement::new("holdsRecords", "si")));
                self.add(id.clone(), level, statements);
                let link = format!("{relation} {id}");
                if !related.contains(&link) {
                    let ends = [("name", relation), ("relationSource", &unit.id), ("relationTarget", &id)];
                    let relation_id = format!("relation-{}", short_hash(&format!("{} {link}", unit.id)));
                    self.add(
                        relation_id,
                        Level::Relation,
                        ends.map(|(element, value)| Statement::new(element, value)).into(),
                    );
                    related.push(link);
                }
            }
        }
        unit.children.iter().for_each(|child| self.visit(child, &related));
    }

    fn add(&mut self, id: String, level: Level, statements: Vec<Statement>) {
        if self.ids.insert(id.clone()) {
            self.units.push(Unit { id, statements, ..Unit::new(level) });
        }
    }
}
