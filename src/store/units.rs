//! Units as rows. Every change gives the unit a new version and an entry in its history.

use std::collections::HashMap;

use super::body::Body;
use super::search::Columns;
use super::sql::{Cells, args};
use super::{Change, Tx, storage};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Level, State, Unit};

pub(super) const COLUMNS: &str = "u.body, u.parent, u.file, u.state, u.version, u.csv";

/// A unit without those under it, and its place in the store.
#[derive(Clone)]
pub struct Stored {
    pub unit: Unit,
    pub parent: Option<String>,
    /// The topmost expediente or documento that it is, or is in.
    pub file: Option<String>,
    pub state: Option<State>,
    pub version: i64,
    pub csv: Option<String>,
}

impl Stored {
    /// A unit that is not stored yet, under `parent`.
    pub fn new(unit: &Unit, parent: Option<&Stored>) -> Self {
        let is_file = matches!(unit.level, Level::Expediente | Level::Documento);
        let file = parent.and_then(|parent| parent.file.clone()).or_else(|| is_file.then(|| unit.id.clone()));
        let mut stored = Self {
            unit: Unit::new(unit.level),
            parent: parent.map(|parent| parent.unit.id.clone()),
            file,
            state: None,
            version: 1,
            csv: None,
        };
        stored.hold(unit);
        stored
    }

    /// Takes the unit in place of the one it had, with the state and the CSV that follow from it.
    pub fn hold(&mut self, unit: &Unit) {
        self.unit = Unit { original: unit.original.clone(), ..unit.alone() };
        self.state = State::of(unit);
        self.csv = unit.value("csv").filter(|csv| csv.len() <= limits::ID).map(str::to_owned).or(self.csv.take());
    }

    pub fn id(&self) -> &str {
        &self.unit.id
    }

    /// The rows of one tree, top first, as that tree.
    pub fn into_tree(rows: Vec<Self>) -> Option<Unit> {
        let (mut rows, mut children) = (rows.into_iter(), HashMap::<_, Vec<_>>::new());
        let mut top = rows.next()?.unit;
        rows.for_each(|row| children.entry(row.parent.unwrap_or_default()).or_default().push(row.unit));
        top.walk_mut(&mut |unit| unit.children = children.remove(&unit.id).unwrap_or_default());
        Some(top)
    }
}

