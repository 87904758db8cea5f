//! Our own RDF vocabulary, for what RiC-O has no term for. `schemas/vocabulary.ttl` is made from here.

use std::collections::BTreeMap;

use oxrdf::{Literal, Term, Triple};

use super::iris::Names;
use super::{STANDARD, TYPE};
use crate::crosswalk::Crosswalks;
use crate::model::{Kind, Profile};

/// Terms that stand for no element of the profile.
const OWN: [(&str, &str, &str); 7] = [
    ("id", "Identificador en Pasarela", "Id in Pasarela"),
    ("url", "Dirección del objeto digital", "Address of the digital object"),
    ("carried", "Valor transportado", "Carried value"),
    ("internalProperty", "Propiedad de uso interno", "Property whose values are internal"),
    ("externalValue", "Valor público de una propiedad de uso interno", "Value of such a property that is not internal"),
    ("identifier.eni", "Identificador ENI", "ENI identifier"),
    ("identifier.dir3", "Código DIR3", "DIR3 code"),
];

fn labels(spanish: &str, english: &str, term: &'static str) -> Vec<(&'static str, Literal)> {
    [(spanish, "es"), (english, "en")]
        .map(|(text, tag)| (term, Literal::new_language_tagged_literal_unchecked(text, tag)))
        .into()
}

/// Labels and notation of `list.code`, or of a type of date, identifier or rule named after its element.
pub fn concept(name: &str) -> Vec<(&'static str, Literal)> {
    let (list, code) = name.split_once('.').unwrap_or_default();
    let listed = Profile::code(list, code).map(|code| (code.spanish, code.english));
    let element = || {
        Profile::element(code)
            .or_else(|| Profile::element(&format!("{code}Id")))
            .map(|element| (element.spanish, element.english))
    };
    let own = OWN.iter().find(|(own, ..)| *own == name).map(|(_, spanish, english)| (*spanish, *english));
    let mut properties = own
        .or(listed)
        .or_else(element)
        .map(|(spanish, english)| labels(spanish, english, "skos:prefLabel"))
        .unwrap_or_default();
    properties.push(("skos:notation", Literal::new_simple_literal(code)));
    properties
}

/// The value list that a concept is in, as a term.
pub fn scheme_of(name: &str) -> Option<String> {
    name.split_once('.')
        .filter(|(list, code)| Profile::code(list, code).is_some())
        .map(|(list, _)| format!("voc:list.{list}"))
}

/// Every `voc:` term of the built-in table, and every value list as a SKOS scheme.
pub fn vocabulary() -> Vec<Triple> {
    let (names, crosswalks) = (Names::fixed(), Crosswalks::default());
    let iri = |term: &str| names.iri(term).unwrap_or_else(|| names.of_extension(term));
    let mut terms = BTreeMap::<String, Vec<(&str, Term)>>::new();
    let mut define = |name: &str, class: &str, mut properties: Vec<(&'static str, Term)>| {
        properties.insert(0, (TYPE, iri(class).into()));
        terms.entry(format!("voc:{name}")).or_insert(properties);
    };
    let as_terms = |properties: Vec<(&'static str, Literal)>| {
        properties.into_iter().map(|(term, literal)| (term, Term::from(literal))).collect::<Vec<_>>()
    };
    for (list, codes) in &Profile::get().lists {
        let user = Profile::get().elements.values().find(|element| element.kind == Kind::Code(list));
        let (spanish, english) =
            user.map_or(("Nivel de descripción", "Level of description"), |user| (user.spanish, user.english));
        define(&format!("list.{list}"), "skos:ConceptScheme", as_terms(labels(spanish, english, "skos:prefLabel")));
        for name in codes.iter().map(|code| format!("{list}.{}", code.code)) {
            let mut properties = as_terms(concept(&name));
            properties.extend(scheme_of(&name).map(|scheme| ("skos:inScheme", iri(&scheme).into())));
            define(&name, "skos:Concept", properties);
        }
    }
    for (name, spanish, english) in OWN {
        match name.contains('.') {
            true => define(name, "skos:Concept", as_terms(concept(name))),
            false => define(name, "rdf:Property", as_terms(labels(spanish, english, "rdfs:label"))),
        }
    }
    for (row, element) in crosswalks.get(STANDARD).rows.iter().filter_map(|row| Some((row, row.element()?))) {
        let labelled = || as_terms(labels(element.spanish, element.english, "rdfs:label"));
        row.term.strip_prefix("voc:").inspect(|name| define(name, "rdf:Property", labelled()));
        for (condition, name) in
            row.conditions.iter().filter_map(|(condition, value)| Some((condition, value.strip_prefix("voc:")?)))
        {
            if condition == TYPE {
                define(name, "rdfs:Class", labelled())
            } else {
                define(name, "skos:Concept", as_terms(concept(name)))
            }
        }
    }
    let triples = terms.into_iter().flat_map(|(subject, properties)| {
        properties.into_iter().map(move |(term, object)| Triple::new(iri(&subject), iri(term), object))
    });
    triples.collect()
}
