//! What @rchivA demands of a SIP as a whole.

use std::path::Path;

use crate::bytes::Input;
use crate::model::{Level, Records, Unit, is_dir3};
use crate::report::{Finding, Source};
use crate::text::is_file_name;

/// The entries of a zip that is checked as it stands, with no conversion to mend it.
pub struct Layout {
    /// How messages name each file, and its path in the zip.
    entries: Vec<(String, String)>,
    clutter: Vec<String>,
}

impl Layout {
    /// None unless every file is in a zip.
    pub fn of(input: &Input) -> Option<Self> {
        let entries =
            input.files.iter().map(|file| Some((file.name.to_string(), file.entry.clone()?))).collect::<Option<_>>()?;
        Some(Self { entries, clutter: input.clutter.clone() })
    }

    fn check(&self, records: &Records) -> Vec<Finding> {
        let read: std::collections::HashMap<_, _> =
            records.iter().filter(|unit| unit.original.is_some()).map(|unit| (&*unit.source.file, unit)).collect();
        let stray = |entry: &str| Finding::new("sip.stray", &[entry]);
        let mut findings: Vec<_> =
            self.clutter.iter().filter(|entry| !entry.ends_with('/')).map(|entry| stray(entry)).collect();
        for (name, entry) in &self.entries {
            let Some(unit) = read.get(name.as_str()) else {
                findings.push(stray(entry).at(&Source::file(name.as_str())));
                continue;
            };
            let mut add = |finding: Finding| findings.push(finding.on(&unit.id).at(&unit.source));
            let identifier = unit.value("identifier").unwrap_or_default();
            if Path::new(entry) != Path::new(&format!("{identifier}.xml")) {
                add(Finding::new("sip.name/differs", &[entry, identifier]));
            }
            let Some(layout) = unit.original.as_ref().map(|original| &original.layout) else { continue };
            if layout.broken_by_wrapper {
                add(Finding::new("signature.index/wrapper", &[]));
            }
            for repair in &layout.repairs {
                let detail = format!("{:?} should be {:?}", repair.found, repair.text);
                let finding = if unit.level == Level::Documento {
                    Finding::new("eni.schema/documento", &[&detail])
                } else {
                    Finding::new("eni.schema/expediente", &[&detail])
                };
                findings.push(finding.on(&unit.id).at(&repair.source));
            }
        }
        findings
    }
}

pub fn package(records: &Records, as_it_stands: Option<&Layout>) -> Vec<Finding> {
    let files = records.files();
    let expedientes: Vec<_> =
        files.iter().map(|(_, file)| *file).filter(|file| file.level == Level::Expediente).collect();
    let mut findings = as_it_stands.map(|layout| layout.check(records)).unwrap_or_default();
    match expedientes[..] {
        [] => findings.push(
            Finding::new("sip.no-expediente", &[])
                .at(&files.first().map(|(_, file)| file.source.clone()).unwrap_or_default()),
        ),
        [_] => {}
        [first, ref others @ ..] => findings.extend(
            others
                .iter()
                .map(|other| Finding::new("sip.several", &[&other.id, &first.id]).on(&other.id).at(&other.source)),
        ),
    }
    for expediente in expedientes {
        findings.extend(check_expediente(expediente).into_iter().map(|finding| finding.on(&expediente.id)));
    }
    for unit in files
        .iter()
        .flat_map(|(_, file)| file.tree())
        .filter(|unit| unit.level == Level::Documento || unit.original.is_some())
    {
        let identifier = unit.first("identifier").filter(|identifier| !is_file_name(&identifier.value));
        findings.extend(identifier.map(|identifier| {
            Finding::new("sip.name/impossible", &[&identifier.value]).on(&unit.id).at(&identifier.source)
        }));
        let content = unit.first("content").filter(|content| content.payload.is_none());
        findings.extend(
            content.map(|content| Finding::new("eni.missing/content", &[&unit.id]).on(&unit.id).at(&content.source)),
        );
    }
    findings
}

fn check_expediente(expediente: &Unit) -> Vec<Finding> {
    let mut findings = Vec::new();
    if let Some(state) = expediente.all("state").find(|state| state.value != "E02") {
        findings.push(Finding::new("sip.open", &[state.as_spelt()]).about("Estado").at(&state.source));
    }
    for organ in expediente.all("organ").filter(|organ| !is_dir3(&organ.value)) {
        findings.push(Finding::new("sip.organ", &[&organ.value]).about("Organo").at(&organ.source));
    }
    if expediente.original.is_some() && expediente.first("organ").is_none() {
        findings.push(Finding::new("sip.organ", &[""]).about("Organo").at(&expediente.source));
    }
    if expediente.original.as_ref().is_some_and(|original| original.layout.version != "1.0") {
        findings.push(Finding::new("sip.version", &[]).at(&expediente.source));
    }
    findings
}
