//! Statements whose conditions depend on the request.

use super::sql::{Arg, marks};

/// A statement being put together, with its values apart.
#[derive(Clone, Default)]
pub(super) struct Conditions {
    pub sql: String,
    pub values: Vec<String>,
}

impl Conditions {
    /// Starts with a text in which `$1` and on stand for the values.
    pub fn after(sql: String, values: Vec<String>) -> Self {
        Self { sql, values }
    }

    /// The `?` in the condition stands for the values, as a list.
    pub fn and(&mut self, condition: &str, values: impl IntoIterator<Item = impl Into<String>>) {
        let before = self.values.len();
        self.values.extend(values.into_iter().map(Into::into));
        if self.values.len() > before {
            self.sql.extend([" AND ", &condition.replace('?', &marks(before, self.values.len() - before))]);
        }
    }

    pub fn args(&self) -> Vec<Arg<'_>> {
        self.values.iter().map(Arg::from).collect()
    }
}
