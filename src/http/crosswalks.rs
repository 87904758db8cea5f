//! Versions of crosswalks.

use std::io::{Cursor, Write};

use actix_web::http::header::ContentDisposition;
use actix_web::{HttpRequest, HttpResponse, delete, get, post, put, web};

use super::auth::{Archivist, Key};
use super::upload::{Binary, Form, Upload};
use super::{Reply, Shared, blocking, query};
use crate::error::Error;
use crate::service::{CrosswalkDiff, CrosswalkVersion, Service};

/// Standard and version.
type Version = web::Path<(String, String)>;

/// Every version of every crosswalk
#[utoipa::path(tag = "crosswalks", operation_id = "list_crosswalks", responses((status = 200, description = "Built-in ones first", body = Vec<CrosswalkVersion>)))]
#[get("/v1/crosswalks")]
pub async fn list(_: Key, service: Shared) -> Reply {
    Ok(HttpResponse::Ok().json(blocking(&service, Service::crosswalk_versions).await?))
}

/// The tables of a version, as a zip
#[utoipa::path(
    tag = "crosswalks",
    operation_id = "download_crosswalk",
    params(("standard" = String, Path), ("version" = String, Path)),
    responses((status = 200, description = "A zip of SSSOM tables", body = Binary, content_type = "application/zip")),
)]
#[get("/v1/crosswalks/{standard}/{version}")]
pub async fn download(_: Key, service: Shared, path: Version) -> Reply {
    let (name, zip) = blocking(&service, move |service| {
        let crosswalk = service.crosswalk(&format!("{}@{}", path.0, path.1))?;
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for file in crosswalk.files() {
            zip.start_file(file.base_name(), zip::write::SimpleFileOptions::default()).map_err(std::io::Error::from)?;
            zip.write_all(&file.bytes)?;
        }
        Ok((
            format!("{}-{}.zip", crosswalk.standard(), crosswalk.version()),
            zip.finish().map_err(std::io::Error::from)?.into_inner(),
        ))
    })
    .await?;
    Ok(HttpResponse::Ok().content_type("application/zip").insert_header(ContentDisposition::attachment(name)).body(zip))
}

/// One table of a version
#[utoipa::path(
    tag = "crosswalks",
    operation_id = "get_table",
    params(("standard" = String, Path), ("version" = String, Path), ("table" = String, Path, example = "elements.sssom.tsv")),
    responses((status = 200, description = "An SSSOM table", body = String, content_type = "text/tab-separated-values")),
)]
#[get("/v1/crosswalks/{standard}/{version}/tables/{table}")]
pub async fn table(_: Key, service: Shared, path: web::Path<(String, String, String)>) -> Reply {
    let bytes = blocking(&service, move |service| {
        let crosswalk = service.crosswalk(&format!("{}@{}", path.0, path.1))?;
        let file = crosswalk.files().iter().find(|file| file.base_name() == path.2);
        file.map(|file| file.bytes.clone())
            .ok_or_else(|| Error::NotFound(format!("that version has no table {}", path.2)))
    });
    Ok(HttpResponse::Ok().content_type("text/tab-separated-values; charset=utf-8").body(bytes.await?))
}

/// Find every fault in tables, without storing them
#[utoipa::path(
    tag = "crosswalks",
    operation_id = "check_crosswalk",
    request_body(content((Binary = "application/octet-stream"), (Form = "multipart/form-data"))),
    responses((status = 200, description = "They have no fault", body = CrosswalkVersion)),
)]
#[post("/v1/crosswalks/check")]
pub async fn check(_: Key, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let tables = Upload::receive(&request, body).await?;
    Ok(HttpResponse::Ok()
        .json(blocking(&service, move |service| Service::check_crosswalk(&tables.open(service)?.0)).await?))
}

