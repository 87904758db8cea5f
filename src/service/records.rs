//! Finding stored records, and giving them back in any format.

use std::collections::BTreeSet;
use std::io::Write;

use super::context::class;
use super::views::cursor;
use super::{Call, Page, Record, Service};
use crate::convert::{Converted, Format, Options, Reading};
use crate::error::{Error, Result};
use crate::model::{Level, Records, Statement, Unit};
use crate::rules::View;
use crate::store::{Event, Filter, Stored, Tx};

/// The record as it is, or as it was at a version.
pub(super) fn at(tx: &mut Tx, call: &Call, id: &str, level: Level, version: Option<i64>) -> Result<Stored> {
    let stored = call.get(tx, id, level)?;
    let Some(version) = version else { return Ok(stored) };
    tx.at_version(stored, version)?.ok_or_else(|| Error::NotFound(format!("{id} has no version {version}")))
}

/// An entry of the history as e-EMGDE's trazabilidad.
fn trace(id: &str, event: Event) -> Statement {
    let crosswalks =
        Some(event.crosswalks.join(", ")).filter(|used| !used.is_empty()).map(|used| format!("crosswalks {used}"));
    let note =
        [Some(format!("version {}", event.version)), Some(event.note).filter(|note| !note.is_empty()), crosswalks];
    let note = note.into_iter().flatten().collect::<Vec<_>>().join("; ");
    let parts = [
        ("actionName", event.action),
        ("actionDate", event.time),
        ("actionObject", id.to_owned()),
        ("actionUser", event.actor),
        ("actionNote", note),
    ];
    Statement {
        parts: parts.map(|(element, value)| Statement::new(element, value)).into(),
        ..Statement::new("trace", "")
    }
}

/// The stored agents that the units name.
fn agents(tx: &mut Tx, top: &Unit) -> Result<Vec<Unit>> {
    let named =
        top.tree().flat_map(|unit| ["organ", "repository", "creatorBody"].map(|element| unit.all(element))).flatten();
    let mut agents = indexmap::IndexMap::new();
    for name in named.map(|agent| &agent.value).collect::<BTreeSet<_>>() {
        agents.extend(tx.agents(name)?.into_iter().map(|agent| (agent.id().to_owned(), agent.unit)));
    }
    Ok(agents.into_values().collect())
}

impl Service {
    pub fn record(&self, call: &Call, id: &str, level: Level, version: Option<i64>) -> Result<Record> {
        self.store.read(|tx| at(tx, call, id, level, version).and_then(|stored| Record::of(tx, &stored)))
    }

    pub fn history(&self, call: &Call, id: &str) -> Result<Vec<Event>> {
        self.store.read(|tx| match call.get(tx, id, None) {
            // What was discarded belongs to no organ any more, so only those who see everything see its history.
            Err(gone @ Error::NotFound(_)) if call.scope().is_none() => {
                Some(tx.history(id)?).filter(|events| !events.is_empty()).ok_or(gone)
            }
            found => tx.history(found?.id()),
        })
    }

    /// The filter with the caller's reach, and with the id of its serie in place of a code.
    pub(super) fn narrowed(tx: &mut Tx, call: &Call, filter: &Filter) -> Result<Filter> {
        let series = filter.series.as_ref().map(|name| class(tx, name)).transpose()?.map(|serie| serie.unit.id);
        let scope = call.scope().filter(|_| !filter.outside_files).map(<[_]>::to_vec);
        Ok(Filter { series, scope, ..filter.clone() })
    }

    pub fn search(&self, call: &Call, filter: &Filter, limit: usize) -> Result<Page> {
        let found =
            self.store.read(|tx| Self::narrowed(tx, call, filter).and_then(|filter| tx.search(&filter, limit + 1)))?;
        let next = (found.len() > limit).then(|| cursor(found[limit - 1].id()));
        Ok(Page { items: found.iter().take(limit).map(Into::into).collect(), next })
    }

    /// Writes a unit with all that is under it, what it inherits from above, and the stored agents that it names.
    /// e-EMGDE also gets the history of each unit. Gives the unit's version too.
    pub fn export(
        &self,
        call: &Call,
        id: &str,
        to: Format,
        options: &Options,
        sink: &mut dyn Write,
    ) -> Result<(Converted, i64)> {
        let (records, version) = self.store.read(|tx| {
            let stored = call.get(tx, id, None)?;
            let (above, mut rows) = (tx.above(&stored)?, tx.tree(id)?);
            for row in rows.iter_mut().filter(|_| to == Format::Emgde && !options.public) {
                let traces: Vec<_> = tx.history(row.id())?.into_iter().map(|event| trace(row.id(), event)).collect();
                row.unit.statements.extend(traces);
            }
            let mut unit = Stored::into_tree(rows).unwrap_or(stored.unit);
            if options.public && above.iter().any(|above| View::Public.hides(&above.unit).is_some()) {
                unit.add(Statement::new("audience", "internal"));
            }
            unit.inherit(&above.iter().map(|above| &above.unit).collect::<Vec<_>>());
            let mut records = Records { units: Vec::new(), context: agents(tx, &unit)? };
            records.push(unit);
            Ok((records, stored.version))
        })?;
        Ok((Reading::of(records, options, to)?.write(to, options, sink)?, version))
    }
}
