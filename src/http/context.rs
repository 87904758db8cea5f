//! The classification scheme, the agents, and what is due.

use actix_web::{HttpRequest, HttpResponse, get, post, put, web};

use super::auth::{Archivist, Key};
use super::json::{self, IfMatch};
use super::query::Query;
use super::search::{self, Search};
use super::upload::{Binary, Upload};
use super::{Id, Reply, Shared, blocking};
use crate::error::Error;
use crate::model::date::{self, Date};
use crate::model::{Level, Levels};
use crate::service::{Class, Description, DueKind, DuePage, Loaded, Page, Record};
use crate::store::Filter;

async fn list(key: Key, service: &Shared, request: &HttpRequest, levels: Vec<Level>) -> Reply {
    let (filter, limit) = search::filter(Query::of(request)?)?;
    search::page(key.0, service, Filter { levels, outside_files: true, ..filter }, limit).await
}

async fn load(key: Archivist, service: &Shared, request: &HttpRequest, body: web::Payload, of_agents: bool) -> Reply {
    let mut upload = Upload::receive(request, body).await?;
    let (name, file) =
        upload.take_file("file").ok_or_else(|| Error::Usage("send a CSV or xlsx file as the body".into()))?;
    upload.must_be_spent()?;
    let loaded = blocking(service, move |service| {
        service.load_sheet(&key.0, of_agents, name.as_deref().unwrap_or("the sheet"), &file)
    });
    Ok(HttpResponse::Ok().json(loaded.await?))
}

/// Find series, and the classes above them
#[utoipa::path(tag = "context", params(Search), responses((status = 200, description = "One page", body = Page)))]
#[get("/v1/series")]
pub async fn list_series(key: Key, service: Shared, request: HttpRequest) -> Reply {
    list(
        key,
        &service,
        &request,
        Levels::ALL.iter().filter(|level| level.is_class() && *level != Level::Otro).collect(),
    )
    .await
}

/// Load a classification scheme from CSV or xlsx
///
/// Its columns are `code`, `title`, `parent`, `level`, and any element by any standard's name.
#[utoipa::path(tag = "context", request_body(content = Binary, content_type = "application/octet-stream"), responses((status = 200, description = "Every row is stored", body = Loaded)))]
#[post("/v1/series")]
pub async fn load_series(key: Archivist, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    load(key, &service, &request, body, false).await
}

/// A serie or other class, by its code or its id
#[utoipa::path(tag = "context", responses((status = 200, description = "The class", body = Record)))]
#[get("/v1/series/{id}")]
pub async fn get_serie(_: Key, service: Shared, id: Id) -> Reply {
    json::current(&blocking(&service, move |service| service.class(&id)).await?)
}

/// Create or change the class with this code
#[utoipa::path(tag = "context", params(IfMatch), request_body = Class, responses((status = 200, description = "Stored", body = Record)))]
#[put("/v1/series/{id}")]
pub async fn put_serie(key: Archivist, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let class: Class = json::body(&request, body).await?;
    json::current(&blocking(&service, move |service| service.put_class(&key.0, &id, &class)).await?)
}

/// Find agents
#[utoipa::path(tag = "context", params(Search), responses((status = 200, description = "One page", body = Page)))]
#[get("/v1/agents")]
pub async fn list_agents(key: Key, service: Shared, request: HttpRequest) -> Reply {
    list(key, &service, &request, vec![Level::Agent]).await
}

/// Load agents from CSV or xlsx
///
/// Its columns are `dir3`, `name`, and any element of an agent.
#[utoipa::path(tag = "context", request_body(content = Binary, content_type = "application/octet-stream"), responses((status = 200, description = "Every row is stored", body = Loaded)))]
#[post("/v1/agents")]
pub async fn load_agents(key: Archivist, service: Shared, request: HttpRequest, body: web::Payload) -> Reply {
    load(key, &service, &request, body, true).await
}

/// An agent, by its DIR3 code or its id
#[utoipa::path(tag = "context", responses((status = 200, description = "The agent", body = Record)))]
#[get("/v1/agents/{id}")]
pub async fn get_agent(_: Key, service: Shared, id: Id) -> Reply {
    json::current(&blocking(&service, move |service| service.agent(&id)).await?)
}

/// Create or change the agent with this DIR3 code
#[utoipa::path(tag = "context", params(IfMatch), request_body = Description, responses((status = 200, description = "Stored", body = Record)))]
#[put("/v1/agents/{id}")]
pub async fn put_agent(key: Archivist, service: Shared, id: Id, request: HttpRequest, body: web::Payload) -> Reply {
    let description: Description = json::body(&request, body).await?;
    json::current(&blocking(&service, move |service| service.put_agent(&key.0, &id, &description)).await?)
}

/// The closed expedientes that are due for transfer or disposal
#[utoipa::path(
    tag = "context",
    params(
        ("kind" = Option<DueKind>, Query, description = "Both, if not given"),
        ("on" = Option<String>, Query, description = "The day to count to; today if not given", example = "2030-12-31"),
        Search,
    ),
    responses((status = 200, description = "One page", body = DuePage)),
)]
#[get("/v1/due")]
pub async fn list_due(key: Key, service: Shared, request: HttpRequest) -> Reply {
    let mut query = Query::of(&request)?;
    let (kind, on) =
        (query.named("kind")?, search::date(&mut query, "on")?.map_or_else(|| Date::parse(&date::now()), Ok));
    let (on, (filter, limit)) = (on.map_err(Error::Usage)?.last_day(), search::filter(query)?);
    Ok(HttpResponse::Ok().json(blocking(&service, move |service| service.due(&key.0, &filter, kind, on, limit)).await?))
}
