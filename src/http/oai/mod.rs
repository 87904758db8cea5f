//! OAI-PMH 2.0 over the public view.

mod reply;
mod request;

use actix_web::{HttpRequest, HttpResponse, get, post, web};

use super::query::Query;
use super::{Reply, Shared, blocking, download, json, own_address};

async fn answer(service: &Shared, request: &HttpRequest, arguments: Query) -> Reply {
    let base_url = format!("{}/oai", own_address(request));
    let bytes = blocking(service, move |service| reply::write(service, &base_url, arguments.0)).await?;
    let mut response = HttpResponse::Ok();
    response.content_type("text/xml; charset=utf-8");
    download::stream(response, &bytes)
}

/// OAI-PMH 2.0
///
/// It always shows the public view. An error of the protocol comes with status 200.
#[utoipa::path(
    tag = "portals",
    security(()),
    params(
        ("verb" = String, Query, example = "ListRecords"),
        ("metadataPrefix" = Option<String>, Query, description = "oai_dc, oai_ead, oai_ead3, ape_ead or oai_rico", example = "oai_dc"),
        ("identifier" = Option<String>, Query),
        ("set" = Option<String>, Query),
        ("from" = Option<String>, Query),
        ("until" = Option<String>, Query),
        ("resumptionToken" = Option<String>, Query),
    ),
    responses((status = 200, description = "The reply", body = String, content_type = "text/xml")),
)]
#[get("/oai")]
pub async fn harvest_by_get(service: Shared, request: HttpRequest) -> Reply {
    answer(&service, &request, Query::of(&request)?).await
}

/// The same, with the arguments in a form
#[utoipa::path(
    tag = "portals",
    security(()),
    request_body(content = std::collections::HashMap<String, String>, content_type = "application/x-www-form-urlencoded", example = json!({"verb": "Identify"})),
    responses((status = 200, description = "The reply", body = String, content_type = "text/xml")),
)]
#[post("/oai")]
pub async fn harvest_by_post(service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let mut arguments = Query::of(&request)?;
    arguments.0.extend(Query::parse(&String::from_utf8_lossy(&json::bytes(body).await?))?.0);
    answer(&service, &request, arguments).await
}
