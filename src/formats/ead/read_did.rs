//! The children of `did`.

use super::reader::{Found, note};
use super::{DATE_PAIR, PHRASES, PHYSICAL};
use crate::crosswalk::Field;
use crate::formats::place;
use crate::formats::prose::{NAMES, Prose, href, is_internal, qualifiers};
use crate::report::Source;
use crate::text::collapse;
use crate::xml::Element;

/// An element that holds one run of text.
pub fn phrase(term: &str, element: &Element, source: &Source) -> Field {
    Prose::of(element, source).into_field(term, element, source)
}

fn has_words(element: &Element) -> bool {
    let own = element.own_text();
    own.chars().any(char::is_alphanumeric) || own.split_whitespace().map(str::len).sum::<usize>() >= 4
}

pub fn did(did: &Element, source: &Source, found: &mut Found) {
    found.attributes_of(did, source);
    found.fields.push(Field::new("note", collapse(&did.own_text()), source.clone()));
    did.elements().for_each(|element| child(element, &place(source, element), found));
}

pub fn child(element: &Element, source: &Source, found: &mut Found) {
    let name = element.name().to_lowercase();
    match name.as_str() {
        "unitdate" => date(element, source, found),
        "unittitle" => {
            found.fields.push(phrase(&name, element, source));
            found.within(element, |found| {
                element.all("unitdate").for_each(|inner| date(inner, &place(source, inner), found))
            });
        }
        "unitdatestructured" => wrapped(element, source, found, |found| structured_dates(element, source, found)),
        "physdesc" => physical(element, source, found),
        "physdescset" => wrapped(element, source, found, |found| {
            element.elements().for_each(|inner| child(inner, &place(source, inner), found))
        }),
        "physdescstructured" => structured_extent(element, source, found),
        "origination" => names("origination", element, source, found),
        "repository" => names("repository", element, source, found),
        "langmaterial" => languages("", "langmaterial", element, source, found),
        "dao" | "daogrp" | "daoset" => digital_objects(element, source, found),
        "didnote" | "note" => note("note", element, source, found),
        _ if PHRASES.contains(&name.as_str()) || name == "head" => found.fields.push(phrase(&name, element, source)),
        _ => note(&name, element, source, found),
    }
}

/// Reads what a wrapper holds, and gives the wrapper's attributes to the first field found.
fn wrapped(wrapper: &Element, source: &Source, found: &mut Found, read: impl FnOnce(&mut Found)) {
    let before = found.fields.len();
    found.within(wrapper, read);
    match found.fields[before..].iter_mut().find(|field| !field.is_blank()) {
        Some(first) => first.parts.extend(qualifiers(wrapper, source)),
        None => found.attributes_of(wrapper, source),
    }
}

fn date(element: &Element, source: &Source, found: &mut Found) {
    let mut field = phrase("unitdate", element, source);
    if element.attribute("encodinganalog") == Some(DATE_PAIR) {
        let (from, to) = field.value.split_once('/').unwrap_or((&field.value, ""));
        let end = |(term, text)| Field {
            internal: field.internal,
            ..Field::new(term, text, source.clone()).under("unitdate")
        };
        let ends: [(&str, &str); 2] = [("from", from), ("to", to)];
        let mut ends = ends.map(end);
        // The report must show the text whole.
        if !to.is_empty() {
            ends[1].spelling = Some(field.value.clone());
        }
        return found.fields.extend(ends);
    }
    if field.value.is_empty() {
        field.value = element.attribute("normal").unwrap_or_default().to_owned();
    }
    found.fields.push(field);
}

fn structured_dates(parent: &Element, source: &Source, found: &mut Found) {
    for element in parent.elements() {
        let source = place(source, element);
        if element.is("dateset") {
            wrapped(element, &source, found, |found| structured_dates(element, &source, found));
            continue;
        }
        let standard = |end: Option<&Element>| {
            end.and_then(|end| end.attribute("standarddate")).unwrap_or_default().trim().to_owned()
        };
        let normal = match element.is("daterange") {
            true => format!("{}/{}", standard(element.child("fromdate")), standard(element.child("todate"))),
            false => standard(Some(element)),
        };
        let mut field = phrase("unitdate", element, &source);
        field.parts.retain(|part| !part.term.ends_with("@standarddate"));
        if normal.len() > 1 {
            field.value = Some(field.value).filter(|text| !text.is_empty()).unwrap_or_else(|| normal.clone());
            field.parts.push(Field::markup("normal", normal, source));
        }
        found.fields.push(field);
    }
}

fn physical(element: &Element, source: &Source, found: &mut Found) {
    // EAD3 has no extent, physfacet or dimensions outside a quantity, so they are written as types of physdesc.
    let stated = element.attribute("localtype").unwrap_or_default();
    let (term, kind) = stated.split_once(':').unwrap_or((stated, ""));
    if PHYSICAL.contains(&term) {
        let mut field = phrase(term, element, source).under("physdesc");
        field.parts.iter_mut().filter(|part| part.term == "type").for_each(|part| part.value = kind.to_owned());
        return found.fields.push(field);
    }
    let is_separate = |inner: &Element| PHYSICAL.iter().chain(&NAMES[..9]).any(|name| inner.is(name));
    if has_words(element) || element.elements().next().is_none() || !element.elements().all(is_separate) {
        return found.fields.push(phrase("physdesc", element, source));
    }
    wrapped(element, source, found, |found| {
        for inner in element.elements() {
            let name = inner.name().to_lowercase();
            found.fields.push(
                phrase(&name, inner, &place(source, inner)).under(if PHYSICAL.contains(&name.as_str()) {
                    "physdesc"
                } else {
                    "controlaccess"
                }),
            );
        }
    });
}

