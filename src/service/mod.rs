//! The use cases of the service. Every call blocks.

mod call;
mod closing;
mod context;
mod crosswalks;
mod demo;
mod documentos;
mod due;
mod expedientes;
mod imports;
mod keys;
mod records;
mod requests;
mod views;

pub use call::Call;
pub use closing::ToBeSigned;
pub use context::Loaded;
pub use crosswalks::{CrosswalkDiff, CrosswalkVersion};
pub use documentos::StoredContent;
pub use due::{DueKind, DuePage};
pub use imports::Imported;
pub use keys::CreatedKey;
pub use requests::{
    Class, Close, Description, Finalise, Move, NewCarpeta, NewDocumento, NewExpediente, NewKey, Prepare,
};
pub use views::{Page, Record};

use crate::signature::{Seal, Trust};
use crate::store::Store;

pub struct Service {
    pub store: Store,
    /// What IRIs start with when a request does not say.
    pub base_iri: Option<String>,
    pub trust: Trust,
    pub seal: Option<Seal>,
    /// What a new CSV cites as its regulation.
    pub csv_regulation: String,
}

impl Service {
    /// A service with no seal and no trust anchors.
    pub fn new(store: Store) -> Self {
        let csv_regulation = crate::lifecycle::documento::CSV_REGULATION.into();
        Self { store, base_iri: None, trust: Trust::default(), seal: None, csv_regulation }
    }
}
