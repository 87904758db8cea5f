//! The table of formats.

use std::fmt;
use std::io::Write;
use std::str::FromStr;

use crate::crosswalk::{Export, Import, Keeps};
use crate::error::{Error, Result};
use crate::formats::ead::{Dialect, Importer};
use crate::formats::rico::Syntax;
use crate::formats::{Packaging, Text, archiva_sip, caib, dc, eac, ead, eag, eni, json, outline, rico, tables, wanarc};
use crate::model::Records;

/// A format that Pasarela reads, writes, or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// ENI expedientes and documentos.
    Eni,
    /// The SIP of Andalusia's @rchivA.
    ArchivaSip,
    /// e-EMGDE 2.0, in our own XML.
    Emgde,
    /// Nodes of the Balearic Arxiu.
    Caib,
    /// NEDA attributes, in our own XML.
    Neda,
    /// RiC-O in Turtle.
    Rico,
    /// RiC-O in JSON-LD.
    RicoJsonLd,
    /// RiC-O in RDF/XML.
    RicoXml,
    /// RiC-O in N-Triples.
    RicoNt,
    /// EAD 2002.
    Ead2002,
    /// EAD3.
    Ead3,
    /// EAC-CPF authority records.
    EacCpf,
    /// The EAD profile of Archives Portal Europe.
    ApeEad,
    /// An EAG 2012 description of the holding institution.
    Eag,
    /// Simple Dublin Core, as OAI-PMH wraps it.
    Dc,
    /// The model itself.
    Json,
    /// EAD 2002 as AtoM imports it.
    AtomEad,
    /// EAD 2002 as ArchivesSpace and ArcLight import it.
    AspaceEad,
    /// A request to @rchivA to take descriptions alone.
    ArchivaWanarc,
    /// The tables of a migration to @rchivA, as a zip of CSV. A folder, a workbook or an Access file is read too.
    ArchivaTables,
    /// The same tables as an xlsx workbook.
    ArchivaTablesXlsx,
}

type Reader = fn(&[Text], &mut Import) -> Result<Records>;
type Writer = fn(&Export, &mut dyn Write) -> Result<Packaging>;

pub(super) struct Definition {
    format: Format,
    name: &'static str,
    extension: &'static str,
    media_type: &'static str,
    pub read: Option<Reader>,
    pub write: Writer,
    /// The rule sets it must satisfy.
    pub rules: &'static [&'static str],
    pub keeps: Keeps,
}

const PLAIN: Keeps = Keeps { language: false, audience: false, marks: false };
const LABELLED: Keeps = Keeps { language: true, audience: true, marks: false };
const MARKED: Keeps = Keeps { language: true, audience: true, marks: true };
pub const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const XML: (&str, &str) = ("xml", "application/xml");

const fn define(
    format: Format,
    name: &'static str,
    (extension, media_type): (&'static str, &'static str),
    read: Option<Reader>,
    write: Writer,
) -> Definition {
    Definition { format, name, extension, media_type, read, write, rules: &[], keeps: PLAIN }
}

const fn graph(
    format: Format,
    name: &'static str,
    file_type: (&'static str, &'static str),
    read: Reader,
    write: Writer,
) -> Definition {
    Definition { rules: &["rico"], keeps: LABELLED, ..define(format, name, file_type, Some(read), write) }
}

