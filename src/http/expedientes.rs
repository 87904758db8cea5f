//! The life of an expediente.

use actix_web::{HttpRequest, HttpResponse, delete, get, patch, post, web};

use super::auth::Key;
use super::json::{self, Idempotent, IfMatch};
use super::query::Query;
use super::search::{self, Search};
use super::{Id, Reply, Shared, blocking};
use crate::model::Level;
use crate::service::{Close, Description, NewCarpeta, NewExpediente, Page, Prepare, Record, ToBeSigned};

/// Open an expediente
#[utoipa::path(tag = "expedientes", params(Idempotent), request_body = NewExpediente, responses((status = 201, description = "Open", body = Record)))]
#[post("/v1/expedientes")]
pub async fn open_expediente(key: Key, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let new: NewExpediente = json::body(&request, body).await?;
    json::created("expedientes", &blocking(&service, move |service| service.open_expediente(&key.0, &new)).await?)
}

/// Find expedientes
#[utoipa::path(tag = "expedientes", params(Search), responses((status = 200, description = "One page", body = Page)))]
#[get("/v1/expedientes")]
pub async fn list_expedientes(key: Key, service: Shared, request: HttpRequest) -> Reply {
    search::list(key.0, &service, Query::of(&request)?, vec![Level::Expediente]).await
}

/// An expediente, with a list of what is in it
#[utoipa::path(
    tag = "expedientes",
    params(("version" = Option<i64>, Query, description = "Its own values as they were at this version")),
    responses((status = 200, description = "The expediente", body = Record)),
)]
#[get("/v1/expedientes/{id}")]
pub async fn get_expediente(key: Key, service: Shared, id: Id, request: HttpRequest) -> Reply {
    let version = Query::only_version(&request)?;
    json::current(&blocking(&service, move |service| service.record(&key.0, &id, Level::Expediente, version)).await?)
}

/// Change an expediente's values, as a new version
///
/// Once it is closed, description can still be added; what is in its ENI file cannot change.
#[utoipa::path(tag = "expedientes", params(IfMatch), request_body = Description, responses((status = 200, description = "Changed", body = Record)))]
#[patch("/v1/expedientes/{id}")]
pub async fn describe_expediente(key: Key, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let description: Description = json::body(&request, body).await?;
    json::current(&blocking(&service, move |service| service.describe_expediente(&key.0, &id, &description)).await?)
}

pub async fn discard(key: Key, service: &Shared, id: Id, level: Level) -> Reply {
    blocking(service, move |service| service.discard(&key.0, &id, level)).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Discard an open expediente that has no final documento
#[utoipa::path(tag = "expedientes", params(IfMatch), responses((status = 204, description = "Discarded")))]
#[delete("/v1/expedientes/{id}")]
pub async fn discard_expediente(key: Key, service: Shared, id: Id) -> Reply {
    discard(key, &service, id, Level::Expediente).await
}

/// Add a carpeta
#[utoipa::path(tag = "expedientes", params(Idempotent, IfMatch), request_body = NewCarpeta, responses((status = 201, description = "Added", body = Record)))]
#[post("/v1/expedientes/{id}/carpetas")]
pub async fn add_carpeta(key: Key, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let new: NewCarpeta = json::body(&request, body).await?;
    json::created("records", &blocking(&service, move |service| service.add_carpeta(&key.0, &id, &new)).await?)
}

/// Discard a carpeta that has no final documento
#[utoipa::path(tag = "expedientes", params(IfMatch), responses((status = 204, description = "Discarded")))]
#[delete("/v1/carpetas/{id}")]
pub async fn discard_carpeta(key: Key, service: Shared, id: Id) -> Reply {
    discard(key, &service, id, Level::Carpeta).await
}

/// Get the index, to sign it elsewhere
#[utoipa::path(tag = "expedientes", params(IfMatch), request_body = Prepare, responses((status = 200, description = "What is to be signed", body = ToBeSigned)))]
#[post("/v1/expedientes/{id}/to-be-signed")]
pub async fn to_be_signed(key: Key, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let prepare: Prepare = json::body(&request, body).await?;
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.to_be_signed(&key.0, &id, &prepare)).await?))
}

/// Close an expediente and sign its index
///
/// While there are drafts that `discard` does not list, it answers 409 with a finding for each draft.
#[utoipa::path(tag = "expedientes", params(IfMatch), request_body = Close, responses((status = 200, description = "Closed", body = Record)))]
#[post("/v1/expedientes/{id}/close")]
pub async fn close_expediente(key: Key, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let close: Close = json::body(&request, body).await?;
    json::current(&blocking(&service, move |service| service.close(&key.0, &id, &close)).await?)
}
