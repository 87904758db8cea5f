//! What the user hands over (files, folders, zips, streams) as one flat list of files.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::{Blob, Spool};
use crate::error::{Error, Result};
use crate::limits;

/// One file of the input.
#[derive(Clone, Debug)]
pub struct File {
    /// How messages name it: its path, or `archive.zip/entry`.
    pub name: Arc<str>,
    /// Its path inside the zip it came from.
    pub entry: Option<String>,
    /// Whether the user named this very file, and not a folder or zip that holds it.
    pub named: bool,
    pub blob: Blob,
}

impl File {
    /// The last step of its name, without the extension.
    pub fn stem(&self) -> &str {
        let last = self.name.rsplit(['/', '\\']).next().unwrap_or_default();
        last.rsplit_once('.').map_or(last, |(stem, _)| stem)
    }
}

/// The files to read.
#[derive(Clone, Debug, Default)]
pub struct Input {
    pub(crate) files: Vec<File>,
    /// Entries of a zip that hold no record: folders and what desktops leave behind.
    pub(crate) clutter: Vec<String>,
}

impl Input {
    /// A file, a folder (with all that is under it) or a zip.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        let mut input = Self::default();
        input.add_path(path)?;
        Ok(input)
    }

    /// A file or a zip in memory. `name` is only used in messages.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let mut input = Self::default();
        input.add_blob(name, bytes.into().into())?;
        Ok(input)
    }

    /// Adds a file, a folder or a zip.
    pub fn add_path(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let name = path.to_string_lossy();
        let unreadable = |error| Error::in_file(&name, error);
        if !path.is_dir() {
            // A pipe can be read only once.
            return match path.is_file() {
                true => self.add_blob(&name, Blob::from_path(path).map_err(unreadable)?),
                false => self.add_reader(&name, std::fs::File::open(path).map_err(unreadable)?),
            };
        }
        for file in Self::files_under(path)? {
            let name = file.to_string_lossy();
            let blob = Blob::from_path(&file).map_err(|error| Error::in_file(&name, error))?;
            self.add(&name, blob, false)?;
        }
        Ok(())
    }

    /// Adds a file or a zip from a stream.
    pub fn add_reader(&mut self, name: &str, mut reader: impl Read) -> Result<()> {
        let mut spool = Spool::default();
        io::copy(&mut reader, &mut spool).map_err(|error| Error::in_file(name, error))?;
        self.add_blob(name, spool.finish()?)
    }

    /// Adds a file or a zip.
    pub fn add_blob(&mut self, name: &str, blob: Blob) -> Result<()> {
        self.add(name, blob, true)
    }

    /// Adds one of several files that came together, as a folder's do.
    pub(crate) fn add_among_others(&mut self, name: &str, blob: Blob) -> Result<()> {
        if name.split(['/', '\\']).any(is_clutter) { Ok(()) } else { self.add(name, blob, false) }
    }

    /// Whether no file has been added.
    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    /// Every file under a folder, sorted, without what desktops leave behind.
    pub(crate) fn files_under(folder: &Path) -> Result<Vec<std::path::PathBuf>> {
        let walk = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
        let mut files = Vec::new();
        for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_clutter(&entry.file_name().to_string_lossy()))
        {
            let entry = entry.map_err(|error| Error::in_file(&folder.to_string_lossy(), error))?;
            if entry.path().is_file() {
                files.push(entry.into_path());
            }
        }
        Ok(files)
    }

    fn add(&mut self, name: &str, blob: Blob, named: bool) -> Result<()> {
        // In a folder, an office file is a zip too, and must not be taken apart.
        let may_be_zip = named || name.to_lowercase().ends_with(".zip");
        if may_be_zip && matches!(blob.head(4)?.as_slice(), b"PK\x03\x04" | b"PK\x05\x06") && !is_workbook(&blob) {
            return self
                .unzip(name, &blob)
                .map_err(|error| Error::in_file(name, format!("cannot read the zip: {error}")));
        }
        self.files.push(File { name: name.into(), entry: None, named, blob });
        Ok(())
    }

    /// Unpacks into one spool, so entry names never reach the file system.
    fn unzip(&mut self, name: &str, blob: &Blob) -> io::Result<()> {
        let mut archive = zip::ZipArchive::new(blob.open()?)?;
        if archive.len() > limits::ZIP_ENTRIES {
            return Err(io::Error::other(format!("it has more than {} entries", limits::ZIP_ENTRIES)));
        }
        if archive.has_duplicate_names() {
            return Err(io::Error::other("two entries have the same name"));
        }
        let allowed = unpacked_allowance(blob);
        let too_big = || io::Error::other(format!("it unpacks to more than {allowed} bytes"));
        if archive.decompressed_size().is_some_and(|size| size > u128::from(allowed)) {
            return Err(too_big());
        }
        let (mut spool, mut entries) = (Spool::default(), Vec::new());
        for index in 0..archive.len() {
            let entry = archive.by_index(index)?;
            let path = entry.name()?.replace('\\', "/");
            if entry.is_dir() || path.split('/').any(is_clutter) {
                self.clutter.push(path);
                continue;
            }
            let start = spool.len();
            io::copy(&mut entry.take(allowed - start + 1), &mut spool)
                .map_err(|error| io::Error::other(format!("{path}: {error}")))?;
            if spool.len() > allowed {
                return Err(too_big());
            }
            entries.push((path, start..spool.len()));
        }
        let unpacked = spool.finish()?;
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        self.files.extend(entries.into_iter().map(|(path, range)| File {
            name: format!("{name}/{path}").into(),
            entry: Some(path),
            named: false,
            blob: unpacked.slice(range),
        }));
        Ok(())
    }
}

/// The bytes that a zip may unpack to.
pub fn unpacked_allowance(zip: &Blob) -> u64 {
    limits::ZIP_ALLOWANCE.max(zip.len().saturating_mul(limits::ZIP_RATIO))
}

fn is_workbook(zip: &Blob) -> bool {
    zip.open()
        .ok()
        .and_then(|zip| zip::ZipArchive::new(zip).ok())
        .is_some_and(|zip| zip.index_for_name("xl/workbook.xml").is_some())
}

fn is_clutter(name: &str) -> bool {
    let hidden = name.starts_with('.') && !matches!(name, "." | "..");
    hidden || name.starts_with("~$") || ["__macosx", "thumbs.db", "desktop.ini"].contains(&name.to_lowercase().as_str())
}
