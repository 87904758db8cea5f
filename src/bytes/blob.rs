//! A range of bytes that can be read any number of times.

use std::fs;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use tempfile::NamedTempFile;

use super::Algorithm;

const BUFFER: u64 = 128 << 10;

#[derive(Debug)]
enum Backing {
    Memory(Vec<u8>),
    /// Opened at each read, so that a folder of any size needs few descriptors.
    File {
        path: PathBuf,
        size: u64,
        modified: Option<SystemTime>,
    },
    Temporary(tempfile::TempPath),
    Stored(Stored),
}

/// Bytes in a store, fetched when they are first read.
struct Stored {
    sha256: String,
    len: u64,
    fetch: Box<dyn Fn() -> io::Result<Blob> + Send + Sync>,
    fetched: OnceLock<Blob>,
}

impl std::fmt::Debug for Stored {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "sha256:{}", self.sha256)
    }
}

/// Bytes in memory or on disk. Cloning and slicing copy nothing.
#[derive(Clone, Debug)]
pub struct Blob {
    backing: Arc<Backing>,
    start: u64,
    len: u64,
}

impl From<Vec<u8>> for Blob {
    fn from(bytes: Vec<u8>) -> Self {
        Self { start: 0, len: bytes.len() as u64, backing: Arc::new(Backing::Memory(bytes)) }
    }
}

impl From<String> for Blob {
    fn from(text: String) -> Self {
        text.into_bytes().into()
    }
}

impl Blob {
    /// A file on disk. Reading fails if it changes afterwards: what was checked is what is sent.
    pub fn from_path(path: &Path) -> io::Result<Self> {
        let facts = fs::File::open(path)?.metadata()?;
        let backing = Backing::File { path: path.to_owned(), size: facts.len(), modified: facts.modified().ok() };
        Ok(Self { backing: Arc::new(backing), start: 0, len: facts.len() })
    }

    /// Bytes that are known by their size and digest, and that `fetch` gets only if they are read.
    pub(crate) fn stored(sha256: &str, len: u64, fetch: impl Fn() -> io::Result<Self> + Send + Sync + 'static) -> Self {
        let stored = Stored { sha256: sha256.to_owned(), len, fetch: Box::new(fetch), fetched: OnceLock::new() };
        Self { backing: Arc::new(Backing::Stored(stored)), start: 0, len }
    }

    fn at_hand(&self) -> io::Result<Self> {
        let Backing::Stored(stored) = &*self.backing else { return Ok(self.clone()) };
        let whole = stored.fetched.get().cloned().map_or_else(&stored.fetch, Ok)?;
        if whole.len != stored.len {
            return Err(io::Error::other(format!("the stored blob {} has changed size", stored.sha256)));
        }
        Ok(stored.fetched.get_or_init(|| whole).slice(self.start..self.start + self.len))
    }

    /// The size in bytes.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no bytes.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Whether both are the very same range of the same bytes.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.backing, &other.backing) && (self.start, self.len) == (other.start, other.len)
    }

    pub(crate) fn slice(&self, range: Range<u64>) -> Self {
        let end = range.end.min(self.len);
        let start = range.start.min(end);
        Self { backing: self.backing.clone(), start: self.start + start, len: end - start }
    }

    /// A reader from the first byte.
    pub fn open(&self) -> io::Result<impl BufRead + Seek + Send + use<>> {
        let blob = self.at_hand()?;
        let file = match &*blob.backing {
            Backing::Memory(_) | Backing::Stored(_) => None,
            Backing::Temporary(path) => Some(fs::File::open(path)?),
            Backing::File { path, size, modified } => {
                let file = fs::File::open(path)?;
                let facts = file.metadata()?;
                if facts.len() != *size || facts.modified().ok() != *modified {
                    return Err(io::Error::other(format!("{} changed while it was being read", path.display())));
                }
                Some(file)
            }
        };
        let mut reader = Reader { blob, file, position: 0 };
        reader.rewind()?;
        Ok(BufReader::with_capacity(self.len.clamp(1, BUFFER) as usize, reader))
    }

    /// All the bytes, in memory.
    pub fn to_vec(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(self.len as usize);
        self.open()?.read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub(crate) fn to_text(&self) -> io::Result<String> {
        String::from_utf8(self.to_vec()?).map_err(io::Error::other)
    }

    pub(crate) fn head(&self, bytes: u64) -> io::Result<Vec<u8>> {
        self.slice(0..bytes).to_vec()
    }

    /// Streams the bytes into `sink`.
    pub fn copy_to(&self, sink: &mut dyn Write) -> io::Result<()> {
        let mut reader = self.open()?;
        loop {
            let chunk = reader.fill_buf()?;
            if chunk.is_empty() {
                return Ok(());
            }
            sink.write_all(chunk)?;
            let read = chunk.len();
            reader.consume(read);
        }
    }

    pub(crate) fn sha256(&self) -> io::Result<String> {
        match &*self.backing {
            Backing::Stored(stored) if stored.len == self.len => Ok(stored.sha256.clone()),
            _ => Algorithm::Sha256.of_stream(|sink| self.copy_to(sink)).map(hex::encode),
        }
    }
}

