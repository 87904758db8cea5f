//! An XML element with its place in the file.

use std::ops::Range;
use std::rc::Rc;

#[derive(Debug)]
pub enum Node {
    Element(Element),
    Text(String),
}

#[derive(Debug)]
pub struct Attribute {
    /// As written, with its prefix.
    pub qname: String,
    pub value: String,
}

impl Attribute {
    pub fn name(&self) -> &str {
        local(&self.qname)
    }

    /// Whether it speaks to XML tools and says nothing of the record.
    pub fn is_plumbing(&self) -> bool {
        self.qname.starts_with("xsi:") || self.name().to_lowercase().ends_with("schemalocation")
    }
}

#[derive(Debug)]
pub struct Element {
    /// As written, with its prefix.
    pub qname: String,
    pub namespace: Rc<str>,
    /// Without the namespace declarations.
    pub attributes: Vec<Attribute>,
    /// Prefix (empty for the default) and namespace.
    pub declarations: Vec<(String, Rc<str>)>,
    pub children: Vec<Node>,
    pub line: u32,
    /// Its bytes, tags included.
    pub outer: Range<u64>,
    /// The bytes between its tags.
    pub inner: Range<u64>,
}

fn local(qname: &str) -> &str {
    qname.bytes().position(|byte| byte == b':').map_or(qname, |colon| &qname[colon + 1..])
}

impl Element {
    pub fn name(&self) -> &str {
        local(&self.qname)
    }

    /// Whether it has this local name, in any case.
    pub fn is(&self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(name)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|found| found.name().eq_ignore_ascii_case(name)).map(|found| found.value.as_str())
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.children.iter().filter_map(|node| match node {
            Node::Element(element) => Some(element),
            Node::Text(_) => None,
        })
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.elements().filter(move |element| element.is(name))
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.elements().find(|element| element.is(name))
    }

    /// This element or the outermost ones under it that pass the test.
    pub fn outermost<'a>(&'a self, test: &dyn Fn(&Element) -> bool) -> Vec<&'a Element> {
        match test(self) {
            true => vec![self],
            false => self.elements().flat_map(|child| child.outermost(test)).collect(),
        }
    }

    /// The text directly inside it.
    pub fn own_text(&self) -> String {
        let texts = self.children.iter().filter_map(|node| match node {
            Node::Text(text) => Some(text.as_str()),
            Node::Element(_) => None,
        });
        texts.collect()
    }

    /// All the text under it, with a blank where child elements meet.
    pub fn text(&self) -> String {
        let mut all = String::new();
        let mut after_element = false;
        for node in &self.children {
            match node {
                Node::Text(text) => all.push_str(text),
                Node::Element(element) => {
                    all.extend(after_element.then_some(' '));
                    all.push_str(&element.text());
                }
            }
            after_element = matches!(node, Node::Element(_));
        }
        all
    }
}
