//! Queueing transfers, and telling how they stand.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::context::class;
use super::{Call, Service};
use crate::bytes::Blob;
use crate::delivery::{Destination, Progress, Protocol};
use crate::error::{Error, Result};
use crate::model::{Level, State, date};
use crate::report::Finding;
use crate::store::{Heard, Linked, Outgoing, Stored, TransferFilter, TransferState, Tx};
use crate::text::random_hex;

const PAGE: usize = 500;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"record": "ES_A01999901_2024_EXP_DEMO1", "destination": "archiva"}))]
pub struct NewTransfer {
    /// The id of an expediente; or the id or the code of a serie, for every closed expediente under it.
    pub record: String,
    /// A name from `/v1/destinations`.
    pub destination: String,
}

/// The bytes that are sent.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct Sent {
    pub sha256: String,
    pub size: u64,
    /// The MD5 of a SIP.
    pub huella: Option<String>,
    /// The version of each crosswalk that made it.
    #[schema(value_type = std::collections::HashMap<String, String>)]
    pub crosswalks: IndexMap<String, String>,
}

/// What the outbox keeps of a transfer.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Body {
    pub actor: String,
    pub created: String,
    pub updated: String,
    pub reason: String,
    pub findings: Vec<serde_json::Value>,
    /// The message of each finding.
    pub in_spanish: Vec<String>,
    pub package: Option<Sent>,
    /// The package is to be made again before anything is sent.
    pub is_stale: bool,
    pub progress: Progress,
    /// Failures in a row, and questions in a row that the archive has answered with "not yet".
    pub failures: u32,
    pub questions: u32,
}

pub(super) type Row = Outgoing<Body>;

#[derive(Serialize, ToSchema)]
pub struct Transfer {
    pub id: String,
    pub batch: String,
    pub destination: String,
    pub record: String,
    pub state: TransferState,
    /// Why it is in that state.
    pub reason: String,
    /// What was found wrong before sending.
    #[schema(value_type = Vec<Finding>)]
    pub findings: Vec<serde_json::Value>,
    #[serde(skip)]
    pub in_spanish: Vec<String>,
    /// What the archive knows it by: a huella, the number of a solicitud, or a node.
    pub reference: Option<String>,
    /// Whether the last call may have had its effect without saying so.
    pub in_doubt: bool,
    pub package: Option<Sent>,
    pub queued_by: String,
    pub created: String,
    pub updated: String,
    /// Every call, oldest first. Empty in a list.
    pub answers: Vec<Heard>,
}

impl From<Row> for Transfer {
    fn from(Outgoing { id, batch, destination, unit: record, state, body, .. }: Row) -> Self {
        let Body { actor: queued_by, created, updated, reason, findings, in_spanish, package, progress, .. } = body;
        let (reference, in_doubt) = (progress.reference, progress.doubt);
        Self {
            id,
            batch,
            destination,
            record,
            state,
            reason,
            findings,
            in_spanish,
            reference,
            in_doubt,
            package,
            queued_by,
            created,
            updated,
            answers: Vec::new(),
        }
    }
}

/// What a request queued.
#[derive(Default, Serialize, ToSchema)]
pub struct Queued {
    /// `/v1/transfers?batch=` follows them.
    pub batch: String,
    pub queued: u64,
    /// Those that had a transfer to this destination before. One that failed is left for `retry`.
    pub already: u64,
    /// Those that are still open.
    pub skipped: u64,
    /// For one expediente: its transfer, new or not.
    pub transfer: Option<Transfer>,
}

#[derive(Serialize, ToSchema)]
pub struct Transfers {
    /// The newest first.
    pub items: Vec<Transfer>,
    /// How many there are in each state, on all pages and whatever `state` asks for.
    #[schema(value_type = std::collections::HashMap<String, i64>)]
    pub totals: BTreeMap<TransferState, i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next: Option<String>,
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({}))]
pub struct Retry {
    /// For a WANARC request in doubt: the number of the solicitud, if the archive says that it has it.
    pub solicitud: Option<String>,
    /// For the same: the archive says that it does not have it.
    #[serde(default)]
    pub not_received: bool,
}

