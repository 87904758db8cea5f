//! What a unit is.

use serde::{Deserialize, Serialize};

/// A level of description, or one of the entities that stand beside the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Level {
    Grupo,
    Subgrupo,
    Fondo,
    Subfondo,
    Coleccion,
    Clase,
    Serie,
    Subserie,
    Expediente,
    Carpeta,
    Documento,
    /// A level the source does not state, or names in its own way (see the element `levelName`).
    Otro,
    Agent,
    Activity,
    Rule,
    Relation,
}

const NAMES: [(Level, &str); 16] = [
    (Level::Grupo, "grupo"),
    (Level::Subgrupo, "subgrupo"),
    (Level::Fondo, "fondo"),
    (Level::Subfondo, "subfondo"),
    (Level::Coleccion, "coleccion"),
    (Level::Clase, "clase"),
    (Level::Serie, "serie"),
    (Level::Subserie, "subserie"),
    (Level::Expediente, "expediente"),
    (Level::Carpeta, "carpeta"),
    (Level::Documento, "documento"),
    (Level::Otro, "otro"),
    (Level::Agent, "agent"),
    (Level::Activity, "activity"),
    (Level::Rule, "rule"),
    (Level::Relation, "relation"),
];

impl Level {
    /// The name used in JSON and in the tables.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(_, known)| known.eq_ignore_ascii_case(name)).map(|(level, _)| *level)
    }

    /// Whether it is a level of a classification scheme, above the expediente.
    pub(crate) fn is_class(self) -> bool {
        self.is_in_tree() && !matches!(self, Self::Expediente | Self::Carpeta | Self::Documento)
    }

    /// Whether it belongs in the tree of units.
    pub fn is_in_tree(self) -> bool {
        Levels::UNIT.contains(self)
    }
}

impl<'de> Deserialize<'de> for Level {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        let unknown = || format!("the level {name:?} is not one of {}", NAMES.map(|(_, name)| name).join(", "));
        Self::named(&crate::text::fold(&name)).ok_or_else(|| serde::de::Error::custom(unknown()))
    }
}

/// A set of levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Levels(u16);

impl Levels {
    pub const ALL: Self = Self(u16::MAX);
    const UNIT: Self = Self((1 << Level::Agent as u16) - 1);
    const SET: Self = Self(Self::UNIT.0 & !(1 << Level::Documento as u16));

    pub fn contains(self, level: Level) -> bool {
        self.0 & (1 << level as u16) != 0
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Level> {
        NAMES.into_iter().map(|(level, _)| level).filter(move |level| self.contains(*level))
    }
}

/// Names joined by `|`. `unit` is the whole tree, `set` the tree without documentos, and no name means all.
impl std::str::FromStr for Levels {
    type Err = String;

    fn from_str(names: &str) -> Result<Self, String> {
        if names.is_empty() {
            return Ok(Self::ALL);
        }
        names.split('|').map(str::trim).try_fold(Self(0), |levels, name| match name {
            "unit" => Ok(Self(levels.0 | Self::UNIT.0)),
            "set" => Ok(Self(levels.0 | Self::SET.0)),
            _ => Level::named(name).map(|level| Self(levels.0 | 1 << level as u16)).ok_or_else(|| name.to_owned()),
        })
    }
}

impl TryFrom<String> for Levels {
    type Error = String;

    fn try_from(names: String) -> Result<Self, String> {
        names.parse()
    }
}
