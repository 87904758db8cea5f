//! Output of several files: a flat zip whose bytes depend only on its entries.

use std::collections::HashSet;
use std::io::{self, Write};

use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use crate::bytes::Deflater;
use crate::text::file_name;

/// The earliest time that a zip can give an entry.
const START_OF_1980: i64 = 315_532_800;

/// Whether a writer made one file or a zip of several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Packaging {
    Single,
    Zip,
}

pub enum Package<'a> {
    Single(&'a mut dyn Write),
    Zip(ZipArchiveWriter<&'a mut dyn Write>, HashSet<String>),
}

impl<'a> Package<'a> {
    pub fn zip(sink: &'a mut dyn Write) -> Self {
        Self::Zip(ZipArchiveWriter::new(sink), HashSet::new())
    }

    /// A zip, unless there is to be only one file.
    pub fn of(files: usize, sink: &'a mut dyn Write) -> Self {
        if files == 1 { Self::Single(sink) } else { Self::zip(sink) }
    }

    /// Adds `<name>.<extension>`, with what `write` writes.
    pub fn add<E: From<io::Error>>(
        &mut self,
        name: &str,
        extension: &str,
        write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
    ) -> Result<(), E> {
        let (zip, names) = match self {
            Self::Single(sink) => return write(sink),
            Self::Zip(zip, names) => (zip, names),
        };
        let name = file_name(name);
        let mut unique = format!("{name}.{extension}");
        while !names.insert(unique.clone()) {
            unique = format!("{name}-{}.{extension}", names.len());
        }
        let file = zip.new_file(unique.as_str()).compression_method(CompressionMethod::DEFLATE);
        let (mut entry, counting) =
            file.last_modified(UtcDateTime::from_unix(START_OF_1980)).start().map_err(failure)?;
        let mut content = counting.wrap(Deflater::new(&mut entry));
        write(&mut content)?;
        let (deflater, descriptor) = content.finish().map_err(failure)?;
        deflater.finish()?;
        Ok(entry.finish(descriptor).map(drop).map_err(failure)?)
    }

    pub fn finish(self) -> io::Result<Packaging> {
        match self {
            Self::Single(_) => Ok(Packaging::Single),
            Self::Zip(zip, _) => zip.finish().map(|_| Packaging::Zip).map_err(failure),
        }
    }
}

/// Keeps the kind of a failure to write, by which a closed pipe is known.
fn failure(error: rawzip::Error) -> io::Error {
    match error.kind() {
        rawzip::ErrorKind::IO(cause) => io::Error::new(cause.kind(), cause.to_string()),
        _ => io::Error::other(error),
    }
}
