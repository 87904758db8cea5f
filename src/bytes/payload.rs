//! Content and signatures as they lie inside an XML file, decoded on the fly.

use std::io::{self, BufRead, Write};

use super::{Algorithm, Blob};

/// How the bytes of a payload are written in its blob.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Raw,
    /// Base64 as XML character data.
    Base64,
    /// XML character data: the payload is its text, in UTF-8.
    Text,
    /// An XML element as it is written, but for its line ends, which mean the same however they were saved.
    Markup,
}

/// The bytes of a documento or of a signature.
#[derive(Clone, Debug)]
pub struct Payload {
    blob: Blob,
    encoding: Encoding,
    size: u64,
    sha256: Vec<u8>,
}

impl Payload {
    /// Decodes the blob once, to prove that it can be and to learn its size and digest.
    pub(crate) fn new(blob: Blob, encoding: Encoding) -> io::Result<Self> {
        let mut payload = Self { blob, encoding, size: 0, sha256: Vec::new() };
        let mut size = 0;
        payload.sha256 = Algorithm::Sha256.of_stream(|sink| {
            payload.each_chunk(&mut |chunk| {
                size += chunk.len() as u64;
                sink.write_all(chunk)
            })
        })?;
        payload.size = size;
        Ok(payload)
    }

    /// A payload from the blob store, where its reference is its name.
    pub(crate) fn stored(blob: Blob, sha256: Vec<u8>) -> Self {
        Self { size: blob.len(), blob, encoding: Encoding::Raw, sha256 }
    }

    /// The decoded size in bytes.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// How the model refers to these bytes: `sha256:` and the digest in hexadecimal.
    pub fn reference(&self) -> String {
        format!("sha256:{}", hex::encode(&self.sha256))
    }

    /// Streams the decoded bytes into `sink`.
    pub fn copy_to(&self, sink: &mut dyn Write) -> io::Result<()> {
        self.each_chunk(&mut |chunk| sink.write_all(chunk))
    }

    pub(crate) fn digest(&self, algorithm: Algorithm) -> io::Result<Vec<u8>> {
        match algorithm {
            Algorithm::Sha256 => Ok(self.sha256.clone()),
            _ => algorithm.of_stream(|sink| self.copy_to(sink)),
        }
    }

    pub(crate) fn to_vec(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(self.size as usize);
        self.copy_to(&mut bytes)?;
        Ok(bytes)
    }

    /// The first decoded bytes, `wanted` at most.
    pub(crate) fn head(&self, wanted: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        // The error is the way to stop early; a real one shows again when the payload is used.
        let _ = self.each_chunk(&mut |chunk| {
            bytes.extend(chunk.iter().take(wanted - bytes.len()));
            if bytes.len() < wanted { Ok(()) } else { Err(io::ErrorKind::WriteZero.into()) }
        });
        bytes
    }

    /// Streams the bytes as base64 on one line.
    pub(crate) fn copy_base64_to(&self, sink: &mut dyn Write) -> io::Result<()> {
        let mut pending = Vec::new();
        self.each_chunk(&mut |chunk| {
            pending.extend_from_slice(chunk);
            let whole = pending.len() / 3 * 3;
            sink.write_all(base64_simd::STANDARD.encode_to_string(&pending[..whole]).as_bytes())?;
            pending.drain(..whole);
            Ok(())
        })?;
        sink.write_all(base64_simd::STANDARD.encode_to_string(&pending).as_bytes())
    }

    /// Streams the base64 text with the line breaks it arrived with.
    pub(crate) fn copy_text_to(&self, sink: &mut dyn Write) -> io::Result<()> {
        match self.encoding {
            Encoding::Base64 => character_data(&self.blob, &mut |chunk| sink.write_all(chunk)),
            _ => self.copy_base64_to(sink),
        }
    }

    pub(crate) fn each_chunk(&self, take: &mut dyn FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        match self.encoding {
            Encoding::Raw => self.blob.copy_to(&mut Chunks(take)),
            Encoding::Text => character_data(&self.blob, take),
            Encoding::Markup => {
                self.blob.copy_to(&mut Chunks(&mut |chunk| chunk.split(|byte| *byte == b'\r').try_for_each(&mut *take)))
            }
            Encoding::Base64 => base64(&self.blob, take),
        }
    }
}

struct Chunks<'a>(&'a mut dyn FnMut(&[u8]) -> io::Result<()>);

