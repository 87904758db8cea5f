//! Who is calling, what they may reach, and the conditions they set.

use serde::Serialize;

use crate::bytes::Algorithm;
use crate::error::{Error, Result};
use crate::model::{Level, State, Unit};
use crate::store::{ApiKey, Audience, Change, Role, Stored, Tx};

pub struct Call {
    pub key: ApiKey,
    /// The versions that the record must be at for a change to be made.
    pub if_match: Option<Vec<i64>>,
    /// The idempotency key.
    pub token: Option<String>,
}

impl Call {
    /// A call by the program itself.
    pub fn internal(name: &str) -> Self {
        let (id, name) = ("local".to_owned(), name.to_owned());
        let key = ApiKey { id, name, role: Role::Admin, organs: Vec::new(), created: String::new(), revoked: None };
        Self { key, if_match: None, token: None }
    }

    /// A call with no key. It is a tramitador of no organ, so it reaches nothing outside the public view.
    pub fn anonymous() -> Self {
        let mut call = Self::internal("");
        (call.key.id, call.key.role) = (String::new(), Role::Tramitador);
        call
    }

    pub fn audience(&self) -> Audience {
        if self.key.id.is_empty() { Audience::Public } else { Audience::Staff }
    }

    /// There is no graph of one organ's records.
    pub fn graph_audience(&self) -> Result<Audience> {
        match self.audience() {
            Audience::Staff if self.scope().is_some() => Err(Error::Forbidden(
                "a tramitador's key cannot read the graph; send no key for the public view".into(),
            )),
            audience => Ok(audience),
        }
    }

    pub(super) fn change(&self, action: &'static str, note: impl Into<String>) -> Change {
        Change {
            actor: format!("{} ({})", self.key.name, self.key.id),
            action,
            note: note.into(),
            crosswalks: String::new(),
        }
    }

    /// The organs that the caller is limited to, if it is.
    pub(super) fn scope(&self) -> Option<&[String]> {
        (self.key.role == Role::Tramitador).then_some(&self.key.organs)
    }

    pub(super) fn reaches(&self, tx: &mut Tx, stored: &Stored) -> Result<bool> {
        let Some(scope) = self.scope().filter(|_| tx.audience == Audience::Staff) else { return Ok(true) };
        let organs = stored.file.as_ref().map(|file| tx.organs(file)).transpose()?;
        Ok(organs.iter().flatten().any(|organ| scope.contains(organ)))
    }

    /// A tramitador may make or change a file only if all its organs are the tramitador's own.
    pub(super) fn must_own(&self, file: &Unit) -> Result<()> {
        let Some(scope) = self.scope() else { return Ok(()) };
        let is_file = matches!(file.level, Level::Expediente | Level::Documento) && file.first("organ").is_some();
        match is_file && file.all("organ").all(|organ| scope.contains(&organ.value)) {
            true => Ok(()),
            false => Err(Error::Forbidden(format!(
                "this key is only for expedientes and documentos of {}",
                scope.join(", ")
            ))),
        }
    }

    /// What is out of the caller's reach gets the same answer as what does not exist.
    fn found(&self, tx: &mut Tx, id: &str, stored: Option<Stored>, level: Option<Level>) -> Result<Stored> {
        match stored.filter(|stored| level.is_none_or(|level| stored.unit.level == level)) {
            Some(stored) if self.reaches(tx, &stored)? => Ok(stored),
            _ => Err(Error::NotFound(format!("there is no {} {id}", level.map_or("record", Level::name)))),
        }
    }

    pub(super) fn get(&self, tx: &mut Tx, id: &str, level: impl Into<Option<Level>>) -> Result<Stored> {
        let stored = tx.get(id)?;
        self.found(tx, id, stored, level.into())
    }

    pub(super) fn lock(&self, tx: &mut Tx, id: &str, level: impl Into<Option<Level>>) -> Result<Stored> {
        let stored = tx.lock(id)?;
        self.found(tx, id, stored, level.into())
    }

    pub(super) fn must_match(&self, stored: &Stored) -> Result<()> {
        match self.if_match.as_ref().is_none_or(|versions| versions.contains(&stored.version)) {
            true => Ok(()),
            false => Err(Error::Stale(format!("{} has changed: it is now at version {}", stored.id(), stored.version))),
        }
    }

    /// What this same request created before, if it comes with an idempotency key that has been seen.
    pub(super) fn replayed(&self, tx: &mut Tx, request: &impl Serialize, creates: &str) -> Result<Option<String>> {
        let Some(token) = &self.token else { return Ok(None) };
        let digest = |bytes: &[u8]| hex::encode(Algorithm::Sha256.of(bytes));
        let request = digest(&serde_json::to_vec(request).map_err(std::io::Error::from)?);
        tx.claim(&self.key.id, &digest(token.as_bytes()), &request, creates)
    }
}

pub(super) fn must_be_open(expediente: &Stored) -> Result<()> {
    match expediente.state {
        Some(State::Open) if expediente.file.as_deref() == Some(expediente.id()) => Ok(()),
        Some(State::Closed) => Err(Error::Conflict(format!("the expediente {} is closed", expediente.id()))),
        _ => Err(Error::Conflict(format!("{} is not an open expediente", expediente.id()))),
    }
}

/// The open expediente that a locked unit is, or is in.
pub(super) fn open_file(tx: &mut Tx, stored: &Stored) -> Result<Stored> {
    let file = stored.file.as_ref().map(|file| tx.get(file)).transpose()?.flatten().unwrap_or_else(|| stored.clone());
    must_be_open(&file).map(|()| file)
}

/// Notes a change under an open expediente. An index that it came with no longer holds, and stays in its earlier version.
pub(super) fn contents_changed(tx: &mut Tx, file: &mut Stored, what: &Change, id: &str) -> Result<()> {
    let change = what.to("contents-changed", format!("{} {id}", what.action));
    match crate::lifecycle::expediente::unseal(&mut file.unit) {
        true => tx.update(file, &change),
        false => tx.touch(file.id(), &change),
    }
}

pub(super) fn taken(id: &str) -> Error {
    Error::Conflict(format!("the identifier {id} is in use, or has been"))
}
