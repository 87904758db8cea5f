//! The Arxiu's calls, and its irregular replies.

use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::plan::Kind;
use crate::bytes::{self, Blob, File, Payload, Spool};
use crate::delivery::Destination;
use crate::delivery::transport::{Failure, Line, Reply};
use crate::formats::Text;
use crate::formats::json_text::Json;

/// What the server says when it has refused and done nothing. Any other fault of its own leaves that in doubt.
const REFUSALS: [&str; 13] = [
    "not found",
    "Duplicate child name",
    "is required in the node",
    "is not valid",
    "can not be null or empty",
    "can not be modified",
    "is not open",
    "is empty",
    "is not documented",
    "permission",
    "uthenticat",
    "ignature",
    "firma",
];

/// A file, folder or document of the Arxiu.
#[derive(Serialize, ToSchema)]
#[schema(as = ArxiuNode)]
pub struct Node {
    pub id: String,
    pub name: String,
    /// Its `eni:id`.
    pub identifier: Option<String>,
    #[serde(skip)]
    pub kind: Option<Kind>,
    #[serde(skip)]
    pub is_closed: bool,
    #[serde(skip)]
    #[schema(no_recursion)]
    pub children: Vec<Node>,
}

impl Node {
    pub fn of(json: &Json) -> Option<Self> {
        let text =
            |json: &Json, key| json.get(key).and_then(Json::scalar).filter(|text| !text.is_empty()).map(str::to_owned);
        let items = |key| json.get(key).into_iter().flat_map(Json::items);
        let value = |qname| {
            items("metadataCollection")
                .find(|item| text(item, "qname").as_deref() == Some(qname))
                .and_then(|item| text(item, "value"))
        };
        Some(Self {
            id: text(json, "id")?,
            name: text(json, "name").unwrap_or_default(),
            identifier: value("eni:id"),
            kind: text(json, "type").and_then(|name| Kind::named(&name)),
            is_closed: value("eni:estado_exp").as_deref() == Some("E02"),
            children: items("childObjects").filter_map(Self::of).collect(),
        })
    }

    /// A name of digits may come back as a number, without its zeros.
    pub fn is_named(&self, name: &str) -> bool {
        self.name.to_lowercase() == name.to_lowercase()
            || (name.parse::<u64>().is_ok_and(|number| number.to_string() == self.name))
    }
}

/// What a call that succeeded gave.
pub struct Returned {
    pub bytes: Blob,
    pub json: Option<Json>,
    /// The result, if it is one text.
    pub text: Option<String>,
}

impl Returned {
    pub fn result(&self) -> Option<&Json> {
        self.json.as_ref()?.members().first()?.1.get("resParam")
    }

    pub fn node(&self) -> Result<Node, Failure> {
        self.result().and_then(Node::of).ok_or_else(|| Failure::Unknown("its reply names no node".into()))
    }
}

pub fn request(to: &Destination, operation: &str, param: Option<Value>) -> Value {
    let security = json!({ "user": to.user, "password": to.password });
    let mut call = json!({ "serviceHeader": { "serviceVersion": "1.0", "auditInfo": { "application": "Pasarela" }, "securityInfo": security } });
    param.into_iter().for_each(|param| call["param"] = param);
    let key = match operation {
        "fileSearch" => "searchFiles",
        "documentSearch" => "searchDocs",
        other => other,
    };
    json!({ format!("{key}Request"): call })
}

fn read(reply: Reply) -> Result<(Returned, Option<String>, String), Failure> {
    let file = File { name: "the reply".into(), entry: None, named: true, blob: reply.bytes.clone() };
    let text = Text { text: bytes::decode(&reply.bytes)?.text, file, mislabelled: false };
    let json = Json::parse(&text).map_err(|_| reply.unclear())?;
    let said =
        json.get("exception").or_else(|| json.members().first()?.1.get("result")).ok_or_else(|| reply.unclear())?;
    let [code, text] =
        ["code", "description"].map(|key| said.get(key).and_then(Json::scalar).unwrap_or_default().to_owned());
    let is_refusal = match code.as_str() {
        "COD_000" | "COD_001" if reply.status == 200 => {
            let mut returned = Returned { bytes: reply.bytes, json: Some(json), text: None };
            returned.text = returned.result().and_then(Json::scalar).map(str::to_owned);
            return Ok((returned, Some(code), text));
        }
        "COD_020" => reply.status == 200,
        "COD_021" => REFUSALS.iter().any(|words| text.contains(words)),
        other => ["COD_001", "COD_002", "COD_099"].contains(&other),
    };
    Err(if is_refusal {
        Failure::Refused { code: Some(code), text, retry: false }
    } else {
        Failure::Unknown(format!("{code} {text}"))
    })
}

/// Each of `contents` goes, in base64, where `param` has its reference as a `content`.
pub fn call(
    line: &mut Line,
    operation: &str,
    param: Option<Value>,
    contents: &[(&String, &Payload)],
) -> Result<Returned, Failure> {
    let (text, mut body) = (request(line.to, operation, param).to_string(), Vec::<Blob>::new());
    let mut rest = text.as_str();
    for (reference, payload) in contents {
        let (before, after) = rest.split_once(&format!("\"content\":\"{reference}")).unwrap_or((rest, ""));
        let mut spool = Spool::default();
        payload.copy_base64_to(&mut spool)?;
        body.extend([format!("{before}\"content\":\"").into(), spool.finish()?]);
        rest = after;
    }
    body.push(rest.to_owned().into());
    let url = format!("{}/services/{operation}", line.to.url.trim_end_matches('/'));
    line.call((operation, &url), &[("Content-Type", "application/json")], &body, read)
}

pub fn fetch(line: &mut Line, kind: Kind, id: &str, with_content: bool) -> Result<Returned, Failure> {
    let (operation, param) = match kind {
        Kind::File => ("getFile", json!({ "nodeId": id })),
        Kind::Folder => ("getFolder", json!({ "nodeId": id })),
        Kind::Document => {
            ("getDocument", json!({ "documentId": { "nodeId": id }, "content": with_content.to_string() }))
        }
    };
    call(line, operation, Some(param), &[])
}

pub fn get(line: &mut Line, kind: Kind, id: &str, with_content: bool) -> Result<Node, Failure> {
    fetch(line, kind, id, with_content)?.node()
}
