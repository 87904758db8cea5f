//! Mixed content, from EAD, EAC-CPF or XHTML, as plain text with marks over stretches of it.
//!
//! A blank line parts paragraphs and a line end stands for a line break. Lists, tables and
//! chronologies become one paragraph for each item or row.

use super::{attributes, place};
use crate::crosswalk::Field;
use crate::report::Source;
use crate::text::collapse;
use crate::xml::{Element, Node};

/// Elements that name something.
pub const NAMES: [&str; 10] =
    ["persname", "corpname", "famname", "name", "geogname", "subject", "genreform", "function", "occupation", "title"];
const BLOCKS: &str = " p div head item li defitem chronitem blockquote row tr list ul ol chronlist table note indexentry change \
    listhead address relation source abstract descriptivenote daodesc titlepage h1 h2 h3 h4 h5 h6 ";
const LINKS: [&str; 12] =
    ["extref", "ref", "extptr", "ptr", "archref", "bibref", "extrefloc", "refloc", "dao", "daoloc", "a", "reference"];

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Gap {
    #[default]
    None,
    Blank,
    Line,
    Paragraph,
}

#[derive(Default)]
pub struct Prose {
    text: String,
    /// Marks, and the attributes of inner elements that no mark stands for.
    parts: Vec<Field>,
    /// What goes before the next word.
    gap: Gap,
    /// Something in it is marked internal.
    pub internal: bool,
}

pub fn is_internal(element: &Element) -> bool {
    element.attribute("audience").is_some_and(|audience| audience.trim().eq_ignore_ascii_case("internal"))
}

/// Where a link element points.
pub fn href(element: &Element) -> Option<String> {
    let stated = |name| element.attribute(name).map(str::trim).filter(|value| !value.is_empty());
    stated("href").map(str::to_owned).or_else(|| stated("target").map(|target| format!("#{target}")))
}

/// The attributes of an element under their EAD 2002 names. Those that no table can know start with `@`.
pub fn qualifiers(element: &Element, source: &Source) -> Vec<Field> {
    let is_link = LINKS.iter().any(|name| element.is(name));
    let is_name = NAMES.iter().any(|name| element.is(name));
    attributes(element, source, |qname| {
        let name = qname.rsplit(':').next().unwrap_or(qname).to_lowercase();
        Some(match name.as_str() {
            "audience" if is_internal(element) => return None,
            "linktype" | "lang" => return None,
            "type" if qname.contains(':') => return None,
            "href" if is_link => return None,
            "target" if is_link && element.attribute("href").is_none() => return None,
            "title" | "linktitle" => "linktitle".into(),
            "role" | "linkrole" if is_link || qname.contains(':') => "@linkrole".into(),
            "localtype" | "unitdatetype" => "type".into(),
            "relator" => "role".into(),
            "identifier" if is_name => "authfilenumber".into(),
            "label" | "type" | "role" | "authfilenumber" | "source" | "rules" | "normal" | "datechar" | "certainty"
            | "unit" => name,
            _ => format!("@{name}"),
        })
    })
}

/// The text as it will be read after being written as prose.
pub fn normalised(text: &str) -> String {
    let mut prose = Prose::default();
    for (index, line) in text.split('\n').enumerate() {
        if index > 0 {
            prose.line_break();
        }
        prose.words(line);
    }
    prose.text.trim().to_owned()
}

impl Prose {
    /// The content of an element.
    pub fn of(element: &Element, source: &Source) -> Self {
        let mut prose = Self::default();
        prose.content(element, source);
        prose
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && self.parts.is_empty()
    }

    /// The field that `element` makes with this as its content.
    pub fn into_field(self, term: &str, element: &Element, source: &Source) -> Field {
        let mut field = self.into_bare_field(term, source);
        field.parts.splice(..0, qualifiers(element, source));
        field.internal |= is_internal(element);
        field.language = element.attribute("lang").map(crate::model::language::canonical);
        field
    }

    /// A field with this as its content, and no attributes of its own.
    pub fn into_bare_field(self, term: &str, source: &Source) -> Field {
        Field { internal: self.internal, ..Field::new(term, self.text, source.clone()).with_parts(self.parts) }
    }

    pub fn into_text(self) -> String {
        self.text
    }

    pub fn words(&mut self, text: &str) {
        let is_space = |c: char| c.is_ascii_whitespace();
        self.widen(if text.starts_with(is_space) { Gap::Blank } else { Gap::None });
        let words = collapse(text);
        if words.trim().is_empty() {
            return self.widen(if words.is_empty() { Gap::None } else { Gap::Blank });
        }
        if !self.text.is_empty() {
            self.text.push_str(["", " ", "\n", "\n\n"][self.gap as usize]);
        }
        self.text.push_str(&words);
        self.gap = if text.ends_with(is_space) { Gap::Blank } else { Gap::None };
    }

