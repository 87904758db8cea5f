//! From a graph to a tree of units and the entities beside it.

use std::collections::{HashMap, HashSet};

use super::fields::Fields;
use super::graph::{Graph, NO_BASE, Property};
use super::iris::Names;
use super::{STANDARD, Syntax, TEXT_IN, TYPE};
use crate::crosswalk::{Field, Import, carry};
use crate::error::{Error, Result};
use crate::formats::Text;
use crate::limits;
use crate::model::{Kind, Level, Records, Statement, Unit};
use crate::report::Source;

const RECORDS: [&str; 4] = ["RecordSet", "Record", "RecordPart", "RecordResource"];
const AGENTS: [&str; 7] = ["Agent", "CorporateBody", "Person", "Family", "Group", "Position", "Mechanism"];
/// From a unit to one under it, direct links first; and the same from below.
const DOWN: [&str; 6] = [
    "directlyIncludes",
    "hasDirectPart",
    "hasDirectConstituent",
    "includesOrIncluded",
    "hasOrHadPart",
    "hasOrHadConstituent",
];
const UP: [&str; 6] = [
    "isDirectlyIncludedIn",
    "isDirectPartOf",
    "isDirectConstituentOf",
    "isOrWasIncludedIn",
    "isOrWasPartOf",
    "isOrWasConstituentOf",
];
const NEXT: [&str; 2] = ["directlyPrecedesInSequence", "precedesOrPreceded"];
const PREVIOUS: [&str; 2] = ["directlyFollowsInSequence", "followsOrFollowed"];
const INSTANTIATIONS: [&str; 4] =
    ["hasOrHadInstantiation", "hasOrHadDigitalInstantiation", "hasOrHadAnalogueInstantiation", "hasInstantiation"];

pub fn read(syntax: Syntax, texts: &[Text], import: &mut Import) -> Result<Records> {
    let graph = Graph::parse(syntax, texts, Names::of(import.crosswalk(STANDARD)))?;
    let nodes = || graph.nodes.keys().map(String::as_str);
    let has_class =
        |node: &str, wanted: &[&str]| graph.classes(node).iter().any(|class| wanted.contains(&class.as_str()));

    // A record that describes a unit or an agent is its finding aid, and no unit itself.
    let mut aids = HashMap::new();
    for node in nodes().filter(|node| has_class(node, &RECORDS)) {
        let is_guide = graph
            .all(node, "hasDocumentaryFormType")
            .filter_map(Property::node)
            .any(|form| form.ends_with("#FindingAid") || form.ends_with("#AuthorityRecord"));
        let described = graph
            .all(node, "describesOrDescribed")
            .find(|link| link.node().is_some_and(|target| target != node && graph.nodes.contains_key(target)));
        if let Some((link, target)) = described
            .filter(|_| is_guide)
            .and_then(|link| Some((link, link.node()?)))
            .filter(|(_, target)| !aids.contains_key(target))
        {
            link.used.set(true);
            aids.insert(target, node);
        }
    }
    let guides: HashSet<_> = aids.values().copied().collect();
    let units: Vec<_> = nodes().filter(|node| has_class(node, &RECORDS) && !guides.contains(node)).collect();
    let referred: HashSet<_> = graph.nodes.values().flatten().filter_map(Property::node).collect();
    let stands_alone =
        |node: &&str| graph.all(node, "voc:id").next().is_some() || aids.contains_key(node) || !referred.contains(node);
    let is_context = |node: &&str| {
        has_class(node, &AGENTS)
            || has_class(node, &["Activity", "Rule", "Mandate"])
            || graph.classes(node).iter().any(|class| is_relation(class))
    };
    let mut context: Vec<_> =
        nodes().filter(|node| !has_class(node, &RECORDS)).filter(is_context).filter(stands_alone).collect();
    if units.is_empty() && context.is_empty() {
        context = nodes().filter(|node| has_class(node, &AGENTS)).collect();
    }

    let (tops, children) = hierarchy(&graph, &units);
    let fields = Fields { graph: &graph, entities: units.iter().chain(&context).chain(&guides).copied().collect() };
    let mut reader = Reader { fields, aids, children, import };
    let mut records = Records::default();
    for node in tops.into_iter().chain(context) {
        records.push(reader.unit(node, 0)?);
    }
    // Whatever no unit led to is still in the file, and must be accounted for.
    let left = graph
        .nodes
        .iter()
        .filter(|(node, _)| !node.starts_with(super::iris::VOCABULARY))
        .flat_map(|(_, properties)| properties);
    let left: Vec<_> = left
        .filter(|property| !property.used.get())
        .map(|property| {
            let value = property.text().or(property.node()).unwrap_or_default();
            Import::extension(
                STANDARD,
                &Field::new(format!("unattached/{}", property.term), value, property.source.clone()),
            )
        })
        .collect();
    if let Some(first) = records.units.iter_mut().chain(&mut records.context).next() {
        first.statements.extend(left);
    }
    Ok(records)
}

