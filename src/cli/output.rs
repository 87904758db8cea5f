//! Output that appears whole or not at all.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::bytes::Spool;
use crate::error::{Error, Result};
use crate::formats::Packaging;

/// Bytes held back until [`Pending::commit`].
pub enum Pending {
    /// A file beside the destination, to be renamed to it.
    Beside(tempfile::NamedTempFile),
    /// For standard output, a device or a pipe.
    Spooled(Spool),
}

fn unwritable(path: &Path, error: impl std::fmt::Display) -> Error {
    Error::Usage(format!("cannot write {}: {error}", path.display()))
}

impl Pending {
    /// `path` is None for standard output.
    pub fn new(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| !is_stream(path)) else { return Ok(Self::Spooled(Spool::default())) };
        if path.is_dir() {
            return Err(unwritable(path, "it is a folder; name a file, or use --each"));
        }
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .map_or_else(|| PathBuf::from("."), Path::to_owned);
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let file = fs::create_dir_all(&folder).and_then(|()| builder.prefix(".pasarela-").tempfile_in(&folder));
        file.map(Self::Beside).map_err(|error| unwritable(path, error))
    }

    pub fn sink(&mut self) -> &mut dyn Write {
        match self {
            Self::Beside(file) => file,
            Self::Spooled(spool) => spool,
        }
    }

    pub fn commit(self, path: Option<&Path>, packaging: Packaging) -> Result<()> {
        match (self, path.filter(|path| path.as_os_str() != "-")) {
            (Self::Beside(file), Some(path)) => file.persist(path).map(drop).map_err(|error| unwritable(path, error)),
            (Self::Spooled(spool), Some(path)) => Ok(spool.finish()?.copy_to(
                &mut fs::OpenOptions::new().append(true).open(path).map_err(|error| unwritable(path, error))?,
            )?),
            _ if packaging == Packaging::Zip && io::stdout().is_terminal() => {
                Err(Error::Usage("the output is a zip; give it a name with -o".into()))
            }
            (Self::Spooled(spool), None) => {
                Ok(spool.finish()?.copy_to(&mut io::stdout().lock()).and_then(|()| io::stdout().flush())?)
            }
            (Self::Beside(_), None) => Ok(()),
        }
    }
}

fn is_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
        || path.starts_with("/dev") && !path.starts_with("/dev/shm")
        || fs::metadata(path).is_ok_and(|facts| !facts.is_file() && !facts.is_dir())
}

pub fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    write_file(path, |sink| {
        serde_json::to_writer_pretty(&mut *sink, value).map_err(io::Error::from)?;
        Ok(sink.write_all(b"\n")?)
    })
}

pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut pending = Pending::new(Some(path))?;
    let mut sink = io::BufWriter::new(pending.sink());
    write(&mut sink)?;
    sink.flush()?;
    drop(sink);
    pending.commit(Some(path), Packaging::Single)
}

/// Refuses to write over a file that is being read: it may be the only signed copy.
pub fn protect<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    let Some(existing) = output.canonicalize().ok().filter(|path| path.is_file()) else { return Ok(()) };
    match inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing)) {
        true => Err(unwritable(output, "it is part of the input")),
        false => Ok(()),
    }
}
