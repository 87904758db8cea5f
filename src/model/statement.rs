//! One thing said about a unit.

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering};

use serde::{Deserialize, Serialize};

use super::{Element, Profile};
use crate::bytes::Payload;
use crate::report::Source;
use crate::text::{is_xml_char, is_xml_text};

/// How a statement came to be.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Origin {
    /// Read from a source.
    #[default]
    Read,
    /// Read from the unit's ENI bytes, which hold it still.
    Sealed,
    /// Read from the index in the ENI bytes of the expediente above.
    Indexed,
    /// Read through a row that is not an exact match, for this reason.
    Approximated(String),
    /// Not from a source, for this reason.
    Supplied(String),
}

/// An element of the profile and its value.
#[derive(Clone, Debug, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Statement {
    /// An element of the profile, or `standard:name` for a field that no table knows.
    #[schema(value_type = String)]
    pub element: Cow<'static, str>,
    /// In the profile's spelling. Empty for a group. A blank line parts paragraphs.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub value: String,
    /// The language of the value, as a BCP 47 tag.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub language: Option<String>,
    /// The members of a group, or the qualifiers of a value.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(no_recursion)]
    pub parts: Vec<Statement>,
    /// For a link or other mark: the bytes of the parent's value that it covers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<usize>>)]
    pub span: Option<(usize, usize)>,
    /// For the archive's staff only.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub internal: bool,
    /// Why the value is not one the element allows. No format but JSON writes such a value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fault: Option<String>,
    /// How the source spelt the value, where that differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spelling: Option<String>,
    /// How it came to be.
    #[serde(default, skip_serializing_if = "is_read")]
    pub origin: Origin,
    /// Where it came from.
    #[serde(default, skip_serializing_if = "Source::is_unknown")]
    pub source: Source,
    /// The bytes that the value refers to, when they are at hand.
    #[serde(skip)]
    pub payload: Option<Payload>,
    /// What the account of a conversion knows it by. A clone counts as the same value.
    #[serde(skip, default = "next_serial")]
    pub(crate) serial: u64,
}

fn is_read(origin: &Origin) -> bool {
    *origin == Origin::Read
}

fn next_serial() -> u64 {
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    SERIAL.fetch_add(1, Ordering::Relaxed)
}

impl Statement {
    /// A statement with no source.
    pub fn new(element: impl Into<Cow<'static, str>>, value: impl Into<String>) -> Self {
        Self {
            element: element.into(),
            value: value.into(),
            language: None,
            parts: Vec::new(),
            span: None,
            internal: false,
            fault: None,
            spelling: None,
            origin: Origin::Read,
            source: Source::default(),
            payload: None,
            serial: next_serial(),
        }
    }

    /// The value as a new statement of `element`, accounted for on its own.
    pub(crate) fn supplied_as(&self, element: impl Into<Cow<'static, str>>, reason: String) -> Self {
        let origin = Origin::Supplied(reason);
        Self { origin, source: self.source.clone(), internal: self.internal, ..Self::new(element, self.value.clone()) }
    }

    /// The same value under another element: writing either accounts for both.
    pub(crate) fn restated_as(&self, element: &'static str) -> Self {
        Self { element: element.into(), ..self.clone() }
    }

    pub(crate) fn definition(&self) -> Option<&'static Element> {
        Profile::element(&self.element)
    }

    /// Turns the control characters that XML cannot hold into blanks, and every line end into a line feed.
    pub(crate) fn clean(&mut self) {
        if self.value.contains('\r') && self.parts.iter().all(|part| part.span.is_none()) {
            let clean = self.value.replace("\r\n", "\n").replace('\r', "\n");
            self.spelling.get_or_insert(std::mem::replace(&mut self.value, clean));
        }
        if !is_xml_text(&self.value) {
            let clean = self.value.chars().map(|c| if is_xml_char(c) { c } else { ' ' }).collect();
            self.spelling.get_or_insert(std::mem::replace(&mut self.value, clean));
        }
    }

    /// Whether it was read from ENI bytes, which cannot be changed.
    pub(crate) fn is_sealed(&self) -> bool {
        matches!(self.origin, Origin::Sealed | Origin::Indexed)
    }

    /// The value as the source spelt it.
    pub fn as_spelt(&self) -> &str {
        self.spelling.as_deref().unwrap_or(&self.value)
    }

    /// Its first part of this element.
    pub fn part(&self, element: &str) -> Option<&Statement> {
        self.parts.iter().find(|part| part.element == element)
    }

    /// Calls `visit` on it and on every part under it.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        visit(self);
        self.parts.iter().for_each(|part| part.walk(visit));
    }

    pub(crate) fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Statement)) {
        visit(self);
        self.parts.iter_mut().for_each(|part| part.walk_mut(visit));
    }

    /// What it says, without where it came from. Equal statements give equal text.
    pub fn meaning(&self) -> String {
        let mut parts: Vec<_> = self.parts.iter().map(Self::meaning).collect();
        parts.sort();
        let language = self.language.as_ref().map(|tag| format!("@{}", tag.to_lowercase())).unwrap_or_default();
        let span = self.span.map(|(start, end)| format!(" {start}..{end}")).unwrap_or_default();
        let internal = if self.internal { " internal" } else { "" };
        let parts = if parts.is_empty() { String::new() } else { format!(" ({})", parts.join(", ")) };
        format!("{}={:?}{language}{span}{internal}{parts}", self.element, self.value)
    }
}
