//! The RiC-O of a store, one unit at a time. The union of the pieces is its graph.

use oxrdf::Triple;

use super::pipeline::export_of;
use super::{Format, Options};
use crate::crosswalk::Ledger;
use crate::error::Result;
use crate::formats::rico::iris::Names;
use crate::formats::rico::{self, Place};
use crate::model::{Records, Unit};

pub struct Pieces {
    options: Options,
    pub base_iri: String,
    pub names: Names,
}

impl Pieces {
    pub fn new(options: Options) -> Result<Self> {
        Ok(Self { base_iri: options.checked_base_iri()?, names: Names::of(options.crosswalks.get("rico")), options })
    }

    /// Differs whenever the same unit would give other triples.
    pub fn recipe(&self) -> String {
        format!(
            "{} rico@{} {}",
            env!("CARGO_PKG_VERSION"),
            self.options.crosswalks.get("rico").version(),
            self.base_iri
        )
    }

    pub fn of(&self, unit: &Unit, place: &Place) -> Vec<Triple> {
        let (records, ledger) = (Records::default(), Ledger::unkept());
        let mut export = export_of(&records, &ledger, Format::Rico, &self.options);
        (export.base_iri, export.is_piece) = (&self.base_iri, true);
        rico::piece(&export, &self.names, unit, place)
    }
}
