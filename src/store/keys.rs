//! API keys, known only by their digest.

use super::Store;
use crate::error::Result;

impl Store {
    pub fn has_keys(&self) -> Result<bool> {
        Ok(self.runtime.block_on(sqlx::query("SELECT 1 FROM api_keys LIMIT 1").fetch_optional(&self.pool))?.is_some())
    }

    pub fn has_key(&self, digest: &str) -> Result<bool> {
        let query = sqlx::query("SELECT 1 FROM api_keys WHERE digest = $1").bind(digest);
        Ok(self.runtime.block_on(query.fetch_optional(&self.pool))?.is_some())
    }

    /// Makes this the admin key, in place of any earlier one.
    pub fn set_admin_key(&self, digest: &str) -> Result<()> {
        self.runtime.block_on(async {
            let mut transaction = self.pool.begin().await?;
            sqlx::query("DELETE FROM api_keys WHERE role = 'admin' AND digest <> $1")
                .bind(digest)
                .execute(&mut *transaction)
                .await?;
            let insert = sqlx::query(
                "INSERT INTO api_keys (digest, role, created) VALUES ($1, 'admin', $2) ON CONFLICT (digest) DO NOTHING",
            );
            insert.bind(digest).bind(jiff::Timestamp::now().to_string()).execute(&mut *transaction).await?;
            Ok(transaction.commit().await?)
        })
    }
}
