//! Documentos: adding, replacing, describing, finalising and moving them.

use std::ops::Range;

use super::call::{contents_changed, must_be_open, open_file, taken};
use super::expedientes::place_in;
use super::{Call, Description, Finalise, Move, NewDocumento, Record, Service};
use crate::bytes::Blob;
use crate::error::{Error, Result};
use crate::lifecycle::documento::{self, Content};
use crate::lifecycle::expediente;
use crate::lifecycle::metadata::Changes;
use crate::model::{Level, State, Statement, Unit, date};
use crate::report::Finding;
use crate::store::Stored;

/// The stored bytes of one version of a documento.
pub struct StoredContent {
    pub version: i64,
    pub sha256: String,
    pub size: u64,
    pub media_type: Option<String>,
    pub name: String,
}

/// What @rchivA will miss, said while the caller can still learn from it.
fn advice(unit: &Unit) -> Vec<Finding> {
    let asiento = ["registryType", "registryOffice", "registryDate", "registryNumber"].into_iter();
    let lacking = asiento.filter(|element| unit.value("origin") == Some("ciudadano") && unit.first(element).is_none());
    let finding =
        |element| Finding::new("rule.required/documento", &[element, &unit.id, " (origin = ciudadano)"]).about(element);
    lacking.map(|element| finding(element).on(&unit.id).for_destination("archiva").at_most_a_warning()).collect()
}

