//! From UTF-8 text to a tree with lines and byte ranges.

use std::io::BufRead;
use std::rc::Rc;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::entities::Entities;
use super::skip::{self, Tracked};
use super::tree::{Attribute, Element, Node};
use crate::bytes::Blob;
use crate::error::{Error, Result};
use crate::limits;
use crate::report::Source;
use crate::text::is_xml_text;

pub struct Document {
    pub root: Element,
    /// Lines where the file is not well-formed XML on its own, but its meaning is plain.
    pub irregular: Vec<(u32, String)>,
    /// Whether it has a DOCTYPE, on which its text may depend.
    pub has_doctype: bool,
}

/// Parses `text`. Elements named in `payloads` get no children: their content stays in the file.
pub fn parse(file: &str, text: &Blob, payloads: &[&str]) -> Result<Document> {
    let mut parser = Parser::new(text.open()?, text.len());
    parser.document(payloads).map_err(|cause| Error::input(Source::file(file).at_line(parser.line), cause))
}

/// Namespace and local name of the root element, if the text starts as XML.
pub fn root_name(text: &Blob) -> Option<(String, String)> {
    let mut parser = Parser::new(text.open().ok()?, 2048);
    let mut buffer = Vec::new();
    parser.reader.get_mut().until = limits::TEXT as u64;
    loop {
        buffer.clear();
        match parser.reader.read_event_into(&mut buffer).ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                let root = parser.open(&tag, 0).ok()?;
                return super::is_ncname(root.name()).then(|| (root.namespace.to_string(), root.name().to_owned()));
            }
            Event::DocType(doctype) => parser.entities.declare(&doctype),
            Event::Text(text) if !text.trim().is_empty() => return None,
            Event::Eof => return None,
            _ => {}
        }
    }
}

fn too_long() -> String {
    format!("a text, tag or comment is longer than the limit of {} MiB", limits::TEXT >> 20)
}

struct Parser<R> {
    reader: Reader<Tracked<R>>,
    entities: Entities,
    open: Vec<Element>,
    no_namespace: Rc<str>,
    /// Where the event in hand starts.
    line: u32,
    elements: usize,
}

impl<R: BufRead> Parser<R> {
    fn new(input: R, size: u64) -> Self {
        let mut reader = Reader::from_reader(Tracked::new(input, size));
        reader.config_mut().allow_dangling_amp = true;
        Self { reader, entities: Entities::default(), open: Vec::new(), no_namespace: "".into(), line: 1, elements: 0 }
    }

    fn document(&mut self, payloads: &[&str]) -> Result<Document, String> {
        let (mut buffer, mut irregular, mut root, mut has_doctype) = (Vec::new(), Vec::new(), None, false);
        loop {
            buffer.clear();
            self.line = self.reader.get_ref().line;
            let start = self.reader.get_ref().offset;
            self.reader.get_mut().until = start + limits::TEXT as u64;
            let event = self.reader.read_event_into(&mut buffer).map_err(|error| match error {
                quick_xml::Error::Io(error) if error.kind() == std::io::ErrorKind::FileTooLarge => too_long(),
                error => format!("not well-formed XML: {error}"),
            })?;
            self.reader.get_mut().until = u64::MAX;
            let mut closed = None;
            match event {
                Event::Start(_) | Event::Empty(_) if root.is_some() => {
                    return Err("there is a second root element".into());
                }
                Event::Start(tag) => {
                    let element = self.open(&tag, start)?;
                    if payloads.iter().any(|name| element.is(name)) {
                        skip::content(self.reader.get_mut()).map_err(|error| error.to_string())?;
                    }
                    self.open.push(element);
                }
                Event::Empty(tag) => closed = Some(self.open(&tag, start)?),
                Event::End(_) => {
                    closed = self.open.pop().map(|mut element| {
                        (element.inner.end, element.outer.end) = (start, self.reader.get_ref().offset);
                        element
                    });
                }
                Event::Text(text) => {
                    if text.starts_with('&') {
                        self.entities.irregular.push("an & is not escaped".into());
                    }
                    self.text(&text.xml10_content())?;
                }
                Event::CData(text) => self.text(&text.xml10_content())?,
                Event::GeneralRef(name) => {
                    let mut text = String::new();
                    self.entities.resolve(&name, &mut text, 0)?;
                    self.text(&text)?;
                }
                Event::DocType(doctype) => {
                    has_doctype = true;
                    self.entities.declare(&doctype);
                }
                Event::Eof => break,
                Event::Decl(_) | Event::PI(_) | Event::Comment(_) => {}
            }
            irregular.extend(self.entities.irregular.drain(..).map(|what| (self.line, what)));
            match (closed, self.open.last_mut()) {
                (Some(element), Some(parent)) => parent.children.push(Node::Element(element)),
                (Some(element), None) => root = Some(element),
                (None, _) => {}
            }
        }
        if let Some(element) = self.open.last() {
            return Err(format!(
                "the file ends inside <{}>, opened on line {}: it is cut short",
                element.qname, element.line
            ));
        }
        Ok(Document { root: root.ok_or("there is no XML element")?, irregular, has_doctype })
    }

