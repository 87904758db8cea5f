//! Nodes, alone or in the envelope of a request or response.
//!
//! The bus turns XML into JSON mechanically: a list of one arrives as its item, any text may arrive as a
//! number or be split at commas, and a property may be repeated.

use super::STANDARD;
use super::properties::Property;
use crate::bytes::{Encoding, Payload};
use crate::crosswalk::{Field, Import};
use crate::error::{Error, Result};
use crate::formats::Text;
use crate::formats::json_text::{Json, Value};
use crate::model::{Level, Records, Unit};
use crate::report::Finding;

pub fn read(texts: &[Text], import: &mut Import) -> Result<Records> {
    let mut units = Vec::new();
    for text in texts {
        let json = Json::parse(text)?;
        let mut nodes = Vec::new();
        find_nodes(&json, "", &mut nodes);
        let beside =
            nodes.extract_if(.., |(json, _)| json.scalar().is_some()).filter(|(json, _)| json.scalar() != Some(""));
        let beside = beside.map(|(json, key)| Field::new(key, json.scalar().unwrap_or_default(), json.source.clone()));
        import.envelope.extend(beside.map(|field| Import::extension("envelope", &field)));
        if nodes.is_empty() && text.file.named {
            return Err(Error::input(json.source.clone(), no_node(&json)));
        }
        import.findings.extend(
            nodes.is_empty().then(|| Finding::new("read.ignored/no-node", &[&no_node(&json)]).at(&json.source)),
        );
        for (node, key) in nodes {
            units.push(unit(node, key, import)?);
        }
    }
    // A file lists its children by id alone; another response may hold them whole.
    let mut position = 0;
    while position < units.len() {
        let (mut whole, mut placed) = (Some(units.remove(position)), false);
        for other in &mut units {
            other.walk_mut(&mut |stub| {
                let is_stub = |whole: &mut Unit| {
                    stub.statements.len() <= 2
                        && stub.children.is_empty()
                        && stub.value("nodeId").is_some_and(|id| whole.value("nodeId") == Some(id))
                };
                if let Some(whole) = whole.take_if(is_stub) {
                    (*stub, placed) = (whole, true);
                }
            });
        }
        units.splice(position..position, whole);
        position += usize::from(!placed);
    }
    Ok(Records { units, context: Vec::new() })
}

fn no_node(json: &Json) -> String {
    let message = json.members().first().map_or("JSON", |(key, _)| key);
    let said: Vec<_> = json
        .leaves("")
        .into_iter()
        .filter(|(key, _)| matches!(*key, "code" | "description"))
        .filter_map(|(_, leaf)| leaf.scalar())
        .collect();
    match said.is_empty() {
        true => format!("this {message} holds no file, folder or document"),
        false => format!("this {message} holds no file, folder or document; it says: {}", said.join(" ")),
    }
}

/// Each node, and each value beside the nodes, with the key it is under. What only steers the call is not
/// entered, least of all the service header with its credentials.
fn find_nodes<'a>(json: &'a Json, key: &'a str, found: &mut Vec<(&'a Json, &'a str)>) {
    let has = |name| json.get(name).is_some();
    let is_node = has("metadataCollection")
        || has("childObjects")
        || (has("name") && (has("type") || has("id")))
        || (matches!(key, "file" | "folder" | "document") && (has("name") || has("id")));
    match &json.value {
        Value::Object(_) if is_node => found.push((json, key)),
        Value::Object(members) => {
            let entered = members.iter().filter(|(name, _)| {
                !["serviceHeader", "result", "retrieveNode"].contains(&name.as_str()) && !name.ends_with("Filters")
            });
            entered.for_each(|(name, member)| find_nodes(member, if name == "resParam" { key } else { name }, found));
        }
        Value::Array(items) => items.iter().for_each(|item| find_nodes(item, key, found)),
        Value::Scalar(_) => found.push((json, key)),
    }
}

