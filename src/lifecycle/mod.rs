//! Making expedientes out of ordinary files: describing, finalising, closing and signing. No database.

pub mod closing;
pub mod documento;
pub mod expediente;
pub mod folder;
pub mod metadata;
pub mod scheme;
mod sheet;
