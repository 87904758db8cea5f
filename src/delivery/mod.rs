//! Clients of the archives.
//!
//! A delivery goes step by step. Before a call that changes anything there, it notes in its journal that it is in
//! doubt; and whoever takes it up in doubt asks the archive what happened before calling again.

pub mod archiva;
mod archiva_rules;
pub mod arxiu;
pub mod codes;
mod destination;
pub mod mtom;
mod transport;
pub mod wanarc;

use std::collections::{BTreeMap, HashMap};

pub use codes::meaning;
pub use destination::{Destination, Protocol, destinations};
use serde::{Deserialize, Serialize};
use transport::{Failure, Line};

use crate::bytes::{Blob, Payload};
use crate::error::Result;
use crate::model::Unit;
use crate::report::Finding;

/// What is sent: a SIP, a WANARC request, or the plan of the calls to the Arxiu with the content that it names.
pub struct Package {
    pub bytes: Blob,
    pub contents: HashMap<String, Payload>,
}

impl Package {
    /// With the content of every unit of the tree at hand.
    pub fn with_contents(bytes: Blob, tree: Option<&Unit>) -> Self {
        let mut contents = HashMap::new();
        for unit in tree.into_iter().flat_map(Unit::tree) {
            unit.each_statement(|statement| {
                contents.extend(statement.payload.clone().map(|payload| (statement.value.clone(), payload)))
            });
        }
        Self { bytes, contents }
    }
}

/// How far a delivery has got.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    /// The next call may have been made already.
    pub doubt: bool,
    /// The archive's own rules have been checked.
    pub checked: bool,
    /// What the archive knows it by, once it has it.
    pub reference: Option<String>,
    /// For the Arxiu: how many nodes are there, the ids of those that hold others, and a CSV fetched for the next.
    pub done: usize,
    pub holders: BTreeMap<usize, String>,
    pub csv: Option<String>,
}

/// One call to an archive, and what came of it.
#[derive(PartialEq)]
pub struct Answer {
    pub call: String,
    /// The archive's code, if it gave one.
    pub code: Option<String>,
    /// Its own words, or why there were none.
    pub text: String,
}

/// What an archive calls one of our units.
pub struct Link {
    pub unit: String,
    /// The id of its node in the Arxiu.
    pub node: String,
    /// The ENI identifier that the Arxiu gave it.
    pub identifier: Option<String>,
}

/// Where a delivery keeps what must outlive a crash.
pub trait Journal {
    /// Returns once the progress, and all that was noted before it, is durable.
    fn save(&mut self, progress: &Progress) -> Result<()>;
    fn heard(&mut self, answer: Answer);
    fn link(&mut self, link: Link);
}

/// Where a delivery stands when it can go no further for now.
pub enum Outcome {
    /// The archive has it, and has not decided.
    Waiting(String),
    Accepted(String),
    /// It is worth trying again later.
    Again(String),
    Failed(String, Vec<Finding>),
}

impl From<Failure> for Outcome {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Refused { retry: false, .. } => Self::Failed(failure.to_string(), Vec::new()),
            _ => Self::Again(failure.to_string()),
        }
    }
}

/// Takes a delivery as far as it can go now.
pub fn advance(
    to: &Destination,
    package: &Package,
    progress: &mut Progress,
    journal: &mut dyn Journal,
) -> Result<Outcome> {
    let line = &mut Line::new(to, journal)?;
    let outcome = match to.protocol {
        Protocol::Archiva => archiva::advance(line, &package.bytes, progress),
        Protocol::Wanarc => wanarc::advance(line, &package.bytes, progress),
        Protocol::Arxiu => arxiu::advance(line, package, progress),
    };
    outcome.or_else(|failure| match failure {
        Failure::Ours(error) => Err(error),
        theirs => Ok(theirs.into()),
    })
}

/// For calls that change nothing there.
struct Unrecorded;

impl Journal for Unrecorded {
    fn save(&mut self, _: &Progress) -> Result<()> {
        Ok(())
    }

    fn heard(&mut self, _: Answer) {}

    fn link(&mut self, _: Link) {}
}

/// Asks an archive something, outside any delivery.
fn ask<T>(to: &Destination, question: impl FnOnce(&mut Line) -> Result<T, Failure>) -> Result<T> {
    question(&mut Line::new(to, &mut Unrecorded)?).map_err(Failure::into_error)
}
