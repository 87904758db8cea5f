//! Telling a file's format from its first bytes.

use std::io;

use super::Format;
use crate::bytes::{self, Blob, File};
use crate::formats::{eni, outline, tables};
use crate::sheets::Container;
use crate::xml;

const HEAD: u64 = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detected {
    Records(Format),
    /// A Toolkit file of additional metadata.
    Metadata,
    Unknown,
}

pub fn detect(file: &File) -> io::Result<Detected> {
    let found = if Container::of(&file.blob)? == Container::Text { of_text(&file.blob)? } else { Detected::Unknown };
    let is_table =
        found == Detected::Unknown && !file.blob.is_empty() && (tables::is_list(file) || tables::recognises(file));
    Ok(if is_table { Detected::Records(Format::ArchivaTables) } else { found })
}

fn of_text(blob: &Blob) -> io::Result<Detected> {
    let head = bytes::decode(&blob.head(HEAD)?.into())?.text;
    let text = head.to_text()?;
    let text = text.trim_start();
    let has = |marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
    let is_iri = |word: &str| {
        word.starts_with("_:")
            || (word.starts_with('<') && word.ends_with('>') && word.contains(':') && word.matches('<').count() == 1)
    };
    let first_line = text.lines().find(|line| !line.starts_with('#') && !line.trim().is_empty()).unwrap_or_default();
    let words: Vec<_> = first_line.split_whitespace().take(3).collect();
    let format =
        if words.len() == 3 && words[..2].iter().all(|word| is_iri(word)) && first_line.trim_end().ends_with('.') {
            Format::RicoNt
        } else if let Some((namespace, name)) = xml::root_name(&head) {
            return Ok(of_xml(&namespace, &name.to_lowercase(), text));
        } else if text.starts_with(['{', '[']) && has(&["\""]) {
            let first_key = text.split('"').nth(1).unwrap_or_default();
            match () {
                () if ["pasarela", "units", "context"].contains(&first_key) => Format::Json,
                () if has(&["\"@context\"", "\"@graph\"", "\"@id\""]) => Format::RicoJsonLd,
                () if has(&[
                    "\"metadataCollection\"",
                    "\"childObjects\"",
                    "Request\"",
                    "Result\"",
                    "\"exception\"",
                    "\"eni:",
                ]) =>
                {
                    Format::Caib
                }
                () if has(&["\"statements\""]) => Format::Json,
                () if has(&["NombreNatural", "FuenteOrigen", "Metadato", "metadato"]) => return Ok(Detected::Metadata),
                () => return Ok(Detected::Unknown),
            }
        } else if has(&["@prefix", "@base", "PREFIX ", "/standards/RiC/ontology#"])
            && !text.contains('\0')
            && first_line.matches(';').count() < 3
        {
            Format::Rico
        } else {
            return Ok(Detected::Unknown);
        };
    Ok(Detected::Records(format))
}

fn of_xml(namespace: &str, name: &str, head: &str) -> Detected {
    let holds = |name: &str| {
        head.contains(&format!("<{name}")) || head.contains(&format!(":{name} ")) || head.contains(&format!(":{name}>"))
    };
    let ead =
        if head.contains("ead3.archivists.org") || head.contains("<recordid") { Format::Ead3 } else { Format::Ead2002 };
    Detected::Records(match name {
        _ if namespace == outline::EMGDE.namespace() => Format::Emgde,
        _ if namespace == outline::NEDA.namespace() => Format::Neda,
        _ if head.contains("WANARC_CrearSolicitud") && ["envelope", "wanarc_crearsolicitud"].contains(&name) => {
            Format::ArchivaWanarc
        }
        _ if namespace.starts_with(eni::ARCHIVE) => Format::ArchivaSip,
        "ead" | "eadgrp" => ead,
        "eac" | "eac-cpf" => Format::EacCpf,
        "rdf" => Format::RicoXml,
        "expediente" | "documento" | "expedienteadicionales" | "documentoadicionales" => Format::Eni,
        _ if name.ends_with("metadatosadicionales") => return Detected::Metadata,
        "oai-pmh" if holds("eac") => Format::EacCpf,
        "oai-pmh" => ead,
        "schema" | "stylesheet" | "html" => return Detected::Unknown,
        _ if head.contains(eni::NAMESPACE) => Format::Eni,
        _ if holds("ead") => ead,
        _ if namespace.contains("/standards/RiC/") => Format::RicoXml,
        _ => return Detected::Unknown,
    })
}
