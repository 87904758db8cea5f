//! Text with semicolons, tabs, commas or bars between its cells.

use super::{Cells, Collector, HEAD, writing};
use crate::bytes::{self, Blob};
use crate::error::{Error, Result};
use crate::report::Source;

pub fn read(name: &str, file: &Blob, score: &dyn Fn(&Cells) -> usize, found: &mut Collector) -> Result<()> {
    let is_whole = found.most > HEAD;
    let text = bytes::decode(&if is_whole { file.clone() } else { file.slice(0..64 << 10) })?.text.to_text()?;
    let text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    let merit = |separator: &u8| {
        let mut head = Collector { sheets: Vec::new(), most: HEAD, cells: 0 };
        _ = split(&text[..text.floor_char_boundary(64 << 10)], *separator, &mut head);
        head.sheets.iter().flat_map(|sheet| &sheet.rows).map(|row| (score(&row.cells), row.cells.len())).max()
    };
    let separator = [b'|', b',', b'\t', b';'].into_iter().max_by_key(merit).unwrap_or(b';');
    let placed = |(line, cause)| Error::input(Source::file(name).at_line(line), cause);
    split(&text, separator, found).or_else(|fault| if is_whole { Err(placed(fault)) } else { Ok(()) })
}

fn split(text: &str, separator: u8, found: &mut Collector) -> Result<(), (u32, String)> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut number) = (csv::StringRecord::new(), 0);
    found.start("");
    while reader.read_record(&mut record).map_err(|error| (1, error.to_string()))? {
        // The reader's position is before any empty lines.
        let (line, start) = record.position().map_or((0, 0), |at| (at.line() as u32, at.byte() as usize));
        let raw = &text.as_bytes()[start..reader.position().byte() as usize];
        let skipped = raw.iter().take_while(|byte| **byte == b'\n').count() as u32;
        let line = line + skipped;
        number += skipped + 1;
        if record.as_slice().contains('\n') && memchr::memchr_iter(b'"', raw).count() % 2 == 1 {
            return Err((line, "a quotation mark opens a cell here and nothing closes it".into()));
        }
        for (column, cell) in record.iter().enumerate() {
            if !found.put(number, line, column, writing::unguarded(cell)).map_err(|cause| (line, cause))? {
                return Ok(());
            }
        }
    }
    Ok(())
}
