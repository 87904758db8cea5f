//! Searching the Arxiu, and taking an expediente back from it.

use std::collections::HashSet;

use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;

use super::calls::{self, Node};
use super::plan::Kind;
use crate::bytes::Input;
use crate::delivery::transport::{Failure, Line};
use crate::delivery::{Destination, Outcome, ask};
use crate::error::Result;
use crate::formats::json_text::Json;
use crate::limits;

/// The server's own setting.
const PAGE: u64 = 50;

/// What every node found must have.
#[derive(Clone, Default, clap::Args, utoipa::IntoParams)]
#[group(skip)]
#[into_params(parameter_in = Query)]
pub struct Search {
    /// The code of its serie
    #[arg(long, value_name = "CODE")]
    pub series: Option<String>,
    /// Its name
    #[arg(long)]
    pub name: Option<String>,
    /// The ENI identifier that the Arxiu gave it
    #[arg(long, value_name = "ID")]
    pub identifier: Option<String>,
    /// Find documents, and not files
    #[arg(long)]
    #[param(required = false)]
    pub documents: bool,
    /// From 0
    #[arg(skip)]
    #[param(required = false)]
    pub page: u32,
}

/// One page of a search.
#[derive(Serialize, ToSchema)]
pub struct Found {
    pub items: Vec<Node>,
    pub total: u64,
    /// The number of the next page. Absent on the last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next: Option<u32>,
}

pub(super) fn page(line: &mut Line, search: &Search) -> Result<(Vec<Node>, u64), Failure> {
    // A closed file has another type.
    let (operation, list, mut query) = match search.documents {
        true => ("documentSearch", "documents", r#"+TYPE:"eni:documento""#.to_owned()),
        false => ("fileSearch", "files", r#"+(TYPE:"eni:expediente" OR TYPE:"rma:recordFolder")"#.to_owned()),
    };
    for (field, value) in
        [("eni\\:cod_clasificacion", &search.series), ("cm\\:name", &search.name), ("eni\\:id", &search.identifier)]
    {
        let phrase =
            value.as_ref().map(|value| value.replace(['&', '<'], " ").replace('\\', "\\\\").replace('"', "\\\""));
        query.extend(phrase.map(|phrase| format!(" +@{field}:\"{phrase}\"")));
    }
    let returned = calls::call(line, operation, Some(json!({ "query": query, "pageNumber": search.page })), &[])?;
    let member = |key| returned.result().and_then(|result| result.get(key));
    let total = member("totalNumberOfResults").and_then(|total| total.scalar()?.parse().ok()).unwrap_or_default();
    Ok((member(list).into_iter().flat_map(Json::items).filter_map(Node::of).collect(), total))
}

pub fn search(to: &Destination, search: &Search) -> Result<Found> {
    let (items, total) = ask(to, |line| page(line, search))?;
    let next = search.page.checked_add(1).filter(|next| !items.is_empty() && u64::from(*next) * PAGE < total);
    Ok(Found { items, total, next })
}

/// The replies about a file and all that is in it, content included, for the `caib` reader.
pub fn pull(to: &Destination, file: &str) -> Result<Input> {
    ask(to, |line| {
        let (mut input, mut seen, mut waiting) =
            (Input::default(), HashSet::new(), vec![(Kind::File, file.to_owned(), 0)]);
        while let Some((kind, id, depth)) = waiting.pop() {
            let returned = calls::fetch(line, kind, &id, true)?;
            let children = returned.node()?.children.into_iter().filter(|child| seen.insert(child.id.clone()));
            waiting.extend(children.filter_map(|child| Some((child.kind?, child.id, depth + 1))));
            if depth > limits::DEPTH / 4 || seen.len() > limits::ZIP_ENTRIES {
                return Err(Failure::Unknown("the file has no end".into()));
            }
            input.add_blob(&format!("node {id}"), returned.bytes)?;
        }
        Ok(input)
    })
}

/// Whether a file is closed.
pub fn status(to: &Destination, file: &str) -> Result<Outcome> {
    ask(to, |line| {
        let Node { name, identifier, is_closed, .. } = calls::get(line, Kind::File, file, false)?;
        let said = line.tidy(&format!(
            "{name} ({}) is {}",
            identifier.unwrap_or_default(),
            if is_closed { "closed" } else { "open" }
        ));
        Ok(if is_closed { Outcome::Accepted(said) } else { Outcome::Waiting(said) })
    })
}
