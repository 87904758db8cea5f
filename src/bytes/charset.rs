//! Turns a text file, as people save it, into UTF-8.

use std::io::{self, BufRead, Write};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{Blob, Spool};

pub struct Decoded {
    /// UTF-8 with no byte order mark. The same bytes as the file, where it already was.
    pub text: Blob,
    /// The line of the first byte that belied a claim of UTF-8 and was read as Windows-1252.
    pub mislabelled: Option<u32>,
    /// Whether an XML parser that believes the declaration would read something else.
    pub belies_declaration: bool,
}

pub fn decode(blob: &Blob) -> io::Result<Decoded> {
    let head = blob.head(256)?;
    let (marked, skip) = match (Encoding::for_bom(&head), head.as_slice()) {
        (Some((encoding, length)), _) => (Some(encoding), length as u64),
        (None, [1..=127, 0, 1..=127, 0, ..]) => (Some(UTF_16LE), 0),
        (None, [0, 1..=127, 0, 1..=127, ..]) => (Some(UTF_16BE), 0),
        (None, _) => (None, 0),
    };
    let body = blob.slice(skip..blob.len());
    if let Some(wide) = marked.filter(|encoding| *encoding != UTF_8) {
        let decoded = transcode(&body, wide)?;
        let belies_declaration =
            declared(&decoded.text.head(256)?).is_some_and(|named| named != UTF_16LE && named != UTF_16BE);
        return Ok(Decoded { belies_declaration, ..decoded });
    }
    // Text in a one-byte encoding is all but never valid UTF-8 by chance, so valid UTF-8 is taken
    // as such whatever the declaration says: editors re-encode files and leave it behind.
    let Some(line) = scan(&body, None)? else {
        let belies_declaration = declared(&head[skip as usize..]).is_some_and(|named| named != UTF_8);
        return Ok(Decoded { text: body, mislabelled: None, belies_declaration });
    };
    match declared(&head).filter(|encoding| marked.is_none() && encoding.output_encoding() != UTF_8) {
        Some(encoding) => transcode(&body, encoding),
        None => {
            let mut spool = Spool::default();
            scan(&body, Some(&mut spool))?;
            Ok(Decoded { text: spool.finish()?, mislabelled: Some(line), belies_declaration: true })
        }
    }
}

fn declared(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    Encoding::for_label(declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.as_bytes())
}

fn transcode(body: &Blob, encoding: &'static Encoding) -> io::Result<Decoded> {
    let mut spool = Spool::default();
    io::copy(&mut DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(body.open()?), &mut spool)?;
    Ok(Decoded { text: spool.finish()?, mislabelled: None, belies_declaration: false })
}

/// The line of the first byte that is not UTF-8. With `mended`, also copies the text there,
/// reading such bytes as Windows-1252.
fn scan(body: &Blob, mut mended: Option<&mut Spool>) -> io::Result<Option<u32>> {
    let mut reader = body.open()?;
    let (mut pending, mut offset) = (Vec::new(), 0);
    loop {
        let chunk = reader.fill_buf()?;
        let (read, ended) = (chunk.len(), chunk.is_empty());
        if pending.is_empty() && mended.is_none() && !ended && chunk.is_ascii() {
            reader.consume(read);
            offset += read as u64;
            continue;
        }
        pending.extend_from_slice(chunk);
        reader.consume(read);
        let mut rest = pending.as_slice();
        while !rest.is_empty() {
            let (valid, invalid) = match std::str::from_utf8(rest) {
                Ok(_) => (rest.len(), 0),
                Err(error) => (error.valid_up_to(), usize::from(ended || error.error_len().is_some())),
            };
            offset += valid as u64;
            match &mut mended {
                Some(spool) => {
                    spool.write_all(&rest[..valid])?;
                    let stray = WINDOWS_1252.decode_without_bom_handling(&rest[valid..valid + invalid]).0;
                    spool.write_all(stray.as_bytes())?;
                }
                None if invalid > 0 => return line_at(body, offset).map(Some),
                None => {}
            }
            rest = &rest[valid + invalid..];
            if invalid == 0 {
                break;
            }
        }
        pending = rest.to_vec();
        if ended {
            return Ok(None);
        }
    }
}

fn line_at(body: &Blob, offset: u64) -> io::Result<u32> {
    let (mut reader, mut line) = (body.slice(0..offset).open()?, 1u32);
    loop {
        let chunk = reader.fill_buf()?;
        if chunk.is_empty() {
            return Ok(line);
        }
        line = line.saturating_add(memchr::memchr_iter(b'\n', chunk).count() as u32);
        let read = chunk.len();
        reader.consume(read);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> (String, Option<u32>) {
        let decoded = decode(&bytes.to_vec().into()).unwrap();
        (decoded.text.to_text().unwrap(), decoded.mislabelled)
    }

    #[test]
    fn marks_and_declarations_are_honoured() {
        assert_eq!(read("\u{feff}<a>ñ</a>".as_bytes()), ("<a>ñ</a>".into(), None));
        let wide: Vec<u8> = "<a>ñ</a>".encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(read(&wide), ("<a>ñ</a>".into(), None));
        let (text, warning) = read(b"<?xml version='1.0' encoding='ISO-8859-15'?><a>\xa4</a>");
        assert!(text.ends_with("<a>€</a>") && warning.is_none());
    }

    #[test]
    fn stray_windows_bytes_are_read_and_located() {
        assert_eq!(read(b"<a>\xc3\xb1\n\x80 \xf1"), ("<a>ñ\n€ ñ".into(), Some(2)));
    }

    #[test]
    fn a_character_split_between_buffers_is_whole() {
        let text = format!("a{}", "ñ".repeat(200_000));
        assert_eq!(read(text.as_bytes()), (text, None));
    }
}
