//! `WANARC_CrearSolicitud`: a request to @rchivA to take the descriptions of some units, and none of their content.

mod layout;
mod reader;
mod writer;

pub use layout::faults;
pub use reader::read;
pub use writer::write;

use crate::crosswalk::Row;

const STANDARD: &str = "wanarc";
/// As the WSDL spells it. The printed request has a capital W.
pub const NAMESPACE: &str = "http://webService.archiva.sadiel.com";
/// The path of the fields that are of the whole request.
const REQUEST: &str = "request";
const CHANNEL: &str = "idIngSisExt";
const BOX: &str = "unidadInstalacion";
const DATES: [&str; 3] = ["fInicio", "fFin", "fechaAtribuida"];

/// The fields of each unit, in the WSDL's order.
const FIELDS: [&str; 20] = [
    "ISADGAlcanceContenido",
    "ISADGCaracFisicasReqTecnicos",
    "ISADGCondicionesAcceso",
    "ISADGExistenciaLocalizacionCopias",
    "ISADGExistenciaLocalizacionOriginal",
    "ISADGNotas",
    "ISADGTVolumenYSoporte",
    "ISADGUnidDescripRelacionadas",
    "ISADGValoracionSeleccionEliminacion",
    "ISADGcondicionesReproduccion",
    "clave",
    "descripcion",
    "diddocumentoexterno",
    "fFin",
    "fInicio",
    "fechaAtribuida",
    "signaturaRemisor",
    "terceros",
    BOX,
    "url",
];

pub fn can_write(row: &Row) -> bool {
    let names = if row.path == REQUEST { &[CHANNEL, "observaciones"][..] } else { &FIELDS };
    row.conditions.is_empty() && ["", REQUEST].contains(&row.path.as_str()) && names.contains(&row.term.as_str())
}
