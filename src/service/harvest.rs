//! What a harvester gets, which is always the public view.

use std::collections::HashMap;

use super::{Service, export};
use crate::bytes::{Blob, Spool};
use crate::convert::{Format, Options};
use crate::error::{Error, Result};
use crate::model::Level;
use crate::store::{Audience, Item, Selection, Tx};

/// The levels whose units are sets.
pub const SET_LEVELS: [Level; 3] = [Level::Fondo, Level::Serie, Level::Subserie];
/// A page ends once its records have this many bytes.
const PAGE_BYTES: u64 = 4 << 20;

pub struct Harvested {
    pub item: Item,
    /// The ids of the sets that it is in.
    pub sets: Vec<String>,
    pub title: Option<String>,
    pub metadata: Option<Blob>,
}

/// A class goes alone, since each file under it is an item too. apeEAD is the exception: it has whole finding aids only.
pub fn is_only_for_tops(format: Format) -> bool {
    format == Format::ApeEad
}

struct Harvester<'a, 't> {
    tx: &'a mut Tx<'t>,
    options: Options,
    /// By the parent that they follow from.
    sets: HashMap<Option<String>, Vec<String>>,
}

impl Harvester<'_, '_> {
    fn gather(&mut self, mut item: Item, format: Option<Format>) -> Result<Harvested> {
        let is_set = |item: &&Item| SET_LEVELS.contains(&item.level);
        if !self.sets.contains_key(&item.parent) {
            let above = self.tx.items_above(item.parent.as_deref())?;
            self.sets.insert(item.parent.clone(), above.iter().filter(is_set).map(|set| set.id.clone()).collect());
        }
        let own = Some(&item).filter(is_set).map(|set| set.id.clone());
        let sets = own.into_iter().chain(self.sets[&item.parent].iter().cloned()).collect();
        let stored = (!item.is_deleted).then(|| self.tx.get(&item.id)).transpose()?.flatten();
        let title = stored.as_ref().and_then(|stored| stored.unit.value("title")).map(str::to_owned);
        let mut metadata = None;
        if let Some((stored, format)) = stored.as_ref().zip(format) {
            let (mut spool, alone) = (Spool::default(), stored.file.is_none() && !is_only_for_tops(format));
            self.options.id_suffix = format!("-{}", crate::text::short_hash(&item.id));
            match export::write(self.tx, stored, alone, format, &self.options, &mut spool) {
                // One record that cannot be written must not stop the harvest of all the others.
                Err(Error::Refused(_)) => item.is_deleted = true,
                written => metadata = written.and(Ok(Some(spool.finish()?)))?,
            }
        }
        Ok(Harvested { item, sets, title, metadata })
    }
}

impl Service {
    fn harvesting<T>(&self, work: impl FnOnce(&mut Harvester) -> Result<T>) -> Result<T> {
        let (_pass, options) = (self.visitors.enter("public requests")?, Options { public: true, ..self.options()? });
        self.store.read_for(Audience::Public, |tx| work(&mut Harvester { tx, options, sets: HashMap::new() }))
    }

    /// One item, with its record if a format is given and it has one in that format.
    pub fn harvest_one(&self, id: &str, format: Option<Format>) -> Result<Option<Harvested>> {
        self.harvesting(|harvester| {
            let Some(item) = harvester.tx.item(id)? else { return Ok(None) };
            let format = format.filter(|format| item.parent.is_none() || !is_only_for_tops(*format));
            harvester.gather(item, format).map(Some)
        })
    }

    /// Up to `limit` items, and whether there are more.
    pub fn harvest(
        &self,
        selection: &Selection,
        format: Option<Format>,
        limit: usize,
    ) -> Result<(Vec<Harvested>, bool)> {
        self.harvesting(|harvester| {
            let (mut page, mut bytes) = (Vec::new(), 0);
            for item in harvester.tx.items(selection, limit + 1)? {
                if page.len() == limit || bytes > PAGE_BYTES {
                    return Ok((page, true));
                }
                let harvested = harvester.gather(item, format)?;
                bytes += harvested.metadata.as_ref().map_or(0, Blob::len);
                page.push(harvested);
            }
            Ok((page, false))
        })
    }

    pub fn earliest_datestamp(&self) -> Result<String> {
        Ok(self.store.read_for(Audience::Public, |tx| tx.earliest_datestamp())?.unwrap_or_else(crate::store::datestamp))
    }
}
