//! What the tests share: editable copies of the seed, and short ways to convert.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};

use pasarela::{Format, Input, Options, Outcome, Records, Report, Unit};

pub const EXPEDIENTE: &str = "ES_A01999901_2024_EXP_DEMO1.xml";
pub const DOCUMENTO: &str = "ES_A01999901_2024_DEMO1D1.xml";
pub const METADATA: &str = "ExpMetadatosAdicionales.xml";
pub const DOCUMENT_METADATA: &str = "DocMetadatosAdicionales_ES_A01999901_2024_DEMO1D1.xml";

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The entries of a folder, sorted.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = std::fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> = listing.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty(), "{} is empty", folder.display());
    paths
}

pub fn name_of(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

/// Files by name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Files(pub BTreeMap<String, Vec<u8>>);

impl Files {
    pub fn of(folder: &Path) -> Self {
        Self(entries(folder).iter().map(|path| (name_of(path).to_owned(), std::fs::read(path).unwrap())).collect())
    }

    /// The Andalusian expediente of the seed, with its documentos and metadata.
    pub fn seed() -> Self {
        Self::of(&repository("seed/subvencion"))
    }

    pub fn unzip(bytes: &[u8]) -> Self {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        let read = |index| {
            let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
            entry.read_to_end(&mut bytes).unwrap();
            (entry.name().unwrap().into_owned(), bytes)
        };
        Self((0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(read).collect())
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.0[name].clone()).unwrap()
    }

    pub fn with(mut self, name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.0.insert(name.to_owned(), bytes.into());
        self
    }

    pub fn without(mut self, name: &str) -> Self {
        self.0.remove(name).unwrap();
        self
    }

    /// Replaces text that must be there.
    pub fn edit(self, name: &str, old: &str, new: &str) -> Self {
        let text = self.text(name);
        assert!(text.contains(old), "{name} has no {old}");
        self.with(name, text.replace(old, new))
    }

    /// Replaces all from the first `start` to the next `end`, both included.
    pub fn cut(self, name: &str, start: &str, end: &str, new: &str) -> Self {
        let mut text = self.text(name);
        let from = text.find(start).unwrap_or_else(|| panic!("{name} has no {start}"));
        let to = from + text[from..].find(end).unwrap() + end.len();
        text.replace_range(from..to, new);
        self.with(name, text)
    }

    /// Gives a field of a Toolkit file these values in place of its own.
    pub fn field(self, name: &str, field: &str, values: &[&str]) -> Self {
        let start = format!("<MetadatoAdicional nombre=\"{field}\">");
        let files =
            if self.text(name).contains(&start) { self.cut(name, &start, "</MetadatoAdicional>", "") } else { self };
        let pairs = values.iter().map(|value| format!("{start}<valor>{value}</valor></MetadatoAdicional>\n"));
        files.edit(name, "</MetadatosAdicionales>", &format!("{}</MetadatosAdicionales>", pairs.collect::<String>()))
    }

    pub fn map(self, change: impl Fn(String, Vec<u8>) -> (String, Vec<u8>)) -> Self {
        Self(self.0.into_iter().map(|(name, bytes)| change(name, bytes)).collect())
    }

    pub fn input(&self) -> Input {
        let mut input = Input::default();
        self.0.iter().for_each(|(name, bytes)| input.add_blob(name, bytes.clone().into()).unwrap());
        input
    }

    pub fn zip(&self) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in &self.0 {
            zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(bytes).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    pub fn save(&self, folder: &Path) {
        std::fs::create_dir_all(folder).unwrap();
        self.0.iter().for_each(|(name, bytes)| std::fs::write(folder.join(name), bytes).unwrap());
    }
}

pub fn input(bytes: impl Into<Vec<u8>>) -> Input {
    Input::from_bytes("input", bytes).unwrap()
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub fn setting(assignments: &[&str]) -> Options {
    options(|options| assignments.iter().for_each(|assignment| options.assign(assignment).unwrap()))
}

pub struct Output {
    pub bytes: Vec<u8>,
    pub report: Report,
}

impl Output {
    /// Its text; for a zip, that of all its entries.
    pub fn text(&self) -> String {
        let files = if self.bytes.starts_with(b"PK") {
            Files::unzip(&self.bytes)
        } else {
            Files::default().with("", &*self.bytes)
        };
        files.0.keys().map(|name| files.text(name)).collect()
    }

    pub fn records(&self) -> Records {
        read(&input(&*self.bytes))
    }

    pub fn values(&self, outcome: Outcome) -> Vec<&str> {
        self.report.entries.iter().filter(|entry| entry.outcome == outcome).map(|entry| entry.value.as_str()).collect()
    }
}

pub fn try_convert(input: &Input, to: Format, options: &Options) -> pasarela::Result<Output> {
    let mut bytes = Vec::new();
    let report = pasarela::convert(input, to, options, &mut bytes)?.report;
    Ok(Output { bytes, report })
}

#[track_caller]
pub fn convert_with(input: &Input, to: Format, options: &Options) -> Output {
    match try_convert(input, to, options) {
        Ok(output) => output,
        Err(pasarela::Error::Refused(report)) => panic!("refused as {to}: {:#?}", report.errors().collect::<Vec<_>>()),
        Err(error) => panic!("as {to}: {error}"),
    }
}

#[track_caller]
pub fn convert(input: &Input, to: Format) -> Output {
    convert_with(input, to, &setting(if to == Format::ArchivaWanarc { &["idIngSisExt=7"] } else { &[] }))
}

#[track_caller]
pub fn read(input: &Input) -> Records {
    pasarela::read(input, &Options::default()).unwrap().records
}

pub fn check_sip(input: &Input) -> Report {
    pasarela::check(input, Some(Format::ArchivaSip), &Options::default()).unwrap()
}

pub fn error_codes(report: &Report) -> Vec<&str> {
    let mut codes: Vec<_> = report.errors().map(|error| error.code.as_str()).collect();
    codes.sort();
    codes.dedup();
    codes
}

/// The messages of the findings with this code.
pub fn messages(report: &Report, code: &str) -> String {
    let found = report.findings.iter().filter(|finding| finding.code == code);
    found.map(|finding| format!("{}\n", finding.message)).collect()
}

/// What the trees say: a line for each unit and for each of its statements, led by the unit's position.
pub fn meaning(records: &Records) -> Vec<String> {
    fn add(units: &[Unit], above: &str, lines: &mut Vec<String>) {
        for (index, unit) in units.iter().enumerate() {
            let place = format!("{above}/{index}");
            lines.push(format!("{place} {}", unit.level.name()));
            lines.extend(unit.statements.iter().map(|statement| format!("{place} {}", statement.meaning())));
            add(&unit.children, &place, lines);
        }
    }
    let mut lines = Vec::new();
    add(&records.units, "", &mut lines);
    lines.sort();
    lines
}

/// The lines of `these` that `those` lacks.
pub fn lacking<'a>(these: &'a [String], those: &[String]) -> Vec<&'a String> {
    these.iter().filter(|line| !those.contains(line)).collect()
}

/// Compares a file of the repository with what it should hold. With `UPDATE=1`, rewrites it instead.
#[track_caller]
pub fn assert_file(path: &Path, content: &str) {
    if std::env::var_os("UPDATE").is_some() {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    let stored = std::fs::read_to_string(path).unwrap_or_default();
    let first = stored.lines().zip(content.lines()).enumerate().find(|(_, (stored, made))| stored != made);
    assert!(stored == content, "{} is stale (`UPDATE=1 cargo test` rewrites it): {first:#?}", path.display());
}
