//! The SOAP 1.1 envelope, and the references of its rpc/encoded style.

use super::{Element, Writer};

pub const ENVELOPE: &str = "http://schemas.xmlsoap.org/soap/envelope/";
pub const ENCODING: &str = "http://schemas.xmlsoap.org/soap/encoding/";

/// Opens the envelope, on which more prefixes can be declared.
pub fn start<'x, 'w>(xml: &'x mut Writer<'w>) -> &'x mut Writer<'w> {
    xml.start("soapenv:Envelope").attribute("xmlns:soapenv", ENVELOPE)
}

/// Opens an envelope, its body, and an rpc/encoded call or reply in it.
pub fn start_encoded<'x, 'w>(xml: &'x mut Writer<'w>, namespace: &str, operation: &str) -> &'x mut Writer<'w> {
    start(xml).attribute("xmlns:soapenc", ENCODING).attribute("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance");
    xml.attribute("xmlns:web", namespace).start("soapenv:Header").end().start("soapenv:Body");
    xml.start(&format!("web:{operation}")).attribute("soapenv:encodingStyle", ENCODING)
}

pub fn string(xml: &mut Writer, name: &str, text: &str) {
    xml.start(name).attribute("xsi:type", "soapenc:string").text(text).end();
}

/// The first element of that name in the tree.
pub fn find<'a>(tree: &'a Element, name: &str) -> Option<&'a Element> {
    if tree.is(name) { Some(tree) } else { tree.elements().find_map(|child| find(child, name)) }
}

/// Its text, unless it is missing or blank.
pub fn text_of(tree: &Element, name: &str) -> Option<String> {
    find(tree, name)
        .map(|found| crate::text::collapse(&found.own_text()).trim().to_owned())
        .filter(|text| !text.is_empty())
}

/// The values that Axis puts beside a message, by their ids.
pub struct References<'a>(std::collections::HashMap<&'a str, &'a Element>);

impl<'a> References<'a> {
    pub fn of(envelope: &'a Element) -> Self {
        let values = envelope.child("Body").into_iter().flat_map(Element::elements);
        Self(values.filter_map(|value| Some((value.attribute("id")?, value))).collect())
    }

    /// The element that holds this one's value.
    pub fn follow(&self, element: &'a Element) -> &'a Element {
        element.attribute("href").and_then(|link| self.0.get(link.strip_prefix('#')?).copied()).unwrap_or(element)
    }
}
