//! The findings as a workbook, to send back to whoever made the input.

use std::io::{self, Write};

use super::{Value, Workbook};
use crate::report::{Language, Report};

const TITLES: [[&str; 9]; 2] = [
    ["Table", "Row", "Column", "Value", "Severity", "Problem", "Remedy", "Code", "File"],
    ["Tabla", "Fila", "Columna", "Valor", "Gravedad", "Incidencia", "Solución", "Código", "Fichero"],
];
const WIDTHS: [u16; 9] = [26, 8, 24, 24, 11, 70, 70, 20, 30];

impl Report {
    /// Writes the findings as an xlsx workbook, one on each row.
    pub fn write_incidents(&self, language: Language, sink: &mut dyn Write) -> io::Result<()> {
        let mut book = Workbook::new()?;
        let titles = TITLES[language as usize].into_iter().map(String::from).zip(WIDTHS);
        book.sheet(["Incidents", "Incidencias"][language as usize], titles.collect())?;
        for finding in &self.findings {
            let (mut finding, text) = (finding.clone(), Value::Text);
            finding.translate(language);
            let (at, source) = (finding.incident.as_deref(), finding.source.as_ref());
            let row = at.map_or(source.and_then(|source| source.line), |at| at.row);
            book.row([
                text(at.map_or("", |at| &at.table)),
                row.map_or(text(""), |row| Value::Number(row as i32)),
                text(
                    at.map(|at| &at.column)
                        .or(finding.element.as_ref())
                        .map_or("", |column| &column[..column.floor_char_boundary(500)]),
                ),
                text(at.map_or("", |at| &at.value)),
                text(finding.severity.word(language)),
                text(&finding.message),
                text(finding.hint.as_deref().unwrap_or_default()),
                text(&finding.code),
                text(source.map_or("", |source| &source.file[..source.file.floor_char_boundary(500)])),
            ])?;
        }
        book.finish(sink)
    }
}
