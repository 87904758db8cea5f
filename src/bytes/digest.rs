//! The digest functions met in huellas and signatures.

use std::io::{self, Write};

use sha2::Digest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    Md5,
    Sha1,
    Sha224,
    Sha256,
    Sha384,
    Sha512,
}

impl Algorithm {
    const ALL: [Self; 6] = [Self::Md5, Self::Sha1, Self::Sha224, Self::Sha256, Self::Sha384, Self::Sha512];

    pub fn name(self) -> &'static str {
        ["MD5", "SHA-1", "SHA-224", "SHA-256", "SHA-384", "SHA-512"][self as usize]
    }

    /// From a name or an algorithm URI: `SHA-256`, `sha256`, `…xmlenc#sha256`, `…#rsa-sha256`.
    pub fn named(name: &str) -> Option<Self> {
        let name = crate::text::fold(name.rsplit('#').next()?);
        Self::ALL.into_iter().find(|algorithm| name.contains(&crate::text::fold(algorithm.name())))
    }

    /// The function whose digests have this many bytes.
    pub fn with_size(bytes: usize) -> Option<Self> {
        [16, 20, 28, 32, 48, 64].iter().position(|size| *size == bytes).map(|index| Self::ALL[index])
    }

    pub fn of(self, bytes: &[u8]) -> Vec<u8> {
        // Hashing cannot fail; only a source of bytes can.
        self.of_stream(|sink| sink.write_all(bytes)).unwrap_or_default()
    }

    /// The digest of whatever `source` writes.
    pub fn of_stream(self, source: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Vec<u8>> {
        match self {
            Self::Md5 => run::<md5::Md5>(source),
            Self::Sha1 => run::<sha1::Sha1>(source),
            Self::Sha224 => run::<sha2::Sha224>(source),
            Self::Sha256 => run::<sha2::Sha256>(source),
            Self::Sha384 => run::<sha2::Sha384>(source),
            Self::Sha512 => run::<sha2::Sha512>(source),
        }
    }
}

fn run<D: Digest>(source: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Vec<u8>> {
    let mut sink = Sink(D::new());
    source(&mut sink)?;
    Ok(sink.0.finalize().to_vec())
}

struct Sink<D>(D);

impl<D: Digest> Write for Sink<D> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
