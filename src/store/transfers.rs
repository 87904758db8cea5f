//! The outbox. Whoever works on a transfer holds a lease on its row, and every save renews it or fails.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::conditions::Conditions;
use super::sql::{Arg, Cells, args};
use super::{Tx, storage};
use crate::error::Result;

const COLUMNS: &str = "id, batch, destination, unit, state, due, body";
const LIVE: &str = "state IN ('queued', 'sending', 'waiting')";

/// Where a transfer stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum TransferState {
    Queued,
    /// Under way, or pausing after a failure.
    Sending,
    /// The archive has it, and has not decided.
    Waiting,
    Accepted,
    Failed,
    /// Accepted, and its content has been removed from here.
    Released,
}

impl TransferState {
    pub const ALL: [Self; 6] =
        [Self::Queued, Self::Sending, Self::Waiting, Self::Accepted, Self::Failed, Self::Released];

    pub fn name(self) -> &'static str {
        ["queued", "sending", "waiting", "accepted", "failed", "released"][self as usize]
    }

    fn named(name: &str) -> Result<Self> {
        Self::ALL
            .into_iter()
            .find(|state| state.name() == name)
            .ok_or_else(|| storage(format!("{name} is no state of a transfer")))
    }
}

/// A row of the outbox. The service says what its body is.
#[derive(Clone)]
pub struct Outgoing<B> {
    pub id: String,
    pub batch: String,
    pub destination: String,
    pub unit: String,
    pub state: TransferState,
    /// In milliseconds since 1970.
    pub due: i64,
    pub body: B,
}

#[derive(Default, utoipa::IntoParams)]
#[into_params(parameter_in = Query)]
pub struct TransferFilter {
    /// What one request queued
    pub batch: Option<String>,
    pub destination: Option<String>,
    /// The id of an expediente
    pub record: Option<String>,
    pub state: Option<TransferState>,
    /// The `next` of the page before
    pub cursor: Option<String>,
}

/// One call to an archive, and what came of it.
#[derive(Clone, Serialize, ToSchema)]
pub struct Heard {
    pub time: String,
    #[schema(example = "estadoEnvio")]
    pub call: String,
    /// The archive's code, if it gave one.
    #[schema(example = "901")]
    pub code: Option<String>,
    /// Its own words, or why there were none.
    pub text: String,
}

/// What an archive calls one of our units.
#[derive(Serialize, ToSchema)]
pub struct Linked {
    pub unit: String,
    pub destination: String,
    /// The id of its node in the Arxiu.
    pub node: String,
    /// The ENI identifier that the Arxiu gave it.
    pub identifier: Option<String>,
}

fn outgoing<B: serde::de::DeserializeOwned>(row: &Cells) -> Result<Outgoing<B>> {
    let (state, body) = (TransferState::named(&row.text(4)?)?, serde_json::from_str(&row.text(6)?).map_err(storage)?);
    Ok(Outgoing {
        id: row.text(0)?,
        batch: row.text(1)?,
        destination: row.text(2)?,
        unit: row.text(3)?,
        state,
        due: row.number(5)?,
        body,
    })
}

fn conditions(filter: &TransferFilter, scope: Option<&[String]>) -> Conditions {
    let mut all = Conditions::default();
    all.and("batch = ?", &filter.batch);
    all.and("destination = ?", &filter.destination);
    all.and("unit = ?", &filter.record);
    all.and(
        "unit IN (SELECT file FROM organs WHERE organ IN (?))",
        scope.into_iter().flat_map(|organs| organs.iter().map(String::as_str).chain([" "])),
    );
    all
}

