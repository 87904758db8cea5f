//! Where an expediente or a documento is in its life.

use serde::{Deserialize, Serialize};

use super::{Level, Unit};

/// An expediente is open or closed. A documento is a draft, a signed draft, or final.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    Open,
    Closed,
    Draft,
    SignedDraft,
    Final,
}

impl State {
    const ALL: [Self; 5] = [Self::Open, Self::Closed, Self::Draft, Self::SignedDraft, Self::Final];

    pub fn name(self) -> &'static str {
        ["open", "closed", "draft", "signed-draft", "final"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|state| state.name() == name)
    }

    /// None for what is only described: a unit of a finding aid, or a documento whose bytes are not here.
    pub fn of(unit: &Unit) -> Option<Self> {
        let has = |element| unit.first(element).is_some();
        let has_bytes =
            unit.original.is_some() || unit.first("content").is_some_and(|content| content.payload.is_some());
        match unit.level {
            Level::Expediente => {
                unit.value("state").map(|state| if state == "E01" { Self::Open } else { Self::Closed })
            }
            Level::Documento if !has_bytes => None,
            Level::Documento if has("csv") || (has("signature") && unit.original.is_some()) => Some(Self::Final),
            Level::Documento if has("signature") => Some(Self::SignedDraft),
            Level::Documento => Some(Self::Draft),
            _ => None,
        }
    }
}
