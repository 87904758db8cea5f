//! Slots as properties: literals, concepts of our vocabulary, or nodes of their own.

use std::collections::{HashSet, VecDeque};

use indexmap::IndexSet;
use oxrdf::{Literal, NamedNode, Term, TripleRef};

use super::iris::{self, Names};
use super::{TEXT_IN, TYPE, is_in_ontology, vocabulary};
use crate::crosswalk::{Export, Slot};
use crate::formats::is_iri;
use crate::model::date::Date;
use crate::model::{Kind, Unit, is_dir3, is_eni_identifier, language};

/// A resource and what has been said of it.
pub struct Node {
    pub iri: NamedNode,
    properties: Vec<(NamedNode, Term)>,
    /// How many nodes hang from it.
    owned: usize,
}

impl Node {
    pub fn new(iri: NamedNode) -> Self {
        Self { iri, properties: Vec::new(), owned: 0 }
    }
}

pub struct Nodes<'a> {
    pub export: &'a Export<'a>,
    names: &'a Names,
    /// Shared nodes, which are described once.
    described: HashSet<NamedNode>,
    finished: VecDeque<Node>,
}

/// The property that holds the text of a node of this class.
fn text_property(class: &str) -> &'static str {
    match class {
        "Date" => "expressedDate",
        "Language" => "identifier",
        _ if class.ends_with("Extent") || class.ends_with("Name") || class == "Identifier" => "textualValue",
        _ => "name",
    }
}

impl<'a> Nodes<'a> {
    pub fn new(export: &'a Export<'a>, names: &'a Names, described: HashSet<NamedNode>) -> Self {
        Self { export, names, described, finished: VecDeque::new() }
    }

    /// Hands over the triples of the nodes finished so far.
    pub fn flush<E>(&mut self, mut take: impl FnMut(TripleRef) -> Result<(), E>) -> Result<(), E> {
        self.finished.drain(..).try_for_each(|node| {
            node.properties
                .iter()
                .try_for_each(|(predicate, object)| take(TripleRef::new(&node.iri, predicate, object)))
        })
    }

    /// Finishes a node so that it is written before those finished so far.
    pub fn finish_first(&mut self, node: Node) {
        self.finished.push_front(node);
    }

    pub fn of_class(&mut self, iri: NamedNode, class: &str) -> Node {
        let mut node = Node::new(iri);
        self.add_term(&mut node, TYPE, class);
        node
    }

    pub fn add(&self, node: &mut Node, term: &str, object: impl Into<Term>) {
        node.properties.push((self.names.iri(term).unwrap_or_else(|| self.names.of_extension(term)), object.into()));
    }

    /// Links to a class or concept, and describes a concept of ours the first time.
    pub fn add_term(&mut self, node: &mut Node, term: &str, object: &str) {
        let iri = self.names.iri(object).unwrap_or_else(|| self.names.of_extension(object));
        if let Some(name) = object.strip_prefix("voc:").filter(|_| term != TYPE && self.described.insert(iri.clone())) {
            let mut concept = self.of_class(iri.clone(), "skos:Concept");
            // `hasRecordState` points at a RecordState, `hasOrHadRuleType` at a RuleType.
            if let Some(class) =
                term.strip_prefix("hasOrHad").or(term.strip_prefix("has")).filter(|class| is_in_ontology(class))
            {
                self.add_term(&mut concept, TYPE, class);
            }
            vocabulary::concept(name).into_iter().for_each(|(term, label)| self.add(&mut concept, term, label));
            if let Some(scheme) = vocabulary::scheme_of(name).and_then(|scheme| self.names.iri(&scheme)) {
                self.add(&mut concept, "skos:inScheme", scheme);
            }
            self.finished.push_back(concept);
        }
        self.add(node, term, iri);
    }

