//! Requests and answers of the routes that speak plain JSON.

use actix_web::http::StatusCode;
use actix_web::http::header::{ETAG, LOCATION};
use actix_web::{HttpRequest, HttpResponse, web};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::de::DeserializeOwned;
use utoipa::IntoParams;

use super::auth::header;
use super::query::Query;
use super::{Problem, Reply};
use crate::error::Error;
use crate::limits;
use crate::service::Record;

/// The header that makes a change conditional.
#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
#[allow(dead_code)]
pub struct IfMatch {
    /// The ETag that the record must still have
    #[param(rename = "If-Match", nullable = false)]
    tag: Option<String>,
}

/// The header that makes a creation safe to repeat.
#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
#[allow(dead_code)]
pub struct Idempotent {
    /// Any text of the caller's. The same request with the same one gives what it created the first time
    #[param(rename = "Idempotency-Key", nullable = false)]
    token: Option<String>,
}

/// No bytes count as `{}`.
pub fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
    let text = crate::bytes::decode(&bytes.to_vec().into())?.text.to_text()?;
    serde_json::from_str(if text.trim().is_empty() { "{}" } else { &text })
        .map_err(|error| Error::Usage(format!("the JSON is not what this route takes: {error}")))
}

/// The body of a route that takes no parameters.
pub async fn body<T: DeserializeOwned>(request: &HttpRequest, body: web::Payload) -> Result<T, Problem> {
    Query::of(request)?.must_be_spent()?;
    Ok(parse(&bytes(body).await?)?)
}

/// A body that is small enough to hold.
pub async fn bytes(body: web::Payload) -> Result<web::Bytes, Problem> {
    let too_large =
        |_| Problem::new(StatusCode::PAYLOAD_TOO_LARGE, format!("this body may have {} bytes", limits::JSON_BODY));
    let bytes = super::upload::in_time(body.to_bytes_limited(limits::JSON_BODY as usize)).await?.map_err(too_large)?;
    Ok(bytes.map_err(|error| Error::Usage(format!("the body cannot be read: {error}")))?)
}

pub fn location(route: &str, id: &str) -> (actix_web::http::header::HeaderName, String) {
    const IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-').remove(b'~').remove(b'.');
    (LOCATION, format!("/v1/{route}/{}", utf8_percent_encode(id, IN_PATH)))
}

/// The answer to a GET whose caller has this entity tag already.
pub fn unchanged(request: &HttpRequest, tag: &str) -> Option<HttpResponse> {
    let is_known = header(request, "if-none-match")?
        .split(',')
        .any(|known| [tag, "*"].contains(&known.trim().trim_start_matches("W/")));
    is_known.then(|| HttpResponse::NotModified().insert_header((ETAG, tag)).finish())
}

fn tag(record: &Record) -> String {
    format!("\"{}\"", record.summary.version)
}

pub fn current(record: &Record) -> Reply {
    Ok(HttpResponse::Ok().insert_header((ETAG, tag(record))).json(record))
}

pub fn created(route: &str, record: &Record) -> Reply {
    Ok(HttpResponse::Created()
        .insert_header(location(route, &record.summary.id))
        .insert_header((ETAG, tag(record)))
        .json(record))
}
