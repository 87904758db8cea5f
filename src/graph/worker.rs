//! The process that runs queries, one at a time.
//!
//! It reads a question as a line of JSON, and answers with frames: a letter, a length, and that many bytes.
//! It ends itself when a query runs out of time, and the system ends it when one runs out of memory.

use std::io::{self, BufRead, BufWriter, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use oxrdf::{Literal, Term};
use oxrdfio::RdfFormat;
use serde::{Deserialize, Serialize};
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
use spareval::{QueryEvaluationError, QueryEvaluator, QueryResults};
use spargebra::SparqlParser;

use super::{Limits, Need, Snapshot, plan};
use crate::error::{Error, Result};
use crate::formats::rico::iris::Names;

pub const DATA: u8 = b'D';
pub const OUTCOME: u8 = b'O';
/// The exit status after a query that took too long.
pub const OUT_OF_TIME: i32 = 124;

#[derive(Serialize, Deserialize)]
pub struct Question {
    pub query: String,
    /// The media types to answer in: for a table or a boolean, and for a graph.
    pub table_type: String,
    pub graph_type: String,
    /// Whether a text that a spreadsheet would take for a formula gets an apostrophe.
    pub for_spreadsheet: bool,
    /// Rows or triples after which to stop.
    pub most: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub enum Outcome {
    Done { media_type: String, lag: i64 },
    Wrong(String),
    Busy(String),
    Failed(String),
}

struct Frames<W>(W);

impl<W: Write> Frames<W> {
    fn frame(&mut self, kind: u8, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(&[&[kind][..], &(bytes.len() as u64).to_le_bytes(), bytes].concat())?;
        self.0.flush()
    }
}

impl<W: Write> Write for Frames<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.frame(DATA, bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(unix)]
fn confine(limits: &Limits) -> io::Result<()> {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
    for (resource, most) in [(Resource::Data, limits.mebibytes << 20), (Resource::Core, 0)] {
        let most = Some(getrlimit(resource).maximum.map_or(most, |allowed| allowed.min(most)));
        setrlimit(resource, Rlimit { current: most, maximum: most })?;
    }
    Ok(())
}

/// Answers questions from standard input until it is closed.
pub fn work(limits: Limits) -> Result<()> {
    #[cfg(unix)]
    confine(&limits)?;
    super::give_way();
    let (ticks, watched) = channel();
    std::thread::spawn(move || {
        while watched.recv().is_ok() {
            if watched.recv_timeout(Duration::from_secs(limits.seconds)) == Err(RecvTimeoutError::Timeout) {
                std::process::exit(OUT_OF_TIME);
            }
        }
    });
    let mut out = Frames(io::stdout().lock());
    for line in io::stdin().lock().lines() {
        let (question, need): (Question, Need) = serde_json::from_str(&line?).map_err(io::Error::from)?;
        let answered = Snapshot::open(&need).and_then(|snapshot| {
            _ = ticks.send(());
            let media_type = answer(&question, &snapshot, BufWriter::with_capacity(60 << 10, &mut out));
            _ = ticks.send(());
            Ok(Outcome::Done { media_type: media_type?.to_owned(), lag: snapshot.lag })
        });
        let outcome = answered.unwrap_or_else(|error| match error {
            Error::Usage(cause) => Outcome::Wrong(cause),
            Error::Busy(cause) => Outcome::Busy(cause),
            other => Outcome::Failed(other.to_string()),
        });
        out.frame(OUTCOME, &serde_json::to_vec(&outcome).map_err(io::Error::from)?)?;
    }
    Ok(())
}

fn failed(error: QueryEvaluationError) -> Error {
    match error {
        QueryEvaluationError::Dataset(cause) => Error::Storage(cause.to_string()),
        other => Error::Usage(format!("the query cannot be run: {other}")),
    }
}

fn as_text(term: &Term) -> Term {
    match term {
        Term::Literal(text)
            if text.value().starts_with(['=', '+', '-', '@', '\t', '\r']) && text.value().parse::<f64>().is_err() =>
        {
            Literal::new_simple_literal(format!("'{}", text.value())).into()
        }
        other => other.clone(),
    }
}

/// Gives the media type of what it wrote.
fn answer<'q>(question: &'q Question, snapshot: &Snapshot, mut out: impl Write) -> Result<&'q str> {
    let names = Names::fixed();
    let parser = || {
        let prefixes = names.prefixes.iter();
        prefixes
            .fold(SparqlParser::new(), |known, (prefix, iri)| known.clone().with_prefix(prefix, iri).unwrap_or(known))
    };
    let text = question.query.trim_start_matches('\u{feff}');
    let mut query = parser().parse_query(text).map_err(|error| match parser().parse_update(text) {
        Ok(update) if !update.operations.is_empty() => {
            Error::Usage("this endpoint is read-only: it takes no update and no LOAD".into())
        }
        _ => Error::Usage(format!("the query is not SPARQL 1.1: {error}")),
    })?;
    plan::prepare(&mut query, snapshot)?;
    let (evaluator, most) = (QueryEvaluator::new(), question.most.unwrap_or(usize::MAX));
    let table = QueryResultsFormat::from_media_type(&question.table_type).unwrap_or(QueryResultsFormat::Json);
    let table = QueryResultsSerializer::from_format(table);
    match evaluator.prepare(&query).execute(snapshot).map_err(failed)? {
        QueryResults::Boolean(value) => table.serialize_boolean_to_writer(out, value)?.flush()?,
        QueryResults::Solutions(rows) => {
            if question.for_spreadsheet {
                out.write_all("\u{feff}".as_bytes())?;
            }
            let mut writer = table.serialize_solutions_to_writer(out, rows.variables().to_vec())?;
            for row in rows.take(most) {
                let row = row.map_err(failed)?;
                if question.for_spreadsheet {
                    let cells: Vec<_> = row.iter().map(|(name, term)| (name, as_text(term))).collect();
                    writer.serialize(cells.iter().map(|(name, term)| (*name, term)))?;
                } else {
                    writer.serialize(&row)?;
                }
            }
            writer.finish()?.flush()?;
        }
        QueryResults::Graph(triples) => {
            let syntax = RdfFormat::from_media_type(&question.graph_type).unwrap_or(RdfFormat::Turtle);
            let mut writer = names.serializer(syntax).for_writer(out);
            triples
                .take(most)
                .try_for_each(|triple| Ok::<_, Error>(writer.serialize_triple(&triple.map_err(failed)?)?))?;
            return Ok(writer.finish()?.flush().map(|()| &*question.graph_type)?);
        }
    }
    Ok(&question.table_type)
}
