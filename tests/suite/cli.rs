//! The command line: exit status, files and messages.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{DOCUMENT_METADATA, DOCUMENTO, EXPEDIENTE, Files, METADATA};

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code().unwrap(), out: text(&output.stdout), err: text(&output.stderr) }
    }

    #[track_caller]
    pub fn is(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }
}

/// Runs `pasarela` in a folder.
pub fn run<'a>(folder: &Path, args: impl IntoIterator<Item = &'a str>, stdin: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pasarela"));
    command.current_dir(folder).args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(stdin.as_bytes()).unwrap();
    Run::of(child.wait_with_output().unwrap())
}

/// A scratch folder that holds the files in `in/`.
struct Desk(tempfile::TempDir);

impl Desk {
    fn with(files: &Files) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files.save(&desk.0.path().join("in"));
        desk
    }

    fn run(&self, line: &str) -> Run {
        run(self.0.path(), line.split(' '), "")
    }

    fn file(&self, name: &str) -> Option<Vec<u8>> {
        std::fs::read(self.0.path().join(name)).ok()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.file(name).unwrap()).unwrap()
    }
}

#[test]
fn a_sip_is_written_with_its_huella_and_report() {
    let desk = Desk::with(&Files::seed());
    let done = desk.run("convert in --to archiva-sip -o sip.zip --report report.json");
    let report = desk.json("report.json");
    assert_eq!((done.status, done.out.as_str()), (0, ""));
    assert!(done.err.contains(&format!("huella (MD5): {}", report["huella"].as_str().unwrap())));
    assert_eq!([&report["from"], &report["to"], &report["crosswalks"]["pgdeja"]], ["eni", "archiva-sip", "1.0.0"]);
    assert_eq!(desk.run("check sip.zip --for archiva-sip").status, 0);
}

#[test]
fn a_refusal_writes_the_report_and_leaves_the_output_as_it_was() {
    let desk = Desk::with(&Files::seed().edit(EXPEDIENTE, ">E02<", ">E01<"));
    std::fs::write(desk.0.path().join("old.zip"), "old").unwrap();
    for output in ["new.zip", "old.zip"] {
        let refused = desk.run(&format!("convert in --to archiva-sip -o {output} --report report.json"));
        assert!(refused.status == 1 && refused.err.contains("error archiva.012 in/"), "{}", refused.err);
    }
    assert_eq!((desk.file("new.zip"), desk.file("old.zip")), (None, Some("old".into())));
    assert_eq!(desk.json("report.json")["findings"][0]["code"], "archiva.012");
    assert_eq!(std::fs::read_dir(desk.0.path()).unwrap().count(), 3);
}

#[test]
fn bad_usage_and_unreadable_input_exit_with_2() {
    let desk = Desk::with(&Files::seed());
    let cases = [
        ("convert nowhere --to ead3", "nowhere"),
        ("convert in --to ead4", "ead3"),
        ("convert in --to ead3 --set Inventado=1", "Inventado"),
        ("convert in --to ead3 --crosswalk ead@9", "ead@1.0.0"),
        ("convert in --to rico --base-iri relativa", "not an IRI"),
        (&format!("convert in --to ead3 -o in/{EXPEDIENTE}"), "part of the input"),
    ];
    for (line, said) in cases {
        let failed = desk.run(line);
        assert!(failed.status == 2 && failed.out.is_empty() && failed.err.contains(said), "{line}: {}", failed.err);
    }
}

#[test]
fn standard_input_goes_to_standard_output() {
    let piped = run(Path::new("."), ["convert", "-", "--to", "ead3"], &Files::seed().text(DOCUMENTO));
    assert!(piped.status == 0 && piped.out.ends_with("</ead>\n") && piped.err.contains("without its expediente"));
}

#[test]
fn metadata_files_can_be_given_as_options() {
    let mut eni = Files::seed();
    eni.0.retain(|name, _| name.starts_with("ES_"));
    let desk = Desk::with(&eni);
    let seed = Files::seed();
    Files::default().with("e.xml", seed.text(METADATA)).with("d.xml", seed.text(DOCUMENT_METADATA)).save(desk.0.path());
    assert_eq!(desk.run("check in --for archiva-sip").status, 1);
    assert_eq!(desk.run("check in --for archiva-sip --metadata e.xml --document-metadata d.xml").status, 0);
}

#[test]
fn each_goes_on_after_a_bad_file() {
    let documento = Files::seed().text(DOCUMENTO);
    let desk = Desk::with(&Files::default().with("a.xml", &*documento).with("b.xml", "<ead>").with("c.xml", documento));
    let done = desk.run("convert in --each --to rico -o out --report report.json");
    assert!(done.status == 2 && done.err.contains("in/b.xml:1") && done.err.contains("2 of 3"), "{}", done.err);
    assert!(Files::of(&desk.0.path().join("out")).0.keys().eq(["a.ttl", "c.ttl"]));
    assert!(desk.json("report.json")[1]["error"].is_string());
}

#[test]
fn a_crosswalk_is_exported_edited_checked_compared_and_used() {
    let desk = Desk::with(&Files::seed());
    assert!(desk.run("crosswalk list").out.contains("pgdeja@1.0.0"));
    assert!(desk.run("crosswalk show pgdeja caib --csv").out.contains(",origin,TipoInicio,eni:origen,exact,"));
    assert_eq!(desk.run("crosswalk export dc mine").status, 0);
    let (folder, table) = (desk.0.path().join("mine"), "elements.sssom.tsv");
    let row = |term| format!("dc:{term}\t\tskos:exactMatch\tpas:title");
    Files::of(&folder).edit(table, &row("title"), &row("titulo")).save(&folder);
    let checked = desk.run("crosswalk check mine");
    assert!(checked.status == 1 && checked.out.contains("crosswalk.term mine/elements.sssom.tsv:"), "{}", checked.out);
    Files::of(&folder).cut(table, &row("titulo"), "\n", "").save(&folder);
    let diff = desk.run("crosswalk diff dc@1.0.0 mine in").out;
    assert!(diff.contains("1 row(s) differ") && diff.contains("+ dropped"), "{diff}");
    assert!(!desk.run("convert in --to dc --crosswalk mine").out.contains("<dc:title>"));
}

#[test]
fn completions_name_the_commands_and_formats() {
    let script = run(Path::new("."), ["completions", "bash"], "").is(0).out;
    assert!(script.contains("crosswalk") && script.contains("archiva-sip"));
}