fn structured_extent(element: &Element, source: &Source, found: &mut Found) {
    let mut extent =
        Field { internal: is_internal(element), ..Field::new("extent", "", source.clone()).under("physdesc") };
    extent.language = element.attribute("lang").map(crate::model::language::canonical);
    extent.parts = qualifiers(element, source);
    // The writer supplies these two where the source does not say.
    extent.parts.retain(|part| {
        !matches!(
            (part.term.as_str(), part.value.as_str()),
            ("@coverage", "whole") | ("@physdescstructuredtype", "otherphysdescstructuredtype")
        )
    });
    let mut others = Vec::new();
    for inner in element.elements() {
        let name = inner.name().to_lowercase();
        let field = phrase(&name, inner, &place(source, inner));
        match name.as_str() {
            "quantity" if extent.value.is_empty() => {
                extent.value = field.value;
                extent.parts.extend(field.parts);
            }
            "unittype" => extent.parts.push(Field { term: "unit".into(), ..field }),
            "physfacet" | "dimensions" => others.push(field.under("physdesc")),
            _ => others.push(Field { term: "physdesc".into(), ..field }),
        }
    }
    found.fields.push(extent);
    found.within(element, |found| found.fields.extend(others));
}

/// `origination` or `repository`: names, or text with at most one name in it.
fn names(path: &'static str, element: &Element, source: &Source, found: &mut Found) {
    let term_of = |name: Option<&Element>| match name.map(|name| name.name().to_lowercase()) {
        _ if path == "repository" => "corpname".to_owned(),
        Some(name) if NAMES[..4].contains(&name.as_str()) => name,
        _ => "name".to_owned(),
    };
    let is_address = |inner: &&Element| path == "repository" && (inner.is("address") || inner.is("addressline"));
    wrapped(element, source, found, |found| {
        if has_words(element) {
            let mut prose = Prose::default();
            prose.content_without(element, source, |inner| is_address(&inner));
            let first = element.elements().find(|inner| !is_address(inner));
            found.fields.push(prose.into_bare_field(&term_of(first), source).under(path));
        }
        for inner in element.elements().filter(|inner| !has_words(element) || is_address(inner)) {
            let term = if is_address(&inner) { "address".to_owned() } else { term_of(Some(inner)) };
            found.fields.push(phrase(&term, inner, &place(source, inner)).under(path));
        }
    });
}

/// Each `language` under the element, and its prose as a field named `term`.
pub fn languages(path: &'static str, term: &str, element: &Element, source: &Source, found: &mut Found) {
    wrapped(element, source, found, |found| {
        let is_language = |inner: &Element| inner.is("language") || inner.is("languageset") || inner.is("script");
        let mut prose = Prose::default();
        prose.content_without(element, source, |inner| is_language(inner) && !has_words(element));
        let mut field = prose.into_bare_field(term, source).under(path);
        field.language = element.attribute("lang").map(crate::model::language::canonical);
        field.parts.retain(|part| !part.term.starts_with("language/@"));
        found.fields.extend(
            Some(field).filter(|field| field.value.chars().any(char::is_alphanumeric) || field.value.len() >= 4),
        );
        for inner in element.outermost(&|inner| inner.is("language") || inner.is("script")) {
            let source = place(source, inner);
            let mut field = phrase(&inner.name().to_lowercase(), inner, &source).under(if path.is_empty() {
                "langmaterial"
            } else {
                path
            });
            if let Some(position) = field.parts.iter().position(|part| part.term == "@langcode") {
                let text = std::mem::replace(&mut field.value, field.parts.remove(position).value);
                field.parts.iter_mut().for_each(|part| part.span = None);
                field.parts.extend((text != field.value).then(|| Field::new("text", text, source)));
            }
            found.fields.push(field);
        }
    });
}

pub fn digital_objects(element: &Element, source: &Source, found: &mut Found) {
    let is_description = |inner: &&Element| inner.is("daodesc") || inner.is("descriptivenote");
    let description = |inner: &Element| Field {
        internal: is_internal(inner),
        ..Field::new("daodesc", Prose::of(inner, source).into_text(), place(source, inner))
    };
    if element.is("daogrp") || element.is("daoset") {
        let before = found.fields.len();
        wrapped(element, source, found, |found| {
            element
                .elements()
                .filter(|inner| !is_description(inner))
                .for_each(|inner| digital_objects(inner, &place(source, inner), found))
        });
        let descriptions = element.elements().filter(is_description).map(description);
        match found.fields[before..].iter_mut().find(|field| field.term == "dao") {
            Some(first) => first.parts.extend(descriptions),
            None => found.fields.extend(descriptions.map(|field| Field { term: "odd".into(), ..field })),
        }
    } else if element.is("dao") || href(element).is_some() {
        let mut field = Prose::default().into_field("dao", element, source);
        field.value = href(element).unwrap_or_default();
        field.parts.retain(|part| (part.term.as_str(), part.value.as_str()) != ("@daotype", "unknown"));
        field.parts.extend(element.elements().map(description));
        field.parts.push(Field::new("daodesc", collapse(&element.own_text()), source.clone()));
        found.fields.push(field);
    } else if element.text().trim().is_empty() {
        found.attributes_of(element, source);
    } else {
        found.fields.push(phrase("odd", element, source));
    }
}
