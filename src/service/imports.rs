//! Storing records that come whole. An import only adds: it never takes away or contradicts what is stored.

use std::collections::HashSet;

use serde::Serialize;
use utoipa::ToSchema;

use super::call::taken;
use super::context::class;
use super::{Call, Service};
use crate::bytes::Input;
use crate::convert::{self, Options};
use crate::error::{Error, Result};
use crate::model::{Level, Origin, State, Unit};
use crate::report::{Finding, Report};
use crate::store::{Change, Stored, Tx};
use crate::{limits, rules};

/// What an import stored.
#[derive(Serialize, ToSchema)]
pub struct Imported {
    /// The id of every unit and entity, each before those under it.
    #[schema(example = json!(["ES_A01999901_2024_EXP_DEMO1", "ES_A01999901_2024_DEMO1D1"]))]
    pub records: Vec<String>,
    /// What became of every value, and what is wrong with the records.
    pub report: Report,
}

impl Service {
    /// Stores all of the records or none. A fault in ENI bytes is a warning here: holding them harms nothing, and a SIP will be refused.
    pub fn import(&self, call: &Call, input: &Input, options: &Options, parent: Option<&str>) -> Result<Imported> {
        let (mut records, report) = convert::read(input, options)?.keep(options, Finding::at_most_a_warning)?;
        if !report.passed() {
            return Err(Error::Refused(Box::new(report)));
        }
        records.units.iter().chain(&records.context).try_for_each(|unit| call.must_own(unit))?;
        self.store.keep_bytes(&mut records.units)?;
        self.store.keep_bytes(&mut records.context)?;
        let versions: Vec<_> =
            report.crosswalks.iter().map(|(standard, version)| format!("{standard}@{version}")).collect();
        let change =
            Change { crosswalks: versions.join(" "), ..call.change("imported", format!("from {}", report.from)) };
        let ids = self.store.write(|tx| {
            let parent = parent.map(|name| class(tx, name)).transpose()?;
            let mut importer = Importer { tx, call, change: &change, ids: Vec::new(), new: HashSet::new() };
            let mut rows = Vec::new();
            as_rows(&records.units, parent.as_ref(), false, &mut rows)?;
            if importer.tx.add_all(&rows, &change)? {
                importer.ids = rows.into_iter().map(|row| row.unit.id).collect();
            } else {
                drop(rows);
                records.units.iter().try_for_each(|unit| importer.put(unit, &unit.id, parent.as_ref()))?;
            }
            records.context.iter().try_for_each(|unit| importer.put(unit, &unit.id, None))?;
            Ok(importer.ids)
        })?;
        Ok(Imported { records: ids, report })
    }
}

/// What is in a closed expediente is final, signed or not, and what is final can be found by a CSV.
fn settle(stored: &mut Stored, is_in_closed_file: bool) -> Result<()> {
    if matches!(stored.state, Some(State::Draft | State::SignedDraft)) && is_in_closed_file {
        stored.state = Some(State::Final);
    }
    if stored.state == Some(State::Final) && stored.csv.is_none() {
        stored.csv = Some(crate::text::random_hex(32)?);
    }
    Ok(())
}

/// The units and all under them, as they are stored when all are new.
fn as_rows(units: &[Unit], parent: Option<&Stored>, is_in_closed_file: bool, rows: &mut Vec<Stored>) -> Result<()> {
    for (unit, position) in units.iter().zip(1..) {
        let mut stored = Stored { position, ..Stored::new(unit, parent) };
        settle(&mut stored, is_in_closed_file)?;
        let holder = (!unit.children.is_empty()).then(|| stored.clone());
        let is_closed =
            if stored.root() == stored.id() { stored.state == Some(State::Closed) } else { is_in_closed_file };
        rows.push(stored);
        as_rows(&unit.children, holder.as_ref(), is_closed, rows)?;
    }
    Ok(())
}

/// Every value of a unit, with the members of groups each on its own.
fn values(unit: &Unit) -> HashSet<String> {
    let leaves = unit.statements.iter().flat_map(|statement| {
        if statement.value.is_empty() { &statement.parts[..] } else { std::slice::from_ref(statement) }
    });
    leaves.map(|statement| statement.meaning()).collect()
}

/// Whether it is no more than an entry in an index.
fn is_only_listed(unit: &Unit) -> bool {
    unit.level == Level::Documento
        && unit.original.is_none()
        && unit.statements.iter().any(|statement| statement.origin == Origin::Indexed)
        && unit.first("content").is_none()
}

fn file_digest(unit: &Unit) -> Result<Option<String>> {
    Ok(unit.original.as_ref().map(|original| original.file.sha256()).transpose()?)
}

fn conflict<T>(id: &str, what: &str) -> Result<T> {
    Err(Error::Conflict(format!("{id} is already stored {what}")))
}

/// The documento with what its entry in an index says of it.
fn with_entry(documento: &Unit, entry: &Unit) -> Result<Unit> {
    if rules::is_mismatch(entry, documento)? {
        return conflict(&documento.id, "with another huella");
    }
    let mut whole = Unit { original: documento.original.clone(), ..documento.alone() };
    whole
        .statements
        .extend(entry.statements.iter().filter(|statement| documento.first(&statement.element).is_none()).cloned());
    Ok(whole)
}

