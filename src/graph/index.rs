//! The file of an index: its tables, and how far it has got.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, OpenFlags, OptionalExtension};

use crate::error::{Error, Result};

/// Raise it when the tables or the spelling of terms change.
pub const FORMAT: u32 = 1;
pub const DAMAGED: &str = "the graph's index is damaged; run `pasarela reindex`";

/// What outlives a rebuild. `feed` has the graphs that an outside store has been sent; `mark` is 0 once it has the latest.
const KEPT: &str = "
    CREATE TABLE IF NOT EXISTS progress (source TEXT NOT NULL, generation TEXT NOT NULL, serial INTEGER NOT NULL, built INTEGER NOT NULL, feed TEXT);
    INSERT INTO progress SELECT '', '', 0, 0, NULL WHERE NOT EXISTS (SELECT 1 FROM progress);
    CREATE TABLE IF NOT EXISTS feed (graph TEXT PRIMARY KEY, mark INTEGER NOT NULL) WITHOUT ROWID;
    CREATE INDEX IF NOT EXISTS feed_waiting ON feed (graph) WHERE mark > 0;";

/// `n` counts the units that state a triple, and `pieces` has what each stated. With so few predicates, a pattern
/// that has only an object is looked up under each of them, which saves a third ordering.
const DERIVED: [(&str, &str); 5] = [
    ("terms", "(id INTEGER PRIMARY KEY, text TEXT NOT NULL)"),
    ("hashes", "(hash INTEGER, id INTEGER, PRIMARY KEY (hash, id)) WITHOUT ROWID"),
    ("spo", "(a INTEGER, b INTEGER, c INTEGER, n INTEGER NOT NULL, PRIMARY KEY (a, b, c)) WITHOUT ROWID"),
    ("pos", "(a INTEGER, b INTEGER, c INTEGER, PRIMARY KEY (a, b, c)) WITHOUT ROWID"),
    ("pieces", "(unit INTEGER PRIMARY KEY, triples BLOB NOT NULL)"),
];

pub struct Progress {
    /// The store and the recipe that it was made from.
    pub source: String,
    /// Changes with every rebuild.
    pub generation: String,
    /// The last entry of the change log that it has.
    pub serial: i64,
    /// Whether it has ever caught up.
    pub is_built: bool,
    /// A digest of the address that it feeds.
    pub feed: Option<String>,
}

impl Progress {
    pub fn of(index: &Connection) -> Result<Self> {
        let mut statement = index.prepare_cached("SELECT source, generation, serial, built, feed FROM progress")?;
        let progress = statement.query_row([], |row| {
            Ok(Self {
                source: row.get(0)?,
                generation: row.get(1)?,
                serial: row.get(2)?,
                is_built: row.get(3)?,
                feed: row.get(4)?,
            })
        });
        progress.optional()?.ok_or_else(|| Error::Storage(DAMAGED.into()))
    }
}

fn connect(path: &Path, flags: OpenFlags, cache_mib: u32) -> Result<Connection> {
    let index = Connection::open_with_flags(path, flags | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    index.busy_timeout(Duration::from_secs(120))?;
    index.set_prepared_statement_cache_capacity(32);
    Ok(index.pragma_update(None, "cache_size", -1024 * i64::from(cache_mib)).map(|()| index)?)
}

pub fn for_reading(path: &Path) -> Result<Connection> {
    connect(path, OpenFlags::SQLITE_OPEN_READ_ONLY, 32)
}

/// A power cut may lose the last commits, each whole with its serial, so they are simply done again.
pub fn for_writing(path: &Path) -> Result<Connection> {
    let index = connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE, 48)?;
    index.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 67108864",
    )?;
    if !index.table_exists(None, "progress")? {
        index.execute_batch(&format!("BEGIN IMMEDIATE; {KEPT} COMMIT"))?;
    }
    Ok(index)
}

pub fn delete(path: &Path) -> Result<()> {
    for suffix in ["-wal", "-shm", ""] {
        let mut name = path.as_os_str().to_owned();
        name.push(suffix);
        std::fs::remove_file(name)
            .or_else(|error| if error.kind() == std::io::ErrorKind::NotFound { Ok(()) } else { Err(error) })?;
    }
    Ok(())
}

/// Empties the index, for this source. Do it inside a transaction.
pub fn start_again(index: &Connection, source: &str) -> Result<()> {
    for (table, columns) in DERIVED {
        index.execute_batch(&format!("DROP TABLE IF EXISTS {table}; CREATE TABLE {table} {columns}"))?;
    }
    index.execute("UPDATE feed SET mark = mark + 1", [])?;
    let sql = "UPDATE progress SET source = ?1, generation = ?2, serial = 0, built = 0";
    Ok(index.execute(sql, (source, crate::text::random_hex(8)?)).map(drop)?)
}
