//! Records as a person looks at them: in their place in the scheme, in each standard, and as the public would.

use super::{Call, Service, export};
use crate::convert::Format;
use crate::crosswalk::{Export, Ledger, Slot};
use crate::error::{Error, Result};
use crate::model::{Kind, Statement};
use crate::report::Finding;
use crate::rules;
use crate::store::{Audience, Publication, Stored, Tx};

/// Units on a page, and classes at one level of the tree.
pub const LISTED: usize = 50;
const BRANCHES: usize = 200;

/// A unit and what is around it.
pub struct Surroundings {
    pub stored: Stored,
    /// From the top down.
    pub above: Vec<Stored>,
    /// What it takes from those.
    pub inherited: Vec<Statement>,
    /// One more than [`LISTED`], if there are more.
    pub children: Vec<Stored>,
    pub is_public: bool,
}

/// A value as a standard has it.
pub struct Viewed {
    pub term: String,
    pub element: String,
    pub value: String,
    pub parts: Vec<Viewed>,
}

/// What publishing would do to a unit and to the first of those under it.
pub struct Preview {
    /// Each unit, with what the public would get of it, if anything. The unit asked about is first.
    pub units: Vec<(Stored, Option<Stored>)>,
    pub has_more: bool,
    pub findings: Vec<Finding>,
}

fn viewed(slots: &[Slot]) -> Vec<Viewed> {
    let is_text = |slot: &&Slot| slot.statement().definition().is_none_or(|element| element.kind != Kind::Payload);
    let view = |slot: &Slot| Viewed {
        term: [slot.path(), slot.term]
            .into_iter()
            .filter(|step| !matches!(*step, "" | "."))
            .collect::<Vec<_>>()
            .join("/"),
        element: slot.statement().element.to_string(),
        value: slot.peek().to_owned(),
        parts: viewed(&slot.parts),
    };
    slots.iter().filter(|slot| !slot.is_extension()).filter(is_text).map(view).collect()
}

impl Service {
    /// The classes at the top of the scheme, and then those under each of `path`. A tramitador gets none.
    pub fn branches(&self, call: &Call, path: &[&str]) -> Result<Vec<Vec<Stored>>> {
        if call.graph_audience().is_err() {
            return Ok(Vec::new());
        }
        let parents = || [None].into_iter().chain(path.iter().copied().map(Some));
        self.store.read_for(call.audience(), |tx| parents().map(|parent| tx.classes_under(parent, BRANCHES)).collect())
    }

    /// `after` is the last child of the page before.
    pub fn surroundings(&self, call: &Call, id: &str, after: Option<&str>) -> Result<Surroundings> {
        self.store.read_for(call.audience(), |tx| {
            let (stored, mut above) = (call.get(tx, id, None)?, Vec::new());
            let (holders, mut whole) = (tx.above(&stored)?, stored.unit.alone());
            whole.inherit(&holders.iter().map(|holder| &holder.unit).collect::<Vec<_>>());
            let inherited = whole.remove(|statement| stored.unit.first(&statement.element).is_none());
            for holder in holders {
                if call.reaches(tx, &holder)? {
                    above.push(holder);
                }
            }
            let last = after.map(|id| call.get(tx, id, None)).transpose()?;
            let children =
                tx.children(id, last.as_ref().map_or((0, ""), |last| (last.position, last.id())), LISTED + 1)?;
            let is_public = tx.audience == Audience::Public || tx.public_id(id)?.is_some();
            Ok(Surroundings { stored, above, inherited, children, is_public })
        })
    }

    /// The unit's own and inherited values, under the names that a standard gives them.
    pub fn view(&self, call: &Call, id: &str, standard: &str) -> Result<Vec<Viewed>> {
        let mut options = self.options()?;
        options.public = call.audience() == Audience::Public;
        let records = self.store.read_for(call.audience(), |tx| {
            let stored = call.get(tx, id, None)?;
            export::records(tx, &stored, true, Format::Json, &options)
        })?;
        let ledger = Ledger::unkept();
        let export = Export::new(&records, &options.crosswalks, &ledger);
        let unit = records.iter().find(|unit| unit.id == id);
        Ok(unit.map(|unit| viewed(&export.slots(standard, unit))).unwrap_or_default())
    }

    /// What the signatures and huellas of an expediente or a documento are found to be now.
    pub fn verify(&self, call: &Call, id: &str) -> Result<Vec<Finding>> {
        let options = self.options()?;
        let records = self.store.read(|tx| {
            let stored = call.get(tx, id, None)?;
            export::records(tx, &stored, stored.file.is_none(), Format::Eni, &options)
        })?;
        let has_bytes = records.iter().any(|unit| unit.original.is_some());
        Ok(if has_bytes { rules::integrity(&records, false, &options.trust)? } else { Vec::new() })
    }

    /// Publishes in a transaction that is then undone, so that the preview cannot differ from the real thing.
    pub fn preview(&self, call: &Call, id: &str) -> Result<Preview> {
        let mut preview = None;
        let undone = self.store.write(|tx| -> Result<()> {
            preview = Some(rehearse(tx, call, id)?);
            Err(Error::Conflict("a preview is never kept".into()))
        });
        preview.ok_or_else(|| undone.err().unwrap_or_else(|| Error::Storage("there is no preview".into())))
    }
}

fn rehearse(tx: &mut Tx, call: &Call, id: &str) -> Result<Preview> {
    let (top, change, mut done) = (call.get(tx, id, None)?, call.change("published", ""), Publication::default());
    let mut children = tx.children(id, (0, ""), LISTED + 1)?;
    let has_more = children.len() > LISTED;
    children.truncate(LISTED);
    tx.publish(std::slice::from_ref(&top), &change, &mut done)?;
    if top.file.is_none() && tx.public_id(id)?.is_some() {
        tx.publish(&children, &change, &mut done)?;
    }
    let mut units = Vec::new();
    for unit in [top].into_iter().chain(children) {
        let public_id = tx.public_id(unit.id())?;
        tx.audience = Audience::Public;
        let shown = public_id.map(|id| tx.get(&id)).transpose();
        tx.audience = Audience::Staff;
        units.push((unit, shown?.flatten()));
    }
    Ok(Preview { units, has_more, findings: super::publishing::warnings(id, &done) })
}
