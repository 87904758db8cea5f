//! A bound on how often one caller may call.

use std::collections::HashSet;
use std::net::IpAddr;
use std::num::NonZeroU32;
use std::sync::{Mutex, MutexGuard, PoisonError};

use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::StatusCode;
use actix_web::middleware::Next;
use actix_web::{HttpMessage, HttpRequest, web};
use governor::{DefaultKeyedRateLimiter, Quota};

use super::observe::KeyId;
use super::{Problem, auth, workbench};
use crate::bytes::Algorithm;

/// A caller may use up this many seconds' worth at once.
const BURST: NonZeroU32 = NonZeroU32::new(20).unwrap();
/// Callers remembered before the idle ones are forgotten.
const REMEMBERED: usize = 50_000;

/// Requests a second. Zero is no limit.
#[derive(Clone, Copy, clap::Args)]
pub struct Rates {
    /// Requests a second for each key; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = 5000, env = "PASARELA_KEY_RATE")]
    key_rate: u32,
    /// The same for each address that sends no valid key
    #[arg(long, value_name = "N", default_value_t = 200, env = "PASARELA_VISITOR_RATE")]
    visitor_rate: u32,
}

pub struct Limiter {
    /// By the digest of a secret.
    keys: Option<DefaultKeyedRateLimiter<Vec<u8>>>,
    /// By address, and by whether a secret came, so that visitors cannot use up a key's first request.
    visitors: Option<DefaultKeyedRateLimiter<(Option<IpAddr>, bool)>>,
    /// Only a secret that has been accepted earns an allowance of its own.
    accepted: Mutex<HashSet<Vec<u8>>>,
}

fn quota(rate: u32) -> Option<Quota> {
    NonZeroU32::new(rate).map(|rate| Quota::per_second(rate).allow_burst(rate.saturating_mul(BURST)))
}

fn admits<K: Clone + Eq + std::hash::Hash>(limiter: Option<&DefaultKeyedRateLimiter<K>>, caller: &K) -> bool {
    limiter.is_none_or(|limiter| {
        if limiter.len() > REMEMBERED {
            limiter.retain_recent();
        }
        limiter.check_key(caller).is_ok()
    })
}

/// The peer; or, if that is on a private network and so may be a proxy, the address that it added to `X-Forwarded-For`.
fn address(request: &HttpRequest) -> Option<IpAddr> {
    let peer = request.peer_addr()?.ip().to_canonical();
    let is_near = match peer {
        IpAddr::V4(peer) => peer.is_loopback() || peer.is_private(),
        IpAddr::V6(peer) => peer.is_loopback() || peer.is_unique_local(),
    };
    let forwarded = auth::header(request, "x-forwarded-for").filter(|_| is_near);
    forwarded.and_then(|list| list.rsplit(',').next()?.trim().parse().ok()).or(Some(peer))
}

impl Limiter {
    pub fn new(rates: Rates) -> Self {
        Self {
            keys: quota(rates.key_rate).map(DefaultKeyedRateLimiter::keyed),
            visitors: quota(rates.visitor_rate).map(DefaultKeyedRateLimiter::keyed),
            accepted: Mutex::default(),
        }
    }

    fn accepted(&self) -> MutexGuard<'_, HashSet<Vec<u8>>> {
        let mut accepted = self.accepted.lock().unwrap_or_else(PoisonError::into_inner);
        if accepted.len() > REMEMBERED {
            accepted.clear();
        }
        accepted
    }
}

pub async fn limit(
    limiter: web::Data<Limiter>,
    request: ServiceRequest,
    next: Next<impl MessageBody + 'static>,
) -> actix_web::Result<ServiceResponse<impl MessageBody>> {
    let secret = auth::header(request.request(), "authorization").or_else(|| workbench::token(request.request()));
    let digest = secret.map(|secret| Algorithm::Sha256.of(secret.as_bytes()).to_vec());
    let is_admitted = match digest.as_ref().filter(|digest| limiter.accepted().contains(*digest)) {
        _ if request.path() == "/healthz" => true,
        Some(digest) => admits(limiter.keys.as_ref(), digest),
        None => admits(limiter.visitors.as_ref(), &(address(request.request()), digest.is_some())),
    };
    if !is_admitted {
        let problem = Problem::new(StatusCode::TOO_MANY_REQUESTS, "too many requests from this caller; slow down");
        return Ok(request.error_response(problem).map_into_right_body());
    }
    let response = next.call(request).await?;
    limiter.accepted().extend(digest.filter(|_| response.request().extensions().contains::<KeyId>()));
    Ok(response.map_into_left_body())
}
