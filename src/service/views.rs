//! Records as the lifecycle routes show them: flat, for a caller who knows no standard.

use indexmap::IndexMap;
use serde::Serialize;
use utoipa::ToSchema;

use crate::error::Result;
use crate::model::{Kind, Level, State, Statement};
use crate::report::Finding;
use crate::store::{Stored, Tx};

type Values = IndexMap<String, Vec<String>>;

/// What a list shows of a record.
#[derive(Serialize, ToSchema)]
pub struct Summary {
    #[schema(example = "ES_A01999901_2024_EXP_DEMO1")]
    pub id: String,
    pub level: Level,
    /// Absent for what is only described.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state: Option<State>,
    /// Rises with every change to it; for an expediente, with every change in it too. It is the ETag.
    pub version: i64,
    /// The id of the unit above.
    #[serde(skip_serializing_if = "Option::is_none")]
    parent: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "Ayuda para restaurar el molino de Villaejemplo")]
    pub title: Option<String>,
    /// The code of a class, or the DIR3 code of an agent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_date: Option<String>,
    /// The secure verification code of a final documento.
    #[serde(skip_serializing_if = "Option::is_none")]
    csv: Option<String>,
}

impl From<&Stored> for Summary {
    fn from(stored: &Stored) -> Self {
        let first =
            |elements: &[&str]| elements.iter().find_map(|element| stored.unit.value(element)).map(str::to_owned);
        Self {
            id: stored.id().to_owned(),
            level: stored.unit.level,
            state: stored.state,
            version: stored.version,
            parent: stored.parent.clone(),
            title: first(&["title", "name"]),
            code: first(&["dir3Code", "identifier", "classificationCode"]).filter(|_| stored.file.is_none()),
            start_date: first(&["startDate"]),
            csv: stored.csv.clone().filter(|_| stored.state == Some(State::Final)),
        }
    }
}

/// A record with its values.
#[derive(Serialize, ToSchema)]
pub struct Record {
    #[serde(flatten)]
    pub summary: Summary,
    /// Its own values, by element of the profile.
    #[schema(value_type = std::collections::HashMap<String, Vec<String>>, example = json!({"organ": ["A01999901"]}))]
    metadata: Values,
    /// The values that it takes from the units above it.
    #[schema(value_type = std::collections::HashMap<String, Vec<String>>, example = json!({"disposition": ["CP"]}))]
    inherited: Values,
    /// The values of each signature, with its signer's.
    #[schema(value_type = Vec<std::collections::HashMap<String, String>>)]
    signatures: Vec<IndexMap<String, String>>,
    /// For an expediente: every carpeta and documento in it.
    contents: Vec<Summary>,
    /// What was noticed in making this change.
    findings: Vec<Finding>,
}

fn flat<'a>(statements: impl Iterator<Item = &'a Statement>) -> Values {
    let mut values = Values::new();
    for statement in statements {
        let is_group = statement.definition().is_some_and(|element| element.kind == Kind::Group);
        for leaf in if is_group { &statement.parts[..] } else { std::slice::from_ref(statement) } {
            values.entry(leaf.element.to_string()).or_default().push(leaf.value.clone());
        }
    }
    values
}

impl Record {
    pub(super) fn of(tx: &mut Tx, stored: &Stored) -> Result<Self> {
        let (signatures, others): (Vec<_>, Vec<_>) =
            stored.unit.statements.iter().partition(|statement| statement.element == "signature");
        let members = |signature: &Statement| {
            signature.parts.iter().map(|part| (part.element.to_string(), part.value.clone())).collect()
        };
        let (metadata, mut whole) = (flat(others.into_iter()), stored.unit.alone());
        whole.inherit(&tx.above(stored)?.iter().map(|above| &above.unit).collect::<Vec<_>>());
        let mut inherited = flat(whole.statements.iter().filter(|statement| statement.element != "signature"));
        inherited.retain(|element, _| !metadata.contains_key(element));
        let below = if stored.unit.level == Level::Expediente { tx.tree(stored.id())? } else { Vec::new() };
        let mut contents: std::collections::HashMap<_, _> =
            below.iter().map(|row| (row.id().to_owned(), Summary::from(row))).collect();
        let in_order = Stored::into_tree(below)
            .iter()
            .flat_map(|top| top.tree().skip(1))
            .filter_map(|unit| contents.remove(&unit.id))
            .collect();
        let signatures = signatures.into_iter().map(members).collect();
        Ok(Self { summary: stored.into(), metadata, inherited, signatures, contents: in_order, findings: Vec::new() })
    }

    pub(super) fn with(self, findings: Vec<Finding>) -> Self {
        Self { findings, ..self }
    }
}

/// One page of a list, in the order of the ids.
#[derive(Serialize, ToSchema)]
pub struct Page {
    pub items: Vec<Summary>,
    /// The `cursor` of the next page. Absent on the last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next: Option<String>,
}

/// The cursor that resumes after this id.
pub(super) fn cursor(id: &str) -> String {
    base64_simd::URL_SAFE_NO_PAD.encode_to_string(id)
}
