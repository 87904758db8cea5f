//! Uploaded crosswalks. The statements themselves refuse to touch a published one.

use super::sql::args;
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
        let rows = self.read(|tx| {
            tx.rows("SELECT standard, version, published FROM crosswalks ORDER BY standard, version", &[])
        })?;
        rows.iter().map(|row| Ok((row.text(0)?, row.text(1)?, row.optional(2)?.is_some()))).collect()
    }

    pub fn crosswalk(&self, standard: &str, version: &str) -> Result<Option<StoredCrosswalk>> {
        let sql = "SELECT tables, published FROM crosswalks WHERE standard = $1 AND version = $2";
        let Some(row) = self.read(|tx| tx.rows(sql, args![standard, version]))?.pop() else { return Ok(None) };
        let tables: Vec<(String, String)> = serde_json::from_str(&row.text(0)?).map_err(storage)?;
        let files = tables.into_iter().map(|(name, text)| TableFile::new(name, text)).collect();
        Ok(Some(StoredCrosswalk { files, is_published: row.optional(1)?.is_some() }))
    }

    /// Saves tables that are in UTF-8. False if that version is published.
    pub fn save_draft(&self, standard: &str, version: &str, files: &[TableFile]) -> Result<bool> {
        let tables: Vec<_> =
            files.iter().map(|file| (file.base_name(), String::from_utf8_lossy(&file.bytes))).collect();
        let tables = serde_json::to_string(&tables).map_err(storage)?;
        let sql = "INSERT INTO crosswalks (standard, version, tables) VALUES ($1, $2, $3) \
            ON CONFLICT (standard, version) DO UPDATE SET tables = excluded.tables WHERE crosswalks.published IS NULL";
        Ok(self.write(|tx| tx.execute(sql, args![standard, version, &tables]))? > 0)
    }

    pub fn publish_crosswalk(&self, standard: &str, version: &str) -> Result<()> {
        let sql = "UPDATE crosswalks SET published = $3 WHERE standard = $1 AND version = $2 AND published IS NULL";
        self.write(|tx| tx.execute(sql, args![standard, version, &crate::model::date::now()])).map(drop)
    }

    /// False if there is no such draft.
    pub fn delete_draft(&self, standard: &str, version: &str) -> Result<bool> {
        let sql = "DELETE FROM crosswalks WHERE standard = $1 AND version = $2 AND published IS NULL";
        Ok(self.write(|tx| tx.execute(sql, args![standard, version]))? > 0)
    }
}
