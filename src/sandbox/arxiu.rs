//! The Arxiu's bus, which checks the shape of a call and turns the server's XML into irregular JSON.

use serde_json::{Value, json};

use super::nodes::{DOCUMENT, FILE, FOLDER, Node, Nodes};
use super::{ACCOUNT, Reply};

const PAGE: usize = 50;

/// A code and its words.
type Fault = (&'static str, String);

fn malformed(words: &str) -> Fault {
    ("COD_099", words.into())
}

/// A list of one becomes its item, an empty one vanishes, and what looks like a number becomes one.
fn mangled(value: Value) -> Option<Value> {
    Some(match value {
        Value::Null => return None,
        Value::Array(mut items) if items.len() < 2 => mangled(items.pop()?)?,
        Value::Array(items) => items.into_iter().filter_map(mangled).collect(),
        Value::Object(members) => {
            members.into_iter().filter_map(|(key, member)| Some((key, mangled(member)?))).collect()
        }
        Value::String(text) => {
            text.parse::<u32>().ok().filter(|number| number.to_string() == text).map_or(text.into(), Into::into)
        }
        other => other,
    })
}

fn shown(nodes: &Nodes, node: &Node, with_content: bool) -> Value {
    let children = node
        .children
        .iter()
        .map(|id| &nodes.0[id])
        .map(|child| json!({ "id": child.id, "name": child.name, "type": child.kind }));
    let metadata = node.metadata.iter().map(|(qname, values)| json!({ "qname": qname, "value": values }));
    json!({
        "id": node.id, "type": node.kind, "name": node.name, "aspects": node.aspects,
        "metadataCollection": metadata.collect::<Value>(), "childObjects": children.collect::<Value>(),
        "binaryContents": with_content.then_some(&node.binaries),
    })
}

fn create(nodes: &mut Nodes, kind: &'static str, has_parent: bool, param: &Value) -> Result<Value, Fault> {
    let given = ["file", "folder", "document"]
        .iter()
        .find_map(|key| param.get(key))
        .ok_or_else(|| malformed("Falta el nodo"))?;
    let is_empty = |key: &str| given[key].as_array().is_none_or(Vec::is_empty);
    let has_binary = |kind: &str| {
        let mut binaries = given["binaryContents"].as_array().into_iter().flatten();
        binaries.any(|binary| {
            binary["binaryType"] == kind
                && binary["mimetype"].is_string()
                && binary["content"].as_str().is_some_and(|text| !text.is_empty())
        })
    };
    let is_detached = given["metadataCollection"].as_array().into_iter().flatten().any(|item| item["value"] == "TF04");
    if given["name"].as_str().is_none_or(str::is_empty) || param["parent"].is_string() != has_parent {
        return Err(malformed("Falta el nombre o el nodo padre"));
    } else if is_empty("metadataCollection") != (kind == FOLDER)
        || (kind != FOLDER && is_empty("aspects"))
        || given["aspects"].to_string().contains("borrador")
    {
        return Err(malformed("Los metadatos o los aspectos no son los que lleva este nodo"));
    } else if kind == DOCUMENT && (!has_binary("CONTENT") || (is_detached && !has_binary("SIGNATURE"))) {
        return Err(malformed("Falta el contenido o la firma"));
    } else if given.to_string().contains(['&', '<']) {
        return Err(("COD_020", "El mensaje interno no es XML".into()));
    }
    let id = nodes.create(kind, param["parent"].as_str(), given).map_err(|words| ("COD_021", words))?;
    Ok(if param["retrieveNode"] == "true" { shown(nodes, &nodes.0[&id], false) } else { json!({ "id": id }) })
}

/// Of Lucene it knows only types, and phrases that a field must have.
fn search(nodes: &Nodes, list: &str, param: &Value) -> Value {
    let (query, page) = (
        param["query"].as_str().unwrap_or_default().replace("\\:", ":"),
        param["pageNumber"].as_u64().unwrap_or_default(),
    );
    let phrases: Vec<_> =
        query.split("+@").skip(1).filter_map(|clause| clause.trim().trim_end_matches('"').split_once(":\"")).collect();
    let fits = |node: &&Node| {
        let kind =
            if node.kind == FILE && node.value("eni:estado_exp") == "E02" { "rma:recordFolder" } else { node.kind };
        let has = |(field, phrase): &(&str, &str)| {
            if *field == "cm:name" { node.name.contains(phrase) } else { node.value(field) == *phrase }
        };
        query.contains(&format!("TYPE:\"{kind}\"")) && phrases.iter().all(has)
    };
    let found: Vec<_> = nodes.0.values().filter(fits).collect();
    let items =
        found.iter().skip((page as usize).saturating_mul(PAGE)).take(PAGE).map(|node| shown(nodes, node, false));
    if found.is_empty() {
        Value::Null
    } else {
        json!({ "totalNumberOfResults": found.len(), "pageNumber": page, list: items.collect::<Value>() })
    }
}

/// The key of the result, and what it holds.
fn run(nodes: &mut Nodes, operation: &str, body: &[u8]) -> Result<(String, Value), Fault> {
    let (request, result) = match operation {
        "fileSearch" => ("searchFiles", "searchFiles"),
        "documentSearch" => ("searchDocs", "searchDocuments"),
        other => (other, other),
    };
    let body: Value = serde_json::from_slice(body).map_err(|_| malformed("La petición no es JSON"))?;
    let call = body.get(format!("{request}Request")).ok_or_else(|| malformed("Falta la petición"))?;
    let (param, security) = (&call["param"], &call["serviceHeader"]["securityInfo"]);
    if security["user"] != ACCOUNT || security["password"] != ACCOUNT {
        return Err(("COD_021", "Authentication failed".into()));
    }
    let (id, server) =
        (param["nodeId"].as_str().or(param["documentId"]["nodeId"].as_str()).unwrap_or_default(), |words| {
            ("COD_021", words)
        });
    let get = |kind| nodes.get(id, kind).map(|node| shown(nodes, node, param["content"] == "true")).map_err(server);
    let value = match operation {
        "getFile" => get(FILE)?,
        "getFolder" => get(FOLDER)?,
        "getDocument" => get(DOCUMENT)?,
        "createFile" => create(nodes, FILE, false, param)?,
        "createChildFile" => create(nodes, FILE, true, param)?,
        "createFolder" => create(nodes, FOLDER, true, param)?,
        "createDocument" => create(nodes, DOCUMENT, true, param)?,
        "closeFile" => nodes.close(id).map(|()| id).map_err(server)?.into(),
        "generateDocCSV" => crate::text::random_hex(32).map_err(|error| server(error.to_string()))?.into(),
        "fileSearch" => search(nodes, "files", param),
        "documentSearch" => search(nodes, "documents", param),
        _ => return Err(malformed("El simulador no tiene esa operación")),
    };
    Ok((format!("{result}Result"), value))
}

pub fn answer(nodes: &mut Nodes, operation: &str, body: &[u8]) -> Reply {
    let (status, reply) = match run(nodes, operation, body) {
        Ok((key, value)) => {
            let code = if value.is_null() { "COD_001" } else { "COD_000" };
            (200, json!({ key: { "result": { "code": code, "description": "Petición atendida" }, "resParam": value } }))
        }
        Err((code, words)) => {
            (if code == "COD_021" { 500 } else { 400 }, json!({ "exception": { "code": code, "description": words } }))
        }
    };
    // A line break in a value comes as it is, which JSON does not allow.
    let text = mangled(reply)
        .unwrap_or_default()
        .to_string()
        .split("\\\\")
        .map(|piece| piece.replace("\\n", "\n"))
        .collect::<Vec<_>>()
        .join("\\\\");
    Reply(status, "application/json".into(), text.into())
}
