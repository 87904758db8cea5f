//! Who did what to each record, and which requests have been seen. Rows here are only ever added.

use serde::Serialize;
use utoipa::ToSchema;

use super::sql::args;
use super::{Stored, Tx};
use crate::error::{Error, Result};

/// Why a unit gets a new version.
#[derive(Clone)]
pub struct Change {
    pub actor: String,
    pub action: &'static str,
    pub note: String,
    /// `standard@version`, with blanks between them.
    pub crosswalks: String,
}

impl Change {
    /// Another change by the same actor.
    pub fn to(&self, action: &'static str, note: impl Into<String>) -> Self {
        Self { action, note: note.into(), ..self.clone() }
    }
}

/// One entry of a record's history.
#[derive(Serialize, ToSchema)]
pub struct Event {
    /// The version that it made.
    pub version: i64,
    #[schema(example = "2024-05-20T13:30:00+02:00")]
    pub time: String,
    /// The name and the id of the key.
    #[schema(example = "gestor-ayudas (3f9a1c0e77b2)")]
    pub actor: String,
    /// `created`, `imported`, `described`, `replaced`, `finalised`, `moved`, `closed`, `discarded`, `contents-changed`,
    /// `published`, `unpublished`, `transferred` or `released`.
    #[schema(example = "closed")]
    pub action: String,
    /// What it concerned: elements, or units under the record.
    pub note: String,
    /// The crosswalk versions that were used.
    #[schema(example = json!(["eni@1.0.0"]))]
    pub crosswalks: Vec<String>,
}

impl Tx<'_> {
    /// False if that version of that unit has an entry already.
    pub(super) fn record(&mut self, id: &str, version: i64, change: &Change) -> Result<bool> {
        let sql = "INSERT INTO history (unit, version, time, actor, action, note, crosswalks) VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING";
        let time = crate::model::date::now();
        Ok(self
            .execute(sql, args![id, version, &time, &change.actor, change.action, &change.note, &change.crosswalks])?
            > 0)
    }

    /// Gives each new unit its first entry. False, with nothing done, if any has one.
    pub(super) fn record_all(&mut self, rows: &[Stored], change: &Change) -> Result<bool> {
        let (time, into) =
            (crate::model::date::now(), "history (unit, version, time, actor, action, note, crosswalks)");
        let cells = rows
            .iter()
            .flat_map(|row| *args![row.id(), 1, &time, &change.actor, change.action, &change.note, &change.crosswalks]);
        self.execute("SAVEPOINT entries", &[])?;
        let are_new = self.insert(into, &cells.collect::<Vec<_>>(), "ON CONFLICT DO NOTHING")? == rows.len() as u64;
        self.execute(if are_new { "RELEASE SAVEPOINT entries" } else { "ROLLBACK TO SAVEPOINT entries" }, &[])
            .map(|_| are_new)
    }

    /// Gives each unit a new version and an entry, for a change that leaves its values alone.
    pub(super) fn touch_all(&mut self, ids: &[&str], change: &Change) -> Result<()> {
        self.execute_for("UPDATE units SET version = version + 1 WHERE id IN (?)", &[], ids)?;
        let sql = "INSERT INTO history (unit, version, time, actor, action, note, crosswalks) \
            SELECT id, version, $1, $2, $3, $4, $5 FROM units WHERE id IN (?)";
        let time = crate::model::date::now();
        self.execute_for(sql, args![&time, &change.actor, change.action, &change.note, &change.crosswalks], ids)
    }

    pub fn history(&mut self, id: &str) -> Result<Vec<Event>> {
        let rows = self.rows(
            "SELECT version, time, actor, action, note, crosswalks FROM history WHERE unit = $1 ORDER BY version",
            args![id],
        )?;
        let event = |row: &super::sql::Cells| {
            let crosswalks = row.text(5)?.split_whitespace().map(str::to_owned).collect();
            Ok(Event {
                version: row.number(0)?,
                time: row.text(1)?,
                actor: row.text(2)?,
                action: row.text(3)?,
                note: row.text(4)?,
                crosswalks,
            })
        };
        rows.iter().map(event).collect()
    }

    /// Claims a caller's token for a request that creates `unit`. If it was claimed before, gives what was created then.
    pub fn claim(&mut self, caller: &str, token: &str, request: &str, unit: &str) -> Result<Option<String>> {
        let sql =
            "INSERT INTO idempotency (caller, token, request, unit) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING";
        if self.execute(sql, args![caller, token, request, unit])? > 0 {
            return Ok(None);
        }
        let sql = "SELECT unit FROM idempotency WHERE caller = $1 AND token = $2 AND request = $3";
        match self.rows(sql, args![caller, token, request])?.first() {
            Some(row) => row.text(0).map(Some),
            None => Err(Error::Conflict("that Idempotency-Key was used for another request".into())),
        }
    }
}
