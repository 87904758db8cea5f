//! @rchivA's service for SIPs.
//!
//! Only the request of `enviarSip` is printed in the manual. Those of the other three calls are made by analogy.

use std::io::{self, Write};

use super::archiva_rules::{self, Demand};
use super::codes::{self, Kind};
use super::transport::{Envelope, Failure, Line, Reply, fault};
use super::{Destination, Outcome, Progress, mtom};
use crate::bytes::{Algorithm, Blob, Encoding, Payload, Spool};
use crate::error::Result;
use crate::xml::{self, Element, Writer, soap};

const SERVICE: &str = "https://es.gob.archive/Archive/XSD/v1.0/WebService";
const SECURITY: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-";
const SEND_ACTION: &str = "\"urn:es:gob:archive:enviarSIP\"";
const PLAIN: &str = "text/xml; charset=UTF-8";

pub fn huella(sip: &Blob) -> io::Result<String> {
    Algorithm::Md5.of_stream(|sink| sip.copy_to(sink)).map(hex::encode)
}

/// Writes a message with the credentials, whose operation `fill` completes.
fn message(to: &Destination, operation: &str, sink: &mut dyn Write, fill: impl FnOnce(&mut Writer)) -> io::Result<()> {
    let mut xml = Writer::new(sink);
    soap::start(&mut xml).attribute("xmlns:web", SERVICE).attribute("xmlns:sip", &format!("{SERVICE}/types/SIP"));
    xml.start("soapenv:Header")
        .start("wsse:Security")
        .attribute("xmlns:wsse", &format!("{SECURITY}wssecurity-secext-1.0.xsd"));
    xml.start("wsse:UsernameToken").leaf("wsse:Username", &to.user).start("wsse:Password");
    xml.attribute("Type", &format!("{SECURITY}username-token-profile-1.0#PasswordText"))
        .text(&to.password)
        .end()
        .end()
        .end()
        .end();
    fill(xml.start("soapenv:Body").start(&format!("web:{operation}")));
    xml.finish()
}

fn in_memory(to: &Destination, operation: &str, fill: impl FnOnce(&mut Writer)) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    message(to, operation, &mut bytes, fill).map(|()| bytes)
}

fn archive(to: &Destination) -> &str {
    to.archive.as_deref().unwrap_or_default()
}

fn refusal(code: &str, text: String) -> Failure {
    Failure::Refused { retry: codes::kind(code) == Kind::WorthRetrying, code: Some(format!("{code:0>3}")), text }
}

/// The reply, unless it lists errors or is a fault.
fn sound(reply: &Reply) -> Result<Envelope, Failure> {
    let envelope = reply.envelope(&["valorBinario", "data"])?;
    let errors = envelope.root.outermost(&|element| element.child("codigo").is_some() && !element.is("metadato"));
    let said = |error: &Element| {
        (soap::text_of(error, "codigo").unwrap_or_default(), soap::text_of(error, "descripcion").unwrap_or_default())
    };
    let errors: Vec<_> =
        errors.into_iter().map(said).filter(|(code, _)| !code.is_empty() && codes::kind(code) != Kind::Done).collect();
    // One error that is final makes them all so.
    if let Some((code, _)) = errors.iter().min_by_key(|(code, _)| codes::kind(code) == Kind::WorthRetrying) {
        let texts = errors.iter().map(|(own, text)| if own == code { text.clone() } else { format!("{own} {text}") });
        return Err(refusal(code, texts.collect::<Vec<_>>().join("; ")));
    }
    match fault(&envelope.root) {
        Some((text, true)) => Err(Failure::Refused { code: None, text, retry: false }),
        Some((text, false)) => Err(Failure::Unknown(text)),
        None => Ok(envelope),
    }
}

