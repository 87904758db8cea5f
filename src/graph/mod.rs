//! The RiC-O graph of the store, as an index on disk, and SPARQL over it.
//!
//! Each audience has an index of its own in a SQLite file. It is derived from the change log, and can always be
//! thrown away. Queries run in other processes, which is the only way to bound their time and memory.

mod dataset;
mod feed;
mod index;
mod indexer;
mod plan;
mod pool;
mod snapshot;
mod terms;
mod worker;

pub use feed::Feed;
pub use indexer::{Indexer, Piece};
pub use pool::{Answer, Limits, Pool};
pub use snapshot::{Need, Snapshot};
pub use worker::{Question, work};

use crate::error::Error;

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::ErrorCode::{DatabaseCorrupt, NotADatabase};
        let is_damaged = matches!(error.sqlite_error_code(), Some(DatabaseCorrupt | NotADatabase));
        Self::Storage(if is_damaged { index::DAMAGED.into() } else { format!("the graph's index: {error}") })
    }
}

/// Lets requests go before the calling thread.
pub fn give_way() {
    // Only on Linux does this leave the other threads alone.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(8);
}
