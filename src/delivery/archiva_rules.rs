//! The metadata that one archive demands beyond the built-in rules, as `obtenerMetadatosArchivo` lists them.

use regex_lite::Regex;

use crate::bytes::{self, Blob, Input};
use crate::error::Result;
use crate::report::{Finding, Source};
use crate::xml::{self, Element, soap};

pub struct Demand {
    /// `expediente` or `documento`.
    level: &'static str,
    pub name: String,
    pub is_required: bool,
    /// None too for a pattern of Java's that cannot be read here.
    pattern: Option<Regex>,
}

pub fn read(metadata: &Element) -> Vec<Demand> {
    let mut demands = Vec::new();
    for (group, level) in metadata.elements().flat_map(|group| ["expediente", "documento"].map(|level| (group, level)))
    {
        for field in group.all(level).flat_map(Element::elements) {
            let pattern = soap::text_of(field, "expresionRegular")
                .and_then(|pattern| Regex::new(&format!("^(?:{pattern})$")).ok());
            let is_required = group.is("obligatorio");
            demands.extend(soap::text_of(field, "identificador").map(|name| Demand {
                level,
                name,
                is_required,
                pattern,
            }));
        }
    }
    demands
}

/// Every demand that the files of the SIP do not meet.
pub fn check(demands: &[Demand], sip: &Blob) -> Result<Vec<Finding>> {
    let (mut input, mut findings) = (Input::default(), Vec::new());
    input.add_blob("the SIP", sip.clone())?;
    for file in input.files.iter().filter(|_| !demands.is_empty()) {
        let root =
            xml::parse(&file.name, &bytes::decode(&file.blob)?.text, &["ValorBinario", "FirmaBase64", "DatosXML"])?
                .root;
        let pairs: Vec<_> = root.all("metadatosAdicionales").flat_map(Element::elements).collect();
        for Demand { level, name, is_required, pattern } in demands.iter().filter(|demand| root.is(demand.level)) {
            let given = pairs.iter().filter(|pair| pair.attribute("nombre") == Some(name));
            let values: Vec<_> = given.filter_map(|pair| soap::text_of(pair, "valor")).collect();
            let key = if *level == "documento" { "rule.required/documento" } else { "rule.required/expediente" };
            let missing = (*is_required && values.is_empty()).then(|| Finding::new(key, &[name, file.stem(), ""]));
            let unfit = pattern.iter().flat_map(|pattern| {
                let values = values.iter().filter(|value| !pattern.is_match(value));
                values.map(|value| Finding::new("rule.value/pattern", &[name, value, pattern.as_str()]))
            });
            let placed = |finding: Finding| {
                finding.about(name).on(file.stem()).at(&Source::file(file.name.clone())).for_destination("archiva")
            };
            findings.extend(missing.into_iter().chain(unfit).map(placed));
        }
    }
    Ok(findings)
}
