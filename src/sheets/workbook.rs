//! An xlsx workbook, cell by cell, since a sheet with one cell far away would not fit in memory as a grid.

use std::io::{self, Read};

use calamine::{DataRef, Reader, Xlsx};

use super::{Collector, iso_date, yes_or_no};
use crate::bytes::{Blob, unpacked_allowance};

pub fn read(file: &Blob, found: &mut Collector) -> Result<(), Box<dyn std::error::Error>> {
    let allowed = unpacked_allowance(file).min(crate::limits::WORKBOOK);
    // The sizes that a zip states may be missing, or false.
    let (mut zip, mut unpacked) = (zip::ZipArchive::new(file.open()?)?, 0);
    for index in 0..zip.len() {
        unpacked += io::copy(&mut zip.by_index(index)?.take(allowed - unpacked + 1), &mut io::sink())?;
        if unpacked > allowed {
            return Err(format!("it unpacks to more than {allowed} bytes").into());
        }
    }
    let mut book = Xlsx::new(file.open()?)?;
    for name in book.sheet_names() {
        let mut reader = match book.worksheet_cells_reader(&name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => continue,
            other => other?,
        };
        found.start(&name);
        while let Some(cell) = reader.next_cell()? {
            let text = match cell.get_value() {
                DataRef::DateTime(time) if time.is_datetime() => {
                    let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
                    match time.as_f64() < 1.0 {
                        true => format!("{hour:02}:{minute:02}"),
                        false => iso_date(
                            (year.into(), month.into(), day.into()),
                            (hour.into(), minute.into(), second.into()),
                        ),
                    }
                }
                DataRef::Bool(value) => yes_or_no(*value),
                other => calamine::Data::from(other.clone()).to_string(),
            };
            let (row, column) = cell.get_position();
            if !found.put(row.saturating_add(1), row.saturating_add(1), column as usize, &text)? {
                break;
            }
        }
    }
    Ok(())
}
