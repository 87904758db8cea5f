//! The Toolkit's `ExpMetadatosAdicionales` and `DocMetadatosAdicionales` files, in XML or JSON.

use super::extras;
pub use super::extras::statement;
use crate::crosswalk::{Field, Import};
use crate::error::{Error, Result};
use crate::formats::json_text::{Json, Value};
use crate::formats::{Text, place};
use crate::xml;

pub fn read(text: &Text, import: &mut Import) -> Result<Vec<Field>> {
    let mut fields = Vec::new();
    if text.text.head(4096)?.trim_ascii_start().starts_with(b"<") || xml::root_name(&text.text).is_some() {
        let root = text.xml(import)?;
        let source = place(&text.source(), &root);
        if !root.name().to_lowercase().contains("metadatos") {
            return Err(Error::input(
                source,
                format!("a metadata file starts with <MetadatosAdicionales>, not <{}>", root.name()),
            ));
        }
        extras::collect(&root, &source, &mut fields);
    } else {
        collect(&Json::parse(text)?, "valor", &mut fields);
    }
    fields.retain(|field| !field.is_blank());
    Ok(fields)
}

/// The manual does not print the JSON. Both plain shapes are read, at any depth:
/// `{"NombreNatural": "…"}` and `{"nombre": "NombreNatural", "valor": "…"}`.
fn collect(json: &Json, name: &str, fields: &mut Vec<Field>) {
    match &json.value {
        Value::Scalar(value) => fields.push(Field::new(name, value.as_str(), json.source.clone())),
        Value::Array(items) => items.iter().for_each(|item| collect(item, name, fields)),
        Value::Object(members) => {
            let is = |key: &str, wanted: &str| key.trim_start_matches(['@', '-', '_']).eq_ignore_ascii_case(wanted);
            let own_name = members.iter().find(|(key, _)| is(key, "nombre")).and_then(|(_, member)| member.scalar());
            for (key, member) in members {
                if is(key, "valor") {
                    collect(member, own_name.unwrap_or(name).trim(), fields);
                } else if own_name.is_none() || !(is(key, "nombre") || is(key, "tipo")) {
                    collect(member, key.trim(), fields);
                }
            }
        }
    }
}
