//! What a conversion says about itself: the account of values, and findings.

mod account;
mod catalogue;
mod finding;
mod source;

pub use account::{Entry, Outcome, Report, Totals};
pub use catalogue::{Language, findings_page};
pub use finding::{Finding, Incident, Severity};
pub use source::Source;
