//! The JSON nodes of the Balearic Arxiu.

mod properties;
mod reader;
mod writer;

pub use properties::{can_write, can_write_code};
pub use reader::read;
pub use writer::write;

const STANDARD: &str = "caib";
