//! A parsed graph that remembers the order of its triples and which have been read.

use std::cell::Cell;
use std::collections::HashSet;

use indexmap::IndexMap;
use oxrdf::Term;
use oxrdfio::RdfParser;

use super::iris::Names;
use super::{Syntax, TYPE};
use crate::error::{Error, Result};
use crate::formats::Text;
use crate::formats::prose::Prose;
use crate::limits;
use crate::report::Source;
use crate::xml;

/// Stands in for the base of a file that has relative IRIs and states none.
pub const NO_BASE: &str = "https://pasarela.example/relative/";

#[derive(PartialEq)]
pub enum Object {
    Node(String),
    Literal { text: String, language: Option<String> },
}

pub struct Property {
    pub term: String,
    pub object: Object,
    pub source: Source,
    pub used: Cell<bool>,
}

impl Property {
    pub fn node(&self) -> Option<&str> {
        match &self.object {
            Object::Node(node) => Some(node),
            Object::Literal { .. } => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        match &self.object {
            Object::Literal { text, .. } => Some(text),
            Object::Node(_) => None,
        }
    }
}

pub struct Graph {
    pub names: Names,
    pub nodes: IndexMap<String, Vec<Property>>,
}

impl Graph {
    pub fn parse(syntax: Syntax, texts: &[Text], names: Names) -> Result<Self> {
        let mut graph = Self { names, nodes: IndexMap::new() };
        let mut seen = HashSet::new();
        for (file, text) in texts.iter().enumerate() {
            let content = prepared(syntax, text)?;
            // N-Triples is Turtle, and so is much that claims to be N-Triples.
            let format = if syntax == Syntax::NTriples { Syntax::Turtle } else { syntax }.format();
            let parser = RdfParser::from_format(format)
                .with_base_iri(NO_BASE)
                .map_err(|error| Error::Usage(error.to_string()))?;
            let parser = if syntax == Syntax::Xml || syntax == Syntax::JsonLd { parser.lenient() } else { parser };
            let line = Cell::new(0);
            let mut blanks = IndexMap::new();
            for quad in parser.for_reader(Lines { rest: content.as_bytes(), line: &line, at_line_start: true }) {
                let source = text.source().at_line(line.get());
                let quad = quad.map_err(|error| syntax_error(source.clone(), error))?;
                // A parser names anonymous nodes at random, which must not reach the ids.
                let mut name = |term: Term| match term {
                    Term::NamedNode(node) => node.into_string(),
                    other => {
                        let next = blanks.len();
                        format!("_:{file}-{}", blanks.entry(other).or_insert(next))
                    }
                };
                let subject = name(quad.subject.into());
                let object = match quad.object {
                    Term::Literal(literal) => Object::literal(&literal, &source),
                    node => Object::Node(name(node)),
                };
                let term = graph.names.term(quad.predicate.as_str());
                let key = match &object {
                    Object::Node(node) => format!("{subject} {term} <{node}"),
                    Object::Literal { text, language } => format!("{subject} {term} {language:?}{text}"),
                };
                if seen.len() >= limits::ELEMENTS {
                    return Err(Error::input(
                        source,
                        format!("there are more than {} triples; split it", limits::ELEMENTS),
                    ));
                } else if seen.insert(key) {
                    let source =
                        Source { path: Some(format!("<{}> {term}", subject.trim_start_matches(NO_BASE))), ..source };
                    graph.nodes.entry(subject).or_default().push(Property {
                        term,
                        object,
                        source,
                        used: Cell::new(false),
                    });
                }
            }
        }
        Ok(graph)
    }

    pub fn properties(&self, node: &str) -> &[Property] {
        self.nodes.get(node).map_or(&[], Vec::as_slice)
    }

    pub fn all<'g>(&'g self, node: &str, term: &'g str) -> impl Iterator<Item = &'g Property> + use<'g> {
        self.properties(node).iter().filter(move |property| property.term == term)
    }

    pub fn classes(&self, node: &str) -> Vec<String> {
        self.all(node, TYPE).filter_map(Property::node).map(|class| self.names.term(class)).collect()
    }
}

