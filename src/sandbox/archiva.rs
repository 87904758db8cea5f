//! @rchivA's service for SIPs. It queues anything, says 901 once, and only then gives its verdict.

use std::sync::Mutex;

use super::{ACCOUNT, ARCHIVE, Reply, envelope, fault, locked};
use crate::bytes::{self, Algorithm, Blob, Input, Spool};
use crate::convert::{self, Format, Options};
use crate::delivery::mtom;
use crate::error::Result;
use crate::xml::{self, Element, Writer, soap};

const SERVICE: &str = "https://es.gob.archive/Archive/XSD/v1.0/WebService";
const INGESTED: &str = "000";

struct Sip {
    huella: String,
    expediente: String,
    bytes: Blob,
    verdict: (String, String),
    questions: u32,
}

#[derive(Default)]
pub struct Sips(Vec<Sip>);

impl Sips {
    /// The expediente of every SIP that was queued, whatever became of it.
    pub fn arrivals(&self) -> Vec<serde_json::Value> {
        self.0
            .iter()
            .map(|sip| serde_json::json!({ "expediente": sip.expediente, "huella": sip.huella, "code": sip.verdict.0 }))
            .collect()
    }
}

fn response(operation: &str, holder: &str, fill: impl FnOnce(&mut Writer)) -> Result<Reply> {
    envelope(200, |xml| {
        xml.start(&format!("ws:{operation}Response"))
            .attribute("xmlns:ws", SERVICE)
            .attribute("xmlns:sip", &format!("{SERVICE}/types/SIP"));
        fill(xml.attribute("xmlns:error", &format!("{SERVICE}/types/error")).start(holder));
    })
}

fn error(operation: &str, code: &str, words: &str) -> Result<Reply> {
    response(operation, "ws:WSSIPResponse", |xml| {
        xml.leaf("sip:retorno", "No se ha atendido la petición").start("sip:errores").start("sip:error");
        xml.leaf("error:codigo", code).leaf("error:descripcion", words);
    })
}

/// The identifier of its expediente, and the code and words of its first fault.
fn judge(sip: &Blob) -> Result<(String, (String, String))> {
    let (mut input, options) = (Input::default(), Options::default());
    input.add_blob("sip.zip", sip.clone())?;
    let report = convert::check(&input, Some(Format::ArchivaSip), &options)?;
    let expediente =
        convert::read(&input, &options)?.records.units.first().map(|unit| unit.id.clone()).unwrap_or_default();
    let fault = report
        .errors()
        .next()
        .map(|error| (error.code.strip_prefix("archiva.").unwrap_or("207").to_owned(), error.message.clone()));
    let unwrapped =
        (report.from != Format::ArchivaSip.name()).then(|| ("006".into(), "Los ficheros no son los de un SIP".into()));
    Ok((expediente, unwrapped.or(fault).unwrap_or((INGESTED.into(), "SIP insertado en el simulador".into()))))
}

fn take(sips: &Mutex<Sips>, call: &Element, text: &Blob, attachments: &[(String, Blob)]) -> Result<Reply> {
    let [mime, huella, algorithm] =
        ["mime", "huellaDigital", "algoritmoHuella"].map(|name| soap::text_of(call, name).unwrap_or_default());
    let binary =
        soap::find(call, "valorBinario").map(|element| mtom::binary(element, text, attachments)).transpose()?.flatten();
    let Some(binary) = binary.filter(|_| !huella.is_empty()) else {
        return error("enviarSip", "002", "Falta el SIP o su huella");
    };
    if (&*mime, &*algorithm) != ("application/zip", "MD5") {
        return error("enviarSip", "003", "Se espera application/zip y MD5");
    }
    let mut spool = Spool::on_disk()?;
    binary.copy_to(&mut spool)?;
    let bytes = spool.finish()?;
    let (expediente, mut verdict) =
        judge(&bytes).unwrap_or_else(|cause| (String::new(), ("006".into(), cause.to_string())));
    let mut sips = locked(sips);
    if !hex::encode(binary.digest(Algorithm::Md5)?).eq_ignore_ascii_case(&huella) {
        verdict = ("007".into(), "La huella no es la del SIP".into());
    } else if sips.0.iter().any(|earlier| earlier.expediente == expediente && earlier.verdict.0 == INGESTED) {
        verdict = ("425".into(), "Ese expediente ya se ingresó".into());
    }
    sips.0.push(Sip { huella: huella.to_lowercase(), expediente, bytes, verdict, questions: 0 });
    response("enviarSip", "ws:WSSIPResponse", |xml| _ = xml.leaf("sip:retorno", "OK: Mensaje enviado a la cola."))
}

