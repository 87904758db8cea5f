//! What a destination demands, checked before anything is sent.

mod gaps;
mod huella;
mod integrity;
mod notes;
mod package;
mod people;
mod ruleset;
mod view;

pub use gaps::Gap;
pub use huella::is_mismatch;
pub use integrity::{integrity, schema_findings};
pub use notes::notes;
pub use package::{Layout, package};
pub use people::People;
pub use ruleset::RuleSet;
pub use view::View;
