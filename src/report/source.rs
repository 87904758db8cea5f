//! Where a value or a fault is.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// A place in the input.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct Source {
    /// The file, or the option that gave the value.
    #[schema(value_type = String)]
    pub file: Arc<str>,
    /// The way to it inside the file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
    /// Counted from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
}

impl Source {
    pub(crate) fn file(file: impl Into<Arc<str>>) -> Self {
        Self { file: file.into(), path: None, line: None }
    }

    pub(crate) fn at_line(mut self, line: u32) -> Self {
        self.line = Some(line);
        self
    }

    /// One step further down the same file.
    pub(crate) fn step(&self, name: &str, line: impl Into<Option<u32>>) -> Self {
        let path = [self.path.as_deref().unwrap_or_default(), "/", name].concat();
        Self { file: self.file.clone(), path: Some(path), line: line.into().or(self.line) }
    }

    /// The place of a value that was given by name, and lies in no file.
    pub(crate) fn setting(name: &str) -> Self {
        Self::file(format!("--set {name}"))
    }

    pub(crate) fn is_setting(&self) -> bool {
        self.file.starts_with("--set ")
    }

    pub(crate) fn is_unknown(&self) -> bool {
        self.file.is_empty()
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.line, &self.path) {
            (Some(line), _) => write!(f, "{}:{line}", self.file),
            (None, Some(path)) => write!(f, "{} at {path}", self.file),
            (None, None) => f.write_str(&self.file),
        }
    }
}
