//! Signing in to the workbench: a key is exchanged for a token that a browser keeps.

use std::time::{SystemTime, UNIX_EPOCH};

use super::Service;
use super::keys::{FIRST, digest};
use crate::error::Result;
use crate::store::ApiKey;
use crate::text::random_hex;

/// How long a sign-in, or a link that signs in, lasts.
pub const SIGN_IN_SECONDS: i64 = 12 * 3600;

/// Keeps links and tokens apart: a token made into a link would sign somebody else in under its owner's name.
const LINK: &str = "link:";
const TOKEN: &str = "token:";

fn now() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs() as i64)
}

impl Service {
    fn issue(&self, kind: &str, key_id: &str) -> Result<String> {
        let (secret, now) = (random_hex(24)?, now());
        let digest = digest(&format!("{kind}{secret}"));
        self.store.write(|tx| tx.put_sign_in(&digest, key_id, now, now + SIGN_IN_SECONDS)).map(|()| secret)
    }

    fn holder(&self, kind: &str, secret: &str) -> Result<Option<ApiKey>> {
        self.store.read(|tx| tx.signed_in(&digest(&format!("{kind}{secret}")), now()))
    }

    /// A token for whoever holds `key`, if that is in force.
    pub fn sign_in(&self, key: &str) -> Result<Option<String>> {
        self.key_in_force(key)?.map(|key| self.issue(TOKEN, &key.id)).transpose()
    }

    /// The secret of a link that signs in with the first admin key.
    pub fn sign_in_link(&self) -> Result<String> {
        self.issue(LINK, FIRST)
    }

    pub fn sign_in_by_link(&self, secret: &str) -> Result<Option<String>> {
        self.holder(LINK, secret)?.map(|key| self.issue(TOKEN, &key.id)).transpose()
    }

    pub fn signed_in(&self, token: &str) -> Result<Option<ApiKey>> {
        self.holder(TOKEN, token)
    }

    pub fn sign_out(&self, token: &str) -> Result<()> {
        self.store.write(|tx| tx.delete_sign_in(&digest(&format!("{TOKEN}{token}"))))
    }
}
