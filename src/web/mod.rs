//! Pages for people. Every value goes through maud, which escapes it.

mod linked;

use actix_web::HttpRequest;
pub use linked::{resource, vocabulary};
use maud::{DOCTYPE, Markup, html};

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
