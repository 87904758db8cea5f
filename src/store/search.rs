//! Finding units.

use indexmap::IndexSet;

use super::conditions::Conditions;
use super::sql::args;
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
/// Units that are read in order before any index is asked, and the most that are then taken from one.
const GLANCE: usize = 500;
const MOST: usize = 200_000;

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

impl Filter {
    /// The organs of its scope. The blank stands for no organ, so that a key with none finds nothing.
    fn reach(&self) -> impl Iterator<Item = &str> {
        self.scope.iter().flat_map(|organs| organs.iter().map(String::as_str).chain([" "]))
    }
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

impl Tx<'_> {
    /// What is common fills a page from the first units. For the rest, it reads the units that the narrowest index
    /// gives, unless reading on in order promises to be less work.
    pub fn search(&mut self, filter: &Filter, limit: usize) -> Result<Vec<Stored>> {
        let words: Vec<_> = words(filter.text.as_deref().unwrap_or_default()).into_iter().take(20).collect();
        let (indexed, mut narrowest) = (self.indexed(filter, &words), Conditions::default());
        if !indexed.is_empty() && filter.csv.is_none() {
            let (mut first, end) =
                (self.conditions(Conditions::default(), filter, &words), self.end_of_glance(filter)?);
            first.and("u.id <= ?", &end);
            let found = self.matching(&first, limit)?;
            if found.len() == limit || end.is_none() {
                return Ok(found);
            }
            let mut most = (limit * GLANCE).checked_div(found.len()).unwrap_or(MOST);
            for ids in indexed {
                let sql = format!("SELECT COUNT(*) FROM ({} LIMIT {most}) ids", ids.sql);
                let count = self.rows(&sql, &ids.args())?.first().map_or(Ok(0), |row| row.number(0))? as usize;
                if count == 0 {
                    return Ok(Vec::new());
                } else if count < most {
                    (most, narrowest) =
                        (count, Conditions::after(format!(" AND u.id {}", self.among(&ids.sql)), ids.values));
                }
            }
        }
        self.matching(&self.conditions(narrowest, filter, &words), limit)
    }

    /// For each part of the filter that has an index, a query for the ids of the units that meet that part.
    fn indexed(&self, filter: &Filter, words: &[String]) -> Vec<Conditions> {
        let (units, organs) = (self.audience.units(), self.audience.organs());
        let from =
            |tables: &str, join: &str| Conditions::after(format!("SELECT u.id FROM {tables} WHERE {join}"), vec![]);
        let [mut state, mut dates] = [(); 2].map(|()| from(&format!("{units} u"), "1 = 1"));
        state.and("u.state = ?", filter.state.map(State::name));
        dates.and("u.start_date >= ?", &filter.from);
        dates.and("u.start_date <= ?", &filter.until);
        // SQLite joins these in the order given.
        let [mut organ, mut scope] =
            [(); 2].map(|()| from(&format!("{organs} o CROSS JOIN {units} u"), "u.file = o.file"));
        organ.and("o.organ = ?", &filter.organ);
        scope.and("o.organ IN (?)", filter.reach());
        let mut series = from(&format!("{units} f CROSS JOIN {units} u"), "u.file = f.id");
        series.and(&format!("f.parent IN ({})", self.classes_below()), &filter.series);
        let used = [state, dates, series, organ, scope].into_iter().filter(|ids| !ids.values.is_empty());
        let of_levels = used.map(|mut ids| {
            ids.and("u.level || '' IN (?)", filter.levels.iter().map(|level| level.name()));
            ids
        });
        let with_words = (!words.is_empty()).then(|| self.with_words(words));
        with_words.map(|(sql, terms)| Conditions::after(sql, vec![terms])).into_iter().chain(of_levels).collect()
    }

    /// A query for the id of the class at `?` and of those under it.
    fn classes_below(&self) -> String {
        format!(
            "WITH RECURSIVE below (id) AS (SELECT id FROM {units} WHERE id = ? UNION \
             SELECT c.id FROM {units} c JOIN below ON c.parent = below.id WHERE c.file IS NULL) SELECT id FROM below",
            units = self.audience.units()
        )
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

    /// Adds the whole filter. A column in an expression keeps the planner off its index, which is not in the order of ids.
    fn conditions(&self, mut all: Conditions, filter: &Filter, words: &[String]) -> Conditions {
        let (units, organs) = (self.audience.units(), self.audience.organs());
        let of_organs = format!("EXISTS (SELECT 1 FROM {organs} o WHERE o.file = u.file AND organ IN (?))");
        all.and("u.id > ?", &filter.after);
        all.and("u.level IN (?)", filter.levels.iter().map(|level| level.name()));
        all.and("u.state || '' = ?", filter.state.map(State::name));
        all.and("u.csv = ?", &filter.csv);
        all.and("u.start_date || '' >= ?", &filter.from);
        all.and("u.start_date || '' <= ?", &filter.until);
        all.and(&of_organs, &filter.organ);
        all.and(&of_organs, filter.reach());
        let parent = format!("(SELECT f.parent FROM {units} f WHERE f.id = u.file)");
        all.and(&format!("{parent} IN ({})", self.classes_below()), &filter.series);
        words.iter().for_each(|word| all.and("u.words LIKE ?", [format!("% {word}%")]));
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