fn send(line: &mut Line, sip: &Blob, huella: &str) -> Result<(), Failure> {
    let (to, mut spool) = (line.to, Spool::default());
    let request = |xml: &mut Writer, binary: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        xml.start("web:sipRequest").leaf("sip:identificadorArchivoDestino", archive(to));
        xml.start("sip:sip").start("sip:valorBinario").verbatim(binary).end();
        xml.leaf("sip:mime", "application/zip").leaf("sip:huellaDigital", huella).leaf("sip:algoritmoHuella", "MD5");
    };
    let marked = in_memory(to, "enviarSip", |xml| request(xml, &|sink| sink.write_all(mtom::INCLUDE.as_bytes())))?;
    let (media_type, body) = if to.mtom {
        mtom::join(marked, Some(sip))?
    } else {
        // Only the base64 goes through a file, and not the password.
        Payload::new(sip.clone(), Encoding::Raw)?.copy_base64_to(&mut spool)?;
        let at = memchr::memmem::rfind(&marked, mtom::INCLUDE.as_bytes()).unwrap_or_default();
        (
            PLAIN.into(),
            vec![marked[..at].to_vec().into(), spool.finish()?, marked[at + mtom::INCLUDE.len()..].to_vec().into()],
        )
    };
    line.call(("enviarSip", &to.url), &[("Content-Type", &media_type), ("SOAPAction", SEND_ACTION)], &body, |reply| {
        let root = sound(&reply)?.root;
        // The bus in front of the service may answer for it, with `info/text`.
        match soap::text_of(&root, "retorno").or_else(|| soap::text_of(soap::find(&root, "info")?, "text")) {
            Some(text) if text.starts_with("OK") || text.contains("cola") => Ok(((), None, text)),
            Some(text) => Err(Failure::Unknown(text)),
            None => Err(reply.unclear()),
        }
    })
}

/// The code of a SIP's state, and the archive's words. An error that may be about the question is a failure.
fn state(line: &mut Line, huella: &str) -> Result<(String, String), Failure> {
    let to = line.to;
    let body = in_memory(to, "estadoEnvio", |xml| {
        _ = xml.leaf("sip:identificadorArchivoDestino", archive(to)).leaf("sip:huellaDigital", huella)
    })?;
    let headers = [("Content-Type", PLAIN), ("SOAPAction", "\"urn:es:gob:archive:estadoEnvio\"")];
    let found =
        line.call(("estadoEnvio", to.status_url.as_ref().unwrap_or(&to.url)), &headers, &[body.into()], |reply| {
            let root = match sound(&reply) {
                Err(Failure::Refused { code: Some(code), text, retry: false }) if code != "001" => {
                    return Ok(((code.clone(), text.clone()), Some(code), text));
                }
                other => other?.root,
            };
            // The `info` element may come as the text of another.
            let inside = soap::text_of(&root, "retorno")
                .and_then(|text| xml::parse("", &text.into(), &[]).ok())
                .map(|inside| inside.root);
            let info = inside.as_ref().unwrap_or(&root);
            let code = soap::text_of(info, "codigoInformacion")
                .map(|code| format!("{code:0>3}"))
                .ok_or_else(|| reply.unclear())?;
            if soap::text_of(info, "huellaDigital").is_some_and(|stated| !stated.eq_ignore_ascii_case(huella)) {
                return Err(Failure::Unknown("it speaks of another SIP".into()));
            }
            let text = soap::text_of(info, "observaciones").unwrap_or_default();
            Ok(((code.clone(), text.clone()), Some(code), text))
        });
    found.map(|(code, text)| (line.tidy(&code), line.tidy(&text)))
}

/// The SIP, if it has been ingested for good.
fn consult(line: &mut Line, huella: &str) -> Result<Option<Payload>, Failure> {
    let to = line.to;
    let request = |xml: &mut Writer| {
        _ = xml
            .start("web:sipRequest")
            .leaf("sip:identificadorArchivoDestino", archive(to))
            .leaf("sip:huellaDigital", huella)
    };
    let (media_type, body) = mtom::join(in_memory(to, "consultarSIP", request)?, None)?;
    let headers = [("Content-Type", &*media_type), ("SOAPAction", "\"urn:es:gob:archive:consultaSIP\"")];
    let found = line.call(("consultarSIP", &to.url), &headers, &body, |reply| {
        if reply.bytes.is_empty() && reply.status < 300 {
            return Ok((None, None, "nothing".into()));
        }
        let Envelope { root, text, attachments } = sound(&reply)?;
        let sip = match (soap::find(&root, "valorBinario").or(soap::find(&root, "data")), attachments.first()) {
            (Some(element), _) => mtom::binary(element, &text, &attachments)?,
            (None, Some((_, file))) => Some(Payload::new(file.clone(), Encoding::Raw)?),
            (None, None) => soap::find(&root, "Body").map(|_| None).ok_or_else(|| reply.unclear())?,
        };
        match sip {
            Some(sip) if !hex::encode(sip.digest(Algorithm::Md5)?).eq_ignore_ascii_case(huella) => {
                Err(Failure::Unknown("the file that it returned does not have that huella".into()))
            }
            Some(sip) => Ok((Some(sip), None, "the SIP".into())),
            None => Ok((None, None, "nothing".into())),
        }
    });
    found.or_else(|failure| if failure.code().map(codes::kind) == Some(Kind::Absent) { Ok(None) } else { Err(failure) })
}

