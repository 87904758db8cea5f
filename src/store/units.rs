//! Units as rows. Every change gives the unit a new version and an entry in its history.

use std::collections::{BTreeMap, HashMap};

use super::body::Body;
use super::changes::Gap;
use super::columns::Columns;
use super::sql::{Arg, Cells, args, marks};
use super::{Audience, Change, Tx, storage};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Level, State, Unit};

pub(super) const COLUMNS: &str = "u.body, u.parent, u.file, u.state, u.version, u.csv, u.position";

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
    /// Orders it among its siblings, once it is stored.
    pub position: i64,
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
            position: 0,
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

    /// The id of its file, or its own if it is in none.
    pub fn root(&self) -> &str {
        self.file.as_deref().unwrap_or(self.id())
    }

    /// The rows of one tree, top first, as that tree.
    pub fn into_tree(rows: Vec<Self>) -> Option<Unit> {
        let mut rows = rows.into_iter();
        let mut top = rows.next()?.unit;
        adopt(&mut top, &mut by_parent(rows));
        Some(top)
    }
}

fn by_parent(rows: impl IntoIterator<Item = Stored>) -> HashMap<String, Vec<Unit>> {
    let mut children = HashMap::<_, Vec<_>>::new();
    rows.into_iter().for_each(|row| children.entry(row.parent.unwrap_or_default()).or_default().push(row.unit));
    children
}

fn adopt(top: &mut Unit, children: &mut HashMap<String, Vec<Unit>>) {
    top.walk_mut(&mut |unit| unit.children = children.remove(&unit.id).unwrap_or_default());
}

/// What a row holds that its [`Stored`] does not.
pub(super) struct Row {
    pub body: String,
    blobs: BTreeMap<String, u64>,
    columns: Columns,
}

impl Row {
    pub fn of(stored: &Stored) -> Result<Self> {
        let body = Body::of(&stored.unit)?;
        Ok(Self {
            body: serde_json::to_string(&body).map_err(storage)?,
            blobs: body.blobs,
            columns: Columns::of(stored),
        })
    }

    /// Id, parent, file, level, state, version, body, csv, code, name, start date and words.
    pub fn cells<'a>(&'a self, stored: &'a Stored) -> [Arg<'a>; 12] {
        let Columns { code, name, start_date, words } = &self.columns;
        let (parent, file, state) = (stored.parent.as_deref(), stored.file.as_deref(), stored.state.map(State::name));
        let (level, csv, start) = (stored.unit.level.name(), stored.csv.as_deref(), start_date.as_deref());
        *args![
            stored.id(),
            parent,
            file,
            level,
            state,
            stored.version,
            &self.body,
            csv,
            code.as_deref(),
            name.as_deref(),
            start,
            words
        ]
    }
}

