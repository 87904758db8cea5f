//! @rchivA's service for descriptions alone.

use super::codes::{self, Kind};
use super::transport::{Failure, Line, Reply, fault};
use super::{Destination, Outcome, Progress};
use crate::bytes::Blob;
use crate::error::Result;
use crate::formats::wanarc::NAMESPACE;
use crate::text::fold;
use crate::xml::soap::{self, References};
use crate::xml::{self, Element, Writer};

const HEADERS: [(&str, &str); 2] = [("Content-Type", "text/xml; charset=UTF-8"), ("SOAPAction", "\"\"")];

/// The reply, unless it is a fault. Axis puts the code in the fault's own code, in its words or in its detail.
fn sound(reply: &Reply) -> Result<Element, Failure> {
    let root = reply.envelope(&[])?.root;
    let Some((text, blames_caller)) = fault(&root) else { return Ok(root) };
    let all = soap::find(&root, "Fault").map(Element::text).unwrap_or_default();
    let code = all.split(|c: char| !c.is_ascii_digit()).find(|word| ["020", "021", "022", "023", "024"].contains(word));
    Err(match code {
        // The database may have failed only in closing, after the request was stored.
        Some("021") if fold(&text).contains("cierre") => Failure::Unknown(text),
        Some(code) => {
            Failure::Refused { code: Some(code.into()), text, retry: codes::kind(code) == Kind::WorthRetrying }
        }
        None if blames_caller => Failure::Refused { code: None, text, retry: false },
        None => Failure::Unknown(text),
    })
}

fn state(line: &mut Line, channel: &str, solicitud: &str) -> Result<Outcome, Failure> {
    let (mut body, to) = (Vec::new(), line.to);
    let mut xml = Writer::new(&mut body);
    soap::start_encoded(&mut xml, NAMESPACE, "WANARC_EstadoSolicitud");
    soap::string(&mut xml, "idIngSistExt", channel);
    soap::string(&mut xml, "idSolicitud", solicitud);
    xml.finish()?;
    let (state, text) = line.call(("WANARC_EstadoSolicitud", &to.url), &HEADERS, &[body.into()], |reply| {
        let root = sound(&reply)?;
        let references = References::of(&root);
        let found =
            references.follow(soap::find(&root, "WANARC_EstadoSolicitudReturn").ok_or_else(|| reply.unclear())?);
        let member = |name| found.child(name).map(|member| references.follow(member));
        let text = |name| member(name).map(|member| member.text().trim().to_owned()).filter(|text| !text.is_empty());
        let (state, count) = (
            text("estado").ok_or_else(|| reply.unclear())?,
            member("listIdExternosDoc").map_or(0, |ids| ids.elements().count()),
        );
        let more = [("numReg", text("numReg")), ("fechaIngreso", text("fechaIngreso"))];
        let more: String = more.into_iter().filter_map(|(name, value)| Some(format!("; {name} {}", value?))).collect();
        let words = format!("solicitud {solicitud}: {state}, with {count} unit(s){more}");
        Ok(((fold(&state), words.clone()), None, words))
    })?;
    let text = line.tidy(&text);
    Ok(match &state {
        state if state.starts_with("registrad") => Outcome::Accepted(text),
        state if state.starts_with("rechazad") => Outcome::Failed(text, Vec::new()),
        _ => Outcome::Waiting(text),
    })
}

pub(super) fn advance(line: &mut Line, request: &Blob, progress: &mut Progress) -> Result<Outcome, Failure> {
    if let Some(solicitud) = progress.reference.clone() {
        let channel = soap::text_of(&xml::parse("the request", request, &["documentos"])?.root, "idIngSisExt")
            .unwrap_or_default();
        let outcome = state(line, &channel, &solicitud);
        progress.reference.take_if(|_| matches!(outcome, Ok(Outcome::Failed(..))));
        return outcome;
    }
    let url = line.to.url.clone();
    let create = |line: &mut Line| {
        line.call(("WANARC_CrearSolicitud", &url), &HEADERS, std::slice::from_ref(request), |reply| {
            let root = sound(&reply)?;
            let number = soap::find(&root, "WANARC_CrearSolicitudReturn")
                .map(|found| References::of(&root).follow(found).text().trim().to_owned());
            let number = number.filter(|number| {
                (1..=40).contains(&number.len()) && number.bytes().all(|byte| byte.is_ascii_graphic())
            });
            number.map(|number| (number.clone(), None, format!("solicitud {number}"))).ok_or_else(|| reply.unclear())
        })
    };
    match (!progress.doubt).then(|| line.change(progress, create)) {
        Some(Ok(number)) => {
            Ok(Outcome::Waiting(format!("the archive has created the solicitud {}", progress.reference.insert(number))))
        }
        Some(Err(failure)) if !matches!(failure, Failure::Unknown(_)) => Err(failure),
        _ => {
            let why = "the request may or may not have arrived, and this service can only be asked by the number that it did not \
                give. Ask the archive whether it has the solicitud before sending it again";
            Ok(Outcome::Failed(why.into(), Vec::new()))
        }
    }
}

/// Where a solicitud stands.
pub fn status(to: &Destination, channel: &str, solicitud: &str) -> Result<Outcome> {
    super::ask(to, |line| state(line, channel, solicitud))
}