static TABLE: [Definition; 21] = [
    Definition { rules: &["eni"], ..define(Format::Eni, "eni", XML, Some(eni::read), eni::write) },
    Definition {
        rules: &["eni", "archiva-sip"],
        ..define(Format::ArchivaSip, "archiva-sip", ("zip", "application/zip"), Some(eni::read), archiva_sip::write)
    },
    Definition {
        keeps: LABELLED,
        ..define(
            Format::Emgde,
            "emgde",
            XML,
            Some(|texts, import| outline::EMGDE.read(texts, import)),
            |export, sink| outline::EMGDE.write(export, sink),
        )
    },
    Definition {
        rules: &["caib"],
        ..define(Format::Caib, "caib", ("json", "application/json"), Some(caib::read), caib::write)
    },
    Definition {
        keeps: LABELLED,
        ..define(Format::Neda, "neda", XML, Some(|texts, import| outline::NEDA.read(texts, import)), |export, sink| {
            outline::NEDA.write(export, sink)
        })
    },
    graph(
        Format::Rico,
        "rico",
        ("ttl", "text/turtle"),
        |texts, import| rico::read(Syntax::Turtle, texts, import),
        |export, sink| rico::write(Syntax::Turtle, export, sink),
    ),
    graph(
        Format::RicoJsonLd,
        "rico-jsonld",
        ("jsonld", "application/ld+json"),
        |texts, import| rico::read(Syntax::JsonLd, texts, import),
        |export, sink| rico::write(Syntax::JsonLd, export, sink),
    ),
    graph(
        Format::RicoXml,
        "rico-xml",
        ("rdf", "application/rdf+xml"),
        |texts, import| rico::read(Syntax::Xml, texts, import),
        |export, sink| rico::write(Syntax::Xml, export, sink),
    ),
    graph(
        Format::RicoNt,
        "rico-nt",
        ("nt", "application/n-triples"),
        |texts, import| rico::read(Syntax::NTriples, texts, import),
        |export, sink| rico::write(Syntax::NTriples, export, sink),
    ),
    Definition {
        keeps: Keeps { language: false, ..MARKED },
        ..define(Format::Ead2002, "ead2002", XML, Some(ead::read), |export, sink| {
            ead::write(Dialect::Ead2002, export, sink)
        })
    },
    Definition {
        keeps: MARKED,
        ..define(Format::Ead3, "ead3", XML, Some(ead::read), |export, sink| ead::write(Dialect::Ead3, export, sink))
    },
    Definition { keeps: LABELLED, ..define(Format::EacCpf, "eac-cpf", XML, Some(eac::read), eac::write) },
    define(Format::ApeEad, "ape-ead", XML, None, |export, sink| ead::write(Dialect::Ape, export, sink)),
    define(Format::Eag, "eag", XML, None, eag::write),
    Definition { keeps: LABELLED, ..define(Format::Dc, "dc", XML, None, dc::write) },
    Definition {
        keeps: MARKED,
        ..define(Format::Json, "json", ("json", "application/json"), Some(json::read), json::write)
    },
    define(Format::AtomEad, "atom-ead", XML, None, |export, sink| ead::write_for(Importer::Atom, export, sink)),
    define(Format::AspaceEad, "aspace-ead", XML, None, |export, sink| {
        ead::write_for(Importer::ArchivesSpace, export, sink)
    }),
    define(Format::ArchivaWanarc, "archiva-wanarc", XML, Some(wanarc::read), wanarc::write),
    define(Format::ArchivaTables, "archiva-tables", ("zip", "application/zip"), Some(tables::read), tables::write_csv),
    define(
        Format::ArchivaTablesXlsx,
        "archiva-tables-xlsx",
        ("xlsx", XLSX),
        Some(tables::read),
        tables::write_workbook,
    ),
];

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|definition| definition.format)
    }

    pub(super) fn definition(self) -> &'static Definition {
        &TABLE[self as usize]
    }

    /// Its name on the command line and in the API.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// Whether it can be read as well as written.
    pub fn is_readable(self) -> bool {
        self.definition().read.is_some()
    }

    /// The extension of its files, without the dot.
    pub fn extension(self, packaging: Packaging) -> &'static str {
        if packaging == Packaging::Zip { "zip" } else { self.definition().extension }
    }

    /// The media type of its files.
    pub fn media_type(self, packaging: Packaging) -> &'static str {
        if packaging == Packaging::Zip { "application/zip" } else { self.definition().media_type }
    }

    /// Whether it passes on ENI bytes as they arrived.
    pub(crate) fn splices(self) -> bool {
        matches!(self, Self::Eni | Self::ArchivaSip)
    }

    /// Whether it exists to be published, and so never holds personal or internal values.
    pub(crate) fn is_for_portals(self) -> bool {
        matches!(self, Self::ApeEad | Self::AtomEad | Self::AspaceEad | Self::Eag | Self::Dc)
    }

    /// Whether it is a finding aid, whose writer can take its components a page at a time.
    pub(crate) fn is_ead(self) -> bool {
        matches!(self, Self::Ead2002 | Self::Ead3 | Self::ApeEad | Self::AtomEad | Self::AspaceEad)
    }

    /// The format whose reader reads this one, where several share a reader.
    pub(super) fn family(self) -> Self {
        match self {
            Self::ArchivaSip => Self::Eni,
            Self::Ead3 => Self::Ead2002,
            Self::RicoNt => Self::Rico,
            Self::ArchivaTablesXlsx => Self::ArchivaTables,
            other => other,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all().find(|format| format.name().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            Error::Usage(format!(
                "there is no format {name:?}; the formats are {}",
                Self::all().map(Self::name).collect::<Vec<_>>().join(", ")
            ))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_in_the_order_of_the_enum() {
        for format in Format::all() {
            assert_eq!(format.definition().format, format);
        }
    }
}
