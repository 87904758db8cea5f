//! The change log, which the graph follows.
//!
//! A transaction notes what it changed, and writes that just before it commits, holding the clock. So serials rise in
//! the order of commits, and no two transactions work on the public view at once.

use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};

use super::sql::{Arg, args};
use super::units::COLUMNS;
use super::{Audience, Stored, Tx, storage};
use crate::error::Result;
use crate::model::Level;

/// A place among siblings, where a unit has come or gone.
pub(super) struct Gap {
    pub audience: Audience,
    pub parent: String,
    pub position: i64,
    pub id: String,
}

#[derive(Default)]
pub(super) struct Pending {
    /// By audience.
    pub changed: [IndexSet<String>; 2],
    pub gaps: Vec<Gap>,
    /// The files, and the units outside any, whose public form may have changed; and whether each is a file.
    pub revised: IndexMap<String, bool>,
    /// The units that this transaction added.
    pub added: HashSet<String>,
    /// The public ids that it listed for the first time.
    pub listed: HashSet<String>,
    pub retracts: bool,
    /// The blobs that it named.
    pub blobs: HashSet<String>,
    holds_clock: bool,
}

/// How far the log has got.
#[derive(Clone, Copy)]
pub struct Clock {
    pub serial: i64,
    /// A copy of the public view that is older than this may show what is no longer public.
    pub retracted: i64,
}

/// A unit as it is now, and its neighbours.
pub struct Placed {
    pub stored: Stored,
    pub parent_level: Option<Level>,
    pub previous: Option<String>,
}

pub struct Changed {
    pub serial: i64,
    pub id: String,
    /// None if it is gone.
    pub now: Option<Placed>,
}

impl Tx<'_> {
    pub(super) fn hold_clock(&mut self) -> Result<()> {
        if !std::mem::replace(&mut self.pending.holds_clock, true) {
            self.execute("UPDATE clock SET serial = serial WHERE audience = 'staff'", &[])?;
        }
        Ok(())
    }

    /// Brings the public view and the log up to date with this transaction.
    pub(super) fn settle(&mut self) -> Result<()> {
        if self.pending.revised.is_empty()
            && self.pending.blobs.is_empty()
            && self.pending.changed.iter().all(IndexSet::is_empty)
        {
            return Ok(());
        }
        self.hold_clock()?;
        self.check_blobs()?;
        for (root, is_file) in std::mem::take(&mut self.pending.revised) {
            self.revise(&root, is_file)?;
        }
        for Gap { audience, parent, position, id } in std::mem::take(&mut self.pending.gaps) {
            let sql = format!(
                "SELECT id FROM {} WHERE parent = $1 AND position >= $2 AND (position > $2 OR id > $3) ORDER BY position, id LIMIT 1",
                audience.units()
            );
            let next = self.rows(&sql, args![&parent, position, &id])?.pop().map(|row| row.text(0)).transpose()?;
            self.pending.changed[audience as usize].extend(next);
        }
        Audience::BOTH.into_iter().try_for_each(|audience| self.log(audience))
    }

    fn log(&mut self, audience: Audience) -> Result<()> {
        let ids = std::mem::take(&mut self.pending.changed[audience as usize]);
        if ids.is_empty() {
            return Ok(());
        }
        // An entry for a withdrawal may be overtaken by one for the unit's return, which an index must then reach as well.
        let retracts = audience == Audience::Public && (self.pending.retracts || self.any_is_logged(&ids)?);
        let retracted = if retracts { "serial + $2" } else { "retracted" };
        let sql = format!(
            "UPDATE clock SET serial = serial + $2, retracted = {retracted} WHERE audience = $1 RETURNING serial"
        );
        let last = self
            .rows(&sql, args![audience.name(), ids.len() as i64])?
            .pop()
            .ok_or_else(|| storage("the clock is gone"))?;
        let rows = ids.iter().zip(last.number(0)? - ids.len() as i64 + 1..);
        let cells: Vec<Arg> =
            rows.flat_map(|(id, serial)| [audience.name().into(), id.into(), serial.into()]).collect();
        self.insert(
            "changes (audience, unit, serial)",
            &cells,
            "ON CONFLICT (audience, unit) DO UPDATE SET serial = excluded.serial",
        )
        .map(drop)
    }

    fn any_is_logged(&mut self, ids: &IndexSet<String>) -> Result<bool> {
        let ids: Vec<_> = ids.iter().map(String::as_str).collect();
        Ok(!self.rows_for("SELECT unit FROM changes WHERE audience = 'public' AND unit IN (?)", &ids)?.is_empty())
    }

    pub fn clock(&mut self) -> Result<Clock> {
        let row =
            self.rows("SELECT serial, retracted FROM clock WHERE audience = $1", args![self.audience.name()])?.pop();
        let row = row.ok_or_else(|| storage("the clock is gone"))?;
        Ok(Clock { serial: row.number(0)?, retracted: row.number(1)? })
    }

    /// The next entries of the log. From 0, that is every unit.
    pub fn changes_after(&mut self, serial: i64, limit: usize) -> Result<Vec<Changed>> {
        let from = format!(
            ", c.serial, c.unit FROM (SELECT serial, unit FROM changes WHERE audience = $1 AND serial > $2 ORDER BY serial LIMIT {limit}) c \
             LEFT JOIN {} u ON u.id = c.unit ORDER BY c.serial",
            self.audience.units()
        );
        let rows = self.rows(&self.select_placed(&from), args![self.audience.name(), serial])?;
        let changed = |row: &super::sql::Cells| {
            Ok(Changed {
                serial: row.number(9)?,
                id: row.text(10)?,
                now: row.is_there(0).then(|| self.placed(row)).transpose()?,
            })
        };
        rows.iter().map(changed).collect()
    }

    /// The next units in the order of their ids.
    pub fn units_after(&mut self, id: &str, limit: usize) -> Result<Vec<Placed>> {
        let from = format!(" FROM {} u WHERE u.id > $1 ORDER BY u.id LIMIT {limit}", self.audience.units());
        self.rows(&self.select_placed(&from), args![id])?.iter().map(|row| self.placed(row)).collect()
    }

    fn select_placed(&self, rest: &str) -> String {
        format!(
            "SELECT {COLUMNS}, (SELECT level FROM {units} WHERE id = u.parent), (SELECT id FROM {units} WHERE parent = u.parent \
             AND position <= u.position AND (position < u.position OR id < u.id) ORDER BY position DESC, id DESC LIMIT 1){rest}",
            units = self.audience.units()
        )
    }

    fn placed(&self, row: &super::sql::Cells) -> Result<Placed> {
        let parent_level = row.optional(7)?.and_then(|name| Level::named(&name));
        Ok(Placed { stored: self.one_stored(row)?, parent_level, previous: row.optional(8)? })
    }
}
