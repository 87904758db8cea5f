//! API keys.

use actix_web::http::header::CACHE_CONTROL;
use actix_web::{HttpRequest, HttpResponse, delete, get, post, web};

use super::auth::Admin;
use super::{Id, Reply, Shared, blocking, json};
use crate::service::{CreatedKey, NewKey, Service};
use crate::store::ApiKey;

/// Every key, without its secret
#[utoipa::path(tag = "keys", responses((status = 200, description = "Oldest first", body = Vec<ApiKey>)))]
#[get("/v1/keys")]
pub async fn list_keys(_: Admin, service: Shared) -> Reply {
    Ok(HttpResponse::Ok().json(blocking(&service, Service::keys).await?))
}

/// Create a key
#[utoipa::path(tag = "keys", request_body = NewKey, responses((status = 201, description = "Created; its secret is not shown again", body = CreatedKey)))]
#[post("/v1/keys")]
pub async fn create_key(_: Admin, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    let new: NewKey = json::body(&request, body).await?;
    let created = blocking(&service, move |service| service.create_key(&new)).await?;
    Ok(HttpResponse::Created().insert_header((CACHE_CONTROL, "no-store")).json(created))
}

/// Revoke a key
#[utoipa::path(tag = "keys", responses((status = 204, description = "Revoked")))]
#[delete("/v1/keys/{id}")]
pub async fn revoke_key(key: Admin, service: Shared, id: Id) -> Reply {
    blocking(&service, move |service| service.revoke_key(&key.0, &id)).await?;
    Ok(HttpResponse::NoContent().finish())
}
