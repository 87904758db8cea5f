//! Who may call.

use super::Service;
use crate::bytes::Algorithm;
use crate::error::Result;

/// Keys are looked up by digest, so the time a look-up takes says nothing of the key.
fn digest(key: &str) -> String {
    hex::encode(Algorithm::Sha256.of(key.trim().as_bytes()))
}

impl Service {
    /// Makes `given` the admin key. With none given and none stored, makes one up and returns it: it cannot be read again.
    pub fn ensure_admin_key(&self, given: Option<&str>) -> Result<Option<String>> {
        if let Some(key) = given {
            return self.store.set_admin_key(&digest(key)).map(|()| None);
        }
        if self.store.has_keys()? {
            return Ok(None);
        }
        let mut random = [0; 24];
        getrandom::fill(&mut random).map_err(|error| std::io::Error::other(error.to_string()))?;
        let key = hex::encode(random);
        self.store.set_admin_key(&digest(&key))?;
        Ok(Some(key))
    }

    pub fn knows_key(&self, key: &str) -> Result<bool> {
        self.store.has_key(&digest(key))
    }
}
