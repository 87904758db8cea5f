//! The `body` column: a unit, and the blobs that it refers to.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::blobs::Blobs;
use super::{Store, storage};
use crate::bytes::{Blob, Payload};
use crate::error::Result;
use crate::model::{Kind, Layout, Original, Statement, Unit};

#[derive(Serialize, Deserialize)]
pub struct Body {
    unit: Unit,
    /// Size by digest of the bytes that came with it. Any other reference is only a digest that its
    /// source stated, and must not unlock bytes that someone else stored.
    pub blobs: BTreeMap<String, u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    original: Option<StoredOriginal>,
}

#[derive(Serialize, Deserialize)]
struct StoredOriginal {
    file: String,
    text: String,
    layout: Layout,
}

fn digest(reference: &str) -> &str {
    reference.trim_start_matches("sha256:")
}

impl Body {
    pub fn of(unit: &Unit) -> Result<Self> {
        let mut blobs = BTreeMap::new();
        unit.each_statement(|statement| {
            blobs.extend(
                statement.payload.as_ref().map(|payload| (digest(&payload.reference()).to_owned(), payload.size())),
            );
        });
        let mut name = |blob: &Blob| blob.sha256().inspect(|sha256| _ = blobs.insert(sha256.clone(), blob.len()));
        let original = unit.original.as_ref().map(|original| -> Result<_> {
            Ok(StoredOriginal {
                file: name(&original.file)?,
                text: name(&original.text)?,
                layout: original.layout.clone(),
            })
        });
        Ok(Self { original: original.transpose()?, unit: unit.alone(), blobs })
    }

    pub fn into_unit(self, store: &Blobs) -> Result<Unit> {
        let Self { mut unit, blobs, original } = self;
        let blob = |sha256: &str| blobs.get(sha256).map(|size| store.lazy(sha256, *size));
        let attach = &mut |statement: &mut Statement| {
            if statement.definition().is_some_and(|element| element.kind == Kind::Payload) {
                let sha256 = digest(&statement.value);
                statement.payload =
                    blob(sha256).zip(hex::decode(sha256).ok()).map(|(blob, sha256)| Payload::stored(blob, sha256));
            }
        };
        unit.statements.iter_mut().for_each(|statement| statement.walk_mut(attach));
        if let Some(StoredOriginal { file, text, layout }) = original {
            let (file, text) =
                blob(&file).zip(blob(&text)).ok_or_else(|| storage(format!("{} lacks its ENI file", unit.id)))?;
            unit.original = Some(Box::new(Original { file, text, layout }));
        }
        Ok(unit)
    }
}

/// Blobs that are written at once. Most of the time of each is spent waiting for a disk or a network.
const AT_ONCE: usize = 16;

type Source<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + Sync + 'a>;

impl Store {
    /// Makes the bytes of the units, and of all under them, durable. Do it before a transaction that saves them.
    pub fn keep_bytes(&self, units: &mut [Unit]) -> Result<()> {
        let (mut sources, mut originals) = (BTreeMap::<String, Source>::new(), Vec::new());
        for unit in units.iter().flat_map(Unit::tree) {
            unit.each_statement(|statement| {
                if let Some(payload) = &statement.payload {
                    sources.insert(digest(&payload.reference()).to_owned(), Box::new(|sink| payload.copy_to(sink)));
                }
            });
            if let Some(Original { file, text, .. }) = unit.original.as_deref() {
                let of_file = file.sha256()?;
                let of_text = if text.is_same_as(file) { of_file.clone() } else { text.sha256()? };
                originals.push([(&of_file, file), (&of_text, text)].map(|(sha256, blob)| {
                    sources.insert(sha256.clone(), Box::new(|sink| blob.copy_to(sink)));
                    self.blobs.lazy(sha256, blob.len())
                }));
            }
        }
        let waiting = Mutex::new(sources.iter());
        let work = || {
            let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
            std::iter::from_fn(next).try_for_each(|(sha256, source)| self.blobs.put(sha256, source))
        };
        std::thread::scope(|scope| {
            let helpers: Vec<_> = (1..sources.len().min(AT_ONCE)).map(|_| scope.spawn(work)).collect();
            let joined =
                helpers.into_iter().map(|helper| helper.join().unwrap_or_else(|_| Err(storage("a thread failed"))));
            std::iter::once(work()).chain(joined).collect::<Result<()>>()
        })?;
        drop(sources);
        let mut originals = originals.into_iter();
        let replace = &mut |unit: &mut Unit| {
            if let Some(original) = &mut unit.original
                && let Some([file, text]) = originals.next()
            {
                (original.text, original.file) =
                    (if original.text.is_same_as(&original.file) { file.clone() } else { text }, file);
            }
        };
        units.iter_mut().for_each(|unit| unit.walk_mut(replace));
        Ok(())
    }
}
