//! What the service keeps: rows in SQLite or PostgreSQL, and bytes by their SHA-256 in a folder or a bucket.
//!
//! Calls block, because their callers hash and parse as well. They belong on a blocking thread.

mod backup;
mod blobs;
mod body;
mod changes;
mod columns;
mod conditions;
mod crosswalks;
mod erasure;
mod harvest;
mod history;
mod keys;
mod publication;
mod search;
mod settings;
mod sign_ins;
mod sql;
mod transfers;
mod units;

use std::path::PathBuf;
use std::sync::LazyLock;

pub use changes::{Clock, Placed};
pub use harvest::{Item, Selection, datestamp};
pub use history::{Change, Event};
pub use keys::{ApiKey, Role};
pub use publication::Publication;
pub use search::Filter;
pub use sql::Tx;
pub use transfers::{Heard, Linked, Outgoing, TransferFilter, TransferState};
pub use units::Stored;

use crate::error::{Error, Result};

/// Drives the connections, whichever thread asks.
static RUNTIME: LazyLock<tokio::runtime::Runtime> = LazyLock::new(|| {
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    builder.worker_threads(2).thread_name("store").enable_all().build().expect("threads can be started")
});

/// Where things are kept. It has no `Debug`, since the URL may hold a password.
pub struct Location {
    /// The folder for whichever of the other two is not given.
    pub data: PathBuf,
    pub database_url: Option<String>,
    /// A folder, or `s3://bucket/prefix`.
    pub blobs: Option<String>,
}

/// Each audience has units of its own, so what is read for the public cannot hold anything else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Audience {
    /// Every record, with its private values.
    Staff,
    /// The public view.
    Public,
}

impl Audience {
    pub const BOTH: [Self; 2] = [Self::Staff, Self::Public];

    pub fn name(self) -> &'static str {
        ["staff", "public"][self as usize]
    }

    fn units(self) -> &'static str {
        ["units", "public_units"][self as usize]
    }

    fn organs(self) -> &'static str {
        ["organs", "public_organs"][self as usize]
    }
}

pub struct Store {
    database: sql::Database,
    blobs: blobs::Blobs,
}

fn storage(error: impl ToString) -> Error {
    Error::Storage(error.to_string())
}

/// Creates a folder that only its owner can enter.
pub fn private_folder(path: &std::path::Path) -> Result<()> {
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path).map_err(|error| storage(format!("cannot create {}: {error}", path.display())))
}

impl Store {
    /// Opens or creates the store, and brings its tables up to date.
    pub fn open(location: &Location) -> Result<Self> {
        crate::outside::prepare_tls();
        let store = Self { database: sql::Database::open(location)?, blobs: blobs::Blobs::open(location)? };
        store.write(|tx| tx.ensure_identity()).map(|()| store)
    }

    /// Fails if the database or the blob store does not answer.
    pub fn ping(&self) -> Result<()> {
        self.read(|tx| tx.rows("SELECT version FROM units LIMIT 1", &[]).map(drop))?;
        self.blobs.has(&"0".repeat(64)).map(drop)
    }
}
