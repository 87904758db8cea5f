//! Every call that an expediente will take, worked out and checked before the first is made.
//!
//! A final document cannot be deleted there, so a fault found half-way could never be mended.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::calls;
use crate::bytes::Blob;
use crate::convert::{Format, Options, Reading};
use crate::delivery::{Destination, Package, Protocol};
use crate::error::{Error, Result};
use crate::model::{Level, Statement, Unit};
use crate::report::{Finding, Report, Severity};
use crate::rules;

/// What the server sets itself. It would discard these, or take the file for closed.
const ITS_OWN: [&str; 8] = [
    "eni:id",
    "eni:estado_exp",
    "eni:fecha_fin_exp",
    "eni:estado_archivo",
    "eni:fase_archivo",
    "eni:tamano_logico",
    "eni:fecha_sellado",
    "gdib:",
];
const LONGEST_TITLE: usize = 150;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    File,
    Folder,
    Document,
}

impl Kind {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "eni:expediente" | "rma:recordFolder" => Some(Self::File),
            "eni:agregacionDoc" => Some(Self::Folder),
            "eni:documento" | "gdib:documentoMigrado" => Some(Self::Document),
            _ => None,
        }
    }
}

/// One node to create.
#[derive(Serialize, Deserialize)]
pub struct Step {
    pub unit: String,
    pub kind: Kind,
    /// The step that makes the node above.
    pub parent: Option<usize>,
    /// As it is sent, but with each content by its digest.
    node: Value,
    pub contents: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Plan {
    pub steps: Vec<Step>,
    pub closes: bool,
}

impl Step {
    pub fn name(&self) -> &str {
        self.node["name"].as_str().unwrap_or_default()
    }

    pub fn value(&self, qname: &str) -> Option<&str> {
        self.node["metadataCollection"].as_array()?.iter().find(|item| item["qname"] == qname)?["value"].as_str()
    }

    fn set(node: &mut Value, qname: &str, value: &str) {
        if let Some(items) = node["metadataCollection"].as_array_mut() {
            items.retain(|item| item["qname"] != qname);
            items.push(json!({ "qname": qname, "value": value }));
        }
    }

    pub fn needs_csv(&self) -> bool {
        self.kind == Kind::Document && self.value("eni:csv").is_none()
    }

    /// The operation and its parameters.
    pub fn call(&self, parent: Option<&str>, csv: Option<&str>) -> (&'static str, Value) {
        let (operation, key) = match (self.kind, parent) {
            (Kind::File, None) => ("createFile", "file"),
            (Kind::File, Some(_)) => ("createChildFile", "file"),
            (Kind::Folder, _) => ("createFolder", "folder"),
            (Kind::Document, _) => ("createDocument", "document"),
        };
        let mut param = json!({ "retrieveNode": "true", key: self.node });
        parent.inspect(|parent| param["parent"] = json!(parent));
        csv.filter(|_| self.needs_csv()).inspect(|csv| Self::set(&mut param[key], "eni:csv", csv));
        (operation, param)
    }
}

impl Plan {
    pub fn read(bytes: &Blob) -> Result<Self> {
        serde_json::from_reader(bytes.open()?).map_err(|error| Error::Storage(error.to_string()))
    }
}

struct Planner<'a> {
    steps: Vec<Step>,
    faults: Vec<Finding>,
    regulation: &'a str,
}

