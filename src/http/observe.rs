//! The log and the metrics.
//!
//! A request is logged by its route and its key's id. Its path, query and headers are not: they may hold a CSV, a DNI or a key.

use std::io::Write;
use std::sync::LazyLock;
use std::time::Instant;

use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::middleware::Next;
use actix_web::{HttpMessage, HttpResponse, get};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;
use serde_json::{Value, json};

use super::{Reply, Shared, blocking};
use crate::error::Error;

const ACCESS: &str = "pasarela::access";

/// The id of the key that a request came with.
pub struct KeyId(pub String);

type Labels = Vec<(&'static str, String)>;

struct Metrics {
    registry: Registry,
    requests: Family<Labels, Counter>,
    seconds: Family<Labels, Histogram>,
}

static METRICS: LazyLock<Metrics> = LazyLock::new(|| {
    let (mut registry, requests) = (Registry::with_prefix("pasarela"), Family::default());
    let seconds = Family::<_, _>::new_with_constructor(|| Histogram::new(exponential_buckets(0.001, 4.0, 9)));
    registry.register("http_requests", "Requests answered", requests.clone());
    registry.register("http_request_seconds", "Time until an answer starts", seconds.clone());
    Metrics { registry, requests, seconds }
});

/// Logs to standard error, one JSON object on each line. Other crates log only their warnings, whatever the level.
pub fn start_log(level: log::LevelFilter) {
    let mut builder = env_logger::Builder::new();
    builder.filter_level(level.min(log::LevelFilter::Warn)).filter_module("pasarela", level);
    // It logs a caller's malformed request as an error of the service.
    builder.filter_module("actix_http", log::LevelFilter::Off);
    // It warns of any slow statement with the whole of its text.
    builder.filter_module("sqlx::query", level.min(log::LevelFilter::Error));
    builder.format(|out, record| {
        let mut line =
            json!({ "time": jiff::Timestamp::now().to_string(), "level": record.level().as_str().to_lowercase() });
        let message = record.args().to_string();
        match serde_json::from_str::<Value>(&message).ok().filter(|_| record.target() == ACCESS) {
            Some(Value::Object(fields)) => fields.into_iter().for_each(|(name, value)| line[name] = value),
            _ => line["message"] = message.into(),
        }
        writeln!(out, "{line}")
    });
    builder.init();
}

pub async fn observe(
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> actix_web::Result<ServiceResponse<impl MessageBody>> {
    let start = Instant::now();
    let response = next.call(request).await?;
    let (request, status, seconds) = (response.request(), response.status().as_u16(), start.elapsed().as_secs_f64());
    let route = request.match_pattern().unwrap_or_else(|| "none".into());
    let method = Some(request.method().as_str())
        .filter(|method| ["GET", "POST", "PUT", "PATCH", "DELETE"].contains(method))
        .unwrap_or("other");
    let mut labels = vec![("method", method.to_owned()), ("route", route.clone())];
    METRICS.seconds.get_or_create(&labels).observe(seconds);
    labels.push(("status", status.to_string()));
    METRICS.requests.get_or_create(&labels).inc();
    let key = request.extensions().get::<KeyId>().map(|key| key.0.clone());
    let fields = json!({ "message": "request", "method": method, "route": route, "status": status, "ms": (seconds * 1000.0).round(), "key": key });
    log::info!(target: ACCESS, "{fields}");
    Ok(response)
}

/// Counts and times of requests, for Prometheus
#[utoipa::path(tag = "operations", security(()), responses((status = 200, description = "OpenMetrics text", body = String, content_type = "application/openmetrics-text")))]
#[get("/metrics")]
pub async fn metrics() -> Reply {
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &METRICS.registry)
        .map_err(|error| Error::Storage(error.to_string()))?;
    Ok(HttpResponse::Ok().content_type("application/openmetrics-text; version=1.0.0; charset=utf-8").body(text))
}

/// Whether the database and the blob store answer
#[utoipa::path(tag = "operations", security(()), responses((status = 200, description = "They do", body = String), (status = 503, description = "One does not", body = String)))]
#[get("/healthz")]
pub async fn health(service: Shared) -> HttpResponse {
    match blocking(&service, |service| service.store.ping()).await.inspect_err(|error| log::error!("{error}")) {
        Ok(()) => HttpResponse::Ok().content_type("text/plain").body("ok\n"),
        Err(_) => HttpResponse::ServiceUnavailable().content_type("text/plain").body("the store does not answer\n"),
    }
}