/// A destination, without its address or its credentials.
#[derive(Serialize, ToSchema)]
pub struct KnownDestination {
    pub name: String,
    pub protocol: Protocol,
    /// The DIR3 code of the archive.
    pub archive: Option<String>,
}

pub(super) fn milliseconds() -> i64 {
    jiff::Timestamp::now().as_millisecond()
}

/// A transfer of an expediente that the caller may see.
pub(super) fn found(tx: &mut Tx, call: &Call, id: &str) -> Result<Row> {
    let none = || Error::NotFound(format!("there is no transfer {id}"));
    let row: Row = tx.transfer(id)?.ok_or_else(none)?;
    if call.scope().is_none() { Ok(row) } else { call.get(tx, &row.unit, None).map(|_| row).map_err(|_| none()) }
}

/// A description alone can be sent of what has no state.
fn is_ready(file: &Stored, protocol: Protocol) -> bool {
    file.state == Some(State::Closed)
        || (protocol == Protocol::Wanarc && matches!(file.state, None | Some(State::Final)))
}

impl Service {
    pub fn known_destinations(&self) -> Vec<KnownDestination> {
        let known = |(name, to): (&String, &Destination)| KnownDestination {
            name: name.clone(),
            protocol: to.protocol,
            archive: to.archive.clone(),
        };
        self.destinations.iter().map(known).collect()
    }

    pub(super) fn destination(&self, name: &str) -> Result<&Destination> {
        self.destinations
            .get(name)
            .ok_or_else(|| Error::NotFound(format!("there is no destination {name}; GET /v1/destinations lists them")))
    }

    /// One expediente is checked first, so that its sender learns at once of what would be refused.
    pub fn queue(&self, call: &Call, request: &NewTransfer) -> Result<Queued> {
        let to = self.destination(&request.destination)?;
        let top = self.store.read(|tx| match call.get(tx, &request.record, None) {
            Err(Error::NotFound(_)) if call.scope().is_none() => class(tx, &request.record),
            found => found,
        })?;
        let mut done = Queued { batch: random_hex(8)?, ..Queued::default() };
        let add = |files: &[Stored], done: &mut Queued| -> Result<()> {
            let (ready, now) = (files.iter().filter(|file| is_ready(file, to.protocol)), date::now());
            let row = |file: &Stored| {
                let body = Body {
                    actor: call.change("", "").actor,
                    created: now.clone(),
                    updated: now.clone(),
                    ..Body::default()
                };
                let (id, batch, destination) = (
                    format!("{:012x}{}", milliseconds(), random_hex(6)?),
                    done.batch.clone(),
                    request.destination.clone(),
                );
                Ok(Row {
                    id,
                    batch,
                    destination,
                    unit: file.id().to_owned(),
                    state: TransferState::Queued,
                    due: milliseconds(),
                    body,
                })
            };
            let rows = ready.map(row).collect::<Result<Vec<_>>>()?;
            let (new, ready) = (self.store.write(|tx| tx.queue(&rows))?, rows.len() as u64);
            (done.queued, done.already, done.skipped) =
                (done.queued + new, done.already + ready - new, done.skipped + files.len() as u64 - ready);
            Ok(())
        };
        if top.file.is_some() {
            let filter = TransferFilter {
                record: Some(top.id().into()),
                destination: Some(request.destination.clone()),
                ..TransferFilter::default()
            };
            let its_own = || self.store.read(|tx| tx.transfers::<Body>(&filter, None, 1)).map(|mut rows| rows.pop());
            if top.root() != top.id() || !is_ready(&top, to.protocol) {
                return Err(Error::Conflict(format!("{} is not a closed expediente", top.id())));
            } else if its_own()?.is_none() {
                self.package(top.id(), to)?;
            }
            add(std::slice::from_ref(&top), &mut done)?;
            return Ok(Queued { transfer: its_own()?.map(Into::into), ..done });
        }
        let mut classes = vec![top.unit.id];
        while let Some(class) = classes.pop() {
            let mut after = (0, String::new());
            loop {
                let page = self.store.read(|tx| tx.children(&class, (after.0, &after.1), PAGE))?;
                let Some(last) = page.last() else { break };
                after = (last.position, last.id().to_owned());
                let (files, below): (Vec<_>, Vec<_>) =
                    page.into_iter().partition(|child| child.unit.level == Level::Expediente || child.file.is_some());
                classes.extend(below.into_iter().map(|class| class.unit.id));
                add(&files, &mut done)?;
            }
        }
        Ok(done)
    }