impl Tx<'_> {
    /// Gives how many were new: an expediente has one transfer to each destination.
    pub fn queue<B: Serialize>(&mut self, rows: &[Outgoing<B>]) -> Result<u64> {
        let bodies =
            rows.iter().map(|row| serde_json::to_string(&row.body)).collect::<Result<Vec<_>, _>>().map_err(storage)?;
        let cells = rows.iter().zip(&bodies).flat_map(|(row, body)| {
            *args![&row.id, &row.batch, &row.destination, &row.unit, row.state.name(), row.due, body]
        });
        self.insert(&format!("transfers ({COLUMNS})"), &cells.collect::<Vec<Arg>>(), "ON CONFLICT DO NOTHING")
    }

    pub fn transfer<B: serde::de::DeserializeOwned>(&mut self, id: &str) -> Result<Option<Outgoing<B>>> {
        self.rows(&format!("SELECT {COLUMNS} FROM transfers WHERE id = $1"), args![id])?
            .first()
            .map(outgoing)
            .transpose()
    }

    /// The newest first.
    pub fn transfers<B: serde::de::DeserializeOwned>(
        &mut self,
        filter: &TransferFilter,
        scope: Option<&[String]>,
        limit: usize,
    ) -> Result<Vec<Outgoing<B>>> {
        let mut all = conditions(filter, scope);
        all.and("state = ?", filter.state.map(TransferState::name));
        all.and("id < ?", &filter.cursor);
        let sql = format!("SELECT {COLUMNS} FROM transfers WHERE 1 = 1{} ORDER BY id DESC LIMIT {limit}", all.sql);
        self.rows(&sql, &all.args())?.iter().map(outgoing).collect()
    }

    pub fn transfers_by_state(
        &mut self,
        filter: &TransferFilter,
        scope: Option<&[String]>,
    ) -> Result<BTreeMap<TransferState, i64>> {
        let all = conditions(filter, scope);
        let rows = self.rows(
            &format!("SELECT state, COUNT(*) FROM transfers WHERE 1 = 1{} GROUP BY state", all.sql),
            &all.args(),
        )?;
        rows.iter().map(|row| Ok((TransferState::named(&row.text(0)?)?, row.number(1)?))).collect()
    }

    /// Id and destination of the transfers to these destinations that have waited longest.
    pub fn due_transfers<'d>(
        &mut self,
        now: i64,
        destinations: impl Iterator<Item = &'d String>,
    ) -> Result<Vec<(String, String)>> {
        let mut all = Conditions::default();
        all.and("destination IN (?)", destinations);
        let sql = format!(
            "SELECT id, destination FROM transfers WHERE {LIVE} AND due <= {now}{} ORDER BY due LIMIT 16",
            all.sql
        );
        self.rows(&sql, &all.args())?.iter().map(|row| Ok((row.text(0)?, row.text(1)?))).collect()
    }

    /// Takes the lease of a transfer that is due. None if another has just done so.
    pub fn lease<B: serde::de::DeserializeOwned>(
        &mut self,
        id: &str,
        lease: &str,
        now: i64,
        until: i64,
    ) -> Result<Option<Outgoing<B>>> {
        let sql = format!(
            "UPDATE transfers SET lease = $2, due = $4 WHERE id = $1 AND {LIVE} AND due <= $3 RETURNING {COLUMNS}"
        );
        self.rows(&sql, args![id, lease, now, until])?.first().map(outgoing).transpose()
    }

    /// Saves a transfer whose lease this is. False if it no longer is.
    pub fn save_leased<B: Serialize>(&mut self, row: &Outgoing<B>, lease: &str) -> Result<bool> {
        self.save_transfer(row, "lease", lease)
    }

    /// Saves a transfer that nobody works on. False if it is no longer in the state `was`.
    pub fn save_from<B: Serialize>(&mut self, row: &Outgoing<B>, was: TransferState) -> Result<bool> {
        self.save_transfer(row, "state", was.name())
    }

    fn save_transfer<B: Serialize>(&mut self, row: &Outgoing<B>, column: &str, expected: &str) -> Result<bool> {
        let (sql, body) = (
            format!("UPDATE transfers SET state = $3, due = $4, body = $5 WHERE id = $1 AND {column} = $2"),
            serde_json::to_string(&row.body),
        );
        Ok(self.execute(&sql, args![&row.id, expected, row.state.name(), row.due, &body.map_err(storage)?])? > 0)
    }

    /// Adds an answer, unless it only repeats the last.
    pub fn add_answer(&mut self, transfer: &str, heard: &Heard) -> Result<()> {
        let last = self
            .rows(
                "SELECT number, operation, words FROM answers WHERE transfer = $1 ORDER BY number DESC LIMIT 1",
                args![transfer],
            )?
            .pop();
        let last = last
            .map(|row| Ok::<_, crate::Error>((row.number(0)?, row.text(1)?, row.text(2)?)))
            .transpose()?
            .unwrap_or_default();
        if (&last.1, &last.2) != (&heard.call, &heard.text) {
            let cells = args![transfer, last.0 + 1, &heard.time, &heard.call, heard.code.as_deref(), &heard.text];
            self.insert("answers (transfer, number, time, operation, code, words)", cells, "")?;
        }
        Ok(())
    }

    pub fn answers(&mut self, transfer: &str) -> Result<Vec<Heard>> {
        let rows = self.rows(
            "SELECT time, operation, code, words FROM answers WHERE transfer = $1 ORDER BY number",
            args![transfer],
        )?;
        rows.iter()
            .map(|row| Ok(Heard { time: row.text(0)?, call: row.text(1)?, code: row.optional(2)?, text: row.text(3)? }))
            .collect()
    }

    pub fn add_link(&mut self, link: &Linked) -> Result<()> {
        let cells = args![&link.unit, &link.destination, &link.node, link.identifier.as_deref()];
        self.insert(
            "links (unit, destination, node, identifier)",
            cells,
            "ON CONFLICT (unit, destination, node) DO UPDATE SET identifier = excluded.identifier",
        )
        .map(drop)
    }

    /// The links of a unit and of those under it, and those of any other unit to the same nodes.
    pub fn links(&mut self, unit: &str) -> Result<Vec<Linked>> {
        let sql = format!(
            "SELECT unit, destination, node, identifier FROM links WHERE node IN ({} SELECT node FROM below JOIN links ON unit = below.id) ORDER BY node, unit",
            self.below("$1")
        );
        let linked = |row: &Cells| {
            Ok(Linked {
                unit: row.text(0)?,
                destination: row.text(1)?,
                node: row.text(2)?,
                identifier: row.optional(3)?,
            })
        };
        self.rows(&sql, args![unit])?.iter().map(linked).collect()
    }
}