/// What should be stored in place of `old`; None if that says all that `new` does.
fn merged(old: &Stored, new: &Unit) -> Result<Option<Unit>> {
    let (old_values, new_values) = (values(&old.unit), values(new));
    let brings_bytes = new.original.is_some() && old.unit.original.is_none();
    if old.unit.level != new.level {
        conflict(&new.id, "at another level")
    } else if new_values.is_subset(&old_values) && !(brings_bytes && old.state.is_none()) {
        Ok(None)
    } else if is_only_listed(&old.unit) && brings_bytes {
        with_entry(new, &old.unit).map(Some)
    } else if is_only_listed(new) && old.unit.original.is_some() && old.parent.is_none() {
        with_entry(&old.unit, new).map(Some)
    } else if old_values.is_subset(&new_values)
        && (old.state.is_none() || (old.unit.original.is_some() && new.original.is_some()))
    {
        Ok(Some(Unit { original: new.original.clone(), ..new.alone() }))
    } else {
        conflict(&new.id, "with other values")
    }
}

struct Importer<'a, 't> {
    tx: &'a mut Tx<'t>,
    call: &'a Call,
    change: &'a Change,
    ids: Vec<String>,
    /// The files that this import added.
    new: HashSet<String>,
}

impl Importer<'_, '_> {
    fn put(&mut self, unit: &Unit, id: &str, parent: Option<&Stored>) -> Result<()> {
        let unit_as = Unit { id: id.to_owned(), original: unit.original.clone(), ..unit.alone() };
        let mut stored = Stored::new(&unit_as, parent);
        self.settle(&mut stored)?;
        if self.tx.add(&stored, self.change)? {
            self.must_have_room(&stored)?;
        } else {
            let old = self.tx.lock(id)?.ok_or_else(|| taken(id))?;
            if file_digest(&old.unit)?.zip(file_digest(unit)?).is_some_and(|(old, new)| old != new) {
                return conflict(id, "with other bytes");
            }
            // One documento may be in several expedientes. In each but the first, its id starts with the expediente's.
            let reaches = self.call.reaches(self.tx, &old)?;
            let is_elsewhere = old.file != stored.file && (old.file.as_deref() != Some(id) || !reaches);
            if let Some(file) = stored
                .file
                .as_ref()
                .filter(|file| *file != id && is_elsewhere && unit.level == Level::Documento && id == unit.id)
            {
                return self.put(unit, &format!("{file}~{id}"), parent);
            } else if !reaches {
                return Err(taken(id));
            }
            stored = self.merge(old, stored)?;
        }
        self.ids.push(id.to_owned());
        unit.children.iter().try_for_each(|child| self.put(child, &child.id, Some(&stored)))
    }

    fn settle(&mut self, stored: &mut Stored) -> Result<()> {
        let is_in_closed_file = self.file_of(stored)?.is_some_and(|file| file.state == Some(State::Closed));
        settle(stored, is_in_closed_file)
    }

    /// The file that the unit is inside.
    fn file_of(&mut self, stored: &Stored) -> Result<Option<Stored>> {
        Ok(stored
            .file
            .as_ref()
            .filter(|file| *file != stored.id())
            .map(|file| self.tx.get(file))
            .transpose()?
            .flatten())
    }

    /// An import cannot add to an expediente that was here before: that is what its lifecycle is for.
    fn must_have_room(&mut self, stored: &Stored) -> Result<()> {
        match &stored.file {
            Some(file) if file == stored.id() => _ = self.new.insert(file.clone()),
            Some(file)
                if !self.new.contains(file) && self.file_of(stored)?.is_some_and(|file| file.state.is_some()) =>
            {
                return conflict(file, &format!("without {}", stored.id()));
            }
            _ => {}
        }
        Ok(())
    }

    fn merge(&mut self, mut old: Stored, new: Stored) -> Result<Stored> {
        let (unit, is_placed) = (merged(&old, &new.unit)?, old.parent.is_none() && new.parent.is_some());
        if new.parent.is_some() && old.parent.is_some() && old.parent != new.parent {
            return conflict(old.id(), "under another unit");
        } else if is_placed {
            let above = self.tx.above(&new)?;
            if above.iter().any(|above| above.id() == old.id())
                || above.len() > limits::DEPTH
                || (old.file != new.file && old.unit.level != Level::Documento)
            {
                return conflict(old.id(), "where it cannot go under that unit");
            }
            (old.parent, old.file) = (new.parent, new.file);
            if old.file.as_deref() != Some(old.id()) {
                self.must_have_room(&old)?;
            }
        } else if unit.is_none() {
            return Ok(old);
        }
        unit.inspect(|unit| old.hold(unit));
        self.settle(&mut old)?;
        self.tx.update(&mut old, self.change)?;
        if let Some(file) = old.file.as_ref().filter(|file| *file != old.id() && !self.new.contains(*file)) {
            self.tx.touch(file, &self.change.to("contents-changed", format!("imported {}", old.id())))?;
        }
        Ok(old)
    }
}
