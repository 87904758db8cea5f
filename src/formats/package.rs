//! Output of several files: a flat zip whose bytes depend only on its entries.

use std::collections::HashSet;
use std::io::{self, Write};

use zip::write::{SimpleFileOptions, StreamWriter};
use zip::{CompressionMethod, DateTime, ZipWriter};

use crate::text::file_name;

/// Whether a writer made one file or a zip of several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Packaging {
    Single,
    Zip,
}

pub enum Package<'a> {
    Single(&'a mut dyn Write),
    Zip(Box<ZipWriter<StreamWriter<&'a mut dyn Write>>>, HashSet<String>),
}

impl<'a> Package<'a> {
    pub fn zip(sink: &'a mut dyn Write) -> Self {
        Self::Zip(Box::new(ZipWriter::new_stream(sink)), HashSet::new())
    }

    /// A zip, unless there is to be only one file.
    pub fn of(files: usize, sink: &'a mut dyn Write) -> Self {
        if files == 1 { Self::Single(sink) } else { Self::zip(sink) }
    }

    /// Starts `<name>.<extension>`, which will hold about `size` bytes.
    pub fn start(&mut self, name: &str, extension: &str, size: u64) -> io::Result<&mut dyn Write> {
        match self {
            Self::Single(sink) => Ok(sink),
            Self::Zip(zip, names) => {
                let name = file_name(name);
                let mut unique = format!("{name}.{extension}");
                while !names.insert(unique.clone()) {
                    unique = format!("{name}-{}.{extension}", names.len());
                }
                // Level 1 uses fixed codes, which leave base64 as large as it was.
                let options = SimpleFileOptions::default()
                    .compression_method(CompressionMethod::Deflated)
                    .compression_level(Some(2));
                zip.start_file(unique, options.last_modified_time(DateTime::default()).large_file(size > 3 << 30))?;
                Ok(zip)
            }
        }
    }

    pub fn finish(self) -> io::Result<Packaging> {
        match self {
            Self::Single(_) => Ok(Packaging::Single),
            Self::Zip(zip, _) => Ok(zip.finish().map(|_| Packaging::Zip)?),
        }
    }
}
