//! Values as a caller or a sheet names them, checked and put on a unit.

use std::borrow::Cow;

use indexmap::IndexMap;

use crate::convert::naming;
use crate::crosswalk::{Crosswalks, Field, Import};
use crate::error::{Error, Result};
use crate::model::{Element, Kind, Level, Origin, Parent, Profile, Statement, Unit, is_dir3, period};
use crate::report::{Finding, Source};
use crate::text::fold;

/// Before the name of a field that belongs to no standard.
const CUSTOM: &str = "custom:";

/// Short names, folded, that no standard has.
const ALIASES: [(&str, &str); 5] = [
    ("documentType", "type tipo"),
    ("siaCode", "sia"),
    ("rpaCode", "rpa"),
    ("interesado", "interesados"),
    ("caibSeries", "seriecaib"),
];

/// What the lifecycle itself works out.
const MANAGED: &str = "state ntiVersion indexDate order incorporationDate huella huellaFunction contentLocation contentHuella \
    contentHuellaFunction indexViewLocation indexViewFormat size mediaType localId levelName";

/// A name and its values. With no value, it removes.
pub struct Given {
    pub name: String,
    pub values: Vec<String>,
    pub source: Source,
}

/// The statements to put in place of those of each element.
#[derive(Clone, Default)]
pub struct Changes(IndexMap<Cow<'static, str>, Vec<Statement>>);

fn alias(name: &str, level: Level) -> Option<&'static str> {
    let name = fold(name);
    if ["name", "nombre", "title", "titulo", "denominacion"].contains(&name.as_str()) {
        return Some(if level.is_in_tree() { "title" } else { "name" });
    }
    let aliased = ALIASES.iter().find(|(_, aliases)| aliases.split(' ').any(|alias| alias == name));
    let aliased = aliased.map(|(element, _)| *element).map(|element| match element {
        "documentType" if level == Level::Agent => "agentType",
        other => other,
    });
    let is_called = |element: &&Element| {
        element.levels.contains(level)
            && [element.id, element.spanish, element.english].iter().any(|known| fold(known) == name)
    };
    aliased.or_else(|| Profile::get().elements.values().find(is_called).map(|element| element.id))
}

fn statement(import: &mut Import, level: Level, given: &Given, value: &str) -> Result<Statement> {
    let unusable = |cause: String| Error::input(given.source.clone(), cause);
    let mut field = Field::new(given.name.trim(), value, given.source.clone());
    if let Some(name) = field.term.strip_prefix(CUSTOM) {
        return Ok(Import::extension("custom", &Field::new(name, value, field.source.clone())));
    }
    let standards = match alias(&field.term, level) {
        Some(element) => (Vec::new(), field.term = element.to_owned()).0,
        None => naming::standards_for(import, &field.term)
            .map_err(|error| unusable(format!("{error}. Start the name of a field of your own with {CUSTOM}")))?,
    };
    // A serie holds what its expedientes inherit, under their names for it.
    let at =
        [level, Level::Expediente].into_iter().find_map(|level| naming::statement(import, &standards, level, &field));
    let fits = |element: &Element| element.levels.contains(level) && element.parent != Parent::Statement;
    let mut statement = at
        .filter(|statement| statement.definition().is_some_and(fits))
        .ok_or_else(|| unusable(format!("{} cannot be given at the level {}", given.name, level.name())))?;
    let is_managed = |element: &Element| {
        matches!(element.kind, Kind::Payload | Kind::Group)
            || matches!(element.parent, Parent::Group("signature" | "trace" | "move"))
            || MANAGED.split(' ').any(|managed| managed == element.id)
    };
    if statement.definition().is_some_and(is_managed) {
        return Err(unusable(format!("{} is worked out by Pasarela, and cannot be given", given.name)));
    }
    statement.origin = Origin::Read;
    mend(&mut statement);
    Ok(statement)
}

/// Takes what people mean plainly, and holds the rest to more than a reader does: these values will be signed.
fn mend(statement: &mut Statement) {
    let Some(element) = statement.definition() else { return };
    if let Some(value) = statement.fault.as_ref().and_then(|_| element.canonical(&statement.value).ok()) {
        (statement.value, statement.fault) = (value, None);
    }
    let is_number = statement.value.bytes().all(|byte| byte.is_ascii_digit());
    match element.kind {
        Kind::Period if is_number => statement.value = format!("P{}Y", statement.value),
        // A spreadsheet drops the zeros that an RPA code starts with.
        _ if is_number && element.id == "rpaCode" => statement.value = format!("{:0>7}", statement.value),
        _ => {}
    }
    let is_period = statement.value == period::INDEFINITE || period::split(&statement.value).is_some();
    let cause = match element.kind {
        Kind::Dir3 if !is_dir3(&statement.value) => "it is not a DIR3 code, such as A01000000",
        Kind::Period if !is_period => "it is not a period, such as 5 años, P18M or Indefinido",
        _ => return,
    };
    statement.fault.get_or_insert(cause.into());
}

impl Changes {
    /// Refuses with a finding for every value that is not allowed.
    pub fn of(level: Level, given: &[Given]) -> Result<Self> {
        let crosswalks = Crosswalks::default();
        let (mut import, mut changes, mut faults) = (Import::new(&crosswalks), Self::default(), Vec::new());
        for given in given {
            let blank = statement(&mut import, level, given, "")?;
            let element = blank.definition();
            let is_list =
                element.is_some_and(|element| element.repeatable && (element.kind != Kind::Text || element.personal));
            let values =
                given.values.iter().flat_map(|value| value.split(move |c| is_list && matches!(c, '|' | ';' | ',')));
            let statements = changes.0.entry(blank.element).or_default();
            for value in values.filter(|value| value.contains(|c: char| !c.is_whitespace() && !c.is_control())) {
                let statement = statement(&mut import, level, given, value)?;
                let earlier = statements.first().filter(|_| element.is_some_and(|element| !element.repeatable));
                let fault = match (&statement.fault, earlier) {
                    (Some(cause), _) => Some(Finding::new("rule.value", &[&given.name, value, cause])),
                    (None, Some(earlier)) => Some(Finding::new("rule.repeated", &[&given.name, &earlier.value, value])),
                    (None, None) => None,
                };
                faults.extend(fault.map(|fault| fault.about(&given.name).at(&given.source).for_destination("record")));
                statements.push(statement);
            }
        }
        if faults.is_empty() { Ok(changes) } else { Err(Error::refused(faults)) }
    }

    pub fn apply(&self, unit: &mut Unit) -> Vec<String> {
        let mut changed = Vec::new();
        for (element, statements) in &self.0 {
            if !unit.all(element).map(|old| &old.value).eq(statements.iter().map(|new| &new.value)) {
                unit.remove(|old| old.element == *element);
                statements.iter().for_each(|statement| unit.add(statement.clone()));
                changed.push(element.to_string());
            }
        }
        changed
    }

    /// A new unit with these values.
    pub fn into_unit(self, level: Level) -> Unit {
        let mut unit = Unit::new(level);
        self.apply(&mut unit);
        unit
    }
}
