//! What the ENI schemas demand of a file, checked without them.

use std::collections::HashSet;

use super::NAMESPACE;
use crate::formats::place;
use crate::model::date::Date;
use crate::model::{Profile, Repair, Slip, is_dir3};
use crate::report::Source;
use crate::xml::{Element, is_ncname};

const ENTRIES: &str = "DocumentoIndizado|ExpedienteIndizado|CarpetaIndizada+";

/// The namespace of an element's children, after the version, and their sequence.
/// `?`, `*` and `+` are as in a DTD; a leading `2:` marks what only ENI 2.0 has.
fn content_model(name: &str) -> Option<(&'static str, &'static [&'static str])> {
    Some(match name {
        "documento" => ("documento-e", &["contenido", "metadatos", "2:metadatosAdicionales?", "firmas?"]),
        "contenido" | "VisualizacionIndice" => {
            ("documento-e/contenido", &["DatosXML|ValorBinario|referenciaFichero|2:referenciaExterna", "NombreFormato"])
        }
        "referenciaExterna" => ("documento-e/contenido", &["referencia", "ValorHuella", "FuncionResumen"]),
        "metadatos" => (
            "documento-e/metadatos",
            &[
                "VersionNTI",
                "Identificador",
                "Organo+",
                "FechaCaptura",
                "OrigenCiudadanoAdministracion",
                "EstadoElaboracion",
                "TipoDocumental",
            ],
        ),
        "EstadoElaboracion" => ("documento-e/metadatos", &["ValorEstadoElaboracion", "IdentificadorDocumentoOrigen?"]),
        "firmas" => ("firma", &["firma+"]),
        "firma" => ("firma", &["TipoFirma", "ContenidoFirma"]),
        "ContenidoFirma" => ("firma", &["CSV|FirmaConCertificado"]),
        "CSV" => ("firma", &["ValorCSV", "RegulacionGeneracionCSV"]),
        "FirmaConCertificado" => ("firma", &["FirmaBase64|Signature|ReferenciaFirma"]),
        "expediente" => {
            ("expediente-e", &["indice", "metadatosExp", "VisualizacionIndice?", "2:metadatosAdicionales?"])
        }
        "indice" => ("expediente-e/indice-e", &["IndiceContenido", "firmas"]),
        "IndiceContenido" | "ExpedienteIndizado" => {
            ("expediente-e/indice-e/contenido", &["FechaIndiceElectronico", ENTRIES])
        }
        "CarpetaIndizada" => ("expediente-e/indice-e/contenido", &["IdentificadorCarpeta", "2:Descripcion?", ENTRIES]),
        "DocumentoIndizado" => (
            "expediente-e/indice-e/contenido",
            &[
                "IdentificadorDocumento",
                "2:NombreNatural?",
                "ValorHuella",
                "FuncionResumen",
                "FechaIncorporacionExpediente?",
                "OrdenDocumentoExpediente?",
            ],
        ),
        "metadatosExp" => (
            "expediente-e/metadatos",
            &[
                "VersionNTI",
                "Identificador",
                "Organo+",
                "FechaAperturaExpediente",
                "Clasificacion",
                "Estado",
                "Interesado*",
            ],
        ),
        _ => return None,
    })
}

/// The names an element's children may have in ENI 1.0, in order.
pub fn children_of(name: &str) -> impl Iterator<Item = &'static str> {
    let particles = content_model(name).map_or(&[][..], |(_, particles)| particles);
    particles
        .iter()
        .flat_map(|particle| particle.trim_end_matches(['?', '*', '+']).split('|'))
        .filter(|name| !name.starts_with("2:"))
}

pub fn repeats(name: &str) -> bool {
    matches!(name, "Organo" | "Interesado")
}

/// The namespace of a child, after the version.
pub fn namespace_of(child: &str, parent: &str) -> &'static str {
    let declared_elsewhere = matches!(child, "contenido" | "metadatos" | "firmas" | "indice" | "metadatosExp");
    content_model(if declared_elsewhere { child } else { parent }).map_or("", |(namespace, _)| namespace)
}

#[derive(Default)]
pub struct Checker {
    pub version: String,
    pub slips: Vec<Slip>,
    pub repairs: Vec<Repair>,
    ids: HashSet<String>,
}

impl Checker {
    pub fn run(root: &Element, source: &Source) -> Self {
        let version = if root.namespace.contains("/v2.0/") { "2.0" } else { "1.0" };
        let mut checker = Self { version: version.into(), ..Self::default() };
        let name = root.name().to_lowercase();
        checker.element(root, source, &name, &name, false);
        checker
    }

    pub fn slip(&mut self, source: &Source, detail: String) {
        self.slips.push(Slip { source: source.clone(), detail, is_date: false });
    }

