//! The account of one conversion: what became of each statement.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::model::{Origin, Records, Statement, Unit};
use crate::report::{Entry, Outcome, Report};

#[derive(Clone, Debug)]
pub(super) struct Mark {
    pub outcome: Outcome,
    pub target: Option<String>,
    /// Only where it is not the source's spelling.
    pub written: Option<String>,
    pub reason: Option<String>,
}

impl Mark {
    pub fn new(outcome: Outcome, reason: impl Into<String>) -> Self {
        Self { outcome, target: None, written: None, reason: Some(reason.into()) }
    }

    /// The best thing that happened to a value is the one reported.
    fn rank(&self) -> u8 {
        match self.outcome {
            Outcome::Dropped | Outcome::Withheld => 0,
            Outcome::Approximate => 1,
            Outcome::Carried => 2,
            _ => 3,
        }
    }

    pub fn is_written(&self) -> bool {
        self.rank() > 0
    }
}

#[derive(Default)]
pub struct Ledger {
    marks: RefCell<FxHashMap<u64, Mark>>,
    /// Values that are not in the model when it is written: withheld, replaced, or made up by a writer.
    outside: RefCell<Vec<Entry>>,
    /// Whether exact values get an entry too.
    pub explain: bool,
    /// Nobody will read it, so nothing is entered.
    is_unkept: bool,
}

impl Ledger {
    pub fn new(explain: bool) -> Self {
        Self { explain, ..Self::default() }
    }

    pub fn unkept() -> Self {
        Self { is_unkept: true, ..Self::default() }
    }

    pub(super) fn mark(&self, statement: &Statement, mark: Mark) {
        if self.is_unkept {
            return;
        }
        let mut marks = self.marks.borrow_mut();
        if marks.get(&statement.serial).is_none_or(|earlier| earlier.rank() < mark.rank()) {
            marks.insert(statement.serial, mark);
        }
    }

    pub(super) fn get(&self, statement: &Statement) -> Option<Mark> {
        self.marks.borrow().get(&statement.serial).cloned()
    }

    /// Accounts for a statement, with its parts, that is taken out of the model before writing.
    pub fn remove(&self, unit: &str, statement: &Statement, outcome: Outcome, reason: &str) {
        statement.walk(&mut |value| {
            if !value.as_spelt().is_empty() {
                self.outside.borrow_mut().push(entry(unit, value, Mark::new(outcome, reason)));
            }
        });
    }

    /// Accounts for a value that the target demands and the source does not have.
    pub fn supply(&self, unit: &Unit, field: &str, value: &str, reason: &str) {
        let statement = Statement { source: unit.source.clone(), ..Statement::new(field.to_owned(), value) };
        self.remove(&unit.id, &statement, Outcome::Supplied, reason);
    }

    /// Walks the model and enters every value in the report. One with no mark was not written.
    pub fn settle(self, records: &Records, report: &mut Report) {
        let marks = self.marks.into_inner();
        let unmarked = format!("{} has no place for it", report.to);
        for unit in records.iter() {
            unit.each_statement(|statement| {
                if statement.as_spelt().is_empty() {
                    return;
                }
                let mut mark =
                    marks.get(&statement.serial).cloned().unwrap_or_else(|| Mark::new(Outcome::Dropped, &*unmarked));
                match &statement.origin {
                    Origin::Supplied(reason) if mark.rank() > 1 => {
                        (mark.outcome, mark.reason) = (Outcome::Supplied, Some(reason.clone()))
                    }
                    Origin::Approximated(reason) if mark.rank() == 3 => {
                        (mark.outcome, mark.reason) = (Outcome::Approximate, Some(reason.clone()))
                    }
                    _ => {}
                }
                report.totals.count(mark.outcome);
                if mark.outcome != Outcome::Exact || self.explain {
                    report.entries.push(entry(&unit.id, statement, mark));
                }
            });
        }
        for entry in self.outside.into_inner() {
            report.totals.count(entry.outcome);
            report.entries.push(entry);
        }
    }
}

fn entry(unit: &str, statement: &Statement, mark: Mark) -> Entry {
    Entry {
        outcome: mark.outcome,
        unit: unit.to_owned(),
        element: statement.element.to_string(),
        value: statement.as_spelt().to_owned(),
        source: statement.source.clone(),
        target: mark.target,
        written: mark.written,
        reason: mark.reason,
    }
}
