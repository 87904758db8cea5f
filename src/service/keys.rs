//! Who may call.

use serde::Serialize;
use utoipa::ToSchema;

use super::{Call, NewKey, Service};
use crate::bytes::Algorithm;
use crate::error::{Error, Result};
use crate::model::{date, is_dir3};
use crate::store::{ApiKey, Role};
use crate::text::random_hex;

/// The id of the key that the first start makes, or that the configuration gives.
pub(super) const FIRST: &str = "admin";

/// A new key, with its secret.
#[derive(Serialize, ToSchema)]
pub struct CreatedKey {
    #[serde(flatten)]
    pub about: ApiKey,
    /// Shown only now.
    pub key: String,
}

/// Keys are looked up by digest, so the time a look-up takes says nothing of the key.
pub(super) fn digest(key: &str) -> String {
    hex::encode(Algorithm::Sha256.of(key.trim().as_bytes()))
}

fn about(id: &str, name: &str, role: Role, organs: Vec<String>) -> ApiKey {
    ApiKey { id: id.to_owned(), name: name.to_owned(), role, organs, created: date::now(), revoked: None }
}

impl Service {
    /// Makes `given` the first admin key. With none given and no admin key ever made, makes one up and returns it.
    pub fn ensure_admin_key(&self, given: Option<&str>) -> Result<Option<String>> {
        let made = random_hex(24)?;
        self.store.write(|tx| {
            if given.is_none() && tx.keys()?.iter().any(|key| key.role == Role::Admin) {
                return Ok(None);
            }
            tx.put_key(&about(FIRST, FIRST, Role::Admin, Vec::new()), &digest(given.unwrap_or(&made)))?;
            Ok(given.is_none().then(|| made.clone()))
        })
    }

    pub fn key_in_force(&self, key: &str) -> Result<Option<ApiKey>> {
        self.store.read(|tx| tx.key_in_force(&digest(key)))
    }

    pub fn keys(&self) -> Result<Vec<ApiKey>> {
        self.store.read(|tx| tx.keys())
    }

    pub fn create_key(&self, request: &NewKey) -> Result<CreatedKey> {
        let (name, organs): (_, Vec<_>) =
            (request.name.trim(), request.organs.iter().map(|organ| organ.trim().to_ascii_uppercase()).collect());
        if name.is_empty()
            || name.len() > 100
            || name.contains(|c: char| c.is_control() || !crate::text::is_xml_char(c))
        {
            return Err(Error::Usage("a key needs a name, of 100 characters at most".into()));
        } else if let Some(organ) = organs.iter().find(|organ| !is_dir3(organ)) {
            return Err(Error::Usage(format!("{organ:?} is not a DIR3 code, such as A01000000")));
        } else if (request.role == Role::Tramitador) == organs.is_empty() || organs.len() > 1000 {
            return Err(Error::Usage(
                "a tramitador's key needs its organs (1000 at most), and no other key takes any".into(),
            ));
        }
        let created = CreatedKey { about: about(&random_hex(6)?, name, request.role, organs), key: random_hex(24)? };
        self.store.write(|tx| tx.put_key(&created.about, &digest(&created.key))).map(|()| created)
    }

    pub fn revoke_key(&self, call: &Call, id: &str) -> Result<()> {
        if call.key.id == id {
            return Err(Error::Conflict(
                "a key cannot revoke itself; use another admin key, or the command line".into(),
            ));
        }
        self.store
            .write(|tx| tx.revoke_key(id))?
            .then_some(())
            .ok_or_else(|| Error::NotFound(format!("there is no key {id}")))
    }
}
