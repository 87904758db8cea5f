//! The model itself. `schemas/records.schema.json` describes it.

use std::io::Write;

use serde::{Deserialize, Serialize};

use super::json_text::syntax_error;
use super::{Packaging, Text};
use crate::crosswalk::{Export, Import};
use crate::error::{Error, Result};
use crate::model::{Records, Statement, Unit};
use crate::report::Source;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File<U: Default> {
    /// The version of this format.
    #[serde(default)]
    pasarela: u32,
    #[serde(default)]
    units: U,
    #[serde(default)]
    context: U,
}

pub fn read(texts: &[Text], _: &mut Import) -> Result<Records> {
    let mut records = Records::default();
    for text in texts {
        let source = text.source();
        let file: File<Vec<Unit>> =
            serde_json::from_reader(text.text.open()?).map_err(|error| syntax_error(&source, &error))?;
        if file.pasarela > VERSION {
            return Err(Error::input(
                source,
                format!(
                    "it is in version {} of the JSON format, and this release reads up to {VERSION}",
                    file.pasarela
                ),
            ));
        }
        for (key, units) in [("units", file.units), ("context", file.context)] {
            for (index, mut unit) in units.into_iter().enumerate() {
                check(&mut unit, source.step(&format!("{key}/{index}"), None))?;
                records.push(unit);
            }
        }
    }
    Ok(records)
}

/// People write this format by hand, so it is held to the profile like any other.
fn check(unit: &mut Unit, place: Source) -> Result<()> {
    for (index, mut statement) in std::mem::take(&mut unit.statements).into_iter().enumerate() {
        check_statement(&mut statement, place.step(&format!("statements/{index}"), None))?;
        unit.add(statement);
    }
    for (index, child) in unit.children.iter_mut().enumerate() {
        let place = place.step(&format!("children/{index}"), None);
        if !unit.level.is_in_tree() || !child.level.is_in_tree() {
            return Err(Error::input(
                place,
                "agents, activities, rules and relations go in context, and have no children",
            ));
        }
        check(child, place)?;
    }
    if unit.source.is_unknown() {
        unit.source = place;
    }
    Ok(())
}

fn check_statement(statement: &mut Statement, place: Source) -> Result<()> {
    match statement.definition() {
        None if !statement.element.contains(':') => {
            return Err(Error::input(place, format!("{:?} is not an element of the profile", statement.element)));
        }
        Some(element) if statement.fault.is_none() && !statement.value.is_empty() => {
            match element.canonical(&statement.value) {
                Ok(value) if value == statement.value => {}
                Ok(value) => drop(statement.spelling.get_or_insert(std::mem::replace(&mut statement.value, value))),
                Err(cause) => statement.fault = Some(cause),
            }
        }
        _ => {}
    }
    statement.clean();
    for (index, part) in statement.parts.iter_mut().enumerate() {
        check_statement(part, place.step(&format!("parts/{index}"), None))?;
    }
    if statement.source.is_unknown() {
        statement.source = place;
    }
    Ok(())
}

pub fn write(export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    export.keep_everything();
    let public = export.public.then(|| without_sources(export.records));
    let Records { units, context } = public.as_ref().unwrap_or(export.records);
    let file = File { pasarela: VERSION, units: units.as_slice(), context: context.as_slice() };
    serde_json::to_writer_pretty(&mut *sink, &file).map_err(std::io::Error::from)?;
    sink.write_all(b"\n")?;
    Ok(Packaging::Single)
}

fn without_sources(records: &Records) -> Records {
    let mut records = records.clone();
    records.walk_mut(Unit::forget_sources);
    records
}