/// `Relation` or one of its many subclasses.
fn is_relation(class: &str) -> bool {
    class.ends_with("Relation") && !class.contains(':')
}

/// Takes out the parts that only say how the graph held the value.
fn without_syntax(statement: &mut Statement) {
    let is_date = statement.definition().is_some_and(|element| element.kind == Kind::Date);
    let is_original = statement.element == "sourceDocument";
    statement.parts.retain(|part| match part.element.strip_prefix("rico:") {
        Some(TEXT_IN) => false,
        Some(TYPE) if is_original => false,
        Some(TYPE) => !(is_date && matches!(part.value.as_str(), "Date" | "SingleDate")),
        _ => true,
    });
}

type Children<'g> = HashMap<&'g str, Vec<&'g str>>;

/// The top units, and the units under each in order. A second parent, or one that would close a cycle, stays a plain property.
fn hierarchy<'g>(graph: &'g Graph, units: &[&'g str]) -> (Vec<&'g str>, Children<'g>) {
    let known: HashSet<_> = units.iter().copied().collect();
    let links = |forward: &'g str, backward: &'g str| {
        let one_way = |term, flip: bool| {
            let stated = units
                .iter()
                .flat_map(move |unit| graph.all(unit, term).filter_map(move |link| Some((*unit, link.node()?, link))));
            stated
                .filter(|(_, other, _)| known.contains(other))
                .map(move |(unit, other, link)| if flip { (other, unit, link) } else { (unit, other, link) })
        };
        one_way(forward, false).chain(one_way(backward, true)).collect::<Vec<_>>()
    };
    let (mut parents, mut children) = (HashMap::new(), Children::new());
    for (parent, child, link) in DOWN.into_iter().zip(UP).flat_map(|(down, up)| links(down, up)) {
        let above =
            |start| std::iter::successors(Some(start), |unit| parents.get(unit).copied()).take(limits::DEPTH * 2);
        let is_implied = above(child).skip(1).any(|unit| unit == parent);
        let is_new = !parents.contains_key(child) && !above(parent).any(|unit| unit == child);
        link.used.set(is_implied || is_new);
        if is_new {
            parents.insert(child, parent);
            children.entry(parent).or_default().push(child);
        }
    }
    let (mut next, mut has_previous) = (HashMap::new(), HashSet::new());
    for (first, second, link) in NEXT.into_iter().zip(PREVIOUS).flat_map(|(next, previous)| links(next, previous)) {
        if parents.get(first) == parents.get(second) && *next.entry(first).or_insert(second) == second {
            link.used.set(true);
            has_previous.insert(second);
        }
    }
    let in_order = |siblings: &mut Vec<&'g str>| {
        siblings
            .sort_by_key(|unit| graph.all(unit, "rankInSequence").find_map(|rank| rank.text()?.parse::<u64>().ok()));
        let (mut ordered, mut placed) = (Vec::new(), HashSet::new());
        for start in siblings.iter().filter(|unit| !has_previous.contains(**unit)).chain(&*siblings) {
            ordered.extend(
                std::iter::successors(Some(*start), |unit| next.get(unit).copied())
                    .take_while(|unit| placed.insert(*unit)),
            );
        }
        *siblings = ordered;
    };
    let mut tops: Vec<_> = units.iter().copied().filter(|unit| !parents.contains_key(unit)).collect();
    children.values_mut().chain([&mut tops]).for_each(in_order);
    (tops, children)
}

struct Reader<'g, 'a, 'i> {
    fields: Fields<'g>,
    /// The finding aid of each node that has one.
    aids: HashMap<&'g str, &'g str>,
    children: Children<'g>,
    import: &'a mut Import<'i>,
}