fn unit(node: &Json, key: &str, import: &mut Import) -> Result<Unit> {
    let stated = node.get("type").and_then(|kind| Some(Field::new("type", kind.scalar()?, kind.source.clone())));
    let mut unit = import.unit(STANDARD, stated, &node.source);
    let (mut fields, mut repeats) = (Vec::new(), Vec::new());
    for (name, member) in node.members() {
        let items = member.items().iter().filter(|item| item.scalar() != Some(""));
        match name.as_str() {
            "type" => {}
            "metadataCollection" => items.for_each(|item| property(item, &mut fields, &mut repeats)),
            "binaryContents" => items.into_iter().try_for_each(|item| binary(item, &mut fields))?,
            "childObjects" | "childs" => {
                unit.children = items.map(|child| self::unit(child, "", import)).collect::<Result<_>>()?
            }
            _ => {
                let leaves = member.leaves(name).into_iter().filter(|(_, leaf)| {
                    name != "aspects" || !leaf.scalar().is_some_and(super::writer::is_implied_aspect)
                });
                fields.extend(
                    leaves.map(|(key, leaf)| Field::new(key, leaf.scalar().unwrap_or_default(), leaf.source.clone())),
                );
            }
        }
    }
    // The lists of a move run in parallel, so their second items follow all the first ones.
    repeats.sort_by_key(|(round, _)| *round);
    fields.extend(repeats.into_iter().map(|(_, field)| field));
    if unit.level == Level::Otro && unit.statements.is_empty() {
        let has = |term| fields.iter().any(|field| field.term == term);
        let key = key.to_lowercase();
        unit.level = match () {
            () if key.contains("folder") => Level::Carpeta,
            () if key.contains("doc") || has("eni:tipo_doc_ENI") || has("CONTENT") => Level::Documento,
            () => Level::Expediente,
        };
    }
    import.fill(STANDARD, &mut unit, fields);
    Ok(unit)
}

fn property(item: &Json, fields: &mut Vec<Field>, repeats: &mut Vec<(usize, Field)>) {
    let qname = item.get("qname").and_then(Json::scalar).unwrap_or("metadataCollection").trim();
    let value = item.get("value").filter(|_| item.get("qname").is_some());
    let Some(value) = value.or(item.get("qname").is_none().then_some(item)) else { return };
    let mut texts: Vec<_> =
        value.leaves("").into_iter().filter_map(|(_, leaf)| leaf.scalar()).map(str::to_owned).collect();
    match Property::named(qname) {
        Some(property) if property.multiple && property.datatype == "date" => {
            texts = texts.iter().flat_map(|text| text.trim_matches(['[', ']']).split(',')).map(str::to_owned).collect();
        }
        // A text in square brackets comes back as a list.
        Some(property)
            if !property.multiple && property.datatype == "text" && property.allowed.is_empty() && texts.len() > 1 =>
        {
            texts = vec![format!("[{}]", texts.iter().map(|text| text.trim()).collect::<Vec<_>>().join(", "))];
        }
        _ => {}
    }
    let is_repeat = texts.len() == 1 && fields.iter().any(|field| field.term == qname && field.value == texts[0]);
    for (round, text) in texts.into_iter().enumerate().filter(|_| !is_repeat) {
        let field = Field::new(qname, text, value.source.clone());
        if round > 0 && qname.starts_with("gdib:") { repeats.push((round, field)) } else { fields.push(field) }
    }
}

fn binary(item: &Json, fields: &mut Vec<Field>) -> Result<()> {
    let kind = item.get("binaryType").and_then(Json::scalar).unwrap_or("CONTENT");
    for (name, member) in item.members().iter().filter(|(name, _)| name != "binaryType") {
        let (text, source) = (member.scalar().unwrap_or_default(), member.source.clone());
        match name.as_str() {
            "content" if !text.is_empty() => {
                let payload = Payload::new(text.to_owned().into(), Encoding::Base64)
                    .map_err(|cause| Error::input(source.clone(), format!("{kind}: {cause}")))?;
                fields.push(Field::of_payload(kind, payload, source));
            }
            "mimetype" if kind == "CONTENT" => fields.push(Field::new(name, text, source)),
            _ => fields.push(Field::new(format!("{kind}/{name}"), text, source)),
        }
    }
    Ok(())
}