    fn widen(&mut self, gap: Gap) {
        if gap > self.gap {
            self.gap = gap;
        }
    }

    fn line_break(&mut self) {
        self.widen(if self.gap == Gap::Line { Gap::Paragraph } else { Gap::Line });
    }

    /// Adds an element as a paragraph or more, whatever it is.
    pub fn block(&mut self, element: &Element, parent: &Element, source: &Source) {
        self.widen(Gap::Paragraph);
        self.element(element, parent, source);
        self.widen(Gap::Paragraph);
    }

    pub fn content(&mut self, parent: &Element, source: &Source) {
        self.content_without(parent, source, |_| false);
    }

    /// The content, less the children that the caller reads itself.
    pub fn content_without(&mut self, parent: &Element, source: &Source, skip: impl Fn(&Element) -> bool) {
        let mut previous: Option<&Element> = None;
        for node in &parent.children {
            match node {
                Node::Text(text) => {
                    previous = previous.filter(|_| text.trim().is_empty());
                    self.words(text);
                }
                Node::Element(element) if skip(element) => self.widen(Gap::Blank),
                Node::Element(element) => {
                    previous.inspect(|previous| self.between(previous, parent));
                    self.element(element, parent, &place(source, element));
                    previous = Some(element);
                }
            }
        }
    }

    /// Punctuation for elements that meet with no text between them, where their layout was the only separator.
    fn between(&mut self, previous: &Element, parent: &Element) {
        let is_topic = ["subject", "geogname", "genreform"].iter().any(|name| parent.is(name));
        let separator = match previous.name().to_lowercase().as_str() {
            "entry" | "td" | "th" | "head01" => " |",
            "part" if is_topic => " --",
            "part" => ",",
            "fromdate" => " -",
            "label" => ":",
            "date" | "datesingle" | "daterange" if parent.is("chronitem") || parent.is("change") => ":",
            "emph" | "ref" | "extref" | "span" | "i" | "b" => return,
            _ => "",
        };
        let is_punctuated = separator.len() == 1 && self.text.ends_with([',', ':', ';', '.']);
        if self.gap < Gap::Line && !self.text.is_empty() && !is_punctuated {
            self.text.push_str(separator);
        }
        self.widen(Gap::Blank);
    }

    fn element(&mut self, element: &Element, parent: &Element, source: &Source) {
        let name = element.name().to_lowercase();
        let in_a_row = ["defitem", "change", "entry", "event", "chronitem"].iter().any(|name| parent.is(name));
        let gap = match name.as_str() {
            "lb" | "br" => return self.line_break(),
            "addressline" => Gap::Line,
            _ if BLOCKS.contains(&format!(" {name} ")) && !in_a_row => Gap::Paragraph,
            _ => Gap::None,
        };
        self.internal |= is_internal(element);
        self.widen(gap);
        let (start, position) = (self.text.len(), self.parts.len());
        self.content(element, source);
        self.widen(gap);

        let start = self.text.len() - self.text[start..].trim_start().len();
        let end = self.text[start..].find("\n\n").map_or(self.text.len(), |length| start + length);
        let mut parts = qualifiers(element, source);
        let is_ordered =
            ["type", "listtype"].iter().any(|name| parent.attribute(name) == Some("ordered")) || parent.is("ol");
        let mark = match name.as_str() {
            _ if LINKS.contains(&name.as_str()) && href(element).is_some() => {
                href(element).map(|href| ("extref", href))
            }
            _ if start == end => None,
            "emph" => {
                let render =
                    parts.iter().position(|part| part.term == "@render").map(|position| parts.remove(position).value);
                Some(("emph", render.unwrap_or_else(|| "plain".into())))
            }
            "unitdate" | "date" => Some(("mention", "date".into())),
            _ if NAMES.contains(&name.as_str()) => Some(("mention", name.clone())),
            "item" | "li" | "defitem" | "chronitem" | "indexentry" if !in_a_row => {
                Some(("block", if is_ordered { "numbered" } else { "item" }.into()))
            }
            "head" => Some(("block", "heading".into())),
            "blockquote" => Some(("block", "quote".into())),
            "row" => Some(("block", "row".into())),
            _ => None,
        };
        match mark {
            Some((term, value)) => self.parts.insert(
                position,
                Field { span: Some((start, end)), ..Field::markup(term, value, source.clone()).with_parts(parts) },
            ),
            None => {
                // The kind of a list is in the marks of its items.
                parts.retain(|part| {
                    !(name == "list" && matches!(part.term.as_str(), "type" | "@listtype") && part.value == "ordered")
                });
                parts.iter_mut().for_each(|part| part.term = format!("{name}/@{}", part.term.trim_start_matches('@')));
                self.parts.extend(parts);
            }
        }
    }
}
