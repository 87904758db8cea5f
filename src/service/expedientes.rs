//! Opening and describing expedientes, and their carpetas.

use super::call::{contents_changed, must_be_open, open_file, taken};
use super::context::class;
use super::{Call, Description, NewCarpeta, NewExpediente, Record, Service};
use crate::error::{Error, Result};
use crate::lifecycle::expediente;
use crate::lifecycle::metadata::Changes;
use crate::limits;
use crate::model::{Level, State, Statement, Unit};
use crate::store::{Stored, Tx};

fn complete(tx: &mut Tx, unit: &mut Unit, serie: Option<&Stored>) -> Result<()> {
    let above = serie.map(|serie| tx.above(serie)).transpose()?.unwrap_or_default();
    if unit.first("title").is_none() {
        return Err(Error::Usage("an expediente needs a title".into()));
    }
    expediente::complete(unit, &above.iter().chain(serie).map(|class| &class.unit).collect::<Vec<_>>())
}

/// The locked expediente itself, or the carpeta of that id in it.
pub(super) fn place_in(tx: &mut Tx, expediente: &Stored, carpeta: Option<&str>) -> Result<Stored> {
    let Some(id) = carpeta else { return Ok(expediente.clone()) };
    let found = tx.get(id)?.filter(|found| found.unit.level == Level::Carpeta && found.file == expediente.file);
    found.ok_or_else(|| Error::NotFound(format!("there is no carpeta {id} in {}", expediente.id())))
}

impl Service {
    pub fn open_expediente(&self, call: &Call, request: &NewExpediente) -> Result<Record> {
        let mut own = vec![
            ("title", Some(request.title.as_str())),
            ("identifier", request.identifier.as_deref()),
            ("organ", request.organ.as_deref()),
        ];
        own.extend(request.interesados.iter().map(|interesado| ("interesado", Some(interesado.as_str()))));
        let mut given = Changes::of(Level::Expediente, &request.metadata.given(&own)?)?.into_unit(Level::Expediente);
        if let (Some([only]), None) = (call.scope(), given.first("organ")) {
            given.add(Statement::new("organ", only.as_str()));
        }
        self.store.write(|tx| {
            let (mut unit, serie) = (given.clone(), request.series.as_ref().map(|name| class(tx, name)).transpose()?);
            complete(tx, &mut unit, serie.as_ref())?;
            call.must_own(&unit)?;
            expediente::identify(&mut unit)?;
            let earlier = call.replayed(tx, request, &unit.id)?;
            if earlier.is_none() && !tx.add(&Stored::new(&unit, serie.as_ref()), &call.change("created", ""))? {
                return Err(taken(&unit.id));
            }
            let stored = call.get(tx, &earlier.unwrap_or(unit.id), None)?;
            Record::of(tx, &stored)
        })
    }

    /// Once it is closed, only what is outside its ENI file can change.
    pub fn describe_expediente(&self, call: &Call, id: &str, request: &Description) -> Result<Record> {
        let changes = Changes::of(Level::Expediente, &request.given()?)?;
        self.store.write(|tx| {
            let mut stored = call.lock(tx, id, Level::Expediente)?;
            call.must_match(&stored)?;
            let before = stored.unit.clone();
            let changed = changes.apply(&mut stored.unit);
            let is_signed = |element: &&String| {
                expediente::SIGNED.contains(&element.as_str()) || before.all(element).any(Statement::is_sealed)
            };
            if let Some(element) = changed.iter().find(is_signed) {
                if stored.state == Some(State::Closed) || changed.iter().any(|element| element == "identifier") {
                    return Err(Error::Conflict(format!(
                        "{element} is part of the ENI file of {id}, and cannot change"
                    )));
                }
                must_be_open(&stored)?;
                expediente::unseal(&mut stored.unit);
                let serie = tx.above(&stored)?.pop();
                complete(tx, &mut stored.unit, serie.as_ref())?;
                if changed.iter().any(|element| element == "organ") {
                    call.must_own(&stored.unit)?;
                }
            }
            if !changed.is_empty() {
                tx.update(&mut stored, &call.change("described", changed.join(", ")))?;
            }
            Record::of(tx, &stored)
        })
    }

    pub fn add_carpeta(&self, call: &Call, id: &str, request: &NewCarpeta) -> Result<Record> {
        self.store.write(|tx| {
            let mut file = call.lock(tx, id, Level::Expediente)?;
            let parent = place_in(tx, &file, request.carpeta.as_deref())?;
            let mut stored = Stored::new(&expediente::carpeta(&request.title, parent.id())?, Some(&parent));
            let is_namesake = |row: &Stored| {
                row.unit.level == Level::Carpeta
                    && row.parent == stored.parent
                    && row.unit.value("identifier") == stored.unit.value("identifier")
            };
            let has_namesake = tx.tree(parent.id())?.iter().any(is_namesake);
            // A carpeta that was discarded keeps its id, so the version tells a later one of the same name from it.
            if !tx.history(stored.id())?.is_empty() {
                stored.unit.id = format!("{}-{}", stored.id(), file.version);
            }
            if let Some(earlier) = call.replayed(tx, &(id, request), stored.id())? {
                return call.get(tx, &earlier, None).and_then(|earlier| Record::of(tx, &earlier));
            }
            call.must_match(&file)?;
            must_be_open(&file)?;
            if tx.above(&parent)?.len() >= limits::DEPTH / 4 {
                return Err(Error::Conflict(format!("units can be nested {} deep", limits::DEPTH / 4)));
            }
            let change = call.change("created", "");
            if has_namesake || !tx.add(&stored, &change)? {
                return Err(Error::Conflict(format!("there is a carpeta named {:?} there already", request.title)));
            }
            contents_changed(tx, &mut file, &change, stored.id())?;
            Record::of(tx, &stored)
        })
    }

    /// Discards a draft, or an open expediente or a carpeta with its drafts.
    pub fn discard(&self, call: &Call, id: &str, level: Level) -> Result<()> {
        self.store.write(|tx| {
            let stored = call.lock(tx, id, level)?;
            call.must_match(&stored)?;
            let (rows, change) = (tx.tree(id)?, call.change("discarded", ""));
            if let Some(kept) = rows.iter().find(|row| row.state == Some(State::Final)) {
                return Err(Error::Conflict(format!("the documento {} is final, and cannot be deleted", kept.id())));
            }
            let is_alone = level == Level::Documento && stored.file.as_deref() == Some(id);
            if let Some(mut file) =
                (!is_alone).then(|| open_file(tx, &stored)).transpose()?.filter(|file| file.id() != id)
            {
                contents_changed(tx, &mut file, &change, id)?;
            }
            rows.iter().try_for_each(|row| tx.remove(row.id(), &change))
        })
    }
}
