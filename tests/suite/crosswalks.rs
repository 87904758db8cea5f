//! Crosswalks as data: edited, saved from a spreadsheet, checked, compared and pinned.

use std::sync::Arc;

use pasarela::{Change, Crosswalk, Crosswalks, Error, Format, TableFile, differences, effects, load_tables};

use crate::support::{Files, convert_with, options, repository};

const ELEMENTS: &str = "elements.sssom.tsv";
const DESCRIPTION: &str = "ead:unittitle\t\tskos:exactMatch\tpas:title";

fn tables(standard: &str) -> Files {
    Files::of(&repository(&format!("crosswalks/{standard}/1.0.0")))
}

fn load(files: Files) -> pasarela::Result<Crosswalk> {
    load_tables(files.0.into_iter().map(|(name, bytes)| TableFile::new(name, bytes)).collect())
}

/// The EAD tables, with the series name going to another element.
fn edited() -> Arc<Crosswalk> {
    let row = |term| format!("ead:{term}\t\tskos:exactMatch\tpas:seriesName");
    Arc::new(load(tables("ead").edit(ELEMENTS, &row("fileplan"), &row("arrangement"))).unwrap())
}

#[test]
fn a_released_version_never_changes() {
    let released = Crosswalks::built_in().map(|(standard, version)| {
        format!("{standard}@{version} {}\n", Crosswalks::find(&format!("{standard}@{version}")).unwrap().fingerprint())
    });
    assert_eq!(
        released.collect::<String>(),
        include_str!("../released-crosswalks.txt"),
        "a change needs a new version"
    );
}

#[test]
fn the_built_in_tables_are_sound_and_say_where_each_row_comes_from() {
    for standard in Crosswalks::standards() {
        assert_eq!(load(tables(standard)).unwrap().standard(), standard);
        for name in tables(standard).0.keys() {
            let text = tables(standard).text(name);
            let mut rows = text.lines().filter(|line| !line.starts_with('#')).skip(1);
            assert!(
                rows.all(|row| !row.ends_with('\t') && row.contains("semapv:UnspecifiedMatching")),
                "{standard}/{name}"
            );
        }
    }
}

#[test]
fn changing_a_row_changes_both_directions_and_the_report_says_so() {
    let pinned = options(|options| options.crosswalks.pin(edited()));
    let output = convert_with(&Files::seed().input(), Format::Ead3, &pinned);
    assert!(output.text().contains("<arrangement>"));
    assert!(output.report.crosswalks["ead"].starts_with("1.0.0+draft."));
    let back = pasarela::read(&crate::support::input(&*output.bytes), &pinned).unwrap().records;
    assert_eq!(back.units[0].value("seriesName"), Some("Expedientes de subvenciones"));
    assert_eq!(output.records().units[0].value("seriesName"), None);
}

#[test]
fn a_diff_gives_the_rows_and_the_values_that_change() {
    let (old, new) = (Crosswalks::find("ead@1.0.0").unwrap(), edited());
    assert_eq!(differences(&old, &new).iter().map(|row| row.change).collect::<Vec<_>>(), [Change::Changed]);
    let values = effects(&old, &new, &Files::seed().input(), Format::Ead3, &options(|_| ())).unwrap();
    assert_eq!(values.iter().map(|value| &value.value).collect::<Vec<_>>(), ["Expedientes de subvenciones"]);
    assert!(values[0].before.starts_with("fileplan") && values[0].after.starts_with("arrangement"));
}

#[test]
fn each_fault_is_given_with_its_line() {
    let line = tables("ead").text(ELEMENTS).lines().position(|line| line.starts_with(DESCRIPTION)).unwrap() as u32 + 1;
    let cases = [
        ("ead:unittitle\t\tskos:exactMatch\tpas:titulo", "crosswalk.element", line),
        ("ead:titulo\t\tskos:exactMatch\tpas:title", "crosswalk.term", line),
        ("dc:title\t\tskos:exactMatch\tpas:title", "crosswalk.prefix", line),
        ("ead:unittitle\t\tskos:sameMatch\tpas:title", "crosswalk.cell", line),
        ("ead:scopecontent\t\tskos:exactMatch\tpas:title", "crosswalk.conflict", line + 1),
        ("ead:unittitle\t\tskos:exactMatch\tpas:description", "crosswalk.conflict", line + 1),
    ];
    for (row, code, line) in cases {
        let Err(Error::Crosswalk(faults)) = load(tables("ead").edit(ELEMENTS, DESCRIPTION, row)) else {
            panic!("{row}")
        };
        let found: Vec<_> =
            faults.iter().map(|fault| (fault.code.as_str(), fault.source.as_ref().unwrap().line)).collect();
        assert_eq!(found, [(code, Some(line))], "{row}");
    }
    assert!(load(tables("rico").edit(ELEMENTS, "rico-alt:accrual", "rico:accrual")).is_err());
    assert!(load(tables("ead").edit(ELEMENTS, "#license", "#licence")).is_err());
    assert!(load(tables("ead").edit(ELEMENTS, "\text_path\t", "\text_ruta\t")).is_err());
    assert!(load(tables("rico").edit(ELEMENTS, "rico:scopeAndContent", "rico:scopeAndContents")).is_err());
}

#[test]
fn a_table_saved_from_a_spreadsheet_means_the_same() {
    let saved = |text: &str, separator: &str, quote_all: bool| -> String {
        let rows = text.lines().map(|line| {
            let cells = line.split('\t').chain(std::iter::repeat("")).take(13).map(|cell| {
                let is_quoted = (quote_all && !cell.is_empty()) || cell.contains([',', ';']);
                if is_quoted { format!("\"{cell}\"") } else { cell.to_owned() }
            });
            format!("{}\r\n", cells.collect::<Vec<_>>().join(separator))
        });
        format!("{}{}\r\n", rows.collect::<String>(), separator.repeat(12))
    };
    type Saving<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let savings: [Saving; 5] = [
        &|text| text.replace('\n', "\r").into(),
        &|text| encoding_rs::WINDOWS_1252.encode(&saved(text, "\t", false)).0.into(),
        &|text| format!("\u{feff}{}", saved(text, "\t", false)).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        &|text| format!("\u{feff}{}", saved(text, ";", false)).into(),
        &|text| saved(text, "\t", true).into(),
    ];
    for standard in Crosswalks::standards() {
        for save in savings {
            let files = tables(standard).map(|name, bytes| (name, save(std::str::from_utf8(&bytes).unwrap())));
            assert_eq!(
                load(files).unwrap().fingerprint(),
                Crosswalks::find(standard).unwrap().fingerprint(),
                "{standard}"
            );
        }
    }
}
