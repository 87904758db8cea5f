//! What the service keeps: rows in SQLite or PostgreSQL, and bytes by their SHA-256 in a folder or a bucket.
//!
//! Calls block, because their callers hash and parse as well. They belong on a blocking thread.

mod backup;
mod blobs;
mod body;
mod crosswalks;
mod history;
mod keys;
mod search;
mod sql;
mod units;

use std::path::PathBuf;
use std::sync::LazyLock;

pub use history::{Change, Event};
pub use keys::{ApiKey, Role};
pub use search::Filter;
pub use sql::Tx;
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

pub struct Store {
    database: sql::Database,
    blobs: blobs::Blobs,
}

fn storage(error: impl ToString) -> Error {
    Error::Storage(error.to_string())
}

/// Creates a folder that only its owner can enter.
fn private_folder(path: &std::path::Path) -> Result<()> {
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path).map_err(|error| storage(format!("cannot create {}: {error}", path.display())))
}

impl Store {
    /// Opens or creates the store, and brings its tables up to date.
    pub fn open(location: &Location) -> Result<Self> {
        // ring has no post-quantum key exchange, but unlike the alternative it builds in seconds with any C compiler.
        #[allow(deprecated)]
        let _ = rustls::crypto::ring::default_provider().install_default();
        Ok(Self { database: sql::Database::open(location)?, blobs: blobs::Blobs::open(location)? })
    }

    /// Fails if the database or the blob store does not answer.
    pub fn ping(&self) -> Result<()> {
        self.read(|tx| tx.rows("SELECT version FROM units LIMIT 1", &[]).map(drop))?;
        self.blobs.has(&"0".repeat(64)).map(drop)
    }
}
