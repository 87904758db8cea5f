//! Bytes by their SHA-256. They are written before any row names them, and never changed.

use std::io::{self, Write};

use futures_util::TryStreamExt;
use object_store::buffered::BufWriter;
use object_store::path::Path;
use object_store::{GetResultPayload, ObjectStoreExt};
use tokio::io::AsyncWriteExt;
use tokio::runtime::Handle;

use super::{Store, storage};
use crate::bytes::{Blob, Spool};
use crate::error::Result;

/// None unless the text is a digest, so that no value of a record can choose a path.
fn path(sha256: &str) -> Option<Path> {
    (sha256.len() == 64 && sha256.bytes().all(|byte| byte.is_ascii_hexdigit()))
        .then(|| Path::from(format!("{}/{sha256}", &sha256[..2])))
}

struct Upload<'a> {
    writer: BufWriter,
    runtime: &'a Handle,
}

impl Write for Upload<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.runtime.block_on(self.writer.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Store {
    pub(super) fn put_blob(&self, sha256: &str, source: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let path = path(sha256).ok_or_else(|| storage(format!("{sha256} is not a digest")))?;
        if self.runtime.block_on(self.blobs.head(&path)).is_ok() {
            return Ok(());
        }
        let writer = BufWriter::with_capacity(self.blobs.clone(), path, 5 << 20).with_max_concurrency(2);
        let mut upload = Upload { writer, runtime: &self.runtime };
        source(&mut upload)?;
        self.runtime.block_on(upload.writer.shutdown()).map_err(storage)
    }

    pub(super) fn blob(&self, sha256: &str) -> Result<Blob> {
        let path = path(sha256).ok_or_else(|| storage(format!("{sha256} is not a digest")))?;
        match self.runtime.block_on(self.blobs.get(&path)).map_err(storage)?.payload {
            GetResultPayload::File(_, path) => Ok(Blob::from_path(&path)?),
            GetResultPayload::Stream(mut stream) => {
                let mut spool = Spool::default();
                while let Some(chunk) = self.runtime.block_on(stream.try_next()).map_err(storage)? {
                    spool.write_all(&chunk)?;
                }
                Ok(spool.finish()?)
            }
        }
    }
}
