//! `Authorization: Bearer KEY`.

use actix_web::dev::Payload;
use actix_web::http::StatusCode;
use actix_web::http::header::AUTHORIZATION;
use actix_web::{FromRequest, HttpRequest};
use futures_util::future::LocalBoxFuture;

use super::{Problem, Shared, blocking};

/// A handler that takes this runs only for a caller with a valid key.
pub struct Key;

impl FromRequest for Key {
    type Error = Problem;
    type Future = LocalBoxFuture<'static, Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let header =
            request.headers().get(AUTHORIZATION).map(|value| String::from_utf8_lossy(value.as_bytes()).into_owned());
        let key = header.and_then(|value| {
            value
                .split_once(' ')
                .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
                .map(|(_, key)| key.to_owned())
        });
        let service = request.app_data::<Shared>().cloned();
        Box::pin(async move {
            let refused = |detail| Problem::new(StatusCode::UNAUTHORIZED, detail);
            let (service, key) =
                service.zip(key).ok_or_else(|| refused("send a key as `Authorization: Bearer KEY`"))?;
            blocking(&service, move |service| service.knows_key(&key))
                .await?
                .then_some(Self)
                .ok_or_else(|| refused("that key is not known"))
        })
    }
}
