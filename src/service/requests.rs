//! What callers send.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use crate::error::{Error, Result};
use crate::lifecycle::metadata::Given;
use crate::model::Level;
use crate::report::Source;
use crate::store::Role;

/// One value or several.
#[derive(ToSchema)]
#[serde(untagged)]
#[allow(dead_code)]
enum Values {
    One(String),
    Several(Vec<String>),
}

/// Values by the name of their element in the profile or in any standard, or by `custom:NAME`. An empty one removes.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(value_type = std::collections::HashMap<String, Values>, example = json!({"description": "Molino alto", "TipoInicio": "1"}))]
pub struct Metadata(pub IndexMap<String, Value>);

impl Metadata {
    /// These values, and those of the request's own fields.
    pub(super) fn given(&self, own: &[(&str, Option<&str>)]) -> Result<Vec<Given>> {
        let given = |name: &str, values| Given {
            name: name.to_owned(),
            values,
            source: Source::file("request").step(name, None),
        };
        let mut all: Vec<_> =
            own.iter().filter_map(|(name, value)| Some(given(name, vec![(*value)?.to_owned()]))).collect();
        for (name, value) in &self.0 {
            let text = |value: &Value| match value {
                Value::Null => Ok(String::new()),
                Value::String(text) => Ok(text.clone()),
                Value::Bool(flag) => Ok(if *flag { "si" } else { "no" }.to_owned()),
                Value::Number(number) if !number.is_f64() => Ok(number.to_string()),
                _ => Err(Error::Usage(format!("metadata: {name} takes a text or a list of texts"))),
            };
            all.push(given(
                name,
                value
                    .as_array()
                    .map_or(std::slice::from_ref(value), Vec::as_slice)
                    .iter()
                    .map(text)
                    .collect::<Result<_>>()?,
            ));
        }
        Ok(all)
    }
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"series": "1.1", "title": "Ayuda para el molino alto", "interesados": ["00000000T"]}))]
pub struct NewExpediente {
    /// The code or the id of its serie, from which it inherits.
    pub series: Option<String>,
    pub title: String,
    /// An ENI identifier; one is minted if not given.
    pub identifier: Option<String>,
    /// A DIR3 code; if not given, the key's only organ, or else that of the serie.
    pub organ: Option<String>,
    #[serde(default)]
    pub interesados: Vec<String>,
    #[serde(default)]
    pub metadata: Metadata,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"title": "Instrucción"}))]
pub struct NewCarpeta {
    pub title: String,
    /// The id of the carpeta to put it in.
    pub carpeta: Option<String>,
}

#[derive(Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"title": "Resolución", "type": "TD01", "final": true}))]
pub struct NewDocumento {
    /// The name of the file, if not given.
    pub title: Option<String>,
    /// TD01 to TD99, or its name; TD99 if not given.
    pub r#type: Option<String>,
    /// An ENI identifier; one is minted if not given.
    pub identifier: Option<String>,
    /// The id of the carpeta to put it in.
    pub carpeta: Option<String>,
    /// Makes it final at once. That cannot be undone.
    #[serde(default)]
    pub r#final: bool,
    /// With `final`: the CSV that it is already stamped with.
    pub csv: Option<String>,
    #[serde(default)]
    pub metadata: Metadata,
}

/// Values to put in place of those of the same elements. The others stay.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"title": "Delegación Ficticia", "metadata": {"description": "Revisado"}}))]
pub struct Description {
    pub title: Option<String>,
    #[serde(default)]
    pub metadata: Metadata,
}

impl Description {
    pub(super) fn given(&self) -> Result<Vec<Given>> {
        self.metadata.given(&[("title", self.title.as_deref())])
    }
}

/// A class of the classification scheme. If it exists, the values not given stay.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"title": "Expedientes de becas", "metadata": {"sia": "9990004", "disposition": "ET", "retentionPeriod": "10 años"}}))]
pub struct Class {
    pub title: Option<String>,
    /// Serie, if not given.
    pub level: Option<Level>,
    /// The code or the id of the class above.
    pub parent: Option<String>,
    #[serde(default)]
    pub metadata: Metadata,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({}))]
pub struct Finalise {
    /// The CSV that it is already stamped with; one is minted if not given.
    pub csv: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"to": "ES_A01999901_2024_EXP_1"}))]
pub struct Move {
    /// The id of an open expediente, or of a carpeta in one.
    pub to: String,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"discard": []}))]
pub struct Prepare {
    /// The id of every draft, to confirm that it will be discarded.
    #[serde(default)]
    pub discard: Vec<String>,
    /// For XAdES: the signer's certificate and then its chain, in PEM; or that one alone in base64.
    pub certificate: Option<String>,
}

/// With no `signature`, the service signs with its own seal.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"discard": []}))]
pub struct Close {
    /// The id of every draft, to confirm that it is discarded.
    #[serde(default)]
    pub discard: Vec<String>,
    /// In base64. With `certificate`, the signature value of `signed_info`; without it, a CAdES of `index`.
    pub signature: Option<String>,
    /// As it was sent for what is to be signed.
    pub certificate: Option<String>,
    /// As it came with what is to be signed.
    pub time: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"name": "gestor-ayudas", "role": "tramitador", "organs": ["A01999901"]}))]
pub struct NewKey {
    /// How the history of a record names its holder.
    pub name: String,
    pub role: Role,
    /// For a tramitador: the DIR3 codes that it is limited to.
    #[serde(default)]
    pub organs: Vec<String>,
}
