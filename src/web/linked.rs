//! A resource of the graph, and the vocabulary, as pages.

use indexmap::IndexMap;
use maud::{Markup, html};
use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Triple};

use super::{Language, page, tag};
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

struct Page<'a> {
    resource: &'a Resource,
    subjects: IndexMap<&'a str, Properties<'a>>,
    names: Names,
    language: Language,
}

impl Page<'_> {
    fn label(&self, node: &NamedNode) -> String {
        let labels = self.resource.labels.get(node).into_iter().flatten();
        let short = || {
            node.as_str()
                .strip_prefix(&self.resource.base_iri)
                .map_or_else(|| self.names.term(node.as_str()), str::to_owned)
        };
        in_language(labels, self.language).map_or_else(short, str::to_owned)
    }

    /// An IRI from a record becomes a link only if it is a web address.
    fn link(&self, node: &NamedNode) -> Markup {
        let iri = node.as_str();
        let own = iri.strip_prefix(&self.resource.base_iri).map(|id| format!("/id/{id}"));
        let own = own.or_else(|| iri.strip_prefix(VOCABULARY).map(|term| format!("/vocab#{term}")));
        match own.or_else(|| (iri.starts_with("https://") || iri.starts_with("http://")).then(|| iri.to_owned())) {
            Some(address) => html! { a href=(address) { (self.label(node)) } },
            None => html! { (iri) },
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
                    @for term in values.iter().take(LISTED) { dd { (value(term)) } }
                    @if values.len() > LISTED { dd { "… +" (values.len() - LISTED) } }
                }
            }
        }
    }
}

pub fn resource(resource: &Resource, language: Language) -> Markup {
    let view = Page { resource, subjects: by_subject(&resource.triples), names: Names::fixed(), language };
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
