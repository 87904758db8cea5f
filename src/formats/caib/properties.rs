//! What caibModel allows of each property: `schemas/caib-properties.tsv`.

use crate::crosswalk::Crosswalk;
use crate::model::Kind;

pub struct Property {
    /// The type or aspect that declares it.
    pub owner: &'static str,
    pub datatype: &'static str,
    pub multiple: bool,
    /// Joined by `|`. Empty when any value is.
    pub allowed: &'static str,
}

impl Property {
    pub fn named(qname: &str) -> Option<Self> {
        static ROWS: std::sync::LazyLock<Vec<Vec<&str>>> = std::sync::LazyLock::new(|| {
            include_str!("../../../schemas/caib-properties.tsv")
                .lines()
                .map(|line| line.split('\t').collect())
                .collect()
        });
        match ROWS.iter().find(|row| row[0] == qname)?[..] {
            [_, owner, datatype, multiple, allowed] => {
                Some(Self { owner, datatype, multiple: multiple == "yes", allowed })
            }
            _ => None,
        }
    }

    /// Why the server would refuse the value.
    pub fn refusal(&self, value: &str) -> Option<String> {
        if !self.allowed.is_empty() && !self.allowed.split('|').any(|allowed| allowed == value) {
            return Some(format!("caibModel allows only {}", self.allowed.replace('|', ", ")));
        }
        let fits = match self.datatype {
            "int" => value.parse::<i32>().is_ok(),
            "long" => value.parse::<i64>().is_ok(),
            "boolean" => value.parse::<bool>().is_ok(),
            _ => true,
        };
        (!fits).then(|| format!("caibModel wants a value of type {}", self.datatype))
    }
}

pub fn can_write(term: &str) -> bool {
    term == "name" || Property::named(term).is_some()
}

/// Whether every property that takes codes of this list allows this one.
pub fn can_write_code(crosswalk: &Crosswalk, list: &str, code: &str) -> bool {
    if list == "level" {
        return ["eni:expediente", "eni:agregacionDoc", "eni:documento"].contains(&code);
    }
    let rows = crosswalk.rows.iter().filter(|row| {
        row.writes && row.element().is_some_and(|element| matches!(element.kind, Kind::Code(of) if of == list))
    });
    rows.filter_map(|row| Property::named(&row.term)).all(|property| property.refusal(code).is_none())
}
