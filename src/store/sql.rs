//! Connections and transactions. All that differs between SQLite and PostgreSQL is here.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use sqlx::any::{AnyArguments, AnyPoolOptions, AnyRow};
use sqlx::migrate::Migrator;
use sqlx::query::Query;
use sqlx::{Any, AnyPool, AssertSqlSafe, Executor, Row, Transaction};

use super::blobs::Blobs;
use super::changes::Pending;
use super::{Audience, Location, RUNTIME, Store, private_folder, storage};
use crate::error::{Error, Result};

/// Ids or rows in one statement.
const BATCH: usize = 100;
const DEADLOCK: &str = "deadlock";
const SQLITE_SETTINGS: &str = "PRAGMA busy_timeout = 60000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL";
/// Bytes that SQLite's log may grow by before it is emptied.
const LOG: u64 = 128 << 20;

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        let is_deadlock = error.as_database_error().and_then(|error| error.code()).is_some_and(|code| code == "40P01");
        Self::Storage(if is_deadlock { DEADLOCK.into() } else { error.to_string() })
    }
}

pub struct Database {
    pool: AnyPool,
    is_sqlite: bool,
    /// SQLite's log, and its size after the last attempt to empty it.
    log: Option<(PathBuf, AtomicU64)>,
}

impl Database {
    pub fn open(location: &Location) -> Result<Self> {
        sqlx::any::install_default_drivers();
        let url = match &location.database_url {
            Some(url) if url.starts_with("postgres://") || url.starts_with("postgresql://") => url.clone(),
            Some(_) => {
                return Err(Error::Usage(
                    "DATABASE_URL must start with postgres://; leave it out to use SQLite".into(),
                ));
            }
            None => {
                private_folder(&location.data)?;
                let path = std::path::absolute(location.data.join("pasarela.sqlite"))?;
                format!("sqlite:{}?mode=rwc", utf8_percent_encode(&path.to_string_lossy(), NON_ALPHANUMERIC))
            }
        };
        let is_sqlite = location.database_url.is_none();
        // A commit must be on disk when it returns, whatever the server's default.
        let settings =
            if is_sqlite { SQLITE_SETTINGS } else { "SET synchronous_commit = on; SET client_min_messages = warning" };
        let options = AnyPoolOptions::new().max_connections(16).test_before_acquire(!is_sqlite);
        let options = options
            .after_connect(move |connection, _| Box::pin(async move { connection.execute(settings).await.map(drop) }));
        RUNTIME.block_on(async {
            // A pool hides why it cannot connect behind a time-out.
            let first = <sqlx::AnyConnection as sqlx::Connection>::connect(&url).await;
            sqlx::Connection::close(first.map_err(|error| storage(format!("cannot open the database: {error}")))?)
                .await?;
            let pool = options.connect(&url).await?;
            let shared = sqlx::migrate!();
            let own =
                if is_sqlite { sqlx::migrate!("migrations/sqlite") } else { sqlx::migrate!("migrations/postgres") };
            Migrator::with_migrations(shared.iter().chain(own.iter()).cloned().collect())
                .run(&pool)
                .await
                .map_err(storage)?;
            let log = is_sqlite.then(|| (location.data.join("pasarela.sqlite-wal"), AtomicU64::new(0)));
            Ok(Self { pool, is_sqlite, log })
        })
    }

    /// SQLite reuses its log only at a moment when nobody reads, and a busy service has none. This waits a little for one.
    fn bound_log(&self) -> Result<()> {
        let Some((path, left)) = &self.log else { return Ok(()) };
        let size = || path.metadata().map_or(0, |file| file.len());
        let now = size();
        if now < left.fetch_min(now, Ordering::Relaxed) + LOG {
            return Ok(());
        }
        left.store(now, Ordering::Relaxed);
        RUNTIME.block_on(async {
            let mut connection = self.pool.acquire().await?.detach();
            connection.execute("PRAGMA busy_timeout = 2000; PRAGMA wal_checkpoint(TRUNCATE)").await?;
            sqlx::Connection::close(connection).await
        })?;
        left.store(size(), Ordering::Relaxed);
        Ok(())
    }
}

/// A value bound to a statement.
#[derive(Clone, Copy)]
pub enum Arg<'a> {
    Text(Option<&'a str>),
    Number(i64),
}

impl<'a> From<&'a str> for Arg<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(Some(text))
    }
}

impl<'a> From<&'a String> for Arg<'a> {
    fn from(text: &'a String) -> Self {
        Self::Text(Some(text))
    }
}

