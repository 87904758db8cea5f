//! A closed, signed expediente from a folder of ordinary files and a metadata sheet.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::closing::Closing;
use super::documento::{self, Content};
use super::metadata::Changes;
use super::{expediente, sheet};
use crate::bytes::{Blob, Input};
use crate::convert::{Format, Options, Reading};
use crate::error::{Error, Result};
use crate::model::{Level, Records, Unit, date};
use crate::report::Source;
use crate::signature::Seal;
use crate::text::fold;

const FILE: [&str; 5] = ["file", "fichero", "archivo", "fitxer", "ruta"];
const DETACHED: [&str; 3] = ["csig", "p7s", "xsig"];

/// A path inside the folder, however its separators, case and accents were typed.
fn key(path: &str) -> String {
    path.replace('\\', "/").trim_start_matches("./").trim_matches(['/', '.']).nfc().collect::<String>().to_lowercase()
}

fn open(path: &Path) -> Result<Blob> {
    Blob::from_path(path).map_err(|error| Error::in_file(&path.to_string_lossy(), error))
}

fn is_sheet(path: &Path) -> bool {
    let part = |part: Option<&std::ffi::OsStr>| fold(&part.unwrap_or_default().to_string_lossy());
    ["metadata", "metadatos", "metadades"].contains(&&*part(path.file_stem()))
        && ["csv", "xlsx", "tsv"].contains(&&*part(path.extension()))
}

/// The values of each row by the key of its file. The expediente's row names none.
fn rows(sheet: &Path) -> Result<BTreeMap<String, (Changes, Source)>> {
    let (mut found, mut faults) = (BTreeMap::new(), Vec::new());
    for mut row in sheet::read(&sheet.to_string_lossy(), &open(sheet)?, &FILE)? {
        let file = row.take(&FILE).map(|file| key(&file)).filter(|file| file != "expediente").unwrap_or_default();
        let changes = match Changes::of(if file.is_empty() { Level::Expediente } else { Level::Documento }, &row.cells)
        {
            Err(Error::Refused(report)) => (Changes::default(), faults.extend(report.findings)).0,
            other => other?,
        };
        if let Some((_, earlier)) = found.insert(file, (changes, row.source.clone())) {
            return Err(Error::input(
                row.source,
                format!("it describes the same file, or the expediente, as {earlier}"),
            ));
        }
    }
    if faults.is_empty() { Ok(found) } else { Err(Error::refused(faults)) }
}

/// The unit under `top` that stands for a subfolder, made if need be.
fn carpeta<'u>(top: &'u mut Unit, folder: &Path) -> Result<&'u mut Unit> {
    folder.iter().try_fold(top, |parent, name| {
        let new = expediente::carpeta(&name.to_string_lossy().nfc().collect::<String>(), &parent.id)?;
        let position = parent.children.iter().position(|child| child.id == new.id).unwrap_or(parent.children.len());
        parent.children.extend((position == parent.children.len()).then_some(new));
        Ok(&mut parent.children[position])
    })
}

/// Documentos go in the order of the sheet, and those it does not list after them. `skip` are the files of the run itself.
pub fn build(
    folder: &Path,
    sheet: Option<&Path>,
    skip: &[&Path],
    seal: &Seal,
    regulation: &str,
    options: &Options,
) -> Result<Reading> {
    if !folder.is_dir() {
        return Err(Error::in_file(&folder.to_string_lossy(), "it is not a folder"));
    }
    let mut paths = Input::files_under(folder)?;
    let sheet = sheet
        .map(Path::to_owned)
        .or_else(|| paths.iter().find(|path| path.parent() == Some(folder) && is_sheet(path)).cloned());
    let skipped: Vec<_> =
        skip.iter().copied().chain(sheet.as_deref()).filter_map(|path| path.canonicalize().ok()).collect();
    paths.retain(|path| !path.canonicalize().is_ok_and(|path| skipped.contains(&path)));
    let relative = |path: &Path| path.strip_prefix(folder).unwrap_or(path).to_owned();
    let mut rows = sheet.as_deref().map(rows).transpose()?.unwrap_or_default();

    let is_signature = |path: &PathBuf| {
        path.extension().is_some_and(|extension| DETACHED.iter().any(|known| extension.eq_ignore_ascii_case(known)))
    };
    let signed = paths.iter().filter(|path| is_signature(path) && paths.contains(&path.with_extension("")));
    let signatures: BTreeMap<_, _> = signed.map(|path| (path.with_extension(""), path.clone())).collect();
    paths.retain(|path| signatures.get(&path.with_extension("")) != Some(path));
    let row_key = |path: &Path| key(&relative(path).to_string_lossy());
    paths.sort_by_key(|path| rows.get(&row_key(path)).and_then(|(_, source)| source.line).unwrap_or(u32::MAX));

    let mut top = rows.remove("").unwrap_or_default().0.into_unit(Level::Expediente);
    top.source = Source::file(sheet.as_deref().unwrap_or(folder).to_string_lossy());
    let name = folder.canonicalize()?.file_name().unwrap_or_default().to_string_lossy().into_owned();
    expediente::default(&mut top, "title", &name);
    let mut findings = Vec::new();
    for path in &paths {
        let (changes, _) = rows.remove(&row_key(path)).unwrap_or_default();
        let mut unit = Unit { source: Source::file(path.to_string_lossy()), ..Unit::new(Level::Documento) };
        let signature = signatures.get(path).map(|path| open(path)).transpose()?;
        let content = Content { name: Some(path.to_string_lossy().into()), bytes: open(path)?, signature };
        findings.extend(documento::set_content(&mut unit, &content, &options.trust)?);
        changes.apply(&mut unit);
        carpeta(&mut top, relative(path).parent().unwrap_or(Path::new("")))?.children.push(unit);
    }
    if let Some((file, (_, source))) = rows.pop_first() {
        return Err(Error::input(source, format!("there is no file {file} in {}", folder.display())));
    }

    let mut reading = Reading::of(Records { units: vec![top], context: Vec::new() }, options, Format::Json)?;
    let mut top = reading.records.units.swap_remove(0);
    expediente::complete(&mut top, &[])?;
    expediente::identify(&mut top)?;
    let (file, mut outcomes, mut ids) = (top.alone(), Vec::new(), std::collections::HashSet::new());
    top.walk_mut(&mut |unit| {
        if unit.level == Level::Documento {
            documento::complete(unit, &file);
            unit.set("incorporationDate", date::now());
            outcomes.push(expediente::identify(unit).and_then(|()| documento::finalise(unit, None, regulation)));
            let is_repeat = !ids.insert(unit.id.clone());
            outcomes.extend(
                is_repeat.then(|| Err(Error::input(unit.source.clone(), format!("{} is used twice", unit.id)))),
            );
        }
    });
    outcomes.into_iter().collect::<Result<()>>()?;
    let (closed, of_seal) = Closing::new(top, &date::now())?.seal(seal)?;
    reading.records.units.push(closed);
    // Writing checks the signatures again, and says so itself.
    findings.retain(|finding| finding.code == "signature.documento");
    reading.add_findings(findings.into_iter().chain(of_seal));
    Ok(reading)
}
