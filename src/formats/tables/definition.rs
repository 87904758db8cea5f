//! The tables, their columns and the master lists; and what a cell of each type may hold.

use std::borrow::Cow;
use std::sync::LazyLock;

use indexmap::IndexMap;

use crate::model::date::Date;
use crate::report::Finding;
use crate::text::{fold, tsv_rows};

pub const YES: &str = "Sí";
pub const NO: &str = "No";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Table {
    Archivo,
    Cuadro,
    Ingresos,
    Documentos,
    Servicios,
    Salidas,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Key,
    Integer,
    Year,
    /// So many digits, of which a spreadsheet may have lost the leading zeros.
    Code(usize),
    Text(usize),
    Memo,
    Flag,
    Date,
}

pub struct Column {
    pub name: &'static str,
    pub kind: Kind,
    pub is_required: bool,
    pub default: &'static str,
    /// A master list or another table.
    pub values_from: &'static str,
    /// A word, and the column and the value that it speaks of.
    pub rule: (&'static str, &'static str, &'static str),
    /// Folded, its own first.
    pub names: Vec<String>,
}

static TABLES: LazyLock<IndexMap<&str, Vec<Column>>> = LazyLock::new(|| {
    let mut tables = IndexMap::<_, Vec<_>>::new();
    for row in tsv_rows(include_str!("../../../schemas/archiva-tables.tsv")) {
        let [table, name, kind, size, required, default, values_from, rule, others] = row;
        let size = size.parse().unwrap_or_default();
        let kind = match kind {
            "key" => Kind::Key,
            "integer" => Kind::Integer,
            "year" => Kind::Year,
            "code" => Kind::Code(size),
            "text" => Kind::Text(size),
            "memo" => Kind::Memo,
            "flag" => Kind::Flag,
            "date" => Kind::Date,
            _ => panic!("schemas/archiva-tables.tsv: {name} has the unknown type {kind}"),
        };
        let mut words = rule.split([' ', '=']);
        let [word, other, value] = std::array::from_fn(|_| words.next().unwrap_or_default());
        let names = [name].into_iter().chain(others.split('|').filter(|other| !other.is_empty())).map(fold).collect();
        let (is_required, rule) = (required == "yes", (word, other, value));
        tables.entry(table).or_default().push(Column { name, kind, is_required, default, values_from, rule, names });
    }
    tables
});

/// Id and words of each value.
pub type List = Vec<(&'static str, &'static str)>;

/// The lists that the specification prints, and the provincias.
pub static LISTS: LazyLock<IndexMap<&str, List>> = LazyLock::new(|| {
    let mut lists = IndexMap::<_, List>::new();
    for [list, id, words] in tsv_rows(include_str!("../../../schemas/archiva-lists.tsv")) {
        lists.entry(list).or_default().push((id, words));
    }
    lists
});

impl Table {
    pub const ALL: [Self; 6] =
        [Self::Archivo, Self::Cuadro, Self::Ingresos, Self::Documentos, Self::Servicios, Self::Salidas];

    pub fn name(self) -> &'static str {
        TABLES.keys()[self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        TABLES.get_index_of(name).map(|index| Self::ALL[index])
    }

    /// Its key comes first.
    pub fn columns(self) -> &'static [Column] {
        &TABLES[self as usize]
    }

    pub fn position(self, column: &str) -> Option<usize> {
        self.columns().iter().position(|known| known.name == column)
    }
}

/// `1234`, `1.234`, `1234,00` or `1234.0`.
fn integer(text: &str) -> Option<i32> {
    text.parse().ok().or_else(|| {
        let is_zeros = |(_, decimals): &(&str, &str)| {
            (1..3).contains(&decimals.len()) && decimals.bytes().all(|byte| byte == b'0')
        };
        let whole = text.rsplit_once([',', '.']).filter(is_zeros).map_or(text, |(whole, _)| whole);
        whole.split('.').skip(1).all(|group| group.len() == 3).then(|| whole.replace('.', "").parse().ok())?
    })
}

fn day(text: &str) -> Option<String> {
    // A date cell that has lost its format is a count of days.
    if let Some(days) = integer(text).filter(|days| (10_000..80_000).contains(days)) {
        return jiff::civil::date(1899, 12, 30)
            .checked_add(jiff::Span::new().days(days))
            .ok()
            .map(|day| day.to_string());
    }
    let date = Date::parse(text).ok().filter(|date| date.first_day() == date.last_day())?;
    Some(date.to_string().replace("T00:00:00", ""))
}

