//! Entity references, from the internal subset of a DOCTYPE only.

use std::collections::HashMap;
use std::sync::LazyLock;

use quick_xml::escape::{resolve_html5_entity, resolve_xml_entity};
use regex_lite::Regex;

use crate::limits;

#[derive(Default)]
pub struct Entities {
    internal: HashMap<String, String>,
    expanded: usize,
    /// What a strict parser with no DTD would have refused, since last taken.
    pub irregular: Vec<String>,
}

impl Entities {
    pub fn declare(&mut self, doctype: &str) {
        static ENTITY: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r#"<!ENTITY\s+([^%\s]+)\s+(?:"([^"]*)"|'([^']*)')"#).expect("a fixed pattern"));
        for found in ENTITY.captures_iter(doctype) {
            let value = found.get(2).or(found.get(3)).map_or("", |value| value.as_str());
            self.internal.entry(found[1].to_owned()).or_insert_with(|| value.to_owned());
        }
    }

    /// Appends `raw` with its references resolved.
    pub fn expand(&mut self, raw: &str, into: &mut String, depth: usize) -> Result<(), String> {
        let mut rest = raw;
        while let Some((before, after)) = rest.split_once('&') {
            into.push_str(before);
            match after.split_once(';').filter(|(name, _)| !name.contains([' ', '&', '='])) {
                Some((name, after)) => {
                    self.resolve(name, into, depth)?;
                    rest = after;
                }
                None => {
                    self.irregular.push("an & is not escaped".into());
                    into.push('&');
                    rest = after;
                }
            }
        }
        into.push_str(rest);
        Ok(())
    }

    /// Appends what `&name;` stands for. One that cannot be known here stays as written.
    pub fn resolve(&mut self, name: &str, into: &mut String, depth: usize) -> Result<(), String> {
        if let Some(number) = name.strip_prefix('#') {
            let code = number.strip_prefix('x').map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16));
            into.push(code.ok().and_then(char::from_u32).ok_or_else(|| format!("&{name}; is not a character"))?);
        } else if let Some(text) = resolve_xml_entity(name) {
            into.push_str(text);
        } else if let Some(value) = self.internal.get(name).cloned() {
            self.expanded += value.len() + 1;
            if depth > 16 || self.expanded > limits::ENTITY_EXPANSION {
                return Err(format!("the entity &{name}; expands beyond the limit"));
            }
            self.expand(&value, into, depth + 1)?;
        } else if let Some(text) = resolve_html5_entity(name) {
            self.irregular.push(format!("the entity &{name}; is not declared in the file, and was read as {text}"));
            into.push_str(text);
        } else {
            self.irregular.push(format!("the entity &{name}; is external or undeclared, and was kept as written"));
            into.extend(["&", name, ";"]);
        }
        Ok(())
    }
}
