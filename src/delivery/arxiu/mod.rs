//! The Balearic Arxiu.
//!
//! Nodes are only ever created, each whole and final. An update would draw a new `eni:id` and erase what it omits.

mod calls;
mod estimate;
mod plan;
mod reading;

use calls::{Node, call};
pub use estimate::estimate;
use plan::{Kind, Plan, Step};
pub use plan::{dry_run, package};
pub use reading::{Found, Search, pull, search, status};
use serde_json::json;

use super::transport::{Failure, Line};
use super::{Link, Outcome, Package, Progress};

/// The node of this step, if it is there already.
fn look_for(line: &mut Line, plan: &Plan, step: &Step, progress: &Progress) -> Result<Option<Node>, Failure> {
    let Some((parent, holder)) =
        step.parent.and_then(|parent| Some((&plan.steps[parent], progress.holders.get(&parent)?)))
    else {
        let search = Search {
            name: Some(step.name().into()),
            series: step.value("eni:cod_clasificacion").map(str::to_owned),
            ..Search::default()
        };
        return Ok(reading::page(line, &search)?.0.into_iter().find(|file| file.is_named(step.name())));
    };
    let children = calls::get(line, parent.kind, holder, false)?.children;
    let found = children.into_iter().find(|child| child.is_named(step.name()));
    found.map(|child| calls::get(line, step.kind, &child.id, false)).transpose()
}

fn create(line: &mut Line, step: &Step, package: &Package, progress: &mut Progress) -> Result<Node, Failure> {
    if step.needs_csv() && progress.csv.is_none() {
        let csv = call(line, "generateDocCSV", None, &[])?.text;
        progress.csv = Some(csv.ok_or_else(|| Failure::Unknown("it gave no CSV".into()))?);
    }
    let (operation, param) = step.call(
        step.parent.and_then(|parent| progress.holders.get(&parent)).map(String::as_str),
        progress.csv.as_deref(),
    );
    let missing = || crate::Error::Conflict(format!("the content of {} is no longer here", step.unit));
    let contents = step
        .contents
        .iter()
        .map(|reference| package.contents.get(reference).map(|payload| (reference, payload)).ok_or_else(missing));
    let contents = contents.collect::<crate::Result<Vec<_>>>()?;
    line.change(progress, |line| call(line, operation, Some(param), &contents)?.node())
}

pub(super) fn advance(line: &mut Line, package: &Package, progress: &mut Progress) -> Result<Outcome, Failure> {
    let plan = Plan::read(&package.bytes)?;
    while let Some(step) = plan.steps.get(progress.done) {
        let (was_in_doubt, mut found) = (progress.doubt || line.to.resumes, None);
        if was_in_doubt {
            found = look_for(line, &plan, step, progress)?;
            line.journal.save(progress)?;
        }
        let node = match found.map_or_else(|| create(line, step, package, progress), Ok) {
            // Its search lags behind what it stores, or the earlier call has only now finished.
            Err(Failure::Refused { text, .. })
                if text.contains("Duplicate child name") && (was_in_doubt || step.parent.is_some()) =>
            {
                progress.doubt = true;
                return Ok(Outcome::Again(format!("the Arxiu has {}, and does not show it yet", step.name())));
            }
            Err(failure) => {
                progress.doubt |= was_in_doubt;
                return Err(failure);
            }
            Ok(node) => node,
        };
        if step.kind != Kind::Document {
            progress.holders.insert(progress.done, node.id.clone());
        }
        progress.reference.get_or_insert_with(|| node.id.clone());
        (progress.done, progress.doubt, progress.csv) = (progress.done + 1, false, None);
        line.journal.link(Link { unit: step.unit.clone(), node: node.id, identifier: node.identifier });
    }
    let file = progress.reference.clone().unwrap_or_default();
    let is_closed = (progress.doubt || line.to.resumes) && calls::get(line, Kind::File, &file, false)?.is_closed;
    if plan.closes && !is_closed {
        let was_in_doubt = progress.doubt;
        match line.change(progress, |line| call(line, "closeFile", Some(json!({ "nodeId": file })), &[])) {
            // A slow closing refuses a second one for want of permission.
            Err(Failure::Refused { text, .. })
                if was_in_doubt && (text.contains("permission") || text.contains("is not open")) =>
            {
                progress.doubt = true;
                return Ok(Outcome::Again(format!("the Arxiu may still be closing the file: {text}")));
            }
            closed => closed?,
        };
    }
    progress.doubt = false;
    Ok(Outcome::Accepted(format!("the file {file} is in the Arxiu, {}", if plan.closes { "closed" } else { "open" })))
}
