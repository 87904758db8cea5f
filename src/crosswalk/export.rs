//! The writing direction: statements become slots.

use std::cell::RefCell;

use indexmap::IndexMap;

use super::ledger::Mark;
use super::transform::Transform;
use super::{Crosswalk, Crosswalks, Ledger, Row, Slot};
use crate::model::{Kind, Level, Parent, Records, Statement, Unit};
use crate::report::{Finding, Outcome};

/// What a format can say about a value, beside the value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Keeps {
    pub language: bool,
    pub audience: bool,
    /// Which stretch of a text a link or an emphasis covers.
    pub marks: bool,
}

/// Gives the children of a unit, by its `paged` id, as the top units of one export after another.
pub type Pages<'a> = &'a dyn Fn(&str, &mut dyn FnMut(&Export) -> crate::Result<()>) -> crate::Result<()>;

/// What a writer works with.
pub struct Export<'a> {
    pub records: &'a Records,
    pub ledger: &'a Ledger,
    pub keeps: Keeps,
    pub carry: bool,
    pub public: bool,
    /// The bytes are thrown away: only the account is wanted.
    pub rehearsal: bool,
    /// What the IRIs of units start with.
    pub base_iri: &'a str,
    /// What every XML id ends with, where several outputs go in one file.
    pub id_suffix: &'a str,
    /// The output is a piece of a store's graph, so it links to records that it does not hold.
    pub is_piece: bool,
    pub pages: Option<Pages<'a>>,
    crosswalks: &'a Crosswalks,
    findings: RefCell<Vec<Finding>>,
    used: RefCell<IndexMap<String, String>>,
}

impl<'a> Export<'a> {
    pub fn new(records: &'a Records, crosswalks: &'a Crosswalks, ledger: &'a Ledger) -> Self {
        let (keeps, findings, used) = Default::default();
        Self {
            records,
            ledger,
            keeps,
            carry: false,
            public: false,
            rehearsal: false,
            base_iri: "",
            id_suffix: "",
            is_piece: false,
            pages: None,
            crosswalks,
            findings,
            used,
        }
    }

    /// The same records with another account, for a trial.
    pub fn with_ledger<'b>(&'b self, ledger: &'b Ledger) -> Export<'b> {
        Export { keeps: self.keeps, ..Export::new(self.records, self.crosswalks, ledger) }
    }

    /// Its findings, and the version of each crosswalk used.
    pub fn finish(self) -> (Vec<Finding>, IndexMap<String, String>) {
        (self.findings.into_inner(), self.used.into_inner())
    }

    pub fn find(&self, finding: Finding) {
        self.findings.borrow_mut().push(finding);
    }

    pub fn crosswalk(&self, standard: &str) -> &'a Crosswalk {
        let crosswalk = self.crosswalks.get(standard);
        if !self.used.borrow().contains_key(standard) {
            self.used.borrow_mut().insert(standard.to_owned(), crosswalk.reported_version.clone());
        }
        crosswalk
    }

    /// The unit's statements as fields of the standard, in order.
    pub fn slots<'s>(&self, standard: &str, unit: &'s Unit) -> Vec<Slot<'s>>
    where
        'a: 's,
    {
        self.slots_at(standard, unit, unit.level)
    }

    /// The same, for a unit that the standard takes to be of another level.
    pub fn slots_at<'s>(&self, standard: &str, unit: &'s Unit, level: Level) -> Vec<Slot<'s>>
    where
        'a: 's,
    {
        let projection =
            Projection { crosswalk: self.crosswalk(standard), level, keeps: self.keeps, ledger: self.ledger };
        let mut slots = Vec::with_capacity(unit.statements.len());
        unit.statements.iter().for_each(|statement| projection.on_unit(statement, &mut slots));
        slots
    }

    /// The standard's term for the unit's level, which then counts as written.
    pub fn level<'s>(&self, standard: &str, unit: &'s Unit) -> Option<&'s str>
    where
        'a: 's,
    {
        let (row, _) = self.crosswalk(standard).levels().find(|(row, level)| row.writes && *level == unit.level)?;
        self.level_as(unit, &row.term, row.caveat().as_deref());
        Some(&row.term)
    }

    /// Records how the unit's level was written.
    pub fn level_as(&self, unit: &Unit, written: &str, loss: Option<&str>) {
        if let Some(stated) = &unit.stated_level {
            self.written_as(stated, "level", written, loss);
        }
    }

    /// The name of a level that the profile lacks, which then counts as written.
    pub fn level_name<'s>(&self, unit: &'s Unit) -> Option<&'s str> {
        let name = unit.first("levelName").filter(|_| unit.level == Level::Otro)?;
        self.written_as(name, "level", &name.value, None);
        Some(&name.value)
    }

    /// Records a statement that reaches the output by no row: inside original bytes, or as the model itself.
    pub fn written_as(&self, statement: &Statement, target: &str, written: &str, loss: Option<&str>) {
        let written = (written != statement.as_spelt()).then(|| written.to_owned());
        let (outcome, reason) = match (loss, &written) {
            (Some(reason), _) => (Outcome::Approximate, Some(reason.to_owned())),
            (None, Some(_)) => (Outcome::Translated, Some("respelt as the target spells it".to_owned())),
            (None, None) => (Outcome::Exact, None),
        };
        let target = (outcome != Outcome::Exact || self.ledger.explain).then(|| target.to_owned());
        self.ledger.mark(statement, Mark { outcome, target, written, reason });
    }

    /// Records that the model itself is the output. A respelt value is there in both spellings.
    pub fn keep_everything(&self) {
        for unit in self.records.iter() {
            self.level_as(unit, unit.level.name(), None);
            for statement in &unit.statements {
                statement.walk(&mut |part| self.written_as(part, &part.element, part.as_spelt(), None));
            }
        }
    }

    /// Whether the statement has reached the output in any form so far.
    pub fn is_written(&self, statement: &Statement) -> bool {
        self.ledger.get(statement).is_some_and(|mark| mark.is_written())
    }

    /// Why the statement was left out, if that is known.
    pub fn refusal(&self, statement: &Statement) -> Option<String> {
        self.ledger.get(statement).filter(|mark| !mark.is_written())?.reason
    }
}

