//! Bringing an index up to date.

use std::path::{Path, PathBuf};
use std::sync::mpsc::sync_channel;
use std::time::{Duration, Instant};

use oxrdf::{LiteralRef, TermRef, Triple};
use rusqlite::{Connection, OptionalExtension, params_from_iter};
use rustc_hash::FxHashMap;

use super::index::{self, DAMAGED, FORMAT, Progress};
use super::terms::{self, Id, PART};
use crate::error::{Error, Result};

/// A transaction ends at either of these. Long ones rewrite fewer pages, and short ones show their work sooner.
const MOST_TRIPLES: usize = 600_000;
const LONGEST: Duration = Duration::from_secs(3);
/// Rows in one statement.
const ROWS: usize = 64;

/// An entry of the change log: all that a unit states now, which is nothing if it is gone.
pub struct Piece {
    pub serial: i64,
    pub unit: String,
    pub triples: Vec<Triple>,
}

pub struct Indexer {
    path: PathBuf,
    index: Connection,
}

impl Indexer {
    /// Opens the file, or a new one in place of what is no index.
    pub fn open(path: &Path) -> Result<Self> {
        let index =
            index::for_writing(path).and_then(|index| Progress::of(&index).map(|_| index)).or_else(
                |error| match error {
                    Error::Storage(cause) if cause == DAMAGED => {
                        index::delete(path).and_then(|()| index::for_writing(path))
                    }
                    other => Err(other),
                },
            );
        Ok(Self { path: path.to_owned(), index: index? })
    }

    fn transaction<T>(&self, work: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        let tx = rusqlite::Transaction::new_unchecked(&self.index, rusqlite::TransactionBehavior::Immediate)?;
        let done = work(&tx)?;
        Ok(tx.commit().map(|()| done)?)
    }

    /// Empties the index, for this source.
    pub fn start_again(&mut self, source: &str) -> Result<()> {
        let source = format!("{FORMAT} {source}");
        match self.transaction(|tx| index::start_again(tx, &source)) {
            Err(Error::Storage(cause)) if cause == DAMAGED => {
                index::delete(&self.path)?;
                *self = Self::open(&self.path)?;
                self.transaction(|tx| index::start_again(tx, &source))
            }
            other => other,
        }
    }

    /// Writes the file anew, so that nothing that was deleted stays in its free pages or in its log.
    pub fn scrub(&self) -> Result<()> {
        Ok(self.index.execute_batch("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)")?)
    }

    /// Whether it was made from this source, and is not ahead of the log's last serial.
    pub fn follows(&self, source: &str, last: i64) -> Result<bool> {
        Progress::of(&self.index)
            .map(|progress| progress.source == format!("{FORMAT} {source}") && progress.serial <= last)
    }

    /// Applies the log until it has `last`. `after` gives the next entries after a serial; it runs on another thread.
    /// Gives how many it applied, or None if another process changed the index meanwhile.
    pub fn catch_up(&self, last: i64, after: &(dyn Fn(i64) -> Result<Vec<Piece>> + Sync)) -> Result<Option<u64>> {
        let Progress { generation, mut serial, is_built, .. } = Progress::of(&self.index)?;
        if serial >= last && is_built {
            return Ok(Some(0));
        }
        std::thread::scope(|scope| {
            let ((sender, pages), mut count) = (sync_channel(2), 0);
            scope.spawn(move || {
                let mut next = Some(serial);
                while let Some(page) = next.filter(|serial| *serial < last).map(after) {
                    next = page.as_ref().ok().and_then(|page| Some(page.last()?.serial));
                    if sender.send(page).is_err() {
                        break;
                    }
                }
            });
            loop {
                let is_done = self.transaction(|tx| {
                    let progress = Progress::of(tx)?;
                    if (&progress.generation, progress.serial) != (&generation, serial) {
                        return Ok(None);
                    }
                    let (mut batch, start, mut is_done) = (Batch::new(tx)?, Instant::now(), false);
                    while !is_done && batch.deltas.len() < MOST_TRIPLES && start.elapsed() < LONGEST {
                        let page = pages.recv().unwrap_or(Ok(Vec::new()))?;
                        is_done = page.is_empty();
                        for piece in page {
                            batch.replace(&piece)?;
                            (serial, count) = (piece.serial, count + u64::from(!piece.triples.is_empty()));
                        }
                    }
                    batch.write(progress.feed.is_some())?;
                    tx.execute("UPDATE progress SET serial = ?1, built = built OR ?2", (serial, is_done))?;
                    Ok(Some(is_done))
                })?;
                if is_done != Some(false) {
                    return Ok(is_done.map(|_| count));
                }
            }
        })
    }
}

/// The changes of one transaction, gathered so that they can be written in the order of the file.
struct Batch<'a> {
    index: &'a Connection,
    rows: FxHashMap<String, i64>,
    last_row: i64,
    /// Hash and row of each new term.
    hashes: Vec<[i64; 2]>,
    deltas: FxHashMap<[Id; 3], i64>,
    spelling: String,
}

impl<'a> Batch<'a> {
    fn new(index: &'a Connection) -> Result<Self> {
        let last_row = index.query_row("SELECT COALESCE(MAX(id), 0) FROM terms", [], |row| row.get(0))?;
        Ok(Self {
            index,
            last_row,
            rows: FxHashMap::default(),
            hashes: Vec::new(),
            deltas: FxHashMap::default(),
            spelling: String::new(),
        })
    }