impl Write for Chunks<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.0)(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

fn base64(blob: &Blob, take: &mut dyn FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
    let (mut pending, mut decoded) = (Vec::new(), Vec::new());
    let mut flush = |text: &[u8], last: bool| {
        decoded.clear();
        let padded_early = !last && text.last() == Some(&b'=');
        if padded_early || base64_simd::STANDARD.decode_append(text, &mut decoded).is_err() {
            return Err(invalid("it is not base64"));
        }
        take(&decoded)
    };
    character_data(blob, &mut |chunk| {
        let mut start = 0;
        for blank in memchr::memchr3_iter(b'\n', b' ', b'\t', chunk).chain([chunk.len()]) {
            // A carriage return gets here only when it was written as a character reference.
            let run = &chunk[start..blank];
            pending.extend_from_slice(run.strip_suffix(b"\r").unwrap_or(run));
            start = blank + 1;
        }
        if pending.len() > 64 << 10 {
            let whole = (pending.len() - 1) / 4 * 4;
            flush(&pending[..whole], false)?;
            pending.drain(..whole);
        }
        Ok(())
    })?;
    flush(&pending, true)
}

/// Streams the text of XML content with no child elements: references resolved, CDATA opened,
/// comments skipped, line ends normalised.
fn character_data(blob: &Blob, take: &mut dyn FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
    let mut reader = blob.open()?;
    let mut in_cdata = false;
    let mut brackets = 0;
    loop {
        let chunk = reader.fill_buf()?;
        let Some(&first) = chunk.first() else { return Ok(()) };
        if in_cdata && brackets > 0 && first != b']' {
            let closes = brackets >= 2 && first == b'>';
            take(&vec![b']'; brackets - if closes { 2 } else { 0 }])?;
            (brackets, in_cdata) = (0, !closes);
            reader.consume(usize::from(closes));
            continue;
        }
        let special =
            if in_cdata { memchr::memchr2(b']', b'\r', chunk) } else { memchr::memchr3(b'&', b'<', b'\r', chunk) };
        let plain = special.unwrap_or(chunk.len());
        if plain > 0 {
            take(&chunk[..plain])?;
            reader.consume(plain);
            continue;
        }
        reader.consume(1);
        match first {
            b']' => brackets += 1,
            b'\r' if reader.fill_buf()?.first() == Some(&b'\n') => {}
            b'\r' => take(b"\n")?,
            b'&' => {
                let mut reference = vec![b'&'];
                io::Read::take(&mut reader, 12).read_until(b';', &mut reference)?;
                let text = std::str::from_utf8(&reference).ok().and_then(|text| {
                    quick_xml::escape::unescape_with(text, quick_xml::escape::resolve_xml_entity).ok()
                });
                take(text.ok_or_else(|| invalid("it holds an & that is not escaped"))?.as_bytes())?;
            }
            _ => in_cdata = open_markup(&mut reader)?,
        }
    }
}

/// After a `<`: skips a comment, or enters a CDATA section and says so.
fn open_markup(reader: &mut impl BufRead) -> io::Result<bool> {
    let mut seen = Vec::new();
    while seen != b"![CDATA[" && seen != b"!--" {
        let mut byte = [0];
        if seen.len() == 8 || reader.read(&mut byte)? == 0 {
            return Err(invalid("it holds elements where text is expected"));
        }
        seen.push(byte[0]);
    }
    if seen == b"![CDATA[" {
        return Ok(true);
    }
    while !seen[3..].ends_with(b"-->") && reader.read_until(b'>', &mut seen)? > 0 {}
    Ok(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(text: &str, encoding: Encoding) -> io::Result<Vec<u8>> {
        Payload::new(text.to_owned().into(), encoding)?.to_vec()
    }

    #[test]
    fn base64_survives_indentation_references_and_cdata() {
        for text in ["aG9sYQ==", "\r\n  aG9s&#13;\n\tYQ==\n", "<![CDATA[aG9s]]><!-- x -->YQ=="] {
            assert_eq!(decoded(text, Encoding::Base64).unwrap(), b"hola", "{text}");
        }
        assert!(decoded("aG9s*Q==", Encoding::Base64).is_err());
    }

    #[test]
    fn long_base64_is_decoded_across_buffers() {
        let bytes: Vec<u8> = (0..400_001u32).map(|n| (n % 253) as u8).collect();
        let payload = Payload::new(bytes.clone().into(), Encoding::Raw).unwrap();
        let mut text = Vec::new();
        payload.copy_base64_to(&mut text).unwrap();
        let lines: Vec<_> = text.chunks(76).map(|line| String::from_utf8_lossy(line)).collect();
        assert_eq!(decoded(&lines.join("\r\n"), Encoding::Base64).unwrap(), bytes);
    }

    #[test]
    fn text_is_what_an_xml_parser_would_see() {
        let text = decoded("&lt;a&gt;&#241;\r\n<![CDATA[<b>]] ]]]>z", Encoding::Text).unwrap();
        assert_eq!(String::from_utf8(text).unwrap(), "<a>ñ\n<b>]] ]z");
        assert!(decoded("<a>x</a>", Encoding::Text).is_err());
    }
}
