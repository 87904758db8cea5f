//! API keys, known only by their digest.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::sql::{Arg, args};
use super::{Tx, storage};
use crate::error::Result;

/// What a key may do. Each role may do all that the one before it may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Works on the records of its own organs.
    Tramitador,
    /// Works on all records, the classification scheme and the crosswalks.
    Archivist,
    /// Also manages keys.
    Admin,
}

impl Role {
    pub fn name(self) -> &'static str {
        ["tramitador", "archivist", "admin"][self as usize]
    }
}

/// A key, without its secret.
#[derive(Clone, Serialize, ToSchema)]
pub struct ApiKey {
    #[schema(example = "3f9a1c0e77b2")]
    pub id: String,
    #[schema(example = "gestor-ayudas")]
    pub name: String,
    pub role: Role,
    /// The DIR3 codes that a tramitador is limited to.
    #[schema(example = json!(["A01999901"]))]
    pub organs: Vec<String>,
    pub created: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub revoked: Option<String>,
}

impl Tx<'_> {
    pub(super) fn keys_where(&mut self, condition: &str, args: &[Arg]) -> Result<Vec<ApiKey>> {
        let rows = self.rows(
            &format!(
                "SELECT id, name, role, organs, created, revoked FROM api_keys WHERE {condition} ORDER BY created, id"
            ),
            args,
        )?;
        let key = |row: &super::sql::Cells| {
            let role = clap::ValueEnum::from_str(&row.text(2)?, false).map_err(storage)?;
            let organs = row.text(3)?.split_whitespace().map(str::to_owned).collect();
            Ok(ApiKey {
                id: row.text(0)?,
                name: row.text(1)?,
                role,
                organs,
                created: row.text(4)?,
                revoked: row.optional(5)?,
            })
        };
        rows.iter().map(key).collect()
    }

    pub fn keys(&mut self) -> Result<Vec<ApiKey>> {
        self.keys_where("1 = 1", &[])
    }

    pub fn key_in_force(&mut self, digest: &str) -> Result<Option<ApiKey>> {
        Ok(self.keys_where("digest = $1 AND revoked IS NULL", args![digest])?.pop())
    }

    /// A key of the same id gets the new secret. It stays revoked if the secret is the one it was revoked with.
    pub fn put_key(&mut self, key: &ApiKey, digest: &str) -> Result<()> {
        let sql = "INSERT INTO api_keys (id, digest, name, role, organs, created) VALUES ($1, $2, $3, $4, $5, $6) \
            ON CONFLICT (id) DO UPDATE SET digest = excluded.digest, revoked = NULL WHERE api_keys.digest <> excluded.digest";
        self.execute(sql, args![&key.id, digest, &key.name, key.role.name(), &key.organs.join(" "), &key.created])
            .map(drop)
    }

    /// False if there is no such key.
    pub fn revoke_key(&mut self, id: &str) -> Result<bool> {
        Ok(self.execute(
            "UPDATE api_keys SET revoked = COALESCE(revoked, $2) WHERE id = $1",
            args![id, &crate::model::date::now()],
        )? > 0)
    }
}