    /// `name` is the schema's spelling of the element. What is `indexed` is signed, and beyond repair.
    fn element(&mut self, element: &Element, source: &Source, name: &str, parent: &str, indexed: bool) {
        let namespace = match name {
            "Signature" => "http://www.w3.org/2000/09/xmldsig#".to_owned(),
            _ => format!("{NAMESPACE}v{}/{}", self.version, namespace_of(name, parent)),
        };
        if element.name() != name {
            self.slip(source, format!("{} should be spelt {name}", element.name()));
        } else if *element.namespace != namespace {
            self.slip(source, format!("{name} should be in the namespace {namespace}"));
        }
        if matches!(name, "DatosXML" | "ReferenciaFirma" | "Signature" | "metadatosAdicionales") {
            return;
        }
        self.attributes(element, source, name);
        let Some((_, particles)) = content_model(name) else { return self.value(element, source, name, indexed) };
        if !element.own_text().trim().is_empty() {
            self.slip(source, format!("{name} holds text where only elements may be"));
        }
        let is_v2 = self.version == "2.0";
        let options = |particle: &'static str| {
            let names = particle.trim_end_matches(['?', '*', '+']).split('|');
            names.filter_map(move |option| {
                option.strip_prefix("2:").map_or(Some(option), |option| is_v2.then_some(option))
            })
        };
        let (mut counts, mut latest) = (vec![0; particles.len()], 0);
        for child in element.elements() {
            let source = place(source, child);
            let found = particles
                .iter()
                .enumerate()
                .find_map(|(index, particle)| Some((index, options(particle).find(|option| child.is(option))?)));
            let Some((index, spelling)) = found else {
                self.slip(&source, format!("{} is not allowed in {name}", child.name()));
                continue;
            };
            counts[index] += 1;
            if counts[index] > 1 && !particles[index].ends_with(['*', '+']) {
                self.slip(
                    &source,
                    format!("{name} takes only one {}", options(particles[index]).collect::<Vec<_>>().join(" or ")),
                );
            } else if index < latest {
                self.slip(&source, format!("{spelling} is out of order in {name}"));
            }
            latest = latest.max(index);
            self.element(child, &source, spelling, name, indexed || name == "IndiceContenido");
        }
        for (particle, _) in
            particles.iter().zip(counts).filter(|(particle, count)| *count == 0 && !particle.ends_with(['?', '*']))
        {
            self.slip(source, format!("{name} lacks {}", options(particle).collect::<Vec<_>>().join(" or ")));
        }
    }

    fn attributes(&mut self, element: &Element, source: &Source, name: &str) {
        let takes_id = content_model(name).is_some()
            && !matches!(
                name,
                "EstadoElaboracion" | "firmas" | "ContenidoFirma" | "CSV" | "FirmaConCertificado" | "referenciaExterna"
            );
        for attribute in element.attributes.iter().filter(|attribute| !attribute.is_plumbing()) {
            match (attribute.qname.as_str(), attribute.value.trim()) {
                ("ref", _) if name == "firma" => {}
                ("Id", id) if takes_id && !is_ncname(id) => {
                    self.slip(source, format!("the Id {id:?} is not an XML name"))
                }
                ("Id", id) if takes_id && !self.ids.insert(id.to_owned()) => {
                    self.slip(source, format!("the Id {id:?} is used twice"))
                }
                ("Id", _) if takes_id => {}
                (other, _) => self.slip(source, format!("{name} does not take the attribute {other}")),
            }
        }
    }

    fn value(&mut self, element: &Element, source: &Source, name: &str, indexed: bool) {
        if element.elements().next().is_some() {
            return self.slip(source, format!("{name} holds elements where only text may be"));
        }
        let found = element.own_text();
        let text = found.trim();
        let code = |id| Profile::element(id).map_or_else(|| Ok(text.to_owned()), |element| element.canonical(text));
        let is_date = name.starts_with("Fecha");
        let proper = match name {
            "Estado" => code("state"),
            "ValorEstadoElaboracion" => code("elaboration"),
            "TipoDocumental" => code("documentType"),
            "TipoFirma" => code("signatureType"),
            "OrigenCiudadanoAdministracion" => Some(text.to_lowercase())
                .filter(|text| ["true", "false", "0", "1"].contains(&text.as_str()))
                .ok_or("it is not true or false".into()),
            "Organo" if is_dir3(&text.to_uppercase()) => Ok(text.to_uppercase()),
            "Identificador" | "Clasificacion" | "VersionNTI" | "Interesado" => Ok(text.to_owned()),
            _ if is_date => Date::parse(text).and_then(|date| match date.has_time() {
                true => Ok(date.date_time()),
                false => Err("it has no time of day".into()),
            }),
            _ => return,
        };
        let cause = match proper {
            Ok(proper) if proper == found || (indexed && proper == text) => return,
            Ok(proper) if indexed => format!("the schema spells it {proper}"),
            Ok(text) => {
                let text = crate::xml::escape_attribute(&text).into_owned();
                return self.repairs.push(Repair { source: source.clone(), range: element.inner.clone(), found, text });
            }
            Err(cause) => cause,
        };
        self.slips.push(Slip { source: source.clone(), detail: format!("{name} is {text:?}: {cause}"), is_date });
    }
}
