#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

mod bytes;
mod cli;
mod convert;
mod crosswalk;
mod delivery;
mod error;
mod formats;
mod gate;
mod graph;
mod http;
mod lifecycle;
mod limits;
mod model;
mod outside;
mod report;
mod rules;
mod sandbox;
mod service;
mod sheets;
mod signature;
mod store;
mod text;
mod web;
mod xml;

pub use bytes::{Blob, Input, Payload};
#[doc(hidden)]
pub use cli::{generated_files, run};
pub use convert::tables::{Effect, effects, load_tables, open_tables};
pub use convert::{Converted, Format, Options, Reading, check, convert, read};
pub use crosswalk::{
    Change, Coverage, Crosswalk, Crosswalks, Difference, SideBySide, TableFile, coverage, differences, side_by_side,
};
pub use error::{Error, Result};
pub use formats::Packaging;
pub use model::{Level, Origin, Original, Records, Statement, Unit};
pub use report::{Entry, Finding, Incident, Language, Outcome, Report, Severity, Source, Totals};
pub use signature::Trust;
