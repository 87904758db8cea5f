//! `Authorization: Bearer KEY`, and the other headers that say who calls and on what condition.

use actix_web::dev::Payload;
use actix_web::http::StatusCode;
use actix_web::{FromRequest, HttpMessage, HttpRequest};
use futures_util::future::LocalBoxFuture;

use super::observe::KeyId;
use super::{Problem, Shared, blocking};
use crate::service::Call;
use crate::store::Role;

/// A handler that takes this runs only for a caller whose key has at least that role.
pub struct Caller<const ROLE: u8>(pub Call);

pub type Key = Caller<{ Role::Tramitador as u8 }>;
pub type Archivist = Caller<{ Role::Archivist as u8 }>;
pub type Admin = Caller<{ Role::Admin as u8 }>;

pub fn header(request: &HttpRequest, name: &str) -> Option<String> {
    request.headers().get(name).map(|value| String::from_utf8_lossy(value.as_bytes()).trim().to_owned())
}

/// The versions in entity tags. A tag starts with the version, and may go on to tell representations apart.
fn versions(tags: &str) -> Vec<i64> {
    let version = |tag: &str| tag.trim().trim_start_matches("W/").trim_matches('"').split('.').next()?.parse().ok();
    tags.split(',').filter_map(version).collect()
}

impl<const ROLE: u8> FromRequest for Caller<ROLE> {
    type Error = Problem;
    type Future = LocalBoxFuture<'static, Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let request = request.clone();
        Box::pin(async move {
            let refused = |detail| Problem::new(StatusCode::UNAUTHORIZED, detail);
            let credentials = header(&request, "authorization").unwrap_or_default();
            let secret = credentials
                .split_once(' ')
                .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
                .map(|(_, key)| key.to_owned());
            let (service, secret) = request
                .app_data::<Shared>()
                .zip(secret)
                .ok_or_else(|| refused("send a key as `Authorization: Bearer KEY`"))?;
            let key = blocking(service, move |service| service.key_in_force(&secret)).await?;
            let key = key.ok_or_else(|| refused("that key is not known, or has been revoked"))?;
            request.extensions_mut().insert(KeyId(key.id.clone()));
            if (key.role as u8) < ROLE {
                return Err(Problem::new(
                    StatusCode::FORBIDDEN,
                    format!("the role {} may not do this", key.role.name()),
                ));
            }
            let if_match = header(&request, "if-match").filter(|tags| tags != "*").map(|tags| versions(&tags));
            Ok(Self(Call {
                key,
                if_match,
                token: header(&request, "idempotency-key").filter(|token| !token.is_empty()),
            }))
        })
    }
}

/// A handler that takes this runs for a caller with no key too, who sees the public view. A wrong key is still refused.
pub struct Visitor(pub Call);

impl FromRequest for Visitor {
    type Error = Problem;
    type Future = LocalBoxFuture<'static, Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let key = header(request, "authorization").map(|_| Key::from_request(request, payload));
        Box::pin(async move {
            let Some(key) = key else { return Ok(Self(Call::anonymous())) };
            Ok(Self(key.await?.0))
        })
    }
}
