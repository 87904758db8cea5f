//! Crosswalks as people handle them: checked against what the formats can write, and compared on real records.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Format, Options, check};
use crate::bytes::Input;
use crate::crosswalk::{Crosswalk, Crosswalks, Row, TableFile, Target};
use crate::error::{Error, Result};
use crate::formats::{caib, dc, eac, ead, eag, eni, outline, rico, tables, wanarc};
use crate::report::{Entry, Finding, Outcome, Source};

/// Loads one version of one standard's tables, or gives every fault in them with its line.
///
/// Tables that map only elements, or only codes, take the other half from the latest built-in version.
pub fn load_tables(files: Vec<TableFile>) -> Result<Crosswalk> {
    let first = Source::file(files.first().map_or("", |file| file.name.as_str())).at_line(1);
    let (mut crosswalk, mut faults) = Crosswalk::load_what_is_sound(files)?;
    if let Some(other_half) = other_half(&crosswalk).filter(|_| faults.is_empty()) {
        let files = [crosswalk.files(), &[other_half.with_version(crosswalk.version())?]].concat();
        (crosswalk, faults) = Crosswalk::load_what_is_sound(files)?;
    }
    let standards = Crosswalks::standards();
    if standards.contains(&crosswalk.standard()) {
        let is_sound = |row: &Row| if row.writes { can_write(&crosswalk, row) } else { rico::can_read(row) };
        let unwritable = crosswalk.rows.iter().filter(|row| !is_sound(row));
        faults.extend(
            unwritable.map(|row| Finding::new("crosswalk.term", &[&row.place(), crosswalk.standard()]).at(&row.source)),
        );
    } else if faults.is_empty() {
        faults
            .push(Finding::new("crosswalk.header/standard", &[crosswalk.standard(), &standards.join(", ")]).at(&first));
    }
    faults.sort_by_key(|fault| fault.source.as_ref().map(|source| (source.file.clone(), source.line)));
    if !faults.is_empty() {
        return Err(Error::Crosswalk(faults));
    }
    crosswalk.mark_if_edited();
    Ok(crosswalk)
}

fn other_half(crosswalk: &Crosswalk) -> Option<TableFile> {
    let is_code = |row: &Row| matches!(row.target, Target::Code { .. });
    let kind = is_code(crosswalk.rows.first()?);
    let built_in = Crosswalks::find(crosswalk.standard())
        .ok()
        .filter(|_| crosswalk.rows.iter().all(|row| is_code(row) == kind))?;
    let lacking = built_in.rows.iter().find(|row| is_code(row) != kind)?;
    built_in.files().iter().find(|file| *file.name == *lacking.source.file).cloned()
}

fn can_write(crosswalk: &Crosswalk, row: &Row) -> bool {
    let (path, term) = (row.path.as_str(), row.term.as_str());
    match (crosswalk.standard(), row.target) {
        ("rico", _) => rico::can_write(crosswalk, row),
        ("caib", Target::Code { list, .. }) => caib::can_write_code(crosswalk, list, term),
        ("eni", Target::Code { list, .. }) => eni::writer::can_write_code(list, term),
        (_, Target::Code { .. } | Target::Nothing) => true,
        ("eni", _) => row.conditions.is_empty() && eni::writer::can_write(path, term),
        ("caib", _) => row.conditions.is_empty() && path.is_empty() && caib::can_write(term),
        ("emgde", _) => outline::EMGDE.can_write(row),
        ("neda", _) => outline::NEDA.can_write(row),
        ("ead", _) => ead::can_write(row),
        ("eac-cpf", _) => eac::can_write(path, term),
        ("eag", _) => path.is_empty() && eag::can_write(term),
        ("wanarc", _) => wanarc::can_write(row),
        ("archiva-tables", _) => tables::can_write(row),
        ("dc", _) => path.is_empty() && dc::can_write(term),
        // A PGDEJA name is free text: an archive may define its own.
        _ => row.conditions.is_empty() && path.is_empty(),
    }
}

