//! A resource of the graph, and the vocabulary, as pages.

use indexmap::IndexMap;
use maud::{Markup, html};
use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Triple};

use super::{Language, Page, Viewer, link_outside, link_to, page, tag};
use crate::formats::rico::iris::{Names, VOCABULARY};
use crate::service::Resource;

/// Values of one property that a page lists.
const LISTED: usize = 200;

type Properties<'a> = IndexMap<&'a NamedNode, Vec<&'a Term>>;

fn by_subject(triples: &[Triple]) -> IndexMap<&str, Properties<'_>> {
    let mut subjects = IndexMap::<_, Properties>::new();
    for Triple { subject, predicate, object } in triples {
        if let NamedOrBlankNode::NamedNode(subject) = subject {
            subjects.entry(subject.as_str()).or_default().entry(predicate).or_default().push(object);
        }
    }
    subjects
}

fn in_language<'a>(labels: impl Iterator<Item = &'a Literal>, language: Language) -> Option<&'a str> {
    labels.min_by_key(|label| label.language() != Some(tag(language))).map(Literal::value)
}

pub(super) fn label(resource: &Resource, names: &Names, node: &NamedNode, language: Language) -> String {
    let labels = resource.labels.get(node).into_iter().flatten();
    let short =
        || node.as_str().strip_prefix(&resource.base_iri).map_or_else(|| names.term(node.as_str()), str::to_owned);
    in_language(labels, language).map_or_else(short, str::to_owned)
}

struct Description<'a> {
    resource: &'a Resource,
    subjects: IndexMap<&'a str, Properties<'a>>,
    names: Names,
    language: Language,
    /// From an IRI and the base IRI to an address.
    link_to: fn(&str, &str) -> Option<String>,
}

impl<'a> Description<'a> {
    fn new(resource: &'a Resource, language: Language, link_to: fn(&str, &str) -> Option<String>) -> Self {
        Self { resource, subjects: by_subject(&resource.triples), names: Names::fixed(), language, link_to }
    }

    fn label(&self, node: &NamedNode) -> String {
        label(self.resource, &self.names, node, self.language)
    }

    fn link(&self, node: &NamedNode) -> Markup {
        match (self.link_to)(node.as_str(), &self.resource.base_iri) {
            Some(address) => html! { a href=(address) { (self.label(node)) } },
            None => html! { (node.as_str()) },
        }
    }

    fn properties(&self, subject: &str) -> Markup {
        let value = |term: &Term| match term {
            Term::NamedNode(node) if node.as_str().strip_prefix(subject).is_some_and(|rest| rest.starts_with('/')) => {
                self.properties(node.as_str())
            }
            Term::NamedNode(node) => self.link(node),
            Term::Literal(text) => html! { span lang=[text.language()] { (text.value()) } },
            other => html! { (other) },
        };
        html! {
            dl {
                @for (property, values) in self.subjects.get(subject).into_iter().flatten() {
                    dt { (self.link(property)) }
                    dd {
                        @for term in values.iter().take(LISTED) { div { (value(term)) } }
                        @if values.len() > LISTED { "… +" (values.len() - LISTED) }
                    }
                }
            }
        }
    }
}

pub fn resource(resource: &Resource, language: Language) -> Markup {
    let view = Description::new(resource, language, |iri, base_iri| {
        iri.strip_prefix(base_iri).map(|id| format!("/id/{id}")).or_else(|| link_outside(iri))
    });
    let iri = resource.iri.as_str();
    let holders = view.subjects.keys().filter(|subject| !subject.starts_with(&format!("{iri}/")) && **subject != iri);
    let body = html! {
        p { code { (iri) } }
        @for holder in holders { p { "↑ " (view.link(&NamedNode::new_unchecked(*holder))) } }
        (view.properties(iri))
        p { a href="?format=turtle" { "Turtle" } " · " a href="?format=jsonld" { "JSON-LD" } " · " a href="?format=xml" { "RDF/XML" } }
    };
    page(language, &view.label(&resource.iri), body)
}

/// The same inside the workbench.
pub fn described(viewer: &Viewer, resource: &Resource) -> Page {
    let view = Description::new(resource, viewer.language, link_to);
    let (title, iri) = (view.label(&resource.iri), resource.iri.as_str());
    Page::new(&title, html! { h1 { (title) } p.lead { code { (iri) } } section.card { (view.properties(iri)) } })
}

pub fn vocabulary(triples: &[Triple], language: Language) -> Markup {
    let body = html! {
        p { code { (VOCABULARY) } }
        dl {
            @for (subject, properties) in by_subject(triples) {
                @let name = subject.trim_start_matches(VOCABULARY);
                @let labels = properties.values().flatten().filter_map(|term| if let Term::Literal(label) = term { Some(label) } else { None });
                dt id=(name) { code { (name) } }
                dd { (in_language(labels, language).unwrap_or_default()) }
            }
        }
    };
    page(
        language,
        if language == Language::Spanish { "Vocabulario de Pasarela" } else { "Pasarela's vocabulary" },
        body,
    )
}
