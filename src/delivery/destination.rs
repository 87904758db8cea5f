//! The archives that an admin has configured. There is no other source of an address.

use std::path::Path;
use std::time::Duration;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::bytes::{self, Blob};
use crate::convert::Format;
use crate::error::{Error, Result};
use crate::outside;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    /// @rchivA's service for SIPs.
    Archiva,
    /// @rchivA's service for descriptions alone.
    Wanarc,
    /// The Balearic Arxiu.
    Arxiu,
}

impl Protocol {
    pub fn format(self) -> Format {
        [Format::ArchivaSip, Format::ArchivaWanarc, Format::Caib][self as usize]
    }
}

/// It has no `Debug` and no `Serialize`, since it holds a password.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Destination {
    pub protocol: Protocol,
    pub url: String,
    /// Where `estadoEnvio` is, if not at `url`.
    pub status_url: Option<String>,
    /// The DIR3 code of the archive, for `archiva`.
    pub archive: Option<String>,
    /// The `idIngSisExt`, for `wanarc`, of records that have none of their own.
    pub ingreso: Option<u32>,
    #[serde(default)]
    pub user: String,
    /// The variable that holds the password.
    password_from: Option<String>,
    #[serde(skip)]
    pub password: String,
    #[serde(default)]
    pub mtom: bool,
    /// Whether to check each SIP against what `obtenerMetadatosArchivo` answers.
    #[serde(default = "yes")]
    pub ask_rules: bool,
    /// For the Arxiu: takes any node that is there under the right name for one that an earlier run made.
    #[serde(skip)]
    pub resumes: bool,
    /// How long one call may take.
    #[serde(default = "number::<600>")]
    pub timeout_seconds: u32,
    /// The first pause after a failure, or between questions. It doubles, up to 32 times this.
    #[serde(default = "number::<30_000>")]
    pub pause_milliseconds: u32,
    /// Failures in a row after which a transfer is given up.
    #[serde(default = "number::<12>")]
    pub attempts: u32,
}

fn yes() -> bool {
    true
}

fn number<const N: u32>() -> u32 {
    N
}

impl Destination {
    pub fn new(protocol: Protocol, url: &str) -> Result<Self> {
        serde_json::from_value(serde_json::json!({ "protocol": protocol, "url": url }))
            .map_err(|error| Error::Usage(error.to_string()))
    }

    /// Refuses what could not work.
    pub fn checked(mut self) -> Result<Self> {
        for url in [Some(&self.url), self.status_url.as_ref()].into_iter().flatten() {
            if outside::address(url, "an archive's URL").is_ok_and(|url| outside::without_secrets(&url) != url) {
                return Err(Error::Usage("an archive's URL must not hold a user or a password".into()));
            }
            outside::address(url, "an archive's URL")?;
        }
        self.archive = self.archive.map(|code| code.trim().to_ascii_uppercase());
        let cause = match self.protocol {
            Protocol::Archiva if !self.archive.as_deref().is_some_and(crate::model::is_dir3) => {
                "archive must be a DIR3 code, such as A01000000"
            }
            Protocol::Archiva | Protocol::Arxiu if self.user.is_empty() || self.password.is_empty() => {
                "it needs a user and a password"
            }
            _ if self.timeout_seconds == 0 || self.pause_milliseconds == 0 => {
                "its time-out and its pause must be above 0"
            }
            _ => return Ok(self),
        };
        Err(Error::Usage(cause.into()))
    }

    pub fn timeout(&self) -> Duration {
        Duration::from_secs(self.timeout_seconds.into())
    }

    /// The pause after so many rounds in which nothing has changed.
    pub fn pause(&self, rounds: u32) -> Duration {
        Duration::from_millis(u64::from(self.pause_milliseconds) << rounds.min(5))
    }
}

/// The destinations of a YAML file, by name.
pub fn destinations(path: &Path) -> Result<IndexMap<String, Destination>> {
    let unusable = |cause: String| Error::in_file(&path.to_string_lossy(), cause);
    let text = Blob::from_path(path)
        .and_then(|file| bytes::decode(&file)?.text.to_text())
        .map_err(|error| unusable(error.to_string()))?;
    let listed: IndexMap<String, Destination> =
        serde_norway::from_str(&text).map_err(|error| unusable(error.to_string()))?;
    let ready = |(name, mut destination): (String, Destination)| {
        if let Some(variable) = &destination.password_from {
            let unset = |_| unusable(format!("{name}: the variable that password_from names is not set"));
            destination.password = std::env::var(variable).map_err(unset)?;
        }
        destination
            .checked()
            .map_err(|error| unusable(format!("{name}: {error}")))
            .map(|destination| (name, destination))
    };
    listed.into_iter().map(ready).collect()
}
