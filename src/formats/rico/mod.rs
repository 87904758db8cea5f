//! RiC-O in four RDF syntaxes.
//!
//! A field is a property. Its value is a literal, or the main text of a node whose other properties
//! are the field's parts. Two conditions describe such a node: `rdf:type`, and `text-in` for the
//! property that holds its text where that is not the usual one for the class.

mod fields;
mod graph;
pub mod iris;
mod nodes;
mod reader;
mod vocabulary;
mod writer;

use oxrdfio::{JsonLdProfileSet, RdfFormat};
pub use reader::read;
pub use vocabulary::vocabulary;
pub use writer::{Place, piece, write};

use crate::crosswalk::{Crosswalk, Row, Target};

const STANDARD: &str = "rico";
const TYPE: &str = "rdf:type";
const TEXT_IN: &str = "text-in";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Turtle,
    JsonLd,
    Xml,
    NTriples,
}

impl Syntax {
    fn format(self) -> RdfFormat {
        match self {
            Self::Turtle => RdfFormat::Turtle,
            Self::JsonLd => RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() },
            Self::Xml => RdfFormat::RdfXml,
            Self::NTriples => RdfFormat::NTriples,
        }
    }
}

/// The names of the properties and classes of RiC-O 1.1.
fn is_in_ontology(name: &str) -> bool {
    static NAMES: std::sync::LazyLock<std::collections::HashSet<&str>> =
        std::sync::LazyLock::new(|| include_str!("../../../schemas/rico-terms.txt").split_whitespace().collect());
    NAMES.contains(name)
}

/// Whether a row that is only read names a term of RiC-O 1.1, or does not claim to.
pub fn can_read(row: &Row) -> bool {
    row.subject.strip_prefix("rico:").is_none_or(is_in_ontology)
}

/// Whether the row names terms that exist and that every syntax can spell.
pub fn can_write(crosswalk: &Crosswalk, row: &Row) -> bool {
    let names = iris::Names::of(crosswalk);
    let exists = |term: &str| match term.split_once(':') {
        None => is_in_ontology(term),
        Some((_, local)) => crate::xml::is_ncname(local) && names.iri(term).is_some(),
    };
    let conditions = row.conditions.iter().all(|(name, value)| {
        if name == TEXT_IN { value == "concept" || exists(value) } else { exists(name) && exists(value) }
    });
    let is_property = !row.term.starts_with(char::is_uppercase)
        && ["", ".", "instantiation", "findingAid"].contains(&row.path.as_str());
    exists(&row.term) && conditions && (is_property || matches!(row.target, Target::Code { .. }))
}
