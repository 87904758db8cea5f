//! Units as RiC-O resources.

use std::collections::HashSet;
use std::convert::Infallible;
use std::io::Write;

use oxrdf::{Literal, NamedNode, Triple};

use super::iris::{self, Names};
use super::nodes::{Node, Nodes};
use super::{STANDARD, Syntax, TYPE};
use crate::crosswalk::{Export, Slot};
use crate::error::Result;
use crate::formats::Packaging;
use crate::model::date::interval;
use crate::model::{Level, Unit};

pub fn write(syntax: Syntax, export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    let names = Names::of(export.crosswalk(STANDARD));
    let mut output = names.serializer(syntax.format()).for_writer(&mut *sink);
    let records = export.records;
    let described = records.context.iter().map(|unit| iris::of_unit(export.base_iri, &unit.id)).collect::<HashSet<_>>();
    let mut nodes = Nodes::new(export, &names, described);
    let mut waiting: Vec<(&Unit, Option<&Unit>)> =
        records.units.iter().chain(&records.context).rev().map(|unit| (unit, None)).collect();
    while let Some((unit, next)) = waiting.pop() {
        describe(&mut nodes, unit, next);
        nodes.flush(|triple| output.serialize_triple(triple))?;
        waiting
            .extend(unit.children.iter().enumerate().rev().map(|(index, child)| (child, unit.children.get(index + 1))));
    }
    output.finish()?;
    if matches!(syntax, Syntax::JsonLd | Syntax::Xml) {
        sink.write_all(b"\n")?;
    }
    Ok(Packaging::Single)
}

/// Where a unit stands among units that are not at hand, by their ids.
#[derive(Default)]
pub struct Place {
    pub parent: Option<(String, Level)>,
    pub previous: Option<String>,
}

/// What one unit adds to a graph of many: its description, the shared nodes that it uses, and the links to it.
pub fn piece<'u>(export: &'u Export<'u>, names: &'u Names, unit: &'u Unit, place: &Place) -> Vec<Triple> {
    let (mut nodes, iri) = (Nodes::new(export, names, HashSet::new()), |id: &str| iris::of_unit(export.base_iri, id));
    describe(&mut nodes, unit, None);
    let parent = place.parent.as_ref().map(|(id, level)| (id, inclusion(*level)));
    for (id, term) in parent.into_iter().chain(place.previous.as_ref().map(|id| (id, SEQUENCE))) {
        let mut other = Node::new(iri(id));
        nodes.add(&mut other, term, iri(&unit.id));
        nodes.finish_first(other);
    }
    let mut triples = Vec::new();
    let Ok(()) = nodes.flush(|triple| {
        triples.push(triple.into_owned());
        Ok::<_, Infallible>(())
    });
    triples
}

const SEQUENCE: &str = "directlyPrecedesInSequence";

fn inclusion(parent: Level) -> &'static str {
    if parent == Level::Documento { "hasDirectPart" } else { "directlyIncludes" }
}

fn describe<'u>(nodes: &mut Nodes<'u>, unit: &'u Unit, next: Option<&Unit>) {
    let export = nodes.export;
    let iri = |unit: &Unit| iris::of_unit(export.base_iri, &unit.id);
    let slots = export.slots(STANDARD, unit);
    let mut node = Node::new(iri(unit));
    let level = classify(nodes, &mut node, unit, &slots);
    nodes.add(&mut node, "voc:id", Literal::new_simple_literal(&unit.id));
    let on = |path: &'static str| {
        slots.iter().filter(move |slot| slot.path() == path && (slot.term != TYPE || slot.is_extension()))
    };
    nodes.properties(&mut node, on(""));
    interval_ends(nodes, &mut node, &slots);

    let mut attached = Vec::new();
    if on("instantiation").next().is_some() {
        let is_digital = unit.level == Level::Documento
            && ["content", "formatName", "huella"].iter().any(|element| unit.first(element).is_some());
        let mut instantiation = nodes.of_class(iris::of_part(&node.iri, "instantiation"), "Instantiation");
        nodes.add(
            &mut node,
            if is_digital { "hasOrHadDigitalInstantiation" } else { "hasOrHadInstantiation" },
            instantiation.iri.clone(),
        );
        nodes.properties(&mut instantiation, on("instantiation"));
        attached.push(instantiation);
    }
    if on("findingAid").next().is_some() {
        let mut aid = nodes.of_class(iris::of_part(&node.iri, "finding-aid"), "Record");
        nodes.add_term(&mut aid, "hasDocumentaryFormType", "dft:FindingAid");
        nodes.add(&mut aid, "describesOrDescribed", node.iri.clone());
        nodes.properties(&mut aid, on("findingAid"));
        attached.push(aid);
    }
    let mut parcels = export.parcels(unit, &[(STANDARD, &slots)], |_| false);
    parcels.extend(export.level_parcel(STANDARD, unit, level));
    for (name, text) in parcels {
        nodes.add(&mut node, "voc:carried", Literal::new_simple_literal(format!("{name} {text}")));
    }
    for child in &unit.children {
        nodes.add(&mut node, inclusion(unit.level), iri(child));
    }
    next.inspect(|next| nodes.add(&mut node, SEQUENCE, iri(next)));
    attached.into_iter().rev().chain([node]).for_each(|node| nodes.finish_first(node));
}

/// States the unit's class and its type of set, and gives the term of its level.
fn classify<'u>(nodes: &mut Nodes<'u>, node: &mut Node, unit: &'u Unit, slots: &[Slot]) -> Option<&'u str> {
    let level = nodes.export.level(STANDARD, unit);
    let is_class = |term: &&str| !term.contains(':');
    let own_class = slots.iter().find(|slot| slot.is("", TYPE) && !slot.statement().internal).map(Slot::take);
    let class = match (own_class.or(level.filter(is_class)), unit.level) {
        (Some(class), _) => class,
        // Nothing says whether a leaf of no known level is one record or several.
        (None, Level::Otro) if unit.children.is_empty() => "RecordResource",
        (None, _) => "RecordSet",
    };
    nodes.add_term(node, TYPE, class);
    level.filter(|level| !is_class(level)).inspect(|kind| nodes.add_term(node, "hasRecordSetType", kind));
    level
}

/// Repeats the ends of a normalised interval as typed literals, for queries.
fn interval_ends(nodes: &mut Nodes, node: &mut Node, slots: &[Slot]) {
    let normals = slots
        .iter()
        .filter(|slot| slot.term == "isAssociatedWithDate" && !slot.statement().internal)
        .filter_map(|slot| slot.part("normalizedValue"));
    let (starts, ends): (Vec<_>, Vec<_>) = normals
        .map(|normal| interval(normal.peek()))
        .filter(|ends| !matches!(ends, (Some(start), Some(end)) if start.is_after(end)))
        .unzip();
    let calendar = |dates: Vec<Option<crate::model::date::Date>>| {
        dates.into_iter().flatten().map(|date| date.calendar()).collect::<Vec<_>>().into_iter()
    };
    for (term, date) in [("beginningDate", calendar(starts).min()), ("endDate", calendar(ends).max())] {
        if let Some(date) = date {
            let datatype = NamedNode::new_unchecked(format!(
                "http://www.w3.org/2001/XMLSchema#{}",
                ["gYear", "gYearMonth", "date"][date.matches('-').count()]
            ));
            nodes.add(node, term, Literal::new_typed_literal(date, datatype));
        }
    }
}
