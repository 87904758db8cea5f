//! The SSSOM/TSV file format: a YAML header in comment lines, then a table.
//!
//! Strict about meaning, and forgiving of what a spreadsheet does on saving: another encoding or
//! separator, quotes round the header lines, empty cells after them, empty rows.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::report::{Finding, Source};

pub const BUILT_IN_PREFIXES: [&str; 8] = ["owl", "rdf", "rdfs", "semapv", "skos", "sssom", "xsd", "linkml"];
const REQUIRED_COLUMNS: [&str; 4] = ["subject_id", "predicate_id", "object_id", "mapping_justification"];

#[derive(Debug, Default, Deserialize)]
pub struct Header {
    #[serde(default)]
    pub curie_map: BTreeMap<String, String>,
    mapping_set_id: Option<String>,
    license: Option<String>,
    pub mapping_set_version: Option<String>,
    pub subject_source: Option<String>,
    #[serde(default)]
    extension_definitions: Vec<Extension>,
}

#[derive(Debug, Deserialize)]
struct Extension {
    slot_name: String,
}

pub struct Sheet {
    pub header: Header,
    columns: Vec<String>,
    pub records: Vec<(u32, csv::StringRecord)>,
}

impl Sheet {
    pub fn cell<'a>(&self, record: &'a csv::StringRecord, column: &str) -> &'a str {
        self.columns
            .iter()
            .position(|name| name == column)
            .and_then(|index| record.get(index))
            .unwrap_or_default()
            .trim()
    }

    pub fn parse(file: &str, text: &str, faults: &mut Vec<Finding>) -> Option<Self> {
        let at = |line: usize| Source::file(file).at_line(line as u32);
        let lines: Vec<_> = text.split_inclusive('\n').collect();
        let is_header =
            |line: &str| line.trim_start_matches('"').starts_with('#') || line.trim_matches(is_padding).is_empty();
        let start = lines.iter().take_while(|line| is_header(line)).count();
        let titles = lines.get(start).copied().unwrap_or_default();
        let separator = [b'\t', b';', b','].into_iter().find(|byte| titles.as_bytes().contains(byte)).unwrap_or(b'\t');
        let reader =
            |text| csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text);

        let yaml: Vec<_> = lines[..start].iter().map(|line| header_line(line, separator)).collect();
        let header = match serde_norway::from_str::<Option<Header>>(&yaml.join("\n")) {
            Ok(header) => header.unwrap_or_default(),
            Err(error) => {
                let line = error.location().map_or(1, |place| place.line());
                faults.push(Finding::new("crosswalk.header/yaml", &[&error.to_string()]).at(&at(line)));
                return None;
            }
        };
        let keys = [
            ("mapping_set_id", &header.mapping_set_id),
            ("license", &header.license),
            ("mapping_set_version", &header.mapping_set_version),
            ("subject_source", &header.subject_source),
        ];
        for (key, _) in keys.iter().filter(|(_, value)| value.is_none()) {
            faults.push(Finding::new("crosswalk.header/key", &[key]).at(&at(1)));
        }

        let table = &text[lines[..start].iter().map(|line| line.len()).sum()..];
        let (mut records, mut line, mut counted) = (Vec::new(), start + 1, 0);
        for record in reader(table.as_bytes()).records().map_while(Result::ok) {
            // The reader's own position lags after a carriage return or an empty line.
            let offset = record.position().map_or(counted, |position| position.byte() as usize);
            let offset = offset + table[offset..].bytes().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
            line += table[counted..offset].matches('\n').count();
            counted = offset;
            if record.iter().any(|cell| !cell.trim().is_empty()) {
                records.push((line as u32, record));
            }
        }
        let titles = if records.is_empty() { csv::StringRecord::new() } else { records.remove(0).1 };
        let sheet = Self { header, columns: titles.iter().map(|title| title.trim().to_lowercase()).collect(), records };
        let before = faults.len();
        sheet.check_columns(&at(start + 1), faults);
        let readable = faults.len() == before;
        for (line, record) in &sheet.records {
            let titled = |index: usize| sheet.columns.get(index).is_some_and(|title| !title.is_empty());
            if let Some((_, cell)) =
                record.iter().enumerate().find(|(index, cell)| !titled(*index) && !cell.trim().is_empty())
            {
                faults.push(Finding::new("crosswalk.column/stray", &[cell]).at(&at(*line as usize)));
            }
        }
        readable.then_some(sheet)
    }

    fn check_columns(&self, place: &Source, faults: &mut Vec<Finding>) {
        for column in REQUIRED_COLUMNS.iter().filter(|column| !self.columns.iter().any(|title| title == *column)) {
            faults.push(Finding::new("crosswalk.column/missing", &[column]).at(place));
        }
        for (index, title) in self.columns.iter().enumerate().filter(|(_, title)| !title.is_empty()) {
            let declared = self.header.extension_definitions.iter().any(|extension| extension.slot_name == *title);
            if self.columns[..index].contains(title) || !(declared || is_standard_column(title)) {
                faults.push(Finding::new("crosswalk.column/unknown", &[title]).at(place));
            }
        }
    }
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, ';' | ',')
}

/// The YAML of a header line. A spreadsheet may have split it into cells and quoted them.
fn header_line(line: &str, separator: u8) -> String {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .buffer_capacity(256)
        .from_reader(line.as_bytes());
    let cells = reader.records().next().and_then(Result::ok).unwrap_or_default();
    let line = cells.iter().collect::<Vec<_>>().join(&char::from(separator).to_string());
    line.trim_end_matches(is_padding).strip_prefix('#').unwrap_or_default().to_owned()
}

fn is_standard_column(title: &str) -> bool {
    const BY_SIDE: [&str; 8] =
        ["id", "label", "category", "type", "source", "source_version", "match_field", "preprocessing"];
    const OTHERS: &str = "predicate_id predicate_label predicate_modifier mapping_justification author_id author_label reviewer_id \
        reviewer_label creator_id creator_label license mapping_provider mapping_source mapping_cardinality mapping_tool \
        mapping_tool_version mapping_date publication_date confidence curation_rule curation_rule_text match_string \
        similarity_score similarity_measure see_also issue_tracker_item other comment";
    let by_side = title.strip_prefix("subject_").or(title.strip_prefix("object_"));
    by_side.is_some_and(|rest| BY_SIDE.contains(&rest)) || OTHERS.split(' ').any(|known| known == title)
}
