//! Finding stored records.

use super::context::class;
use super::views::cursor;
use super::{Call, Page, Record, Service};

use crate::error::{Error, Result};
use crate::model::Level;

use crate::store::{Audience, Event, Filter, Stored, Tx};

/// The record as it is, or as it was at a version.
pub(super) fn at(tx: &mut Tx, call: &Call, id: &str, level: Level, version: Option<i64>) -> Result<Stored> {
    let stored = call.get(tx, id, level)?;
    let Some(version) = version else { return Ok(stored) };
    tx.at_version(stored, version)?.ok_or_else(|| Error::NotFound(format!("{id} has no version {version}")))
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
        let scope = call.scope().filter(|_| !filter.outside_files && tx.audience == Audience::Staff).map(<[_]>::to_vec);
        Ok(Filter { series, scope, ..filter.clone() })
    }

    pub fn search(&self, call: &Call, filter: &Filter, limit: usize) -> Result<Page> {
        let found = self.store.read_for(call.audience(), |tx| {
            Self::narrowed(tx, call, filter).and_then(|filter| tx.search(&filter, limit + 1))
        })?;
        let next = (found.len() > limit).then(|| cursor(found[limit - 1].id()));
        Ok(Page { items: found.iter().take(limit).map(Into::into).collect(), next })
    }
}
