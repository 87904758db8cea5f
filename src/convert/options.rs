//! The options of a conversion, the same on the command line and over HTTP.

use super::Format;
use crate::bytes::Input;
use crate::crosswalk::Crosswalks;
use crate::error::{Error, Result};
use crate::formats::HOME;
use crate::report::Language;
use crate::signature::Trust;

/// How to read, and what to write. Start from `Options::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The input's format. Detected from its content when not given.
    pub from: Option<Format>,
    /// Toolkit files with the expediente's additional metadata.
    pub metadata: Input,
    /// Toolkit files for the documentos: for one whose identifier is in the file's name or content, or else for all.
    pub document_metadata: Input,
    /// Values by any standard's name for their element. `expediente.` or another level before the name narrows it,
    /// and `@` with an id after it makes it one unit's alone.
    pub set: Vec<(String, String)>,
    /// The crosswalks in force.
    pub crosswalks: Crosswalks,
    /// Put what the target has no place for in its extension mechanism.
    pub carry: bool,
    /// Refuse when anything is dropped or approximate.
    pub strict: bool,
    /// List exact values in the report too.
    pub explain: bool,
    /// Write only what a portal may show.
    pub public: bool,
    /// What the IRIs of units start with.
    pub base_iri: Option<String>,
    /// The anchors that signers' certificates are checked against. With none, trust is not checked.
    pub trust: Trust,
    /// The language of findings.
    pub language: Language,
    /// What every XML id ends with, where several outputs go in one file.
    pub(crate) id_suffix: String,
}

impl Options {
    /// Adds a `NAME=VALUE` to [`Options::set`].
    pub fn assign(&mut self, assignment: &str) -> Result<()> {
        let (name, value) = assignment
            .split_once('=')
            .ok_or_else(|| Error::Usage(format!("set takes NAME=VALUE, not {assignment:?}")))?;
        self.set.push((name.trim().to_owned(), value.to_owned()));
        Ok(())
    }

    /// The base IRI, checked, and ending so that an id can follow.
    pub(crate) fn checked_base_iri(&self) -> Result<String> {
        let mut base = self.base_iri.clone().unwrap_or_else(|| format!("{HOME}id/"));
        base.extend((!base.ends_with(['/', '#', ':'])).then_some('/'));
        match oxrdf::NamedNode::new(format!("{base}x")) {
            Ok(_) => Ok(base),
            Err(cause) => Err(Error::Usage(format!("the base IRI {base:?} is not an IRI: {cause}"))),
        }
    }
}
