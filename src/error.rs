//! The ways a run can fail.

use crate::report::{Finding, Report, Source};

/// Why a call did not produce its result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options make no sense.
    #[error("{0}")]
    Usage(String),
    /// An input cannot be read.
    #[error("{place}: {cause}")]
    Input {
        /// File and line.
        place: Source,
        /// What is wrong there.
        cause: String,
    },
    /// A mapping table is wrong, whatever the record.
    #[error("the crosswalk has faults:{}", .0.iter().map(|f| format!("\n  {f}")).collect::<String>())]
    Crosswalk(Vec<Finding>),
    /// The records break a rule of the target, or a strict conversion would lose something.
    #[error("refused with {} error(s)", .0.errors().count())]
    Refused(Box<Report>),
    /// No record or crosswalk has that name.
    #[error("{0}")]
    NotFound(String),
    /// The change contradicts what is stored.
    #[error("{0}")]
    Conflict(String),
    /// The change would discard drafts, which these findings name, and was not confirmed.
    #[error("closing would discard {} draft(s); list them in `discard` to confirm", .0.len())]
    Unconfirmed(Vec<Finding>),
    /// The record has changed since the version that the caller named.
    #[error("{0}")]
    Stale(String),
    /// The caller may not do that.
    #[error("{0}")]
    Forbidden(String),
    /// It asks for more time, memory or output than is allowed.
    #[error("{0}")]
    Limit(String),
    /// It cannot be done now, and may be tried again.
    #[error("{0}")]
    Busy(String),
    /// An archive could not be reached, or refused a question.
    #[error("{0}")]
    Archive(String),
    /// Reading or writing bytes failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The database or the blob store failed.
    #[error("storage: {0}")]
    Storage(String),
}

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn input(place: Source, cause: impl ToString) -> Self {
        Self::Input { place, cause: cause.to_string() }
    }

    pub(crate) fn refused(findings: Vec<Finding>) -> Self {
        Self::Refused(Box::new(Report { findings, ..Report::default() }))
    }

    pub(crate) fn in_file(file: &str, cause: impl ToString) -> Self {
        Self::input(Source::file(file), cause)
    }
}
