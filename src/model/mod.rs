//! Records as Pasarela holds them: a tree of units, each with ordered statements.

pub mod context;
pub mod date;
mod ids;
pub mod language;
mod level;
mod original;
pub mod period;
mod profile;
mod state;
mod statement;
mod unit;

pub use ids::{assign_ids, is_dir3, is_eni_identifier, local_part};
pub use level::{Level, Levels};
pub use original::{Layout, Original, Repair, Slip};
pub use profile::{Code, Element, Kind, Parent, Profile};
pub use state::State;
pub use statement::{Origin, Statement};
pub use unit::{Records, Unit};
