//! The message around records, such as an OAI-PMH response or a SOAP call. Its texts are reported, not converted.

use super::place;
use crate::crosswalk::{Field, Import};
use crate::report::Source;
use crate::text::{collapse, fold};
use crate::xml::Element;

/// Credentials must not be copied into a report.
fn is_secret(name: &str) -> bool {
    let name = fold(name);
    ["security", "credential", "credencial", "password", "token"].iter().any(|word| name.contains(word))
}

/// Sets aside every text under `element` that is outside the records.
pub fn set_aside(element: &Element, parent: &Source, is_record: &dyn Fn(&Element) -> bool, import: &mut Import) {
    if is_record(element) || is_secret(element.name()) {
        return;
    }
    let (source, text) = (place(parent, element), collapse(&element.own_text()));
    if !text.is_empty() {
        import.envelope.push(Import::extension("envelope", &Field::new(element.name(), text, source.clone())));
    }
    element.elements().for_each(|child| set_aside(child, &source, is_record, import));
}
