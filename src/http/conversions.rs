//! The stateless routes.

use actix_web::{HttpRequest, HttpResponse, get, post, web};

use super::auth::Key;
use super::download::{Download, workbook};
use super::upload::{Binary, Form, Upload};
use super::{Reply, Shared, blocking, query};
use crate::convert::Format;
use crate::error::{Error, Result};
use crate::report::Report;

fn target(upload: &mut Upload) -> Result<Format> {
    upload.query.format("to")?.ok_or_else(|| Error::Usage("name the format to write with ?to=".into()))
}

/// Convert records, and get the result
#[utoipa::path(
    tag = "conversions",
    params(("to" = String, Query, description = "The format to write", example = "archiva-sip"), query::Shared),
    request_body(content((Binary = "application/octet-stream"), (Form = "multipart/form-data"))),
    responses(
        (status = 200, description = "The output", body = Binary, content_type = "*/*", headers(
            ("Pasarela-Totals" = String, description = "The report's totals, as JSON"),
            ("Pasarela-Crosswalks" = String, description = "The versions used"),
            ("Pasarela-Huella" = String, description = "The MD5 of a SIP"),
        )),
    ),
)]
#[post("/v1/convert")]
pub async fn convert(_: Key, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let mut upload = Upload::receive(&request, body).await?;
    let to = target(&mut upload)?;
    let download = blocking(&service, move |service| {
        let (input, options) = upload.open(service)?;
        Download::of(to, |sink| crate::convert::convert(&input, to, &options, sink))
    });
    download.await?.respond(HttpResponse::Ok(), to.name())
}

/// Convert records, and get only the report
#[utoipa::path(
    tag = "conversions",
    params(("to" = String, Query, description = "The format to write", example = "ead3"), query::Shared),
    request_body(content((Binary = "application/octet-stream"), (Form = "multipart/form-data"))),
    responses(
        (status = 200, description = "The report, whether or not the conversion is refused", body = Report),
    ),
)]
#[post("/v1/convert/report")]
pub async fn report(_: Key, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let mut upload = Upload::receive(&request, body).await?;
    let to = target(&mut upload)?;
    let report = blocking(&service, move |service| {
        let (input, options) = upload.open(service)?;
        match crate::convert::convert(&input, to, &options, &mut std::io::sink()) {
            Err(Error::Refused(refusal)) => Ok(*refusal),
            other => other.map(|converted| converted.report),
        }
    });
    Ok(HttpResponse::Ok().json(report.await?))
}

/// Find every reason that a destination would refuse the records
#[utoipa::path(
    tag = "conversions",
    params(("for" = Option<String>, Query, description = "The destination; without it, only that the records hold together", example = "archiva-sip"), query::Shared),
    request_body(content((Binary = "application/octet-stream"), (Form = "multipart/form-data"))),
    responses(
        (status = 200, description = "The report; the records pass if no finding is an error", body = Report),
    ),
)]
#[post("/v1/check")]
pub async fn check(_: Key, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let mut upload = Upload::receive(&request, body).await?;
    let target = upload.query.format("for")?;
    let checked = blocking(&service, move |service| {
        upload.open(service).and_then(|(input, options)| crate::convert::check(&input, target, &options))
    });
    Ok(HttpResponse::Ok().json(checked.await?))
}

/// The findings of a check as a workbook, with the table, row, column, value and remedy of each
#[utoipa::path(
    tag = "conversions",
    params(("for" = Option<String>, Query, description = "The destination", example = "archiva-tables"), query::Shared),
    request_body(content((Binary = "application/octet-stream"), (Form = "multipart/form-data"))),
    responses((status = 200, description = "An xlsx", body = Binary, content_type = "*/*")),
)]
#[post("/v1/check/incidents")]
pub async fn incidents(_: Key, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let mut upload = Upload::receive(&request, body).await?;
    let target = upload.query.format("for")?;
    workbook(&service, "incidencias", move |service, sink| {
        let (input, options) = upload.open(service)?;
        Ok(crate::convert::check(&input, target, &options)?.write_incidents(options.language, sink)?)
    })
    .await
}

/// The empty migration tables of @rchivA, with their master lists as drop-downs
#[utoipa::path(tag = "conversions", responses((status = 200, description = "An xlsx", body = Binary, content_type = "*/*")))]
#[get("/v1/templates/archiva-tables")]
pub async fn template(_: Key, service: Shared) -> Reply {
    workbook(&service, "plantilla", |_, sink| crate::formats::tables::template(sink)).await
}
