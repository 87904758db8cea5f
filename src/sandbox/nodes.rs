//! The Arxiu's server: its nodes, and what it demands of them.

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::ACCOUNT;
use crate::formats::caib::Property;
use crate::text::random_hex;

pub const FILE: &str = "eni:expediente";
pub const FOLDER: &str = "eni:agregacionDoc";
pub const DOCUMENT: &str = "eni:documento";

pub struct Node {
    pub id: String,
    pub kind: &'static str,
    pub name: String,
    parent: Option<String>,
    pub children: Vec<String>,
    pub metadata: IndexMap<String, Vec<String>>,
    pub aspects: Value,
    pub binaries: Value,
}

impl Node {
    pub fn value(&self, qname: &str) -> &str {
        self.metadata.get(qname).and_then(|values| values.first()).map_or("", String::as_str)
    }

    fn set(&mut self, qname: &str, value: &str) {
        self.metadata.insert(qname.into(), vec![value.into()]);
    }

    fn required(&self) -> Vec<&'static str> {
        let mut required = vec!["eni:organo", "eni:origen", "eni:cod_clasificacion"];
        if self.kind == FILE {
            required.push("eni:id_tramite");
        } else {
            required.extend([
                "eni:csv",
                "eni:tipoFirma",
                "eni:perfil_firma",
                "eni:estado_elaboracion",
                "eni:tipo_doc_ENI",
            ]);
            required.extend(["eni:nombre_formato", "eni:extension_formato", "eni:def_csv"]);
            required
                .extend(["EE02", "EE04"].contains(&self.value("eni:estado_elaboracion")).then_some("eni:id_origen"));
        }
        required
    }
}

#[derive(Default)]
pub struct Nodes(pub IndexMap<String, Node>);

/// The bus joins a list with semicolons, and the server splits it there and at commas.
fn metadata(given: &Value) -> Result<IndexMap<String, Vec<String>>, String> {
    let mut metadata = IndexMap::new();
    for item in given.as_array().into_iter().flatten() {
        let qname = item["qname"].as_str().unwrap_or_default();
        let property = Property::named(qname).ok_or_else(|| format!("{qname} property not found in model"))?;
        let texts = item["value"]
            .as_array()
            .map_or(std::slice::from_ref(&item["value"]), Vec::as_slice)
            .iter()
            .filter_map(Value::as_str);
        let values: Vec<_> = texts
            .flat_map(|text| text.split(|c| property.multiple && matches!(c, ',' | ';')))
            .map(|text| text.trim().to_owned())
            .collect();
        if let Some(value) = values.iter().find(|value| property.refusal(value).is_some()) {
            return Err(format!("{value} is not valid for the property {qname}"));
        }
        metadata.insert(qname.to_owned(), values);
    }
    Ok(metadata)
}

impl Nodes {
    pub fn arrivals(&self) -> Vec<Value> {
        let files = self.0.values().filter(|node| node.parent.is_none());
        let documents = |file| self.tree(file).iter().filter(|id| self.0[*id].kind == DOCUMENT).count();
        files.map(|file| json!({ "expediente": file.name, "state": file.value("eni:estado_exp"), "documents": documents(&file.id) })).collect()
    }

    pub fn get(&self, id: &str, kind: &str) -> Result<&Node, String> {
        self.0.get(id).filter(|node| node.kind == kind).ok_or_else(|| format!("Node {id} not found"))
    }

    fn tree(&self, id: &str) -> Vec<String> {
        [id.to_owned()].into_iter().chain(self.0[id].children.iter().flat_map(|child| self.tree(child))).collect()
    }

