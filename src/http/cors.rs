//! Lets any web page read the graph and harvest. A browser sends no cookie with such a request.

use actix_web::body::{EitherBody, MessageBody};
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::Method;
use actix_web::http::header::{self, HeaderValue};
use actix_web::middleware::Next;

const OPEN: [&str; 5] = ["sparql", "id", "vocab", "dump", "oai"];

pub async fn allow<B: MessageBody>(
    request: ServiceRequest,
    next: Next<B>,
) -> actix_web::Result<ServiceResponse<EitherBody<B>>> {
    let is_open = request.path().split('/').nth(1).is_some_and(|first| OPEN.contains(&first));
    let mut response = match is_open && request.method() == Method::OPTIONS {
        true => request.into_response(actix_web::HttpResponse::NoContent().finish()).map_into_right_body(),
        false => next.call(request).await?.map_into_left_body(),
    };
    let headers = [
        (header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"),
        (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST"),
        (header::ACCESS_CONTROL_ALLOW_HEADERS, "Accept, Authorization, Content-Type"),
        (header::ACCESS_CONTROL_EXPOSE_HEADERS, "Pasarela-Lag, Retry-After"),
    ];
    for (name, value) in headers.into_iter().filter(|_| is_open) {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    Ok(response)
}
