//! Each folder of `tests/mappings/` is a case. `args` holds the input and options of `pasarela convert`.
//!
//! Each `expected.<format>.<extension>` is an output, and `<format>.report` beside it lists the values
//! that were not exact, and the findings. To add a format, create the first empty and run with `UPDATE=1`.

use serde_json::Value;

use crate::cli::run;
use crate::support::{assert_file, entries, name_of, repository};

fn listing(report: &Value) -> String {
    let line = |item: &Value, keys: &[&str]| {
        let cells = keys.iter().filter_map(|key| item[key].as_str()).map(|cell| cell.replace('\n', "\\n"));
        format!("{}\n", cells.collect::<Vec<_>>().join(" | "))
    };
    let entries = report["entries"].as_array().unwrap().iter();
    let findings = report["findings"].as_array().unwrap().iter();
    let entries = entries.map(|entry| line(entry, &["outcome", "element", "value", "written"]));
    entries.chain(findings.map(|finding| line(finding, &["severity", "code", "message"]))).collect()
}

#[test]
fn every_case_gives_its_expected_output() {
    let scratch = tempfile::tempdir().unwrap();
    let report = scratch.path().join("report.json");
    for case in entries(&repository("tests/mappings")) {
        let args = std::fs::read_to_string(case.join("args")).unwrap();
        let expected: Vec<_> =
            entries(&case).into_iter().filter(|path| name_of(path).starts_with("expected.")).collect();
        assert!(!expected.is_empty(), "{} expects nothing", case.display());
        for path in expected {
            let format = name_of(&path).split('.').nth(1).unwrap();
            let fixed = ["convert", "--to", format, "--report", report.to_str().unwrap()];
            let done = run(&case, fixed.into_iter().chain(args.split_whitespace()), "");
            assert_eq!(done.status, 0, "{}: {}", path.display(), done.err);
            assert_file(&path, &done.out);
            let report = serde_json::from_slice(&std::fs::read(&report).unwrap()).unwrap();
            assert_file(&case.join(format!("{format}.report")), &listing(&report));
        }
    }
}
