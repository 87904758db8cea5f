//! Stored records of any level.

use actix_web::http::header::ETAG;
use actix_web::{HttpRequest, HttpResponse, get, post, web};

use super::auth::{Archivist, Key, Visitor};
use super::download::Download;
use super::query::{self, Query};
use super::search::{self, Search};
use super::upload::{Binary, Form, Upload};
use super::{Id, Reply, Shared, blocking, json};
use crate::convert::Format;
use crate::error::Error;
use crate::model::Level;
use crate::service::{Imported, Page, Published, Unpublished};
use crate::store::{Audience, Event};

/// Store records in any readable format
///
/// Importing the same records again changes nothing. An id that is stored with other bytes or values is a conflict, and nothing is stored.
#[utoipa::path(
    tag = "records",
    operation_id = "import_records",
    params(("parent" = Option<String>, Query, description = "The code or the id of the serie or fondo to put them under"), query::Shared),
    request_body(content((Binary = "application/octet-stream"), (Form = "multipart/form-data"))),
    responses((status = 201, description = "Stored", body = Imported)),
)]
#[post("/v1/imports")]
pub async fn import(key: Key, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let mut upload = Upload::receive(&request, body).await?;
    let parent = upload.query.take("parent");
    let imported = blocking(&service, move |service| {
        upload.open(service).and_then(|(input, options)| service.import(&key.0, &input, &options, parent.as_deref()))
    });
    let imported = imported.await?;
    let location = json::location("records", imported.records.first().map_or("", String::as_str));
    Ok(HttpResponse::Created().insert_header(location).json(imported))
}

/// Find records of any level
///
/// With no key it searches the public view.
#[utoipa::path(tag = "records", security((), ("key" = [])), params(("level" = Option<Level>, Query), Search), responses((status = 200, description = "One page", body = Page)))]
#[get("/v1/records")]
pub async fn list_records(visitor: Visitor, service: Shared, request: HttpRequest) -> Reply {
    let mut query = Query::of(&request)?;
    let levels = query.named("level")?.into_iter().collect();
    search::list(visitor.0, &service, query, levels).await
}

/// A unit with all that is under it, in any format
///
/// With no key it gives the public view.
#[utoipa::path(
    tag = "records",
    security((), ("key" = [])),
    operation_id = "export_record",
    params(
        ("id" = String, Path, description = "The ENI identifier where there is one, percent-encoded", example = "ES_A01999901_2024_EXP_DEMO1"),
        ("format" = Option<String>, Query, description = "The format to write; json if not given", example = "archiva-sip"),
        query::Shared,
    ),
    responses(
        (status = 200, description = "The record, with the headers of /v1/convert", body = Binary, content_type = "*/*"),
        (status = 304, description = "It still has the ETag in If-None-Match"),
    ),
)]
#[get("/v1/records/{id}")]
pub async fn export(key: Visitor, service: Shared, request: HttpRequest, id: Id) -> Reply {
    let mut query = Query::of(&request)?;
    let (format, name) = (query.format("format")?.unwrap_or(Format::Json), id.clone());
    if key.0.audience() == Audience::Public && query.take("crosswalk").is_some() {
        return Err(Error::Forbidden("pinning a crosswalk needs a key".into()).into());
    }
    let written = blocking(&service, move |service| {
        let (options, mut version) = (query.finish()?.options(service)?, 0);
        let download = Download::of(format, |sink| {
            let (converted, found) = service.export(&key.0, &id, format, &options, sink)?;
            version = found;
            Ok(converted)
        })?;
        Ok((format!("\"{version}.{}\"", &download.sha256()?[..32]), download))
    });
    let (tag, download) = written.await?;
    let mut response = HttpResponse::Ok();
    response.insert_header((ETAG, tag.as_str()));
    json::unchanged(&request, &tag).map_or_else(|| download.respond(response, &name), Ok)
}

/// Who did what to a record, and when
///
/// `/v1/records/{id}?format=emgde` gives the same as e-EMGDE's trazabilidad.
#[utoipa::path(tag = "records", responses((status = 200, description = "Oldest first", body = Vec<Event>)))]
#[get("/v1/records/{id}/history")]
pub async fn get_history(key: Key, service: Shared, id: Id) -> Reply {
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.history(&key.0, &id)).await?))
}

/// Make a unit and what is now under it public
///
/// What is restricted or internal stays hidden, and so does personal data. A text that holds a DNI or NIE is withheld, with a warning.
#[utoipa::path(tag = "portals", params(json::IfMatch), responses((status = 200, description = "What was done", body = Published)))]
#[post("/v1/records/{id}/publish")]
pub async fn publish_record(key: Archivist, service: Shared, id: Id, request: HttpRequest) -> Reply {
    Query::of(&request)?.must_be_spent()?;
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.publish(&key.0, &id)).await?))
}

/// Withdraw a unit and all that is under it
#[utoipa::path(tag = "portals", params(json::IfMatch), responses((status = 200, description = "What was done", body = Unpublished)))]
#[post("/v1/records/{id}/unpublish")]
pub async fn unpublish_record(key: Archivist, service: Shared, id: Id) -> Reply {
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.unpublish(&key.0, &id)).await?))
}
