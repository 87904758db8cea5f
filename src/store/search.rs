//! Finding units.

use indexmap::IndexSet;

use super::sql::{Arg, args, marks};
use super::units::COLUMNS;
use super::{Stored, Tx};
use crate::error::Result;
use crate::model::date::{Date, interval};
use crate::model::{Kind, Level, Levels, State};
use crate::text::without_accents;

/// Characters of a name and of a word, and different words of a unit, that can be searched.
const NAME: usize = 200;
const WORD: usize = 100;
const WORDS: usize = 5000;
/// Units that are read in order before the index of words is asked, and matches that are then fetched one by one.
const GLANCE: usize = 500;
const FEW: usize = 1000;

/// What every unit found must have. Results come in the order of their ids.
#[derive(Clone, Default)]
pub struct Filter {
    /// Each of its words must start a word of the unit's text.
    pub text: Option<String>,
    pub levels: Vec<Level>,
    /// The id of a class that its file is under.
    pub series: Option<String>,
    pub organ: Option<String>,
    pub state: Option<State>,
    pub csv: Option<String>,
    /// Bounds on its start date, as `YYYY-MM-DD`.
    pub from: Option<String>,
    pub until: Option<String>,
    /// Whether it must be outside any file.
    pub outside_files: bool,
    /// The caller's organs, one of which its file must have.
    pub scope: Option<Vec<String>>,
    /// The last id of the page before.
    pub after: Option<String>,
}

/// Its runs of letters and digits, each once, in lower case and with no accents.
fn words(text: &str) -> IndexSet<String> {
    let plain: String = without_accents(text).flat_map(char::to_lowercase).collect();
    let words = plain.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| word.chars().take(WORD).collect()).collect()
}

fn cut(text: &str) -> String {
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

/// A statement being put together, with its values apart.
#[derive(Clone, Default)]
pub(super) struct Conditions {
    pub sql: String,
    values: Vec<String>,
}

impl Conditions {
    /// The `?` in the condition stands for the values, as a list.
    pub fn and(&mut self, condition: &str, values: impl IntoIterator<Item = impl Into<String>>) {
        let before = self.values.len();
        self.values.extend(values.into_iter().map(Into::into));
        if self.values.len() > before {
            self.sql.extend([" AND ", &condition.replace('?', &marks(before, self.values.len() - before))]);
        }
    }

    pub fn args(&self) -> Vec<Arg<'_>> {
        self.values.iter().map(Arg::from).collect()
    }
}

impl Tx<'_> {
    /// Common words fill a page from the first units, and rare ones are found by the index.
    pub fn search(&mut self, filter: &Filter, limit: usize) -> Result<Vec<Stored>> {
        let words: Vec<_> = words(filter.text.as_deref().unwrap_or_default()).into_iter().take(20).collect();
        let mut all = self.conditions(filter);
        words.iter().for_each(|word| all.and("u.words LIKE ?", [format!("% {word}%")]));
        if !words.is_empty() {
            let mut first = all.clone();
            let end = self.end_of_glance(filter)?;
            first.and("u.id <= ?", &end);
            let found = self.matching(&first, limit)?;
            if found.len() == limit || end.is_none() {
                return Ok(found);
            }
            match self.with_words(&words, FEW + 1)? {
                ids if ids.is_empty() => return Ok(Vec::new()),
                ids if ids.len() <= FEW => all.and("u.id IN (?)", ids),
                _ => {}
            }
        }
        self.matching(&all, limit)
    }

    fn end_of_glance(&mut self, filter: &Filter) -> Result<Option<String>> {
        let mut all = Conditions::default();
        all.and("id > ?", &filter.after);
        all.and("level = ?", filter.levels.first().filter(|_| filter.levels.len() == 1).map(|level| level.name()));
        let sql = format!(
            "SELECT id FROM {} WHERE 1 = 1{} ORDER BY id LIMIT 1 OFFSET {GLANCE}",
            self.audience.units(),
            all.sql
        );
        self.rows(&sql, &all.args())?.first().map(|row| row.text(0)).transpose()
    }

    fn matching(&mut self, all: &Conditions, limit: usize) -> Result<Vec<Stored>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM {} u WHERE 1 = 1{} ORDER BY u.id LIMIT {limit}",
            self.audience.units(),
            all.sql
        );
        let rows = self.rows(&sql, &all.args())?;
        self.stored(rows)
    }

    /// All of the filter but its words.
    fn conditions(&self, filter: &Filter) -> Conditions {
        let (units, organs) = (self.audience.units(), self.audience.organs());
        let of_organs = format!("EXISTS (SELECT 1 FROM {organs} o WHERE o.file = u.file AND organ IN (?))");
        let mut all = Conditions::default();
        all.and("u.id > ?", &filter.after);
        all.and("u.level IN (?)", filter.levels.iter().map(|level| level.name()));
        all.and("u.state = ?", filter.state.map(State::name));
        all.and("u.csv = ?", &filter.csv);
        all.and("u.start_date >= ?", &filter.from);
        all.and("u.start_date <= ?", &filter.until);
        all.and(&of_organs, &filter.organ);
        // The blank stands for no organ, so that a key with none finds nothing.
        all.and(&of_organs, filter.scope.iter().flat_map(|organs| organs.iter().map(String::as_str).chain([" "])));
        all.and(
            &format!("(SELECT f.parent FROM {units} f WHERE f.id = u.file) IN (WITH RECURSIVE below (id) AS (SELECT id FROM {units} WHERE id = ? \
             UNION SELECT c.id FROM {units} c JOIN below ON c.parent = below.id WHERE c.file IS NULL) SELECT id FROM below)"),
            &filter.series,
        );
        all.sql.extend(filter.outside_files.then_some(" AND u.file IS NULL"));
        all
    }

    /// The classes of the scheme with this id or, failing that, this code.
    pub fn classes(&mut self, name: &str) -> Result<Vec<Stored>> {
        if let Some(class) = self.get(name)?.filter(|found| found.unit.level.is_class() && found.file.is_none()) {
            return Ok(vec![class]);
        }
        let rows = self.rows(
            &format!("SELECT {COLUMNS} FROM {} u WHERE code = $1 ORDER BY id LIMIT 5", self.audience.units()),
            args![name],
        )?;
        self.stored(rows)
    }

    /// The first classes directly under a unit, or at the top.
    pub fn classes_under(&mut self, parent: Option<&str>, limit: usize) -> Result<Vec<Stored>> {
        let mut all = Conditions::default();
        all.and("parent = ?", parent);
        // As an expression, so that the planner keeps to the index on the parent.
        all.and("level || '' IN (?)", Levels::ALL.iter().filter(|level| level.is_class()).map(Level::name));
        let (units, top) = (self.audience.units(), if parent.is_none() { " AND parent IS NULL" } else { "" });
        let sql = format!(
            "SELECT {COLUMNS} FROM {units} u WHERE file IS NULL{top}{} ORDER BY position, id LIMIT {limit}",
            all.sql
        );
        let rows = self.rows(&sql, &all.args())?;
        self.stored(rows)
    }

    /// The agents with this DIR3 code or this name.
    pub fn agents(&mut self, name: &str) -> Result<Vec<Stored>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM {} u WHERE (level = 'agent' AND id = $1) OR (level = 'agent' AND name = $2) ORDER BY id",
            self.audience.units()
        );
        let rows = self.rows(&sql, args![&format!("agent-{name}"), &cut(name)])?;
        self.stored(rows)
    }
}
