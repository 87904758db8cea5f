//! Uploaded crosswalks. The statements themselves refuse to touch a published one.

use super::{Store, storage};
use crate::crosswalk::TableFile;
use crate::error::Result;

pub struct StoredCrosswalk {
    pub files: Vec<TableFile>,
    pub is_published: bool,
}

impl Store {
    /// Standard, version, and whether it is published.
    pub fn crosswalk_versions(&self) -> Result<Vec<(String, String, bool)>> {
        let query = sqlx::query_as(
            "SELECT standard, version, published IS NOT NULL FROM crosswalks ORDER BY standard, version",
        );
        Ok(self.runtime.block_on(query.fetch_all(&self.pool))?)
    }

    pub fn crosswalk(&self, standard: &str, version: &str) -> Result<Option<StoredCrosswalk>> {
        let query =
            sqlx::query_as("SELECT tables, published IS NOT NULL FROM crosswalks WHERE standard = $1 AND version = $2");
        let row: Option<(String, bool)> =
            self.runtime.block_on(query.bind(standard).bind(version).fetch_optional(&self.pool))?;
        let Some((tables, is_published)) = row else { return Ok(None) };
        let tables: Vec<(String, String)> = serde_json::from_str(&tables).map_err(storage)?;
        Ok(Some(StoredCrosswalk {
            files: tables.into_iter().map(|(name, text)| TableFile::new(name, text)).collect(),
            is_published,
        }))
    }

    /// Saves tables that are in UTF-8. False if that version is published.
    pub fn save_draft(&self, standard: &str, version: &str, files: &[TableFile]) -> Result<bool> {
        let tables: Vec<_> =
            files.iter().map(|file| (file.base_name(), String::from_utf8_lossy(&file.bytes))).collect();
        let query = sqlx::query(
            "INSERT INTO crosswalks (standard, version, tables) VALUES ($1, $2, $3)
             ON CONFLICT (standard, version) DO UPDATE SET tables = excluded.tables WHERE crosswalks.published IS NULL",
        );
        let query = query.bind(standard).bind(version).bind(serde_json::to_string(&tables).map_err(storage)?);
        Ok(self.runtime.block_on(query.execute(&self.pool))?.rows_affected() > 0)
    }

    pub fn publish_crosswalk(&self, standard: &str, version: &str) -> Result<()> {
        let query = sqlx::query(
            "UPDATE crosswalks SET published = $3 WHERE standard = $1 AND version = $2 AND published IS NULL",
        );
        Ok(self
            .runtime
            .block_on(query.bind(standard).bind(version).bind(jiff::Timestamp::now().to_string()).execute(&self.pool))
            .map(drop)?)
    }

    /// False if there is no such draft.
    pub fn delete_draft(&self, standard: &str, version: &str) -> Result<bool> {
        let query = sqlx::query("DELETE FROM crosswalks WHERE standard = $1 AND version = $2 AND published IS NULL");
        Ok(self.runtime.block_on(query.bind(standard).bind(version).execute(&self.pool))?.rows_affected() > 0)
    }
}