impl Tx<'_> {
    pub(super) fn stored(&self, rows: Vec<Cells>) -> Result<Vec<Stored>> {
        let stored = |row: Cells| {
            Ok(Stored {
                unit: serde_json::from_str::<Body>(&row.text(0)?).map_err(storage)?.into_unit(self.blobs)?,
                parent: row.optional(1)?,
                file: row.optional(2)?,
                state: row.optional(3)?.and_then(|name| State::named(&name)),
                version: row.number(4)?,
                csv: row.optional(5)?,
            })
        };
        rows.into_iter().map(stored).collect()
    }

    pub fn get(&mut self, id: &str) -> Result<Option<Stored>> {
        let rows = self.rows(&format!("SELECT {COLUMNS} FROM units u WHERE id = $1"), args![id])?;
        Ok(self.stored(rows)?.pop())
    }

    /// Waits until no other transaction is changing the unit's file, keeps them out, and gives the unit as it then is.
    pub fn lock(&mut self, id: &str) -> Result<Option<Stored>> {
        let mut locked = None;
        loop {
            let Some(stored) = self.get(id)? else { return Ok(None) };
            let file = stored.file.clone().unwrap_or_else(|| id.to_owned());
            if locked.as_ref() == Some(&file) {
                return Ok(Some(stored));
            }
            self.execute("UPDATE units SET version = version WHERE id = $1", args![&file])?;
            locked = Some(file);
        }
    }

    /// The unit as it was at an earlier version.
    pub fn at_version(&mut self, current: Stored, version: i64) -> Result<Option<Stored>> {
        let sql = "SELECT body, parent, file, v.state, v.version, csv FROM \
            (SELECT unit, version, state, body FROM versions WHERE unit = $1 AND version >= $2 ORDER BY version LIMIT 1) v \
            JOIN (SELECT id, parent, file, csv FROM units) u ON u.id = v.unit";
        if !(1..=current.version).contains(&version) {
            return Ok(None);
        }
        let rows = self.rows(sql, args![current.id(), version])?;
        let then = self.stored(rows)?.pop().unwrap_or(current);
        Ok(Some(Stored { version, csv: then.csv.filter(|_| then.state == Some(State::Final)), ..then }))
    }

    /// The unit and then all under it, siblings in their order.
    pub fn tree(&mut self, id: &str) -> Result<Vec<Stored>> {
        let below = "WITH RECURSIVE below (id) AS (SELECT id FROM units WHERE id = $1 UNION SELECT units.id FROM units JOIN below ON units.parent = below.id)";
        let rows = self.rows(&format!("{below} SELECT {COLUMNS} FROM below JOIN units u ON u.id = below.id ORDER BY u.id <> $1, u.position, u.id"), args![id])?;
        self.stored(rows)
    }

    /// The units above it, from the top.
    pub fn above(&mut self, stored: &Stored) -> Result<Vec<Stored>> {
        let (mut above, mut next) = (Vec::new(), stored.parent.clone());
        while let Some(parent) =
            next.filter(|_| above.len() <= 2 * limits::DEPTH).map(|id| self.get(&id)).transpose()?.flatten()
        {
            next = parent.parent.clone();
            above.insert(0, parent);
        }
        Ok(above)
    }

    /// False if the id is taken, or was by a draft that has been discarded.
    pub fn add(&mut self, stored: &Stored, change: &Change) -> Result<bool> {
        if stored.id().len() > limits::ID {
            return Err(Error::Usage(format!(
                "an id may have {} bytes, and {:.60}… has more",
                limits::ID,
                stored.id()
            )));
        }
        if !self.record(stored.id(), 1, change)? {
            return Ok(false);
        }
        let sql = "INSERT INTO units (id, parent, file, level, state, version, body, csv, code, name, start_date, words, position) \
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, (SELECT COALESCE(MAX(position), 0) + 1 FROM units WHERE parent = $2))";
        self.save(sql, stored).map(|()| true)
    }

    /// Saves a unit that was locked, as its next version. Under a new parent it goes last.
    pub fn update(&mut self, stored: &mut Stored, change: &Change) -> Result<()> {
        self.execute("INSERT INTO versions (unit, version, state, body) SELECT id, version, state, body FROM units WHERE id = $1", args![stored.id()])?;
        self.execute("DELETE FROM organs WHERE file = $1", args![stored.id()])?;
        stored.version = self.touch(stored.id(), change)?;
        let sql = "UPDATE units SET file = $3, level = $4, state = $5, version = $6, body = $7, csv = $8, code = $9, name = $10, \
            start_date = $11, words = $12, parent = $2, position = CASE WHEN parent = $2 THEN position \
            ELSE (SELECT COALESCE(MAX(position), 0) + 1 FROM units WHERE parent = $2) END WHERE id = $1";
        self.save(sql, stored)
    }

    /// Gives a unit a new version for a change under it, and gives that version.
    pub fn touch(&mut self, id: &str, change: &Change) -> Result<i64> {
        let rows = self.rows("UPDATE units SET version = version + 1 WHERE id = $1 RETURNING version", args![id])?;
        let version = rows.first().ok_or_else(|| storage(format!("{id} is gone")))?.number(0)?;
        self.record(id, version, change).map(|_| version)
    }

    /// Removes a unit. Its history stays.
    pub fn remove(&mut self, id: &str, change: &Change) -> Result<()> {
        self.touch(id, change)?;
        for sql in [
            "DELETE FROM units WHERE id = $1",
            "DELETE FROM versions WHERE unit = $1",
            "DELETE FROM organs WHERE file = $1",
        ] {
            self.execute(sql, args![id])?;
        }
        Ok(())
    }

    fn save(&mut self, sql: &str, stored: &Stored) -> Result<()> {
        let (unit, body) = (&stored.unit, Body::of(&stored.unit)?);
        let (text, Columns { code, name, start_date, words }) =
            (serde_json::to_string(&body).map_err(storage)?, Columns::of(stored));
        let (parent, file, state) = (stored.parent.as_deref(), stored.file.as_deref(), stored.state.map(State::name));
        let (csv, code, name, start_date) =
            (stored.csv.as_deref(), code.as_deref(), name.as_deref(), start_date.as_deref());
        self.execute(
            sql,
            args![
                &unit.id,
                parent,
                file,
                unit.level.name(),
                state,
                stored.version,
                &text,
                csv,
                code,
                name,
                start_date,
                &words
            ],
        )?;
        for (sha256, size) in &body.blobs {
            self.execute(
                "INSERT INTO blobs (sha256, size) VALUES ($1, $2) ON CONFLICT DO NOTHING",
                args![sha256, *size as i64],
            )?;
        }
        for organ in unit.all("organ").filter(|organ| file == Some(&unit.id) && organ.value.len() <= limits::ID) {
            self.execute(
                "INSERT INTO organs (file, organ) VALUES ($1, $2) ON CONFLICT DO NOTHING",
                args![&unit.id, &organ.value],
            )?;
        }
        Ok(())
    }

    /// The organs that a file belongs to.
    pub fn organs(&mut self, file: &str) -> Result<Vec<String>> {
        self.rows("SELECT organ FROM organs WHERE file = $1", args![file])?.iter().map(|row| row.text(0)).collect()
    }
}
