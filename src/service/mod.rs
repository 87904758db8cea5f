//! The use cases of the service. Every call blocks.

mod archives;
mod background;
mod browsing;
mod call;
mod closing;
mod context;
mod crosswalks;
mod demo;
mod documentos;
mod due;
mod expedientes;
mod export;
mod graph;
mod harvest;
mod imports;
mod keys;
mod outbox;
mod publishing;
mod records;
mod requests;
mod sign_ins;
mod transfers;
mod views;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

pub use browsing::{LISTED, Preview, Surroundings, Viewed};
pub use call::Call;
pub use closing::ToBeSigned;
pub use context::Loaded;
pub use crosswalks::{CrosswalkDiff, CrosswalkVersion, VersionState};
pub use documentos::StoredContent;
pub use due::{DueKind, DuePage};
pub use graph::{Graph, Resource};
pub use harvest::{Harvested, SET_LEVELS, is_only_for_tops};
pub use imports::Imported;
pub use keys::CreatedKey;
pub use publishing::{Published, Unpublished};
pub use requests::{
    Class, Close, Description, Finalise, Move, NewCarpeta, NewDocumento, NewExpediente, NewKey, Prepare,
};
pub use sign_ins::SIGN_IN_SECONDS;
pub use transfers::{KnownDestination, NewTransfer, Queued, Retry, Transfer, Transfers};
pub use views::{Page, Record, Summary};

use crate::convert::Options;
use crate::crosswalk::Crosswalk;
use crate::error::Result;
use crate::gate::{Gate, Pass};
use crate::signature::{Seal, Trust};
use crate::store::{Audience, Store};

/// How the service presents itself to portals.
#[derive(Clone, Default, clap::Args)]
pub struct About {
    /// The name of the repository
    #[arg(long, value_name = "TEXT", default_value = "Pasarela", env = "PASARELA_NAME")]
    pub name: String,
    /// The address that harvesters write to
    #[arg(long, value_name = "ADDRESS", default_value = "archivo@pasarela.example", env = "PASARELA_EMAIL")]
    pub email: String,
}

pub struct Service {
    pub store: Store,
    pub graph: Option<Graph>,
    /// What IRIs start with when a request does not say.
    pub base_iri: Option<String>,
    pub trust: Trust,
    pub seal: Option<Seal>,
    /// What a new CSV cites as its regulation.
    pub csv_regulation: String,
    pub about: About,
    pub destinations: indexmap::IndexMap<String, crate::delivery::Destination>,
    visitors: Gate,
    /// The versions that have been in force, which never change.
    loaded: Mutex<HashMap<String, Arc<Crosswalk>>>,
}

impl Service {
    /// A service with no graph, no seal and no trust anchors.
    pub fn new(store: Store) -> Self {
        let (graph, base_iri, trust, seal, about, destinations, loaded) = Default::default();
        let (csv_regulation, visitors) =
            (crate::lifecycle::documento::CSV_REGULATION.into(), Gate::new(crate::limits::VISITORS));
        Self { store, graph, base_iri, trust, seal, csv_regulation, about, destinations, visitors, loaded }
    }

    /// The options of a request that sets none.
    pub fn options(&self) -> Result<Options> {
        self.options_with(&self.store.read(|tx| tx.crosswalks_in_force())?)
    }

    /// Anonymous callers take turns at what is costly, so that they cannot crowd out the others.
    fn pass_for(&self, call: &Call) -> Result<Option<Pass<'_>>> {
        (call.audience() == Audience::Public).then(|| self.visitors.enter("public requests")).transpose()
    }
}
