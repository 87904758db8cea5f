//! Working through the outbox. Any number of threads and replicas may do it at once.

use std::sync::Arc;
use std::time::Duration;

use super::background::repeat;
use super::transfers::{Row, Sent, milliseconds};
use super::{Call, Service, export};
use crate::bytes::Spool;
use crate::convert::Options;
use crate::delivery::{self, Answer, Destination, Journal, Link, Outcome, Package, Progress, Protocol, arxiu};
use crate::error::{Error, Result};
use crate::model::{Statement, Unit, date};
use crate::report::{Finding, Language, Report};
use crate::store::{Change, Heard, Linked, Stored, TransferState, Tx};

const COURIERS: usize = 4;
/// The most calls between two saves. A lease lasts that many time-outs, so no call outlives it.
const CALLS: u32 = 3;

/// A transfer in hand.
struct Courier<'a> {
    service: &'a Service,
    to: &'a Destination,
    row: Row,
    lease: String,
    heard: Vec<Heard>,
    links: Vec<Linked>,
}

fn after(pause: Duration) -> i64 {
    milliseconds() + pause.as_millis() as i64
}

fn lease_ends(to: &Destination) -> i64 {
    after(to.timeout() * CALLS + Duration::from_secs(1))
}

impl Journal for Courier<'_> {
    fn save(&mut self, progress: &Progress) -> Result<()> {
        if progress.done > self.row.body.progress.done {
            self.row.body.failures = 0;
        }
        (self.row.body.progress, self.row.due) = (progress.clone(), lease_ends(self.to));
        self.commit(|_, _| Ok(()))
    }

    fn heard(&mut self, Answer { call, code, text }: Answer) {
        self.heard.push(Heard { time: date::now(), call, code, text });
    }

    fn link(&mut self, Link { unit, node, identifier }: Link) {
        self.links.push(Linked { unit, destination: self.row.destination.clone(), node, identifier });
    }
}

impl Courier<'_> {
    /// Saves the row, what has been noted, and whatever `also` does.
    fn commit(&mut self, also: impl Fn(&mut Tx, &Row) -> Result<()>) -> Result<()> {
        self.row.body.updated = date::now();
        self.service.store.write(|tx| {
            if !tx.save_leased(&self.row, &self.lease)? {
                return Err(Error::Conflict(format!("the transfer {} has been taken over", self.row.id)));
            }
            self.heard.iter().try_for_each(|heard| tx.add_answer(&self.row.id, heard))?;
            self.links.iter().try_for_each(|link| tx.add_link(link))?;
            also(tx, &self.row)
        })?;
        (self.heard, self.links) = Default::default();
        Ok(())
    }

    /// The package that was made before; or a new one, which is kept before it is sent.
    fn package(&mut self) -> Result<Package> {
        let store = &self.service.store;
        if let Some(sent) = self.row.body.package.as_ref().filter(|_| !self.row.body.is_stale) {
            let tree =
                (self.to.protocol == Protocol::Arxiu).then(|| store.read(|tx| tx.tree(&self.row.unit))).transpose()?;
            return Ok(Package::with_contents(
                store.blob(&sent.sha256, sent.size),
                tree.and_then(Stored::into_tree).as_ref(),
            ));
        }
        let (package, report) = self.service.package(&self.row.unit, self.to)?;
        let (sha256, size) = (store.keep_blob(&package.bytes)?, package.bytes.len());
        self.row.body.package = Some(Sent {
            sha256: sha256.clone(),
            size,
            huella: report.huella,
            crosswalks: report.crosswalks.into_iter().collect(),
        });
        (self.row.body.is_stale, self.row.due) = (false, lease_ends(self.to));
        self.commit(|tx, row| tx.hold_blobs([(row.id.as_str(), sha256.as_str(), size)])).map(|()| package)
    }

    fn deliver(&mut self) -> Result<()> {
        self.row.state = self.row.state.max(TransferState::Sending);
        let (mut progress, to) = (self.row.body.progress.clone(), self.to);
        let outcome = match self.package().and_then(|package| delivery::advance(to, &package, &mut progress, self)) {
            Ok(outcome) => outcome,
            Err(Error::Refused(report)) => Outcome::Failed(
                "the archive would refuse it, so it was not sent".into(),
                report.errors().cloned().collect(),
            ),
            Err(error @ (Error::Io(_) | Error::Storage(_) | Error::Busy(_))) => {
                log::error!("the transfer {}: {error}", self.row.id);
                Outcome::Again("the service could not read or write its data; its log says why".into())
            }
            Err(other) => Outcome::Failed(other.to_string(), Vec::new()),
        };
        let body = &mut self.row.body;
        let (state, reason, pause) = match outcome {
            Outcome::Accepted(reason) => (TransferState::Accepted, reason, Duration::ZERO),
            Outcome::Waiting(reason) => {
                (body.questions, body.failures) =
                    (body.questions + 1, if self.row.state == TransferState::Waiting { 0 } else { body.failures });
                (TransferState::Waiting, reason, to.pause(body.questions - 1))
            }
            Outcome::Again(reason) if body.failures + 1 >= to.attempts => {
                (TransferState::Failed, format!("given up after {} attempts: {reason}", to.attempts), Duration::ZERO)
            }
            Outcome::Again(reason) => {
                body.failures += 1;
                // A call that timed out may still be at work there.
                let pause = to.pause(body.failures - 1).max(if progress.doubt { to.timeout() } else { Duration::ZERO });
                (if progress.reference.is_some() { self.row.state } else { TransferState::Sending }, reason, pause)
            }
            Outcome::Failed(reason, findings) => {
                body.findings = findings.iter().take(200).map(|finding| serde_json::json!(finding)).collect();
                let in_spanish = |mut finding: Finding| (finding.translate(Language::Spanish), finding.message).1;
                body.in_spanish = findings.into_iter().take(200).map(in_spanish).collect();
                (TransferState::Failed, reason, Duration::ZERO)
            }
        };
        (body.reason, body.progress, self.row.state, self.row.due) = (reason, progress, state, after(pause));
        let has_content = to.protocol != Protocol::Wanarc;
        self.commit(
            |tx, row| if state == TransferState::Accepted { note_transfer(tx, row, has_content) } else { Ok(()) },
        )
    }
}

