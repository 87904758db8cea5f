//! What a reader finds: a value under the name its standard gives it.

use crate::bytes::Payload;
use crate::model::Origin;
use crate::report::Source;

#[derive(Clone, Debug, Default)]
pub struct Field {
    /// As in the `ext_path` column. Ignored on a part.
    pub path: &'static str,
    pub term: String,
    pub value: String,
    /// The whole text that the value was cut from, for the report.
    pub spelling: Option<String>,
    pub language: Option<String>,
    pub parts: Vec<Field>,
    pub span: Option<(usize, usize)>,
    pub internal: bool,
    pub origin: Origin,
    /// It is a label for machines, such as an attribute, and not text of the record.
    pub is_markup: bool,
    pub payload: Option<Payload>,
    pub source: Source,
}

impl Field {
    pub fn new(term: impl Into<String>, value: impl Into<String>, source: Source) -> Self {
        Self { term: term.into(), value: value.into(), source, ..Self::default() }
    }

    pub fn markup(term: impl Into<String>, value: impl Into<String>, source: Source) -> Self {
        Self { is_markup: true, ..Self::new(term, value, source) }
    }

    pub fn of_payload(term: &str, payload: Payload, source: Source) -> Self {
        Self { value: payload.reference(), payload: Some(payload), ..Self::new(term, "", source) }
    }

    pub fn under(self, path: &'static str) -> Self {
        Self { path, ..self }
    }

    pub fn with_parts(self, parts: Vec<Field>) -> Self {
        Self { parts, ..self }
    }

    /// Whether neither it nor any part has a value.
    pub fn is_blank(&self) -> bool {
        self.value.trim().is_empty() && self.parts.iter().all(Self::is_blank)
    }
}