impl<'a> From<Option<&'a str>> for Arg<'a> {
    fn from(text: Option<&'a str>) -> Self {
        Self::Text(text)
    }
}

impl From<i64> for Arg<'_> {
    fn from(number: i64) -> Self {
        Self::Number(number)
    }
}

macro_rules! args {
    ($($value:expr),* $(,)?) => { &[$($crate::store::sql::Arg::from($value)),*] };
}
pub(super) use args;

/// The text of a statement is always ours. Values are only ever bound.
fn query(sql: &str, args: &[Arg]) -> Query<'static, Any, AnyArguments> {
    args.iter().fold(sqlx::query(AssertSqlSafe(sql.to_owned())), |query, arg| match arg {
        // PostgreSQL has no NUL in text.
        Arg::Text(text) => query.bind(text.map(|text| text.replace('\0', "\u{fffd}"))),
        Arg::Number(number) => query.bind(*number),
    })
}

/// The places of `count` values, after `before` others.
pub fn marks(before: usize, count: usize) -> String {
    (before + 1..=before + count).map(|number| format!("${number}")).collect::<Vec<_>>().join(", ")
}

/// The statement and its values for each batch of the ids.
fn batches<'a>(sql: &'a str, args: &'a [Arg], ids: &'a [&str]) -> impl Iterator<Item = (String, Vec<Arg<'a>>)> {
    ids.chunks(BATCH).map(|ids| {
        (
            sql.replace('?', &marks(args.len(), ids.len())),
            args.iter().copied().chain(ids.iter().map(|id| Arg::from(*id))).collect(),
        )
    })
}

/// A row of a result.
pub struct Cells(AnyRow);

impl Cells {
    /// Whether the text there is not NULL.
    pub fn is_there(&self, index: usize) -> bool {
        self.0.try_get::<Option<&str>, _>(index).is_ok_and(|text| text.is_some())
    }

    pub fn optional(&self, index: usize) -> Result<Option<String>> {
        Ok(self.0.try_get(index)?)
    }

    pub fn text(&self, index: usize) -> Result<String> {
        Ok(self.0.try_get(index)?)
    }

    pub fn number(&self, index: usize) -> Result<i64> {
        Ok(self.0.try_get(index)?)
    }
}

/// A transaction. What is done in it is kept whole or not at all.
pub struct Tx<'s> {
    inner: Transaction<'static, Any>,
    is_sqlite: bool,
    pub(super) blobs: &'s Blobs,
    /// Whose units it reads.
    pub audience: Audience,
    pub(super) pending: Pending,
}

impl Tx<'_> {
    /// Gives the number of rows changed.
    pub(super) fn execute(&mut self, sql: &str, args: &[Arg]) -> Result<u64> {
        Ok(RUNTIME.block_on(query(sql, args).execute(&mut *self.inner))?.rows_affected())
    }

    pub(super) fn rows(&mut self, sql: &str, args: &[Arg]) -> Result<Vec<Cells>> {
        Ok(RUNTIME.block_on(query(sql, args).fetch_all(&mut *self.inner))?.into_iter().map(Cells).collect())
    }

    /// Runs a statement whose `?` stands for a list of ids, of any length. The ids are bound after `args`.
    pub(super) fn execute_for(&mut self, sql: &str, args: &[Arg], ids: &[&str]) -> Result<()> {
        batches(sql, args, ids).try_for_each(|(sql, args)| self.execute(&sql, &args).map(drop))
    }

    pub(super) fn rows_for(&mut self, sql: &str, ids: &[&str]) -> Result<Vec<Cells>> {
        let found = batches(sql, &[], ids).map(|(sql, args)| self.rows(&sql, &args)).collect::<Result<Vec<_>>>()?;
        Ok(found.into_iter().flatten().collect())
    }

    /// Inserts any number of rows into `table (columns)`, given one cell after another. Gives how many went in.
    pub(super) fn insert(&mut self, into: &str, cells: &[Arg], on_conflict: &str) -> Result<u64> {
        let width = into.split(',').count();
        cells.chunks(BATCH * width).try_fold(0, |count, cells| {
            let rows: Vec<_> =
                (0..cells.len()).step_by(width).map(|before| format!("({})", marks(before, width))).collect();
            Ok(count + self.execute(&format!("INSERT INTO {into} VALUES {} {on_conflict}", rows.join(", ")), cells)?)
        })
    }

    /// A query and its one value, for the ids of units that have a word starting with each of these, which are only
    /// letters and digits.
    pub(super) fn with_words(&self, words: &[String]) -> (String, String) {
        let units = self.audience.units();
        let terms = |spell: fn(&String) -> String, and| words.iter().map(spell).collect::<Vec<_>>().join(and);
        if self.is_sqlite {
            let tables = format!("{units}_words CROSS JOIN {units}_numbers ON number = {units}_words.rowid");
            (format!("SELECT id FROM {tables} WHERE {units}_words MATCH $1"), terms(|word| format!("\"{word}\"*"), " "))
        } else {
            // Apart from any limit, which would make the planner read the table in the hope of early matches.
            let found = format!(
                "SELECT id FROM {units} WHERE array_to_tsvector(string_to_array(ltrim(words), ' ')) @@ $1::tsquery"
            );
            let sql = format!("WITH found AS MATERIALIZED ({found}) SELECT id FROM found");
            (sql, terms(|word| format!("'{word}':*"), " & "))
        }
    }

    /// The test that a value is in the result of a query, in the form that makes the planner run the query first.
    pub(super) fn among(&self, query: &str) -> String {
        if self.is_sqlite { format!("IN ({query})") } else { format!("= ANY (ARRAY({query}))") }
    }

    /// The rows one at a time, for a result of any size.
    pub(super) fn each_row(&mut self, sql: &str, mut take: impl FnMut(Cells) -> Result<()>) -> Result<()> {
        let mut rows = query(sql, &[]).fetch(&mut *self.inner);
        while let Some(row) = RUNTIME.block_on(futures_util::TryStreamExt::try_next(&mut rows))? {
            take(Cells(row))?;
        }
        Ok(())
    }
}

