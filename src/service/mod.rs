//! The use cases of the service. Every call blocks.

mod crosswalks;
mod demo;
mod keys;
mod records;

pub use crosswalks::{CrosswalkDiff, CrosswalkVersion};
pub use records::Imported;

use crate::store::Store;

pub struct Service {
    store: Store,
    /// What IRIs start with when a request does not say.
    pub base_iri: Option<String>,
}

impl Service {
    pub fn new(store: Store, base_iri: Option<String>) -> Self {
        Self { store, base_iri }
    }

    /// Fails if the database does not answer.
    pub fn health(&self) -> crate::Result<()> {
        self.store.ping()
    }
}