fn demands(line: &mut Line) -> Result<Vec<Demand>, Failure> {
    let to = line.to;
    let body = in_memory(to, "obtenerMetadatosArchivo", |xml| _ = xml.leaf("web:identificadorArchivo", archive(to)))?;
    line.call(
        ("obtenerMetadatosArchivo", &to.url),
        &[("Content-Type", PLAIN), ("SOAPAction", SEND_ACTION)],
        &[body.into()],
        |reply| {
            let demands = archiva_rules::read(
                soap::find(&sound(&reply)?.root, "WSArchiveMetadata").ok_or_else(|| reply.unclear())?,
            );
            let names: Vec<_> =
                demands.iter().filter(|demand| demand.is_required).map(|demand| demand.name.as_str()).collect();
            let text = format!("required: {}", names.join(", "));
            Ok((demands, None, text))
        },
    )
}

/// What a state means for a SIP that the archive has been sent.
fn verdict(line: &mut Line, huella: &str, (code, text): (String, String)) -> Result<Outcome, Failure> {
    match codes::kind(&code) {
        Kind::Done => Ok(Outcome::Accepted(text)),
        Kind::Waiting => Ok(Outcome::Waiting(text)),
        // It may be refusing a second copy of this very SIP.
        Kind::Repeat if consult(line, huella)?.is_some() => {
            Ok(Outcome::Accepted("the archive has this very SIP".into()))
        }
        _ => Err(refusal(&code, text)),
    }
}

pub(super) fn advance(line: &mut Line, sip: &Blob, progress: &mut Progress) -> Result<Outcome, Failure> {
    let huella = progress.reference.clone().map_or_else(|| huella(sip), Ok)?;
    if progress.doubt || progress.reference.is_some() {
        let state = state(line, &huella)?;
        match codes::kind(&state.0) {
            Kind::Absent if std::mem::take(&mut progress.doubt) => {
                return Ok(Outcome::Again("the SIP did not arrive".into()));
            }
            // It was queued, so it is asked about again and never sent twice.
            Kind::Absent => {
                return Ok(Outcome::Again("the archive queued the SIP, and now does not know of it".into()));
            }
            _ if state.0 == "001" => return Err(refusal(&state.0, state.1)),
            _ => (progress.doubt, progress.reference) = (false, Some(huella.clone())),
        }
        line.journal.save(progress)?;
        let outcome = verdict(line, &huella, state);
        progress.reference.take_if(|_| matches!(outcome, Err(Failure::Refused { .. })));
        return outcome;
    }
    if line.to.ask_rules && !progress.checked {
        let findings = match demands(line) {
            Ok(demands) => archiva_rules::check(&demands, sip)?,
            Err(failure)
                if matches!(failure, Failure::NotSent(_) | Failure::Ours(_)) || failure.code() == Some("001") =>
            {
                return Err(failure);
            }
            // The archive will apply its rules itself.
            Err(_) => Vec::new(),
        };
        if !findings.is_empty() {
            return Ok(Outcome::Failed("the SIP lacks what this archive demands, and was not sent".into(), findings));
        }
        progress.checked = true;
    }
    match line.change(progress, |line| send(line, sip, &huella)) {
        Err(Failure::Refused { code: Some(code), text, .. }) if codes::kind(&code) == Kind::Repeat => {
            verdict(line, &huella, (code, text))
        }
        sent => sent
            .map(|()| (progress.reference = Some(huella), Outcome::Waiting("the archive has queued the SIP".into())).1),
    }
}

/// Where the SIP with this huella stands.
pub fn status(to: &Destination, huella: &str) -> Result<Outcome> {
    super::ask(to, |line| {
        let state = state(line, huella)?;
        verdict(line, huella, state).or_else(|failure| match failure {
            Failure::Refused { .. } => Ok(Outcome::Failed(failure.to_string(), Vec::new())),
            other => Err(other),
        })
    })
}

/// The SIP with this huella, as the archive gives it back once it has been ingested for good.
pub fn ingested(to: &Destination, huella: &str) -> Result<Option<Payload>> {
    super::ask(to, |line| consult(line, huella))
}
