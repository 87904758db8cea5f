//! A documento from an ordinary file: its format, its signatures and its CSV.

use super::expediente::default;
use crate::bytes::{self, Algorithm, Blob, Encoding, Payload};
use crate::error::{Error, Result};
use crate::formats::eni::NAMESPACE;
use crate::limits;
use crate::model::{Statement, Unit, date};
use crate::report::{Finding, Source};
use crate::signature::{self, Cms, Failure, Signer, Trust, Verdict, pades};
use crate::text::random_hex;

/// What `RegulacionGeneracionCSV` says unless it is configured.
pub const CSV_REGULATION: &str = "Ley 40/2015, de 1 de octubre, artículo 42.b)";

/// What comes from the bytes, and goes when they are replaced.
const OF_CONTENT: [&str; 10] = [
    "content",
    "contentLocation",
    "size",
    "formatName",
    "fileExtension",
    "mediaType",
    "signature",
    "signingDate",
    "huella",
    "huellaFunction",
];

/// A file, and the signature that goes beside it.
pub struct Content {
    pub name: Option<String>,
    pub bytes: Blob,
    pub signature: Option<Blob>,
}

/// Extension and media type, from the first bytes. The name only tells kinds of text apart, or names what is unknown.
fn file_type(head: &[u8], name: Option<&str>) -> (String, &'static str) {
    let named = name.and_then(|name| name.rsplit_once('.')).map(|(_, extension)| extension.to_ascii_lowercase());
    let named = named.filter(|extension| {
        (1..=5).contains(&extension.len()) && extension.bytes().all(|byte| byte.is_ascii_alphanumeric())
    });
    let is_pdf = memchr::memmem::find(&head[..head.len().min(1024)], b"%PDF-").is_some();
    let is_text = !head.contains(&0) || encoding_rs::Encoding::for_bom(head).is_some();
    let is_xml =
        bytes::decode(&head.to_vec().into()).is_ok_and(|decoded| crate::xml::root_name(&decoded.text).is_some());
    // Two letters at the start of a text are enough to pass for some binary formats.
    let known = infer::get(head)
        .filter(|kind| !is_text || kind.matcher_type() == infer::MatcherType::Text || kind.extension() == "rtf");
    let (extension, media_type) = match (known, named.as_deref()) {
        (Some(kind), _) if !matches!(kind.extension(), "xml" | "der" | "pdf" | "sh") => {
            (kind.extension(), kind.mime_type())
        }
        _ if is_pdf => ("pdf", "application/pdf"),
        (_, Some("svg")) if is_xml => ("svg", "image/svg+xml"),
        _ if is_xml => ("xml", "application/xml"),
        (_, Some("csv")) if is_text => ("csv", "text/csv"),
        (_, Some("json")) if is_text => ("json", "application/json"),
        _ if is_text => ("txt", "text/plain"),
        (_, Some(extension)) if extension != "pdf" => (extension, "application/octet-stream"),
        _ => ("bin", "application/octet-stream"),
    };
    (extension.to_owned(), media_type)
}

fn in_memory(payload: &Payload) -> std::io::Result<Option<Vec<u8>>> {
    (payload.size() <= limits::VERIFIED_IN_MEMORY / 2).then(|| payload.to_vec()).transpose()
}

fn as_text(bytes: Vec<u8>) -> std::io::Result<String> {
    bytes::decode(&bytes.into())?.text.to_text()
}

/// The ENI type and the verdict of a signature inside the content.
fn enclosed(content: &Payload, extension: &str) -> Result<Option<(&'static str, Verdict)>> {
    if extension == "pdf" {
        return Ok(pades::verify(content)?.map(|verdict| ("TF06", verdict)));
    }
    let may_hold_one = extension == "xml" || content.head(1) == [0x30];
    let Some(bytes) = may_hold_one.then(|| in_memory(content)).transpose()?.flatten() else { return Ok(None) };
    if let Some(cms) = Cms::parse(&bytes) {
        return Ok(cms.content.as_ref().map(|attached| ("TF05", cms.verify(|algorithm| vec![algorithm.of(attached)]))));
    }
    let xml = as_text(bytes)?;
    Ok(signature::signs(&xml)
        .map(|coverage| (if coverage.is_whole { "TF03" } else { "TF02" }, signature::verify_all(&xml))))
}

/// The same for a signature that comes beside the content.
fn beside(signature: &Payload, content: &Payload) -> Result<(&'static str, Verdict)> {
    let unusable = |cause| Error::in_file("signature", cause);
    let bytes = in_memory(signature)?.ok_or_else(|| unusable("it is too large to verify"))?;
    if let Some(cms) = Cms::parse(&bytes) {
        let kind = if cms.content.is_some() { "TF05" } else { "TF04" };
        return Ok((kind, cms.verify(|algorithm| content.digest(algorithm).into_iter().collect())));
    }
    let xml = as_text(bytes)?;
    let coverage = signature::signs(&xml).ok_or_else(|| unusable("it is neither CAdES nor XAdES"))?;
    let covers = coverage.encoded.contains(&content.digest(Algorithm::Sha256)?);
    let other_content = || Failure::Broken("it does not hold the content that came with it".into());
    Ok(("TF02", signature::verify_all(&xml).and_then(|signers| covers.then_some(signers).ok_or_else(other_content))))
}

fn of_payload(element: &'static str, payload: Payload) -> Statement {
    Statement { value: payload.reference(), payload: Some(payload), ..Statement::new(element, "") }
}

