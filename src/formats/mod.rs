//! Readers and writers. They know syntax; which field holds which element is in the crosswalks.

pub mod archiva_sip;
pub mod caib;
mod dating;
pub mod dc;
pub mod eac;
pub mod ead;
pub mod eag;
pub mod eni;
mod envelope;
pub mod json;
pub mod json_text;
pub mod outline;
mod package;
mod prose;
pub mod rico;
pub mod tables;
pub mod wanarc;

pub use package::{Package, Packaging};

use crate::bytes::{Blob, File};
use crate::crosswalk::{Field, Import};
use crate::error::Result;
use crate::report::{Finding, Source};
use crate::xml::{self, Element};

/// What every IRI that Pasarela defines starts with. The domain is reserved, and never contacted.
pub const HOME: &str = "https://pasarela.example/";

/// A file of the input, in UTF-8.
#[derive(Clone)]
pub struct Text {
    pub file: File,
    pub text: Blob,
    /// The file is not in the encoding it declares.
    pub mislabelled: bool,
}

impl Text {
    pub fn source(&self) -> Source {
        Source::file(self.file.name.clone())
    }

    /// The root element, with a warning for each liberty the parser took.
    fn xml(&self, import: &mut Import) -> Result<Element> {
        let document = xml::parse(&self.file.name, &self.text, &[])?;
        let warnings = document
            .irregular
            .iter()
            .map(|(line, what)| Finding::new("read.xml", &[what]).at(&self.source().at_line(*line)));
        import.findings.extend(warnings);
        Ok(document.root)
    }
}

/// Whether the text is an absolute IRI.
fn is_iri(text: &str) -> bool {
    oxrdf::NamedNodeRef::new(text).is_ok()
}

/// The text as something that schemas take for a URI, with whatever stops that percent-encoded.
fn uri_reference(text: &str) -> String {
    use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};
    const UNSAFE: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'\\')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'|')
        .add(b'}')
        .add(b'[')
        .add(b']');
    let is_reference = |text: &str| {
        is_iri(text) || (!text.split('/').next().unwrap_or_default().contains(':') && is_iri(&format!("x:/{text}")))
    };
    let forms = [text.to_owned(), utf8_percent_encode(text, UNSAFE).to_string()];
    forms
        .into_iter()
        .find(|form| is_reference(form))
        .unwrap_or_else(|| utf8_percent_encode(text, NON_ALPHANUMERIC).to_string())
}

/// An ISIL, the code by which portals know an institution. A DIR3 code becomes one with `ES-`.
fn agency_code(code: &str) -> Option<String> {
    if crate::model::is_dir3(code) {
        return Some(format!("ES-{code}"));
    }
    let (country, rest) = code.split_once('-')?;
    let fits = (1..=11).contains(&rest.len())
        && rest.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-' || byte == b':');
    (fits && is_country(country)).then(|| code.to_owned())
}

/// Whether the portal's schemas list this country. Only Europe, the Americas and a few more are known here.
fn is_country(code: &str) -> bool {
    const CODES: &str = "AD AL AR AT AU BA BE BG BO BR BY CA CH CL CO CR CU CY CZ DE DK DO EC EE ES EU FI FR GB GE GQ GR GT HN HR \
        HU IE IL IS IT LI LT LU LV MA MC MD ME MK MT MX NI NL NO NZ PA PE PH PL PR PT PY RO RS RU SE SI SK SM SV TR UA US UY VA VE XX";
    CODES.split(' ').any(|known| known == code)
}

/// The place of a child of the element at `parent`.
fn place(parent: &Source, element: &Element) -> Source {
    parent.step(element.name(), element.line)
}

/// The attributes of an element as parts, each under the name `rename` gives it, if any.
fn attributes(element: &Element, source: &Source, rename: impl Fn(&str) -> Option<String>) -> Vec<Field> {
    let stated =
        element.attributes.iter().filter(|attribute| !attribute.is_plumbing() && !attribute.value.trim().is_empty());
    let parts = stated.filter_map(|attribute| {
        Some(Field::markup(
            rename(&attribute.qname)?,
            attribute.value.as_str(),
            source.step(&format!("@{}", attribute.qname), None),
        ))
    });
    parts.collect()
}
