//! Deliveries to archives.

use actix_web::http::header::ContentDisposition;
use actix_web::{HttpRequest, HttpResponse, get, post, web};
use utoipa::ToSchema;

use super::auth::{Archivist, Key};
use super::query::Query;
use super::upload::Binary;
use super::{Id, Reply, Shared, blocking, download, json, search};
use crate::delivery::arxiu::{Found, Search};
use crate::error::Error;
use crate::service::{Imported, KnownDestination, NewTransfer, Queued, Retry, Transfer, Transfers};
use crate::store::{Linked, TransferFilter};

/// Queue an expediente, or a whole serie, for an archive
///
/// One expediente is checked first, and refused with its findings. Queueing it again changes nothing.
#[utoipa::path(tag = "transfers", request_body = NewTransfer, responses((status = 202, description = "Queued", body = Queued)))]
#[post("/v1/transfers")]
pub async fn queue_transfer(key: Key, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let new: NewTransfer = json::body(&request, body).await?;
    let (queued, mut response) =
        (blocking(&service, move |service| service.queue(&key.0, &new)).await?, HttpResponse::Accepted());
    queued.transfer.as_ref().map(|transfer| response.insert_header(json::location("transfers", &transfer.id)));
    Ok(response.json(queued))
}

/// Transfers, and how many are in each state
#[utoipa::path(
    tag = "transfers",
    params(TransferFilter, ("limit" = Option<u32>, Query, minimum = 1, maximum = 500)),
    responses((status = 200, description = "One page", body = Transfers)),
)]
#[get("/v1/transfers")]
pub async fn list_transfers(key: Key, service: Shared, request: HttpRequest) -> Reply {
    let mut query = Query::of(&request)?;
    let [batch, destination, record, cursor] =
        ["batch", "destination", "record", "cursor"].map(|name| query.take(name));
    let (filter, limit) = (
        TransferFilter { batch, destination, record, cursor, state: query.named("state")? },
        search::limit(&mut query)?,
    );
    query.must_be_spent()?;
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.transfers(&key.0, &filter, limit)).await?))
}

/// A transfer, with the archive's answers
#[utoipa::path(tag = "transfers", responses((status = 200, description = "The transfer", body = Transfer)))]
#[get("/v1/transfers/{id}")]
pub async fn get_transfer(key: Key, service: Shared, id: Id) -> Reply {
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.transfer(&key.0, &id)).await?))
}

/// The very bytes that are sent
///
/// For the Arxiu, it is every node as it is sent, with each content by its digest.
#[utoipa::path(tag = "transfers", responses((status = 200, description = "The package", body = Binary, content_type = "*/*")))]
#[get("/v1/transfers/{id}/package")]
pub async fn get_package(key: Key, service: Shared, id: Id) -> Reply {
    let (name, mut response) = (download::plain_name(&id), HttpResponse::Ok());
    let (bytes, extension) = blocking(&service, move |service| service.transfer_package(&key.0, &id)).await?;
    response
        .content_type(format!("application/{extension}"))
        .insert_header(ContentDisposition::attachment(format!("{name}.{extension}")));
    download::stream(response, &bytes)
}

/// Take up a failed transfer where it stopped
#[utoipa::path(tag = "transfers", request_body = Retry, responses((status = 200, description = "Queued again", body = Transfer)))]
#[post("/v1/transfers/{id}/retry")]
pub async fn retry_transfer(key: Key, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let retry: Retry = json::body(&request, body).await?;
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.retry(&key.0, &id, &retry)).await?))
}

/// Remove the local content of an expediente that @rchivA has ingested
///
/// Its identifying data stay. It cannot be undone, and is refused until the archive gives the very SIP back.
#[utoipa::path(tag = "transfers", responses((status = 200, description = "Removed", body = Transfer)))]
#[post("/v1/transfers/{id}/release")]
pub async fn release_transfer(key: Archivist, service: Shared, id: Id) -> Reply {
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.release(&key.0, &id)).await?))
}

/// What the Arxiu calls a record and those under it
#[utoipa::path(tag = "transfers", responses((status = 200, description = "By node", body = Vec<Linked>)))]
#[get("/v1/records/{id}/links")]
pub async fn get_links(key: Key, service: Shared, id: Id) -> Reply {
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.links(&key.0, &id)).await?))
}

/// The archives that have been configured
#[utoipa::path(tag = "transfers", responses((status = 200, description = "Without their addresses or credentials", body = Vec<KnownDestination>)))]
#[get("/v1/destinations")]
pub async fn list_destinations(_: Key, service: Shared) -> Reply {
    Ok(HttpResponse::Ok().json(service.known_destinations()))
}

/// Search an Arxiu
#[utoipa::path(tag = "transfers", params(Search), responses((status = 200, description = "One page, of the Arxiu's size", body = Found)))]
#[get("/v1/destinations/{id}/search")]
pub async fn search_arxiu(_: Archivist, service: Shared, id: Id, request: HttpRequest) -> Reply {
    let mut query = Query::of(&request)?;
    let [series, name, identifier, page] = ["series", "name", "identifier", "page"].map(|name| query.take(name));
    let page = page.map_or(Ok(0), |page| page.parse()).map_err(|_| Error::Usage("page is a number".into()))?;
    let search = Search { series, name, identifier, page, documents: query.flag("documents")? };
    query.must_be_spent()?;
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.search_arxiu(&id, &search)).await?))
}

#[derive(serde::Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"node": "11111111-1111-4111-8111-111111111111"}))]
struct Pull {
    /// The id of the file in the Arxiu.
    node: String,
    /// The code or the id of the serie to put it under.
    parent: Option<String>,
}

/// Store an expediente of an Arxiu, with its content
#[utoipa::path(tag = "transfers", request_body = Pull, responses((status = 201, description = "Stored", body = Imported)))]
#[post("/v1/destinations/{id}/pull")]
pub async fn pull_from_arxiu(
    key: Archivist,
    service: Shared,
    id: Id,
    request: HttpRequest,
    body: web::Payload,
) -> Reply {
    let Pull { node, parent } = json::body(&request, body).await?;
    Ok(HttpResponse::Created()
        .json(blocking(&service, move |service| service.pull(&key.0, &id, &node, parent.as_deref())).await?))
}