    fn check(&self, node: &Node) -> Result<(), String> {
        let above = std::iter::successors(node.parent.as_ref().map(|id| &self.0[id]), |node| {
            node.parent.as_ref().map(|id| &self.0[id])
        });
        let (file, series) = (above.into_iter().find(|above| above.kind == FILE), node.value("eni:cod_clasificacion"));
        let place = |node: &Node| {
            [node.value("eni:cod_clasificacion"), node.value("eni:fecha_inicio").get(..10).unwrap_or_default()].concat()
        };
        let is_namesake = |other: &Node| other.name.to_lowercase() == node.name.to_lowercase();
        let has_namesake = match &node.parent {
            Some(parent) => self.0[parent].children.iter().any(|child| is_namesake(&self.0[child])),
            None => {
                self.0.values().any(|other| other.parent.is_none() && is_namesake(other) && place(other) == place(node))
            }
        };
        let lacking = node.required().into_iter().find(|qname| node.kind != FOLDER && node.value(qname).is_empty());
        Err(match (lacking, file) {
            (Some(qname), _) => format!("The property {qname} is required in the node"),
            _ if node.name.contains(['"', '*', '\\', '>', '?', ':', '|', '/']) || node.name.ends_with(['.', ' ']) => {
                format!("{} is not valid for the property cm:name", node.name)
            }
            (_, Some(file)) if file.value("eni:estado_exp") != "E01" => format!("The file {} is not open", file.id),
            (_, Some(file)) if node.kind != FOLDER && file.value("eni:cod_clasificacion") != series => {
                format!("{series} is not valid for the property eni:cod_clasificacion")
            }
            (_, None) if !series.starts_with('S') => {
                format!("The series {series} is not found in the classification table")
            }
            _ if node.value("eni:perfil_firma").starts_with("BASELINE") => "The signature profile is not valid".into(),
            _ if has_namesake => format!("Duplicate child name not allowed: {}", node.name),
            _ => return Ok(()),
        })
    }

    /// Gives the id of the new node.
    pub fn create(&mut self, kind: &'static str, parent: Option<&str>, given: &Value) -> Result<String, String> {
        let random = |bytes| random_hex(bytes).map_err(|error| error.to_string());
        let id = [4, 2, 2, 2, 6].into_iter().map(random).collect::<Result<Vec<_>, _>>()?.join("-");
        let parent = parent
            .map(|id| self.get(id, FILE).or_else(|_| self.get(id, FOLDER)))
            .transpose()?
            .map(|parent| parent.id.clone());
        let (name, aspects, binaries) = (
            given["name"].as_str().unwrap_or_default().into(),
            given["aspects"].clone(),
            given["binaryContents"].clone(),
        );
        let mut node = Node {
            id: id.clone(),
            kind,
            name,
            parent,
            children: Vec::new(),
            metadata: metadata(&given["metadataCollection"])?,
            aspects,
            binaries,
        };
        if kind != FOLDER {
            let (now, entity) = (jiff::Timestamp::now(), if kind == FILE { "exp" } else { "doc" });
            node.metadata.entry("eni:fecha_inicio".into()).or_insert_with(|| vec![format!("{now:.3}")]);
            node.metadata.entry(format!("eni:app_tramite_{entity}")).or_insert_with(|| vec![ACCOUNT.into()]);
            let mark = if kind == FILE { "EXP_" } else { "" };
            node.set(
                "eni:id",
                &format!("ES_{}_{}_{mark}{}", node.value("eni:organo"), now.strftime("%Y"), random(15)?),
            );
            node.set("eni:estado_exp", "E01");
        }
        self.check(&node)?;
        node.parent.as_ref().inspect(|parent| self.0[*parent].children.push(id.clone()));
        self.0.insert(id.clone(), node);
        Ok(id)
    }

    pub fn close(&mut self, id: &str) -> Result<(), String> {
        if self.get(id, FILE)?.value("eni:estado_exp") != "E01" {
            return Err(format!("Could not have the permission Delete on {id}"));
        }
        let tree = self.tree(id);
        if !tree.iter().any(|id| self.0[id].kind == DOCUMENT) {
            return Err(format!("The file {id} is empty"));
        }
        for id in &tree {
            let node = &mut self.0[id];
            if node.kind == FILE {
                node.set("eni:estado_exp", "E02");
                node.set("eni:fecha_fin_exp", &format!("{:.3}", jiff::Timestamp::now()));
            }
        }
        Ok(())
    }
}
