//! Pages for people. Every value goes through maud, which escapes it.

pub mod access;
pub mod account;
pub mod catalogue;
pub mod convert;
pub mod crosswalks;
mod findings;
mod frame;
mod gaps;
mod linked;
mod neighbours;
mod parts;
mod phrases;
pub mod publishing;
pub mod record;
pub mod sparql;
pub mod transfers;
mod values;
pub mod versions;

pub use access::trouble;
use actix_web::HttpRequest;
pub use frame::{ASSETS, POLICY as WORKBENCH_POLICY, Page, Viewer, address, encoded};
pub use linked::{described, resource, vocabulary};
use maud::{DOCTYPE, Markup, html};

use crate::formats::rico::iris::{self, VOCABULARY};
pub use crate::report::Language;

/// A page loads nothing from anywhere.
pub const POLICY: &str = "default-src 'none'; base-uri 'none'; frame-ancestors 'none'";

/// English if the browser prefers it to the languages of Spain; otherwise Spanish.
pub fn language_of(request: &HttpRequest) -> Language {
    let asked = request
        .headers()
        .get("accept-language")
        .and_then(|value| value.to_str().ok())
        .unwrap_or_default()
        .to_lowercase();
    let first =
        asked.split(',').filter_map(|tag| tag.trim().get(..2)).find(|tag| ["en", "es", "ca", "gl", "eu"].contains(tag));
    if first == Some("en") { Language::English } else { Language::Spanish }
}

pub fn record_path(id: &str) -> String {
    format!("/ui/records/{}", encoded(id))
}

/// What follows the base in a unit's IRI.
pub fn resource_path(id: &str) -> String {
    iris::of_unit("", id).into_string()
}

/// Where a link to a term of ours, or to a web address, goes. No other IRI from a record becomes a link.
fn link_outside(iri: &str) -> Option<String> {
    let term = iri.strip_prefix(VOCABULARY).map(|term| format!("/vocab#{term}"));
    term.or_else(|| (iri.starts_with("https://") || iri.starts_with("http://")).then(|| iri.to_owned()))
}

/// Where a link to an IRI goes in the workbench.
fn link_to(iri: &str, base_iri: &str) -> Option<String> {
    let own = iri.strip_prefix(base_iri).map(|path| path.split('/').map(encoded).collect::<Vec<_>>().join("/"));
    own.map(|path| format!("/ui/resource/{path}")).or_else(|| link_outside(iri))
}

fn tag(language: Language) -> &'static str {
    if language == Language::Spanish { "es" } else { "en" }
}

fn page(language: Language, title: &str, body: Markup) -> Markup {
    html! {
        (DOCTYPE)
        html lang=(tag(language)) {
            head { meta charset="utf-8"; meta name="viewport" content="width=device-width, initial-scale=1"; title { (title) } }
            body { main { h1 { (title) } (body) } }
        }
    }
}
