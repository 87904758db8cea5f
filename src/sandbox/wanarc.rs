//! @rchivA's service for descriptions. A solicitud is registered once it has been asked about.

use super::{Reply, envelope, fault};
use crate::bytes::{self, Blob};
use crate::error::Result;
use crate::xml::{self, Element, Writer, soap};

const SERVICE: &str = "http://webService.archiva.sadiel.com";

struct Solicitud {
    system: String,
    documentos: Vec<String>,
    questions: u32,
}

#[derive(Default)]
pub struct Solicitudes(Vec<Solicitud>);

impl Solicitudes {
    pub fn arrivals(&self) -> Vec<serde_json::Value> {
        let each = self
            .0
            .iter()
            .zip(1..)
            .flat_map(|(solicitud, number): (_, u32)| solicitud.documentos.iter().map(move |id| (id, number)));
        each.map(|(id, number)| serde_json::json!({ "expediente": id, "solicitud": number })).collect()
    }
}

fn required(holder: &Element, name: &str) -> Result<String, String> {
    soap::text_of(holder, name).ok_or_else(|| format!("023: falta {name}"))
}

fn number(holder: &Element, name: &str) -> Result<i64, String> {
    let number = required(holder, name)?.parse().map_err(|_| format!("024: {name} no es un número"))?;
    if number > 0 { Ok(number) } else { Err(format!("022: {name} no es mayor que 0")) }
}

/// Year, month and day. A year alone is its first day, or its last for an end.
fn date(documento: &Element, name: &str) -> Result<Option<(i16, i8, i8)>, String> {
    let Some(text) = soap::text_of(documento, name) else { return Ok(None) };
    let year = text.parse().ok().filter(|_| text.len() == 4 && name != "fechaAtribuida");
    let day = jiff::civil::Date::strptime("%d/%m/%Y", &text)
        .ok()
        .filter(|_| text.len() == 10)
        .map(|day| (day.year(), day.month(), day.day()));
    day.or(year.map(|year| if name == "fFin" { (year, 12, 31) } else { (year, 1, 1) }))
        .map(Some)
        .ok_or_else(|| format!("024: {name} no tiene forma de fecha"))
}

fn create(call: &Element) -> Result<Solicitud, String> {
    let (system, mut documentos, mut last) = (number(call, "idIngSisExt")?.to_string(), Vec::new(), None);
    if ![16, 17].contains(&number(call, "idNivelDescripcion")?) {
        return Err("022: idNivelDescripcion no es 16 ni 17".into());
    }
    for documento in call.all("documentos").flat_map(Element::elements) {
        required(documento, "descripcion")
            .and(required(documento, "fInicio"))
            .and(date(documento, "fechaAtribuida"))?;
        let (start, end, unit) =
            (date(documento, "fInicio")?, date(documento, "fFin")?, number(documento, "unidadInstalacion")?);
        if end.is_some_and(|end| Some(end) < start) {
            return Err("022: fFin es anterior a fInicio".into());
        } else if last.replace(unit).is_some_and(|last| unit != last && unit != last + 1) {
            return Err("022: las unidades de instalación no van seguidas".into());
        }
        documentos.push(required(documento, "diddocumentoexterno")?);
    }
    if documentos.is_empty() {
        Err("022: no hay ningún documento".into())
    } else {
        Ok(Solicitud { system, documentos, questions: 0 })
    }
}

fn start<'x, 'w>(xml: &'x mut Writer<'w>, operation: &str) -> &'x mut Writer<'w> {
    xml.start(&format!("ns1:{operation}Response"))
        .attribute("soapenv:encodingStyle", soap::ENCODING)
        .attribute("xmlns:ns1", SERVICE)
}

fn state(solicitud: &Solicitud, number: usize) -> Result<Reply> {
    envelope(200, |xml| {
        start(xml, "WANARC_EstadoSolicitud")
            .start("WANARC_EstadoSolicitudReturn")
            .attribute("href", "#id0")
            .end()
            .end();
        let (is_registered, now) = (solicitud.questions > 1, jiff::Timestamp::now());
        soap::string(
            xml.start("multiRef").attribute("id", "id0"),
            "estado",
            if is_registered { "Registrado" } else { "Solicitado" },
        );
        for (name, text) in [
            ("fechaIngreso", now.strftime("%Y-%m-%d 00:00:00.0").to_string()),
            ("numReg", format!("{number}/{}", now.strftime("%Y"))),
        ] {
            if is_registered {
                soap::string(xml, name, &text)
            } else {
                _ = xml.start(name).attribute("xsi:nil", "true").end()
            }
        }
        xml.start("listIdExternosDoc").attribute("href", "#id1").end().end().start("multiRef").attribute("id", "id1");
        solicitud.documentos.iter().for_each(|id| soap::string(xml, "multiRef", id));
    })
}

pub fn answer(solicitudes: &mut Solicitudes, body: &Blob) -> Result<Reply> {
    let root = xml::parse("the request", &bytes::decode(body)?.text, &[])?.root;
    let call = root
        .child("Body")
        .and_then(|body| body.elements().next())
        .filter(|call| call.namespace.eq_ignore_ascii_case(SERVICE));
    match call.map(|call| (call.name(), call)) {
        Some(("WANARC_CrearSolicitud", call)) => match create(call) {
            Err(words) => fault("Server.userException", &words),
            Ok(solicitud) => {
                solicitudes.0.push(solicitud);
                envelope(200, |xml| {
                    soap::string(
                        start(xml, call.name()),
                        "WANARC_CrearSolicitudReturn",
                        &solicitudes.0.len().to_string(),
                    )
                })
            }
        },
        Some(("WANARC_EstadoSolicitud", call)) => {
            let (system, number) =
                (soap::text_of(call, "idIngSistExt"), number(call, "idSolicitud").unwrap_or_default() as usize);
            match solicitudes.0.get_mut(number.wrapping_sub(1)).filter(|found| Some(&found.system) == system.as_ref()) {
                Some(solicitud) => (solicitud.questions += 1, state(solicitud, number)).1,
                None => fault("Server.userException", "022: ese sistema no ha creado esa solicitud"),
            }
        }
        _ => fault("Client", "No hay tal operación"),
    }
}
