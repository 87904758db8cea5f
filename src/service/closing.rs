//! Closing a stored expediente.
//!
//! The files are built and signed outside any transaction, from one snapshot. They are saved only if the
//! expediente is still at that snapshot's version; otherwise all is done again.

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::call::must_be_open;
use super::{Call, Close, Prepare, Record, Service};
use crate::crosswalk::Crosswalks;
use crate::error::{Error, Result};
use crate::lifecycle::closing::Closing;
use crate::lifecycle::documento;
use crate::model::date::{self, Date};
use crate::model::{Level, State, Unit};
use crate::report::Finding;
use crate::signature::certificates;
use crate::signature::xades::Unsigned;
use crate::store::{Change, Stored};

const ATTEMPTS: usize = 8;
/// How long an index that was handed out can be signed for.
const SECONDS_TO_SIGN: i64 = 7 * 24 * 3600;

/// What is to be signed elsewhere. Nothing is stored: it holds for as long as the index would be the same.
#[derive(Serialize, ToSchema)]
pub struct ToBeSigned {
    /// The date of the index. Send it back with the signature.
    #[schema(example = "2024-05-20T13:30:00+02:00")]
    time: String,
    /// The canonical index, in base64. Sign these bytes as CAdES.
    index: String,
    /// If a certificate was sent: the XAdES `SignedInfo`, in base64. Sign these bytes with SHA-256 and its key.
    #[serde(skip_serializing_if = "Option::is_none")]
    signed_info: Option<String>,
}

fn xades(closing: &Closing, certificate: &str) -> Result<Unsigned> {
    let chain = certificates(certificate.as_bytes())
        .ok_or_else(|| Error::Usage("certificate is neither PEM nor DER in base64".into()))?;
    Unsigned::new(&closing.index, &chain, &closing.time)
}

fn handed_out_at(time: Option<&str>) -> Result<&str> {
    let is_recent = |date: Date| {
        date.instant().is_some_and(|then| {
            (-60..=SECONDS_TO_SIGN).contains(&(jiff::Timestamp::now().as_second() - then.as_second()))
        })
    };
    let is_ours = |time: &&str| {
        Date::parse(time).is_ok_and(|date| date.has_offset() && date.date_time() == *time && is_recent(date))
    };
    time.filter(is_ours).ok_or_else(|| {
        Error::Usage("time must be the one that came, in the last 7 days, with what was to be signed".into())
    })
}

impl Service {
    /// The rows of the expediente as they are now, and the closing of those that stay.
    fn closing(&self, call: &Call, id: &str, discard: &[String], time: &str) -> Result<(Vec<Stored>, Closing)> {
        let rows = self.store.read(|tx| {
            let stored = call.get(tx, id, Level::Expediente)?;
            call.must_match(&stored)?;
            must_be_open(&stored)?;
            tx.tree(id)
        })?;
        let (drafts, kept): (Vec<_>, Vec<_>) =
            rows.iter().partition(|row| row.unit.level == Level::Documento && row.state != Some(State::Final));
        if drafts.iter().any(|draft| !discard.contains(&draft.unit.id)) {
            let finding = |draft: &&Stored| {
                Finding::new("close.draft", &[draft.id(), draft.unit.value("title").unwrap_or("…")]).on(draft.id())
            };
            return Err(Error::Unconfirmed(drafts.iter().map(finding).collect()));
        }
        let mut tree =
            Stored::into_tree(kept.into_iter().cloned().collect()).unwrap_or_else(|| Unit::new(Level::Expediente));
        let file = tree.alone();
        tree.walk_mut(&mut |unit| {
            if unit.level == Level::Documento && unit.original.is_none() {
                documento::complete(unit, &file);
            }
        });
        Ok((rows, Closing::new(tree, time)?))
    }

    pub fn to_be_signed(&self, call: &Call, id: &str, request: &Prepare) -> Result<ToBeSigned> {
        let (_, closing) = self.closing(call, id, &request.discard, &date::now())?;
        let unsigned = request.certificate.as_ref().map(|certificate| xades(&closing, certificate)).transpose()?;
        let encode = |bytes: &[u8]| base64_simd::STANDARD.encode_to_string(bytes);
        Ok(ToBeSigned {
            index: encode(&closing.index),
            signed_info: unsigned.map(|unsigned| encode(&unsigned.signed_info)),
            time: closing.time,
        })
    }

    fn sign(&self, closing: Closing, request: &Close) -> Result<(Unit, Vec<Finding>)> {
        let Some(signature) = &request.signature else {
            let none = || {
                Error::Conflict("the service has no seal: configure one, or sign elsewhere (see to-be-signed)".into())
            };
            return closing.seal(self.seal.as_ref().ok_or_else(none)?);
        };
        let value = base64_simd::forgiving_decode_to_vec(signature.as_bytes())
            .map_err(|_| Error::Usage("signature is not base64".into()))?;
        let (unit, signers) =
            match request.certificate.as_ref().map(|certificate| xades(&closing, certificate)).transpose()? {
                Some(unsigned) => closing.with_xades(&unsigned.with_value(&value))?,
                None => closing.with_cades(&value)?,
            };
        let doubts = self.trust.doubts(&signers);
        if doubts.is_empty() { Ok((unit, vec![self.trust.note()])) } else { Err(Error::refused(doubts)) }
    }

    pub fn close(&self, call: &Call, id: &str, request: &Close) -> Result<Record> {
        let crosswalks = format!("eni@{}", Crosswalks::default().get("eni").version());
        for _ in 0..ATTEMPTS {
            let time = if request.signature.is_some() {
                handed_out_at(request.time.as_deref())?.to_owned()
            } else {
                date::now()
            };
            let (rows, closing) = self.closing(call, id, &request.discard, &time)?;
            let (mut closed, findings) = self.sign(closing, request)?;
            self.store.keep_bytes(std::slice::from_mut(&mut closed))?;
            let units: HashMap<_, _> = closed.tree().map(|unit| (unit.id.as_str(), unit)).collect();
            let gone: Vec<_> = rows.iter().map(Stored::id).filter(|id| !units.contains_key(id)).collect();
            let change = Change { crosswalks: crosswalks.clone(), ..call.change("closed", "") };
            let saved = self.store.write(|tx| {
                if call.lock(tx, id, Level::Expediente)?.version != rows[0].version {
                    return Ok(None);
                }
                for mut row in rows.iter().cloned() {
                    let Some(unit) = units.get(row.id()) else {
                        tx.remove(row.id(), &call.change("discarded", "on closing"))?;
                        continue;
                    };
                    row.hold(unit);
                    let says_what_went = row.id() == id && !gone.is_empty();
                    tx.update(
                        &mut row,
                        &change.to(
                            "closed",
                            if says_what_went { format!("discarded {}", gone.join(", ")) } else { String::new() },
                        ),
                    )?;
                }
                let stored = call.get(tx, id, None)?;
                Record::of(tx, &stored).map(Some)
            })?;
            if let Some(record) = saved {
                return Ok(record.with(findings));
            }
        }
        Err(Error::Conflict(format!("{id} keeps changing while it is being closed; try again")))
    }
}
