//! One ENI file to one unit.

use quick_xml::events::Event;

use super::structure::Checker;
use super::{STANDARD, assemble, extras, layout};
use crate::bytes::{Blob, Encoding, Payload};
use crate::crosswalk::{Field, Import};
use crate::error::{Error, Result};
use crate::formats::{Text, envelope, place};
use crate::model::{Level, Origin, Records, Unit};
use crate::report::Source;
use crate::xml::{self, Element};

const PAYLOADS: [&str; 4] = ["ValorBinario", "FirmaBase64", "DatosXML", "Signature"];

pub fn read(texts: &[Text], import: &mut Import) -> Result<Records> {
    let units = texts.iter().map(|text| read_file(text, import)).collect::<Result<_>>()?;
    Ok(assemble::records(units, &mut import.findings)?)
}

fn is_eni(element: &Element) -> bool {
    let has = |names: &[&str]| element.elements().any(|child| names.iter().any(|name| child.is(name)));
    (element.is("expediente") && has(&["indice", "metadatosExp"]))
        || (element.is("documento") && has(&["contenido", "metadatos"]))
}

/// The way from `element` down to the first ENI element, both included.
fn way_down(element: &Element) -> Option<Vec<&Element>> {
    let mut way = if is_eni(element) { Vec::new() } else { element.elements().find_map(way_down)? };
    way.insert(0, element);
    Some(way)
}

fn read_file(text: &Text, import: &mut Import) -> Result<Unit> {
    let document = xml::parse(&text.file.name, &text.text, &PAYLOADS)?;
    let way = way_down(&document.root).unwrap_or_default();
    let Some((eni, above)) = way.split_last() else {
        return Err(Error::input(
            text.source().at_line(document.root.line),
            "there is no ENI expediente or documento in it",
        ));
    };
    if let Some(second) = document.root.outermost(&is_eni).get(1) {
        return Err(Error::input(
            text.source().at_line(second.line),
            "there is a second ENI element; each goes in a file of its own",
        ));
    }
    if let Some(wrapper) = above.last() {
        envelope::set_aside(&document.root, &text.source(), &|element| std::ptr::eq(element, *wrapper), import);
    }
    let wrapper_source = above.iter().fold(text.source(), |source, element| place(&source, element));
    let source = place(&wrapper_source, eni);
    if eni.is("expediente")
        && eni.child("metadatosExp").is_none()
        && eni.child("indice").is_some_and(|index| index.child("firmas").is_none())
    {
        return Err(Error::input(
            source,
            "this is only the index of an expediente: it has no metadatosExp and no firmas",
        ));
    }

    let mut reader = Reader { text: &text.text, checker: Checker::run(eni, &source), import };
    for (line, what) in document.irregular {
        reader.checker.slip(&text.source().at_line(line), what);
    }
    if document.has_doctype && text.text.slice(0..document.root.outer.start).to_text()?.contains("<!ENTITY") {
        reader
            .checker
            .slip(&text.source().at_line(1), "it declares entities, which cannot go with it into a wrapper".into());
    }
    let level = if eni.is("expediente") { Level::Expediente } else { Level::Documento };
    let mut unit = reader.unit(level, eni, &source, Origin::Sealed);

    let mut pairs = Vec::new();
    for own in eni.all("metadatosAdicionales") {
        extras::collect(own, &place(&source, own), &mut pairs);
    }
    pairs.iter_mut().for_each(|pair| pair.origin = Origin::Sealed);
    for beside in above.last().into_iter().flat_map(|wrapper| wrapper.elements()).filter(|element| !is_eni(element)) {
        extras::collect(beside, &place(&wrapper_source, beside), &mut pairs);
    }
    for pair in pairs.iter().filter(|pair| !pair.is_blank()) {
        unit.add(extras::statement(reader.import, level, pair));
    }
    unit.original = Some(Box::new(layout::original(text, above, eni, reader.checker)?));
    Ok(unit)
}

struct Reader<'a, 'i> {
    text: &'a Blob,
    checker: Checker,
    import: &'a mut Import<'i>,
}

