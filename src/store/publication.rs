//! The public view as rows. [`View::Public`] decides what goes in them, in the transaction that causes it.
//!
//! A unit is published for as long as it has a row. One that becomes restricted, or moves to another file, loses it.

use std::collections::{HashMap, HashSet};

use super::changes::Gap;
use super::sql::{Arg, args};
use super::{Audience, Change, Stored, Tx};
use crate::error::Result;
use crate::model::Unit;
use crate::rules::{People, View};
use crate::text::random_hex;

const LISTED: &str = "p.id, p.unit, p.root, p.parent, p.file, p.position, p.version, p.body, p.state, p.level";

/// A row of the public view.
struct Listed {
    id: String,
    unit: String,
    root: String,
    parent: Option<String>,
    file: Option<String>,
    position: i64,
    version: i64,
    /// Its body, state and level.
    said: [Option<String>; 3],
}

/// What publishing did.
#[derive(Default)]
pub struct Publication {
    pub shown: usize,
    pub hidden: usize,
    /// Unit and element of each text that was withheld for naming someone.
    pub naming: Vec<(String, String)>,
    /// The units that have another id in public.
    pub renamed: Vec<String>,
    /// The roots that link to a unit that was not public, or not yet.
    pub unlinked: Vec<String>,
}

impl Publication {
    pub fn add(&mut self, more: Self) {
        (self.shown, self.hidden) = (self.shown + more.shown, self.hidden + more.hidden);
        self.naming.extend(more.naming);
        self.renamed.extend(more.renamed);
        self.unlinked.extend(more.unlinked);
    }
}

/// The rows of one tree, each after its parent.
fn parents_first(rows: &[Stored]) -> Vec<&Stored> {
    let mut children = HashMap::<_, Vec<_>>::new();
    rows.iter().skip(1).for_each(|row| children.entry(row.parent.as_deref()).or_default().push(row));
    let (mut ordered, mut next): (Vec<_>, _) = (rows.iter().take(1).collect(), 0);
    while let Some(row) = ordered.get(next) {
        ordered.extend(children.remove(&Some(row.id())).unwrap_or_default());
        next += 1;
    }
    ordered
}