fn add_signature(unit: &mut Unit, kind: &str, proof: &Statement, signer: Option<&Signer>) {
    let said = signer.into_iter().flat_map(|signer| {
        let profile = Some(signer.profile.to_owned());
        [
            ("signatureProfile", profile),
            ("signerName", signer.name()),
            ("signerId", signer.id()),
            ("signerCapacity", signer.capacity()),
        ]
    });
    let mut parts = vec![Statement::new("signatureType", kind), proof.clone()];
    parts.extend(said.filter_map(|(element, value)| Some(Statement::new(element, value?))));
    unit.add(Statement { parts, ..Statement::new("signature", "") });
    signer.and_then(|signer| signer.time).inspect(|time| unit.set("signingDate", format!("{time:.0}")));
}

/// Puts the content of `new`, and all that follows from it, in place of the documento's.
pub fn take_content(unit: &mut Unit, new: &Unit) {
    unit.remove(|old| OF_CONTENT.contains(&&*old.element) || new.first(&old.element).is_some());
    unit.statements.extend(new.statements.iter().cloned());
}

/// Gives a new documento its bytes. Refuses a signature that is broken or not trusted.
pub fn set_content(unit: &mut Unit, content: &Content, trust: &Trust) -> Result<Vec<Finding>> {
    let source = Source::file(content.name.as_deref().unwrap_or("the content"));
    if content.bytes.is_empty() {
        return Err(Error::input(source, "the file is empty"));
    }
    let payload = Payload::new(content.bytes.clone(), Encoding::Raw)?;
    let (mut extension, mut media_type) = file_type(&payload.head(32 << 10), content.name.as_deref());
    let mut found = Vec::new();
    if let Some((kind, verdict)) = enclosed(&payload, &extension)? {
        (extension, media_type) =
            if kind == "TF05" { ("csig".into(), "application/pkcs7-mime") } else { (extension, media_type) };
        found.push((kind, verdict, Statement::new("signatureLocation", "#CONTENIDO")));
    }
    if let Some(signature) = &content.signature {
        let signature = Payload::new(signature.clone(), Encoding::Raw)?;
        let (kind, verdict) = beside(&signature, &payload)?;
        found.push((kind, verdict, of_payload("signatureValue", signature)));
    }

    unit.set("formatName", extension.to_uppercase());
    unit.set("fileExtension", format!(".{extension}"));
    unit.set("mediaType", media_type);
    unit.set("size", payload.size().to_string());
    unit.add(of_payload("content", payload));
    let name =
        content.name.as_deref().and_then(|name| name.rsplit(['/', '\\']).next()).filter(|name| !name.trim().is_empty());
    name.inspect(|name| {
        unit.set("fileName", name.replace(|c: char| c.is_control() || !crate::text::is_xml_char(c), " "))
    });

    let mut findings = Vec::from_iter((!found.is_empty()).then(|| trust.note()));
    for (kind, verdict, proof) in found {
        let details = |cause| [&*source.file, kind, cause];
        match &verdict {
            Ok(signers) => findings.extend(trust.doubts(signers)),
            Err(Failure::Broken(cause)) => findings.push(Finding::new("signature.documento/broken", &details(cause))),
            Err(Failure::Unchecked(cause)) => {
                findings.push(Finding::new("signature.documento/unchecked", &details(cause)))
            }
        }
        match &verdict {
            Ok(signers) => signers.iter().for_each(|signer| add_signature(unit, kind, &proof, Some(signer))),
            Err(_) => add_signature(unit, kind, &proof, None),
        }
    }
    findings.sort_by_key(|finding| finding.severity);
    match findings.first() {
        Some(worst) if worst.severity == crate::report::Severity::Error => Err(Error::refused(findings)),
        _ => Ok(findings),
    }
}

/// Gives a documento what ENI and the archives demand of it, where it lacks it.
pub fn complete(unit: &mut Unit, expediente: &Unit) {
    if unit.first("organ").is_none() {
        expediente.all("organ").for_each(|organ| unit.add(Statement::new("organ", organ.value.as_str())));
    }
    let name =
        unit.value("fileName").map(|name| name.rsplit_once('.').map_or(name, |(stem, _)| stem).trim().to_owned());
    default(unit, "title", name.as_deref().filter(|name| !name.is_empty()).unwrap_or("Documento"));
    default(unit, "ntiVersion", &format!("{NAMESPACE}v1.0/documento-e"));
    default(unit, "startDate", &date::now());

    for (element, value) in
        [("origin", "administracion"), ("elaboration", "EE01"), ("documentType", "TD99"), ("formatName", "BIN")]
    {
        default(unit, element, value);
    }
}

/// Makes a documento final by giving it a CSV: the one it was stamped with, or a new one.
pub fn finalise(unit: &mut Unit, csv: Option<&str>, regulation: &str) -> Result<()> {
    if let Some(state) = unit
        .value("elaboration")
        .filter(|state| matches!(*state, "EE02" | "EE04") && unit.first("sourceDocument").is_none())
    {
        let because = format!(" (elaboration = {state})");
        let missing = Finding::new("rule.required/documento", &["sourceDocument", &unit.id, &because]);
        return Err(Error::refused(vec![missing.about("sourceDocument").on(&unit.id).for_destination("record")]));
    }
    let csv = csv.map_or_else(|| random_hex(32), |csv| Ok(csv.trim().to_owned()))?;
    if !(8..=128).contains(&csv.len()) || !csv.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err(Error::Usage("a CSV has 8 to 128 ASCII characters, and no blank".into()));
    }
    let parts = [("signatureType", "TF01"), ("csv", &csv), ("csvRegulation", regulation)];
    unit.add(Statement {
        parts: parts.map(|(element, value)| Statement::new(element, value)).into(),
        ..Statement::new("signature", "")
    });
    Ok(())
}
