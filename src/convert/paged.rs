//! Finding aids of any size: the units under a class are fetched, written and forgotten a page at a time.

use std::cell::Cell;
use std::io::Write;

use super::pipeline::{export_of, view_for};
use super::{Converted, Format, Options, Reading};
use crate::crosswalk::{Export, Ledger};
use crate::error::{Error, Result};
use crate::model::{Records, Unit};
use crate::report::{Finding, Report, Totals};

/// Hands over the children of the unit with this `paged` id, some at a time.
pub type Children<'a> = &'a dyn Fn(&str, &mut dyn FnMut(Vec<Unit>) -> Result<()>) -> Result<()>;

struct Pager<'a> {
    children: Children<'a>,
    to: Format,
    options: &'a Options,
    totals: Cell<Totals>,
}

impl Pager<'_> {
    fn each(&self, id: &str, write: &mut dyn FnMut(&Export) -> Result<()>) -> Result<()> {
        (self.children)(id, &mut |units| {
            let (mut records, ledger, mut report) =
                (Records { units, context: Vec::new() }, Ledger::default(), Report::default());
            view_for(self.to, self.options).inspect(|view| view.apply(&mut records, &ledger));
            let deeper = |id: &str, write: &mut dyn FnMut(&Export) -> Result<()>| self.each(id, write);
            let mut export = export_of(&records, &ledger, self.to, self.options);
            export.pages = Some(&deeper);
            write(&export)?;
            ledger.settle(&records, &mut report);
            self.totals.set(self.totals.get() + report.totals);
            Ok(())
        })
    }
}

impl Reading {
    /// Writes a finding aid whose paged units get their children from `children`. Those count in the report's
    /// totals, and have no entries. After any error, discard `sink`.
    pub(crate) fn write_paged(
        self,
        children: Children,
        to: Format,
        options: &Options,
        sink: &mut dyn Write,
    ) -> Result<Converted> {
        let pager = Pager { children, to, options, totals: Cell::default() };
        let mut converted = self.write_with(Some(&|id, write| pager.each(id, write)), to, options, sink)?;
        let totals = converted.report.totals + pager.totals.get();
        converted.report.totals = totals;
        if options.strict && totals.dropped + totals.approximate > 0 {
            let details = [totals.dropped.to_string(), totals.approximate.to_string()];
            converted.report.findings.push(Finding::new("write.strict", &[&details[0], &details[1]]));
            return Err(Error::Refused(Box::new(converted.report)));
        }
        Ok(converted)
    }
}
