//! Builds the ENI 1.0 element of a unit that has no original bytes.

use super::structure::{children_of, namespace_of, repeats};
use super::{NAMESPACE, STANDARD};
use crate::crosswalk::carry::Parcels;
use crate::crosswalk::{Export, Slot};
use crate::model::{Level, Profile, Unit};
use crate::report::Finding;
use crate::xml::{Writer, is_ncname};

/// Whether a table may name this field for writing.
pub fn can_write(path: &str, term: &str) -> bool {
    let parents: &[&str] = match path {
        "" => &["metadatos", "metadatosExp", "EstadoElaboracion", "firmas", "IndiceContenido", "CarpetaIndizada"],
        "." => &["firma", "CSV", "FirmaConCertificado"],
        "contenido" | "DocumentoIndizado" => &[path],
        _ => &[],
    };
    let holds_a_value =
        term == "firma" || (children_of(term).next().is_none() && !matches!(term, "DatosXML" | "Signature"));
    holds_a_value && parents.iter().any(|parent| children_of(parent).any(|child| child == term))
}

/// Whether the schemas allow this code of a value list.
pub fn can_write_code(list: &str, code: &str) -> bool {
    if list == "origin" { ["true", "false", "0", "1"].contains(&code) } else { Profile::code(list, code).is_some() }
}

pub struct Builder<'a, 'x, 'w> {
    pub export: &'a Export<'a>,
    pub xml: &'x mut Writer<'w>,
    /// The parcels of the carpetas, which travel with their expediente.
    pub below: &'x mut Parcels,
}

impl Builder<'_, '_, '_> {
    pub fn element(&mut self, unit: &Unit, slots: &[Slot]) {
        let kind = unit.level.name();
        self.open(kind, kind);
        if unit.level == Level::Documento {
            self.content(unit, slots, "contenido", kind);
            self.open("metadatos", kind).leaves(slots, "", "metadatos").xml.end();
            self.signatures(unit, slots, kind);
        } else {
            self.open("indice", kind).open("IndiceContenido", "indice").xml.attribute("Id", "INDICE");
            self.leaves(slots, "", "IndiceContenido").entries(unit, &mut Vec::new()).xml.end();
            self.signatures(unit, slots, "indice");
            self.xml.end();
            self.open("metadatosExp", kind).leaves(slots, "", "metadatosExp").xml.end();
            self.content(unit, slots, "VisualizacionIndice", kind);
        }
        self.xml.end();
    }

    fn open(&mut self, name: &str, parent: &str) -> &mut Self {
        self.xml.start(name).attribute("xmlns", &format!("{NAMESPACE}v1.0/{}", namespace_of(name, parent)));
        self
    }

    /// The children of `parent` that hold a value, in the schema's order.
    fn leaves(&mut self, slots: &[Slot], path: &str, parent: &str) -> &mut Self {
        for name in children_of(parent) {
            if name == "EstadoElaboracion" {
                self.xml.start(name);
                self.leaves(slots, path, name).xml.end();
            }
            for (index, slot) in
                slots.iter().filter(|slot| !slot.is_extension() && slot.term == name && slot.path() == path).enumerate()
            {
                if index > 0 && !repeats(name) {
                    slot.refuse(&format!("ENI takes one {name}"));
                } else if parent == "IndiceContenido" {
                    self.open(name, parent).xml.text(slot.take()).end();
                } else {
                    self.xml.leaf(name, slot.take());
                }
            }
        }
        self
    }

    fn entries(&mut self, parent: &Unit, positions: &mut Vec<usize>) -> &mut Self {
        for (position, unit) in parent.children.iter().enumerate() {
            positions.push(position);
            let slots = self.export.slots(STANDARD, unit);
            if unit.level == Level::Documento {
                self.open("DocumentoIndizado", "IndiceContenido")
                    .xml
                    .leaf("IdentificadorDocumento", unit.value("identifier").unwrap_or(&unit.id));
                self.leaves(&slots, "DocumentoIndizado", "DocumentoIndizado");
            } else {
                let name = if unit.level == Level::Expediente { "ExpedienteIndizado" } else { "CarpetaIndizada" };
                self.open(name, "IndiceContenido").leaves(&slots, "", name);
                let parcels = self.export.parcels(unit, &[(STANDARD, &slots)], |_| false);
                self.below.extend(Export::parcels_below(positions.clone(), parcels));
                self.entries(unit, positions);
            }
            self.export.level_as(unit, unit.level.name(), None);
            self.xml.end();
            positions.pop();
        }
        self
    }

    fn content(&mut self, unit: &Unit, slots: &[Slot], name: &str, parent: &str) {
        let find = |term| slots.iter().find(|slot| slot.term == term && slot.path() == "contenido");
        let (Some(slot), Some(format)) = (find("ValorBinario").or(find("referenciaFichero")), find("NombreFormato"))
        else {
            return;
        };
        // A signature that points at the content must still find it.
        let pointed_at = unit.value("signatureLocation").and_then(|location| location.strip_prefix('#'));
        self.open(name, parent)
            .xml
            .attribute("Id", pointed_at.filter(|id| is_ncname(id) && *id != "INDICE").unwrap_or("CONTENIDO"));
        let namespace = format!("{NAMESPACE}v1.0/documento-e/contenido");
        self.bytes(unit, slot, ["ValorBinario", "referenciaFichero"], Some(&namespace));
        self.xml.start("NombreFormato").attribute("xmlns", &namespace).text(format.take()).end().end();
    }

    /// Bytes in base64 if they are at hand, and otherwise the reference to them.
    fn bytes(&mut self, unit: &Unit, slot: &Slot, [inline, by_reference]: [&str; 2], namespace: Option<&str>) {
        let payload = slot.take_payload();
        self.xml.start(if payload.is_some() { inline } else { by_reference });
        if let Some(namespace) = namespace {
            self.xml.attribute("xmlns", namespace);
        }
        if let Some(payload) = payload {
            self.xml.verbatim(|sink| payload.copy_base64_to(sink));
        } else if slot.term == inline {
            slot.take_approximately(slot.peek(), "the bytes are not at hand, so the reference to them is written");
            self.export.find(Finding::new("eni.bytes-absent", &[inline]).on(&unit.id).at(slot.source()));
            self.xml.text(slot.peek());
        } else {
            self.xml.text(slot.take());
        }
        self.xml.end();
    }

    fn signatures(&mut self, unit: &Unit, slots: &[Slot], parent: &str) {
        let mut opened = false;
        for signature in slots.iter().filter(|slot| slot.term == "firma") {
            let certified = signature.part("FirmaBase64").or(signature.part("ReferenciaFirma"));
            let (Some(kind), true) =
                (signature.part("TipoFirma"), certified.is_some() || signature.part("ValorCSV").is_some())
            else {
                signature.refuse("an ENI firma needs its type, and a CSV or the signature itself");
                continue;
            };
            if !std::mem::replace(&mut opened, true) {
                self.open("firmas", parent);
            }
            self.xml.start("firma").leaf("TipoFirma", kind.take()).start("ContenidoFirma");
            if let Some(slot) = certified {
                self.xml.start("FirmaConCertificado");
                self.bytes(unit, slot, ["FirmaBase64", "ReferenciaFirma"], None);
            } else {
                self.xml.start("CSV");
                children_of("CSV")
                    .for_each(|name| _ = self.xml.leaf(name, signature.part(name).map_or("", Slot::take)));
            }
            self.xml.end().end().end();
        }
        if opened {
            self.xml.end();
        }
    }
}