impl Service {
    pub fn add_documento(&self, call: &Call, id: &str, request: &NewDocumento, content: &Content) -> Result<Record> {
        let file = self.store.read(|tx| call.get(tx, id, Level::Expediente))?;
        let own = [("title", &request.title), ("documentType", &request.r#type), ("identifier", &request.identifier)];
        let changes = Changes::of(
            Level::Documento,
            &request.metadata.given(&own.map(|(name, value)| (name, value.as_deref())))?,
        )?;
        let mut unit = Unit::new(Level::Documento);
        let mut findings = documento::set_content(&mut unit, content, &self.trust)?;
        changes.apply(&mut unit);
        documento::complete(&mut unit, &file.unit);
        expediente::identify(&mut unit)?;
        unit.set("incorporationDate", date::now());
        match (request.r#final, &request.csv) {
            (true, csv) => documento::finalise(&mut unit, csv.as_deref(), &self.csv_regulation)?,
            (false, Some(_)) => return Err(Error::Usage("only a final documento has a CSV".into())),
            (false, None) => {}
        }
        findings.extend(advice(&unit));
        if call.token.is_none() {
            must_be_open(&file)?;
        }
        self.store.keep_bytes(std::slice::from_mut(&mut unit))?;
        let bytes = ["content", "signatureValue"].map(|element| unit.value(element));
        let stored = self.store.write(|tx| {
            let mut file = call.lock(tx, id, Level::Expediente)?;
            if let Some(earlier) = call.replayed(tx, &(id, request, bytes), &unit.id)? {
                return call.get(tx, &earlier, None).and_then(|earlier| Record::of(tx, &earlier));
            }
            call.must_match(&file)?;
            must_be_open(&file)?;
            let stored = Stored::new(&unit, Some(&place_in(tx, &file, request.carpeta.as_deref())?));
            let change = call.change("created", stored.state.map_or("", State::name));
            if !tx.add(&stored, &change)? {
                return Err(taken(&unit.id));
            }
            contents_changed(tx, &mut file, &change, &unit.id)?;
            Record::of(tx, &stored)
        });
        Ok(stored?.with(findings))
    }

    /// Makes a new version of a draft. `edit` gives the note for its history, or None if it changed nothing.
    fn revise(
        &self,
        call: &Call,
        id: &str,
        action: &'static str,
        edit: impl Fn(&mut Unit) -> Result<Option<String>>,
    ) -> Result<Record> {
        self.store.write(|tx| {
            let mut stored = call.lock(tx, id, Level::Documento)?;
            call.must_match(&stored)?;
            if stored.state == Some(State::Final) {
                return Err(Error::Conflict(format!("the documento {id} is final, and cannot change")));
            }
            let (mut file, mut unit) = (open_file(tx, &stored)?, stored.unit.clone());
            expediente::unseal(&mut unit);
            if let Some(note) = edit(&mut unit)? {
                documento::complete(&mut unit, &file.unit);
                stored.hold(&unit);
                let change = call.change(action, note);
                tx.update(&mut stored, &change)?;
                contents_changed(tx, &mut file, &change, id)?;
            }
            Ok(Record::of(tx, &stored)?.with(advice(&stored.unit)))
        })
    }

    pub fn describe_documento(&self, call: &Call, id: &str, request: &Description) -> Result<Record> {
        let changes = Changes::of(Level::Documento, &request.given()?)?;
        self.revise(call, id, "described", |unit| match changes.apply(unit) {
            changed if changed.iter().any(|element| element == "identifier") => {
                Err(Error::Conflict("an identifier cannot change".into()))
            }
            changed => Ok((!changed.is_empty()).then(|| changed.join(", "))),
        })
    }

    pub fn replace_content(&self, call: &Call, id: &str, content: &Content) -> Result<Record> {
        if self.store.read(|tx| call.get(tx, id, Level::Documento))?.state == Some(State::Final) {
            return Err(Error::Conflict(format!("the documento {id} is final, and cannot change")));
        }
        let mut new = Unit::new(Level::Documento);
        let findings = documento::set_content(&mut new, content, &self.trust)?;
        self.store.keep_bytes(std::slice::from_mut(&mut new))?;
        let revised = self.revise(call, id, "replaced", |unit| {
            documento::take_content(unit, &new);
            Ok(new.value("content").map(str::to_owned))
        });
        Ok(revised?.with(findings))
    }

    pub fn finalise(&self, call: &Call, id: &str, request: &Finalise) -> Result<Record> {
        self.revise(call, id, "finalised", |unit| {
            if unit.first("content").is_none_or(|content| content.payload.is_none()) {
                return Err(Error::Conflict(format!("the content of {id} is not here; upload it first")));
            }
            documento::finalise(unit, request.csv.as_deref(), &self.csv_regulation).map(|()| Some(String::new()))
        })
    }

    /// Moves a documento, final or not, and adds the move to its trail. Its content and its ENI file stay as they are.
    pub fn move_documento(&self, call: &Call, id: &str, request: &Move) -> Result<Record> {
        self.store.write(|tx| {
            let (mut stored, place) = (call.lock(tx, id, Level::Documento)?, call.lock(tx, &request.to, None)?);
            call.must_match(&stored)?;
            if !matches!(place.unit.level, Level::Expediente | Level::Carpeta)
                || stored.parent.as_deref() == Some(place.id())
            {
                return Err(Error::Conflict(format!("{} is not another expediente or carpeta", place.id())));
            }
            let mut to = open_file(tx, &place)?;
            let from = (stored.file.as_deref() != Some(id)).then(|| open_file(tx, &stored)).transpose()?;
            let change = call
                .change("moved", format!("from {} to {}", stored.parent.as_deref().unwrap_or("nowhere"), place.id()));
            if from.as_ref().is_none_or(|from| from.id() != to.id()) {
                let now = date::now();
                let kind = if place.unit.level == Level::Carpeta { "Agrupación documental" } else { "Expediente" };
                let trail = [
                    ("moveDate", now.as_str()),
                    ("moveAuthor", &call.key.name),
                    ("moveDestination", place.id()),
                    ("moveNode", id),
                    ("moveDestinationType", kind),
                ];
                stored.unit.add(Statement {
                    parts: trail.map(|(element, value)| Statement::new(element, value)).into(),
                    ..Statement::new("move", "")
                });
                stored.unit.set("incorporationDate", now);
                from.map(|mut from| contents_changed(tx, &mut from, &change.to("moved-out", ""), id)).transpose()?;
            }
            (stored.parent, stored.file) = (Some(place.id().to_owned()), place.file.clone());
            tx.update(&mut stored, &change)?;
            contents_changed(tx, &mut to, &change, id)?;
            Record::of(tx, &stored)
        })
    }

    pub fn content(&self, call: &Call, id: &str, version: Option<i64>) -> Result<StoredContent> {
        let Stored { unit, version, .. } =
            self.store.read(|tx| super::records::at(tx, call, id, Level::Documento, version))?;
        let payload = unit.first("content").and_then(|content| content.payload.as_ref());
        let payload = payload
            .ok_or_else(|| Error::NotFound(format!("the content of {id} is not here, or is inside its signature")))?;
        let minted = || format!("{id}.{}", unit.value("formatName").unwrap_or("bin").to_lowercase());
        Ok(StoredContent {
            version,
            sha256: payload.reference().trim_start_matches("sha256:").to_owned(),
            size: payload.size(),
            media_type: unit.value("mediaType").map(str::to_owned),
            name: unit.value("fileName").map_or_else(minted, str::to_owned),
        })
    }

    pub fn content_bytes(&self, content: &StoredContent, range: Range<u64>) -> Result<Blob> {
        self.store.blob_range(&content.sha256, range)
    }
}
