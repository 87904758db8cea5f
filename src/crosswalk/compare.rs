//! Tables beside each other: two standards through the profile, and two versions of one.

use serde::Serialize;
use utoipa::ToSchema;

use super::{Crosswalk, Row, Target};
use crate::model::Profile;

/// One element or code of the profile, with its names in two standards.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct SideBySide {
    /// The element, or `list.code`.
    pub element: String,
    /// Its Spanish label.
    pub label: String,
    /// The fields of the first standard that are read as it.
    pub from: String,
    /// The fields of the second that it is written to.
    pub to: String,
    /// `exact`, `approximate`, `no place`, or `no source` when only the second has it.
    pub fit: String,
    /// What the rows remark.
    pub note: String,
}

/// Every element that either standard has; then, with `codes`, every code.
pub fn side_by_side(from: &Crosswalk, to: &Crosswalk, codes: bool) -> Vec<SideBySide> {
    let profile = Profile::get();
    let elements = profile.elements.values().map(|element| (element.id.to_owned(), element.spanish));
    let listed = profile
        .lists
        .iter()
        .filter(|_| codes)
        .flat_map(|(list, codes)| codes.iter().map(move |code| (format!("{list}.{}", code.code), code.spanish)));
    let lines = elements.chain(listed).filter_map(|(element, label)| {
        let object = format!("pas:{element}");
        let sources: Vec<_> = from.rows.iter().filter(|row| row.object == object && row.reads).collect();
        let (targets, gaps): (Vec<_>, Vec<_>) = to
            .rows
            .iter()
            .filter(|row| row.object == object && (row.writes || row.is_gap()))
            .partition(|row| row.writes);
        let mut to_names = names(&targets);
        if let Some((list, code)) =
            element.split_once('.').filter(|_| targets.is_empty() && gaps.is_empty() && !sources.is_empty())
        {
            to_names = spelt_by_profile(to, list, code).unwrap_or_default();
        }
        let fit = match (sources.is_empty(), to_names.is_empty()) {
            (true, true) => return None,
            (true, false) => "no source",
            (false, true) => "no place",
            _ if sources.iter().any(|row| row.is_exact()) && targets.iter().all(|row| row.is_exact()) => "exact",
            _ => "approximate",
        };
        let mut notes: Vec<_> = sources
            .iter()
            .chain(&targets)
            .chain(&gaps)
            .map(|row| row.comment.as_str())
            .filter(|note| !note.is_empty())
            .collect();
        notes.dedup();
        Some(SideBySide {
            element,
            label: label.to_owned(),
            from: names(&sources),
            to: to_names,
            fit: fit.to_owned(),
            note: notes.join("; "),
        })
    });
    lines.collect()
}

/// How a standard with no codes of its own for a list spells one of the profile's.
fn spelt_by_profile(crosswalk: &Crosswalk, list: &str, code: &str) -> Option<String> {
    crosswalk.rows.iter().filter(|row| row.writes).find_map(|row| {
        let element =
            row.element().filter(|element| matches!(element.kind, crate::model::Kind::Code(of) if of == list))?;
        Some(crosswalk.write_value(row, element, code).ok()?.0)
    })
}

fn names(rows: &[&Row]) -> String {
    let mut names: Vec<_> = rows.iter().map(|row| row.place()).collect();
    names.dedup();
    names.join(", ")
}

/// How the elements that one standard has fare in another.
#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Coverage {
    pub exact: usize,
    pub approximate: usize,
    pub no_place: usize,
}

/// Counts the lines of [`side_by_side`].
pub fn coverage(from: &Crosswalk, to: &Crosswalk) -> Coverage {
    let lines = side_by_side(from, to, false);
    let count = |fit| lines.iter().filter(|line| line.fit == fit).count();
    Coverage { exact: count("exact"), approximate: count("approximate"), no_place: count("no place") }
}

/// What happened to a row or a value between two versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Change {
    Added,
    Removed,
    Changed,
}

/// A row that differs between two versions.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Difference {
    /// What happened to it.
    pub change: Change,
    /// The row in the old version.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub before: Option<String>,
    /// The row in the new version.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<String>,
    /// File and line: in the new version, unless it was removed.
    pub source: crate::report::Source,
}

/// The rows that do something else in `new`. Order, labels and comments do not count.
pub fn differences(old: &Crosswalk, new: &Crosswalk) -> Vec<Difference> {
    let only_in = |these: &'_ Crosswalk, those: &Crosswalk| -> Vec<Row> {
        let others: std::collections::HashSet<_> = those.rows.iter().map(Row::effect).collect();
        these.rows.iter().filter(|row| !others.contains(&row.effect())).cloned().collect()
    };
    let mut gone = only_in(old, new);
    let mut found = Vec::new();
    for row in only_in(new, old) {
        let is_code = |row: &Row| matches!(row.target, Target::Code { .. });
        let earlier = gone.iter().position(|earlier| earlier.object == row.object);
        let earlier = earlier.or_else(|| {
            gone.iter().position(|earlier| earlier.subject == row.subject && is_code(earlier) == is_code(&row))
        });
        let before = earlier.map(|position| gone.remove(position).effect());
        let change = if before.is_some() { Change::Changed } else { Change::Added };
        found.push(Difference { change, before, after: Some(row.effect()), source: row.source });
    }
    found.extend(gone.into_iter().map(|row| Difference {
        change: Change::Removed,
        before: Some(row.effect()),
        after: None,
        source: row.source,
    }));
    found
}
