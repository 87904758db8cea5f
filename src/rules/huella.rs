//! Whether an index entry's huella is that of its documento. Producers hash different things, so each known convention is tried.

use std::io::{self, Write};

use crate::bytes::{Algorithm, Payload};
use crate::limits;
use crate::model::{Original, Unit};
use crate::signature::{self, Cms};

/// The name of a convention, and whether it hashes bytes that a wrapper changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Convention {
    pub name: &'static str,
    pub of_file: bool,
}

pub enum Match {
    /// By this convention, function and spelling.
    Yes(Convention, String),
    /// With the digest of the content.
    No(String),
    /// The bytes are elsewhere, or the function is unknown.
    Unknown(String),
}

type Bytes<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + 'a>;

pub fn compare(huella: &str, function: &str, documento: &Unit) -> io::Result<Match> {
    let stated: String = huella.split_whitespace().collect();
    let is = |element| documento.all(element).any(|statement| statement.value == stated);
    let by_value = |name| Ok(Match::Yes(Convention { name, of_file: false }, function.to_owned()));
    if is("contentHuella") {
        return by_value("the huella stated for external content");
    }
    if function.eq_ignore_ascii_case("CSV") && is("csv") {
        return by_value("the CSV of the documento");
    }
    let content = documento.first("content").and_then(|content| content.payload.as_ref());
    let (digest, spelling) = decode(&stated).unwrap_or_default();
    let Some(algorithm) = Algorithm::named(function) else {
        return Ok(Match::Unknown(format!("FuncionResumen is {function:?}, which is not a known digest function")));
    };
    let found =
        |name, of_file| Ok(Match::Yes(Convention { name, of_file }, format!("{}, {spelling}", algorithm.name())));
    let of_content = content.map(|content| content.digest(algorithm)).transpose()?;
    if of_content.as_ref() == Some(&digest) {
        return found("the content", false);
    }
    let signatures: Vec<_> =
        documento.all("signatureValue").filter_map(|signature| signature.payload.as_ref()).collect();
    let of_payloads = payload_candidates(content, &signatures).into_iter().map(|(name, bytes)| (name, false, bytes));
    let of_file = documento
        .original
        .iter()
        .flat_map(|original| file_candidates(original))
        .map(|(name, bytes)| (name, true, bytes));
    for (name, of_file, bytes) in of_payloads.chain(of_file) {
        if algorithm.of_stream(bytes)? == digest {
            return found(name, of_file);
        }
    }
    let is_inside = documento.value("contentLocation").is_some_and(|location| location.starts_with('#'));
    Ok(
        match of_content.or(signatures
            .first()
            .filter(|_| is_inside)
            .map(|signature| signature.digest(algorithm))
            .transpose()?)
        {
            None => Match::Unknown("its content is outside the file".into()),
            Some(digest) if spelling == "base64" => Match::No(base64_simd::STANDARD.encode_to_string(digest)),
            Some(digest) => Match::No(hex::encode(digest)),
        },
    )
}

/// Whether an entry of an index is known not to be of this documento.
pub fn is_mismatch(entry: &Unit, documento: &Unit) -> io::Result<bool> {
    let stated = entry.value("huella").zip(entry.value("huellaFunction"));
    Ok(matches!(stated.map(|(huella, function)| compare(huella, function, documento)).transpose()?, Some(Match::No(_))))
}

fn decode(stated: &str) -> Option<(Vec<u8>, &'static str)> {
    let is_digest = |bytes: &Vec<u8>| Algorithm::with_size(bytes.len()).is_some();
    let from_base64 = || {
        let bytes = base64_simd::forgiving_decode_to_vec(stated.as_bytes()).ok()?;
        hex::decode(&bytes)
            .ok()
            .filter(is_digest)
            .map(|bytes| (bytes, "hexadecimal in base64"))
            .or(Some((bytes, "base64")))
    };
    hex::decode(stated).ok().filter(is_digest).map(|bytes| (bytes, "hexadecimal")).or_else(from_base64)
}

fn payload_candidates<'a>(content: Option<&'a Payload>, signatures: &[&'a Payload]) -> Vec<(&'static str, Bytes<'a>)> {
    let mut candidates: Vec<(_, Bytes)> = Vec::new();
    for &signature in signatures {
        candidates.push(("the base64 text of the signature", Box::new(|sink| signature.copy_base64_to(sink))));
        candidates.push(("the base64 text of the signature", Box::new(|sink| signature.copy_text_to(sink))));
        candidates.push(("the signature", Box::new(|sink| signature.copy_to(sink))));
    }
    if let Some(content) = content {
        candidates.push(("the base64 text of the content", Box::new(|sink| content.copy_base64_to(sink))));
        candidates.push(("the base64 text of the content", Box::new(|sink| content.copy_text_to(sink))));
    }
    for container in
        signatures.iter().copied().chain(content).filter(|payload| payload.size() <= limits::VERIFIED_IN_MEMORY)
    {
        if let Some(attached) = container.to_vec().ok().and_then(|bytes| Cms::parse(&bytes)?.content) {
            candidates
                .push(("the content inside the CAdES signature", Box::new(move |sink| sink.write_all(&attached))));
        }
    }
    candidates
}

fn file_candidates(original: &Original) -> Vec<(&'static str, Bytes<'_>)> {
    let mut candidates: Vec<(_, Bytes)> = vec![("the whole ENI file", Box::new(|sink| original.file.copy_to(sink)))];
    // Wrapping loses the lines round the element, so the usual ones are put back.
    let prologs =
        ["", r#"<?xml version="1.0" encoding="UTF-8"?>"#, r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#];
    let is_small = original.text.len() <= limits::VERIFIED_IN_MEMORY / 4;
    let line_ends: &[_] =
        if is_small { &[("\n", "\n"), ("\n", ""), ("", ""), ("\r\n", "\r\n"), ("\r\n", "")] } else { &[("\n", "\n")] };
    for (prolog, (before, after)) in
        prologs.into_iter().flat_map(|prolog| line_ends.iter().map(move |ends| (prolog, *ends)))
    {
        let rebuilt = move |sink: &mut dyn Write| {
            write!(sink, "{prolog}{before}")?;
            original.splice(false, sink)?;
            sink.write_all(after.as_bytes())
        };
        candidates.push(("the whole ENI file", Box::new(rebuilt)));
    }
    let canonical =
        is_small.then(|| original.for_verifying().map(|xml| signature::canonical_forms(&xml)).unwrap_or_default());
    for form in canonical.into_iter().flatten() {
        candidates.push(("the canonical form of the ENI file", Box::new(move |sink| sink.write_all(&form))));
    }
    candidates
}
