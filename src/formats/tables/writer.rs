//! The rows as a zip of CSV or as a workbook, and the empty workbook.

use std::io::Write;

use super::definition::{Column, Kind, LISTS, NO, Table, YES};
use super::layout;
use super::loading::CHOICES;
use super::rows::Rows;
use crate::crosswalk::Export;
use crate::error::Result;
use crate::formats::{Package, Packaging};
use crate::sheets::{self, LONGEST_CELL, Value, Workbook};

fn titles(table: Table, rows: &Rows) -> Vec<&str> {
    table.columns().iter().map(|column| column.name).chain(rows.extra.iter().map(String::as_str)).collect()
}

pub fn write_csv(export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    let mut zip = Package::zip(sink);
    for (table, rows) in Table::ALL.into_iter().zip(&layout::rows(export, usize::MAX)) {
        let (name, titles): (String, _) = (crate::text::without_accents(table.name()).collect(), titles(table, rows));
        let width = titles.len();
        let lines = rows
            .rows
            .iter()
            .map(|row| row.cells.iter().map(String::as_str).chain(std::iter::repeat("")).take(width).collect());
        zip.add(&name.replace(' ', "_"), "csv", |sink| sheets::write_csv(sink, [titles].into_iter().chain(lines)))?;
    }
    Ok(zip.finish()?)
}

pub fn write_workbook(export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    workbook(&layout::rows(export, LONGEST_CELL), sink).map(|()| Packaging::Single)
}

/// The six tables with no row, to be filled in.
pub fn template(sink: &mut dyn Write) -> Result<()> {
    workbook(&Default::default(), sink)
}

fn value<'a>(column: Option<&Column>, text: &'a str) -> Value<'a> {
    let typed = match column.map(|column| column.kind) {
        Some(Kind::Key | Kind::Integer | Kind::Year) => text.parse().ok().map(Value::Number),
        Some(Kind::Date) => jiff::civil::Date::strptime("%d/%m/%Y", text).ok().map(Value::Day),
        _ => None,
    };
    typed.unwrap_or(Value::Text(text))
}

fn workbook(tables: &[Rows; 6], sink: &mut dyn Write) -> Result<()> {
    let lists =
        LISTS.iter().map(|(name, list)| (*name, list.iter().map(|(id, words)| format!("{id} - {words}")).collect()));
    let lists: Vec<(_, Vec<String>)> = lists.chain([("SÍ/NO", vec![YES.into(), NO.into()])]).collect();
    let mut book = Workbook::new()?;
    for (table, rows) in Table::ALL.into_iter().zip(tables) {
        let is_prose = |position| {
            table
                .columns()
                .get(position)
                .is_some_and(|column: &Column| matches!(column.kind, Kind::Memo | Kind::Text(100..)))
        };
        let width = |(position, title): (usize, &str)| {
            (title.into(), if is_prose(position) { 45 } else { title.len().clamp(10, 40) as u16 + 4 })
        };
        book.sheet(table.name(), titles(table, rows).into_iter().enumerate().map(width).collect())?;
        for (column, position) in table.columns().iter().zip(0..) {
            let list = lists.iter().zip(0..).find(|((name, _), _)| {
                *name == column.values_from || (column.kind == Kind::Flag && name.contains('/'))
            });
            list.map(|((_, values), source)| book.drop_down(position, (CHOICES, source), values.len())).transpose()?;
            if matches!(column.kind, Kind::Text(_) | Kind::Code(_)) {
                book.keep_as_text(position)?;
            }
        }
        for row in &rows.rows {
            book.row(row.cells.iter().enumerate().map(|(position, text)| value(table.columns().get(position), text)))?;
        }
    }
    book.sheet(CHOICES, lists.iter().map(|(name, _)| (name.to_string(), 32)).collect())?;
    for line in 0..lists.iter().map(|(_, values)| values.len()).max().unwrap_or_default() {
        book.row(lists.iter().map(|(_, values)| Value::Text(values.get(line).map_or("", String::as_str))))?;
    }
    Ok(book.finish(sink)?)
}
