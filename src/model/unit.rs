//! Units, and the whole of what was read.

use serde::{Deserialize, Serialize};

use super::{Level, Original, Parent, Profile, Statement};
use crate::report::Source;

/// A fondo, serie, expediente, carpeta or documento; or an agent, activity, rule or relation.
#[derive(Clone, Debug, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Unit {
    /// Stable and unique: the ENI identifier where there is one.
    #[serde(default)]
    pub id: String,
    /// What it is.
    pub level: Level,
    /// What is said about it, in order.
    #[serde(default)]
    pub statements: Vec<Statement>,
    /// The ENI bytes it was read from, known in JSON by their digest.
    #[serde(default, skip_serializing_if = "Option::is_none", with = "super::original::by_digest")]
    #[schema(value_type = Option<String>)]
    pub original: Option<Box<Original>>,
    /// Where it came from.
    #[serde(default, skip_serializing_if = "Source::is_unknown")]
    pub source: Source,
    /// The units under it, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(no_recursion)]
    pub children: Vec<Unit>,
    /// The level, where the source states it as a value to account for.
    #[serde(skip)]
    pub(crate) stated_level: Option<Box<Statement>>,
    /// Where its children are too many to hold: the id that a store gives them by.
    #[serde(skip)]
    pub(crate) paged: Option<String>,
}

impl Unit {
    /// A unit with nothing said of it yet.
    pub fn new(level: Level) -> Self {
        let (statements, children) = Default::default();
        Self {
            id: String::new(),
            level,
            statements,
            original: None,
            source: Source::default(),
            children,
            stated_level: None,
            paged: None,
        }
    }

    /// Adds a statement. A member of a group joins the latest such group, or starts another if that one has it.
    pub fn add(&mut self, statement: Statement) {
        let Some(Parent::Group(group)) = statement.definition().map(|element| element.parent) else {
            return self.statements.push(statement);
        };
        let latest = self.statements.iter_mut().rfind(|known| known.element == group);
        match latest.filter(|latest| latest.part(&statement.element).is_none()) {
            Some(latest) => latest.parts.push(statement),
            None => {
                let source = statement.source.clone();
                self.statements.push(Statement { source, parts: vec![statement], ..Statement::new(group, "") });
            }
        }
    }