/// Puts the transfer in the expediente's history, and dates it so that it is no longer due.
fn note_transfer(tx: &mut Tx, row: &Row, has_content: bool) -> Result<()> {
    let Some(mut file) = tx.lock(&row.unit)? else { return Ok(()) };
    let versions = row
        .body
        .package
        .iter()
        .flat_map(|sent| &sent.crosswalks)
        .map(|(standard, version)| format!("{standard}@{version}"));
    let (actor, note) = (row.body.actor.clone(), format!("to {}, by the transfer {}", row.destination, row.id));
    // A description alone is the whole transfer only of what has no content here.
    if (has_content || file.unit.original.is_none()) && file.unit.first("transferDate").is_none() {
        file.unit.add(Statement::new("transferDate", date::now()));
    }
    tx.update(
        &mut file,
        &Change { actor, action: "transferred", note, crosswalks: versions.collect::<Vec<_>>().join(" ") },
    )
}

impl Service {
    /// What a destination would be sent of an expediente now.
    pub(super) fn package(&self, id: &str, to: &Destination) -> Result<(Package, Report)> {
        let (mut options, format): (Options, _) = (self.options()?, to.protocol.format());
        let reading = self.store.read(|tx| {
            let stored = Call::internal("outbox").get(tx, id, None)?;
            let records = export::records(tx, &stored, false, format, &options)?;
            let has_channel = records.units.iter().any(|unit: &Unit| unit.first("ingresoChannel").is_some());
            options.set.extend(
                to.ingreso.filter(|_| !has_channel).map(|channel| ("ingresoChannel".into(), channel.to_string())),
            );
            crate::convert::Reading::of(records, &options, format)
        })?;
        if to.protocol == Protocol::Arxiu {
            return arxiu::package(reading, &options, &self.csv_regulation);
        }
        let mut spool = Spool::default();
        let report = reading.write(format, &options, &mut spool)?.report;
        Ok((Package::with_contents(spool.finish()?, None), report))
    }

    /// Takes one transfer as far as it can go. Gives whether there was one.
    fn deliver_one(&self) -> Result<bool> {
        let mut due = self.store.read(|tx| tx.due_transfers(milliseconds(), self.destinations.keys()))?.into_iter();
        let lease = crate::text::random_hex(8)?;
        let leased = due.find_map(|(id, name)| {
            let to = self.destinations.get(&name)?;
            self.store
                .write(|tx| tx.lease(&id, &lease, milliseconds(), lease_ends(to)))
                .transpose()
                .map(|row| (row, to))
        });
        let Some((row, to)) = leased else { return Ok(false) };
        Courier { service: self, to, row: row?, lease, heard: Vec::new(), links: Vec::new() }.deliver().map(|()| true)
    }

    /// Starts the threads that deliver, for as long as the process lives.
    pub fn keep_delivering(self: &Arc<Self>) -> Result<()> {
        for _ in (0..COURIERS).filter(|_| !self.destinations.is_empty()) {
            let service = self.clone();
            repeat("the outbox", move || service.deliver_one())?;
        }
        Ok(())
    }
}
