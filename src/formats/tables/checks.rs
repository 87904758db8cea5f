//! Every fault of every cell, and of the references between the tables.

use std::collections::{HashMap, HashSet};

use super::definition::{Column, Kind, Table, YES, is_year};
use super::loading::{Database, Row, of_table};
use crate::report::Finding;

/// For each table, the index of the first row with each key.
pub struct Keys([HashMap<u32, usize>; 6]);

impl Keys {
    pub fn of(database: &Database) -> Self {
        Self(Table::ALL.map(|table| {
            let rows = database.rows(table).iter().enumerate().rev();
            rows.filter_map(|(index, row)| Some((row.number(table.columns()[0].name)?, index))).collect()
        }))
    }

    /// The index of the row of `table` that a cell names.
    pub fn named_by(&self, row: &Row, column: &str, table: Table) -> Option<usize> {
        self.0[table as usize].get(&row.number(column)?).copied()
    }
}

struct Checker<'a> {
    database: &'a Database,
    keys: &'a Keys,
    /// The row that first had each value of a column that must not repeat.
    seen: HashMap<(&'static str, String), u32>,
    unchecked: HashSet<(Table, &'static str)>,
}

pub fn check(database: &Database, keys: &Keys, findings: &mut Vec<Finding>) {
    match database.rows(Table::Archivo) {
        [] => findings.push(of_table(Table::Archivo.name(), "", Finding::new("tables.missing/table", &[]))),
        [_, second, ..] => findings.push(second.incident("ID_ARCHIVO", Finding::new("tables.doubt/archives", &[]))),
        [_] => {}
    }
    let mut checker = Checker { database, keys, seen: HashMap::new(), unchecked: HashSet::new() };
    for table in Table::ALL {
        for (index, row) in database.rows(table).iter().enumerate() {
            for (column, text) in table.columns().iter().zip(&row.cells) {
                let mut add = |finding: Option<Finding>| {
                    findings.extend(finding.map(|finding| row.incident(column.name, finding)))
                };
                if text.is_empty() {
                    let is_needed = column.is_required && !row.origin.lacks.contains(&column.name);
                    add(is_needed.then(|| Finding::new("tables.required", &[column.name])));
                    continue;
                }
                match column.plain(text) {
                    Err(finding) => add(Some(*finding)),
                    Ok(plain) => {
                        add(checker.of_kind(row, index, column, &plain));
                        add(checker.of_rule(row, column, &plain));
                        add(checker.of_reference(row, column, &plain));
                    }
                }
            }
        }
        for column in table.columns().iter().filter(|column| checker.unchecked.contains(&(table, column.name))) {
            findings.push(of_table(
                table.name(),
                column.name,
                Finding::new("tables.unchecked", &[column.name, column.values_from]),
            ));
        }
    }
    for row in database.rows(Table::Documentos) {
        let ingreso =
            keys.named_by(row, "ID_INGRESO", Table::Ingresos).map(|index| &database.rows(Table::Ingresos)[index]);
        let series = row.plain("ID_CUADROSERIE").zip(ingreso.and_then(|ingreso| ingreso.plain("ID_CUADROSERIE")));
        if let Some((own, its)) = series.filter(|(own, its)| own != its) {
            findings.push(row.incident("ID_CUADROSERIE", Finding::new("tables.doubt/ingreso", &[&own, &its])));
        }
    }
}

/// The name that a supplied list gives to the code in a cell.
pub fn supplied_name<'d>(database: &'d Database, row: &Row, column: &Column) -> Option<&'d String> {
    let (list, code) = (database.supplied.get(column.values_from)?, row.number(column.name)?);
    match (column.rule, row.number(column.rule.1)) {
        (("within", ..), Some(provincia)) => list.get(&(provincia * 1000 + code)).or_else(|| list.get(&code)),
        (("within", ..), None) => list.iter().find(|(known, _)| *known % 1000 == code).map(|(_, name)| name),
        _ => list.get(&code),
    }
}

impl Checker<'_> {
    fn of_kind(&self, row: &Row, index: usize, column: &Column, plain: &str) -> Option<Finding> {
        let table = row.origin.table;
        match column.kind {
            Kind::Text(most) if plain.len() > most && plain.chars().count() > most => Some(Finding::new(
                "tables.length",
                &[column.name, &plain.chars().count().to_string(), &most.to_string()],
            )),
            Kind::Year if !is_year(plain) => Some(Finding::new("tables.doubt/year", &[column.name, plain])),
            Kind::Key => self.keys.named_by(row, column.name, table).filter(|first| *first != index).map(|first| {
                Finding::new(
                    "tables.duplicate",
                    &[column.name, plain, &self.database.rows(table)[first].number.to_string()],
                )
            }),
            _ => None,
        }
    }

    fn of_rule(&mut self, row: &Row, column: &Column, plain: &str) -> Option<Finding> {
        let (name, (word, other, value)) = (column.name, column.rule);
        let differs = || row.plain(other).is_some_and(|found| found != value);
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        match word {
            "when" => differs().then(|| Finding::new("tables.condition", &[name, other, value])),
            "usually" => differs().then(|| Finding::new("tables.doubt/condition", &[name, other, value])),
            "after" => {
                let day = |plain: &str| format!("{plain:0>4.10}");
                let start = row.plain(other).filter(|start| is_year(plain) && day(plain) < day(start));
                start.map(|_| Finding::new("tables.doubt/dates", &[name, row.text(name), other]))
            }
            "unique" => {
                let first = self.seen.get(&(name, plain.to_owned())).copied();
                self.seen.entry((name, plain.to_owned())).or_insert(row.number);
                first.map(|first| Finding::new("tables.duplicate", &[name, plain, &first.to_string()]))
            }
            "numbered" => {
                let fits = plain.split_once('/').is_some_and(|(number, year)| is_digits(number) && is_digits(year));
                (!fits).then(|| Finding::new("tables.doubt/numbered", &[name, plain]))
            }
            _ => None,
        }
    }

    fn of_reference(&mut self, row: &Row, column: &Column, plain: &str) -> Option<Finding> {
        let (name, from) =
            (column.name, Some(column.values_from).filter(|from| !from.is_empty() && column.list().is_none())?);
        let Some(table) = Table::named(from) else {
            if !self.database.supplied.contains_key(from) {
                self.unchecked.insert((row.origin.table, name));
                return None;
            }
            let is_absent = supplied_name(self.database, row, column).is_none();
            return is_absent.then(|| Finding::new("tables.master", &[name, plain, from, from]));
        };
        let Some(index) = self.keys.named_by(row, name, table) else {
            return Some(Finding::new("tables.reference", &[name, plain, from]));
        };
        let (_, flag, wanted) = column.rule;
        self.database.rows(table)[index].plain(flag).filter(|found| found != wanted).map(|_| match (table, wanted) {
            (Table::Documentos, _) => Finding::new("tables.unregistered", &[name, plain]),
            (_, YES) => Finding::new("tables.serie/needed", &[name, plain]),
            _ => Finding::new("tables.serie/barred", &[name, plain]),
        })
    }
}
