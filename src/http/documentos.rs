//! The life of a documento.

use actix_web::{HttpRequest, delete, get, patch, post, put, web};
use utoipa::{IntoParams, ToSchema};

use super::auth::Key;
use super::json::{self, Idempotent, IfMatch};
use super::query::Query;
use super::search::{self, Search};
use super::upload::{Binary, Upload};
use super::{Id, Reply, Shared, blocking, content, expedientes};
use crate::error::{Error, Result};
use crate::lifecycle::documento::Content;
use crate::limits;
use crate::model::Level;
use crate::service::{Description, Finalise, Move, NewDocumento, Page, Record};

/// A file, with what goes beside it.
#[derive(ToSchema)]
#[allow(dead_code)]
struct DocumentoForm {
    #[schema(value_type = Binary)]
    file: (),
    /// A CAdES or XAdES of the file. One inside the file is found without this.
    #[schema(value_type = Option<Binary>, nullable = false)]
    signature: (),
    /// Only for a new documento.
    #[schema(value_type = Option<NewDocumento>, nullable = false)]
    metadata: (),
}

/// The fields of a new documento, for a body that is the file alone.
#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[allow(dead_code)]
struct Fields {
    #[param(example = "Resolución")]
    title: Option<String>,
    /// TD01 to TD99, or its name
    #[param(example = "TD01")]
    r#type: Option<String>,
    identifier: Option<String>,
    /// The id of the carpeta to put it in
    carpeta: Option<String>,
    /// Makes it final at once. That cannot be undone
    r#final: Option<bool>,
    /// With `final`: the CSV that it is already stamped with
    csv: Option<String>,
    file_name: Option<String>,
    /// `NAME=VALUE`, by any standard's name for an element
    #[param(required = false)]
    set: Vec<String>,
}

fn content_of(upload: &mut Upload) -> Result<Content> {
    let signature = upload.take_file("signature").map(|(_, bytes)| bytes);
    let (name, bytes) = upload
        .take_file("file")
        .ok_or_else(|| Error::Usage("send the file as the body, or as the part `file` of a form".into()))?;
    Ok(Content { name: upload.query.take("file_name").or(name), bytes, signature })
}

fn new_documento(upload: &mut Upload) -> Result<NewDocumento> {
    let described = upload.take_file("metadata").map(|(_, bytes)| json::parse(&bytes.head(limits::JSON_BODY)?));
    let (mut new, query): (NewDocumento, _) = (described.transpose()?.unwrap_or_default(), &mut upload.query);
    let fields = [
        ("title", &mut new.title),
        ("type", &mut new.r#type),
        ("identifier", &mut new.identifier),
        ("carpeta", &mut new.carpeta),
        ("csv", &mut new.csv),
    ];
    fields.into_iter().for_each(|(name, field)| *field = query.take(name).or(field.take()));
    new.r#final |= query.flag("final")?;
    let mut options = crate::Options::default();
    query.all("set").iter().try_for_each(|assignment| options.assign(assignment))?;
    for (name, _) in &options.set {
        let values = options.set.iter().filter(|(other, _)| other == name).map(|(_, value)| value.as_str());
        new.metadata.0.insert(name.clone(), values.collect());
    }
    Ok(new)
}

/// Add a documento
///
/// Its format is detected, and any signature is verified. It is a draft unless `final` is given.
#[utoipa::path(
    tag = "documentos",
    params(Fields, Idempotent, IfMatch),
    request_body(content((Binary = "application/octet-stream"), (DocumentoForm = "multipart/form-data"))),
    responses((status = 201, description = "Added", body = Record)),
)]
#[post("/v1/expedientes/{id}/documentos")]
pub async fn add_documento(key: Key, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let mut upload = Upload::receive(&request, body).await?;
    let added = blocking(&service, move |service| {
        let (content, new) = (content_of(&mut upload)?, new_documento(&mut upload)?);
        upload.must_be_spent()?;
        service.add_documento(&key.0, &id, &new, &content)
    });
    json::created("documentos", &added.await?)
}

