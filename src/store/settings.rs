//! The few values that all replicas must agree on.

use super::sql::args;
use super::{Tx, storage};
use crate::error::Result;

const IDENTITY: &str = "identity";
const IN_FORCE: &str = "crosswalk ";

impl Tx<'_> {
    pub(super) fn ensure_identity(&mut self) -> Result<()> {
        let sql = "INSERT INTO settings (name, value) VALUES ($1, $2) ON CONFLICT DO NOTHING";
        self.execute(sql, args![IDENTITY, &crate::text::random_hex(12)?]).map(drop)
    }

    /// Makes every index of this store start again.
    pub(super) fn renew_identity(&mut self) -> Result<()> {
        self.execute("DELETE FROM settings WHERE name = $1", args![IDENTITY])?;
        self.ensure_identity()
    }

    /// Tells this store from any other, and from itself before a restore.
    pub fn identity(&mut self) -> Result<String> {
        let row = self.rows("SELECT value FROM settings WHERE name = $1", args![IDENTITY])?.pop();
        row.ok_or_else(|| storage("the store has no identity"))?.text(0)
    }

    /// `standard@version` of each crosswalk that has been put in force.
    pub fn crosswalks_in_force(&mut self) -> Result<Vec<String>> {
        let rows =
            self.rows("SELECT value FROM settings WHERE name LIKE $1 ORDER BY name", args![&format!("{IN_FORCE}%")])?;
        rows.iter().map(|row| row.text(0)).collect()
    }

    pub fn put_in_force(&mut self, standard: &str, version: &str) -> Result<()> {
        let sql = "INSERT INTO settings (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value";
        self.execute(sql, args![&format!("{IN_FORCE}{standard}"), &format!("{standard}@{version}")])?;
        self.hold_clock()?;
        self.restamp_all()
    }
}
