//! The `body` column: a unit, and the blobs that it refers to.

use std::collections::BTreeMap;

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

impl Store {
    /// Makes the bytes of a unit, and of all under it, durable. Do it before a transaction that saves them.
    pub fn keep_bytes(&self, unit: &mut Unit) -> Result<()> {
        let mut payloads = Vec::new();
        unit.each_statement(|statement| payloads.extend(&statement.payload));
        for payload in payloads {
            self.blobs.put(digest(&payload.reference()), |sink| payload.copy_to(sink))?;
        }
        if let Some(original) = &mut unit.original {
            let keep = |blob: &Blob| -> Result<Blob> {
                let sha256 = blob.sha256()?;
                self.blobs.put(&sha256, |sink| blob.copy_to(sink))?;
                Ok(self.blobs.lazy(&sha256, blob.len()))
            };
            let file = keep(&original.file)?;
            original.text = if original.text.is_same_as(&original.file) { file.clone() } else { keep(&original.text)? };
            original.file = file;
        }
        unit.children.iter_mut().try_for_each(|child| self.keep_bytes(child))
    }
}
