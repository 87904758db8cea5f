//! One moment of an index, and the triples that fit a pattern in it.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use oxrdf::{NamedNode, NamedNodeRef, Term, TermRef, Triple};
use rusqlite::{Connection, params_from_iter};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::index::{self, FORMAT, Progress};
use super::terms::{self, Id, PART};
use crate::error::{Error, Result};

/// How long a reader waits for the index to catch up.
const PATIENCE: Duration = Duration::from_secs(2);
const CACHED_TERMS: usize = 100_000;

/// The index to read, and how recent it has to be.
#[derive(Serialize, Deserialize)]
pub struct Need {
    pub path: PathBuf,
    pub source: String,
    /// The serial to wait a little for.
    pub wanted: i64,
    /// The serial without which there is no answer.
    pub least: i64,
}

pub struct Snapshot {
    pub(super) index: Connection,
    /// How many entries of the change log it lacks.
    pub lag: i64,
    terms: RefCell<FxHashMap<Id, Term>>,
    predicates: OnceCell<Vec<Id>>,
}

/// The rows of one ordering that start with some ids.
pub struct Scan {
    by_predicate: bool,
    fixed: usize,
    /// The fixed ids, and then those of the last row read.
    last: [Id; 3],
}

impl Scan {
    fn sql(&self) -> &'static str {
        match (self.by_predicate, self.fixed) {
            (false, 0) => "SELECT a, b, c FROM spo WHERE (a, b, c) > (?1, ?2, ?3) ORDER BY a, b, c",
            (false, 1) => "SELECT b, c FROM spo WHERE a = ?1 AND (b, c) > (?2, ?3) ORDER BY b, c",
            (false, 2) => "SELECT c FROM spo WHERE a = ?1 AND b = ?2 AND c > ?3 ORDER BY c",
            (false, _) => "SELECT 1 FROM spo WHERE a = ?1 AND b = ?2 AND c = ?3",
            (true, 1) => "SELECT b, c FROM pos WHERE a = ?1 AND (b, c) > (?2, ?3) ORDER BY b, c",
            (true, _) => "SELECT c FROM pos WHERE a = ?1 AND b = ?2 AND c > ?3 ORDER BY c",
        }
    }
}

impl Snapshot {
    pub fn open(need: &Need) -> Result<Self> {
        let start = Instant::now();
        loop {
            let (found, is_late) = (Self::as_it_is(&need.path), start.elapsed() > PATIENCE);
            let is_ours = |progress: &Progress| progress.source == format!("{FORMAT} {}", need.source);
            match found {
                Ok((snapshot, progress))
                    if is_ours(&progress)
                        && progress.is_built
                        && progress.serial >= if is_late { need.least } else { need.wanted } =>
                {
                    return Ok(Self { lag: (need.wanted - progress.serial).max(0), ..snapshot });
                }
                Err(error) if is_late && need.path.exists() => return Err(error),
                _ if is_late => {
                    return Err(Error::Busy("the graph is being brought up to date; try again shortly".into()));
                }
                _ => std::thread::sleep(Duration::from_millis(5)),
            }
        }
    }

    pub(super) fn as_it_is(path: &Path) -> Result<(Self, Progress)> {
        let index = index::for_reading(path)?;
        index.execute_batch("BEGIN")?;
        let progress = Progress::of(&index)?;
        Ok((Self { index, lag: 0, terms: RefCell::default(), predicates: OnceCell::new() }, progress))
    }

    pub(super) fn id(&self, term: TermRef) -> Result<Option<Id>> {
        terms::id_of(&self.index, term)
    }

    pub(super) fn term(&self, id: Id) -> Result<Term> {
        let mut cache = self.terms.borrow_mut();
        if let Some(term) = cache.get(&id) {
            return Ok(term.clone());
        } else if cache.len() >= CACHED_TERMS {
            cache.clear();
        }
        let term = terms::term_of(&self.index, id)?;
        if !matches!(&term, Term::Literal(text) if text.value().len() > 200) {
            cache.insert(id, term.clone());
        }
        Ok(term)
    }

    fn predicates(&self) -> Result<&[Id]> {
        if let Some(known) = self.predicates.get() {
            return Ok(known);
        }
        let sql = "WITH RECURSIVE each (a) AS (SELECT MIN(a) FROM pos UNION ALL SELECT (SELECT MIN(a) FROM pos WHERE a > each.a) \
            FROM each WHERE a IS NOT NULL) SELECT a FROM each WHERE a IS NOT NULL";
        let found = self.index.prepare(sql)?.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
        Ok(self.predicates.get_or_init(|| found))
    }

