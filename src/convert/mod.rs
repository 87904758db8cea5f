//! The pipeline, and the one table of formats. No database and no network.

mod detect;
mod format;
pub mod naming;
mod options;
mod paged;
mod pieces;
mod pipeline;
mod supplement;
pub mod tables;

pub use format::{Format, XLSX};
pub use options::Options;
pub use pieces::Pieces;
pub use pipeline::{Converted, Reading, check, convert, read};
