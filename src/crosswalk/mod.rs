//! Loading mapping tables, and applying them in both directions.
//!
//! A reader turns syntax into [`Field`]s and hands them to [`Import`], which makes statements.
//! A writer asks [`Export`] for [`Slot`]s and can get at a value only by taking it, which is
//! recorded. Afterwards the account walks the model itself, so a value that no writer took is
//! reported as dropped whether or not anyone thought of it.

pub mod carry;
mod compare;
mod export;
mod field;
mod import;
mod ledger;
mod row;
mod set;
mod slot;
mod sssom;
mod table;
mod transform;

pub use compare::{Change, Coverage, Difference, SideBySide, coverage, differences, side_by_side};
pub use export::{Export, Keeps, Pages};
pub use field::Field;
pub use import::Import;
pub use ledger::Ledger;
pub use row::{Row, Target};
pub use set::{Crosswalks, TableFile};
pub use slot::Slot;
pub use table::Crosswalk;
