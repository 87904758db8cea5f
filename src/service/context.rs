//! The classification scheme and the agents. Every caller may read them.

use serde::Serialize;
use utoipa::ToSchema;

use super::call::taken;
use super::{Call, Class, Description, Record, Service};
use crate::bytes::Blob;
use crate::error::{Error, Result};
use crate::lifecycle::scheme::{self, Entry};
use crate::limits;
use crate::model::{Level, Statement};
use crate::report::Source;
use crate::store::{Stored, Tx};

/// What a sheet did.
#[derive(Default, Serialize, ToSchema)]
pub struct Loaded {
    #[schema(example = json!(["serie-1.3"]))]
    created: Vec<String>,
    updated: Vec<String>,
    unchanged: Vec<String>,
}

fn find_class(tx: &mut Tx, name: &str) -> Result<Option<Stored>> {
    let mut found = tx.classes(name.trim())?;
    // A class of the scheme comes before a namesake in an imported finding aid.
    if let Some(position) = found.iter().position(|class| class.id() == format!("serie-{}", name.trim())) {
        return Ok(Some(found.swap_remove(position)));
    }
    match found.len() {
        0 | 1 => Ok(found.pop()),
        _ => Err(Error::Conflict(format!(
            "several classes have the code {name}; use an id: {}",
            found.iter().map(Stored::id).collect::<Vec<_>>().join(", ")
        ))),
    }
}

/// The class with this id or this code.
pub(super) fn class(tx: &mut Tx, name: &str) -> Result<Stored> {
    find_class(tx, name)?
        .ok_or_else(|| Error::NotFound(format!("there is no serie or other class {name}; GET /v1/series lists them")))
}

fn agent(tx: &mut Tx, name: &str) -> Result<Option<Stored>> {
    let found = tx.get(&format!("agent-{}", name.trim().to_ascii_uppercase()))?;
    Ok(found.map_or_else(|| tx.get(name), |found| Ok(Some(found)))?.filter(|found| found.unit.level == Level::Agent))
}

fn meaning(stored: &Stored) -> (Level, Option<&String>, Vec<String>) {
    (stored.unit.level, stored.parent.as_ref(), stored.unit.statements.iter().map(Statement::meaning).collect())
}

fn put(tx: &mut Tx, call: &Call, entry: &Entry, loaded: &mut Loaded) -> Result<Stored> {
    let found = if entry.level == Some(Level::Agent) { agent(tx, &entry.code)? } else { find_class(tx, &entry.code)? };
    let old = found.map(|found| tx.lock(found.id())).transpose()?.flatten();
    let (unit, parent) = (
        entry.over(old.as_ref().map(|old| &old.unit))?,
        entry.parent.as_ref().map(|name| class(tx, name)).transpose()?,
    );
    if let Some(parent) = &parent {
        let above = tx.above(parent)?;
        if above.iter().chain([parent]).any(|above| above.id() == unit.id) || above.len() >= limits::DEPTH / 8 {
            return Err(Error::input(
                entry.source.clone(),
                format!("{} would be under itself, or too deep", entry.code),
            ));
        }
    }
    let Some(old) = old else {
        if call.if_match.is_some() {
            return Err(Error::Stale(format!("there is no {} yet", entry.code)));
        }
        let stored = Stored::new(&unit, parent.as_ref());
        loaded.created.push(unit.id.clone());
        return if tx.add(&stored, &call.change("created", ""))? { Ok(stored) } else { Err(taken(&unit.id)) };
    };
    call.must_match(&old)?;
    let mut stored = Stored { unit, parent: parent.map(|parent| parent.unit.id).or(old.parent.clone()), ..old.clone() };
    if meaning(&stored) == meaning(&old) {
        loaded.unchanged.push(old.unit.id);
    } else {
        tx.update(&mut stored, &call.change("described", ""))?;
        loaded.updated.push(old.unit.id);
    }
    Ok(stored)
}

impl Service {
    pub fn class(&self, name: &str) -> Result<Record> {
        self.store.read(|tx| class(tx, name).and_then(|stored| Record::of(tx, &stored)))
    }

    pub fn agent(&self, name: &str) -> Result<Record> {
        let none = || Error::NotFound(format!("there is no agent {name}"));
        self.store.read(|tx| agent(tx, name)?.ok_or_else(none).and_then(|stored| Record::of(tx, &stored)))
    }

    pub fn put_class(&self, call: &Call, code: &str, request: &Class) -> Result<Record> {
        let given = request.metadata.given(&[("title", request.title.as_deref())])?;
        self.put_one(call, &Entry::class(code, request.level, request.parent.clone(), &given, Source::file("request"))?)
    }

    pub fn put_agent(&self, call: &Call, dir3: &str, request: &Description) -> Result<Record> {
        self.put_one(call, &Entry::agent(dir3, &request.given()?, Source::file("request"))?)
    }

    fn put_one(&self, call: &Call, entry: &Entry) -> Result<Record> {
        self.store.write(|tx| put(tx, call, entry, &mut Loaded::default()).and_then(|stored| Record::of(tx, &stored)))
    }

    /// Stores every row of a sheet of classes or of agents, or none. A class may come before the one above it.
    pub fn load_sheet(&self, call: &Call, of_agents: bool, name: &str, file: &Blob) -> Result<Loaded> {
        let entries = if of_agents { scheme::agents(name, file)? } else { scheme::classes(name, file)? };
        self.store.write(|tx| {
            let (mut loaded, mut waiting) = (Loaded::default(), entries.iter().collect::<Vec<_>>());
            while let Some(first) = waiting.first() {
                let codes: std::collections::HashSet<_> = waiting.iter().map(|entry| &entry.code).collect();
                let (later, now): (Vec<&Entry>, Vec<_>) = waiting
                    .iter()
                    .partition(|entry| entry.parent.as_ref().is_some_and(|parent| codes.contains(parent)));
                if now.is_empty() {
                    return Err(Error::input(
                        first.source.clone(),
                        format!("the classes above {} go round in a circle", first.code),
                    ));
                }
                for entry in now {
                    put(tx, call, entry, &mut loaded).map_err(|error| match error {
                        Error::NotFound(cause) => Error::input(entry.source.clone(), cause),
                        other => other,
                    })?;
                }
                waiting = later;
            }
            Ok(loaded)
        })
    }
}
