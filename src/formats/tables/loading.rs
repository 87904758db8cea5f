//! Finding the six tables, and any master list, among the sheets of the input.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::definition::{LISTS, Table};
use crate::bytes::File;
use crate::error::Result;
use crate::report::{Finding, Incident, Source};
use crate::sheets::{self, Cells, Container, HEAD, Sheet};
use crate::text::fold;

/// The sheet of our own workbooks that feeds their drop-downs.
pub const CHOICES: &str = "LISTAS";
const UNPRINTED: [&str; 3] = ["MUNICIPIOS", "REPERTORIO SERIES", "ARCHIVOS RECEPTORES"];

/// One sheet that holds rows of a table.
pub struct Origin {
    pub table: Table,
    file: Arc<str>,
    /// The required columns that it does not have.
    pub lacks: Vec<&'static str>,
    /// The titles of its columns that the table does not have.
    pub extra: Vec<String>,
}

pub struct Row {
    pub origin: Arc<Origin>,
    pub number: u32,
    line: u32,
    /// In the order of the table's columns, and then the extra ones.
    pub cells: Vec<String>,
}

impl Row {
    pub fn text(&self, column: &str) -> &str {
        self.origin.table.position(column).map_or("", |position| &self.cells[position])
    }

    /// A cell in its plain spelling, or its default. None if it is empty or faulty.
    pub fn plain(&self, column: &str) -> Option<Cow<'_, str>> {
        let position = self.origin.table.position(column)?;
        let column = &self.origin.table.columns()[position];
        let text = if self.cells[position].is_empty() { column.default } else { &self.cells[position] };
        column.plain(text).ok().filter(|_| !text.is_empty())
    }

    pub fn number(&self, column: &str) -> Option<u32> {
        self.plain(column)?.parse().ok()
    }

    pub fn source(&self, column: &str) -> Source {
        let table = self.origin.table.name();
        let path = if column.is_empty() { ["/", table].concat() } else { ["/", table, "/", column].concat() };
        Source { path: Some(path), line: Some(self.line.max(1)), ..Source::file(self.origin.file.clone()) }
    }

    pub fn incident(&self, column: &str, finding: Finding) -> Finding {
        let (table, value) = (self.origin.table.name().into(), self.text(column).chars().take(2000).collect());
        let incident = Incident { table, row: Some(self.number), column: column.into(), value };
        finding.at(&self.source(column)).about(column).in_table(incident)
    }
}

/// A fault of a whole table, or of a whole column.
pub fn of_table(table: &str, column: &str, finding: Finding) -> Finding {
    finding.in_table(Incident { table: table.into(), row: None, column: column.into(), value: String::new() })
}

#[derive(Default)]
pub struct Database {
    rows: [Vec<Row>; 6],
    /// The lists that came with the tables: names by code. That of a municipio has five digits, if its provincia is given.
    pub supplied: HashMap<&'static str, HashMap<u32, String>>,
}

fn column_named(table: Table, title: &str) -> Option<usize> {
    let title = fold(title);
    table.columns().iter().position(|column| column.names.contains(&title))
}

/// The table that a row is the header of, and how sure that is. A caption counts for less than a name.
fn header_of(cells: &Cells) -> Option<(usize, Table)> {
    let titles: Vec<_> =
        cells.iter().take(200).filter(|(_, title)| title.len() < 60).map(|(_, title)| fold(title)).collect();
    let score = |table: Table| {
        let weight = |(position, column): (usize, &super::definition::Column)| {
            let found = column.names.iter().position(|name| titles.contains(name));
            found.map_or(0, |which| {
                if position == 0 {
                    3
                } else if which == 0 {
                    2
                } else {
                    1
                }
            })
        };
        (table.columns().iter().enumerate().map(weight).sum::<usize>(), table)
    };
    Table::ALL.into_iter().map(score).max_by_key(|(score, _)| *score).filter(|(score, _)| *score >= 4)
}

