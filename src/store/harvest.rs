//! What harvesters are told of: each class and file that is or has been public, and when that last changed.

use super::conditions::Conditions;
use super::sql::{Cells, args};
use super::{Stored, Tx};
use crate::error::Result;
use crate::limits;
use crate::model::Level;

const COLUMNS: &str = "id, parent, level, changed, deleted";

#[derive(Clone)]
pub struct Item {
    pub id: String,
    pub parent: Option<String>,
    pub level: Level,
    /// As `2024-05-20T11:30:00Z`.
    pub changed: String,
    pub is_deleted: bool,
}

#[derive(Default)]
pub struct Selection {
    /// The last id of the page before.
    pub after: Option<String>,
    /// Bounds on [`Item::changed`].
    pub from: Option<String>,
    pub until: Option<String>,
    /// The id of a class that it is, or is under.
    pub class: Option<String>,
    pub levels: Vec<Level>,
    pub only_tops: bool,
}

pub fn datestamp() -> String {
    format!("{:.0}", jiff::Timestamp::now())
}

fn item(row: &Cells) -> Result<Item> {
    let level = Level::named(&row.text(2)?).unwrap_or(Level::Otro);
    Ok(Item {
        id: row.text(0)?,
        parent: row.optional(1)?,
        level,
        changed: row.text(3)?,
        is_deleted: row.number(4)? != 0,
    })
}

/// The ids of a class and of the classes under it.
fn classes_from(mark: &str) -> String {
    format!(
        "WITH RECURSIVE below (id) AS (SELECT id FROM harvest WHERE id = {mark} UNION SELECT harvest.id FROM harvest JOIN below \
         ON harvest.parent = below.id WHERE level NOT IN ('expediente', 'carpeta', 'documento')) SELECT id FROM below"
    )
}

impl Tx<'_> {
    pub fn item(&mut self, id: &str) -> Result<Option<Item>> {
        self.rows(&format!("SELECT {COLUMNS} FROM harvest WHERE id = $1"), args![id])?.first().map(item).transpose()
    }

    /// The items above it, from the nearest.
    pub fn items_above(&mut self, parent: Option<&str>) -> Result<Vec<Item>> {
        let (mut above, mut next) = (Vec::new(), parent.map(str::to_owned));
        while let Some(found) =
            next.filter(|_| above.len() <= 2 * limits::DEPTH).map(|id| self.item(&id)).transpose()?.flatten()
        {
            next = found.parent.clone();
            above.push(found);
        }
        Ok(above)
    }

    /// In the order of their ids, which no write disturbs.
    pub fn items(&mut self, selection: &Selection, limit: usize) -> Result<Vec<Item>> {
        let mut all = Conditions::default();
        all.and("id > ?", &selection.after);
        all.and("changed >= ?", &selection.from);
        all.and("changed <= ?", &selection.until);
        all.and("level IN (?)", selection.levels.iter().map(|level| level.name()));
        all.and(&format!("(id = ? OR parent IN ({}))", classes_from("?")), &selection.class);
        let tops = if selection.only_tops { "parent IS NULL" } else { "1 = 1" };
        let sql = format!("SELECT {COLUMNS} FROM harvest WHERE {tops}{} ORDER BY id LIMIT {limit}", all.sql);
        self.rows(&sql, &all.args())?.iter().map(item).collect()
    }

    pub fn earliest_datestamp(&mut self) -> Result<Option<String>> {
        self.rows("SELECT changed FROM harvest ORDER BY changed LIMIT 1", &[])?
            .first()
            .map(|row| row.text(0))
            .transpose()
    }

    /// Notes that a public class or file is new, or has changed.
    pub(super) fn stamp(&mut self, shown: &Stored) -> Result<()> {
        let sql = "INSERT INTO harvest (id, parent, level, changed, deleted) VALUES ($1, $2, $3, $4, 0) ON CONFLICT (id) \
            DO UPDATE SET parent = excluded.parent, level = excluded.level, changed = excluded.changed, deleted = 0";
        self.execute(sql, args![shown.id(), shown.parent.as_deref(), shown.unit.level.name(), &datestamp()]).map(drop)
    }

    /// Notes a change inside a file, or under the top of a finding aid.
    pub(super) fn restamp(&mut self, id: &str) -> Result<()> {
        let sql = "UPDATE harvest SET changed = $2 WHERE deleted = 0 AND id IN (WITH RECURSIVE line (id, parent) AS (SELECT id, parent \
            FROM harvest WHERE id = $1 UNION SELECT harvest.id, harvest.parent FROM harvest JOIN line ON harvest.id = line.parent) \
            SELECT id FROM line WHERE id = $1 OR parent IS NULL)";
        self.execute(sql, args![id, &datestamp()]).map(drop)
    }

    /// Notes a change to a class, which those under it repeat.
    pub(super) fn restamp_under(&mut self, class: &str) -> Result<()> {
        let sql = format!("UPDATE harvest SET changed = $2 WHERE deleted = 0 AND parent IN ({})", classes_from("$1"));
        self.execute(&sql, args![class, &datestamp()]).map(drop)
    }

    pub(super) fn restamp_all(&mut self) -> Result<()> {
        self.execute("UPDATE harvest SET changed = $1 WHERE deleted = 0", args![&datestamp()]).map(drop)
    }

    pub(super) fn stamp_as_deleted(&mut self, ids: &[&str]) -> Result<()> {
        self.execute_for(
            "UPDATE harvest SET deleted = 1, changed = $1 WHERE deleted = 0 AND id IN (?)",
            args![&datestamp()],
            ids,
        )
    }
}
