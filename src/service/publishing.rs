//! Making records public, and withdrawing them.

use serde::Serialize;
use utoipa::ToSchema;

use super::{Call, Service};
use crate::error::Result;
use crate::report::Finding;
use crate::store::{Publication, Stored};

/// Files in one transaction, so that a large serie does not hold up other writers.
const BATCH: usize = 50;
const MOST_FINDINGS: usize = 1000;

/// What publishing did.
#[derive(Serialize, ToSchema)]
pub struct Published {
    /// How many of the units are public now.
    pub published: usize,
    /// How many are restricted or internal, and stay hidden. A class counts once, whatever is under it.
    pub withheld: usize,
    /// The first thousand warnings.
    pub findings: Vec<Finding>,
}

#[derive(Serialize, ToSchema)]
pub struct Unpublished {
    /// How many of the units were public.
    pub withdrawn: usize,
}

/// What the person who publishes `id` should know.
pub(super) fn warnings(id: &str, done: &Publication) -> Vec<Finding> {
    let closed = (done.shown == 0).then(|| Finding::new("publish.restricted", &[id]).on(id));
    let naming = done
        .naming
        .iter()
        .map(|(unit, element)| Finding::new("publish.identity", &[element, unit]).on(unit).about(element));
    let renamed = done.renamed.iter().map(|unit| Finding::new("publish.identity/id", &[unit]).on(unit));
    closed.into_iter().chain(naming).chain(renamed).take(MOST_FINDINGS).collect()
}

impl Service {
    /// Publishes a unit and what is under it now. What is added later waits for the next call.
    pub fn publish(&self, call: &Call, id: &str) -> Result<Published> {
        let top = self.store.read(|tx| call.get(tx, id, None))?;
        call.must_match(&top)?;
        let (change, mut done, mut classes) = (call.change("published", ""), Publication::default(), Vec::new());
        let mut publish = |units: &[Stored], classes: &mut Vec<String>| -> Result<()> {
            let (batch, open) = self.store.write(|tx| {
                let (mut batch, mut open) = (Publication::default(), Vec::new());
                tx.publish(units, &change, &mut batch)?;
                for class in units.iter().filter(|unit| unit.file.is_none()) {
                    open.extend(tx.public_id(class.id())?.map(|_| class.id().to_owned()));
                }
                Ok((batch, open))
            })?;
            done.add(batch);
            classes.extend(open);
            Ok(())
        };
        publish(&[top], &mut classes)?;
        while let Some(class) = classes.pop() {
            let mut page = self.store.read(|tx| tx.children(&class, (0, ""), BATCH))?;
            while let Some(last) = page.last() {
                publish(&page, &mut classes)?;
                page = self.store.read(|tx| tx.children(&class, (last.position, last.id()), BATCH))?;
            }
        }
        // A copy may have been published before its original.
        for roots in done.unlinked.chunks(BATCH) {
            self.store.write(|tx| roots.iter().try_for_each(|root| tx.revise(root, true)))?;
        }
        Ok(Published { published: done.shown, withheld: done.hidden, findings: warnings(id, &done) })
    }

    /// Withdraws a unit and all under it, at once.
    pub fn unpublish(&self, call: &Call, id: &str) -> Result<Unpublished> {
        self.store.write(|tx| {
            let stored = call.lock(tx, id, None)?;
            call.must_match(&stored)?;
            Ok(Unpublished { withdrawn: tx.unpublish(&stored, &call.change("unpublished", ""))? })
        })
    }
}