fn score(cells: &Cells) -> usize {
    header_of(cells).map_or(0, |(score, _)| score)
}

/// A name folded, without its little words or what Access puts before it.
fn bare(name: &str) -> String {
    let words = name.split(|c: char| !c.is_alphabetic()).map(fold);
    words.filter(|word| !["de", "del", "t", "tb", "tbl", "tabla"].contains(&word.as_str())).collect()
}

fn list_named(name: &str) -> Option<&'static str> {
    let name = bare(name);
    UNPRINTED.into_iter().chain(LISTS.keys().copied()).chain([CHOICES]).find(|list| bare(list) == name)
}

/// Whether a file has the name of a master list.
pub fn is_list(file: &File) -> bool {
    list_named(file.stem()).is_some()
}

/// The table that a sheet holds, and the position of its header. One with no header must have the table's name.
fn table_in(sheet: &Sheet, name: &str) -> Option<(Table, Option<usize>)> {
    let headers = sheet.rows.iter().take(HEAD).enumerate().filter_map(|(at, row)| Some((header_of(&row.cells)?, at)));
    headers.rev().max_by_key(|((score, _), _)| *score).map(|((_, table), at)| (table, Some(at))).or_else(|| {
        let table = Table::ALL.into_iter().find(|table| bare(table.name()) == bare(name))?;
        let is_data = |cells: &Cells| cells.len() > 1 && table.columns()[0].plain(&cells[0].1).is_ok();
        sheet.rows.first().is_none_or(|first| is_data(&first.cells)).then_some((table, None))
    })
}

fn name_of<'a>(sheet: &'a Sheet, file: &'a File) -> &'a str {
    if sheet.name.is_empty() { file.stem() } else { &sheet.name }
}

/// Whether the file holds one of the tables. An Access file is taken to, so that what is wrong with it is told.
pub fn recognises(file: &File) -> bool {
    let holds_one = |sheet: &Sheet| !sheet.rows.is_empty() && table_in(sheet, name_of(sheet, file)).is_some();
    match Container::of(&file.blob) {
        Ok(Container::Access) => true,
        Ok(Container::OldExcel) => file.name.to_lowercase().ends_with(".xls"),
        _ => sheets::read(&file.name, &file.blob, HEAD, &score)
            .map_or_else(|_| file.name.to_lowercase().ends_with(".xlsx"), |found| found.iter().any(holds_one)),
    }
}

/// Each row's code is its first number, and its name the first cell after that which is not one.
fn supplied_list(sheet: &Sheet) -> HashMap<u32, String> {
    let titled = |names: &[&str]| {
        let mut titles = sheet.rows.iter().take(HEAD).flat_map(|row| &row.cells);
        titles
            .find(|(_, title)| names.iter().any(|name| fold(title).contains(name)) && title.len() < 16)
            .map(|(at, _)| *at)
    };
    let places = titled(&["cpro", "idprov", "codprov"]).zip(titled(&["cmun", "idmun", "codmun"]));
    let entry = |row: &sheets::Row| {
        let number = |at| row.cells.iter().find(|(column, _)| *column == at)?.1.parse::<u32>().ok();
        let code = match places {
            Some((provincia, municipio)) => {
                number(provincia)?.checked_mul(1000)?.checked_add(number(municipio)? % 1000)?
            }
            None => row.cells.iter().find_map(|(_, text)| text.parse().ok())?,
        };
        Some((
            code,
            row.cells
                .iter()
                .map(|(_, text)| text)
                .find(|text| text.parse::<u32>().is_err())
                .cloned()
                .unwrap_or_default(),
        ))
    };
    sheet.rows.iter().filter_map(entry).collect()
}

impl Database {
    pub fn rows(&self, table: Table) -> &[Row] {
        &self.rows[table as usize]
    }

