//! A table from CSV or xlsx whose columns are named as metadata is.

use std::collections::HashMap;

use super::metadata::Given;
use crate::bytes::Blob;
use crate::error::{Error, Result};
use crate::report::Source;
use crate::sheets::{self, Cells};
use crate::text::fold;

pub struct Row {
    pub source: Source,
    /// The cells that hold something, each under its column's title.
    pub cells: Vec<Given>,
}

impl Row {
    /// Takes out the cell of the first of these columns that has one. The names are folded.
    pub fn take(&mut self, names: &[&str]) -> Option<String> {
        let position = names.iter().find_map(|name| self.cells.iter().position(|cell| fold(&cell.name) == *name))?;
        self.cells.remove(position).values.pop()
    }
}

/// The rows under the first one that has a column named as in `key`.
pub fn read(name: &str, file: &Blob, key: &[&str]) -> Result<Vec<Row>> {
    let is_header = |cells: &Cells| cells.iter().any(|(_, cell)| key.contains(&fold(cell).as_str()));
    let found = sheets::read(name, file, usize::MAX, &|cells| usize::from(is_header(cells)))?.into_iter();
    let widths =
        found.filter_map(|sheet| Some((sheet.rows.iter().find(|row| is_header(&row.cells))?.cells.len(), sheet)));
    let Some((_, sheet)) = widths.rev().max_by_key(|(width, _)| *width) else {
        return Err(Error::in_file(name, format!("no row has a column named {}", key.join(" or "))));
    };
    let mut rows = sheet.rows.into_iter().skip_while(|row| !is_header(&row.cells));
    let titles: HashMap<_, _> = rows.next().into_iter().flat_map(|titles| titles.cells).collect();
    let row = |row: sheets::Row| {
        let source = Source::file(name).at_line(row.line);
        let cell = |(column, text): (usize, String)| match titles.get(&column) {
            _ if sheets::is_error(&text) => Err(Error::input(source.clone(), format!("it holds the error {text}"))),
            Some(title) => Ok(Given { name: title.clone(), values: vec![text], source: source.clone() }),
            None => Err(Error::input(source.clone(), format!("{text:?} is in a column that has no title"))),
        };
        Ok(Row { cells: row.cells.into_iter().map(cell).collect::<Result<_>>()?, source })
    };
    rows.map(row).collect()
}
