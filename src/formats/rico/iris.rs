//! Every IRI that is minted, and the short names by which tables know the others.

use oxrdf::NamedNode;
use oxrdfio::{RdfFormat, RdfSerializer};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::crosswalk::Crosswalk;
use crate::text::short_hash;

pub const RICO: &str = "https://www.ica.org/standards/RiC/ontology#";
pub const VOCABULARY: &str = "https://pasarela.example/vocab#";
const FIXED: [(&str, &str); 9] = [
    ("rico", RICO),
    ("voc", VOCABULARY),
    ("rst", "https://www.ica.org/standards/RiC/vocabularies/recordSetTypes#"),
    ("dft", "https://www.ica.org/standards/RiC/vocabularies/documentaryFormTypes#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];
/// Before the name of a field whose own IRI would not be valid RiC-O 1.1 as it was used.
const UNMAPPED: &str = "voc:unmapped.";
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// Converts between IRIs and terms: a bare name in RiC-O, `prefix:name` elsewhere, the whole IRI where no prefix fits.
pub struct Names {
    pub prefixes: Vec<(String, String)>,
}

impl Names {
    pub fn fixed() -> Self {
        Self { prefixes: FIXED.iter().map(|(prefix, namespace)| (prefix.to_string(), namespace.to_string())).collect() }
    }

    pub fn of(crosswalk: &Crosswalk) -> Self {
        let mut names = Self::fixed();
        let is_new = |prefix: &str| {
            !FIXED.iter().any(|(fixed, _)| *fixed == prefix)
                && !["pas", "ext", "rico-alt"].contains(&prefix)
                && crate::xml::is_ncname(prefix)
        };
        names.prefixes.extend(
            crosswalk
                .prefixes
                .clone()
                .into_iter()
                .filter(|(prefix, namespace)| is_new(prefix) && crate::formats::is_iri(namespace)),
        );
        names
    }

    /// A serializer that knows these prefixes.
    pub fn serializer(&self, format: RdfFormat) -> RdfSerializer {
        self.prefixes.iter().fold(RdfSerializer::from_format(format), |known, (prefix, namespace)| {
            known.clone().with_prefix(prefix, namespace).unwrap_or(known)
        })
    }

    pub fn iri(&self, term: &str) -> Option<NamedNode> {
        let (prefix, local) = term.split_once(':').unwrap_or(("rico", term));
        let namespace = self.prefixes.iter().find(|(known, _)| known == prefix).map(|(_, namespace)| namespace)?;
        crate::xml::is_ncname(local).then(|| NamedNode::new_unchecked([namespace, local].concat()))
    }

    /// The property for a field that no table knows: its own, unless that is RiC-O's, whose domain and range it may not fit.
    pub fn of_extension(&self, term: &str) -> NamedNode {
        let is_spellable = |iri: &NamedNode| iri.as_str().rsplit(['#', '/']).next().is_some_and(crate::xml::is_ncname);
        let is_foreign = term.contains(':') && !term.starts_with("rdf:");
        let own = self
            .iri(term)
            .or_else(|| NamedNode::new(term).ok().filter(|_| term.contains("://")))
            .filter(|iri| is_foreign && is_spellable(iri));
        own.unwrap_or_else(|| {
            let escaped = utf8_percent_encode(term, NON_ALPHANUMERIC).to_string().replace('%', "_");
            NamedNode::new_unchecked(format!("{VOCABULARY}{}{escaped}", &UNMAPPED[4..]))
        })
    }

    pub fn term(&self, iri: &str) -> String {
        let shortened = self.prefixes.iter().find_map(|(prefix, namespace)| {
            let local = iri.strip_prefix(namespace.as_str()).filter(|local| crate::xml::is_ncname(local))?;
            Some(if prefix == "rico" { local.to_owned() } else { format!("{prefix}:{local}") })
        });
        let term = shortened.unwrap_or_else(|| iri.to_owned());
        term.strip_prefix(UNMAPPED).map_or(term.clone(), |escaped| {
            percent_decode_str(&escaped.replace('_', "%")).decode_utf8_lossy().into_owned()
        })
    }
}

/// The IRI of a unit or of an entity beside the units.
pub fn of_unit(base: &str, id: &str) -> NamedNode {
    let encoded = if id.trim_matches('.').is_empty() {
        id.replace('.', "%2E")
    } else {
        utf8_percent_encode(id, RESERVED).to_string()
    };
    NamedNode::new_unchecked([base, &encoded].concat())
}

/// The IRI of a node that belongs to another, such as its instantiation.
pub fn of_part(owner: &NamedNode, name: &str) -> NamedNode {
    NamedNode::new_unchecked([owner.as_str(), "/", name].concat())
}

/// The IRI of a node known only by what it says, so that all who say the same share it.
pub fn of_description(base: &str, class: &str, description: &str) -> NamedNode {
    let class = class.rsplit(':').next().unwrap_or_default().to_lowercase();
    of_unit(base, &format!("{class}-{}", short_hash(description)))
}
