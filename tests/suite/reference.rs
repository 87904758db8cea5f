//! Real files by other people, and checks that share no code with the product.
//!
//! They need the reference material in `../shared` and a Python with its tools' requirements and `sssom`,
//! so they are ignored by default. `.ci/run` runs them.

use std::path::{Path, PathBuf};
use std::process::Command;

use pasarela::{Error, Format, Input, Options, Outcome, Packaging};
use rayon::prelude::*;

use crate::generator::{Generator, seeds};
use crate::support::{
    Files, check_sip, convert, convert_with, entries, input, lacking, meaning, messages, name_of, options, read,
    repository, setting,
};

fn samples(kind: &str) -> Vec<PathBuf> {
    entries(&repository("../shared/reference/samples").join(kind))
}

fn open(path: &Path) -> Input {
    Input::from_path(path).unwrap()
}

#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let said = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).concat();
    assert!(output.status.success(), "{command:?}\n{said}");
    said
}

pub fn tool(name: &str) -> Command {
    let mut command = Command::new("python3");
    command.arg("-B").arg(repository("../shared/tools").join(name));
    command
}

fn with_a_schema() -> impl Iterator<Item = Format> {
    Format::all().filter(|to| ![Format::ArchivaWanarc, Format::ArchivaTables, Format::ArchivaTablesXlsx].contains(to))
}

/// Outputs saved for the independent checks, which are quicker over many files at once.
struct Bench {
    folder: tempfile::TempDir,
    saved: Vec<(Format, PathBuf)>,
}

impl Bench {
    fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), saved: Vec::new() }
    }

    /// Converts, and gives the path of the output. The report lies beside it.
    fn convert(&mut self, name: &str, source: &Input, to: Format, options: &Options) -> PathBuf {
        let output = convert_with(source, to, options);
        let packaging = if output.bytes.starts_with(b"PK") { Packaging::Zip } else { Packaging::Single };
        let path = self.folder.path().join(format!("{name}.{to}.{}", to.extension(packaging)));
        let mut bytes = output.bytes.clone();
        if to == Format::AtomEad {
            // Its one departure from the schema: AtoM reads only a plain `href`.
            let plain = regex_lite::Regex::new(r#"(<dao[^>]*) href="[^"]*""#).unwrap();
            bytes = plain.replace_all(&String::from_utf8_lossy(&bytes), "$1").as_bytes().into();
        }
        std::fs::write(&path, bytes).unwrap();
        std::fs::write(path.with_extension("report"), serde_json::to_vec(&output.report).unwrap()).unwrap();
        if packaging == Packaging::Zip && to != Format::ArchivaSip {
            Files::unzip(&output.bytes).save(&path.with_extension("files"));
            self.saved.extend(entries(&path.with_extension("files")).into_iter().map(|file| (to, file)));
        } else {
            self.saved.push((to, path.clone()));
        }
        path
    }

    #[track_caller]
    fn assert_valid(&self) {
        assert!(!self.saved.is_empty());
        for format in Format::all().filter(|format| *format != Format::Json) {
            let files: Vec<_> = self.saved.iter().filter(|(to, _)| *to == format).map(|(_, path)| path).collect();
            let mut command = tool("verify.py");
            match format.name() {
                _ if files.is_empty() => continue,
                "emgde" | "neda" => {
                    command = Command::new("xmllint");
                    command.args(["--noout", "--nonet", "--schema"]).arg(repository(&format!("schemas/{format}.xsd")))
                }
                "archiva-sip" => command.arg("sip"),
                "ape-ead" => command.arg("ape"),
                "caib" => command.arg("caib"),
                name if name.starts_with("rico") => command.arg("rico"),
                _ => command.arg("xml"),
            };
            succeed(command.args(files));
        }
    }
}

/// Checks that no text of the sources is lost silently, and gives how many reach the output, and of how many.
#[track_caller]
fn accounted(output: &Path, sources: &[PathBuf]) -> (usize, usize) {
    let said =
        succeed(tool("verify.py").arg("accounted").arg(output).arg(output.with_extension("report")).args(sources));
    let words: Vec<_> = said.split(' ').collect();
    (words[0].parse().unwrap(), words[2].parse().unwrap())
}

