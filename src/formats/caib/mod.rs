//! The JSON nodes of the Balearic Arxiu.

mod properties;
mod reader;
mod writer;

pub use properties::{Property, can_write, can_write_code};
pub use reader::read;
pub use writer::{clean_name, write};

const STANDARD: &str = "caib";
