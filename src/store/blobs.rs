//! Bytes by their SHA-256. They are durable before any row names them, and never changed.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use futures_util::TryStreamExt;
use object_store::aws::AmazonS3Builder;
use object_store::buffered::BufWriter;
use object_store::local::LocalFileSystem;
use object_store::path::Path;
use object_store::prefix::PrefixStore;
use object_store::{ClientConfigKey, GetOptions, GetResultPayload, ObjectStore, ObjectStoreExt, RetryConfig};
use tokio::io::AsyncWriteExt;

use super::{Location, RUNTIME, Store, private_folder, storage};
use crate::bytes::{Blob, Spool};
use crate::error::{Error, Result};

/// Fails unless the text is a digest, so that no value of a record can choose a path.
fn path(sha256: &str) -> Result<Path> {
    let is_digest = sha256.len() == 64 && sha256.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_digest
        .then(|| Path::from(format!("{}/{sha256}", &sha256[..2])))
        .ok_or_else(|| storage(format!("{sha256} is not a digest")))
}

struct Upload(BufWriter);

impl Write for Upload {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        RUNTIME.block_on(self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Clone)]
pub struct Blobs {
    store: Arc<dyn ObjectStore>,
    /// Where they are, unless that is a bucket.
    folder: Option<std::path::PathBuf>,
}

impl Blobs {
    pub fn open(location: &Location) -> Result<Self> {
        let Some(address) = location.blobs.as_ref().and_then(|blobs| blobs.strip_prefix("s3://")) else {
            if location.blobs.as_ref().is_some_and(|blobs| blobs.contains("://")) {
                return Err(Error::Usage("PASARELA_BLOBS is a folder, or s3://bucket/prefix".into()));
            }
            return Self::in_folder(&location.blobs.as_ref().map_or_else(|| location.data.join("blobs"), Into::into));
        };
        // Without keys the client would go asking the network for some.
        if ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"].iter().any(|name| std::env::var_os(name).is_none()) {
            return Err(Error::Usage("a bucket needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY".into()));
        }
        let (bucket, prefix) = address.split_once('/').unwrap_or((address, ""));
        let retry = RetryConfig { max_retries: 4, retry_timeout: Duration::from_secs(30), ..RetryConfig::default() };
        let builder = AmazonS3Builder::from_env().with_bucket_name(bucket).with_retry(retry);
        let builder =
            builder.with_config(object_store::aws::AmazonS3ConfigKey::Client(ClientConfigKey::Timeout), "15m");
        let store = PrefixStore::new(builder.build().map_err(storage)?, prefix);
        // A bucket that does not exist looks like an empty one to everything but a listing.
        RUNTIME
            .block_on(store.list_with_delimiter(Some(&Path::from("probe"))))
            .map_err(|error| storage(format!("cannot open the bucket: {error}")))?;
        Ok(Self { store: Arc::new(store), folder: None })
    }

    pub fn in_folder(folder: &std::path::Path) -> Result<Self> {
        private_folder(folder)?;
        let store = LocalFileSystem::new_with_prefix(folder).map_err(storage)?.with_fsync(true);
        Ok(Self { store: Arc::new(store), folder: Some(folder.into()) })
    }

    pub fn has(&self, sha256: &str) -> Result<bool> {
        match RUNTIME.block_on(self.store.head(&path(sha256)?)) {
            Ok(_) => Ok(true),
            Err(object_store::Error::NotFound { .. }) => Ok(false),
            Err(other) => Err(storage(other)),
        }
    }

    /// Stores what `source` writes, unless it is there already.
    pub fn put(&self, sha256: &str, source: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        if self.has(sha256)? {
            return Ok(());
        }
        let _for_drop = RUNTIME.enter();
        let mut upload =
            Upload(BufWriter::with_capacity(self.store.clone(), path(sha256)?, 5 << 20).with_max_concurrency(2));
        if let Err(error) = source(&mut upload) {
            _ = RUNTIME.block_on(upload.0.abort());
            return Err(error.into());
        }
        RUNTIME.block_on(upload.0.shutdown()).map_err(storage)
    }

    pub fn fetch(&self, sha256: &str, range: Option<Range<u64>>) -> Result<Blob> {
        let options = GetOptions { range: range.map(Into::into), ..GetOptions::default() };
        let found = RUNTIME.block_on(self.store.get_opts(&path(sha256)?, options)).map_err(storage)?;
        match found.payload {
            GetResultPayload::File(_, path) => Ok(Blob::from_path(&path)?.slice(found.range)),
            GetResultPayload::Stream(mut stream) => {
                let mut spool =
                    if found.range.end - found.range.start > 16 << 10 { Spool::on_disk()? } else { Spool::default() };
                while let Some(chunk) = RUNTIME.block_on(stream.try_next()).map_err(storage)? {
                    spool.write_all(&chunk)?;
                }
                Ok(spool.finish()?)
            }
        }
    }

    pub fn delete(&self, sha256: &str) -> Result<()> {
        match RUNTIME.block_on(self.store.delete(&path(sha256)?)) {
            Ok(()) | Err(object_store::Error::NotFound { .. }) => Ok(()),
            Err(other) => Err(storage(other)),
        }
    }

    /// The digests that start with this byte, of the blobs that were written at least that long ago.
    pub fn older_than(&self, first: u8, age: Duration) -> Result<Vec<String>> {
        let listed: Vec<_> = RUNTIME
            .block_on(self.store.list(Some(&Path::from(hex::encode([first])))).try_collect())
            .map_err(storage)?;
        let latest = jiff::Timestamp::now().as_millisecond() - age.as_millis() as i64;
        let old = listed
            .iter()
            .filter(|blob| blob.last_modified.timestamp_millis() <= latest)
            .filter_map(|blob| blob.location.filename());
        Ok(old.filter(|name| path(name).is_ok()).map(str::to_owned).collect())
    }

    /// Deletes the `digest#1` files of writes that were cut short at least that long ago, which no listing shows.
    pub fn sweep(&self, age: Duration) -> Result<usize> {
        let mut count = 0;
        for entry in self.folder.iter().flat_map(|folder| walkdir::WalkDir::new(folder).min_depth(2).max_depth(2)) {
            let entry = entry.map_err(storage)?;
            let is_staged = entry
                .file_name()
                .to_str()
                .and_then(|name| name.split_once('#'))
                .is_some_and(|(name, _)| path(name).is_ok());
            let is_old = || {
                entry
                    .metadata()
                    .ok()
                    .and_then(|file| file.modified().ok()?.elapsed().ok())
                    .is_some_and(|since| since >= age)
            };
            count += usize::from(is_staged && is_old() && std::fs::remove_file(entry.path()).is_ok());
        }
        Ok(count)
    }

    /// A blob that is fetched only if it is read.
    pub fn lazy(&self, sha256: &str, size: u64) -> Blob {
        let (blobs, name) = (self.clone(), sha256.to_owned());
        Blob::stored(sha256, size, move || blobs.fetch(&name, None).map_err(io::Error::other))
    }
}

impl Store {
    pub fn blob(&self, sha256: &str, size: u64) -> Blob {
        self.blobs.lazy(sha256, size)
    }

    /// Some bytes of a blob, without fetching the rest.
    pub fn blob_range(&self, sha256: &str, range: Range<u64>) -> Result<Blob> {
        if range.is_empty() { Ok(Vec::new().into()) } else { self.blobs.fetch(sha256, Some(range)) }
    }
}