impl Tx<'_> {
    pub(super) fn stored(&self, rows: Vec<Cells>) -> Result<Vec<Stored>> {
        rows.iter().map(|row| self.one_stored(row)).collect()
    }

    pub(super) fn one_stored(&self, row: &Cells) -> Result<Stored> {
        Ok(Stored {
            unit: serde_json::from_str::<Body>(&row.text(0)?).map_err(storage)?.into_unit(self.blobs)?,
            parent: row.optional(1)?,
            file: row.optional(2)?,
            state: row.optional(3)?.and_then(|name| State::named(&name)),
            version: row.number(4)?,
            csv: row.optional(5)?,
            position: row.number(6)?,
        })
    }

    pub fn get(&mut self, id: &str) -> Result<Option<Stored>> {
        let rows = self.rows(&format!("SELECT {COLUMNS} FROM {} u WHERE id = $1", self.audience.units()), args![id])?;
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
        let sql = "SELECT body, parent, file, v.state, v.version, csv, position FROM \
            (SELECT unit, version, state, body FROM versions WHERE unit = $1 AND version >= $2 ORDER BY version LIMIT 1) v \
            JOIN (SELECT id, parent, file, csv, position FROM units) u ON u.id = v.unit";
        if !(1..=current.version).contains(&version) {
            return Ok(None);
        }
        let rows = self.rows(sql, args![current.id(), version])?;
        let then = self.stored(rows)?.pop().unwrap_or(current);
        Ok(Some(Stored { version, csv: then.csv.filter(|_| then.state == Some(State::Final)), ..then }))
    }

    /// The start of a statement in which `below` has the ids of the units at these marks, and of all under them.
    pub(super) fn below(&self, marks: &str) -> String {
        format!(
            "WITH RECURSIVE below (id) AS (SELECT id FROM {units} WHERE id IN ({marks}) \
             UNION SELECT c.id FROM below JOIN {units} c ON c.parent = below.id)",
            units = self.audience.units()
        )
    }

    /// These units, which are not under one another, each with all under it.
    pub fn trees(&mut self, ids: &[&str]) -> Result<Vec<Unit>> {
        if ids.is_empty() {
            return Ok(Vec::new());
        }
        let (below, units) = (self.below(&marks(0, ids.len())), self.audience.units());
        let sql =
            format!("{below} SELECT {COLUMNS} FROM below JOIN {units} u ON u.id = below.id ORDER BY u.position, u.id");
        let rows = self.rows(&sql, &ids.iter().map(|id| Arg::from(*id)).collect::<Vec<_>>())?;
        let (mut tops, others): (Vec<_>, Vec<_>) =
            self.stored(rows)?.into_iter().partition(|row| ids.contains(&row.id()));
        let mut children = by_parent(others);
        tops.iter_mut().for_each(|top| adopt(&mut top.unit, &mut children));
        Ok(tops.into_iter().map(|top| top.unit).collect())
    }

    /// The unit and then all under it, siblings in their order.
    pub fn tree(&mut self, id: &str) -> Result<Vec<Stored>> {
        let (below, units) = (self.below("$1"), self.audience.units());
        let rows = self.rows(&format!("{below} SELECT {COLUMNS} FROM below JOIN {units} u ON u.id = below.id ORDER BY u.id <> $1, u.position, u.id"), args![id])?;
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

    /// The next units directly under one, after the one at that position and with that id.
    pub fn children(&mut self, parent: &str, after: (i64, &str), limit: usize) -> Result<Vec<Stored>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM {} u WHERE parent = $1 AND position >= $2 AND (position > $2 OR id > $3) \
             ORDER BY position, id LIMIT {limit}",
            self.audience.units()
        );
        let rows = self.rows(&sql, args![parent, after.0, after.1])?;
        self.stored(rows)
    }

    /// Whether the unit and those under it are more than that many.
    pub fn is_larger_than(&mut self, id: &str, count: usize) -> Result<bool> {
        let sql = format!("{} SELECT id FROM below LIMIT 1 OFFSET {count}", self.below("$1"));
        Ok(!self.rows(&sql, args![id])?.is_empty())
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
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, (SELECT COALESCE(MAX(position), 0) + 1 FROM units WHERE parent = $2)) \
            RETURNING position";
        self.pending.added.insert(stored.id().to_owned());
        self.save(sql, stored).map(|()| true)
    }

    /// Adds whole trees in a few statements. Each row has its position; that of a top counts from its parent's last child.
    /// False, with nothing done, if any id is taken.
    pub fn add_all(&mut self, rows: &[Stored], change: &Change) -> Result<bool> {
        if rows.iter().any(|row| row.id().len() > limits::ID) || !self.record_all(rows, change)? {
            return Ok(false);
        }
        let (parent, mut last) = (rows.first().and_then(|top| top.parent.as_ref()), 0);
        if let Some(parent) = parent {
            let found = self.rows("SELECT COALESCE(MAX(position), 0) FROM units WHERE parent = $1", args![parent])?;
            last = found.first().map_or(Ok(0), |row| row.number(0))?;
            let gap = |top: &Stored| Gap {
                audience: Audience::Staff,
                parent: parent.clone(),
                position: last + top.position,
                id: top.id().into(),
            };
            self.pending.gaps.extend(rows.iter().filter(|row| row.parent.as_ref() == Some(parent)).map(gap));
        }
        for rows in rows.chunks(500) {
            let made = rows.iter().map(Row::of).collect::<Result<Vec<_>>>()?;
            let cells = made.iter().zip(rows).flat_map(|(made, row)| {
                made.cells(row)
                    .into_iter()
                    .chain([(row.position + if row.parent.as_ref() == parent { last } else { 0 }).into()])
            });
            let into =
                "units (id, parent, file, level, state, version, body, csv, code, name, start_date, words, position)";
            self.insert(into, &cells.collect::<Vec<_>>(), "")?;
            self.save_blobs(&made, rows)?;
            self.save_organs(Audience::Staff, rows)?;
        }
        self.pending.changed[Audience::Staff as usize].extend(rows.iter().map(|row| row.id().to_owned()));
        Ok(true)
    }

    fn save_blobs(&mut self, made: &[Row], rows: &[Stored]) -> Result<()> {
        let pairs = made.iter().zip(rows);
        self.hold_blobs(
            pairs.flat_map(|(made, row)| made.blobs.iter().map(|(sha256, size)| (row.id(), sha256.as_str(), *size))),
        )
    }

    /// Deletes the earlier versions of a unit that has no blob now. Gives the blobs that they held.
    pub fn forget_versions(&mut self, id: &str) -> Result<Vec<String>> {
        self.execute("DELETE FROM versions WHERE unit = $1", args![id])?;
        self.let_go(id)
    }

    /// Saves a unit that was locked, as its next version. Under a new parent it goes last.
    pub fn update(&mut self, stored: &mut Stored, change: &Change) -> Result<()> {
        self.execute("INSERT INTO versions (unit, version, state, body) SELECT id, version, state, body FROM units WHERE id = $1", args![stored.id()])?;
        self.execute("DELETE FROM organs WHERE file = $1", args![stored.id()])?;
        let (version, place) = self.raise(stored.id(), change)?;
        stored.version = version;
        self.pending.gaps.extend(place.filter(|place| Some(&place.parent) != stored.parent.as_ref()));
        let sql = "UPDATE units SET file = $3, level = $4, state = $5, version = $6, body = $7, csv = $8, code = $9, name = $10, \
            start_date = $11, words = $12, parent = $2, position = CASE WHEN parent = $2 THEN position \
            ELSE (SELECT COALESCE(MAX(position), 0) + 1 FROM units WHERE parent = $2) END WHERE id = $1 RETURNING position";
        self.save(sql, stored)
    }

    /// Gives a unit a new version for a change under it.
    pub fn touch(&mut self, id: &str, change: &Change) -> Result<()> {
        self.raise(id, change).map(drop)
    }

    /// Gives the new version, and the unit's place among its siblings.
    fn raise(&mut self, id: &str, change: &Change) -> Result<(i64, Option<Gap>)> {
        let sql = "UPDATE units SET version = version + 1 WHERE id = $1 RETURNING version, file, parent, position";
        let row = self.rows(sql, args![id])?.pop().ok_or_else(|| storage(format!("{id} is gone")))?;
        let (version, file, position) = (row.number(0)?, row.optional(1)?, row.number(3)?);
        self.pending.revised.insert(file.clone().unwrap_or_else(|| id.to_owned()), file.is_some());
        let place =
            row.optional(2)?.map(|parent| Gap { audience: Audience::Staff, parent, position, id: id.to_owned() });
        self.record(id, version, change).map(|_| (version, place))
    }

    /// Removes a unit. Its history stays.
    pub fn remove(&mut self, id: &str, change: &Change) -> Result<()> {
        let (_, place) = self.raise(id, change)?;
        self.pending.gaps.extend(place);
        self.pending.changed[Audience::Staff as usize].insert(id.to_owned());
        self.execute("DELETE FROM units WHERE id = $1", args![id])?;
        self.execute("DELETE FROM organs WHERE file = $1", args![id])?;
        self.forget_versions(id).map(drop)
    }

    fn save(&mut self, sql: &str, stored: &Stored) -> Result<()> {
        let (row, id) = (Row::of(stored)?, stored.id().to_owned());
        let saved = self.rows(sql, &row.cells(stored))?.pop().ok_or_else(|| storage(format!("{id} is gone")))?;
        self.save_blobs(&[row], std::slice::from_ref(stored))?;
        // Two transactions may give a file the same position; inside a file, its lock keeps them apart.
        if let Some(parent) =
            stored.parent.clone().filter(|parent| stored.root() == id && !self.pending.added.contains(parent))
        {
            self.pending.gaps.push(Gap {
                audience: Audience::Staff,
                parent,
                position: saved.number(0)?,
                id: id.clone(),
            });
        }
        if !self.pending.added.contains(stored.root()) {
            self.pending.revised.insert(stored.root().to_owned(), stored.file.is_some());
        }
        self.pending.changed[Audience::Staff as usize].insert(id);
        self.save_organs(Audience::Staff, std::slice::from_ref(stored))
    }

    pub(super) fn save_organs(&mut self, audience: Audience, rows: &[Stored]) -> Result<()> {
        let mut cells = Vec::<Arg>::new();
        for file in rows.iter().filter(|row| row.file.as_deref() == Some(row.id())) {
            let organs = file.unit.all("organ").filter(|organ| organ.value.len() <= limits::ID);
            cells.extend(organs.flat_map(|organ| [Arg::from(file.id()), Arg::from(&organ.value)]));
        }
        self.insert(&format!("{} (file, organ)", audience.organs()), &cells, "ON CONFLICT DO NOTHING").map(drop)
    }

    /// The organs that a file belongs to.
    pub fn organs(&mut self, file: &str) -> Result<Vec<String>> {
        self.rows("SELECT organ FROM organs WHERE file = $1", args![file])?.iter().map(|row| row.text(0)).collect()
    }
}