    /// The scans that together give the triples of a pattern. With a subject and an object only, they give more.
    pub(super) fn scans(&self, pattern: [Option<Id>; 3]) -> Result<Vec<Scan>> {
        let scan = |by_predicate, fixed: &[Id]| Scan {
            by_predicate,
            fixed: fixed.len(),
            last: [0, 1, 2].map(|place| fixed.get(place).copied().unwrap_or_default()),
        };
        Ok(vec![match pattern {
            [Some(s), Some(p), Some(o)] => scan(false, &[s, p, o]),
            [Some(s), Some(p), None] => scan(false, &[s, p]),
            [Some(s), None, _] => scan(false, &[s]),
            [None, Some(p), Some(o)] => scan(true, &[p, o]),
            [None, Some(p), None] => scan(true, &[p]),
            [None, None, Some(o)] => return Ok(self.predicates()?.iter().map(|p| scan(true, &[*p, o])).collect()),
            [None, None, None] => scan(false, &[]),
        }])
    }

    /// The next triples of a scan. It is over when there are fewer than `most`, which must be at least 2.
    pub(super) fn read(&self, scan: &mut Scan, most: usize) -> Result<Vec<[Id; 3]>> {
        let (mut statement, mut found) = (self.index.prepare_cached(scan.sql())?, Vec::new());
        let mut rows = statement.query(params_from_iter(scan.last))?;
        while found.len() < most
            && let Some(row) = rows.next()?
        {
            for place in scan.fixed..3 {
                scan.last[place] = row.get(place - scan.fixed)?;
            }
            let [a, b, c] = scan.last;
            found.push(if scan.by_predicate { [c, a, b] } else { [a, b, c] });
        }
        Ok(found)
    }

    /// How many triples fit a pattern, counting no further than `most`.
    pub(super) fn count(&self, pattern: [Option<Id>; 3], most: usize) -> Result<usize> {
        self.scans(pattern)?.iter().try_fold(0, |count, scan| {
            let mut statement =
                self.index.prepare_cached(&format!("SELECT COUNT(*) FROM ({} LIMIT {most})", scan.sql()))?;
            Ok(count + statement.query_row(params_from_iter(scan.last), |row| row.get::<_, i64>(0))? as usize)
        })
    }

    fn triple(&self, [s, p, o]: [Id; 3]) -> Result<Triple> {
        Triple::from_terms(self.term(s)?, self.term(p)?, self.term(o)?)
            .map_err(|_| Error::Storage(index::DAMAGED.into()))
    }

    /// The triples of these patterns' places: `None` for any term.
    pub fn find(&self, pattern: [Option<TermRef>; 3], most: usize) -> Result<Vec<Triple>> {
        let mut ids = [None; 3];
        for (id, term) in ids.iter_mut().zip(pattern).filter_map(|(id, term)| Some((id, term?))) {
            let Some(found) = self.id(term)? else { return Ok(Vec::new()) };
            *id = Some(found);
        }
        let mut found = Vec::new();
        for mut scan in self.scans(ids)? {
            found.extend(self.read(&mut scan, most - found.len())?);
        }
        found.into_iter().map(|triple| self.triple(triple)).collect()
    }

    /// The triples about a resource and the nodes that belong to it directly.
    pub(super) fn owned_by(&self, owner: NamedNodeRef) -> Result<Vec<Triple>> {
        let Some(id) = self.id(owner.into())? else { return Ok(Vec::new()) };
        let mut statement =
            self.index.prepare_cached("SELECT a, b, c FROM spo WHERE a BETWEEN ?1 AND ?2 ORDER BY a, b, c")?;
        let rows = statement.query_map([id, if id & PART == 0 { id | PART } else { id }], |row| {
            Ok([row.get(0)?, row.get(1)?, row.get(2)?])
        })?;
        rows.map(|triple| self.triple(triple?)).collect()
    }

    /// The triples about a resource and every node that belongs to it.
    pub fn describe(&self, resource: NamedNodeRef) -> Result<Vec<Triple>> {
        let (mut triples, inside, mut next) = (self.owned_by(resource)?, format!("{}/", resource.as_str()), 0);
        let mut known: std::collections::HashSet<Term> =
            triples.iter().map(|triple| triple.subject.clone().into()).collect();
        while let Some(object) = triples.get(next).map(|triple| &triple.object) {
            next += 1;
            let part = NamedNode::try_from(object.clone()).ok().filter(|node| node.as_str().starts_with(&inside));
            if let Some(part) = part.filter(|part| !known.contains(&part.clone().into())) {
                let more = self.owned_by(part.as_ref())?;
                known.extend(more.iter().map(|triple| triple.subject.clone().into()).chain([part.into()]));
                triples.extend(more);
            }
        }
        Ok(triples)
    }
}
