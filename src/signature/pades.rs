//! PAdES: a CMS in a gap of the PDF, over the bytes on both sides of the gap.
//!
//! The PDF is streamed and not parsed. A signature's dictionary is never compressed, so its `ByteRange` can be searched for.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::LazyLock;

use regex_lite::Regex;

use super::{Cms, Verdict, broken, unchecked};
use crate::bytes::{Algorithm, Payload};
use crate::limits;

const KEY: &[u8] = b"/ByteRange";
/// Room for the key, four numbers and the padding that signers leave.
const WINDOW: usize = 200;
const MOST_SIGNATURES: usize = 64;

/// What one signature covers: from the start to `gap`, and from there to `end`.
struct Covered {
    gap: Range<u64>,
    end: u64,
}

fn find(pdf: &Payload) -> io::Result<Vec<Covered>> {
    static RANGE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^/ByteRange\s*\[\s*0+\s+(\d{1,15})\s+(\d{1,15})\s+(\d{1,15})").expect("a fixed pattern")
    });
    let (mut found, mut pending) = (std::collections::BTreeSet::new(), Vec::new());
    let mut scan = |bytes: &[u8], before: usize| {
        for at in memchr::memmem::find_iter(bytes, KEY).take_while(|at| *at < before) {
            let text = String::from_utf8_lossy(&bytes[at..bytes.len().min(at + WINDOW)]);
            let numbers =
                RANGE.captures(&text).map(|numbers| [1, 2, 3].map(|index| numbers[index].parse().unwrap_or(0u64)));
            found.extend(numbers.filter(|[start, end, _]| start < end && found.len() <= MOST_SIGNATURES));
        }
    };
    pdf.each_chunk(&mut |chunk| {
        pending.extend_from_slice(chunk);
        let done = pending.len().saturating_sub(WINDOW);
        scan(&pending, done);
        pending.drain(..done);
        Ok(())
    })?;
    scan(&pending, pending.len());
    Ok(found.into_iter().map(|[start, end, rest]| Covered { gap: start..end, end: end + rest }).collect())
}

fn copy(pdf: &Payload, ranges: &[Range<u64>], sink: &mut dyn Write) -> io::Result<()> {
    let mut offset = 0;
    pdf.each_chunk(&mut |chunk| {
        let within = |at: u64| at.saturating_sub(offset).min(chunk.len() as u64) as usize;
        ranges.iter().try_for_each(|range| sink.write_all(&chunk[within(range.start)..within(range.end)]))?;
        offset += chunk.len() as u64;
        Ok(())
    })
}

fn read(pdf: &Payload, range: Range<u64>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let bounded = range.start..range.end.min(range.start + limits::VERIFIED_IN_MEMORY / 8);
    copy(pdf, &[bounded], &mut bytes)?;
    Ok(bytes)
}

/// The signers of a signature; none for a time stamp of the document.
fn verify_one(pdf: &Payload, covered: &Covered) -> io::Result<Verdict> {
    let gap = read(pdf, covered.gap.clone())?;
    let digits = gap.strip_prefix(b"<").and_then(|gap| gap.strip_suffix(b">")).filter(|_| covered.end <= pdf.size());
    let Some(digits) = digits else {
        return Ok(broken("its ByteRange does not fit the file: the PDF changed after signing"));
    };
    let der = hex::decode(digits.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect::<Vec<_>>())
        .unwrap_or_default();
    let Some(cms) = Cms::parse(&der) else { return Ok(unchecked("the signature in the PDF is not a CMS")) };
    let signed = [0..covered.gap.start, covered.gap.end..covered.end];
    let digest = |algorithm: Algorithm| algorithm.of_stream(|sink| copy(pdf, &signed, sink));
    let Some(attached) = &cms.content else {
        return Ok(cms.verify(|algorithm| digest(algorithm).into_iter().collect()));
    };
    // A time stamp, and the old SHA-1 form of signature, sign something that holds the digest.
    for algorithm in [Algorithm::Sha256, Algorithm::Sha512, Algorithm::Sha384, Algorithm::Sha1] {
        let digest = digest(algorithm)?;
        if memchr::memmem::find(attached, &digest).is_some() {
            let verdict = cms.verify(|algorithm| vec![algorithm.of(attached)]);
            return Ok(verdict.map(|signers| if *attached == digest { signers } else { Vec::new() }));
        }
    }
    Ok(broken("it signs other content: the digest does not match"))
}

/// None if there is no signature in the file.
pub fn verify(pdf: &Payload) -> io::Result<Option<Verdict>> {
    let (found, mut signers) = (find(pdf)?, Vec::new());
    let Some(end) = found.iter().map(|covered| covered.end).max() else { return Ok(None) };
    if found.len() > MOST_SIGNATURES {
        return Ok(Some(unchecked(format!("it has more than {MOST_SIGNATURES} signatures"))));
    }
    for covered in &found {
        match verify_one(pdf, covered)? {
            Ok(found) => signers.extend(found),
            failure => return Ok(Some(failure)),
        }
    }
    // An update may add validation data, and may as well change what the pages show.
    Ok(match pdf.size() - end > 8 || !read(pdf, end..pdf.size())?.trim_ascii().is_empty() {
        true => Some(unchecked("the signatures match, but the PDF was added to after the last of them")),
        false => Some(Ok(signers)).filter(|signers| signers.as_ref().is_ok_and(|signers| !signers.is_empty())),
    })
}
