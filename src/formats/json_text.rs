//! JSON with lines, and with numbers as they were written.

use std::collections::BTreeSet;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::Text;
use crate::error::{Error, Result};
use crate::limits;
use crate::report::Source;

pub enum Value {
    /// A string, number or boolean as text; `null` is empty.
    Scalar(String),
    Array(Vec<Json>),
    /// In order, with any repeated keys.
    Object(Vec<(String, Json)>),
}

pub struct Json {
    pub value: Value,
    pub source: Source,
}

impl Json {
    pub fn parse(text: &Text) -> Result<Self> {
        let (mended, hidden) = mend(&text.text.to_text()?);
        let source = text.source();
        let raw: &RawValue = serde_json::from_str(&mended).map_err(|error| syntax_error(&source, &error))?;
        let lines =
            memchr::memchr_iter(b'\n', mended.as_bytes()).chain(hidden).collect::<BTreeSet<_>>().into_iter().collect();
        Builder { text: &mended, lines }.build(raw, source, 0)
    }

    pub fn get(&self, key: &str) -> Option<&Json> {
        self.members().iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, member)| member)
    }

    pub fn members(&self) -> &[(String, Json)] {
        match &self.value {
            Value::Object(members) => members,
            _ => &[],
        }
    }

    /// The items of an array; anything else counts as a list of one.
    pub fn items(&self) -> &[Json] {
        match &self.value {
            Value::Array(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn scalar(&self) -> Option<&str> {
        match &self.value {
            Value::Scalar(text) => Some(text),
            _ => None,
        }
    }

    /// Every scalar in it, with the nearest key above.
    pub fn leaves<'a>(&'a self, key: &'a str) -> Vec<(&'a str, &'a Json)> {
        match &self.value {
            Value::Scalar(_) => vec![(key, self)],
            Value::Array(items) => items.iter().flat_map(|item| item.leaves(key)).collect(),
            Value::Object(members) => members.iter().flat_map(|(key, member)| member.leaves(key)).collect(),
        }
    }
}

pub fn syntax_error(file: &Source, error: &serde_json::Error) -> Error {
    Error::input(file.clone().at_line(error.line() as u32), format!("not valid JSON here: {error}"))
}

/// Escapes control characters inside strings and quotes numbers with leading zeros, both of which
/// the Arxiu's bus emits. Also gives the offsets of the line ends that it hid.
fn mend(text: &str) -> (String, Vec<usize>) {
    let (mut mended, mut hidden) = (String::with_capacity(text.len()), Vec::new());
    let (mut in_string, mut escaped, mut in_number) = (false, false, false);
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        if in_number && !c.is_ascii_digit() && c != '.' {
            mended.push('"');
            in_number = false;
        }
        let starts_value = || mended.trim_end().ends_with([':', '[', ',']);
        match c {
            '\0'..='\u{1f}' if in_string => {
                hidden.extend((c == '\n').then_some(mended.len()));
                mended.push_str(&format!("\\u{:04x}", c as u32));
            }
            '0' if !in_string
                && !in_number
                && characters.peek().is_some_and(char::is_ascii_digit)
                && starts_value() =>
            {
                mended.push_str("\"0");
                in_number = true;
            }
            _ => mended.push(c),
        }
        in_string ^= c == '"' && !escaped;
        escaped = in_string && c == '\\' && !escaped;
    }
    (mended, hidden)
}

struct Builder<'a> {
    text: &'a str,
    /// The offset of each line end.
    lines: Vec<usize>,
}

impl Builder<'_> {
    fn build(&self, raw: &RawValue, source: Source, depth: usize) -> Result<Json> {
        let text = raw.get();
        let offset = text.as_ptr() as usize - self.text.as_ptr() as usize;
        let source = source.at_line(self.lines.partition_point(|end| *end < offset) as u32 + 1);
        if depth > limits::DEPTH {
            return Err(Error::input(source, format!("values are nested more than {} deep", limits::DEPTH)));
        }
        let invalid = |error: serde_json::Error| Error::input(source.clone(), error);
        let below = |step: &str, raw| self.build(raw, source.step(step, None), depth + 1);
        let value = match text.as_bytes().first() {
            Some(b'{') => {
                let Members(members) = serde_json::from_str(text).map_err(invalid)?;
                Value::Object(
                    members
                        .into_iter()
                        .map(|(key, raw)| below(&key, raw).map(|json| (key, json)))
                        .collect::<Result<_>>()?,
                )
            }
            Some(b'[') => {
                let items: Vec<&RawValue> = serde_json::from_str(text).map_err(invalid)?;
                Value::Array(
                    items
                        .into_iter()
                        .enumerate()
                        .map(|(index, raw)| below(&index.to_string(), raw))
                        .collect::<Result<_>>()?,
                )
            }
            Some(b'"') => Value::Scalar(serde_json::from_str(text).map_err(invalid)?),
            Some(b'n') => Value::Scalar(String::new()),
            _ => Value::Scalar(text.to_owned()),
        };
        Ok(Json { value, source })
    }
}

struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
