//! Closed expedientes whose time for transfer or disposal has come.

use std::collections::HashMap;

use jiff::civil;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::views::{Summary, cursor};
use super::{Call, Service};
use crate::error::Result;
use crate::model::date::Date;
use crate::model::{Level, State, Unit, period};
use crate::store::Filter;

/// Expedientes read from the store at a time.
const BATCH: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum DueKind {
    Transfer,
    Disposal,
}

#[derive(Serialize, ToSchema)]
pub struct Due {
    expediente: Summary,
    kind: DueKind,
    /// The end of the expediente, plus the period.
    #[schema(example = "2029-05-20")]
    due: String,
}

/// One page of what is due, in the order of the ids.
#[derive(Serialize, ToSchema)]
pub struct DuePage {
    items: Vec<Due>,
    /// The `cursor` of the next page. Absent on the last.
    #[serde(skip_serializing_if = "Option::is_none")]
    next: Option<String>,
}

/// None if it is never due, or has been done.
fn falls_due(unit: &Unit, kind: DueKind) -> Option<civil::Date> {
    let wait = match kind {
        DueKind::Transfer if unit.first("transferDate").is_none() => unit.value("transferPeriod"),
        DueKind::Disposal
            if unit.first("disposalDate").is_none() && matches!(unit.value("disposition"), Some("ET" | "EP")) =>
        {
            unit.value("retentionPeriod").or(unit.value("disposalPeriod"))
        }
        _ => None,
    };
    period::after(Date::parse(unit.value("endDate").or(unit.value("indexDate"))?).ok()?.last_day(), wait?)
}

impl Service {
    pub fn due(
        &self,
        call: &Call,
        filter: &Filter,
        kind: Option<DueKind>,
        on: civil::Date,
        limit: usize,
    ) -> Result<DuePage> {
        let kinds: Vec<_> = [DueKind::Transfer, DueKind::Disposal]
            .into_iter()
            .filter(|known| kind.is_none_or(|kind| kind == *known))
            .collect();
        self.store.read(|tx| {
            let mut filter = Filter {
                levels: vec![Level::Expediente],
                state: Some(State::Closed),
                ..Self::narrowed(tx, call, filter)?
            };
            let (mut items, mut schemes) = (Vec::new(), HashMap::new());
            loop {
                let batch = tx.search(&filter, BATCH)?;
                for stored in &batch {
                    if !schemes.contains_key(&stored.parent) {
                        schemes.insert(stored.parent.clone(), tx.above(stored)?);
                    }
                    let mut unit = stored.unit.alone();
                    unit.inherit(&schemes[&stored.parent].iter().map(|class| &class.unit).collect::<Vec<_>>());
                    let dates = kinds
                        .iter()
                        .filter_map(|kind| Some((*kind, falls_due(&unit, *kind).filter(|due| *due <= on)?)));
                    let found: Vec<_> = dates
                        .map(|(kind, due)| Due { expediente: stored.into(), kind, due: due.to_string() })
                        .collect();
                    if items.len() >= limit && !found.is_empty() {
                        return Ok(DuePage { items, next: filter.after.as_deref().map(cursor) });
                    }
                    items.extend(found);
                    filter.after = Some(unit.id);
                }
                if batch.len() < BATCH {
                    return Ok(DuePage { items, next: None });
                }
            }
        })
    }
}
