//! The pipeline, and the one table of formats. No database and no network.

mod bounds;
pub mod desk;
mod detect;
pub mod excerpt;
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