struct Reader {
    blob: Blob,
    file: Option<fs::File>,
    position: u64,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.blob.len.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        let read = match (&mut self.file, &*self.blob.backing) {
            _ if wanted == 0 => 0,
            (Some(file), _) => file.read(&mut buffer[..wanted])?,
            (None, Backing::Memory(bytes)) => {
                (&bytes[(self.blob.start + self.position) as usize..]).read(&mut buffer[..wanted])?
            }
            (None, _) => 0,
        };
        self.position += read as u64;
        Ok(read)
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => self.blob.len.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        if let Some(file) = &mut self.file {
            file.seek(SeekFrom::Start(self.blob.start.saturating_add(self.position)))?;
        }
        Ok(self.position)
    }
}

/// Collects bytes in memory while they are few, then in a temporary file.
#[derive(Debug, Default)]
pub struct Spool {
    memory: io::Cursor<Vec<u8>>,
    file: Option<io::BufWriter<NamedTempFile>>,
    len: u64,
    position: u64,
}

impl Spool {
    const IN_MEMORY: u64 = 4 << 20;

    /// One that goes to disk at once, for bytes of which many are held at a time.
    pub fn on_disk() -> io::Result<Self> {
        Ok(Self { file: Some(io::BufWriter::with_capacity(BUFFER as usize, NamedTempFile::new()?)), ..Self::default() })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn finish(self) -> io::Result<Blob> {
        let Some(file) = self.file else { return Ok(self.memory.into_inner().into()) };
        let path = file.into_inner().map_err(io::IntoInnerError::into_error)?.into_temp_path();
        Ok(Blob { backing: Arc::new(Backing::Temporary(path)), start: 0, len: self.len })
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.file.is_none() && self.position + bytes.len() as u64 > Self::IN_MEMORY {
            let mut file = io::BufWriter::with_capacity(BUFFER as usize, NamedTempFile::new()?);
            file.write_all(&std::mem::take(&mut self.memory).into_inner())?;
            file.seek(SeekFrom::Start(self.position))?;
            self.file = Some(file);
        }
        let written = match &mut self.file {
            Some(file) => file.write(bytes)?,
            None => self.memory.write(bytes)?,
        };
        self.position += written as u64;
        self.len = self.len.max(self.position);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.as_mut().map_or(Ok(()), Write::flush)
    }
}

impl Seek for Spool {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match &mut self.file {
            Some(file) => file.seek(to)?,
            None => self.memory.seek(to)?,
        };
        Ok(self.position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spool_keeps_its_bytes_when_it_moves_to_disk() {
        let bytes: Vec<u8> = (0..Spool::IN_MEMORY + 1000).map(|n| (n % 251) as u8).collect();
        let mut spool = Spool::default();
        bytes.chunks(70_000).for_each(|chunk| spool.write_all(chunk).unwrap());
        let blob = spool.finish().unwrap();
        assert_eq!(blob.to_vec().unwrap(), bytes);
        assert_eq!(blob.slice(300..900).slice(5..8).to_vec().unwrap(), bytes[305..308]);
    }

    #[test]
    fn a_file_that_changes_is_not_read() {
        let mut file = NamedTempFile::new().unwrap();
        let blob = Blob::from_path(file.path()).unwrap();
        file.write_all(b"later").unwrap();
        assert!(blob.to_vec().unwrap_err().to_string().contains("changed"));
    }
}
