//! A snapshot as the SPARQL engine reads it. It has a default graph, and no other.

use std::rc::Rc;

use oxrdf::Term;
use spareval::{InternalQuad, QueryableDataset};

use super::Snapshot;
use super::snapshot::Scan;
use super::terms::{Id, canonical};
use crate::error::{Error, Result};

/// Rows read at a time. A scan starts small, since a query may want only the first.
const PAGES: (usize, usize) = (16, 4096);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Stored(Id),
    /// One that only the query has.
    Other(Rc<Term>),
}

pub struct Matches<'a> {
    snapshot: &'a Snapshot,
    scans: Vec<Scan>,
    object: Option<Id>,
    page: std::vec::IntoIter<[Id; 3]>,
    size: usize,
    failure: Option<Error>,
}

impl Iterator for Matches<'_> {
    type Item = Result<InternalQuad<Value>>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(triple) = self.page.find(|triple| self.object.is_none_or(|object| object == triple[2])) {
                let [subject, predicate, object] = triple.map(Value::Stored);
                return Some(Ok(InternalQuad { subject, predicate, object, graph_name: None }));
            }
            let Some(scan) = self.scans.last_mut() else { return self.failure.take().map(Err) };
            match self.snapshot.read(scan, self.size) {
                Ok(page) if page.len() == self.size => {
                    (self.page, self.size) = (page.into_iter(), (self.size * 4).min(PAGES.1))
                }
                Ok(page) => (self.page, _) = (page.into_iter(), self.scans.pop()),
                Err(error) => (self.scans, self.failure) = (Vec::new(), Some(error)),
            }
        }
    }
}

impl<'a> QueryableDataset<'a> for &'a Snapshot {
    type InternalTerm = Value;
    type Error = Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Value>,
        predicate: Option<&Value>,
        object: Option<&Value>,
        graph_name: Option<Option<&Value>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Value>>> + use<'a> {
        let places = [subject, predicate, object];
        let pattern = places.map(|place| if let Some(Value::Stored(id)) = place { Some(*id) } else { None });
        let may_match =
            matches!(graph_name, Some(None)) && !places.iter().any(|place| matches!(place, Some(Value::Other(_))));
        let (scans, failure) = match may_match.then(|| self.scans(pattern)).transpose() {
            Ok(scans) => (scans.unwrap_or_default(), None),
            Err(error) => (Vec::new(), Some(error)),
        };
        Matches { snapshot: self, scans, object: pattern[2], page: Default::default(), size: PAGES.0, failure }
    }

    fn internalize_term(&self, term: Term) -> Result<Value> {
        Ok(self.id(term.as_ref())?.map_or_else(|| Value::Other(canonical(term).into()), Value::Stored))
    }

    fn externalize_term(&self, value: Value) -> Result<Term> {
        match value {
            Value::Stored(id) => self.term(id),
            Value::Other(term) => Ok(Rc::unwrap_or_clone(term)),
        }
    }
}
