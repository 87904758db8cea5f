//! What a writer is offered: a value already named and spelt for its standard.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use super::ledger::Mark;
use super::{Field, Keeps, Ledger, Row};
use crate::bytes::Payload;
use crate::model::Statement;
use crate::report::{Outcome, Source};

const NO_LANGUAGE: &str = "the output does not say which language it is in";

pub struct Slot<'a> {
    pub term: &'a str,
    pub parts: Vec<Slot<'a>>,
    /// None for an extension returning to its own standard.
    pub(super) row: Option<&'a Row>,
    pub(super) statement: &'a Statement,
    pub(super) text: Cow<'a, str>,
    pub(super) caveat: Option<String>,
    /// A heading, or the members of a group, that the text has absorbed.
    pub(super) absorbed: Vec<&'a Statement>,
    pub(super) keeps: Keeps,
    pub(super) ledger: &'a Ledger,
    /// Once taken: the text written, where it is not `text`.
    pub(super) taken: RefCell<Option<Option<String>>>,
    pub(super) language_lost: Cell<bool>,
}

impl<'a> Slot<'a> {
    pub fn path(&self) -> &'a str {
        self.row.map_or("", |row| &row.path)
    }

    pub fn conditions(&self) -> &'a [(String, String)] {
        self.row.map_or(&[], |row| &row.conditions)
    }

    pub fn condition(&self, name: &str) -> Option<&'a str> {
        self.conditions().iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    /// Its place in the order of the table; extensions come last.
    pub fn rank(&self) -> u32 {
        self.row.and_then(|row| row.source.line).unwrap_or(u32::MAX)
    }

    /// The `subject_label` of its row.
    pub fn label(&self) -> &'a str {
        self.row.map_or("", |row| &row.label)
    }

    /// Whether its row and its spelling lose nothing.
    pub fn is_faithful(&self) -> bool {
        self.caveat.is_none()
    }

    /// Whether it is only a value, which an attribute can hold.
    pub fn is_plain(&self) -> bool {
        !self.statement.internal
            && self.statement.language.is_none()
            && self.statement.span.is_none()
            && !self.text.is_empty()
    }

    /// Whether a row puts it in this field.
    pub fn is(&self, path: &str, term: &str) -> bool {
        self.term == term && self.row.is_some_and(|row| row.path == path)
    }

    pub fn is_extension(&self) -> bool {
        self.row.is_none()
    }

    pub fn part(&self, term: &str) -> Option<&Slot<'a>> {
        self.parts.iter().find(|part| part.term == term)
    }

    pub fn statement(&self) -> &'a Statement {
        self.statement
    }

    pub fn source(&self) -> &'a Source {
        &self.statement.source
    }

    /// The text, to decide where it goes. Looking at it does not count as writing it.
    pub fn peek(&self) -> &str {
        &self.text
    }

    /// The text, to be written as it is.
    pub fn take(&self) -> &str {
        let bytes_left =
            self.statement.payload.is_some().then_some("only the digest is written; the bytes stay in the source");
        self.record(None, bytes_left);
        &self.text
    }

    /// The text, where the output has no way to give its language.
    pub fn take_without_language(&self) -> &str {
        self.lose_language();
        self.take()
    }

    /// Says, before it is taken, that its language will not be written.
    pub fn lose_language(&self) {
        self.language_lost.set(true);
    }

    /// Records that `written`, which says the same, goes in its place.
    pub fn take_respelt(&self, written: &str) {
        self.record(Some(written), None);
    }

    /// Records that `written`, which says less or says it elsewhere, goes in its place.
    pub fn take_approximately(&self, written: &str, reason: &str) {
        self.record(Some(written), Some(reason));
    }

    /// The bytes that the text refers to, to be written whole.
    pub fn take_payload(&self) -> Option<&'a Payload> {
        self.statement.payload.as_ref().inspect(|_| self.record(None, None))
    }

    /// Records why it, with its parts, is left out. Leaving it untaken only gives a vaguer reason.
    pub fn refuse(&self, reason: &str) {
        self.statement.walk(&mut |statement| self.ledger.mark(statement, Mark::new(Outcome::Dropped, reason)));
    }

    fn record(&self, written: Option<&str>, loss: Option<&str>) {
        let statement = self.statement;
        let text = written.unwrap_or(&self.text);
        let loss = loss
            .or(self.caveat.as_deref())
            .or((statement.internal && !self.keeps.audience).then_some("the output cannot mark it as internal"))
            .or((statement.language.is_some() && (!self.keeps.language || self.language_lost.get()))
                .then_some(NO_LANGUAGE));
        let unchanged = text == statement.as_spelt() || (!self.absorbed.is_empty() && statement.spelling.is_none());
        let (outcome, reason) = match loss {
            Some(reason) => (Outcome::Approximate, Some(reason.to_owned())),
            None if unchanged => (Outcome::Exact, None),
            None => (Outcome::Translated, Some("respelt as the target spells it".to_owned())),
        };
        let target = (outcome != Outcome::Exact || self.ledger.explain)
            .then(|| self.row.map_or_else(|| self.term.to_owned(), Row::place));
        self.ledger.mark(statement, Mark { outcome, target, written: (!unchanged).then(|| text.to_owned()), reason });
        for part in &self.absorbed {
            let reason = if part.element == "heading" {
                "written as the first paragraph of its note"
            } else {
                "written in one text with the rest of its group"
            };
            self.ledger
                .mark(part, Mark { target: self.row.map(Row::place), ..Mark::new(Outcome::Approximate, reason) });
        }
        self.taken.replace(Some(written.map(str::to_owned)));
    }

    /// The field a reader will find where this was written, if it was.
    pub(super) fn as_read_back(&self) -> Option<(&'a str, Field)> {
        let mut parts: Vec<_> = self.parts.iter().filter_map(|part| Some(part.as_read_back()?.1)).collect();
        let value = match &*self.taken.borrow() {
            Some(written) => written.clone().unwrap_or_else(|| self.text.to_string()),
            None if self.text.is_empty() && !parts.is_empty() => String::new(),
            None => return None,
        };
        parts.extend(self.conditions().iter().map(|(name, value)| Field::markup(name, value, Source::default())));
        let field = Field {
            language: self.statement.language.clone().filter(|_| self.keeps.language && !self.language_lost.get()),
            internal: self.statement.internal && self.keeps.audience,
            span: self.statement.span.filter(|_| self.keeps.marks),
            ..Field::new(self.term, value, Source::default()).with_parts(parts)
        };
        Some((self.path(), field))
    }
}
