//! Finding units.

use super::columns::{cut, words};
use super::conditions::Conditions;
use super::sql::args;
use super::units::COLUMNS;
use super::{Audience, Stored, Tx};
use crate::error::Result;
use crate::model::{Level, Levels, State};

/// Units that are read in order before any index is asked, and the most that are then taken from one.
const GLANCE: usize = 500;
const MOST: usize = 200_000;
/// Units that are sooner read than a common word is looked up.
const FEW: usize = 30_000;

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

impl Tx<'_> {
    /// What is common fills a page from the first units. For the rest, it reads the units that the narrowest index
    /// gives, unless reading on in order promises to be less work.
    pub fn search(&mut self, filter: &Filter, limit: usize) -> Result<Vec<Stored>> {
        let words: Vec<_> = words(filter.text.as_deref().unwrap_or_default()).into_iter().take(20).collect();
        let (all, indexed) = (self.conditions(Conditions::default(), filter, &words), self.indexed(filter));
        if filter.csv.is_some() && self.audience == Audience::Public {
            // No public unit has one, and so there is no index of them.
            return Ok(Vec::new());
        } else if filter.csv.is_some() || indexed.is_empty() && words.is_empty() {
            return self.matching(&all, limit);
        }
        let (mut first, end) = (all, self.end_of_glance(filter)?);
        first.and("u.id <= ?", &end);
        let found = self.matching(&first, limit)?;
        let Some(end) = end.filter(|_| found.len() < limit) else { return Ok(found) };

        // The index of words reads every unit that has any one of them, so common words are its last resort.
        let rare = self.unseen(&words, filter, &end)?;
        let (mut most, mut narrowest) = ((limit * GLANCE).checked_div(found.len()).unwrap_or(MOST), None);
        let likely = self.of_words(&rare).into_iter().chain(indexed).map(|ids| (ids, false));
        for (ids, is_slow) in likely.chain(self.of_words(&words).filter(|_| rare != words).map(|ids| (ids, true))) {
            if is_slow && narrowest.is_some() && most <= FEW {
                break;
            }
            match self.count(&ids, most)? {
                0 => return Ok(Vec::new()),
                count if count < most => (most, narrowest) = (count, Some(ids)),
                _ => {}
            }
        }
        let among = narrowest.map(|ids| Conditions::after(format!(" AND u.id {}", self.among(&ids.sql)), ids.values));
        self.matching(&self.conditions(among.unwrap_or_default(), filter, &words), limit)
    }

    /// The rows of a query, counting no further than `most`.
    fn count(&mut self, ids: &Conditions, most: usize) -> Result<usize> {
        let rows = self.rows(&format!("SELECT COUNT(*) FROM ({} LIMIT {most}) ids", ids.sql), &ids.args())?;
        Ok(rows.first().map_or(Ok(0), |row| row.number(0))? as usize)
    }

    /// The words that none of the first units has, up to the one with the id `end`.
    fn unseen(&mut self, words: &[String], filter: &Filter, end: &str) -> Result<Vec<String>> {
        let glance = Filter { levels: filter.levels.clone(), after: filter.after.clone(), ..Filter::default() };
        let (start, mut unseen) = (format!("SELECT u.id FROM {} u WHERE 1 = 1", self.audience.units()), Vec::new());
        for word in words.chunks(1) {
            let mut ids = self.conditions(Conditions::after(start.clone(), vec![]), &glance, word);
            ids.and("u.id <= ?", [end]);
            if self.count(&ids, 1)? == 0 {
                unseen.extend_from_slice(word);
            }
        }
        Ok(unseen)
    }

    fn of_words(&self, words: &[String]) -> Option<Conditions> {
        (!words.is_empty()).then(|| self.with_words(words)).map(|(sql, terms)| Conditions::after(sql, vec![terms]))
    }

    /// For each part of the filter that has an index, other than its words, a query for the ids of the units that meet it.
    fn indexed(&self, filter: &Filter) -> Vec<Conditions> {
        let (units, organs) = (self.audience.units(), self.audience.organs());
        let from =
            |tables: &str, join: &str| Conditions::after(format!("SELECT u.id FROM {tables} WHERE {join}"), vec![]);
        let [mut levels, mut state, mut dates] = [(); 3].map(|()| from(&format!("{units} u"), "1 = 1"));
        // The index gives a single level in the order of ids, so it needs no narrowing.
        levels
            .and("u.level IN (?)", filter.levels.iter().filter(|_| filter.levels.len() > 1).map(|level| level.name()));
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
        let used = [levels, state, dates, series, organ, scope].into_iter().filter(|ids| !ids.values.is_empty());
        let of_levels = used.map(|mut ids| {
            ids.and("u.level || '' IN (?)", filter.levels.iter().map(|level| level.name()));
            ids
        });
        of_levels.collect()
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

    fn page(&self, all: &Conditions, limit: usize) -> String {
        format!("SELECT {COLUMNS} FROM {} u WHERE 1 = 1{} ORDER BY u.id LIMIT {limit}", self.audience.units(), all.sql)
    }

    fn matching(&mut self, all: &Conditions, limit: usize) -> Result<Vec<Stored>> {
        let rows = self.rows(&self.page(all, limit), &all.args())?;
        self.stored(rows)
    }

    /// Adds the whole filter. A column in an expression keeps the planner off its index, which is not in the order of ids.
    fn conditions(&self, mut all: Conditions, filter: &Filter, words: &[String]) -> Conditions {
        let (units, organs) = (self.audience.units(), self.audience.organs());
        let of_organs = format!("EXISTS (SELECT 1 FROM {organs} o WHERE o.file = u.file AND organ IN (?))");
        all.and("u.id > ?", &filter.after);
        all.and("u.level IN (?)", filter.levels.iter().map(|level| level.name()));
        all.and("u.state || '' = ?", filter.state.map(State::name));
        all.and(&format!("u.id {}", self.among(&format!("SELECT id FROM {units} WHERE csv = ?"))), &filter.csv);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::{Location, Store};

    #[test]
    fn a_csv_is_looked_up_in_its_index_whatever_else_is_asked() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&Location { data: folder.path().into(), database_url: None, blobs: None }).unwrap();
        for (levels, after) in [(vec![], None), (vec![Level::Documento], None), (vec![], Some("A".into()))] {
            let filter = Filter { csv: Some("abc".into()), levels, after, ..Filter::default() };
            let plan = store.read(|tx| {
                let all = tx.conditions(Conditions::default(), &filter, &[]);
                let steps = tx.rows(&format!("EXPLAIN QUERY PLAN {}", tx.page(&all, 51)), &all.args())?;
                steps.iter().map(|step| step.text(3)).collect::<Result<String>>()
            });
            let plan = plan.unwrap();
            assert!(plan.contains("units_by_csv") && plan.contains("id=?"), "{plan}");
        }
    }
}
