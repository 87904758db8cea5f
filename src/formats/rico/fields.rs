//! The properties of a node as fields.

use std::collections::HashSet;

use super::graph::{Graph, NO_BASE, Object, Property};
use super::{TEXT_IN, TYPE};
use crate::crosswalk::Field;
use crate::model::is_dir3;

/// Where a node's text may be, best first.
const TEXTS: [&str; 11] = [
    "voc:url",
    "expressedDate",
    "textualValue",
    "name",
    "title",
    "skos:prefLabel",
    "rdfs:label",
    "quantity",
    "identifier",
    "normalizedDateValue",
    "rdf:value",
];
/// Says again, from the other end, a link that is read from its owner.
const INVERSES: [&str; 14] = [
    "isOrWasInstantiationOf",
    "isInstantiationOf",
    "isOrWasDigitalInstantiationOf",
    "isOrWasAnalogueInstantiationOf",
    "isOrWasAgentNameOf",
    "isOrWasIdentifierOf",
    "isOrganicProvenanceOf",
    "isProvenanceOf",
    "isOrWasHolderOf",
    "isOrWasSubjectOf",
    "isExtentOf",
    "isBeginningDateOf",
    "isEndDateOf",
    "isOrWasDescribedBy",
];
const BROAD_CLASSES: [&str; 5] = ["Thing", "Agent", "Concept", "skos:Concept", "owl:NamedIndividual"];

/// Reads nodes without entering those in `entities`, which are units of their own.
pub struct Fields<'g> {
    pub graph: &'g Graph,
    pub entities: HashSet<&'g str>,
}

impl Fields<'_> {
    /// The fields of what has not been read of the node.
    pub fn of(&self, node: &str, path: &'static str) -> Vec<Field> {
        let unread = |property: &&Property| !property.used.replace(true) && !self.is_inverse(property);
        let marked = |term| self.graph.all(node, term).inspect(|mark| mark.used.set(true));
        let internal: Vec<_> =
            marked("voc:internalProperty").filter_map(Property::node).map(|iri| self.graph.names.term(iri)).collect();
        let external: Vec<_> = marked("voc:externalValue").map(|mark| &mark.object).collect();
        let field = |property: &Property| Field {
            internal: internal.contains(&property.term) && !external.contains(&&property.object),
            ..self.field(property, 0).under(path)
        };
        let mut fields: Vec<_> = self.graph.properties(node).iter().filter(unread).map(field).collect();
        without_repeats(&mut fields);
        fields
    }

    /// An inverse says nothing new, unless it points at something that the graph does not describe.
    fn is_inverse(&self, property: &Property) -> bool {
        INVERSES.contains(&property.term.as_str())
            && property.node().is_some_and(|node| self.graph.nodes.contains_key(node))
    }

    /// Whether the property leads to an identifier or a type of activity that says only `text` again. If so, that is read too.
    fn take_restatement(&self, property: &Property, text: &str) -> bool {
        let said = property.node().map_or(&[][..], |node| self.graph.properties(node));
        let is_ours = |other: &Property| other.node().is_some_and(|node| node.starts_with(super::iris::VOCABULARY));
        let restates = matches!(property.term.as_str(), "hasOrHadIdentifier" | "hasActivityType")
            && !said.is_empty()
            && said.iter().all(|other| other.term == TYPE || other.text() == Some(text) || is_ours(other));
        said.iter().filter(|_| restates).for_each(|other| other.used.set(true));
        restates
    }

    fn field(&self, property: &Property, depth: usize) -> Field {
        let mut field = Field::new(&property.term, "", property.source.clone());
        match &property.object {
            Object::Literal { text, language } => (field.value, field.language) = (text.clone(), language.clone()),
            Object::Node(node) => self.node(node, &mut field, depth),
        }
        field
    }

    fn node(&self, node: &str, field: &mut Field, depth: usize) {
        let (graph, source) = (self.graph, field.source.clone());
        let markup = |term: &str, value: &str| Field::markup(term, value, source.clone());
        let (term, properties) = (graph.names.term(node), graph.properties(node));
        if node.starts_with(super::iris::VOCABULARY) || field.term == TYPE {
            properties.iter().for_each(|property| property.used.set(true));
            field.value = term;
            return field.parts.extend(node.starts_with(super::iris::VOCABULARY).then(|| markup(TEXT_IN, "concept")));
        }
        let classes = graph.classes(node);
        let class = classes.iter().find(|class| !BROAD_CLASSES.contains(&class.as_str())).or(classes.first());
        let literal =
            |term| graph.all(node, term).find(|property| property.text().is_some_and(|text| !text.trim().is_empty()));
        let is_dated = class.is_some_and(|class| class.ends_with("Date"))
            && (field.term != "isAssociatedWithDate"
                || graph
                    .all(node, "hasDateType")
                    .any(|kind| kind.node().is_some_and(|kind| kind.starts_with(super::iris::VOCABULARY))));
        let preferred = match class.map(String::as_str) {
            _ if is_dated => literal("normalizedDateValue"),
            Some("Language") => literal("identifier"),
            _ => literal("identifier").filter(|code| {
                matches!(field.term.as_str(), "documents" | "isCopyOf") || code.text().is_some_and(is_dir3)
            }),
        };
        let main = preferred.or_else(|| TEXTS.into_iter().find_map(literal));
        let own_iri = Some(node.trim_start_matches(NO_BASE)).filter(|_| !node.starts_with("_:"));
        match main.map(|main| &main.object) {
            Some(Object::Literal { text, language }) => {
                (field.value, field.language) = (text.clone(), language.clone())
            }
            _ if class.is_none_or(|class| {
                class.starts_with("voc:")
                    || matches!(
                        (&**class, &*field.term),
                        ("Rule", "isOrWasRegulatedBy") | ("Event", "isAssociatedWithEvent")
                    )
            }) && !properties.is_empty()
                && is_minted(node, true) => {}
            _ => field.value = own_iri.unwrap_or_default().to_owned(),
        }
        field.parts.extend(
            class.map(|class| markup(TYPE, class)).into_iter().chain(main.map(|main| markup(TEXT_IN, &main.term))),
        );
        if self.entities.contains(node) || depth >= 2 {
            return;
        }
        if main.is_some()
            && !is_minted(node, field.term.contains("Date") || class.is_some_and(|class| class == "Identifier"))
        {
            field.parts.extend(own_iri.map(|iri| markup("voc:authority", iri)));
        }
        for property in properties {
            property.used.set(true);
            let repeats = property.text() == Some(&field.value)
                && TEXTS.contains(&property.term.as_str())
                && !(property.term == "normalizedDateValue" && !is_dated && class.is_some());
            let is_implied = repeats
                || (property.term == TYPE && property.node().is_some())
                || (property.term == "owl:sameAs"
                    && main.is_some()
                    && property.node().or(property.text()) == Some(node))
                || self.is_inverse(property)
                || self.take_restatement(property, &field.value);
            if !is_implied {
                let mut part = self.field(property, depth + 1);
                match part.term.as_str() {
                    "normalizedDateValue" => part.term = "normalizedValue".into(),
                    "expressedDate" => part.term = "name".into(),
                    _ => {}
                }
                field.parts.push(part);
            }
        }
    }
}

