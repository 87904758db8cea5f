//! The tables of an Access database, mdb or accdb. A linked table is never followed.

use std::io::{self, Read, Seek};
use std::panic::AssertUnwindSafe;

use jetdb::{ObjectType, PageReader, TableRows, Value};

use super::{Collector, iso_date, yes_or_no};
use crate::bytes::Blob;

/// The reader asks for a source that is safe to unwind through, as one that is only read is.
struct Source<R>(AssertUnwindSafe<R>);

impl<R: Read> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R: Seek> Seek for Source<R> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

pub fn read(file: &Blob, found: &mut Collector) -> Result<(), Box<dyn std::error::Error>> {
    let mut pages = PageReader::open_reader(Source(AssertUnwindSafe(file.open()?)))?;
    for entry in jetdb::read_catalog(&mut pages)? {
        if entry.object_type != ObjectType::Table || entry.is_system() {
            continue;
        }
        let table = jetdb::read_table_def(&mut pages, &entry.name, entry.table_page)?;
        let (calculated, shown) = (jetdb::calculated_column_types(&mut pages, &table), &table.columns);
        found.start(&entry.name);
        for (column, definition) in shown.iter().enumerate() {
            found.put(0, 0, column, &definition.name)?;
        }
        let (mut rows, mut number) = (TableRows::new(&table, &calculated), 0);
        'rows: while let Some(row) = rows.next_row(&mut pages)? {
            number += 1;
            for (column, value) in row.values.into_iter().enumerate() {
                if !found.put(number, number, column, &text(value))? {
                    break 'rows;
                }
            }
        }
        if rows.skipped_rows() > 0 {
            let count = rows.skipped_rows();
            return Err(format!("{count} row(s) of {} are damaged; compact and repair it in Access", entry.name).into());
        }
    }
    Ok(())
}

fn text(value: Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Bool(value) => yes_or_no(value),
        Value::Byte(number) => number.to_string(),
        Value::Int(number) => number.to_string(),
        Value::Long(number) => number.to_string(),
        Value::BigInt(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        Value::Double(number) => number.to_string(),
        Value::Binary(bytes) => hex::encode(bytes),
        Value::Timestamp(days) => match jetdb::timestamp::timestamp_to_parts(days) {
            (1899, 12, 30, hour, minute, _) => format!("{hour:02}:{minute:02}"),
            (year, month, day, hour, minute, second) => iso_date((year, month, day), (hour, minute, second)),
        },
        Value::Text(text)
        | Value::Money(text)
        | Value::Numeric(text)
        | Value::Guid(text)
        | Value::DateTimeExtended(text) => text,
        other => format!("{other:?}"),
    }
}
