//! What the service keeps: rows in SQLite, and bytes in a folder by their SHA-256.
//!
//! Calls block, because their callers hash and parse as well. They belong on a blocking thread.

mod blobs;
mod crosswalks;
mod keys;
mod units;

use std::path::Path;
use std::time::Duration;

use object_store::ObjectStore;
use object_store::local::LocalFileSystem;
use sqlx::SqlitePool;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous};
use tokio::runtime::Handle;

use crate::error::{Error, Result};

pub struct Store {
    pool: SqlitePool,
    blobs: std::sync::Arc<dyn ObjectStore>,
    runtime: Handle,
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        Self::Storage(error.to_string())
    }
}

fn storage(error: impl ToString) -> Error {
    Error::Storage(error.to_string())
}

impl Store {
    /// Opens or creates the store in `folder`, and brings its tables up to date.
    pub async fn open(folder: &Path) -> Result<Self> {
        let blobs = folder.join("blobs");
        let mut builder = std::fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder
            .recursive(true)
            .create(&blobs)
            .map_err(|error| storage(format!("cannot create {}: {error}", blobs.display())))?;
        let options = SqliteConnectOptions::new().filename(folder.join("pasarela.sqlite")).create_if_missing(true);
        let options = options
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Full)
            .busy_timeout(Duration::from_secs(60));
        let pool = SqlitePool::connect_with(options).await?;
        sqlx::migrate!().run(&pool).await.map_err(storage)?;
        let blobs = LocalFileSystem::new_with_prefix(blobs).map_err(storage)?.with_fsync(true);
        Ok(Self { pool, blobs: std::sync::Arc::new(blobs), runtime: Handle::current() })
    }

    pub fn ping(&self) -> Result<()> {
        Ok(self.runtime.block_on(sqlx::query("SELECT 1 FROM units LIMIT 1").fetch_optional(&self.pool)).map(drop)?)
    }
}
