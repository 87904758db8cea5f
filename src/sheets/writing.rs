//! CSV and xlsx as Spanish Excel opens them. No text becomes a formula.

use std::io::{self, Write};

use rust_xlsxwriter::{DataValidation, DocProperties, ExcelDateTime, Format, Formula, Worksheet, XlsxError};

use crate::bytes::Spool;

/// Characters in a cell of a workbook.
pub const LONGEST_CELL: usize = 32_767;
const ROWS: u32 = 1_048_575;

fn needs_guard(text: &str) -> bool {
    let is_number =
        text.strip_prefix('-').is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit()));
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_number
}

/// A cell without the apostrophe that [`write_csv`] put before it.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|_| needs_guard(cell)).unwrap_or(cell)
}

/// In UTF-8 with its mark, with semicolons, and with an apostrophe before what could be taken for a formula.
pub fn write_csv<'a>(sink: &mut dyn Write, rows: impl Iterator<Item = Vec<&'a str>>) -> io::Result<()> {
    sink.write_all("\u{feff}".as_bytes())?;
    let mut csv = csv::WriterBuilder::new().delimiter(b';').terminator(csv::Terminator::CRLF).from_writer(sink);
    for row in rows {
        for cell in row {
            if needs_guard(cell) { csv.write_field(format!("'{cell}")) } else { csv.write_field(cell) }?;
        }
        csv.write_record([""; 0])?;
    }
    csv.flush()
}

pub enum Value<'a> {
    Text(&'a str),
    Number(i32),
    Day(jiff::civil::Date),
}

/// Sheets written one after another, row by row, through temporary files.
pub struct Workbook {
    book: rust_xlsxwriter::Workbook,
    /// The name and the titles of the last sheet, and its last row.
    name: String,
    titles: Vec<(String, u16)>,
    row: u32,
    day: Format,
}

fn failed(error: XlsxError) -> io::Error {
    io::Error::other(error.to_string())
}

impl Workbook {
    pub fn new() -> io::Result<Self> {
        let mut book = rust_xlsxwriter::Workbook::new();
        // The same cells give the same bytes.
        book.set_properties(
            &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1).map_err(failed)?),
        );
        Ok(Self {
            book,
            name: String::new(),
            titles: Vec::new(),
            row: 0,
            day: Format::new().set_num_format("dd/mm/yyyy"),
        })
    }

    fn last(&mut self) -> io::Result<&mut Worksheet> {
        self.book.worksheets_mut().last_mut().ok_or_else(|| io::Error::other("the workbook has no sheet"))
    }

    /// Starts a sheet whose columns have these titles and widths.
    pub fn sheet(&mut self, name: &str, titles: Vec<(String, u16)>) -> io::Result<()> {
        (self.name, self.titles) = (name.into(), titles);
        self.start(name)
    }

    fn start(&mut self, name: &str) -> io::Result<()> {
        let (sheet, bold) = (
            self.book.add_worksheet_with_constant_memory().map_err(failed)?,
            Format::new().set_bold().set_background_color(0xDDE6EE),
        );
        sheet.set_name(name).and_then(|sheet| sheet.set_freeze_panes(1, 0)).map_err(failed)?;
        for ((title, width), column) in self.titles.iter().zip(0..) {
            sheet
                .set_column_width(column, *width)
                .and_then(|sheet| sheet.write_string_with_format(0, column, title, &bold))
                .map_err(failed)?;
        }
        self.row = 0;
        Ok(())
    }

    /// A full sheet goes on in another.
    pub fn row<'a>(&mut self, values: impl IntoIterator<Item = Value<'a>>) -> io::Result<()> {
        if self.row == ROWS {
            let name = format!("{:.26} {}", self.name, self.book.worksheets().len());
            self.start(&name)?;
        }
        self.row += 1;
        let (row, format) = (self.row, self.day.clone());
        let sheet = self.last()?;
        for (value, column) in values.into_iter().zip(0..) {
            match value {
                Value::Text("") => continue,
                Value::Text(text) => sheet.write_string(row, column, text),
                Value::Number(number) => sheet.write_number(row, column, number),
                // Excel's calendar starts in 1900, and is wrong until that March.
                Value::Day(day) if day.year() <= 1900 => {
                    sheet.write_string(row, column, day.strftime("%d/%m/%Y").to_string())
                }
                Value::Day(day) => ExcelDateTime::from_ymd(day.year() as u16, day.month() as u8, day.day() as u8)
                    .and_then(|day| sheet.write_datetime_with_format(row, column, day, &format)),
            }
            .map_err(failed)?;
        }
        Ok(())
    }

    /// What is typed in this column stays as it is typed, so that `1.10` and `041` survive.
    pub fn keep_as_text(&mut self, column: u16) -> io::Result<()> {
        self.last()?.set_column_format(column, &Format::new().set_num_format("@")).map(drop).map_err(failed)
    }

    /// Offers in a column the first `count` values under the title of a column of another sheet.
    pub fn drop_down(&mut self, column: u16, (sheet, source): (&str, u16), count: usize) -> io::Result<()> {
        let letter = rust_xlsxwriter::column_number_to_name(source);
        let range = Formula::new(format!("='{sheet}'!${letter}$2:${letter}${}", count + 1));
        let list = DataValidation::new().allow_list_formula(range);
        self.last()?.add_data_validation(1, column, ROWS, column, &list).map(drop).map_err(failed)
    }

    pub fn finish(mut self, sink: &mut dyn Write) -> io::Result<()> {
        let mut spool = Spool::default();
        self.book.save_to_writer(&mut spool).map_err(failed)?;
        spool.finish()?.copy_to(sink)
    }
}