    pub fn load<'f>(files: impl Iterator<Item = &'f File>, findings: &mut Vec<Finding>) -> Result<Self> {
        let mut database = Self::default();
        for file in files {
            for sheet in sheets::read(&file.name, &file.blob, usize::MAX, &score)? {
                let (name, source) = (name_of(&sheet, file).to_owned(), Source::file(file.name.clone()));
                match (list_named(&name), table_in(&sheet, &name)) {
                    _ if sheet.rows.is_empty() => {}
                    (Some(list), _) if UNPRINTED.contains(&list) => {
                        let found = Some(supplied_list(&sheet)).filter(|found| !found.is_empty());
                        found.into_iter().for_each(|found| database.supplied.entry(list).or_default().extend(found));
                    }
                    (Some(_), _) => {}
                    (None, Some((table, header))) => database.add(table, header, sheet, &source, findings),
                    (None, None) => {
                        findings.push(of_table(&name, "", Finding::new("tables.left-out/sheet", &[]).at(&source)))
                    }
                }
            }
        }
        Ok(database)
    }

    fn add(
        &mut self,
        table: Table,
        header: Option<usize>,
        mut sheet: Sheet,
        source: &Source,
        findings: &mut Vec<Finding>,
    ) {
        let (mut above, columns): (Vec<_>, _) =
            (sheet.rows.drain(..header.map_or(0, |at| at + 1)).collect(), table.columns());
        let mut note = |column: &str, line: u32, finding: Finding| {
            findings.push(of_table(table.name(), column, finding.at(&source.clone().at_line(line.max(1)))))
        };
        let in_order = || columns.iter().map(|column| column.name.to_owned()).enumerate().collect();
        let (line, titles) = above.pop().map_or_else(|| (1, in_order()), |row| (row.line, row.cells));
        if header.is_none() {
            note("", line, Finding::new("tables.unnamed", &[]));
        }
        for row in above {
            let text = row.cells.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(" ");
            note("", row.line, Finding::new("tables.left-out/title", &[&text]));
        }
        let (mut places, mut extra) = (HashMap::new(), Vec::new());
        let used: std::collections::BTreeSet<_> =
            sheet.rows.iter().flat_map(|row| &row.cells).map(|(at, _)| *at).collect();
        let untitled = used.into_iter().map(|at| (at, format!("COLUMNA_{}", at + 1)));
        for (at, title) in titles.iter().cloned().chain(untitled).take(1000) {
            let known = column_named(table, &title).filter(|position| !places.values().any(|taken| taken == position));
            places.entry(at).or_insert_with(|| {
                known.unwrap_or_else(|| {
                    note(&title, line, Finding::new("tables.column", &[&title]));
                    extra.push(if column_named(table, &title).is_some() {
                        format!("{title}_{}", at + 1)
                    } else {
                        title
                    });
                    columns.len() + extra.len() - 1
                })
            });
        }
        let absent = columns.iter().enumerate().filter(|(position, _)| !places.values().any(|taken| taken == position));
        let lacks: Vec<_> = absent
            .filter(|(_, column)| column.is_required && !sheet.rows.is_empty())
            .map(|(_, column)| column.name)
            .collect();
        lacks.iter().for_each(|column| note(column, line, Finding::new("tables.missing/column", &[column])));
        let origin = Arc::new(Origin { table, file: source.file.clone(), lacks, extra });
        // An export that is made page by page repeats its header.
        for row in sheet.rows.into_iter().filter(|row| row.cells != titles) {
            let mut cells = vec![String::new(); columns.len()];
            for (at, text) in row.cells {
                let position = places.get(&at).copied().unwrap_or(columns.len() + origin.extra.len().saturating_sub(1));
                cells.resize(cells.len().max(position + 1), String::new());
                cells[position] = if cells[position].is_empty() { text } else { format!("{} {text}", cells[position]) };
            }
            self.rows[table as usize].push(Row { origin: origin.clone(), number: row.number, line: row.line, cells });
        }
    }
}