impl Object {
    fn literal(literal: &oxrdf::Literal, source: &Source) -> Self {
        let is_markup = ["#XMLLiteral", "#HTML"].iter().any(|datatype| literal.datatype().as_str().ends_with(datatype));
        let markup =
            is_markup.then(|| xml::parse("", &format!("<div>{}</div>", literal.value()).into(), &[]).ok()).flatten();
        let Some(markup) = markup else {
            return Self::Literal { text: literal.value().to_owned(), language: literal.language().map(str::to_owned) };
        };
        let language = markup
            .root
            .outermost(&|element| element.attribute("lang").is_some())
            .first()
            .and_then(|element| element.attribute("lang"))
            .map(str::to_owned);
        let field = Prose::of(&markup.root, source).into_bare_field("", source);
        // Links would be lost with the markup, so each follows the text.
        let links = field
            .parts
            .iter()
            .filter(|part| part.term == "extref" && !field.value.contains(&part.value))
            .map(|link| format!("\n\n{}", link.value));
        Self::Literal { text: format!("{}{}", field.value, links.collect::<String>()), language }
    }
}

/// The text with what would stop the parser taken out, once it is known to be within the limits.
fn prepared(syntax: Syntax, text: &Text) -> Result<String> {
    let mut content = text.text.to_text()?;
    if syntax == Syntax::Xml {
        if content.contains("<!ENTITY") {
            // The limits on entities are in our own parser.
            xml::parse(&text.file.name, &text.text, &[])?;
        }
        if let Some(end) = content.trim_start().starts_with("<?xml ").then(|| content.find("?>")).flatten() {
            let lines = "\n".repeat(content[..end].matches('\n').count());
            content.replace_range(..end + 2, &lines);
        }
        content = without_comments(&content);
    } else if syntax == Syntax::JsonLd {
        serde_json::from_str::<serde_json::Value>(&content)
            .map_err(|error| crate::formats::json_text::syntax_error(&text.source(), &error))?;
    }
    Ok(content)
}

/// The parser refuses a text that a comment parts in two. Line ends inside one move into the next end tag.
fn without_comments(xml: &str) -> String {
    let (mut clean, mut rest, mut lines) = (String::with_capacity(xml.len()), xml, 0);
    while let Some(start) = rest.find('<') {
        clean.push_str(&rest[..start]);
        rest = &rest[start..];
        let close = [("<!--", "-->"), ("<![CDATA[", "]]>")]
            .iter()
            .find(|(open, _)| rest.starts_with(open))
            .map_or(">", |(_, close)| close);
        let Some(end) = rest.find(close).map(|end| end + close.len()) else { break };
        match close {
            "-->" => lines += rest[..end].matches('\n').count(),
            _ if rest.starts_with("</") => {
                clean.extend([&rest[..end - 1], &"\n".repeat(std::mem::take(&mut lines)), ">"])
            }
            _ => clean.push_str(&rest[..end]),
        }
        rest = &rest[end..];
    }
    clean + rest
}

fn syntax_error(mut source: Source, error: oxrdfio::RdfParseError) -> Error {
    if let oxrdfio::RdfParseError::Syntax(error) = &error {
        source.line = error.location().map(|place| place.start.line as u32 + 1).or(source.line);
    }
    let is_remote = error.to_string().contains("remote context") || error.to_string().contains("LoadDocumentCallback");
    Error::input(
        source,
        if is_remote {
            "its @context is at a URL, which is never fetched; put the context in the file".to_owned()
        } else {
            format!("not valid RDF: {error}")
        },
    )
}

/// Hands the parser one line at a time, so that the line of each triple is known.
struct Lines<'a> {
    rest: &'a [u8],
    line: &'a Cell<u32>,
    at_line_start: bool,
}

impl std::io::Read for Lines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let window = &self.rest[..self.rest.len().min(buffer.len())];
        let length = memchr::memchr(b'\n', window).map_or(window.len(), |end| end + 1);
        buffer[..length].copy_from_slice(&window[..length]);
        self.line.set(self.line.get() + u32::from(self.at_line_start && length > 0));
        self.at_line_start = window[..length].ends_with(b"\n");
        self.rest = &self.rest[length..];
        Ok(length)
    }
}