    /// Its statements of an element, members of groups included.
    pub fn all<'a>(&'a self, element: &str) -> impl Iterator<Item = &'a Statement> {
        let members =
            |statement: &'a Statement| if statement.value.is_empty() { statement.parts.as_slice() } else { &[] };
        let statements =
            self.statements.iter().flat_map(move |statement| std::iter::once(statement).chain(members(statement)));
        statements.filter(move |statement| statement.element == element)
    }

    /// Its first sound statement of an element.
    pub fn first(&self, element: &str) -> Option<&Statement> {
        self.all(element).find(|statement| statement.fault.is_none())
    }

    /// The value of [`Unit::first`].
    pub fn value(&self, element: &str) -> Option<&str> {
        self.first(element).map(|statement| statement.value.as_str())
    }

    /// Takes out the statements and members of groups that pass the test.
    pub(crate) fn remove(&mut self, test: impl Fn(&Statement) -> bool) -> Vec<Statement> {
        let mut removed: Vec<_> = self.statements.extract_if(.., |statement| test(statement)).collect();
        self.statements.retain_mut(|group| {
            let before = removed.len();
            if group.value.is_empty() {
                removed.extend(group.parts.extract_if(.., |member| test(member)));
            }
            removed.len() == before || !group.parts.is_empty()
        });
        removed
    }

    /// Whether it is a record, and not a level of a scheme. A leaf of no known level is one, unless it was a row of a cuadro.
    pub(crate) fn is_item(&self) -> bool {
        !self.level.is_class()
            || (self.level == Level::Otro && self.children.is_empty() && self.first("legacyId").is_none())
    }

    /// It and every unit under it, parents first.
    pub fn tree(&self) -> impl Iterator<Item = &Unit> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let unit = stack.pop()?;
            stack.extend(unit.children.iter().rev());
            Some(unit)
        })
    }

    pub(crate) fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Unit)) {
        visit(self);
        self.children.iter_mut().for_each(|child| child.walk_mut(visit));
    }

    /// Calls `visit` on everything said of it, parts included.
    pub(crate) fn each_statement<'a>(&'a self, mut visit: impl FnMut(&'a Statement)) {
        self.stated_level
            .as_deref()
            .into_iter()
            .chain(&self.statements)
            .for_each(|statement| statement.walk(&mut visit));
    }

    /// Notes one more way in which the source states the level, so that it is accounted for.
    pub(crate) fn restate_level(&mut self, spelling: &str, source: Source) {
        let stated = self
            .stated_level
            .get_or_insert_with(|| Box::new(Statement { source, ..Statement::new("level", self.level.name()) }));
        stated.spelling = Some(
            stated.spelling.take().map_or_else(|| spelling.to_owned(), |earlier| format!("{spelling}: {earlier}")),
        );
    }

    /// Its statements of an element, as a unit under it inherits them.
    pub(crate) fn bequeath(&self, element: &'static str) -> Vec<Statement> {
        let copy = |own: &Statement| Statement {
            fault: own.fault.clone(),
            ..own.supplied_as(element, format!("inherited from {}", self.id))
        };
        self.all(element).map(copy).collect()
    }

    /// Gives it the inherited values that it lacks, from the nearest of the units above, which are given from the top.
    pub(crate) fn inherit(&mut self, above: &[&Unit]) {
        for element in Profile::get().elements.values().filter(|element| element.inherited) {
            let has = |unit: &Unit| unit.all(element.id).next().is_some();
            let holder = above.iter().rev().find(|holder| has(holder)).filter(|_| !has(self));
            holder.into_iter().flat_map(|holder| holder.bequeath(element.id)).for_each(|statement| self.add(statement));
        }
    }

    /// Puts one value in place of all those of the element.
    pub(crate) fn set(&mut self, element: &'static str, value: impl Into<String>) {
        self.remove(|statement| statement.element == element);
        self.add(Statement::new(element, value));
    }

    /// Takes out where it and its values came from, since file names may name people.
    pub(crate) fn forget_sources(&mut self) {
        self.source = Source::default();
        let forget = &mut |part: &mut Statement| (part.source, part.origin) = Default::default();
        self.statements.iter_mut().for_each(|statement| statement.walk_mut(forget));
    }

    /// A copy without its original or the units under it.
    pub(crate) fn alone(&self) -> Self {
        let (id, statements, source) = (self.id.clone(), self.statements.clone(), self.source.clone());
        Self { id, statements, source, ..Self::new(self.level) }
    }
}

/// Everything read from one input.
#[derive(Clone, Debug, Default, Serialize, Deserialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct Records {
    /// The tops of the trees.
    #[serde(default)]
    pub units: Vec<Unit>,
    /// Agents, activities, rules and relations.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub context: Vec<Unit>,
}

impl Records {
    /// Every unit of the trees, parents first, and then the context.
    pub fn iter(&self) -> impl Iterator<Item = &Unit> {
        self.units.iter().chain(&self.context).flat_map(Unit::tree)
    }

    pub(crate) fn walk_mut(&mut self, mut visit: impl FnMut(&mut Unit)) {
        self.units.iter_mut().chain(&mut self.context).for_each(|unit| unit.walk_mut(&mut visit));
    }

    /// Adds a unit to the trees or to the context, as its level says.
    pub fn push(&mut self, unit: Unit) {
        if unit.level.is_in_tree() { &mut self.units } else { &mut self.context }.push(unit);
    }

    /// The expedientes and documentos that are inside no expediente, each with the units above it.
    pub(crate) fn files(&self) -> Vec<(Vec<&Unit>, &Unit)> {
        fn collect<'a>(units: &'a [Unit], above: &mut Vec<&'a Unit>, found: &mut Vec<(Vec<&'a Unit>, &'a Unit)>) {
            for unit in units {
                if matches!(unit.level, Level::Expediente | Level::Documento) {
                    found.push((above.clone(), unit));
                } else {
                    above.push(unit);
                    collect(&unit.children, above, found);
                    above.pop();
                }
            }
        }
        let mut found = Vec::new();
        collect(&self.units, &mut Vec::new(), &mut found);
        found
    }
}
