//! The reading direction: fields become statements.

use indexmap::IndexMap;

use super::carry;
use super::{Crosswalk, Crosswalks, Field, Row};
use crate::model::{Kind, Level, Origin, Parent, Statement, Unit};
use crate::report::{Finding, Source};
use crate::text::fold;

/// What a reader works with.
pub struct Import<'a> {
    crosswalks: &'a Crosswalks,
    pub findings: Vec<Finding>,
    /// The version of each crosswalk used so far.
    pub used: IndexMap<String, String>,
    /// Values of the message that the records came in, which belong to no record.
    pub envelope: Vec<Statement>,
}

impl<'a> Import<'a> {
    pub fn new(crosswalks: &'a Crosswalks) -> Self {
        Self { crosswalks, findings: Vec::new(), used: IndexMap::new(), envelope: Vec::new() }
    }

    pub fn crosswalk(&mut self, standard: &str) -> &'a Crosswalk {
        let crosswalk = self.crosswalks.get(standard);
        if !self.used.contains_key(standard) {
            self.used.insert(standard.to_owned(), crosswalk.reported_version.clone());
        }
        crosswalk
    }

    /// A unit whose level the source states as a value. A level the table lacks keeps its name.
    pub fn unit(&mut self, standard: &str, level: Option<Field>, source: &Source) -> Unit {
        let mut unit = Unit { source: source.clone(), ..Unit::new(Level::Otro) };
        let Some(field) = level.filter(|field| !field.is_blank()) else { return unit };
        let (text, crosswalk) = (field.value.trim(), self.crosswalk(standard));
        let rows = || crosswalk.levels().filter(|(row, _)| row.reads);
        match rows().find(|(row, _)| row.term == text).or_else(|| rows().find(|(row, _)| fold(&row.term) == fold(text)))
        {
            Some((row, level)) => {
                let origin = row.caveat().map_or(Origin::Read, Origin::Approximated);
                let spelling = Some(text.to_owned());
                unit.level = level;
                unit.stated_level = Some(Box::new(Statement {
                    spelling,
                    origin,
                    source: field.source,
                    ..Statement::new("level", level.name())
                }));
            }
            None => unit.add(Statement { source: field.source.clone(), ..Statement::new("levelName", text) }),
        }
        unit
    }

    /// Adds the fields to the unit as the standard's table says. One that no row reads is kept as an extension.
    pub fn fill(&mut self, standard: &str, unit: &mut Unit, fields: impl IntoIterator<Item = Field>) {
        let crosswalk = self.crosswalk(standard);
        for field in fields {
            if let Some(statement) = statement_under(crosswalk, unit.level, field.path, field, None) {
                unit.add(statement);
            }
        }
    }

    /// The statement for a field that a person or another system named, by the first of `standards` that knows the name.
    pub fn named(&mut self, standards: &[&str], level: Level, field: &Field) -> Option<Statement> {
        let (standard, row) = standards.iter().find_map(|standard| {
            let rows = self.crosswalks.get(standard).named(&field.term).into_iter();
            Some((
                standard,
                rows.filter(|row| row.levels.contains(level))
                    .min_by_key(|row| (row.conditions.len(), row.path.len()))?,
            ))
        })?;
        let mut statement = bare(field);
        apply(self.crosswalk(standard), row, &mut statement);
        Some(statement)
    }

    /// Whether the standard has a field of that name, at any level.
    pub fn knows(&self, standard: &str, name: &str) -> bool {
        !self.crosswalks.get(standard).named(name).is_empty()
    }

    /// The field as an extension of a standard, whatever its table says of that name.
    pub fn extension(standard: &str, field: &Field) -> Statement {
        let element =
            if carry::is_parcel(&field.term) { field.term.clone() } else { format!("{standard}:{}", field.term) };
        Statement { element: element.into(), ..bare(field) }
    }
}

/// A statement with the field's text and place, and no element yet.
fn bare(field: &Field) -> Statement {
    let text = field.value.trim();
    // Marks measure the text as the reader gave it.
    let text = if field.parts.iter().any(|part| part.span.is_some()) { &field.value } else { text };
    let mut statement = Statement {
        language: field.language.clone(),
        spelling: field.spelling.clone(),
        span: field.span,
        internal: field.internal,
        origin: field.origin.clone(),
        source: field.source.clone(),
        payload: field.payload.clone(),
        ..Statement::new("", text)
    };
    statement.clean();
    statement
}

fn apply(crosswalk: &Crosswalk, row: &Row, statement: &mut Statement) {
    let Some(element) = row.element() else { return };
    statement.element = element.id.into();
    if statement.value.is_empty() {
        return;
    }
    let mut caveat = row.caveat();
    if element.kind != Kind::Text {
        match crosswalk.read_value(row, element, &statement.value) {
            Ok((value, of_code)) => {
                caveat = of_code.or(caveat);
                if value != statement.value {
                    let text = std::mem::replace(&mut statement.value, value);
                    statement.spelling.get_or_insert(text);
                }
            }
            Err(cause) => statement.fault = Some(cause),
        }
    }
    if let Some(reason) = caveat.filter(|_| statement.origin == Origin::Read) {
        statement.origin = Origin::Approximated(reason);
    }
}

/// `parent` is the element of the statement that this field is a part of.
pub(super) fn statement_under(
    crosswalk: &Crosswalk,
    level: Level,
    path: &str,
    mut field: Field,
    parent: Option<&str>,
) -> Option<Statement> {
    if field.is_blank() {
        return None;
    }
    let meets = |part: &Field, (name, value): &(String, String)| {
        part.term == *name && (part.value == *value || fold(&part.value) == fold(value))
    };
    let fits = |row: &&Row| {
        let placed = match (parent, row.element().map(|element| element.parent)) {
            (None, _) => row.path == path,
            (Some(parent), Some(Parent::Group(group))) => row.path == "." && group == parent,
            (Some(_), _) => row.path == ".",
        };
        placed && row.conditions.iter().all(|condition| field.parts.iter().any(|part| meets(part, condition)))
    };
    let mut statement = bare(&field);
    // A note that only looks like one of ours, by its heading, falls back to the plain row.
    let is_sound = |row: &&Row| {
        row.element().is_some_and(|element| {
            element.kind == Kind::Text || crosswalk.read_value(row, element, &statement.value).is_ok()
        })
    };
    let rows: Vec<_> = crosswalk.reading(&field.term, level).filter(fits).collect();
    let row = if rows.len() > 1 { rows.iter().copied().find(is_sound) } else { None }.or(rows.first().copied());
    let mut consumed = Vec::new();
    match row {
        None => statement.element = Import::extension(crosswalk.standard(), &field).element,
        Some(row) => {
            apply(crosswalk, row, &mut statement);
            consumed.extend(
                field.parts.extract_if(.., |part| row.conditions.iter().any(|condition| meets(part, condition))),
            );
        }
    }
    // A heading that chose the row is text of the source, so the report must still show it.
    for heading in consumed.iter().filter(|part| !part.is_markup) {
        statement.spelling = Some(format!("{}\n\n{}", heading.value, statement.as_spelt()));
    }
    let parts = field
        .parts
        .into_iter()
        .filter_map(|part| statement_under(crosswalk, level, ".", part, Some(&statement.element)));
    statement.parts = parts.collect();
    let is_group = statement.definition().is_some_and(|element| element.kind == Kind::Group);
    (!statement.value.is_empty() || !statement.parts.is_empty() || (statement.spelling.is_some() && !is_group))
        .then_some(statement)
}
