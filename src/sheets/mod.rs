//! Rows of cells in CSV, xlsx and Access files, and a report's findings as such rows.

mod access;
mod incidents;
mod separated;
mod workbook;
mod writing;

use std::io;

pub use writing::{LONGEST_CELL, Value, Workbook, write_csv};

use crate::bytes::Blob;
use crate::error::{Error, Result};
use crate::limits;

/// How many rows may come before a header, and how many are read to tell what a sheet is.
pub const HEAD: usize = 30;

/// The cells that hold something, trimmed, each with its column from 0.
pub type Cells = Vec<(usize, String)>;

pub struct Row {
    /// As a spreadsheet numbers it. In an Access table the names of the columns are row 0.
    pub number: u32,
    /// The line of a text file on which it starts.
    pub line: u32,
    pub cells: Cells,
}

pub struct Sheet {
    /// Empty for a text file.
    pub name: String,
    /// Without the empty ones.
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Text,
    Workbook,
    Access,
    OldExcel,
}

impl Container {
    pub fn of(file: &Blob) -> io::Result<Self> {
        let head = file.head(20)?;
        Ok(match head.as_slice() {
            [b'P', b'K', 3, 4, ..] => Self::Workbook,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Self::OldExcel,
            [0, 1, 0, 0, name @ ..] if name.starts_with(b"Standard ") => Self::Access,
            _ => Self::Text,
        })
    }
}

/// Collects the rows of one file, within the limit on cells.
struct Collector {
    sheets: Vec<Sheet>,
    /// Rows of each sheet.
    most: usize,
    cells: usize,
}

impl Collector {
    fn start(&mut self, name: &str) {
        self.sheets.push(Sheet { name: name.into(), rows: Vec::new() });
    }

    /// Gives whether the sheet can take more rows.
    fn put(&mut self, number: u32, line: u32, column: usize, text: &str) -> Result<bool, String> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0' || c == '\u{feff}');
        let Some(Sheet { rows, .. }) = self.sheets.last_mut().filter(|_| !text.is_empty()) else { return Ok(true) };
        if rows.last().is_none_or(|row| row.number != number) {
            if rows.len() == self.most {
                return Ok(false);
            }
            let width = rows.last().map_or(0, |row| row.cells.len());
            rows.push(Row { number, line, cells: Vec::with_capacity(width.min(16)) });
        }
        self.cells += 1 + text.len() / 256;
        if self.cells > limits::CELLS {
            return Err(format!("it has more than {} cells", limits::CELLS));
        }
        rows.last_mut().into_iter().for_each(|row| row.cells.push((column, text.to_owned())));
        Ok(true)
    }
}

/// The first `most` rows of every sheet. A text file takes the separator that gives the row that `score` likes best.
pub fn read(name: &str, file: &Blob, most: usize, score: &dyn Fn(&Cells) -> usize) -> Result<Vec<Sheet>> {
    let mut found = Collector { sheets: Vec::new(), most, cells: 0 };
    match Container::of(file)? {
        Container::Text => separated::read(name, file, score, &mut found)?,
        Container::Workbook => workbook::read(file, &mut found)
            .map_err(|cause| Error::in_file(name, format!("it cannot be read as xlsx: {cause}")))?,
        Container::Access => access::read(file, &mut found)
            .map_err(|cause| Error::in_file(name, format!("it cannot be read as an Access file: {cause}")))?,
        Container::OldExcel => {
            return Err(Error::in_file(name, "it is an old Excel file, or has a password; save it as xlsx or CSV"));
        }
    }
    Ok(found.sheets)
}

/// Whether the text is what a spreadsheet shows, in English or Spanish, in place of a formula that failed.
pub fn is_error(text: &str) -> bool {
    const ERRORS: [&str; 12] =
        ["ref", "na", "nd", "value", "valor", "div0", "name", "nombre", "num", "null", "nulo", "data"];
    text.starts_with('#') && text.contains(['!', '?', '/']) && ERRORS.contains(&crate::text::fold(text).as_str())
}

/// A day, with its time unless that is midnight.
fn iso_date((year, month, day): (i32, u32, u32), time: (u32, u32, u32)) -> String {
    match time {
        (0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
        (hour, minute, second) => format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"),
    }
}

fn yes_or_no(value: bool) -> String {
    if value { "Sí" } else { "No" }.into()
}
