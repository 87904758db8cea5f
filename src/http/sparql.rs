//! The SPARQL 1.1 Protocol, for queries only.

use actix_web::http::StatusCode;
use actix_web::{HttpMessage, HttpRequest, HttpResponse, get, post, web};
use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, NamedNode, Triple};

use super::accept::{self, GRAPHS, Offer};
use super::auth::Visitor;
use super::query::Query;
use super::{Problem, Reply, Shared, blocking, download, json, linked, own_address};
use crate::error::Error;
use crate::graph::Question;

const TABLES: [Offer; 4] = [
    ("application/sparql-results+json", "application/json json"),
    ("application/sparql-results+xml", "application/xml text/xml xml"),
    ("text/csv", "csv spreadsheet"),
    ("text/tab-separated-values", "tsv"),
];

/// A query sent as a form.
#[derive(utoipa::ToSchema)]
#[allow(dead_code)]
pub struct QueryForm {
    #[schema(example = "ASK { ?unit a rico:Record }")]
    query: String,
}

/// Run a SPARQL query
///
/// With no query, it answers with the service description. With no key it sees the public view.
#[utoipa::path(
    tag = "graph",
    security((), ("key" = [])),
    params(
        ("query" = Option<String>, Query, example = "SELECT * WHERE { ?unit rico:title ?title } LIMIT 10"),
        ("format" = Option<String>, Query, description = "In place of Accept: json, xml, csv, tsv, turtle, nt, or spreadsheet for a CSV with no formula in it"),
    ),
    responses((status = 200, description = "The result", body = super::upload::Binary, content_type = "*/*")),
)]
#[get("/sparql")]
pub async fn query_by_get(visitor: Visitor, service: Shared, request: HttpRequest) -> Reply {
    let query = Query::of(&request)?;
    if query.0.iter().any(|(name, _)| name == "query" || name == "update") {
        answer(visitor, &service, &request, query).await
    } else {
        linked::graph(&request, None, &description(&own_address(&request)))
    }
}

/// The same, with the query in the body or in a form
#[utoipa::path(
    tag = "graph",
    security((), ("key" = [])),
    request_body(content(
        (String = "application/sparql-query"),
        (QueryForm = "application/x-www-form-urlencoded"),
    )),
    responses((status = 200, description = "The result", body = super::upload::Binary, content_type = "*/*")),
)]
#[post("/sparql")]
pub async fn query_by_post(visitor: Visitor, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let (mut query, bytes) = (Query::of(&request)?, json::bytes(body).await?);
    let encoding = request.encoding().unwrap_or(encoding_rs::UTF_8);
    let text = encoding.decode(&bytes).0.into_owned();
    match request.content_type().to_ascii_lowercase().as_str() {
        "application/x-www-form-urlencoded" => query.0.extend(Query::parse(&text)?.0),
        "application/sparql-update" => query.0.push(("update".into(), text)),
        _ if text.is_empty() => {}
        _ => query.0.push(("query".into(), text)),
    }
    answer(visitor, &service, &request, query).await
}

/// Parameters that it does not know are passed over, since clients add their own. So is a dataset: there is one graph.
async fn answer(visitor: Visitor, service: &Shared, request: &HttpRequest, mut parameters: Query) -> Reply {
    let format = parameters.take("format");
    let query = match (parameters.take("update"), <[_; 1]>::try_from(parameters.all("query"))) {
        (Some(_), _) => return Err(Error::Usage("this endpoint is read-only: it takes no update".into()).into()),
        (None, Ok([query])) => query,
        (None, Err(_)) => {
            return Err(Error::Usage("send one query, as the parameter `query` or as the body".into()).into());
        }
    };
    let [table, graph] = [TABLES, GRAPHS].map(|offers| accept::choose(request, format.as_deref(), &offers));
    if table.or(graph).is_none() {
        return Err(Problem::new(
            StatusCode::NOT_ACCEPTABLE,
            "results come in JSON, XML, CSV or TSV, and graphs in an RDF syntax",
        ));
    }
    let (table_type, graph_type) = (table.unwrap_or(TABLES[0].0).into(), graph.unwrap_or(GRAPHS[0].0).into());
    let question = Question {
        query,
        table_type,
        graph_type,
        for_spreadsheet: format.as_deref() == Some("spreadsheet"),
        most: None,
    };
    let answer = blocking(service, move |service| service.query(&visitor.0, &question)).await?;
    let mut response = HttpResponse::Ok();
    response.content_type(accept::with_charset(&answer.media_type));
    if answer.lag > 0 {
        response.insert_header(("Pasarela-Lag", answer.lag));
    }
    download::stream(response, &answer.bytes)
}

fn description(address: &str) -> Vec<Triple> {
    let sd = |name: &str| NamedNode::new_unchecked(format!("http://www.w3.org/ns/sparql-service-description#{name}"));
    let (service, dataset, graph) = ["service", "dataset", "graph"].map(BlankNode::new_unchecked).into();
    let (service, dataset, graph): (BlankNode, BlankNode, BlankNode) = (service, dataset, graph);
    let mut triples = vec![
        Triple::new(service.clone(), rdf::TYPE, sd("Service")),
        Triple::new(service.clone(), sd("supportedLanguage"), sd("SPARQL11Query")),
    ];
    triples.extend(
        NamedNode::new(format!("{address}/sparql"))
            .map(|endpoint| Triple::new(service.clone(), sd("endpoint"), endpoint)),
    );
    for format in
        "SPARQL_Results_JSON SPARQL_Results_XML SPARQL_Results_CSV SPARQL_Results_TSV Turtle JSON-LD RDF_XML N-Triples"
            .split(' ')
    {
        let format = NamedNode::new_unchecked(format!("http://www.w3.org/ns/formats/{format}"));
        triples.push(Triple::new(service.clone(), sd("resultFormat"), format));
    }
    triples.push(Triple::new(service, sd("defaultDataset"), dataset.clone()));
    triples.push(Triple::new(dataset, sd("defaultGraph"), graph.clone()));
    for (term, path) in [("dataDump", "dump"), ("vocabulary", "vocab")] {
        let term = NamedNode::new_unchecked(format!("http://rdfs.org/ns/void#{term}"));
        triples.extend(NamedNode::new(format!("{address}/{path}")).map(|link| Triple::new(graph.clone(), term, link)));
    }
    triples
}
