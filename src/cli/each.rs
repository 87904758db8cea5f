//! `convert --each`: every file on its own, in parallel. One that fails does not stop the rest.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use serde::Serialize;

use super::Status;
use super::args::Convert;
use super::output::{Pending, protect, write_json};
use super::summary::{self, say};
use crate::bytes::Input;
use crate::convert::Options;
use crate::error::{Error, Result};
use crate::report::{Report, Totals};

/// One item of the report of `--each`: the report of a conversion, and which file it was.
#[derive(Serialize)]
struct Item {
    input: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<String>,
    /// Why the file could not be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(flatten)]
    report: Option<Report>,
}

impl Item {
    fn status(&self) -> Status {
        match (&self.output, &self.report) {
            (Some(_), _) => Status::Done,
            (None, Some(_)) => Status::Refused,
            (None, None) => Status::Failed,
        }
    }
}

pub fn convert(args: &Convert, options: &Options) -> Result<Status> {
    let folder = args.output.as_deref().unwrap_or(Path::new("."));
    let jobs = jobs(&args.inputs, folder)?;
    // It hides itself when standard error is not a terminal.
    let bar = ProgressBar::new(jobs.len() as u64);
    bar.set_style(
        ProgressStyle::with_template("{wide_bar} {pos}/{len} {eta}").unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let run = |(path, stem): &(PathBuf, PathBuf)| {
        let mut item = Item { input: path.to_string_lossy().into(), output: None, error: None, report: None };
        match convert_one(path, &folder.join(stem), args, options, &jobs) {
            Ok((output, report)) => (item.output, item.report) = (Some(output.to_string_lossy().into()), Some(report)),
            Err(Error::Refused(report)) => item.report = Some(*report),
            Err(error) => item.error = Some(error.to_string()),
        }
        let refusal =
            item.report.iter().flat_map(Report::errors).next().map(|first| format!("{}: {first}", item.input));
        item.error
            .as_ref()
            .map(|error| format!("error: {error}"))
            .or(refusal)
            .inspect(|line| bar.suspend(|| say(format_args!("{line}"))));
        item.report.iter_mut().filter(|_| args.report.is_none()).for_each(|report| report.entries = Vec::new());
        bar.inc(1);
        item
    };
    let items: Vec<_> = jobs.par_iter().map(run).collect();
    bar.finish_and_clear();
    args.report.as_ref().map(|path| write_json(path, &items)).transpose()?;

    let done: Vec<_> =
        items.iter().filter(|item| item.status() == Status::Done).filter_map(|item| item.report.as_ref()).collect();
    let totals = done.iter().fold(Totals::default(), |sum, report| sum + report.totals);
    say(format_args!("{} of {} files converted to {}: {}", done.len(), items.len(), args.to, summary::totals(&totals)));
    for (output, huella) in
        items.iter().filter_map(|item| item.output.as_ref().zip(item.report.as_ref()?.huella.as_ref()))
    {
        say(format_args!("huella (MD5): {huella} {output}"));
    }
    Ok(items.iter().map(Item::status).max().unwrap_or(Status::Done))
}

/// Each input file, and the path of its output under the folder, less the extension.
fn jobs(inputs: &[PathBuf], folder: &Path) -> Result<Vec<(PathBuf, PathBuf)>> {
    let output = folder.canonicalize().ok();
    let mut jobs = Vec::new();
    for input in inputs {
        let files = if input.is_dir() { Input::files_under(input)? } else { vec![input.clone()] };
        let holds_output = output.is_some() && input.canonicalize().ok() != output;
        for file in files {
            let is_output = holds_output
                && input.is_dir()
                && file.canonicalize().ok().zip(output.as_ref()).is_some_and(|(file, output)| file.starts_with(output));
            let relative = if input.is_dir() { file.strip_prefix(input).ok() } else { file.file_name().map(Path::new) }
                .map(Path::to_owned);
            jobs.extend(relative.filter(|_| !is_output).map(|relative| (file, relative)));
        }
    }
    if jobs.is_empty() {
        return Err(Error::Usage("there is no file to convert".into()));
    }
    // Two inputs must never share an output: `a.xml` and `a.json` keep their extensions.
    let mut uses = HashMap::<_, usize>::new();
    jobs.iter().for_each(|(_, relative)| *uses.entry(relative.with_extension("")).or_default() += 1);
    let mut taken = HashMap::<_, usize>::new();
    for (_, relative) in &mut jobs {
        if uses[&relative.with_extension("")] == 1 {
            relative.set_extension("");
        }
        let earlier = taken.entry(relative.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *earlier > 1 {
            relative.as_mut_os_string().push(format!("-{earlier}"));
        }
    }
    Ok(jobs)
}

fn convert_one(
    path: &Path,
    stem: &Path,
    args: &Convert,
    options: &Options,
    jobs: &[(PathBuf, PathBuf)],
) -> Result<(PathBuf, Report)> {
    let input = Input::from_path(path)?;
    let mut pending = Pending::new(Some(&stem.with_added_extension("part")))?;
    let converted = crate::convert::convert(&input, args.to, options, pending.sink())?;
    let output = stem.with_added_extension(args.to.extension(converted.packaging));
    protect(
        &output,
        jobs.iter().map(|(input, _)| input.as_path()).filter(|input| input.file_name() == output.file_name()),
    )?;
    pending.commit(Some(&output), converted.packaging)?;
    Ok((output, converted.report))
}