impl Planner<'_> {
    fn add(&mut self, unit: &Unit, mut node: Value, parent: Option<usize>) {
        let (kind, position) = (node["type"].as_str().and_then(Kind::named).unwrap_or(Kind::Folder), self.steps.len());
        let children = node.as_object_mut().and_then(|node| node.shift_remove("childObjects")).unwrap_or_default();
        let is_its_own = |name: &Value| {
            ITS_OWN.iter().any(|own| {
                name.as_str().is_some_and(|name| name == *own || (own.ends_with(':') && name.starts_with(own)))
            })
        };
        node.get_mut("metadataCollection")
            .and_then(Value::as_array_mut)
            .into_iter()
            .for_each(|items| items.retain(|item| !is_its_own(&item["qname"])));
        node.get_mut("aspects")
            .and_then(Value::as_array_mut)
            .into_iter()
            .for_each(|aspects| aspects.retain(|aspect| !is_its_own(aspect)));
        let mut step = Step { unit: unit.id.clone(), kind, parent, node, contents: Vec::new() };
        if parent.is_none() {
            // Names collide within a serie and a day, and this one must tell the file from any other after a time-out.
            let (title, id) = (
                step.name().chars().take(LONGEST_TITLE).collect::<String>(),
                crate::formats::caib::clean_name(&unit.id),
            );
            let id = if id == unit.id { id } else { format!("{id:.60} {}", crate::text::short_hash(&unit.id)) };
            step.node["name"] = if title == id { id } else { format!("{title} ({id})") }.into();
        }
        for item in step.node["metadataCollection"]
            .as_array()
            .into_iter()
            .flatten()
            .filter(|item| item["value"].to_string().contains(['&', '<']))
        {
            let qname = item["qname"].as_str().unwrap_or_default();
            self.faults
                .push(Finding::new("arxiu.unsendable/characters", &[qname]).about(qname).on(&unit.id).at(&unit.source));
        }
        if kind == Kind::Document {
            self.document(unit, &mut step);
        }
        self.steps.push(step);
        for (child, node) in unit.children.iter().zip(children.as_array().into_iter().flatten()) {
            self.add(child, node.clone(), Some(position));
        }
    }

    fn document(&mut self, unit: &Unit, step: &mut Step) {
        let kind = step.value("eni:tipoFirma").unwrap_or_default().to_owned();
        let signature = unit
            .all("signature")
            .find(|signature| signature.part("signatureType").is_some_and(|stated| stated.value == kind));
        let (content, value) =
            (unit.first("content"), signature.and_then(|signature| signature.part("signatureValue")));
        let has_bytes = |statement: &&Statement| statement.payload.as_ref().is_some_and(|payload| payload.size() > 0);
        // With any certificate's signature but a detached CAdES, the signed object itself is the content.
        let holder = value.filter(has_bytes).filter(|_| kind != "TF04");
        let media_type = match (holder, kind.as_str()) {
            (Some(_), "TF02" | "TF03") => "application/xml",
            (_, "TF06") => "application/pdf",
            (Some(_), _) => "application/pkcs7-mime",
            _ => unit
                .value("mediaType")
                .or_else(|| Some(infer::get(&content?.payload.as_ref()?.head(8192))?.mime_type()))
                .unwrap_or("application/octet-stream"),
        };
        let mut binaries = Vec::new();
        for (name, bytes) in
            [("CONTENT", holder.or(content)), ("SIGNATURE", value)].into_iter().take(1 + usize::from(kind == "TF04"))
        {
            let Some(bytes) = bytes.filter(has_bytes) else {
                self.faults
                    .push(Finding::new("arxiu.unsendable/content", &[&unit.id, name]).on(&unit.id).at(&unit.source));
                continue;
            };
            let media_type = Some(media_type)
                .filter(|text| name == "CONTENT" && !text.contains(['&', '<']))
                .unwrap_or("application/octet-stream");
            binaries.push(
                json!({ "binaryType": name, "mimetype": media_type, "encoding": "UTF-8", "content": bytes.value }),
            );
            step.contents.push(bytes.value.clone());
        }
        step.node["binaryContents"] = binaries.into();
        let format = step.value("eni:nombre_formato").unwrap_or_default().to_owned();
        match format.to_uppercase() {
            upper if kind == "TF06" && upper.starts_with("PDF") => {
                Step::set(&mut step.node, "eni:nombre_formato", "PDF")
            }
            _ if kind == "TF06" => {
                self.faults.push(Finding::new("arxiu.unsendable/pades", &[&unit.id, &format]).on(&unit.id))
            }
            _ => {}
        }
        // No BASELINE spelling passes, so each goes as the older profile that it stands for.
        let profile =
            step.value("eni:perfil_firma").and_then(|profile| profile.strip_prefix("BASELINE ")?.split('-').next());
        let older = profile.map(|level| match (level, kind == "TF06") {
            ("B", _) => "BES",
            ("T", _) => "T",
            (_, true) => "LTV",
            ("LT", false) => "XL",
            _ => "A",
        });
        older.inspect(|older| Step::set(&mut step.node, "eni:perfil_firma", older));
        if step.value("eni:def_csv").is_none() {
            Step::set(&mut step.node, "eni:def_csv", self.regulation);
        }
    }
}

/// The plan for the one expediente that was read, or [`Error::Refused`] with every reason that it could not be finished.
pub fn package(reading: Reading, options: &Options, regulation: &str) -> Result<(Package, Report)> {
    let records = reading.records.clone();
    let [(_, file)] = records.files()[..] else {
        return Err(Error::Usage("the Arxiu is sent one expediente at a time".into()));
    };
    let mut nodes = Vec::new();
    let mut report = reading.write(Format::Caib, options, &mut nodes)?.report;
    let mut planner = Planner { steps: Vec::new(), faults: Vec::new(), regulation };
    planner.add(file, serde_json::from_slice(&nodes).map_err(std::io::Error::from)?, None);
    let closes = file.value("state") != Some("E01");
    if file.level != Level::Expediente {
        planner.faults.push(Finding::new("arxiu.unsendable/file", &[&file.id]));
    } else if closes && !planner.steps.iter().any(|step| step.kind == Kind::Document) {
        planner.faults.push(Finding::new("arxiu.unsendable/empty", &[&file.id]));
    }
    if file.tree().any(|unit| unit.original.is_some()) {
        let found = rules::integrity(&records, false, &options.trust)?.into_iter();
        planner.faults.extend(
            found.filter(|finding| finding.severity == Severity::Error && finding.code == "signature.documento"),
        );
    }
    planner.faults.iter_mut().for_each(|fault| fault.translate(options.language));
    report.findings.splice(0..0, planner.faults);
    if !report.passed() {
        return Err(Error::Refused(Box::new(report)));
    }
    let plan = serde_json::to_vec_pretty(&Plan { steps: planner.steps, closes }).map_err(std::io::Error::from)?;
    Ok((Package::with_contents(plan.into(), Some(file)), report))
}

/// Each call's operation and body, with stand-ins for the credentials, the content and what the Arxiu would return.
pub fn dry_run(package: &Package) -> Result<Vec<(&'static str, Value)>> {
    let (plan, mut to, mut made) = (Plan::read(&package.bytes)?, Destination::new(Protocol::Arxiu, "")?, Vec::new());
    (to.user, to.password) = ("***".into(), "***".into());
    let node = |step: usize| format!("(the node of {})", plan.steps[step].unit);
    for step in &plan.steps {
        made.extend(step.needs_csv().then_some(("generateDocCSV", None)));
        let (operation, param) = step.call(step.parent.map(node).as_deref(), Some("(that CSV)"));
        made.push((operation, Some(param)));
    }
    made.extend(plan.closes.then(|| ("closeFile", Some(json!({ "nodeId": node(0) })))));
    Ok(made.into_iter().map(|(operation, param)| (operation, calls::request(&to, operation, param))).collect())
}
