//! `pasarela convert`, `build` and `check`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::args::{Build, Check, Convert, input};
use super::output::{Pending, protect, write_file, write_json};
use super::summary::{self, say};
use super::{Status, each};
use crate::bytes::Input;
use crate::convert::{Converted, Format, Options};
use crate::error::{Error, Result};
use crate::formats::{Packaging, tables};
use crate::lifecycle::folder;
use crate::report::Report;

fn protect_inputs(outputs: [&Option<PathBuf>; 2], named: &[PathBuf], input: &Input) -> Result<()> {
    let read = || named.iter().map(PathBuf::as_path).chain(input.files.iter().map(|file| Path::new(&*file.name)));
    outputs.into_iter().flatten().try_for_each(|output| protect(output, read()))
}

pub fn convert(args: &Convert) -> Result<Status> {
    let options = args.shared.options()?;
    if args.each {
        return each::convert(args, &options);
    }
    let input = input(&args.inputs)?;
    protect_inputs([&args.output, &args.report], &args.inputs, &input)?;
    let is_for_excel = args.to == Format::ArchivaTables && args.output.as_deref().is_some_and(is_workbook);
    let to = if is_for_excel { Format::ArchivaTablesXlsx } else { args.to };
    let write = |sink: &mut dyn Write| crate::convert::convert(&input, to, &options, sink);
    deliver(args.output.as_deref(), args.report.as_deref(), &options, write)
}

pub fn build(args: &Build) -> Result<Status> {
    let options = args.shared.options()?;
    let none = || Error::Usage("give the seal to sign with as --seal FILE, or try it with --throwaway-seal".into());
    let seal = args.sealing.open(args.throwaway_seal)?.ok_or_else(none)?;
    // The seal, if it lies in the folder, must never be archived with it.
    let own: Vec<_> =
        [&args.output, &args.report, &args.sealing.seal].into_iter().flatten().map(PathBuf::as_path).collect();
    for output in [&args.output, &args.report].into_iter().flatten() {
        let is_inside = output
            .canonicalize()
            .ok()
            .zip(args.folder.canonicalize().ok())
            .is_some_and(|(output, folder)| output.starts_with(folder));
        if is_inside {
            return Err(Error::Usage(format!("cannot write {}: it is a file of the folder", output.display())));
        }
    }
    deliver(args.output.as_deref(), args.report.as_deref(), &options, |sink| {
        let built =
            folder::build(&args.folder, args.sheet.as_deref(), &own, &seal, &args.sealing.csv_regulation, &options)?;
        built.write(args.to, &options, sink)
    })
}

/// Writes the output if there is one, and the report.
fn deliver(
    path: Option<&Path>,
    report_path: Option<&Path>,
    options: &Options,
    write: impl FnOnce(&mut dyn Write) -> Result<Converted>,
) -> Result<Status> {
    let mut pending = Pending::new(path)?;
    let (report, packaging) = match write(pending.sink()) {
        Ok(converted) => (converted.report, Some(converted.packaging)),
        Err(Error::Refused(report)) => (*report, None),
        Err(other) => return Err(other),
    };
    let status = conclude(&report, report_path, options)?;
    let Some(packaging) = packaging else {
        say(format_args!("nothing was written"));
        return Ok(status);
    };
    pending.commit(path, packaging)?;
    if let Some(path) =
        path.filter(|path| packaging == Packaging::Zip && path.extension().is_some_and(|extension| extension != "zip"))
    {
        say(format_args!("note: there are several files, so {} is a zip", path.display()));
    }
    report.huella.inspect(|huella| say(format_args!("huella (MD5): {huella}")));
    Ok(status)
}

pub fn check(args: &Check) -> Result<Status> {
    let input = input(&args.inputs)?;
    protect_inputs([&None, &args.report], &args.inputs, &input)?;
    let options = args.shared.options()?;
    let report = crate::convert::check(&input, args.target, &options)?;
    let status = conclude(&report, args.report.as_deref(), &options)?;
    if status == Status::Done {
        say(format_args!("no error found in this {}", report.from));
    }
    Ok(status)
}

pub fn template(path: &Path) -> Result<Status> {
    if path.is_file() {
        return Err(Error::Usage(format!("cannot write {}: it exists, and may have been filled in", path.display())));
    }
    write_file(path, tables::template).map(|()| Status::Done)
}

fn is_workbook(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xlsx"))
}

fn conclude(report: &Report, path: Option<&Path>, options: &Options) -> Result<Status> {
    match path {
        Some(path) if is_workbook(path) => {
            write_file(path, |sink| Ok(report.write_incidents(options.language, sink)?))?
        }
        Some(path) => write_json(path, report)?,
        None => {}
    }
    summary::print(report, options.explain, path.is_some());
    if report.passed() {
        return Ok(Status::Done);
    }
    say(format_args!("{} error(s)", report.errors().count()));
    Ok(Status::Refused)
}
