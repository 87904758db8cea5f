//! Running a query from the editor.

use actix_web::http::StatusCode;

use super::visit::{Answer, Visit};
use crate::error::{Error, Result};
use crate::graph::Question;
use crate::service::Service;
use crate::web::sparql::{self as pages, Outcome, ROWS};

pub fn editor(_: &Service, visit: &mut Visit) -> Result<Answer> {
    visit.call.graph_audience()?;
    let example = visit.text("example");
    Ok(Answer::Page(pages::editor(&visit.viewer, pages::example(&example), None)))
}

pub fn run(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let (query, as_file) = (visit.text("query"), visit.upload.query.flag("download")?);
    let (table_type, graph_type) =
        if as_file { ("text/csv", "text/turtle") } else { ("application/sparql-results+json", "text/turtle") };
    let question = Question {
        query: query.clone(),
        table_type: table_type.into(),
        graph_type: graph_type.into(),
        for_spreadsheet: as_file,
        most: (!as_file).then_some(ROWS + 1),
    };
    let answer = match service.query(&visit.call, &question) {
        Err(error @ (Error::Usage(_) | Error::Limit(_) | Error::Busy(_) | Error::Input { .. })) => {
            let page = pages::editor(&visit.viewer, &query, Some(&Outcome::Refused(error.to_string())));
            return Ok(Answer::Refusal(StatusCode::BAD_REQUEST, page));
        }
        other => other?,
    };
    let is_graph = answer.media_type.starts_with(graph_type);
    if as_file {
        let (name, media_type) =
            if is_graph { ("result.ttl", graph_type) } else { ("result.csv", "text/csv; charset=utf-8") };
        return Ok(Answer::File { name: name.into(), media_type, bytes: answer.bytes });
    }
    let outcome = match is_graph {
        true => Outcome::Graph(String::from_utf8_lossy(&answer.bytes.head(256 << 10)?).into_owned()),
        false => Outcome::Table {
            results: serde_json::from_slice(&answer.bytes.to_vec()?)
                .map_err(|error| Error::Storage(error.to_string()))?,
            base_iri: service.options()?.checked_base_iri()?,
            lag: answer.lag,
        },
    };
    Ok(Answer::Page(pages::editor(&visit.viewer, &query, Some(&outcome))))
}