#[test]
#[ignore = "needs ../shared"]
fn made_expedientes_in_both_styles_pass_every_independent_check() {
    for style in ["inside", "caib"] {
        let mut bench = Bench::new();
        let case = bench.folder.path().join("case");
        succeed(tool("make_expediente.py").arg(&case).args(["--style", style, "--documents", "6"]));
        let metadata = ["Exp", "Doc"].map(|kind| case.join(format!("{kind}MetadatosAdicionales.xml")));
        let mut options = setting(&["eni:cod_clasificacion=S0001"]);
        (options.metadata, options.document_metadata) = (open(&metadata[0]), open(&metadata[1]));
        let sources = [entries(&case.join("eni")), metadata.to_vec()].concat();
        let outputs: Vec<_> =
            with_a_schema().map(|to| bench.convert(style, &open(&case.join("eni")), to, &options)).collect();
        outputs.par_iter().for_each(|output| _ = accounted(output, &sources));
        bench.assert_valid();
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_seed_and_random_records_give_valid_output() {
    let mut bench = Bench::new();
    for name in ["subvencion", "sancion"] {
        bench.convert(name, &open(&repository("seed").join(name)), Format::ArchivaSip, &Options::default());
    }
    for to in [Format::Ead2002, Format::Eag, Format::Rico, Format::Neda] {
        bench.convert("archivo", &open(&repository("seed/archivo")), to, &Options::default());
    }
    let carry = options(|options| options.carry = true);
    let needs_an_expediente = [Format::ArchivaSip, Format::Eni, Format::Caib];
    for seed in seeds(8) {
        for to in with_a_schema().filter(|to| *to != Format::ArchivaSip) {
            // ENI carries in InSide's wrapper, for which there is no schema at hand.
            let options = options(|options| options.carry = to != Format::Eni);
            bench.convert(&format!("expediente-{seed}"), &input(Generator::new(seed).expediente()), to, &options);
        }
        for to in with_a_schema().filter(|to| !needs_an_expediente.contains(to) && *to != Format::Eag) {
            bench.convert(&format!("description-{seed}"), &input(Generator::new(seed).description()), to, &carry);
            if seed < 2 {
                bench.convert(&format!("everything-{seed}"), &input(Generator::new(seed).everything()), to, &carry);
            }
        }
    }
    bench.assert_valid();
}

#[test]
#[ignore = "needs ../shared"]
fn real_eni_files_convert_with_every_text_accounted_for() {
    let mut bench = Bench::new();
    for sample in samples("eni") {
        if name_of(&sample).contains("fragment") {
            let refusal = pasarela::read(&open(&sample), &Options::default()).err().unwrap();
            assert!(refusal.to_string().contains("only the index"));
            continue;
        }
        for to in [Format::Ead3, Format::Rico, Format::Emgde] {
            accounted(
                &bench.convert(name_of(&sample), &open(&sample), to, &Options::default()),
                std::slice::from_ref(&sample),
            );
        }
    }
    bench.assert_valid();
}

#[test]
#[ignore = "needs ../shared"]
fn real_signatures_hold_alone_and_wrapped() {
    for name in ["carm_exp_2020_signed.xml", "inside_exp_2017_wrapper_md5.xml"] {
        let sample = repository("../shared/reference/samples/eni").join(name);
        let alone = check_sip(&open(&sample));
        assert!(messages(&alone, "signature.index").contains("signature holds"), "{name}");
        let text = std::fs::read_to_string(&sample).unwrap().replacen("FuncionResumen>", "FuncionResumen> ", 1);
        assert!(messages(&check_sip(&input(text)), "archiva.438").contains("does not match"), "{name}");

        // The samples come without their documentos, so the entries are taken out of the model, not of the bytes.
        let options =
            options(|options| options.metadata = open(&repository("seed/subvencion/ExpMetadatosAdicionales.xml")));
        let mut reading = pasarela::read(&open(&sample), &options).unwrap();
        let expediente = &mut reading.records.units[0];
        expediente.children.clear();
        expediente
            .statements
            .iter_mut()
            .filter(|state| state.element == "state")
            .for_each(|state| state.value = "E02".into());
        let mut sip = Vec::new();
        reading.write(Format::ArchivaSip, &options, &mut sip).unwrap();
        assert!(messages(&check_sip(&input(&*sip)), "signature.index").contains("signature holds"), "{name}");
        let folder = tempfile::tempdir().unwrap();
        Files::unzip(&sip).save(folder.path());
        succeed(tool("verify.py").arg("signature").args(entries(folder.path())));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_finding_aids_convert_whole() {
    let component = regex_lite::Regex::new(r"(?s)<!--.*?-->|<(?:\w+:)?(c|c\d\d)[\s>/]").unwrap();
    let convert_one = |sample: &PathBuf| {
        let (mut bench, text) = (Bench::new(), String::from_utf8_lossy(&std::fs::read(sample).unwrap()).into_owned());
        let components = component.captures_iter(&text).filter(|found| found.get(1).is_some()).count();
        for to in [Format::Ead2002, Format::Ead3, Format::Rico] {
            let output = bench.convert(name_of(sample), &open(sample), to, &Options::default());
            let (kept, total) = accounted(&output, std::slice::from_ref(sample));
            println!("{} to {to}: {kept} of {total} texts", name_of(sample));
            assert!(kept * 100 >= total * 95, "{}: {kept} of {total}", output.display());
            assert_eq!(read(&open(&output)).units[0].tree().count(), components + 1, "{}", output.display());
        }
        for to in [Format::ApeEad, Format::AtomEad, Format::AspaceEad] {
            bench.convert(name_of(sample), &open(sample), to, &Options::default());
        }
        bench.assert_valid();
    };
    samples("ead").par_iter().for_each(convert_one);
}

#[test]
#[ignore = "needs ../shared"]
fn real_descriptions_are_carried_and_come_back() {
    let (carry, mut faults) = (options(|options| options.carry = true), Vec::new());
    let is_small = |sample: &PathBuf| sample.metadata().unwrap().len() < 450_000;
    for sample in ["ead", "eni", "rico", "caib"].into_iter().flat_map(samples).filter(is_small) {
        let Ok(reading) = pasarela::read(&open(&sample), &carry) else { continue };
        let before = meaning(&reading.records);
        for through in [Format::Ead2002, Format::Ead3, Format::Rico, Format::Emgde, Format::Neda] {
            if !before.is_empty() {
                let after = meaning(&convert_with(&open(&sample), through, &carry).records());
                faults.extend(
                    lacking(&before, &after)
                        .iter()
                        .take(3)
                        .map(|line| format!("{} through {through}: {line:.300}", name_of(&sample))),
                );
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs ../shared"]
fn real_graphs_agents_and_nodes_are_read() {
    let mut bench = Bench::new();
    for sample in ["rico", "eac", "caib"].into_iter().flat_map(samples) {
        let (name, text) = (name_of(&sample), std::fs::read_to_string(&sample).unwrap());
        let records = match pasarela::read(&open(&sample), &Options::default()) {
            Ok(reading) => reading.records,
            Err(Error::Input { place, .. }) if name.contains("matterhorn") => {
                assert!(text.lines().nth(place.line.unwrap() as usize - 1).unwrap().contains("owl:"));
                continue;
            }
            Err(error) => {
                assert!(!text.contains("metadataCollection") && error.to_string().contains("holds no file"), "{error}");
                continue;
            }
        };
        let entries = convert(&open(&sample), Format::Json).report.entries;
        assert!(
            entries.iter().all(|entry| entry.outcome != Outcome::Dropped || entry.element.starts_with("envelope:")),
            "{name}"
        );
        // Of a node that has only its id, RiC-O can say nothing but the class.
        let graph = if records.iter().any(|unit| unit.statements.len() > 1) { Format::Rico } else { Format::Neda };
        for to in [graph, Format::Emgde, if records.units.is_empty() { Format::EacCpf } else { Format::Ead3 }] {
            let output = bench.convert(name, &open(&sample), to, &Options::default());
            if name.ends_with(".xml") {
                accounted(&output, std::slice::from_ref(&sample));
            }
        }
    }
    bench.assert_valid();
}

/// The loader refuses any `rico:` term that is not in `schemas/rico-terms.txt`.
#[test]
#[ignore = "needs ../shared"]
fn every_rico_term_is_in_the_ontology() {
    let ontology = std::fs::read_to_string(repository("../shared/reference/schemas/rico/RiC-O_1-1.rdf")).unwrap();
    let exists =
        |term: &str| ontology.contains(&format!("rdf:about=\"https://www.ica.org/standards/RiC/ontology#{term}\""));
    let listed = std::fs::read_to_string(repository("schemas/rico-terms.txt")).unwrap();
    assert_eq!(listed.split_whitespace().find(|term| !exists(term)), None);
    for table in entries(&repository("crosswalks/rico")).iter().flat_map(|version| entries(version)) {
        let text = std::fs::read_to_string(table).unwrap();
        let terms = text.lines().filter_map(|row| row.strip_prefix("rico:")?.split('\t').next());
        assert_eq!(terms.filter(|term| !exists(term)).collect::<Vec<_>>(), [""; 0]);
    }
}

#[test]
#[ignore = "needs the sssom command"]
fn the_sssom_toolkit_accepts_the_tables() {
    let versions = entries(&repository("crosswalks")).into_iter().flat_map(|standard| entries(&standard));
    let tables: Vec<_> = versions.flat_map(|version| entries(&version)).collect();
    tables.par_iter().for_each(|table| {
        let said = succeed(Command::new("sssom").arg("validate").arg(table));
        assert!(!said.contains("ERROR") && !said.to_lowercase().contains("malformed"), "{}: {said}", table.display());
    });
}

#[test]
#[ignore = "needs ../shared, GNU time and 1 GB of disk"]
fn a_sip_of_three_100_mb_documents_takes_little_more_memory_than_a_small_one() {
    let folder = tempfile::tempdir().unwrap();
    let (case, sip) = (folder.path().join("case"), folder.path().join("sip.zip"));
    succeed(tool("make_expediente.py").arg(&case).args(["--documents", "3", "--size", "100000000"]));
    let peak_kib = |input: &Path| -> u64 {
        let mut command = Command::new("time");
        command.args(["--format=%M", env!("CARGO_BIN_EXE_pasarela"), "convert", "--to", "archiva-sip", "-o"]);
        succeed(command.arg(&sip).arg(input)).lines().last().unwrap().parse().unwrap()
    };
    // A debug build's code alone takes most of the 64 MiB, so what counts is the growth over a small SIP.
    let (small, large) = (peak_kib(&repository("seed/subvencion")), peak_kib(&case));
    assert!(large <= small + (32 << 10) && sip.metadata().unwrap().len() > 300_000_000, "{small} and {large} KiB");
    succeed(tool("verify.py").arg("sip").arg(&sip));
}
