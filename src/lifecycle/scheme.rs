//! The classification scheme and the agents, from a sheet or one at a time.

use std::collections::HashMap;

use super::metadata::{Changes, Given};
use super::sheet::{self, Row};
use crate::bytes::Blob;
use crate::error::{Error, Result};
use crate::model::{Level, Unit, is_dir3};
use crate::report::Source;
use crate::text::fold;

const CODE: [&str; 5] = ["code", "codigo", "codi", "codigoclasificacion", "codigodeclasificacion"];
const DIR3: [&str; 5] = ["dir3", "codigodir3", "code", "codigo", "codi"];

/// A class of the scheme, or an agent, as it was given.
pub struct Entry {
    pub code: String,
    /// Serie if not given, unless it is stored already.
    pub level: Option<Level>,
    /// The code or id of the class above.
    pub parent: Option<String>,
    changes: Changes,
    pub source: Source,
}

impl Entry {
    pub fn class(
        code: &str,
        level: Option<Level>,
        parent: Option<String>,
        given: &[Given],
        source: Source,
    ) -> Result<Self> {
        let code = code.trim();
        if code.is_empty() || code.len() > 100 || code.contains(|c: char| c.is_control() || c == '~') {
            return Err(Error::input(source, format!("{code:?} is not a code")));
        }
        if level.is_some_and(|level| !level.is_class()) {
            return Err(Error::input(source, "the level of a class is fondo, serie or another above the expediente"));
        }
        Ok(Self { code: code.to_owned(), level, parent, changes: Changes::of(Level::Serie, given)?, source })
    }

    pub fn agent(dir3: &str, given: &[Given], source: Source) -> Result<Self> {
        let code = dir3.trim().to_ascii_uppercase();
        if !is_dir3(&code) {
            return Err(Error::input(source, format!("{dir3:?} is not a DIR3 code, such as A01000000")));
        }
        Ok(Self { code, level: Some(Level::Agent), parent: None, changes: Changes::of(Level::Agent, given)?, source })
    }

    /// The stored unit with the given values in place of its own, or a new one.
    pub fn over(&self, stored: Option<&Unit>) -> Result<Unit> {
        let level = self.level.or(stored.map(|stored| stored.level)).unwrap_or(Level::Serie);
        let prefix = if level == Level::Agent { "agent" } else { "serie" };
        let mut unit =
            stored.map_or_else(|| Unit { id: format!("{prefix}-{}", self.code), ..Unit::new(level) }, Unit::alone);
        unit.level = level;
        let (name, default) = (unit.value("title").map(str::to_owned), super::expediente::default);
        self.changes.apply(&mut unit);
        let Some(title) = unit.value("title").or(unit.value("name")).map(str::to_owned) else {
            return Err(Error::input(self.source.clone(), format!("{} needs a title", self.code)));
        };
        if level == Level::Agent {
            default(&mut unit, "dir3Code", &self.code);
            default(&mut unit, "agentType", "institucion");
        } else {
            default(&mut unit, "identifier", &self.code);
        }
        if matches!(level, Level::Serie | Level::Subserie) {
            default(&mut unit, "classificationCode", &self.code);
            unit.remove(|old| old.element == "seriesName" && Some(&old.value) == name.as_ref() && old.value != title);
            default(&mut unit, "seriesName", &title);
        }
        Ok(unit)
    }
}

/// Every row as an entry. The values that are not allowed are reported together.
fn entries(name: &str, file: &Blob, key: &[&str], entry: impl Fn(String, Row) -> Result<Entry>) -> Result<Vec<Entry>> {
    let (mut found, mut faults, mut lines) = (Vec::new(), Vec::new(), HashMap::new());
    for mut row in sheet::read(name, file, key)? {
        let code = row.take(key).ok_or_else(|| Error::input(row.source.clone(), "the row has no code"))?;
        if let Some(line) = lines.insert(code.clone(), row.source.line.unwrap_or_default()) {
            let cause = format!(
                "the code {code} is on line {line} too; a spreadsheet turns 1.10 into 1.1 unless the column is text"
            );
            return Err(Error::input(row.source, cause));
        }
        match entry(code, row) {
            Err(Error::Refused(report)) => faults.extend(report.findings),
            other => found.push(other?),
        }
    }
    if faults.is_empty() { Ok(found) } else { Err(Error::refused(faults)) }
}

pub fn classes(name: &str, file: &Blob) -> Result<Vec<Entry>> {
    entries(name, file, &CODE, |code, mut row| {
        let parent = row.take(&["parent", "padre", "superior", "codigopadre"]);
        let level = row.take(&["level", "nivel"]).map(|name| {
            let section = matches!(fold(&name).as_str(), "seccion" | "subseccion").then_some(Level::Clase);
            section
                .or(Level::named(&fold(&name)))
                .ok_or_else(|| Error::input(row.source.clone(), format!("{name:?} is not a level")))
        });
        Entry::class(&code, level.transpose()?, parent, &row.cells, row.source)
    })
}

pub fn agents(name: &str, file: &Blob) -> Result<Vec<Entry>> {
    entries(name, file, &DIR3, |code, row| Entry::agent(&code, &row.cells, row.source))
}