/// The crosswalks that `NAME`, `NAME@VERSION`, or the path of a table, folder or zip stands for.
pub fn open_tables(name: &str) -> Result<Vec<Arc<Crosswalk>>> {
    // A folder of ENI records is often called `eni`, and must not hide the crosswalk of that name.
    let groups = if Path::new(name).exists() { TableFile::grouped(&Input::from_path(name)?)? } else { Vec::new() };
    if groups.is_empty() {
        return match Path::new(name).exists() || name.contains(['/', '\\']) {
            true => Crosswalks::find(name).map_err(|_| Error::in_file(name, "there is no *.sssom.tsv table there")),
            false => Crosswalks::find(name),
        }
        .map(|crosswalk| vec![crosswalk]);
    }
    let (mut loaded, mut faults) = (Vec::new(), Vec::new());
    for files in groups {
        match load_tables(files) {
            Ok(crosswalk) => loaded.push(Arc::new(crosswalk)),
            Err(Error::Crosswalk(found)) => faults.extend(found),
            Err(other) => return Err(other),
        }
    }
    if faults.is_empty() { Ok(loaded) } else { Err(Error::Crosswalk(faults)) }
}

/// A value of the sample records that another version of a crosswalk treats differently.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Effect {
    /// The id of its unit.
    pub unit: String,
    /// The value in the source.
    pub value: String,
    /// Where it is.
    pub source: Source,
    /// Field, text and outcome with the old version.
    pub before: String,
    /// The same with the new version.
    pub after: String,
}

/// The format in which a standard's crosswalk shows its effect.
pub fn format_of(standard: &str) -> Format {
    match standard {
        "pgdeja" => Format::ArchivaSip,
        "ead" => Format::Ead3,
        "wanarc" => Format::ArchivaWanarc,
        // ENI goes out as it came, so its table shows only in what is read.
        "eni" => Format::Json,
        other => other.parse().unwrap_or(Format::Json),
    }
}

/// The values of `sample` whose output changes when `new` replaces `old`.
pub fn effects(
    old: &Arc<Crosswalk>,
    new: &Arc<Crosswalk>,
    sample: &Input,
    to: Format,
    options: &Options,
) -> Result<Vec<Effect>> {
    let entries = |crosswalk: &Arc<Crosswalk>| {
        let mut options = Options { explain: true, strict: false, ..options.clone() };
        options.crosswalks.pin(crosswalk.clone());
        check(sample, Some(to), &options).map(|report| report.entries)
    };
    let key = |entry: &Entry| (entry.source.to_string(), entry.source.path.clone(), entry.value.clone());
    let fate = |entry: &Entry| match (&entry.target, format!("{:?}", entry.outcome).to_lowercase()) {
        (Some(target), outcome) if entry.outcome != Outcome::Dropped => {
            format!("{target} = {} ({outcome})", entry.written.as_ref().unwrap_or(&entry.value))
        }
        (_, outcome) => outcome,
    };
    let effect = |entry: &Entry, before, after| Effect {
        unit: entry.unit.clone(),
        value: entry.value.clone(),
        source: entry.source.clone(),
        before,
        after,
    };
    let mut waiting = HashMap::<_, std::collections::VecDeque<Entry>>::new();
    entries(old)?.into_iter().for_each(|entry| waiting.entry(key(&entry)).or_default().push_back(entry));
    let mut found = Vec::new();
    for entry in entries(new)? {
        let before = waiting
            .get_mut(&key(&entry))
            .and_then(|earlier| earlier.pop_front())
            .map_or("absent".into(), |earlier| fate(&earlier));
        found.extend((before != fate(&entry)).then(|| effect(&entry, before, fate(&entry))));
    }
    let mut gone: Vec<_> = waiting.into_values().flatten().collect();
    gone.sort_by_key(key);
    found.extend(gone.iter().map(|entry| effect(entry, fate(entry), "absent".into())));
    Ok(found)
}