impl Tx<'_> {
    fn listed(&mut self, from: &str, args: &[Arg]) -> Result<Vec<Listed>> {
        let listed = |row: &super::sql::Cells| {
            let (id, unit, root, parent, file) =
                (row.text(0)?, row.text(1)?, row.text(2)?, row.optional(3)?, row.optional(4)?);
            let said = [row.optional(7)?, row.optional(8)?, row.optional(9)?];
            Ok(Listed { id, unit, root, parent, file, position: row.number(5)?, version: row.number(6)?, said })
        };
        self.rows(&format!("SELECT {LISTED} FROM {from}"), args)?.iter().map(listed).collect()
    }

    /// The id that the public knows a unit by, if it is published.
    pub fn public_id(&mut self, unit: &str) -> Result<Option<String>> {
        self.rows("SELECT id FROM public_units WHERE unit = $1", args![unit])?
            .first()
            .map(|row| row.text(0))
            .transpose()
    }

    /// Publishes each unit, with all under it if it is in a file.
    pub fn publish(&mut self, units: &[Stored], change: &Change, done: &mut Publication) -> Result<()> {
        self.execute_for(
            "UPDATE units SET version = version WHERE id IN (?)",
            &[],
            &units.iter().map(Stored::root).collect::<Vec<_>>(),
        )?;
        self.hold_clock()?;
        let mut published = Vec::new();
        for unit in units {
            published.extend(self.show(unit.root(), Some(unit.id()), done)?.then_some(unit.id()));
        }
        self.touch_all(&published, change)
    }

    /// Withdraws a unit and all under it. Gives how many were public.
    pub fn unpublish(&mut self, stored: &Stored, change: &Change) -> Result<usize> {
        self.hold_clock()?;
        let rows = self.listed_from(stored)?;
        let noted = rows.iter().filter(|row| row.unit == row.root || row.unit == stored.id());
        self.touch_all(&noted.map(|row| row.unit.as_str()).collect::<Vec<_>>(), change)?;
        self.withdraw(&rows).map(|()| rows.len())
    }

    /// Works out again the public form of a file, or of a unit outside any.
    pub fn revise(&mut self, root: &str, is_file: bool) -> Result<()> {
        self.hold_clock()?;
        if is_file && self.rows("SELECT id FROM public_units WHERE root = $1 LIMIT 1", args![root])?.is_empty() {
            return Ok(());
        }
        self.show(root, None, &mut Publication::default()).map(drop)
    }

    /// The public rows of a unit and of all under it.
    fn listed_from(&mut self, top: &Stored) -> Result<Vec<Listed>> {
        // From a class there is no need to go into each file.
        let (further, column) = if top.file.is_none() { ("below.file IS NULL", "root") } else { ("1 = 1", "unit") };
        let from = format!(
            "public_units p WHERE p.{column} IN (WITH RECURSIVE below (id, file) AS (SELECT id, file FROM units WHERE id = $1 UNION \
             SELECT units.id, units.file FROM below JOIN units ON units.parent = below.id WHERE {further}) SELECT id FROM below)"
        );
        self.listed(&from, args![top.id()])
    }

    /// Writes the rows of a root's published units, and of those from `adding` down. Gives whether any row is new.
    fn show(&mut self, root: &str, adding: Option<&str>, done: &mut Publication) -> Result<bool> {
        let listed = self.listed("public_units p WHERE root = $1", args![root])?;
        let Some(top) = self.get(root)?.filter(|top| top.root() == root) else {
            return self.withdraw(&listed).map(|()| false);
        };
        let (above, rows) = (self.above(&top)?, if top.file.is_some() { self.tree(root)? } else { vec![top.clone()] });
        if top.file.is_none() && above.iter().chain([&top]).any(|class| View::Public.hides(&class.unit).is_some()) {
            done.hidden += 1;
            return self.listed_from(&top).and_then(|rows| self.withdraw(&rows)).map(|()| false);
        }
        let mut listed: HashMap<_, _> = listed.into_iter().map(|row| (row.unit.clone(), row)).collect();
        let people = People::of(above.iter().chain(&rows).map(|row| &row.unit));
        let parent_of_top = top.parent.as_ref().map(|parent| self.public_id(parent)).transpose()?.flatten();
        let (mut lines, mut shown) = (HashMap::<&str, Vec<&Unit>>::new(), indexmap::IndexMap::<&str, Stored>::new());
        for row in parents_first(&rows) {
            let parent = row.parent.as_deref().unwrap_or_default();
            let mut line =
                lines.get(parent).cloned().unwrap_or_else(|| above.iter().map(|class| &class.unit).collect());
            let is_added = line.iter().copied().chain([&row.unit]).any(|unit| Some(&*unit.id) == adding);
            let known = listed.get(row.id());
            match (is_added || known.is_some()).then(|| View::Public.show(&row.unit, &line, &people)).flatten() {
                None => done.hidden += usize::from(is_added),
                Some(mut view) => {
                    if let Some(other) = known.map(|known| &known.id).filter(|id| *id != row.id()) {
                        view.unit.id = other.clone();
                    } else if view.id_is_private {
                        view.unit.id = format!("u-{}", random_hex(10)?);
                    }
                    if is_added {
                        done.shown += 1;
                        done.naming.extend(view.naming.into_iter().map(|element| (row.id().to_owned(), element)));
                        done.renamed.extend((view.unit.id != row.id()).then(|| row.id().to_owned()));
                    }
                    let inside = shown.get(parent);
                    let file = inside
                        .map_or_else(|| row.file.as_ref().map(|_| view.unit.id.clone()), |parent| parent.file.clone());
                    let parent = if row.id() == root {
                        parent_of_top.clone()
                    } else {
                        inside.map(|parent| parent.id().to_owned())
                    };
                    let version = known.map_or(1, |known| known.version + 1);
                    shown.insert(
                        row.id(),
                        Stored {
                            unit: view.unit,
                            parent,
                            file,
                            version,
                            csv: None,
                            state: row.state,
                            position: row.position,
                        },
                    );
                }
            }
            line.push(&row.unit);
            lines.insert(row.id(), line);
        }
        let mut hidden = HashSet::new();
        for target in shown.values().flat_map(|row| View::links(&row.unit)) {
            let is_open = shown
                .get(target)
                .map(|row| row.id().to_owned())
                .map_or_else(|| self.public_id(target), |id| Ok(Some(id)))?;
            if is_open.as_deref() != Some(target) && self.get(target)?.is_some() {
                hidden.insert(target.to_owned());
            }
        }
        done.unlinked.extend((!hidden.is_empty()).then(|| root.to_owned()));
        let gone = listed.extract_if(|unit, row| shown.get(unit.as_str()).is_none_or(|now| now.id() != row.id));
        let gone: Vec<_> = gone.map(|(_, row)| row).collect();
        if top.file.is_none() && !gone.is_empty() {
            // A class whose id has become private: those under it must not name it.
            return self.listed_from(&top).and_then(|rows| self.withdraw(&rows)).map(|()| false);
        }
        self.withdraw(&gone)?;
        let (is_new, mut changed) = (shown.len() > listed.len(), HashSet::new());
        for (unit, row) in &mut shown {
            View::unlink(&mut row.unit, &hidden);
            if self.list(row, unit, root, listed.get(*unit))? && row.unit.level.is_in_tree() {
                changed.insert(row.root().to_owned());
            }
        }
        changed.iter().try_for_each(|item| self.restamp(item)).map(|()| is_new)
    }

    /// Writes a row, unless it is as it was. Gives whether it did.
    fn list(&mut self, shown: &Stored, unit: &str, root: &str, known: Option<&Listed>) -> Result<bool> {
        let row = super::units::Row::of(shown)?;
        let said = [Some(&*row.body), shown.state.map(|state| state.name()), Some(shown.unit.level.name())];
        let is_in_place = known.is_some_and(|known| (&known.parent, known.position) == (&shown.parent, shown.position));
        if is_in_place
            && known
                .is_some_and(|known| known.file == shown.file && known.said.each_ref().map(Option::as_deref) == said)
        {
            return Ok(false);
        }
        if let Some(known) = known {
            self.unlist(&[known], &HashSet::new())?;
        }
        let sql = "INSERT INTO public_units (id, parent, file, level, state, version, body, csv, code, name, start_date, words, \
            position, unit, root) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15)";
        self.execute(sql, &[&row.cells(shown)[..], args![shown.position, unit, root]].concat())?;
        self.save_organs(Audience::Public, std::slice::from_ref(shown))?;
        self.pending.changed[Audience::Public as usize].insert(shown.id().to_owned());
        let gap =
            |parent| Gap { audience: Audience::Public, parent, position: shown.position, id: shown.id().to_owned() };
        let is_under_new = shown.parent.as_ref().is_some_and(|parent| self.pending.listed.contains(parent));
        self.pending.gaps.extend(shown.parent.clone().filter(|_| !is_in_place && !is_under_new).map(gap));
        self.pending.listed.extend(known.is_none().then(|| shown.id().to_owned()));
        if shown.root() == shown.id() && shown.unit.level.is_in_tree() {
            self.stamp(shown)?;
        } else if known.is_some_and(|known| known.file.as_ref() == Some(&known.id)) {
            self.stamp_as_deleted(&[shown.id()])?;
        }
        if known.is_some() && shown.file.is_none() {
            self.restamp_under(shown.id())?;
        }
        Ok(true)
    }

    /// Deletes rows. Those whose parent is in `together` leave no gap.
    fn unlist(&mut self, rows: &[&Listed], together: &HashSet<&str>) -> Result<()> {
        let ids: Vec<_> = rows.iter().map(|row| row.id.as_str()).collect();
        self.execute_for("DELETE FROM public_units WHERE id IN (?)", &[], &ids)?;
        self.execute_for("DELETE FROM public_organs WHERE file IN (?)", &[], &ids)?;
        for row in rows {
            self.pending.retracts = true;
            self.pending.changed[Audience::Public as usize].insert(row.id.clone());
            if let Some(parent) = row.parent.as_ref().filter(|parent| !together.contains(parent.as_str())) {
                self.restamp(row.file.as_ref().unwrap_or(&row.id))?;
                let (parent, id) = (parent.clone(), row.id.clone());
                self.pending.gaps.push(Gap { audience: Audience::Public, parent, position: row.position, id });
            }
        }
        Ok(())
    }

    fn withdraw(&mut self, rows: &[Listed]) -> Result<()> {
        let ids: Vec<_> = rows.iter().map(|row| row.id.as_str()).collect();
        self.unlist(&rows.iter().collect::<Vec<_>>(), &ids.iter().copied().collect())?;
        self.stamp_as_deleted(&ids)
    }
}
