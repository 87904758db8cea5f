//! MTOM: a SOAP message and a file beside it, as `multipart/related`.

use std::io::{self, Read};

use crate::bytes::{Blob, Encoding, Payload};
use crate::xml::Element;

/// What stands in the message for the file.
pub const INCLUDE: &str = r#"<xop:Include xmlns:xop="http://www.w3.org/2004/08/xop/include" href="cid:sip@pasarela"/>"#;

/// The media type and the pieces of the body.
pub fn join(message: Vec<u8>, file: Option<&Blob>) -> io::Result<(String, Vec<Blob>)> {
    let boundary = crate::text::random_hex(20)?;
    let head = |media_type: &str, id: &str| {
        format!(
            "--{boundary}\r\nContent-Type: {media_type}\r\nContent-Transfer-Encoding: binary\r\nContent-ID: <{id}@pasarela>\r\n\r\n"
        )
    };
    let mut pieces =
        vec![head("application/xop+xml; charset=UTF-8; type=\"text/xml\"", "message").into(), message.into()];
    pieces.extend(
        file.into_iter().flat_map(|file| [format!("\r\n{}", head("application/zip", "sip")).into(), file.clone()]),
    );
    pieces.push(format!("\r\n--{boundary}--\r\n").into());
    let parameters = "type=\"application/xop+xml\"; start=\"<message@pasarela>\"; start-info=\"text/xml\"";
    Ok((format!("multipart/related; {parameters}; boundary=\"{boundary}\""), pieces))
}

fn offsets(body: &Blob, mark: &[u8]) -> io::Result<Vec<u64>> {
    let (mut reader, mut window, mut start, mut found) = (body.open()?, Vec::new(), 0, Vec::new());
    while reader.by_ref().take(1 << 20).read_to_end(&mut window)? > 0 && found.len() < 1000 {
        found.extend(memchr::memmem::find_iter(&window, mark).map(|at| start + at as u64));
        start += window.drain(..window.len().saturating_sub(mark.len() - 1)).len() as u64;
    }
    Ok(found)
}

/// The message, and each other part by its id. A body of any other type is all message.
pub fn split(media_type: &str, body: &Blob) -> io::Result<(Blob, Vec<(String, Blob)>)> {
    let parameter = |name: &str| {
        let mut pairs = media_type.split(';').filter_map(|pair| pair.split_once('='));
        pairs
            .find(|(known, _)| known.trim().eq_ignore_ascii_case(name))
            .map(|(_, value)| value.trim().trim_matches(['"', '<', '>']))
    };
    let Some(boundary) = parameter("boundary").filter(|boundary| !boundary.is_empty()) else {
        return Ok((body.clone(), Vec::new()));
    };
    let mut parts = Vec::new();
    for bounds in offsets(body, format!("--{boundary}").as_bytes())?.windows(2) {
        let part = body.slice(bounds[0]..bounds[1]);
        let head = part.head(8192)?;
        let blank = ["\r\n\r\n", "\n\n"]
            .iter()
            .filter_map(|blank| Some((memchr::memmem::find(&head, blank.as_bytes())?, blank.len())))
            .min();
        let Some((end, blank)) = blank else { continue };
        let headers = String::from_utf8_lossy(&head[..end]);
        let id = headers
            .lines()
            .filter_map(|line| line.split_once(':'))
            .find(|(name, _)| name.eq_ignore_ascii_case("content-id"));
        let (id, start) = (id.map_or("", |(_, id)| id.trim().trim_matches(['<', '>'])), (end + blank) as u64);
        parts.push((id.to_owned(), part.slice(start..part.len().saturating_sub(blank as u64 / 2).max(start))));
    }
    let message = parts.iter().position(|(id, _)| Some(&**id) == parameter("start")).unwrap_or_default();
    Ok(if parts.is_empty() { (body.clone(), parts) } else { (parts.remove(message).1, parts) })
}

/// The bytes that an element of the message `text` holds in base64, or refers to. None if there are none.
pub fn binary(element: &Element, text: &Blob, attachments: &[(String, Blob)]) -> io::Result<Option<Payload>> {
    let inside = text.slice(element.inner.clone());
    let head = String::from_utf8_lossy(&inside.head(1000)?).into_owned();
    let payload = match head.split_once("cid:").and_then(|(_, rest)| rest.split(['"', '\'', '<']).next()) {
        Some(id) => {
            let id = percent_encoding::percent_decode_str(id.trim()).decode_utf8_lossy();
            attachments
                .iter()
                .find(|(known, _)| *known == id)
                .map(|(_, file)| Payload::new(file.clone(), Encoding::Raw))
                .transpose()?
        }
        None => Payload::new(inside, Encoding::Base64).ok(),
    };
    Ok(payload.filter(|payload| payload.size() > 0))
}