    fn id(&mut self, term: TermRef) -> Result<Id> {
        let part = terms::spell(term, &mut self.spelling);
        if let Some(row) = self.rows.get(&self.spelling) {
            return Ok(row << 8 | part);
        }
        let row = match terms::row_of(self.index, &self.spelling)? {
            Some(row) => row,
            None => {
                self.last_row += 1;
                self.index
                    .prepare_cached("INSERT INTO terms VALUES (?1, ?2)")?
                    .execute((self.last_row, &self.spelling))?;
                self.hashes.push([terms::hash(&self.spelling), self.last_row]);
                self.last_row
            }
        };
        self.rows.insert(self.spelling.clone(), row);
        Ok(row << 8 | part)
    }

    fn replace(&mut self, piece: &Piece) -> Result<()> {
        let (unit, mut stated) = (self.id(LiteralRef::new_simple_literal(&piece.unit).into())? >> 8, Vec::new());
        for Triple { subject, predicate, object } in &piece.triples {
            stated.push([self.id(subject.as_ref().into())?, self.id(predicate.into())?, self.id(object.as_ref())?]);
        }
        stated.sort_unstable();
        let mut earlier = self.index.prepare_cached("SELECT triples FROM pieces WHERE unit = ?1")?;
        let earlier: Option<Vec<u8>> = earlier.query_row([unit], |row| row.get(0)).optional()?;
        unpack(&earlier.unwrap_or_default())
            .into_iter()
            .for_each(|triple| *self.deltas.entry(triple).or_default() -= 1);
        stated.iter().for_each(|triple| *self.deltas.entry(*triple).or_default() += 1);
        Ok(self
            .index
            .prepare_cached("REPLACE INTO pieces VALUES (?1, ?2)")?
            .execute((unit, pack(&stated)))
            .map(drop)?)
    }

    fn write(self, is_fed: bool) -> Result<()> {
        let index = self.index;
        let deltas: Vec<_> = self
            .deltas
            .into_iter()
            .filter(|(_, delta)| *delta != 0)
            .map(|([s, p, o], delta)| [s, p, o, delta])
            .collect();
        let (mut owners, mut added) = (Vec::new(), Vec::new());
        let mut count = index.prepare_cached("SELECT n FROM spo WHERE a = ?1 AND b = ?2 AND c = ?3")?;
        let mut lessened = Vec::new();
        for &[s, p, o, delta] in &deltas {
            let had =
                || count.query_row([s, p, o], |row| row.get::<_, i64>(0)).optional().map(Option::unwrap_or_default);
            let had = (is_fed || delta < 0).then(had).transpose()?;
            owners.extend(had.filter(|had| is_fed && (*had == 0 || had + delta <= 0)).map(|_| s & !PART));
            if had.is_some_and(|had| had + delta <= 0) {
                lessened.push([s, p, o])
            } else {
                added.push([s, p, o, delta])
            }
        }
        drop(deltas);
        for [s, p, o] in lessened {
            index.prepare_cached("DELETE FROM spo WHERE a = ?1 AND b = ?2 AND c = ?3")?.execute([s, p, o])?;
            index.prepare_cached("DELETE FROM pos WHERE a = ?1 AND b = ?2 AND c = ?3")?.execute([p, o, s])?;
        }
        insert(index, "hashes", self.hashes, "")?;
        insert(index, "pos", added.iter().map(|&[s, p, o, _]| [p, o, s]).collect(), "ON CONFLICT DO NOTHING")?;
        insert(index, "spo", added, "ON CONFLICT DO UPDATE SET n = n + excluded.n")?;
        owners.sort_unstable();
        owners.dedup();
        owners.into_iter().try_for_each(|owner| super::feed::mark(index, owner))
    }
}

fn insert<const N: usize>(index: &Connection, table: &str, mut rows: Vec<[i64; N]>, on_conflict: &str) -> Result<()> {
    rows.sort_unstable();
    let (many, rest) = rows.as_chunks::<ROWS>();
    let statement = |count| {
        let rows = vec![format!("({})", ["?"; N].join(", ")); count].join(", ");
        index.prepare_cached(&format!("INSERT INTO {table} VALUES {rows} {on_conflict}"))
    };
    let (mut of_many, mut of_one) = (statement(ROWS)?, statement(1)?);
    many.iter().try_for_each(|rows| of_many.execute(params_from_iter(rows.as_flattened())).map(drop))?;
    Ok(rest.iter().try_for_each(|row| of_one.execute(params_from_iter(row)).map(drop))?)
}

/// Each id as what it differs in from the one above it, seven bits to a byte.
fn pack(triples: &[[Id; 3]]) -> Vec<u8> {
    let (mut bytes, mut above) = (Vec::new(), [0; 3]);
    for triple in triples {
        for mut rest in [0, 1, 2].map(|place| triple[place] ^ above[place]) {
            while rest > 0x7f {
                bytes.push(rest as u8 | 0x80);
                rest >>= 7;
            }
            bytes.push(rest as u8);
        }
        above = *triple;
    }
    bytes
}

fn unpack(bytes: &[u8]) -> Vec<[Id; 3]> {
    let numbers = bytes
        .split_inclusive(|byte| *byte < 0x80)
        .map(|number| number.iter().rfold(0, |id, byte| id << 7 | Id::from(byte & 0x7f)));
    let (numbers, mut above) = (numbers.collect::<Vec<_>>(), [0; 3]);
    let triple = |differences: &[Id; 3]| {
        above = [0, 1, 2].map(|place| above[place] ^ differences[place]);
        above
    };
    numbers.as_chunks().0.iter().map(triple).collect()
}
