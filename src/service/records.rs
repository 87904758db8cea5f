//! Storing records, and giving them back in any format.

use std::collections::BTreeSet;
use std::io::Write;

use serde::Serialize;
use utoipa::ToSchema;

use super::Service;
use crate::bytes::Input;
use crate::convert::{self, Converted, Format, Options, Reading};
use crate::error::{Error, Result};
use crate::model::{Profile, Records, Unit};
use crate::report::{Finding, Report};

/// What an import stored.
#[derive(Serialize, ToSchema)]
pub struct Imported {
    /// The id of every unit and entity, each before those under it.
    pub records: Vec<String>,
    /// What became of every value, and what is wrong with the records.
    pub report: Report,
}

impl Service {
    /// Stores the records whole. A fault in ENI bytes is a warning here: holding them harms nothing, and a SIP will be refused.
    pub fn import(&self, input: &Input, options: &Options, parent: Option<&str>) -> Result<Imported> {
        let (records, report) = convert::read(input, options)?.keep(options, Finding::at_most_a_warning)?;
        if !report.passed() {
            return Err(Error::Refused(Box::new(report)));
        }
        self.store.insert(&records, parent)?;
        Ok(Imported { records: records.iter().map(|unit| unit.id.clone()).collect(), report })
    }

    /// Writes a unit with all that is under it, what it inherits from above, and the stored agents that it names.
    pub fn export(&self, id: &str, to: Format, options: &Options, sink: &mut dyn Write) -> Result<Converted> {
        let (mut unit, above) =
            self.store.tree(id)?.ok_or_else(|| Error::NotFound(format!("there is no record {id}")))?;
        if options.public && above.iter().any(|above| crate::rules::View::Public.hides(above).is_some()) {
            unit.add(crate::model::Statement::new("audience", "internal"));
        }
        inherit(&mut unit, &above);
        let named: BTreeSet<_> = unit
            .tree()
            .flat_map(|unit| ["organ", "repository", "creatorBody"].map(|element| unit.all(element)))
            .flatten()
            .map(|agent| agent.value.clone())
            .collect();
        let mut records = Records::default();
        records.push(unit);
        for name in named {
            let agents = self.store.agents(&format!("agent-{name}"), &name)?;
            let new: Vec<_> =
                agents.into_iter().filter(|agent| !records.context.iter().any(|known| known.id == agent.id)).collect();
            records.context.extend(new);
        }
        Reading::of(records, options, to)?.write(to, options, sink)
    }
}

/// Gives the unit the inherited values that it lacks, since it is written without the units above it.
fn inherit(unit: &mut Unit, above: &[Unit]) {
    for element in Profile::get().elements.values().filter(|element| element.inherited) {
        let holder = above
            .iter()
            .rev()
            .find(|holder| holder.all(element.id).next().is_some())
            .filter(|_| unit.all(element.id).next().is_none());
        holder.into_iter().flat_map(|holder| holder.bequeath(element.id)).for_each(|statement| unit.add(statement));
    }
}
