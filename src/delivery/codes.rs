//! @rchivA's codes: `schemas/archiva-codes.tsv`.

use crate::report::Language;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Done,
    Waiting,
    WorthRetrying,
    /// It has an expediente of that identifier, which may be this very one.
    Repeat,
    /// It has never had what was asked about.
    Absent,
    Final,
}

fn row(code: &str) -> Option<Vec<&'static str>> {
    let mut rows =
        include_str!("../../schemas/archiva-codes.tsv").lines().map(|line| line.split('\t').collect::<Vec<_>>());
    rows.find(|row| row[0] == format!("{code:0>3}"))
}

/// A code that is not in the catalogue is final.
pub fn kind(code: &str) -> Kind {
    match row(code).map(|row| row[1]) {
        Some("done") => Kind::Done,
        Some("waiting") => Kind::Waiting,
        Some("yes") => Kind::WorthRetrying,
        Some("repeat") => Kind::Repeat,
        Some("absent") => Kind::Absent,
        _ => Kind::Final,
    }
}

pub fn meaning(code: &str, language: Language) -> Option<&'static str> {
    row(code).map(|row| row[2 + language as usize])
}
