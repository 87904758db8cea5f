//! ENI 1.0 and 2.0: expedientes and documentos, bare or in a wrapper.

mod assemble;
mod build;
mod extras;
mod layout;
mod reader;
mod structure;
pub mod toolkit;
pub mod writer;

pub use reader::read;
pub use writer::write;

const STANDARD: &str = "eni";
pub const NAMESPACE: &str = "http://administracionelectronica.gob.es/ENI/XSD/";
/// The start of the namespaces of InSide's wrapper.
const INSIDE: &str = "https://ssweb.seap.minhap.es/Inside/XSD/v1.0";
/// The start of the namespaces of the Archive wrapper.
pub const ARCHIVE: &str = "https://es.gob.archive/Archive/XSD/v1.0";
/// The standards whose names are met in `MetadatoAdicional`.
pub const EXTRA_STANDARDS: [&str; 2] = ["pgdeja", "emgde"];
