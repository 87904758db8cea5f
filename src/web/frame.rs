//! What every page of the workbench has around its content, and who is looking at it.

use maud::{DOCTYPE, Markup, html};

use super::{Language, tag};
use crate::store::{ApiKey, Role};

/// Only our own script and style sheet, and forms that come back here.
pub const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

/// Name, media type and content.
pub const ASSETS: [(&str, &str, &str); 3] = [
    ("workbench.css", "text/css; charset=utf-8", include_str!("assets/workbench.css")),
    ("workbench.js", "text/javascript; charset=utf-8", include_str!("assets/workbench.js")),
    ("icon.svg", "image/svg+xml", include_str!("assets/icon.svg")),
];

#[derive(Clone)]
pub struct Viewer {
    pub language: Language,
    pub key: Option<ApiKey>,
    /// What a form must send back, to show that it came from one of our pages.
    pub proof: String,
    /// Path and query of the page.
    pub here: String,
}

pub struct Page {
    pub title: String,
    pub body: Markup,
}

impl Page {
    pub fn new(title: &str, body: Markup) -> Self {
        Self { title: title.to_owned(), body }
    }
}

/// `path` with those of the parameters that have a value.
pub fn address(path: &str, parameters: &[(&str, &str)]) -> String {
    let given = parameters.iter().filter(|(_, value)| !value.is_empty());
    let pairs: Vec<_> = given.map(|(name, value)| format!("{name}={}", encoded(value))).collect();
    if pairs.is_empty() { path.to_owned() } else { format!("{path}?{}", pairs.join("&")) }
}

/// Text as one step of a path, or as a parameter.
pub fn encoded(text: &str) -> String {
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    text.bytes().map(escape).collect()
}

impl Viewer {
    /// The one of the two that the viewer reads.
    pub fn say<'a>(&self, english: &'a str, spanish: &'a str) -> &'a str {
        [english, spanish][self.language as usize]
    }

    pub fn is(&self, role: Role) -> bool {
        self.key.as_ref().is_some_and(|key| key.role >= role)
    }

    /// A form that changes something.
    pub fn form(&self, action: &str, fields: Markup) -> Markup {
        html! { form method="post" action=(action) { (self.proof_field()) (fields) } }
    }

    /// The same with files.
    pub fn upload(&self, action: &str, fields: Markup) -> Markup {
        html! { form method="post" action=(action) enctype="multipart/form-data" { (self.proof_field()) (fields) } }
    }

    fn proof_field(&self) -> Markup {
        html! { input type="hidden" name="proof" value=(self.proof); }
    }

    fn sections(&self) -> Vec<(&'static str, &'static str)> {
        let (staff, archivist) = (self.is(Role::Tramitador), self.is(Role::Archivist));
        let browse = if staff { self.say("Browse", "Explorar") } else { self.say("Catalogue", "Catálogo") };
        let all = [
            (staff, "/ui/convert", self.say("Convert", "Convertir")),
            (true, "/ui/records", browse),
            (staff, "/ui/crosswalks", self.say("Crosswalks", "Correspondencias")),
            (archivist || !staff, "/ui/sparql", "SPARQL"),
            (staff, "/ui/transfers", self.say("Transfers", "Transferencias")),
        ];
        all.into_iter().filter(|(shown, ..)| *shown).map(|(_, path, name)| (path, name)).collect()
    }

    fn banner(&self) -> Markup {
        let (other, other_name) = (self.say("es", "en"), self.say("Español", "English"));
        html! {
            header.banner {
                a.brand href="/" { img src="/ui/assets/icon.svg" alt="" width="28" height="28"; "Pasarela" }
                nav aria-label=(self.say("Sections", "Secciones")) {
                    @for (path, name) in self.sections() {
                        a href=(path) aria-current=[self.here.starts_with(path).then_some("page")] { (name) }
                    }
                }
                div.account {
                    a href=(address("/ui/language", &[("to", other), ("next", &self.here)])) lang=(other) { (other_name) }
                    @if let Some(key) = &self.key {
                        span.holder { (key.name) }
                        (self.form("/ui/sign-out", html! { button { (self.say("Sign out", "Salir")) } }))
                    } @else {
                        a href="/ui/sign-in" { (self.say("Sign in", "Entrar")) }
                    }
                }
            }
        }
    }

    pub fn frame(&self, page: &Page) -> Markup {
        html! {
            (DOCTYPE)
            html lang=(tag(self.language)) {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (page.title) " · Pasarela" }
                    link rel="icon" href="/ui/assets/icon.svg";
                    link rel="stylesheet" href="/ui/assets/workbench.css";
                    script type="module" src="/ui/assets/workbench.js" {}
                }
                body {
                    a.skip href="#content" { (self.say("Skip to the content", "Saltar al contenido")) }
                    (self.banner())
                    main #content tabindex="-1" { (page.body) }
                    footer {
                        "Pasarela " (env!("CARGO_PKG_VERSION")) " · " a href="/docs/" { "API" }
                        div #busy role="status" data-sending=(self.say("Sending…", "Enviando…"))
                            data-working=(self.say("Working…", "Trabajando…"))
                            data-copied=(self.say("Copied", "Copiado"))
                            data-failed=(self.say("The service did not answer. Try again.", "El servicio no ha respondido. Inténtelo de nuevo.")) {}
                    }
                }
            }
        }
    }
}
