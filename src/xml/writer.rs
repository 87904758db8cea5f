//! Indented XML, streamed. All text and attribute values pass through its escaping.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::text::{is_xml_char, short_hash, without_accents};

struct Open {
    name: String,
    /// Holds text, so white space must not be added inside it.
    mixed: bool,
}

/// Keeps the first I/O error for [`Writer::finish`], so that callers read as the XML they write.
pub struct Writer<'a> {
    sink: &'a mut dyn Write,
    pending: String,
    open: Vec<Open>,
    in_tag: bool,
    started: usize,
    failure: Option<io::Error>,
}

impl<'a> Writer<'a> {
    /// Starts a file.
    pub fn new(sink: &'a mut dyn Write) -> Self {
        let mut writer = Self::fragment(sink);
        writer.pending.push_str(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
        writer
    }

    /// Continues a file.
    pub fn fragment(sink: &'a mut dyn Write) -> Self {
        Self { sink, pending: String::new(), open: Vec::new(), in_tag: false, started: 0, failure: None }
    }

    /// Opens an element that holds elements.
    pub fn start(&mut self, name: &str) -> &mut Self {
        self.close_tag();
        let mixed = self.open.last().is_some_and(|parent| parent.mixed);
        if !mixed {
            self.new_line();
        }
        self.pending.extend(["<", name]);
        self.open.push(Open { name: name.to_owned(), mixed });
        self.in_tag = true;
        self.started += 1;
        self
    }

    pub fn elements_started(&self) -> usize {
        self.started
    }

    pub fn attribute(&mut self, name: &str, value: &str) -> &mut Self {
        debug_assert!(self.in_tag, "attribute {name} after content");
        self.pending.extend([" ", name, "=\"", &escape_attribute(value), "\""]);
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.begin_text();
        self.pending.push_str(&escape(text, false));
        self
    }

    /// Streams bytes that are already XML.
    pub fn verbatim(&mut self, source: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> &mut Self {
        self.begin_text();
        self.stream(source)
    }

    /// Streams a whole element that is already XML.
    pub fn on_a_new_line(&mut self, source: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> &mut Self {
        self.close_tag();
        self.new_line();
        self.stream(source)
    }

    fn stream(&mut self, source: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> &mut Self {
        self.flush();
        if self.failure.is_none() {
            self.failure = source(self.sink).err();
        }
        self
    }

    pub fn end(&mut self) -> &mut Self {
        let Some(element) = self.open.pop() else { return self };
        if std::mem::take(&mut self.in_tag) {
            self.pending.push_str("/>");
            return self;
        }
        if !element.mixed {
            self.new_line();
        }
        self.pending.extend(["</", &element.name, ">"]);
        if self.pending.len() > 32 << 10 {
            self.flush();
        }
        self
    }

    /// An element with only text.
    pub fn leaf(&mut self, name: &str, text: &str) -> &mut Self {
        self.start(name).text(text).end()
    }

    /// Closes what is open.
    pub fn finish(mut self) -> io::Result<()> {
        while !self.open.is_empty() {
            self.end();
        }
        self.pending.push('\n');
        self.flush();
        self.failure.map_or(Ok(()), Err)
    }

    fn begin_text(&mut self) {
        self.close_tag();
        if let Some(element) = self.open.last_mut() {
            element.mixed = true;
        }
    }

    fn close_tag(&mut self) {
        if std::mem::take(&mut self.in_tag) {
            self.pending.push('>');
        }
    }

    fn new_line(&mut self) {
        self.pending.push('\n');
        self.pending.extend(std::iter::repeat_n("  ", self.open.len()));
    }

    fn flush(&mut self) {
        if self.failure.is_none() {
            self.failure = self.sink.write_all(self.pending.as_bytes()).err();
        }
        self.pending.clear();
    }
}

pub fn escape_attribute(value: &str) -> Cow<'_, str> {
    escape(value, true)
}

fn escape(text: &str, attribute: bool) -> Cow<'_, str> {
    if !text.bytes().any(|byte| byte < 0x20 || matches!(byte, b'&' | b'<' | b'>' | b'"' | 0xef)) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len() + 16);
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '\r' => escaped.push_str("&#13;"),
            '"' if attribute => escaped.push_str("&quot;"),
            '\n' if attribute => escaped.push_str("&#10;"),
            '\t' if attribute => escaped.push_str("&#9;"),
            c if is_xml_char(c) => escaped.push(c),
            _ => escaped.push(char::REPLACEMENT_CHARACTER),
        }
    }
    escaped.into()
}

/// The name characters that every edition of XML and every validator agree on.
fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.' | 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ÿ')
}

pub fn is_name_token(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| is_name_char(c) || c == ':')
}

pub fn is_ncname(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_name_char)
}

/// An ASCII XML id for any text, with no dots (portals turn them into hyphens). Different texts get different ids.
pub fn ncname(text: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-');
    if is_ncname(text) && text.chars().all(plain) {
        return text.to_owned();
    }
    let stem: String = without_accents(text).take(40).map(|c| if plain(c) { c } else { '_' }).collect();
    format!("id-{stem}-{}", short_hash(text))
}