/// Store tables as a draft of this version, in place of any earlier draft
#[utoipa::path(
    tag = "crosswalks",
    operation_id = "put_draft",
    params(("standard" = String, Path), ("version" = String, Path)),
    request_body(content((Binary = "application/octet-stream"), (Form = "multipart/form-data"))),
    responses(
        (status = 201, description = "Stored; a request can pin it at once", body = CrosswalkVersion),
    ),
)]
#[put("/v1/crosswalks/{standard}/{version}")]
pub async fn upload(_: Archivist, service: Shared, path: Version, request: HttpRequest, body: web::Payload) -> Reply {
    let tables = Upload::receive(&request, body).await?;
    Ok(HttpResponse::Created()
        .json(blocking(&service, move |service| service.save_draft(&path.0, &path.1, &tables.open(service)?.0)).await?))
}

/// Delete a draft
#[utoipa::path(
    tag = "crosswalks",
    operation_id = "discard_draft",
    params(("standard" = String, Path), ("version" = String, Path)),
    responses((status = 204, description = "Deleted")),
)]
#[delete("/v1/crosswalks/{standard}/{version}")]
pub async fn discard(_: Archivist, service: Shared, path: Version) -> Reply {
    blocking(&service, move |service| service.delete_draft(&path.0, &path.1)).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Publish a draft, after which it never changes
#[utoipa::path(
    tag = "crosswalks",
    operation_id = "publish_crosswalk",
    params(("standard" = String, Path), ("version" = String, Path)),
    responses((status = 200, description = "Published", body = CrosswalkVersion)),
)]
#[post("/v1/crosswalks/{standard}/{version}/publish")]
pub async fn publish(_: Archivist, service: Shared, path: Version) -> Reply {
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.publish_crosswalk(&path.0, &path.1)).await?))
}

/// Put a published or built-in version in force
///
/// Requests that pin no version get it. For `rico`, the graph is built again.
#[utoipa::path(
    tag = "crosswalks",
    operation_id = "activate_crosswalk",
    params(("standard" = String, Path), ("version" = String, Path)),
    responses((status = 200, description = "In force", body = CrosswalkVersion)),
)]
#[post("/v1/crosswalks/{standard}/{version}/activate")]
pub async fn activate(_: Archivist, service: Shared, path: Version) -> Reply {
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.put_in_force(&path.0, &path.1)).await?))
}

/// The rows in which this version differs from another
#[utoipa::path(
    tag = "crosswalks",
    operation_id = "diff_crosswalk",
    params(("standard" = String, Path), ("version" = String, Path), ("against" = Option<String>, Query, description = "The other version; the one in force if not given")),
    responses((status = 200, description = "The differences", body = CrosswalkDiff)),
)]
#[get("/v1/crosswalks/{standard}/{version}/diff")]
pub async fn diff(_: Key, service: Shared, path: Version, request: HttpRequest, body: web::Payload) -> Reply {
    compare(&service, path, Upload::receive(&request, body).await?).await
}

/// The same, and the values of sample records whose output would change
#[utoipa::path(
    tag = "crosswalks",
    operation_id = "try_crosswalk",
    params(
        ("standard" = String, Path),
        ("version" = String, Path),
        ("against" = Option<String>, Query, description = "The other version; the one in force if not given"),
        ("to" = Option<String>, Query, description = "The format to convert the samples to; by default, that of the standard"),
        query::Shared,
    ),
    request_body(content((Binary = "application/octet-stream"), (Form = "multipart/form-data"))),
    responses((status = 200, description = "The differences", body = CrosswalkDiff)),
)]
#[post("/v1/crosswalks/{standard}/{version}/diff")]
pub async fn try_on(_: Key, service: Shared, path: Version, request: HttpRequest, body: web::Payload) -> Reply {
    compare(&service, path, Upload::receive(&request, body).await?).await
}

async fn compare(service: &Shared, path: Version, mut sample: Upload) -> Reply {
    let (against, to) = (sample.query.take("against"), sample.query.format("to")?);
    let compared = blocking(service, move |service| {
        let (sample, options) = sample.open(service)?;
        service.diff(&path.0, &path.1, against.as_deref(), &sample, to, &options)
    });
    Ok(HttpResponse::Ok().json(compared.await?))
}