impl Store {
    /// Reads one snapshot.
    pub fn read<T>(&self, work: impl FnOnce(&mut Tx) -> Result<T>) -> Result<T> {
        self.read_for(Audience::Staff, work)
    }

    /// Reads one snapshot of the units that this audience has.
    pub fn read_for<T>(&self, audience: Audience, work: impl FnOnce(&mut Tx) -> Result<T>) -> Result<T> {
        let begin = if self.database.is_sqlite { "BEGIN" } else { "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" };
        self.within(begin, |tx| {
            tx.audience = audience;
            work(tx)
        })
    }

    /// Commits the work if it succeeds. SQLite has one writer at a time; on PostgreSQL, [`Tx::lock`] orders them.
    pub fn write<T>(&self, mut work: impl FnMut(&mut Tx) -> Result<T>) -> Result<T> {
        let begin = if self.database.is_sqlite { "BEGIN IMMEDIATE" } else { "BEGIN ISOLATION LEVEL READ COMMITTED" };
        self.database.bound_log().unwrap_or_else(|error| log::warn!("cannot empty the log of the database: {error}"));
        for _ in 0..4 {
            match self.within(begin, &mut work) {
                Err(Error::Storage(cause)) if cause == DEADLOCK => {}
                outcome => return outcome,
            }
        }
        self.within(begin, work)
    }

    fn within<T>(&self, begin: &'static str, work: impl FnOnce(&mut Tx) -> Result<T>) -> Result<T> {
        let _for_drop = RUNTIME.enter();
        let inner = RUNTIME.block_on(self.database.pool.begin_with(begin))?;
        let mut tx = Tx {
            inner,
            is_sqlite: self.database.is_sqlite,
            blobs: &self.blobs,
            audience: Audience::Staff,
            pending: Pending::default(),
        };
        match work(&mut tx).and_then(|done| tx.settle().map(|()| done)) {
            Ok(done) => Ok(RUNTIME.block_on(tx.inner.commit()).map(|()| done)?),
            Err(error) => {
                _ = RUNTIME.block_on(tx.inner.rollback());
                Err(error)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_that_a_reader_made_grow_is_emptied_at_the_next_write() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&Location { data: folder.path().into(), database_url: None, blobs: None }).unwrap();
        let size = || folder.path().join("pasarela.sqlite-wal").metadata().unwrap().len();
        let write = |sql: &str| store.write(|tx| tx.execute(sql, &[]).map(drop));
        let held =
            store.read(|tx| tx.keys().and_then(|_| write(&format!("CREATE TABLE filler AS SELECT zeroblob({LOG})"))));
        assert!(held.is_ok() && size() > LOG);
        write("CREATE TABLE later (id TEXT)").unwrap();
        assert!(size() < LOG / 100);
    }
}