fn state(sips: &mut Sips, huella: &str) -> Result<Reply> {
    let (code, words) = match sips.0.iter_mut().rfind(|sip| sip.huella == huella) {
        Some(sip) => {
            sip.questions += 1;
            if sip.questions == 1 { ("901".into(), "El SIP espera en la cola".into()) } else { sip.verdict.clone() }
        }
        None => ("432".into(), "No hay ningún SIP con esa huella".into()),
    };
    response("estadoEnvio", "info", |xml| {
        xml.leaf("sip:identificadorArchivoDestino", ARCHIVE)
            .leaf("sip:huellaDigital", huella)
            .leaf("sip:codigoInformacion", &code);
        xml.leaf("sip:observaciones", &words)
            .leaf("sip:fecha_creacion", &jiff::Timestamp::now().strftime("%d/%m/%Y %H:%M").to_string());
    })
}

fn give_back(sips: &Sips, huella: &str) -> Result<Reply> {
    let found = sips.0.iter().find(|sip| sip.huella == huella && sip.verdict.0 == INGESTED && sip.questions > 1);
    let Reply(status, _, message) = response("consultarSIP", "ws:WSSIPResponse", |xml| {
        found.inspect(|_| {
            _ = xml.start("sip:sip").start("sip:valorBinario").verbatim(|sink| sink.write_all(mtom::INCLUDE.as_bytes()))
        });
    })?;
    let ((media_type, pieces), mut body) = (mtom::join(message, found.map(|sip| &sip.bytes))?, Vec::new());
    pieces.iter().try_for_each(|piece| piece.copy_to(&mut body))?;
    Ok(Reply(status, media_type, body))
}

fn demands() -> Result<Reply> {
    response("obtenerMetadatosArchivo", "ws:WSArchiveMetadata", |xml| {
        xml.start("obligatorio").start("expediente").start("metadato").leaf("identificador", "UnidadAdministrativa");
        xml.leaf("expresionRegular", "[0-9]+").end().end().start("documento").end().end();
        xml.start("opcional").start("expediente").end().start("documento");
    })
}

pub fn answer(sips: &Mutex<Sips>, media_type: &str, body: &Blob) -> Result<Reply> {
    let (message, attachments) = mtom::split(media_type, body)?;
    let text = bytes::decode(&message)?.text;
    let root = xml::parse("the request", &text, &["valorBinario"])?.root;
    let Some(call) =
        root.child("Body").and_then(|body| body.elements().next()).filter(|call| *call.namespace == *SERVICE)
    else {
        return fault("Client", "La petición no es de este servicio");
    };
    let token = root.child("Header").and_then(|header| soap::find(header, "UsernameToken"));
    let (operation, huella) = (call.name(), soap::text_of(call, "huellaDigital").unwrap_or_default().to_lowercase());
    match soap::text_of(call, "identificadorArchivoDestino").or_else(|| soap::text_of(call, "identificadorArchivo")) {
        _ if ["Username", "Password"]
            .iter()
            .any(|name| token.and_then(|token| soap::text_of(token, name)).as_deref() != Some(ACCOUNT)) =>
        {
            error(operation, "001", "Usuario o contraseña incorrectos")
        }
        None => error(operation, "008", "Falta el archivo de destino"),
        Some(archive) if archive != ARCHIVE => {
            error(operation, "009", &format!("El simulador solo tiene el archivo {ARCHIVE}"))
        }
        Some(_) => match operation {
            "enviarSip" => take(sips, call, &text, &attachments),
            "estadoEnvio" => state(&mut locked(sips), &huella),
            "consultarSIP" if media_type.starts_with("multipart/related") => give_back(&locked(sips), &huella),
            "obtenerMetadatosArchivo" => demands(),
            _ => error(operation, "499", "No hay tal operación, o necesita MTOM"),
        },
    }
}