/// What has been found so far under the element of one unit.
#[derive(Default)]
struct Found {
    fields: Vec<Field>,
    children: Vec<Unit>,
}

impl Reader<'_, '_> {
    fn unit(&mut self, level: Level, element: &Element, source: &Source, origin: Origin) -> Unit {
        let mut found = Found::default();
        let path = if element.is("DocumentoIndizado") { "DocumentoIndizado" } else { "" };
        self.inside(element, source, path, &origin, &mut found);
        // Metadata first, wherever the schema puts it: that is where a reader looks.
        found.fields.sort_by_key(|field| !field.source.path.as_ref().is_some_and(|path| path.contains("/metadatos")));
        let metadata = element.child("metadatosExp").or(element.child("metadatos"));
        let mut unit = Unit {
            source: metadata.map_or_else(|| source.clone(), |metadata| place(source, metadata)),
            children: found.children,
            ..Unit::new(level)
        };
        self.import.fill(STANDARD, &mut unit, found.fields);
        unit
    }

    fn inside(&mut self, element: &Element, source: &Source, path: &'static str, origin: &Origin, found: &mut Found) {
        let field = |term: &str, value: String, source: Source| Field {
            origin: origin.clone(),
            ..Field::new(term, value, source).under(path)
        };
        let text = element.own_text();
        if !text.trim().is_empty() {
            found.fields.push(field(element.name(), text, source.clone()));
        }
        for attribute in element
            .attributes
            .iter()
            .filter(|attribute| !attribute.is_plumbing() && !matches!(attribute.name(), "Id" | "ref"))
        {
            let name = format!("@{}", attribute.qname);
            found.fields.push(field(
                &format!("{}/{name}", element.name()),
                attribute.value.clone(),
                source.step(&name, None),
            ));
        }
        for child in element.elements() {
            let source = place(source, child);
            let entry = [
                ("DocumentoIndizado", Level::Documento),
                ("CarpetaIndizada", Level::Carpeta),
                ("ExpedienteIndizado", Level::Expediente),
            ];
            if let Some((_, level)) = entry.iter().find(|(name, _)| child.is(name)) {
                found.children.push(self.unit(*level, child, &source, Origin::Indexed));
            } else if PAYLOADS.iter().any(|name| child.is(name)) {
                let payload = self.payload(child, &source);
                found.fields.extend(payload.map(|payload| Field {
                    value: payload.reference(),
                    payload: Some(payload),
                    ..field(child.name(), String::new(), source)
                }));
            } else if child.is("firma") {
                let mut members = Found::default();
                self.inside(child, &source, "", origin, &mut members);
                found.fields.push(field(child.name(), String::new(), source).with_parts(members.fields));
                found.children.extend(members.children);
            } else if child.is("contenido") || child.is("VisualizacionIndice") {
                self.inside(child, &source, "contenido", origin, found);
            } else if !(child.is("metadatosAdicionales") && is_eni(element)) {
                self.inside(child, &source, path, origin, found);
            }
        }
    }

    fn payload(&mut self, element: &Element, source: &Source) -> Option<Payload> {
        let inner = self.text.slice(element.inner.clone());
        let payload = if element.is("Signature") {
            well_formed(&inner).and_then(|()| Payload::new(self.text.slice(element.outer.clone()), Encoding::Markup))
        } else if element.is("DatosXML") {
            Payload::new(inner.clone(), Encoding::Text)
                .or_else(|_| well_formed(&inner).and_then(|()| Payload::new(inner, Encoding::Raw)))
        } else {
            Payload::new(inner, Encoding::Base64)
        };
        payload.map_err(|cause| self.checker.slip(source, format!("{} cannot be read: {cause}", element.name()))).ok()
    }
}

fn well_formed(content: &Blob) -> std::io::Result<()> {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(content.open()?), Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(std::io::Error::other)? {
            Event::Eof => return Ok(()),
            Event::Decl(_) => return Err(std::io::Error::other("it holds an XML declaration")),
            _ => {}
        }
    }
}
