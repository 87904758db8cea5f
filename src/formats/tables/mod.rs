//! The six tables in which an archive hands its old database to @rchivA.
//!
//! `schemas/archiva-tables.tsv` defines them and `schemas/archiva-lists.tsv` has their master lists. In the model a
//! value of a master list is its words, and a reference is a place in the tree.

mod checks;
mod cuadro;
mod definition;
mod layout;
mod loading;
mod reader;
mod rows;
mod writer;

pub use loading::{is_list, recognises};
pub use reader::read;
pub use writer::{template, write_csv, write_workbook};

use crate::crosswalk::Row;
use definition::Table;

const STANDARD: &str = "archiva-tables";
/// The column of the cuadro that its references name.
const LEVEL_ID: &str = "ID_NIVEL";

pub fn can_write(row: &Row) -> bool {
    let names_it = |table: Table| table.name() == row.term || table.position(&row.term).is_some();
    row.conditions.is_empty() && ["", "."].contains(&row.path.as_str()) && Table::ALL.into_iter().any(names_it)
}
