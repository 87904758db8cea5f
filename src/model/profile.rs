//! The application profile: `schemas/profile.tsv` and `schemas/value-lists.tsv`.

use std::sync::LazyLock;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Levels, date, is_dir3, language, period};
use crate::text::{fold, tsv_rows};

/// The type of an element's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// A code of the named value list.
    Code(&'static str),
    Date,
    Period,
    Integer,
    Language,
    Dir3,
    /// A reference to bytes: `sha256:` and their digest.
    Payload,
    /// No value, only parts.
    Group,
}

/// What an element's statements hang from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parent {
    Unit,
    Group(&'static str),
    /// Any statement: it is a qualifier, such as a heading or an authority number.
    Statement,
}

#[derive(Debug)]
pub struct Element {
    pub id: &'static str,
    pub kind: Kind,
    pub parent: Parent,
    pub levels: Levels,
    pub repeatable: bool,
    /// A unit that lacks it takes it from the nearest unit above.
    pub inherited: bool,
    /// Never public.
    pub personal: bool,
    pub spanish: &'static str,
    pub english: &'static str,
}

#[derive(Debug)]
pub struct Code {
    pub code: &'static str,
    pub spanish: &'static str,
    pub english: &'static str,
}

pub struct Profile {
    pub elements: IndexMap<&'static str, Element, FxBuildHasher>,
    pub lists: IndexMap<&'static str, Vec<Code>>,
}

impl Profile {
    pub fn get() -> &'static Self {
        static PROFILE: LazyLock<Profile> = LazyLock::new(Profile::load);
        &PROFILE
    }

    pub fn element(id: &str) -> Option<&'static Element> {
        Self::get().elements.get(id)
    }

    pub fn codes(list: &str) -> &'static [Code] {
        Self::get().lists.get(list).map_or(&[], Vec::as_slice)
    }

    pub fn code(list: &str, code: &str) -> Option<&'static Code> {
        Self::codes(list).iter().find(|known| known.code == code)
    }

    fn load() -> Self {
        let mut lists = IndexMap::<_, Vec<_>>::new();
        for [list, code, spanish, english] in tsv_rows(include_str!("../../schemas/value-lists.tsv")) {
            lists.entry(list).or_default().push(Code { code, spanish, english });
        }
        let elements = tsv_rows(include_str!("../../schemas/profile.tsv")).map(|row| {
            let [id, kind, list, parent, levels, repeatable, inherited, personal, spanish, english] = row;
            let kind = match kind {
                "text" => Kind::Text,
                "code" => Kind::Code(list),
                "date" => Kind::Date,
                "period" => Kind::Period,
                "integer" => Kind::Integer,
                "language" => Kind::Language,
                "dir3" => Kind::Dir3,
                "payload" => Kind::Payload,
                "group" => Kind::Group,
                _ => panic!("schemas/profile.tsv: {id} has the unknown type {kind}"),
            };
            let parent = match parent {
                "" => Parent::Unit,
                "*" => Parent::Statement,
                group => Parent::Group(group),
            };
            let levels = levels.parse().expect("schemas/profile.tsv names known levels");
            let [repeatable, inherited, personal] = [repeatable, inherited, personal].map(|flag| flag == "yes");
            (id, Element { id, kind, parent, levels, repeatable, inherited, personal, spanish, english })
        });
        Self { elements: elements.collect(), lists }
    }
}

impl Element {
    /// The model's spelling of a value, or why it cannot be one of this element.
    pub fn canonical(&self, text: &str) -> Result<String, String> {
        match self.kind {
            Kind::Text | Kind::Group | Kind::Payload => Ok(text.to_owned()),
            Kind::Date => date::Date::parse(text).map(|date| date.to_string()),
            Kind::Period => Ok(period::canonical(text)),
            Kind::Language => Ok(language::canonical(text)),
            Kind::Dir3 => {
                Ok(Some(text.to_ascii_uppercase()).filter(|code| is_dir3(code)).unwrap_or_else(|| text.to_owned()))
            }
            Kind::Integer if text.bytes().all(|byte| byte.is_ascii_digit()) => Ok(text.to_owned()),
            Kind::Integer => Err("it is not a whole number".into()),
            Kind::Code(list) => {
                let codes = Profile::codes(list);
                let found = Profile::code(list, text).or_else(|| {
                    let folded = fold(text);
                    let spelt = |code: &&Code| {
                        let labelled = format!("{}{}", code.spanish, code.code);
                        [code.code, &labelled, code.spanish, code.english].iter().any(|known| fold(known) == folded)
                    };
                    codes.iter().find(spelt)
                });
                found
                    .map(|code| code.code.to_owned())
                    .ok_or_else(|| Self::not_listed(codes.iter().map(|code| code.code)))
            }
        }
    }

    /// The cause to give for a code outside `allowed`.
    pub fn not_listed<'a>(allowed: impl Iterator<Item = &'a str>) -> String {
        format!("it is not one of {}", allowed.collect::<Vec<_>>().join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Level;

    #[test]
    fn every_list_and_group_that_is_named_exists() {
        for element in Profile::get().elements.values() {
            assert!(!element.spanish.is_empty() && !element.english.is_empty(), "{}", element.id);
            if let Kind::Code(list) = element.kind {
                assert!(!Profile::codes(list).is_empty(), "{}", element.id);
            }
            if let Parent::Group(group) = element.parent {
                assert_eq!(Profile::element(group).map(|group| group.kind), Some(Kind::Group), "{}", element.id);
            }
        }
    }

    #[test]
    fn the_list_of_levels_is_the_enum() {
        let listed: Vec<_> = Profile::codes("level").iter().map(|code| Level::named(code.code).unwrap()).collect();
        assert_eq!(listed, Levels::ALL.iter().collect::<Vec<_>>());
    }
}
