//! Calls to the servers that an operator has configured. No address ever comes from a record.

use std::error::Error as _;
use std::time::Duration;

use reqwest::Url;
use reqwest::blocking::Client;

use crate::error::{Error, Result};

/// ring has no post-quantum key exchange, but unlike the alternative it builds in seconds with any C compiler.
pub fn prepare_tls() {
    #[allow(deprecated)]
    let _ = rustls::crypto::ring::default_provider().install_default();
}

/// The error does not repeat the text, which may hold a password.
pub fn address(text: &str, what: &str) -> Result<Url> {
    let url = Url::parse(text.trim()).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    url.ok_or_else(|| Error::Usage(format!("{what} must start with https:// or http://")))
}

pub fn without_secrets(url: &Url) -> Url {
    let mut url = url.clone();
    _ = (url.set_username(""), url.set_password(None));
    url
}

/// It follows no redirect, which could take credentials elsewhere, and repeats nothing by itself.
pub fn client(url: &str, seconds: u64) -> Result<Client> {
    prepare_tls();
    let builder = Client::builder().redirect(reqwest::redirect::Policy::none()).retry(reqwest::retry::never());
    let is_local = Url::parse(url).is_ok_and(|url| matches!(url.host_str(), Some("127.0.0.1" | "localhost" | "[::1]")));
    let builder = if is_local { builder.no_proxy() } else { builder };
    let builder = builder.connect_timeout(Duration::from_secs(seconds.min(20))).timeout(Duration::from_secs(seconds));
    builder.build().map_err(|error| Error::Usage(failure(error)))
}

/// The error and its causes, without the address.
pub fn failure(error: reqwest::Error) -> String {
    let error = error.without_url();
    let causes = std::iter::successors(error.source(), |cause| (*cause).source());
    causes.fold(error.to_string(), |text, cause| format!("{text}: {cause}"))
}