impl Reader<'_, '_, '_> {
    fn unit(&mut self, node: &str, depth: usize) -> Result<Unit> {
        let graph = self.fields.graph;
        let first = graph.properties(node).first().map(|property| property.source.clone()).unwrap_or_default();
        let source = Source { path: Some(format!("<{}>", node.trim_start_matches(NO_BASE))), ..first };
        if depth > limits::DEPTH {
            return Err(Error::input(source, format!("units are nested more than {} deep", limits::DEPTH)));
        }
        let (mut unit, mut fields) = self.classified(node, &source);
        let instantiations = self.instantiations(node);
        let own = self.fields.of(node, "");
        let said_again = |field: &Field| {
            own.iter().any(|own| own.value == field.value && (own.term == field.term || field.term == "rdfs:label"))
        };
        let merged: Vec<_> = instantiations
            .iter()
            .flat_map(|node| self.fields.of(node, "instantiation"))
            .filter(|field| !said_again(field))
            .collect();
        fields.extend(own.into_iter().chain(merged));
        if let Some(aid) = self.aids.get(node) {
            graph
                .all(aid, TYPE)
                .chain(graph.all(aid, "hasDocumentaryFormType"))
                .for_each(|property| property.used.set(true));
            fields.extend(self.fields.of(aid, if unit.level.is_in_tree() { "findingAid" } else { "authorityRecord" }));
        }
        match fields.iter().position(|field| field.term == "voc:id") {
            Some(position) => unit.id = fields.remove(position).value,
            None if !node.starts_with("_:") && !node.starts_with(NO_BASE) => {
                fields.push(Field::markup("owl:sameAs", node, source))
            }
            None => {}
        }
        for parcel in fields.iter_mut().filter(|field| field.term == "voc:carried") {
            if let Some((name, text)) = parcel.value.split_once(' ').filter(|(name, _)| carry::is_parcel(name)) {
                (parcel.term, parcel.value) = (name.to_owned(), text.to_owned());
            }
        }
        // An unknown property of a node beside the unit must not pass for one of the unit itself.
        let crosswalk = self.import.crosswalk(STANDARD);
        for field in fields.iter_mut().filter(|field| !field.path.is_empty()) {
            let has = |(name, value): &(String, String)| {
                field.parts.iter().any(|part| part.term == *name && part.value == *value)
            };
            if !crosswalk
                .reading(&field.term, unit.level)
                .any(|row| row.path == field.path && row.conditions.iter().all(has))
            {
                field.term = format!("{}/{}", field.path, field.term);
            }
        }
        self.import.fill(STANDARD, &mut unit, fields);
        unit.statements.iter_mut().for_each(|statement| statement.walk_mut(&mut without_syntax));
        for child in self.children.remove(node).unwrap_or_default() {
            unit.children.push(self.unit(child, depth + 1)?);
        }
        Ok(unit)
    }

    /// The unit at the level that its class or type of set gives, and the classes that say more than that.
    fn classified(&mut self, node: &str, source: &Source) -> (Unit, Vec<Field>) {
        let graph = self.fields.graph;
        let named = |property: &Property| {
            Field::markup(
                &property.term,
                property
                    .node()
                    .map_or_else(|| property.text().unwrap_or_default().to_owned(), |node| graph.names.term(node)),
                property.source.clone(),
            )
        };
        let mut classes: Vec<_> = graph.all(node, TYPE).inspect(|class| class.used.set(true)).map(named).collect();
        let set_type = graph.all(node, "hasRecordSetType").next().inspect(|kind| kind.used.set(true)).map(named);
        let is_record = classes.iter().any(|class| RECORDS.contains(&class.value.as_str()));
        let is_agent = !is_record && classes.iter().any(|class| AGENTS.contains(&class.value.as_str()));
        let telling = ["Record", "RecordPart", "Activity", "Rule", "Mandate", "Relation"];
        let level = match set_type {
            _ if is_agent => Some(Field::markup(TYPE, "Agent", source.clone())),
            None => {
                let told = classes
                    .iter()
                    .position(|class| telling.contains(&class.value.as_str()))
                    .map(|position| classes.remove(position));
                let is_relation = !is_record && classes.iter().any(|class| is_relation(&class.value));
                told.or_else(|| is_relation.then(|| Field::markup(TYPE, "Relation", source.clone())))
            }
            stated => stated,
        };
        let mut unit = self.import.unit(STANDARD, level, source);
        if is_record && !unit.level.is_in_tree() {
            unit.level = Level::Otro;
        }
        classes.retain(|class| {
            !["RecordSet", "RecordResource", "Agent", "owl:NamedIndividual"].contains(&class.value.as_str())
        });
        (unit, classes)
    }

    /// The instantiations that are read as part of the unit: all but links to digital objects.
    fn instantiations(&self, node: &str) -> Vec<&str> {
        let graph = self.fields.graph;
        let links = graph.properties(node).iter().filter(|link| INSTANTIATIONS.contains(&link.term.as_str()));
        let described = links.filter_map(|link| {
            Some((
                link,
                link.node()
                    .filter(|node| graph.nodes.contains_key(*node) && graph.all(node, "voc:url").next().is_none())?,
            ))
        });
        let merged = described.map(|(link, node)| {
            graph.all(node, TYPE).chain([link]).for_each(|property| property.used.set(true));
            node
        });
        merged.collect()
    }
}