    pub fn transfers(&self, call: &Call, filter: &TransferFilter, limit: usize) -> Result<Transfers> {
        self.store.read(|tx| {
            let mut rows: Vec<Row> = tx.transfers(filter, call.scope(), limit + 1)?;
            let next = (rows.len() > limit).then(|| rows[limit - 1].id.clone());
            rows.truncate(limit);
            Ok(Transfers {
                items: rows.into_iter().map(Into::into).collect(),
                totals: tx.transfers_by_state(filter, call.scope())?,
                next,
            })
        })
    }

    pub fn transfer(&self, call: &Call, id: &str) -> Result<Transfer> {
        self.store.read(|tx| Ok(Transfer { answers: tx.answers(id)?, ..found(tx, call, id)?.into() }))
    }

    /// The very bytes, and the extension of such a file.
    pub fn transfer_package(&self, call: &Call, id: &str) -> Result<(Blob, &'static str)> {
        let row = self.store.read(|tx| found(tx, call, id))?;
        let sent = row.body.package.filter(|_| row.state != TransferState::Released);
        let sent = sent.ok_or_else(|| Error::NotFound("its package has not been made, or has been removed".into()))?;
        let bytes = self.store.blob_range(&sent.sha256, 0..sent.size)?;
        let extension = match bytes.head(1)?[..] {
            [b'<'] => "xml",
            [b'{'] => "json",
            _ => "zip",
        };
        Ok((bytes, extension))
    }

    /// Takes up a failed transfer where it stopped. If nothing of it is at the archive, its package is made again.
    pub fn retry(&self, call: &Call, id: &str, request: &Retry) -> Result<Transfer> {
        self.store.write(|tx| {
            let mut row = found(tx, call, id)?;
            let (protocol, progress) = (self.destination(&row.destination)?.protocol, &mut row.body.progress);
            if protocol == Protocol::Wanarc && progress.doubt && row.state == TransferState::Failed {
                if request.solicitud.is_some() == request.not_received {
                    return Err(Error::Conflict(
                        "it may have arrived: ask the archive, and give `solicitud` or `not_received`".into(),
                    ));
                }
                (progress.doubt, progress.reference) = (false, request.solicitud.clone());
            }
            if !progress.doubt && progress.reference.is_none() {
                (row.body.progress, row.body.is_stale) = (Progress::default(), true);
            }
            row.body = Body {
                updated: date::now(),
                reason: String::new(),
                findings: Vec::new(),
                failures: 0,
                questions: 0,
                ..row.body
            };
            (row.state, row.due) = (TransferState::Queued, milliseconds());
            match tx.save_from(&row, TransferState::Failed)? {
                true => Ok(row.into()),
                false => Err(Error::Conflict("only a transfer that has failed can be retried".into())),
            }
        })
    }

    /// What the archives call a unit and those under it.
    pub fn links(&self, call: &Call, id: &str) -> Result<Vec<Linked>> {
        self.store.read(|tx| call.get(tx, id, None).and_then(|_| tx.links(id)))
    }
}
