//! Removing blobs that nothing holds.
//!
//! A writer that finds a blob in place does not write it again, and names it only later. So a blob is first marked;
//! it is deleted under the clock if it still has no holder; and a writer that names a marked blob checks, under the
//! clock, that it is there.

use std::time::Duration;

use super::sql::{Arg, args};
use super::{Store, Tx};
use crate::bytes::Blob;
use crate::error::{Error, Result};

impl Tx<'_> {
    /// Notes that each holder, a unit or a transfer, refers to a blob of that digest and size.
    pub fn hold_blobs<'a>(&mut self, held: impl IntoIterator<Item = (&'a str, &'a str, u64)>) -> Result<()> {
        let mut cells = Vec::<Arg>::new();
        for (holder, sha256, size) in held {
            cells.extend(args![sha256, holder, size as i64]);
            self.pending.blobs.insert(sha256.to_owned());
        }
        self.insert("blobs (sha256, holder, size)", &cells, "ON CONFLICT DO NOTHING").map(drop)
    }

    /// Gives the blobs that it held.
    pub fn let_go(&mut self, holder: &str) -> Result<Vec<String>> {
        self.rows("DELETE FROM blobs WHERE holder = $1 RETURNING sha256", args![holder])?
            .iter()
            .map(|row| row.text(0))
            .collect()
    }

    pub(super) fn check_blobs(&mut self) -> Result<()> {
        let named = std::mem::take(&mut self.pending.blobs);
        for row in self.rows_for(
            "SELECT sha256 FROM erased WHERE sha256 IN (?)",
            &named.iter().map(String::as_str).collect::<Vec<_>>(),
        )? {
            if !self.blobs.has(&row.text(0)?)? {
                return Err(Error::Busy("some of the content was being removed just then; send it again".into()));
            }
        }
        Ok(())
    }

    fn unheld<'a>(&mut self, digests: &[&'a str]) -> Result<Vec<&'a str>> {
        let held = self.rows_for("SELECT DISTINCT sha256 FROM blobs WHERE sha256 IN (?)", digests)?;
        let held = held.iter().map(|row| row.text(0)).collect::<Result<std::collections::HashSet<_>>>()?;
        Ok(digests.iter().copied().filter(|sha256| !held.contains(*sha256)).collect())
    }
}

impl Store {
    /// Makes bytes durable, and gives their digest.
    pub fn keep_blob(&self, bytes: &Blob) -> Result<String> {
        let sha256 = bytes.sha256()?;
        self.blobs.put(&sha256, |sink| bytes.copy_to(sink)).map(|()| sha256)
    }

    /// Deletes those of the blobs that have no holder. Gives how many.
    pub fn erase(&self, digests: &[String]) -> Result<usize> {
        digests.chunks(100).try_fold(0, |count, digests| {
            let unheld = self.read(|tx| tx.unheld(&digests.iter().map(String::as_str).collect::<Vec<_>>()))?;
            if unheld.is_empty() {
                return Ok(count);
            }
            self.write(|tx| {
                tx.insert(
                    "erased (sha256)",
                    &unheld.iter().map(|sha256| Arg::from(*sha256)).collect::<Vec<_>>(),
                    "ON CONFLICT DO NOTHING",
                )
            })?;
            self.write(|tx| {
                tx.hold_clock()?;
                let still = tx.unheld(&unheld)?;
                still.iter().try_for_each(|sha256| self.blobs.delete(sha256)).map(|()| count + still.len())
            })
        })
    }

    /// Deletes the blobs of discarded drafts and of writes that never finished, once they are that old. Gives how many.
    pub fn collect(&self, age: Duration) -> Result<usize> {
        (0..=u8::MAX).try_fold(self.blobs.sweep(age)?, |count, first| {
            Ok(count + self.erase(&self.blobs.older_than(first, age)?)?)
        })
    }
}
