//! Who is signed in to the workbench. A sign-in is known by its digest, and ends with the key that it was made from.

use super::sql::args;
use super::{ApiKey, Tx};
use crate::error::Result;

impl Tx<'_> {
    /// Times are seconds since 1970. Sign-ins that have run out by `now` are removed.
    pub fn put_sign_in(&mut self, digest: &str, key_id: &str, now: i64, expires: i64) -> Result<()> {
        self.execute("DELETE FROM sign_ins WHERE expires <= $1", args![now])?;
        let sql =
            "INSERT INTO sign_ins (digest, key_digest, expires) SELECT $1, digest, $3 FROM api_keys WHERE id = $2";
        self.execute(sql, args![digest, key_id, expires]).map(drop)
    }

    pub fn signed_in(&mut self, digest: &str, now: i64) -> Result<Option<ApiKey>> {
        let condition =
            "revoked IS NULL AND digest = (SELECT s.key_digest FROM sign_ins s WHERE s.digest = $1 AND s.expires > $2)";
        Ok(self.keys_where(condition, args![digest, now])?.pop())
    }

    pub fn delete_sign_in(&mut self, digest: &str) -> Result<()> {
        self.execute("DELETE FROM sign_ins WHERE digest = $1", args![digest]).map(drop)
    }
}
