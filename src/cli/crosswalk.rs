//! `pasarela crosswalk`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Status;
use super::args::{self, Shared};
use super::summary::excerpt;
use crate::convert::Format;
use crate::convert::tables::{effects, format_of, load_tables, open_tables};
use crate::crosswalk::{Crosswalk, Crosswalks, differences, side_by_side};
use crate::error::{Error, Result};

pub fn run(command: args::Crosswalk) -> Result<Status> {
    let out = &mut io::stdout().lock();
    match command {
        args::Crosswalk::List => list(out)?,
        args::Crosswalk::Show { from, to, values, csv } => show(out, &from, to.as_deref(), values, csv)?,
        args::Crosswalk::Check { tables } => return check(out, tables),
        args::Crosswalk::Diff { old, new, samples, to, shared } => diff(out, &old, &new, &samples, to, &shared)?,
        args::Crosswalk::Export { name, folder } => export(out, &name, &folder)?,
    }
    Ok(Status::Done)
}

/// The one crosswalk that `name` stands for. A format's name will do for its standard's.
fn one(name: &str) -> Result<Arc<Crosswalk>> {
    let standard = match name {
        "ead2002" | "ead3" | "ape-ead" => "ead",
        "archiva-sip" => "pgdeja",
        "rico-jsonld" | "rico-xml" | "rico-nt" => "rico",
        other => other,
    };
    match &open_tables(standard)?[..] {
        [only] => Ok(only.clone()),
        several => Err(Error::Usage(format!("{name} holds {} crosswalks; name the folder of one", several.len()))),
    }
}

fn list(out: &mut dyn Write) -> Result<()> {
    for (standard, version) in Crosswalks::built_in() {
        let name = format!("{standard}@{version}");
        writeln!(out, "{name:<16} {:>4} rows", Crosswalks::find(&name)?.rows.len())?;
    }
    Ok(())
}

fn show(out: &mut dyn Write, from: &str, to: Option<&str>, values: bool, csv: bool) -> Result<()> {
    let first = one(from)?;
    let second = to.map(one).transpose()?.unwrap_or_else(|| first.clone());
    let titles = ["label", "element", first.standard(), second.standard(), "fit", "note"].map(str::to_owned);
    let lines = side_by_side(&first, &second, values)
        .into_iter()
        .map(|line| [line.label, line.element, line.from, line.to, line.fit, line.note]);
    let columns: &[usize] = if to.is_some() { &[0, 1, 2, 3, 4, 5] } else { &[0, 1, 2, 5] };
    let table: Vec<_> = std::iter::once(titles).chain(lines).collect();
    if csv {
        // The mark makes Excel read UTF-8, and the apostrophe keeps a cell from becoming a formula.
        out.write_all("\u{feff}".as_bytes())?;
        let mut writer = csv::Writer::from_writer(out);
        let inert = |cell: &String| {
            if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{cell}") } else { cell.clone() }
        };
        table
            .iter()
            .try_for_each(|line| writer.write_record(columns.iter().map(|column| inert(&line[*column]))))
            .map_err(io::Error::from)?;
        return Ok(writer.flush()?);
    }
    let widths: Vec<_> = columns
        .iter()
        .map(|column| table.iter().map(|line| line[*column].chars().count()).max().unwrap_or(0).min(44))
        .collect();
    for line in &table {
        let cells: Vec<_> =
            columns.iter().zip(&widths).map(|(column, width)| format!("{:<width$}", line[*column])).collect();
        writeln!(out, "{}", cells.join("  ").trim_end())?;
    }
    Ok(())
}

fn check(out: &mut dyn Write, mut names: Vec<String>) -> Result<Status> {
    if names.is_empty() {
        names = Crosswalks::built_in().map(|(standard, version)| format!("{standard}@{version}")).collect();
    }
    let mut status = Status::Done;
    for name in names {
        // A built-in crosswalk has not been held against its format until it is loaded as a stranger.
        let checked = open_tables(&name).and_then(|found| {
            found.iter().map(|crosswalk| load_tables(crosswalk.files().to_vec())).collect::<Result<Vec<_>>>()
        });
        match checked {
            Ok(found) => found.iter().try_for_each(|crosswalk| {
                writeln!(
                    out,
                    "{}@{}: {} rows, no fault",
                    crosswalk.standard(),
                    crosswalk.version(),
                    crosswalk.rows.len()
                )
            })?,
            Err(Error::Crosswalk(faults)) => {
                status = Status::Refused;
                for fault in faults {
                    writeln!(
                        out,
                        "{fault}{}",
                        fault.hint.as_ref().map(|hint| format!("\n  hint: {hint}")).unwrap_or_default()
                    )?;
                }
            }
            Err(other) => return Err(other),
        }
    }
    Ok(status)
}

fn diff(
    out: &mut dyn Write,
    old: &str,
    new: &str,
    samples: &[PathBuf],
    to: Option<Format>,
    shared: &Shared,
) -> Result<()> {
    let (old, new) = (one(old)?, one(new)?);
    if old.standard() != new.standard() {
        return Err(Error::Usage(format!(
            "{} and {} are different standards; `crosswalk show` compares those",
            old.standard(),
            new.standard()
        )));
    }
    let rows = differences(&old, &new);
    for row in &rows {
        writeln!(out, "{} {}", format!("{:?}", row.change).to_lowercase(), row.source)?;
        [('-', &row.before), ('+', &row.after)]
            .iter()
            .filter_map(|(sign, text)| Some((sign, text.as_ref()?)))
            .try_for_each(|(sign, text)| writeln!(out, "  {sign} {text}"))?;
    }
    writeln!(out, "{} row(s) differ", rows.len())?;
    if samples.is_empty() {
        return Ok(());
    }
    let to = to.unwrap_or_else(|| format_of(new.standard()));
    let values = effects(&old, &new, &args::input(samples)?, to, &shared.options()?)?;
    for value in &values {
        writeln!(
            out,
            "\n{} {}: {}\n  - {}\n  + {}",
            value.source,
            value.unit,
            excerpt(&value.value),
            value.before,
            value.after
        )?;
    }
    Ok(writeln!(out, "\n{} value(s) of the samples would change in {to}", values.len())?)
}

fn export(out: &mut dyn Write, name: &str, folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    for file in one(name)?.files() {
        let path = folder.join(file.base_name());
        let written = std::fs::File::create_new(&path).and_then(|mut copy| copy.write_all(&file.bytes));
        written.map_err(|error| Error::Usage(format!("cannot write {}: {error}", path.display())))?;
        writeln!(out, "{}", path.display())?;
    }
    Ok(())
}