    fn text(&mut self, text: &str) -> Result<(), String> {
        self.note_control_characters(text);
        match self.open.last_mut().map(|element| &mut element.children) {
            Some(children) => match children.last_mut() {
                Some(Node::Text(earlier)) if earlier.len() + text.len() > limits::TEXT => return Err(too_long()),
                Some(Node::Text(earlier)) => earlier.push_str(text),
                _ => children.push(Node::Text(text.to_owned())),
            },
            None if text.trim_matches(|c: char| c.is_whitespace() || c.is_control()).is_empty() => {}
            None => return Err("there is text outside the root element".into()),
        }
        Ok(())
    }

    fn note_control_characters(&mut self, text: &str) {
        if !self.open.is_empty() && !is_xml_text(text) {
            self.entities.irregular.push("there is a control character that XML does not allow".into());
        }
    }

    fn open(&mut self, tag: &BytesStart, start: u64) -> Result<Element, String> {
        self.elements += 1;
        if self.elements > limits::ELEMENTS {
            return Err(format!("it has more than {} elements; split it", limits::ELEMENTS));
        } else if self.open.len() >= limits::DEPTH {
            return Err(format!("elements are nested more than {} deep", limits::DEPTH));
        }
        let qname = tag.name().0.to_owned();
        let (mut attributes, mut declarations) = (Vec::new(), Vec::new());
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| format!("not well-formed XML in <{qname}>: {error}"))?;
            let mut value = String::new();
            match attribute.value.contains(['\r', '\n', '\t']) {
                true => self.entities.expand(
                    &attribute.value.replace("\r\n", " ").replace(['\r', '\n', '\t'], " "),
                    &mut value,
                    0,
                )?,
                false => self.entities.expand(&attribute.value, &mut value, 0)?,
            }
            self.note_control_characters(&value);
            match attribute.key.0 {
                "xmlns" => declarations.push((String::new(), value.into())),
                name => match name.strip_prefix("xmlns:") {
                    Some(prefix) => declarations.push((prefix.to_owned(), value.into())),
                    None => attributes.push(Attribute { qname: name.to_owned(), value }),
                },
            }
        }
        let prefix = qname.split_once(':').map_or("", |(prefix, _)| prefix);
        let in_scope = declarations.iter().chain(self.open.iter().rev().flat_map(|element| &element.declarations));
        let namespace = in_scope
            .into_iter()
            .find(|(declared, _)| declared == prefix)
            .map_or(&self.no_namespace, |found| &found.1)
            .clone();
        let end = self.reader.get_ref().offset;
        Ok(Element {
            qname,
            namespace,
            attributes,
            declarations,
            children: Vec::new(),
            line: self.line,
            outer: start..end,
            inner: end..end,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Document> {
        parse("t.xml", &text.to_owned().into(), &["raw"])
    }

    #[test]
    fn ranges_and_lines_point_into_the_file() {
        let text = "<?xml version='1.0'?>\n<a xmlns:p='u'>x\n<raw><raw b='>'/><![CDATA[</raw>]]><c>\n</c></raw> <p:b>é</p:b></a>";
        let root = read(text).unwrap().root;
        let cut = |range: &std::ops::Range<u64>| &text[range.start as usize..range.end as usize];
        assert_eq!(cut(&root.child("raw").unwrap().inner), "<raw b='>'/><![CDATA[</raw>]]><c>\n</c>");
        let b = root.child("b").unwrap();
        assert_eq!((cut(&b.outer), b.line, &*b.namespace), ("<p:b>é</p:b>", 4, "u"));
    }

    #[test]
    fn an_external_entity_stays_as_written() {
        let document =
            read("<!DOCTYPE a [<!ENTITY x SYSTEM 'other.txt'><!ENTITY y 'in&#241;'>]><a>&x; &y; R & D</a>").unwrap();
        assert_eq!(document.root.text(), "&x; inñ R & D");
        assert_eq!(document.irregular.len(), 2);
    }

    #[test]
    fn a_text_past_the_limit_is_refused_unless_it_is_a_payload() {
        let long = "x".repeat(limits::TEXT + (1 << 20));
        assert!(read(&format!("<a><!--{long}--></a>")).err().unwrap().to_string().contains("64 MiB"));
        assert!(read(&format!("<a><raw>{long}</raw></a>")).is_ok());
    }

    #[test]
    fn expansion_nesting_and_truncation_are_refused() {
        let entities: String =
            (1..12).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10))).collect();
        let cause = |text: &str| read(text).err().unwrap().to_string();
        assert!(
            cause(&format!("<!DOCTYPE a [<!ENTITY e0 '{}'>{entities}]><a>&e11;</a>", "x".repeat(999)))
                .contains("limit")
        );
        assert!(cause(&"<a>".repeat(5000)).contains("nested"));
        assert_eq!(cause("<a>\n<raw>abc"), "t.xml:2: the file ends inside <raw>, opened on line 2: it is cut short");
    }
}
