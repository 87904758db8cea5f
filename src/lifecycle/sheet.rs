//! A table from CSV or xlsx, as people keep them: with a title above, empty rows and any separator.

use std::collections::BTreeMap;

use calamine::{DataRef, Reader, Xlsx};

use super::metadata::Given;
use crate::bytes::{self, Blob};
use crate::error::{Error, Result};
use crate::limits;
use crate::report::Source;
use crate::text::fold;

/// The cells that hold something, by row and column.
type Cells = BTreeMap<u32, BTreeMap<u32, String>>;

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
    let is_header = |cells: &BTreeMap<u32, String>| cells.values().any(|cell| key.contains(&fold(cell).as_str()));
    let tables = match file.head(4)?.as_slice() {
        b"PK\x03\x04" => {
            workbook(file).map_err(|cause| Error::in_file(name, format!("it cannot be read as xlsx: {cause}")))?
        }
        [0xd0, 0xcf, ..] => return Err(Error::in_file(name, "it is an old Excel file; save it as xlsx or CSV")),
        _ => {
            let text = bytes::decode(file)?.text.to_text()?;
            [b';', b'\t', b','].map(|separator| separated(&text, separator)).into()
        }
    };
    let widths = tables.into_iter().filter_map(|cells| Some((cells.values().find(|row| is_header(row))?.len(), cells)));
    let Some((_, cells)) = widths.rev().max_by_key(|(width, _)| *width) else {
        return Err(Error::in_file(name, format!("no row has a column named {}", key.join(" or "))));
    };
    let mut rows = cells.into_iter().skip_while(|(_, row)| !is_header(row));
    let titles = rows.next().map(|(_, titles)| titles).unwrap_or_default();
    let row = |(line, cells): (u32, BTreeMap<u32, String>)| {
        let source = Source::file(name).at_line(line);
        let cell = |(column, text): (u32, String)| match titles.get(&column) {
            Some(title) => Ok(Given { name: title.clone(), values: vec![text], source: source.clone() }),
            None => Err(Error::input(source.clone(), format!("{text:?} is in a column that has no title"))),
        };
        Ok(Row { cells: cells.into_iter().map(cell).collect::<Result<_>>()?, source })
    };
    rows.map(row).collect()
}

fn put(cells: &mut Cells, line: u32, column: u32, text: &str) {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
    if !text.is_empty() {
        cells.entry(line).or_default().insert(column, text.to_owned());
    }
}

fn separated(text: &str, separator: u8) -> Cells {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut cells = Cells::new();
    for record in reader.records().map_while(Result::ok) {
        // The reader's position is before any empty lines.
        let (line, start) =
            record.position().map_or((0, 0), |position| (position.line() as usize, position.byte() as usize));
        let line = line + text[start..].bytes().take_while(|byte| *byte == b'\n').count();
        (0..).zip(&record).for_each(|(column, text)| put(&mut cells, line as u32, column, text));
    }
    cells
}

/// Cell by cell, since a sheet with one cell far away would not fit in memory as a grid.
fn workbook(file: &Blob) -> Result<Vec<Cells>, Box<dyn std::error::Error>> {
    if zip::ZipArchive::new(file.open()?)?.decompressed_size().is_none_or(|size| size > u128::from(limits::WORKBOOK)) {
        return Err(format!("it unpacks to more than {} bytes", limits::WORKBOOK).into());
    }
    let (mut book, mut sheets) = (Xlsx::new(file.open()?)?, Vec::new());
    for name in book.sheet_names() {
        let (Ok(mut reader), mut cells) = (book.worksheet_cells_reader(&name), Cells::new()) else { continue };
        while let Some(cell) = reader.next_cell()? {
            let text = match cell.get_value() {
                DataRef::DateTime(time) if time.is_datetime() => match time.to_ymd_hms_milli() {
                    (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
                    (year, month, day, hour, minute, second, _) => {
                        format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
                    }
                },
                DataRef::Bool(value) => if *value { "si" } else { "no" }.to_owned(),
                DataRef::Error(error) => {
                    return Err(format!("row {} holds the error {error}", cell.get_position().0 + 1).into());
                }
                other => calamine::Data::from(other.clone()).to_string(),
            };
            put(&mut cells, cell.get_position().0 + 1, cell.get_position().1, &text);
        }
        sheets.push(cells);
    }
    Ok(sheets)
}
