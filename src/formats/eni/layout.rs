//! Where an ENI element lies in its file, and which namespaces it must take along to stay signed.

use std::collections::BTreeMap;
use std::io;

use super::structure::Checker;
use crate::formats::Text;
use crate::limits;
use crate::model::{Layout, Original};
use crate::signature::{self, Failure};
use crate::xml::{Element, escape_attribute};

const NO_DEFAULT: &str = " xmlns=\"\"";

/// `above` are the elements that wrap `eni`, from the root.
pub fn original(text: &Text, above: &[&Element], eni: &Element, checker: Checker) -> io::Result<Original> {
    let name_end = eni.outer.start + 1 + eni.qname.len() as u64;
    let was_wrapped = !above.is_empty()
        && text.text.slice(name_end..text.text.len()).head(NO_DEFAULT.len() as u64)? == NO_DEFAULT.as_bytes();
    let declares = |prefix: &str| eni.declarations.iter().any(|(declared, _)| declared == prefix);
    let prolog = text.text.head(above.first().unwrap_or(&eni).outer.start)?;
    let declares_late = memchr::memmem::rfind(&prolog, b"<?xml ").is_some_and(|at| at > 0);
    let bulk = eni.all("VisualizacionIndice").flat_map(Element::elements).filter(|payload| payload.is("ValorBinario"));
    let layout = Layout {
        element: eni.outer.clone(),
        declarations: name_end..name_end + if was_wrapped { NO_DEFAULT.len() as u64 } else { 0 },
        wrapper: above.last().map(|root| root.namespace.to_string()),
        bulk: bulk.map(|payload| payload.inner.clone()).collect(),
        version: checker.version,
        mislabelled: text.mislabelled || declares_late,
        slips: checker.slips,
        repairs: checker.repairs,
        ..Layout::default()
    };
    let inherited: BTreeMap<_, _> = above
        .iter()
        .flat_map(|element| &element.declarations)
        .filter(|(prefix, _)| !declares(prefix))
        .cloned()
        .collect();
    let taking = |all: bool| {
        let taken: Vec<_> = inherited.iter().filter(|(prefix, _)| all || needs(eni, prefix)).collect();
        let attribute = |(prefix, namespace): &(&String, &std::rc::Rc<str>)| {
            format!(" xmlns{}{prefix}=\"{}\"", if prefix.is_empty() { "" } else { ":" }, escape_attribute(namespace))
        };
        let layout = Layout {
            inherited: taken.iter().map(attribute).collect(),
            has_default_namespace: (declares("") && !was_wrapped) || taken.iter().any(|(prefix, _)| prefix.is_empty()),
            ..layout.clone()
        };
        Original { file: text.file.blob.clone(), text: text.text.clone(), layout }
    };
    let (mut cut_out, in_place) = (taking(false), taking(true));
    let is_signed = !eni.outermost(&|element| element.is("Signature")).is_empty();
    if !is_signed
        || cut_out.layout.inherited == in_place.layout.inherited
        || eni.outer.end - eni.outer.start > limits::VERIFIED_IN_MEMORY
    {
        return Ok(cut_out);
    }
    // InSide signs inside its wrapper; others sign first and wrap afterwards. Only the signature can tell.
    let verdict = |original: &Original| original.for_verifying().map(|xml| signature::verify_all(&xml));
    let (alone, wrapped) = (verdict(&cut_out)?, verdict(&in_place)?);
    cut_out.layout.broken_by_wrapper = alone.is_ok() && matches!(wrapped, Err(Failure::Broken(_)));
    Ok(if alone.is_ok() { cut_out } else { in_place })
}

/// Whether anything under the element uses the prefix without declaring it.
fn needs(element: &Element, prefix: &str) -> bool {
    let has = |qname: &str| qname.split_once(':').is_some_and(|(found, _)| found == prefix);
    // Payloads are not parsed, so any prefix may be in use there.
    let opaque = !prefix.is_empty() && element.is("DatosXML");
    !element.declarations.iter().any(|(declared, _)| declared == prefix)
        && (opaque
            || has(&element.qname)
            || (prefix.is_empty() && !element.qname.contains(':'))
            || element
                .attributes
                .iter()
                .any(|attribute| has(&attribute.qname) || (attribute.name() == "type" && has(&attribute.value)))
            || element.elements().any(|child| needs(child, prefix)))
}
