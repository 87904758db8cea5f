//! Stored records.

use actix_web::http::header::LOCATION;
use actix_web::{HttpRequest, HttpResponse, get, post, web};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::auth::Key;
use super::download::Download;
use super::query::{self, Query};
use super::upload::{Binary, Form, Upload};
use super::{Problem, Reply, Shared, blocking};
use crate::convert::Format;
use crate::service::Imported;

/// Store records in any readable format
///
/// Importing the same records again changes nothing.
#[utoipa::path(
    tag = "records",
    params(("parent" = Option<String>, Query, description = "The id of the fondo or serie to put them under"), query::Shared),
    request_body(content((Binary = "application/octet-stream"), (Form = "multipart/form-data"))),
    responses(
        (status = 201, description = "Stored", body = Imported),
        (status = 400, description = "Bad options, or unreadable input", body = Problem),
        (status = 409, description = "An id is stored already, with other bytes or values; nothing was stored", body = Problem),
    ),
)]
#[post("/v1/imports")]
pub async fn import(_: Key, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let mut upload = Upload::receive(&request, body).await?;
    let parent = upload.query.take("parent");
    let imported = blocking(&service, move |service| {
        upload.open(service).and_then(|(input, options)| service.import(&input, &options, parent.as_deref()))
    })
    .await?;
    const IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-');
    let first = imported.records.first().map(|id| utf8_percent_encode(id, IN_PATH).to_string()).unwrap_or_default();
    Ok(HttpResponse::Created().insert_header((LOCATION, format!("/v1/records/{first}"))).json(imported))
}

/// A unit with all that is under it, in any format
#[utoipa::path(
    tag = "records",
    params(
        ("id" = String, Path, description = "The ENI identifier where there is one, percent-encoded"),
        ("format" = Option<String>, Query, description = "The format to write; json if not given", example = "ead3"),
        query::Shared,
    ),
    responses(
        (status = 200, description = "The record, with the headers of /v1/convert", content((crate::model::Records = "application/json"), (Binary = "application/octet-stream"))),
        (status = 404, description = "No record has that id", body = Problem),
        (status = 422, description = "The record breaks a rule of the format", body = Problem),
    ),
)]
#[get("/v1/records/{id}")]
pub async fn export(_: Key, service: Shared, request: HttpRequest, id: web::Path<String>) -> Reply {
    let mut query = Query::of(&request)?;
    let (format, name) = (query.format("format")?.unwrap_or(Format::Json), id.clone());
    let download = blocking(&service, move |service| {
        let options = query.finish()?.options(service)?;
        Download::of(format, |sink| service.export(&id, format, &options, sink))
    });
    download.await?.respond(&name)
}
