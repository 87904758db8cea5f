//! What a report says, for people, on standard error.

use std::collections::HashMap;
use std::fmt::Arguments;
use std::io::Write;

use crate::report::{Outcome, Report, Totals};
use crate::text::collapse;

/// How many findings of one code are printed. The report has them all.
const OF_EACH_CODE: usize = 20;

/// Like `eprintln!`, but a closed standard error is no reason to stop.
pub fn say(line: Arguments) {
    _ = writeln!(std::io::stderr().lock(), "{line}");
}

pub fn totals(totals: &Totals) -> String {
    let Totals { exact, translated, approximate, carried, dropped, withheld, supplied } = *totals;
    let counts = [
        (exact, "exact"),
        (translated, "translated"),
        (approximate, "approximate"),
        (carried, "carried"),
        (dropped, "dropped"),
        (withheld, "withheld"),
        (supplied, "supplied"),
    ];
    counts
        .iter()
        .filter(|(count, name)| *count > 0 || *name == "dropped")
        .map(|(count, name)| format!("{count} {name}"))
        .collect::<Vec<_>>()
        .join(", ")
}

/// The start of a value, on one line and with nothing that a terminal would obey.
pub fn excerpt(value: &str) -> String {
    let line = collapse(value);
    line.chars()
        .take(70)
        .map(|c| if c.is_control() { ' ' } else { c })
        .chain(line.chars().nth(70).map(|_| '…'))
        .collect()
}

/// `has_file` says that the report is being saved, so that the details need not be printed.
pub fn print(report: &Report, explain: bool, has_file: bool) {
    for entry in report.entries.iter().filter(|_| explain && !has_file) {
        let target = entry.target.as_ref().map(|target| format!(" -> {target}")).unwrap_or_default();
        let outcome = format!("{:?}", entry.outcome).to_lowercase();
        say(format_args!("{outcome:<11} {} {}{target}: {}", entry.source, entry.element, excerpt(&entry.value)));
    }
    let mut seen = HashMap::<_, usize>::new();
    let mut last_hint = None;
    for finding in &report.findings {
        let count = seen.entry(&finding.code).or_default();
        *count += 1;
        if *count <= OF_EACH_CODE {
            say(format_args!("{finding}"));
            if let Some(hint) = finding.hint.as_ref().filter(|hint| last_hint.replace(*hint) != Some(*hint)) {
                say(format_args!("  hint: {hint}"));
            }
        } else if *count == OF_EACH_CODE + 1 {
            let more = report.findings.iter().filter(|other| other.code == finding.code).count() - OF_EACH_CODE;
            say(format_args!("  and {more} more of {}", finding.code));
        }
    }
    if report.to.is_empty() || !report.passed() {
        return;
    }
    say(format_args!("{} -> {}: {}", report.from, report.to, totals(&report.totals)));
    let mut dropped: Vec<_> = report
        .entries
        .iter()
        .filter(|entry| entry.outcome == Outcome::Dropped)
        .map(|entry| excerpt(&entry.element))
        .collect();
    dropped.sort();
    dropped.dedup();
    if !dropped.is_empty() && !explain {
        let more = if dropped.len() > 8 { format!(" and {} more", dropped.len() - 8) } else { String::new() };
        dropped.truncate(8);
        say(format_args!(
            "  dropped: {}{more}{}",
            dropped.join(", "),
            if has_file { "" } else { " (--report FILE lists each value)" }
        ));
    }
}
