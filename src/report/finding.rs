//! One problem, worded from the catalogue.

use std::fmt;

use serde::Serialize;
use utoipa::ToSchema;

use super::Source;
use super::catalogue::{self, Language};

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Stops the conversion.
    Error,
    /// Worth a look.
    Warning,
    /// Says what was and was not checked.
    Info,
}

impl Severity {
    pub(crate) fn word(self, language: Language) -> &'static str {
        [["error", "warning", "note"], ["error", "aviso", "nota"]][language as usize][self as usize]
    }
}

/// The cell of a table that a finding is about.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Incident {
    /// The name of the table.
    pub table: String,
    /// As a spreadsheet numbers it; in an Access file, the number of the record. Absent for a whole table or column.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row: Option<u32>,
    /// Empty for a whole table.
    pub column: String,
    /// What the cell holds.
    pub value: String,
}

/// A problem, or a note on what was checked.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Finding {
    /// From the catalogue, such as `archiva.420`.
    pub code: String,
    /// How much it matters.
    pub severity: Severity,
    /// The id of the unit concerned.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The field concerned, by the name the destination gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub element: Option<String>,
    /// Where it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<Source>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// For a fault in a table, its cell. The hint is then the remedy.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub incident: Option<Box<Incident>>,
    #[serde(skip)]
    key: &'static str,
    #[serde(skip)]
    details: Vec<String>,
}

impl Finding {
    /// `key` names a message of the catalogue; `details` fill its `{0}`, `{1}`…
    pub(crate) fn new(key: &'static str, details: &[&str]) -> Self {
        let message = catalogue::message(key);
        let mut finding = Self {
            code: message.code.to_owned(),
            severity: message.severity,
            unit: None,
            element: None,
            source: None,
            message: String::new(),
            hint: None,
            incident: None,
            key,
            details: details.iter().map(|detail| shorten(detail)).collect(),
        };
        finding.translate(Language::English);
        finding
    }

    pub(crate) fn at(mut self, source: &Source) -> Self {
        self.source = (!source.is_unknown()).then(|| source.clone());
        self
    }

    pub(crate) fn on(mut self, unit: &str) -> Self {
        self.unit = Some(unit.to_owned());
        self
    }

    pub(crate) fn about(mut self, element: &str) -> Self {
        self.element = Some(element.to_owned());
        self
    }

    pub(crate) fn in_table(mut self, incident: Incident) -> Self {
        self.incident = Some(Box::new(incident));
        self
    }

    /// The same finding under a destination's own code.
    pub(crate) fn for_destination(mut self, destination: &str) -> Self {
        let number = catalogue::message(self.key).archiva;
        if destination == "archiva" && !number.is_empty() {
            self.code = format!("archiva.{}", number.trim_end_matches('?'));
            self.severity = if number.ends_with('?') { Severity::Warning } else { Severity::Error };
        } else if let Some(rule) = self.code.strip_prefix("rule.") {
            self.code = format!("{destination}.{rule}");
        }
        self
    }

    /// The same finding where it stops nothing.
    pub(crate) fn at_most_a_warning(mut self) -> Self {
        self.severity = self.severity.max(Severity::Warning);
        self
    }

    /// Whether it is worded by this entry of the catalogue or by a variant of it, whatever its code.
    pub(crate) fn is_of_kind(&self, kind: &str) -> bool {
        self.key.split('/').next() == Some(kind)
    }

    /// Replaces those of its details that `reword` knows. The message follows at the next translation.
    pub(crate) fn reword(&mut self, reword: fn(&str) -> Option<String>) {
        self.details = self.details.drain(..).map(|detail| reword(&detail).unwrap_or(detail)).collect();
    }

    pub(crate) fn translate(&mut self, language: Language) {
        let (message, hint) = catalogue::message(self.key).word(language, &self.details);
        (self.message, self.hint) = (message, (!hint.is_empty()).then_some(hint));
    }
}

/// Keeps a message readable, and keeps control characters in input away from the terminal.
fn shorten(detail: &str) -> String {
    let mut short: String = detail.chars().take(400).map(|c| if c.is_control() { ' ' } else { c }).collect();
    short.extend(detail.chars().nth(400).map(|_| '…'));
    short
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let severity = self.severity.word(Language::English);
        write!(f, "{severity} {}", self.code)?;
        if let Some(source) = &self.source {
            write!(f, " {source}")?;
        }
        if let Some(incident) = self
            .incident
            .as_ref()
            .filter(|incident| self.source.as_ref().is_none_or(|source| !source.file.contains(&incident.table)))
        {
            write!(f, " ({})", shorten(&incident.table))?;
        }
        write!(f, ": {}", self.message)
    }
}
