//! The request in SOAP's rpc/encoded style. Every value is a string, as the WSDL has it.

use std::io::Write;

use super::layout::Request;
use super::{CHANNEL, FIELDS, NAMESPACE};
use crate::crosswalk::Export;
use crate::error::Result;
use crate::formats::Packaging;
use crate::xml::{Writer, soap};

const TYPES: &str = "urn:com.sadiel.archiva.webServiceDTO";

pub fn write(export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    let (request, mut xml) = (Request::of(export), Writer::new(sink));
    soap::start_encoded(&mut xml, NAMESPACE, "WANARC_CrearSolicitud").attribute("xmlns:dto", TYPES);
    soap::string(&mut xml, CHANNEL, request.fields.get(CHANNEL).map_or("", String::as_str));
    xml.start("ingreso").attribute("xsi:type", "dto:CrearSolicitudIngresoExternoDTO");
    soap::string(&mut xml, "idNivelDescripcion", &request.level);
    let nillable = |xml: &mut Writer, name: &str, text: Option<&String>| match text {
        Some(text) => soap::string(xml, name, text),
        None => _ = xml.start(name).attribute("xsi:nil", "true").end(),
    };
    nillable(&mut xml, "observaciones", request.fields.get("observaciones"));
    xml.end().start("documentos").attribute("xsi:type", "soapenc:Array");
    xml.attribute("soapenc:arrayType", &format!("dto:DocumentoIngresoExternoDTO[{}]", request.units.len()));
    for fields in &request.units {
        xml.start("documento").attribute("xsi:type", "dto:DocumentoIngresoExternoDTO");
        FIELDS.iter().for_each(|name| nillable(&mut xml, name, fields.get(name)));
        xml.end();
    }
    Ok(xml.finish().map(|()| Packaging::Single)?)
}