struct Projection<'s> {
    crosswalk: &'s Crosswalk,
    level: Level,
    keeps: Keeps,
    ledger: &'s Ledger,
}

impl<'s> Projection<'s> {
    /// Adds the statement as a field of the unit. Members of a group that the standard keeps flat follow it.
    fn on_unit(&self, statement: &'s Statement, slots: &mut Vec<Slot<'s>>) {
        let mut loose = Vec::new();
        match self.slot(statement, false, &mut loose) {
            Some(slot) => slots.push(slot),
            None if statement.definition().is_some_and(|element| element.kind == Kind::Group) => {
                loose.extend(&statement.parts)
            }
            None => {}
        }
        loose.into_iter().for_each(|part| self.on_unit(part, slots));
    }

    fn row(&self, statement: &Statement, nested: bool) -> Option<&'s Row> {
        self.crosswalk
            .rows_of(&statement.element)
            .find(|row| row.writes && row.levels.contains(self.level) && (row.path == ".") == nested)
    }

    fn slot(&self, statement: &'s Statement, nested: bool, loose: &mut Vec<&'s Statement>) -> Option<Slot<'s>> {
        let mut slot = self
            .bare(statement, nested)
            .map_err(|reason| {
                if let Some(reason) = reason {
                    self.ledger.mark(statement, Mark::new(Outcome::Dropped, reason));
                }
            })
            .ok()?;
        match slot.row.map(|row| row.transform) {
            Some(Transform::WithHeading) => {
                if let Some(heading) = statement.part("heading") {
                    slot.text = format!("{}\n\n{}", heading.value, slot.text).trim_end().to_owned().into();
                    slot.absorbed.push(heading);
                }
            }
            Some(Transform::Summary) => {
                let sound = statement
                    .parts
                    .iter()
                    .filter(|part| !part.internal && part.fault.is_none() && !part.value.is_empty());
                let members =
                    sound.filter_map(|part| Some((part, part.definition().filter(|element| !element.personal)?)));
                let (absorbed, texts): (_, Vec<_>) =
                    members.map(|(part, element)| (part, format!("{}: {}", element.spanish, part.value))).unzip();
                (slot.absorbed, slot.text) = (absorbed, texts.join("; ").into());
                return (!texts.is_empty()).then_some(slot);
            }
            _ => {}
        }
        let heading = slot.absorbed.first().map(|heading| heading.serial);
        for part in statement.parts.iter().filter(|part| Some(part.serial) != heading) {
            let stands_alone = self.row(part, true).is_none() && self.row(part, false).is_some();
            match stands_alone && part.definition().is_some_and(|element| element.parent != Parent::Unit) {
                true => loose.push(part),
                false => slot.parts.extend(self.slot(part, true, loose)),
            }
        }
        Some(slot)
    }

    /// The slot without its parts; or why there is none, where more is known than that no row fits.
    fn bare(&self, statement: &'s Statement, nested: bool) -> Result<Slot<'s>, Option<String>> {
        let mut slot = Slot {
            term: "",
            parts: Vec::new(),
            row: None,
            statement,
            text: statement.value.as_str().into(),
            caveat: None,
            absorbed: Vec::new(),
            keeps: self.keeps,
            ledger: self.ledger,
            taken: RefCell::new(None),
            language_lost: false.into(),
        };
        if let Some((standard, term)) = statement.element.split_once(':') {
            slot.term = term;
            return if standard == self.crosswalk.standard() {
                Ok(slot)
            } else {
                Err(Some(format!("it is a field of {standard} that no table maps")))
            };
        }
        if let Some(fault) = &statement.fault {
            return Err(Some(fault.clone()));
        }
        let gap = || self.crosswalk.rows_of(&statement.element).find(|row| row.is_gap() && !row.comment.is_empty());
        let row = self.row(statement, nested).ok_or_else(|| gap().map(|gap| gap.comment.clone()))?;
        (slot.term, slot.row, slot.caveat) = (&row.term, Some(row), row.caveat());
        if let Some(element) = row.element().filter(|element| element.kind != Kind::Text && !statement.value.is_empty())
        {
            let (text, loss) = self.crosswalk.write_value(row, element, &statement.value)?;
            (slot.text, slot.caveat) = (text.into(), loss.or(slot.caveat));
        }
        Ok(slot)
    }
}