impl Column {
    pub fn list(&self) -> Option<&'static List> {
        LISTS.get(self.values_from)
    }

    /// The id of a value of its list that is given as `4`, `Registrado` or `4 - Registrado`.
    fn listed(&self, text: &str) -> Option<&'static str> {
        let list = self.list()?;
        let (number, words) = text.split_once(" - ").unwrap_or((text, ""));
        let found = match integer(number) {
            Some(number) => list
                .iter()
                .find(|(id, known)| id.parse() == Ok(number) && (words.is_empty() || fold(words) == fold(known))),
            None => list
                .iter()
                .find(|(_, known)| *known == text)
                .or_else(|| list.iter().find(|(_, known)| fold(known) == fold(text))),
        };
        found.map(|(id, _)| *id)
    }

    pub fn words(&self, id: &str) -> Option<&'static str> {
        self.list()?.iter().find(|(known, _)| *known == id).map(|(_, words)| *words)
    }

    /// The plain spelling of a cell that is not empty, or what is wrong with it. A text may still be too long.
    pub fn plain<'t>(&self, text: &'t str) -> Result<Cow<'t, str>, Box<Finding>> {
        let number = |number: i32| if number.to_string() == text { text.into() } else { number.to_string().into() };
        let details = [self.name, text];
        Err(Box::new(match (self.list(), self.kind) {
            _ if crate::sheets::is_error(text) => Finding::new("tables.type/error", &details),
            (Some(list), _) => {
                if let Some(id) = self.listed(text) {
                    return Ok(id.into());
                }
                let values = match list.len() {
                    ..16 => list.iter().map(|(id, words)| format!("{id} {words}")).collect::<Vec<_>>().join(", "),
                    count => format!("{}…{}", list[0].0, list[count - 1].0),
                };
                Finding::new("tables.master", &[self.name, text, self.values_from, &values])
            }
            (_, Kind::Text(_) | Kind::Memo) => return Ok(text.into()),
            (_, Kind::Key | Kind::Integer) => match integer(text).filter(|number| *number >= 0) {
                Some(found) => return Ok(number(found)),
                None => Finding::new("tables.type/integer", &details),
            },
            (_, Kind::Year) => match integer(text).filter(|year| (0..10_000).contains(year)) {
                Some(found) => return Ok(number(found)),
                None => Finding::new("tables.type/year", &details),
            },
            (_, Kind::Code(digits)) => {
                match integer(text).filter(|code| *code >= 0).map(|code| format!("{code:0digits$}")) {
                    Some(code) if code.len() == digits => return Ok(code.into()),
                    _ => Finding::new("tables.type/code", &[self.name, text, &digits.to_string()]),
                }
            }
            (_, Kind::Flag) => match fold(text).as_str() {
                "si" | "s" | "verdadero" | "true" | "yes" | "1" | "x" | "activado" => return Ok(YES.into()),
                "no" | "n" | "falso" | "false" | "0" | "desactivado" => return Ok(NO.into()),
                _ => Finding::new("tables.type/flag", &details),
            },
            (_, Kind::Date) => match day(text) {
                Some(day) => return Ok(day.into()),
                None => Finding::new("tables.type/date", &details),
            },
        }))
    }
}

/// Whether a number in a column of years can be one. Access puts 0 in a number that nobody filled in.
pub fn is_year(plain: &str) -> bool {
    plain.len() > 2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_spanish_programs_export_them() {
        assert_eq!(["1234", "1.234", "1234,00", "1.234,00", "1234.0", "01234"].map(integer), [Some(1234); 6]);
        assert_eq!(["12,5", "1.23", "1,234", "12 b", "99999999999"].map(integer), [None; 5]);
        assert_eq!(integer("1.000"), Some(1000));
    }

    #[test]
    fn every_rule_names_a_column_that_exists() {
        for table in Table::ALL {
            for Column { rule: (word, other, _), values_from, name, .. } in table.columns() {
                let holder = Table::named(values_from).filter(|_| *word == "to").unwrap_or(table);
                assert!(other.is_empty() || holder.position(other).is_some(), "{name}");
            }
        }
    }
}
