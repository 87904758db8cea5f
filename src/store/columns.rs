//! What a unit can be searched by.

use indexmap::IndexSet;

use super::Stored;
use crate::model::Kind;
use crate::model::date::{Date, interval};
use crate::text::without_accents;

/// Characters of a name and of a word, and different words of a unit, that can be searched.
const NAME: usize = 200;
const WORD: usize = 100;
const WORDS: usize = 5000;

/// Its runs of letters and digits, each once, in lower case and with no accents.
pub(super) fn words(text: &str) -> IndexSet<String> {
    let plain: String = without_accents(text).flat_map(char::to_lowercase).collect();
    let words = plain.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| word.chars().take(WORD).collect()).collect()
}

pub(super) fn cut(text: &str) -> String {
    text.chars().take(NAME).collect()
}

/// The columns that a unit is searched by.
pub(super) struct Columns {
    pub code: Option<String>,
    pub name: Option<String>,
    pub start_date: Option<String>,
    /// Each with a blank before it.
    pub words: String,
}

impl Columns {
    pub fn of(stored: &Stored) -> Self {
        let (unit, mut text) = (&stored.unit, stored.id().to_owned());
        let unsearched = [
            "ntiVersion",
            "huella",
            "huellaFunction",
            "csv",
            "csvRegulation",
            "mediaType",
            "size",
            "order",
            "signatureLocation",
        ];
        unit.each_statement(|statement| {
            let is_text = statement.definition().is_none_or(|element| matches!(element.kind, Kind::Text | Kind::Dir3));
            if is_text && statement.span.is_none() && !unsearched.contains(&&*statement.element) {
                text.extend([" ", &statement.value]);
            }
        });
        let described = || unit.all("dates").find_map(|dates| interval(&dates.part("normal").unwrap_or(dates).value).0);
        let start = unit.value("startDate").and_then(|date| Date::parse(date).ok()).or_else(described);
        // The positions of a migrated cuadro must not make the codes that tramitadores send ambiguous.
        let is_class = unit.level.is_class() && stored.file.is_none() && unit.first("legacyId").is_none();
        Self {
            code: unit.value("identifier").or(unit.value("classificationCode")).filter(|_| is_class).map(cut),
            name: unit.value("title").or(unit.value("name")).map(cut),
            start_date: start.map(|date| date.first_day().to_string()),
            words: words(&text).iter().take(WORDS).flat_map(|word| [" ", word]).collect(),
        }
    }
}