/// Whether Pasarela made the IRI, so that it says nothing of the record. `owned` nodes hang from their unit's IRI.
fn is_minted(node: &str, owned: bool) -> bool {
    let (kind, suffix) = node.rsplit('/').next().and_then(|last| last.split_once('-')).unwrap_or_default();
    let is_hash = suffix.len() == 12 && suffix.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_hash
        || ["agent", "activity"].contains(&kind)
        || (kind == "n" && suffix.parse::<u32>().is_ok())
        || (owned && node.ends_with("/identifier"))
}

/// Takes out what is said a second time for ease of querying: a label that is the title, an
/// identifier both as text and as a node, and the ends of an interval as literals.
fn without_repeats(fields: &mut Vec<Field>) {
    let titles: Vec<_> = fields
        .iter()
        .filter(|field| matches!(field.term.as_str(), "title" | "name"))
        .map(|field| field.value.clone())
        .collect();
    fields.retain(|field| field.term != "rdfs:label" || !titles.contains(&field.value));
    let is_plain_node = |field: &Field| {
        field.term == "hasOrHadIdentifier"
            && !field.parts.iter().any(|part| part.term == "hasIdentifierType" && part.value != "voc:identifier.eni")
    };
    for field in fields.iter_mut().filter(|field| is_plain_node(field)) {
        field.parts.retain(|part| ![TYPE, TEXT_IN, "hasIdentifierType"].contains(&part.term.as_str()));
    }
    let in_nodes: Vec<_> = fields
        .iter()
        .filter(|field| field.term == "hasOrHadIdentifier" && (is_plain_node(field) || is_dir3(&field.value)))
        .map(|field| field.value.clone())
        .collect();
    let normals = fields.iter().flat_map(|field| &field.parts).filter(|part| part.term == "normalizedValue");
    let ends: Vec<_> = normals
        .map(|normal| crate::model::date::interval(&normal.value))
        .flat_map(|(start, end)| [start, end])
        .flatten()
        .map(|date| date.calendar())
        .collect();
    fields.retain(|field| match field.term.as_str() {
        "identifier" => !in_nodes.contains(&field.value),
        "beginningDate" | "endDate" => !ends.contains(&field.value),
        _ => true,
    });
}