    /// RDF cannot mark one value. So a property with an internal value is marked as a whole, which is the safe
    /// reading for whoever knows no more, and its other values are listed as exceptions.
    pub fn properties<'s>(&mut self, node: &mut Node, slots: impl Iterator<Item = &'s Slot<'s>>) {
        let (mut internal, mut external) = (Vec::new(), Vec::new());
        for slot in slots {
            let start = node.properties.len();
            self.property(node, slot);
            if slot.statement().internal { &mut internal } else { &mut external }.extend(start..node.properties.len());
        }
        let (marked, hidden): (IndexSet<_>, HashSet<_>) =
            internal.into_iter().map(|index| node.properties[index].clone()).unzip();
        let others = external.into_iter().map(|index| &node.properties[index]);
        let others = others.filter(|(predicate, object)| marked.contains(predicate) && !hidden.contains(object));
        let exceptions: IndexSet<_> = others.map(|(_, object)| object.clone()).collect();
        marked.into_iter().for_each(|predicate| self.add(node, "voc:internalProperty", predicate));
        exceptions.into_iter().for_each(|object| self.add(node, "voc:externalValue", object));
    }

    fn property(&mut self, node: &mut Node, slot: &Slot) {
        let kind = slot.statement().definition().map(|element| element.kind);
        let text_in = slot.condition(TEXT_IN);
        let is_date =
            kind == Some(Kind::Date) && !["beginningDate", "endDate", "creationDate", "date"].contains(&slot.term);
        let class = slot
            .condition(TYPE)
            .or((is_date || slot.term.starts_with("voc:") && kind == Some(Kind::Date)).then_some("Date"));
        let class = class.or((slot.term == "isCopyOf").then_some("Thing"));
        if slot.is_extension() {
            self.extension(node, slot);
        } else if text_in == Some("concept") {
            self.add_term(node, slot.term, slot.take_without_language());
        } else if let Some(class) = class {
            let target = self.node(node, slot, class, kind == Some(Kind::Date));
            self.add(node, slot.term, target);
        } else if !slot.peek().is_empty() {
            let object = match slot.peek().parse::<i32>() {
                Ok(rank) if slot.term == "rankInSequence" && rank.to_string() == slot.peek() => {
                    Literal::new_typed_literal(slot.take_without_language(), oxrdf::vocab::xsd::INT).into()
                }
                _ if matches!(slot.term, "owl:sameAs" | "rdfs:seeAlso") && is_iri(slot.peek()) => {
                    NamedNode::new_unchecked(slot.take_without_language()).into()
                }
                _ => Term::from(literal(slot)),
            };
            self.add(node, slot.term, object);
            if slot.term == "identifier"
                && slot.path().is_empty()
                && (is_eni_identifier(slot.peek()) || !slot.parts.is_empty())
            {
                self.identifier(node, slot);
            }
        }
    }

    /// The node of an identifier that has a type or qualifiers, beside its plain form.
    fn identifier(&mut self, owner: &mut Node, slot: &Slot) {
        let mut node = self.owned(owner, "Identifier");
        self.add(&mut node, "textualValue", literal(slot));
        if is_eni_identifier(slot.peek()) {
            self.add_term(&mut node, "hasIdentifierType", "voc:identifier.eni");
        }
        self.parts(&mut node, slot);
        self.add(owner, "hasOrHadIdentifier", node.iri.clone());
        self.finished.push_back(node);
    }

    fn owned(&mut self, owner: &mut Node, class: &str) -> Node {
        owner.owned += 1;
        self.of_class(iris::of_part(&owner.iri, &format!("n-{}", owner.owned)), class)
    }

    fn parts(&mut self, node: &mut Node, slot: &Slot) {
        // A part cannot be marked internal on a node that others share.
        for part in
            slot.parts.iter().filter(|part| !part.statement().internal && (part.term != TYPE || !part.is_extension()))
        {
            match part.term {
                "normalizedValue" if slot.condition(TYPE) == Some("Date") => {
                    self.add(node, "normalizedDateValue", literal(part))
                }
                "name" if slot.statement().definition().is_some_and(|element| element.kind == Kind::Date) => {
                    self.add(node, "expressedDate", literal(part))
                }
                // These have a narrow domain in RiC-O.
                "normalizedValue" | "dateQualifier" | "unitOfMeasurement"
                    if !fits_domain(part.term, slot.condition(TYPE)) =>
                {
                    part.refuse("RiC-O does not allow it on this class")
                }
                _ => self.property(node, part),
            }
        }
    }

    fn node(&mut self, owner: &mut Node, slot: &Slot, class: &str, is_date: bool) -> NamedNode {
        let (base, text) = (self.export.base_iri, slot.peek());
        let text_in = slot.condition(TEXT_IN).unwrap_or_else(|| text_property(class));
        let is_shared = !is_date
            && !text.is_empty()
            && !matches!(text_property(class), "expressedDate" | "textualValue")
            && class != "Instantiation"
            && !slot.statement().internal;
        let iri = match class {
            _ if !is_shared => None,
            "CorporateBody" if text_in == "identifier" && is_dir3(text) && slot.parts.is_empty() => {
                let id = format!("agent-{text}");
                let is_no_body =
                    |agent: &Unit| agent.id == id && agent.value("agentType").is_some_and(|kind| kind != "institucion");
                (!self.export.records.context.iter().any(is_no_body)).then(|| iris::of_unit(base, &id))
            }
            // The activity is this unit's own; the procedure, which others share, is its type.
            "Activity" if slot.term == "documents" => None,
            _ if slot.term == "isCopyOf"
                && is_eni_identifier(text)
                && (self.export.is_piece || self.export.records.iter().any(|unit| unit.id == text)) =>
            {
                slot.take_without_language();
                if self.export.is_piece {
                    let mut original = Node::new(iris::of_unit(base, text));
                    self.add(&mut original, "identifier", Literal::new_simple_literal(text));
                    self.finished.push_back(original);
                }
                return iris::of_unit(base, text);
            }
            _ => Some(iris::of_description(
                base,
                class,
                &format!(
                    "{text_in}{:?}{}",
                    slot.conditions(),
                    slot.statement().meaning().split_once('=').unwrap_or_default().1
                ),
            )),
        };
        let is_known = iri.as_ref().is_some_and(|iri| !self.described.insert(iri.clone()));
        let mut node = match iri {
            Some(iri) => self.of_class(iri, class),
            None => self.owned(owner, class),
        };
        for (term, value) in slot.conditions().iter().filter(|(term, _)| term != TYPE && term != TEXT_IN) {
            self.add_term(&mut node, term, value);
        }
        if is_date && let Ok(date) = Date::parse(text) {
            let datatype = NamedNode::new_unchecked(format!("http://www.w3.org/2001/XMLSchema#{}", date.datatype()));
            self.add(
                &mut node,
                "normalizedDateValue",
                Literal::new_typed_literal(slot.take_without_language(), datatype),
            );
        }
        // A store may respell a typed date, so the text is kept beside it.
        if !(text.is_empty() || is_date && slot.part("name").is_some()) {
            self.add(&mut node, text_in, literal(slot));
        }
        if class == "CorporateBody" && text_in == "identifier" && is_dir3(text) && !is_known {
            let mut identifier = self.owned(&mut node, "Identifier");
            self.add(&mut identifier, "textualValue", Literal::new_simple_literal(text));
            self.add_term(&mut identifier, "hasIdentifierType", "voc:identifier.dir3");
            self.add(&mut node, "hasOrHadIdentifier", identifier.iri.clone());
            self.finished.push_back(identifier);
        }
        if slot.term == "documents" {
            let mut procedure = self.of_class(iris::of_description(base, "ActivityType", text), "ActivityType");
            self.add(&mut procedure, "identifier", Literal::new_simple_literal(text));
            self.add(&mut node, "hasActivityType", procedure.iri.clone());
            self.finished.extend(self.described.insert(procedure.iri.clone()).then_some(procedure));
        }
        let before = self.finished.len();
        self.parts(&mut node, slot);
        let iri = node.iri.clone();
        if !is_known {
            self.finished.insert(before, node);
        } else if self.export.records.context.iter().any(|unit| iris::of_unit(base, &unit.id) == iri) {
            // An agent of the context describes itself, but a reader tells an organ by its class and its code.
            node.properties.retain(|(predicate, _)| {
                predicate.as_str().ends_with("#identifier") || *predicate == oxrdf::vocab::rdf::TYPE
            });
            self.finished.push_back(node);
        }
        iri
    }

    /// A field that came from a graph and that no table knows.
    fn extension(&mut self, owner: &mut Node, slot: &Slot) {
        let parts: Vec<_> = slot.parts.iter().filter(|part| !part.statement().internal).collect();
        let object: Term = if !parts.is_empty() {
            let mut node = self.owned(owner, "Thing");
            node.properties.clear();
            if !slot.peek().is_empty() {
                self.add(&mut node, "rdf:value", literal(slot));
            }
            for part in parts {
                // The node has no class of RiC-O, so it can have none of its properties.
                let object = (!part.peek().is_empty() && (part.is_extension() || part.term.contains(':')))
                    .then(|| literal(part));
                node.properties.extend(object.map(|object| (self.names.of_extension(part.term), object.into())));
            }
            let iri = node.iri.clone();
            self.finished.push_back(node);
            iri.into()
        } else if slot.peek().starts_with("http") && is_iri(slot.peek()) && slot.statement().language.is_none() {
            NamedNode::new_unchecked(slot.take()).into()
        } else {
            literal(slot).into()
        };
        owner.properties.push((self.names.of_extension(slot.term), object));
    }
}

fn fits_domain(property: &str, class: Option<&str>) -> bool {
    let class = class.unwrap_or("Identifier");
    match property {
        "unitOfMeasurement" => class.ends_with("Extent"),
        "dateQualifier" => class == "Date",
        _ => class == "Identifier" || class.ends_with("Name"),
    }
}

fn literal(slot: &Slot) -> Literal {
    match slot.statement().language.as_deref().filter(|tag| language::is_tag(tag)) {
        Some(tag) => Literal::new_language_tagged_literal_unchecked(slot.take(), tag.to_lowercase()),
        None => Literal::new_simple_literal(slot.take_without_language()),
    }
}
