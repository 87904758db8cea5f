//! The report: what became of every value.

use indexmap::IndexMap;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Finding, Language, Severity, Source};

/// What became of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    /// In the output, unchanged.
    Exact,
    /// Respelt with no loss.
    Translated,
    /// In the output, but with less precision or under a broader term.
    Approximate,
    /// In the target's extension mechanism; reading the output restores it.
    Carried,
    /// Not in the output.
    Dropped,
    /// Left out because it is not public.
    Withheld,
    /// Not from the source: a default, an inherited value or an option.
    Supplied,
}

/// How many values had each outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
#[allow(missing_docs)]
pub struct Totals {
    pub exact: usize,
    pub translated: usize,
    pub approximate: usize,
    pub carried: usize,
    pub dropped: usize,
    pub withheld: usize,
    pub supplied: usize,
}

impl std::ops::Add for Totals {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            exact: self.exact + other.exact,
            translated: self.translated + other.translated,
            approximate: self.approximate + other.approximate,
            carried: self.carried + other.carried,
            dropped: self.dropped + other.dropped,
            withheld: self.withheld + other.withheld,
            supplied: self.supplied + other.supplied,
        }
    }
}

impl Totals {
    pub(crate) fn count(&mut self, outcome: Outcome) {
        *match outcome {
            Outcome::Exact => &mut self.exact,
            Outcome::Translated => &mut self.translated,
            Outcome::Approximate => &mut self.approximate,
            Outcome::Carried => &mut self.carried,
            Outcome::Dropped => &mut self.dropped,
            Outcome::Withheld => &mut self.withheld,
            Outcome::Supplied => &mut self.supplied,
        } += 1;
    }
}

/// One value and its outcome.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Entry {
    /// What became of it.
    pub outcome: Outcome,
    /// The id of its unit.
    pub unit: String,
    /// The profile element, or `standard:name` for a field no table knows.
    pub element: String,
    /// The whole value, as the source spells it.
    pub value: String,
    /// Where it came from.
    pub source: Source,
    /// The field of the output that holds it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,
    /// The value as the output spells it, where that differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub written: Option<String>,
    /// Why the outcome is not `exact`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// The account of one conversion or check.
#[derive(Clone, Debug, Default, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Report {
    /// The format read.
    pub from: String,
    /// The format written or checked for.
    pub to: String,
    /// The version of each crosswalk used.
    #[schema(value_type = std::collections::HashMap<String, String>)]
    pub crosswalks: IndexMap<String, String>,
    /// The MD5 of a SIP, which @rchivA calls its `huellaDigital`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub huella: Option<String>,
    /// Values by outcome.
    pub totals: Totals,
    /// Every value that is not `exact`; those too when asked to explain.
    pub entries: Vec<Entry>,
    /// Every problem found.
    pub findings: Vec<Finding>,
}

impl Report {
    /// The findings that stop a conversion.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.severity == Severity::Error)
    }

    /// Whether no finding is an error.
    pub fn passed(&self) -> bool {
        self.errors().next().is_none()
    }

    /// Words the findings in another language.
    pub fn translate(&mut self, language: Language) {
        self.findings.iter_mut().for_each(|finding| finding.translate(language));
    }
}