/// Find documentos, by their CSV or otherwise
#[utoipa::path(tag = "documentos", params(Search), responses((status = 200, description = "One page", body = Page)))]
#[get("/v1/documentos")]
pub async fn list_documentos(key: Key, service: Shared, request: HttpRequest) -> Reply {
    search::list(key.0, &service, Query::of(&request)?, vec![Level::Documento]).await
}

/// A documento's values and signatures
#[utoipa::path(
    tag = "documentos",
    params(("version" = Option<i64>, Query, description = "As it was at this version")),
    responses((status = 200, description = "The documento", body = Record)),
)]
#[get("/v1/documentos/{id}")]
pub async fn get_documento(key: Key, service: Shared, id: Id, request: HttpRequest) -> Reply {
    let version = Query::only_version(&request)?;
    json::current(&blocking(&service, move |service| service.record(&key.0, &id, Level::Documento, version)).await?)
}

/// Change a draft's values, as a new version
#[utoipa::path(tag = "documentos", params(IfMatch), request_body = Description, responses((status = 200, description = "Changed", body = Record)))]
#[patch("/v1/documentos/{id}")]
pub async fn describe_documento(key: Key, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let description: Description = json::body(&request, body).await?;
    json::current(&blocking(&service, move |service| service.describe_documento(&key.0, &id, &description)).await?)
}

/// Discard a draft
#[utoipa::path(tag = "documentos", params(IfMatch), responses((status = 204, description = "Discarded")))]
#[delete("/v1/documentos/{id}")]
pub async fn discard_documento(key: Key, service: Shared, id: Id) -> Reply {
    expedientes::discard(key, &service, id, Level::Documento).await
}

/// A documento's content, or a range of it
#[utoipa::path(
    tag = "documentos",
    params(
        ("version" = Option<i64>, Query, description = "As it was at this version"),
        ("Range" = Option<String>, Header, nullable = false, example = "bytes=0-1023"),
    ),
    responses(
        (status = 200, description = "All of it", body = Binary, content_type = "*/*"),
        (status = 206, description = "The range", body = Binary, content_type = "*/*"),
        (status = 304, description = "It still has the ETag in If-None-Match"),
        (status = 416, description = "The range is past its end"),
    ),
)]
#[get("/v1/documentos/{id}/content")]
pub async fn get_content(key: Key, service: Shared, id: Id, request: HttpRequest) -> Reply {
    let version = Query::only_version(&request)?;
    let found = blocking(&service, move |service| service.content(&key.0, &id, version)).await?;
    content::respond(&service, &request, found).await
}

/// Replace a draft's content, as a new version
#[utoipa::path(
    tag = "documentos",
    params(("file_name" = Option<String>, Query), IfMatch),
    request_body(content((Binary = "application/octet-stream"), (DocumentoForm = "multipart/form-data"))),
    responses((status = 200, description = "Replaced", body = Record)),
)]
#[put("/v1/documentos/{id}/content")]
pub async fn replace_content(key: Key, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let mut upload = Upload::receive(&request, body).await?;
    let content = content_of(&mut upload)?;
    upload.must_be_spent()?;
    json::current(&blocking(&service, move |service| service.replace_content(&key.0, &id, &content)).await?)
}

/// Make a draft final, and give it a CSV
///
/// It cannot be changed or deleted afterwards.
#[utoipa::path(tag = "documentos", params(IfMatch), request_body = Finalise, responses((status = 200, description = "Final", body = Record)))]
#[post("/v1/documentos/{id}/finalise")]
pub async fn finalise_documento(key: Key, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let finalise: Finalise = json::body(&request, body).await?;
    json::current(&blocking(&service, move |service| service.finalise(&key.0, &id, &finalise)).await?)
}

/// Move a documento to another open expediente, or to a carpeta
#[utoipa::path(tag = "documentos", params(IfMatch), request_body = Move, responses((status = 200, description = "Moved", body = Record)))]
#[post("/v1/documentos/{id}/move")]
pub async fn move_documento(key: Key, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let destination: Move = json::body(&request, body).await?;
    json::current(&blocking(&service, move |service| service.move_documento(&key.0, &id, &destination)).await?)
}
