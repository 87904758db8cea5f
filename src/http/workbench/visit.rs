//! One request for a page: who makes it, what they sent, and how the answer goes back.

use actix_web::http::header::{self, ContentDisposition};
use actix_web::http::{Method, StatusCode};
use actix_web::{HttpMessage, HttpRequest, HttpResponse, ResponseError, Route, web};

use super::desks::Desks;
use crate::bytes::{Algorithm, Blob};
use crate::convert::Options;
use crate::error::{Error, Result};
use crate::http::query::Query;
use crate::http::upload::Upload;
use crate::http::{Problem, Reply, Shared, auth, blocking, content, download, json, observe};
use crate::service::{Call, SIGN_IN_SECONDS, Service, StoredContent};
use crate::store::Role;
use crate::web::{self as pages, Language, Page, Viewer, address};

const TOKEN: &str = "pasarela";
const LANGUAGE: &str = "pasarela-language";

pub struct Visit {
    pub viewer: Viewer,
    pub call: Call,
    pub desks: web::Data<Desks>,
    pub upload: Upload,
    /// The browser's token, if it is in force.
    pub token: Option<String>,
}

pub enum Answer {
    Page(Page),
    /// A page that says why the request was not carried out.
    Refusal(StatusCode, Page),
    GoTo(String),
    File {
        name: String,
        media_type: &'static str,
        bytes: Blob,
    },
    Content(StoredContent),
    /// With no token, signs out.
    SignIn {
        token: Option<String>,
        next: String,
    },
    Language {
        tag: &'static str,
        next: String,
    },
}

pub type Handler = fn(&Service, &mut Visit) -> Result<Answer>;

impl Visit {
    /// A parameter of the path, the query or the form. Empty if absent.
    pub fn text(&mut self, name: &str) -> String {
        self.upload.query.take(name).unwrap_or_default().trim().to_owned()
    }

    pub fn optional(&mut self, name: &str) -> Option<String> {
        Some(self.text(name)).filter(|text| !text.is_empty())
    }

    pub fn options(&self, service: &Service) -> Result<Options> {
        Ok(Options { language: self.viewer.language, ..service.options()? })
    }

    /// Where the request asks to go afterwards, if that is one of our own pages.
    pub fn next(&mut self) -> String {
        let is_ours = |next: &String| next.starts_with("/ui/") && next.bytes().all(|byte| byte.is_ascii_graphic());
        self.optional("next").filter(is_ours).unwrap_or_else(|| "/".into())
    }

    pub fn usage(&self, english: &str, spanish: &str) -> Error {
        Error::Usage(self.viewer.say(english, spanish).into())
    }
}

/// `need` is the least role that may call; with none, a visitor may.
pub fn route(method: Method, need: Option<Role>, handler: Handler) -> Route {
    web::method(method).to(move |service: Shared, desks, request: HttpRequest, body| async move {
        let mut viewer = Viewer { language: language(&request), key: None, proof: String::new(), here: here(&request) };
        let answer = answer(&service, desks, &request, body, &mut viewer, need, handler).await;
        let answer = answer.unwrap_or_else(|problem| {
            let page = pages::trouble(&viewer, problem.status_code().as_u16(), &problem.to_string(), &problem.findings);
            Answer::Refusal(problem.status_code(), page)
        });
        respond(&service, &request, &viewer, answer).await
    })
}

fn cookie(request: &HttpRequest, name: &str) -> Option<String> {
    let all = request.headers().get_all(header::COOKIE).filter_map(|value| value.to_str().ok());
    all.flat_map(|value| value.split(';'))
        .find_map(|pair| Some(pair.trim().strip_prefix(name)?.strip_prefix('=')?.into()))
}

pub fn token(request: &HttpRequest) -> Option<String> {
    cookie(request, TOKEN)
}

fn language(request: &HttpRequest) -> Language {
    let chosen = cookie(request, LANGUAGE).and_then(|tag| clap::ValueEnum::from_str(&tag, true).ok());
    chosen.unwrap_or_else(|| pages::language_of(request))
}

/// An address that shows this page again, or one near it.
fn here(request: &HttpRequest) -> String {
    match (request.method() == Method::GET, request.uri().path_and_query()) {
        (true, Some(path)) => path.to_string(),
        _ => request.path().split('/').take(3).collect::<Vec<_>>().join("/"),
    }
}

async fn answer(
    service: &Shared,
    desks: web::Data<Desks>,
    request: &HttpRequest,
    body: web::Payload,
    viewer: &mut Viewer,
    need: Option<Role>,
    handler: Handler,
) -> std::result::Result<Answer, Problem> {
    let mut token = token(request);
    if let Some(sent) = token.clone() {
        viewer.key = blocking(service, move |service| service.signed_in(&sent)).await?;
    }
    token = token.filter(|_| viewer.key.is_some());
    if let Some((token, key)) = token.as_ref().zip(viewer.key.as_ref()) {
        viewer.proof = hex::encode(Algorithm::Sha256.of(format!("proof:{token}").as_bytes()));
        request.extensions_mut().insert(observe::KeyId(key.id.clone()));
    }
    let forbidden = |english, spanish| Problem::new(StatusCode::FORBIDDEN, viewer.say(english, spanish));
    if need.is_some() && viewer.key.is_none() {
        return Ok(Answer::GoTo(address("/ui/sign-in", &[("next", &viewer.here)])));
    } else if need.is_some_and(|role| !viewer.is(role)) {
        return Err(forbidden("This needs an archivist's key.", "Hace falta una clave de archivero."));
    }
    let mut upload = receive(request, body, need.is_some()).await?;
    if request.method() == Method::POST {
        let is_foreign = auth::header(request, "sec-fetch-site").is_some_and(|site| site != "same-origin");
        let digest = |proof: &str| Algorithm::Sha256.of(proof.as_bytes());
        let is_proven = digest(&upload.query.take("proof").unwrap_or_default()) == digest(&viewer.proof);
        if is_foreign || !is_proven {
            return Err(forbidden(
                "The form is out of date, or came from another site. Load its page again.",
                "El formulario ha caducado o viene de otro sitio. Vuelva a cargar su página.",
            ));
        }
    }
    let steps = request.match_info().iter();
    let decoded = |text| percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned();
    upload.query.0.extend(steps.map(|(name, value)| (name.to_owned(), decoded(value))));
    let call = viewer.key.clone().map_or_else(Call::anonymous, |key| Call { key, if_match: None, token: None });
    let mut visit = Visit { viewer: viewer.clone(), call, desks, upload, token };
    Ok(blocking(service, move |service| handler(service, &mut visit)).await?)
}

async fn receive(request: &HttpRequest, body: web::Payload, takes_files: bool) -> std::result::Result<Upload, Problem> {
    if takes_files && request.content_type().eq_ignore_ascii_case("multipart/form-data") {
        return Upload::receive(request, body).await;
    }
    let mut query = Query::of(request)?;
    query.0.extend(Query::parse(&String::from_utf8_lossy(&json::bytes(body).await?))?.0);
    Ok(Upload::of_fields(query))
}

async fn respond(service: &Shared, request: &HttpRequest, viewer: &Viewer, answer: Answer) -> Reply {
    let show = |status, page| {
        let headers = [
            ("Content-Security-Policy", pages::WORKBENCH_POLICY),
            ("Referrer-Policy", "same-origin"),
            ("Cache-Control", "no-store"),
        ];
        let mut response = HttpResponse::build(status);
        for header in headers {
            response.insert_header(header);
        }
        Ok(response.content_type("text/html; charset=utf-8").body(viewer.frame(&page).into_string()))
    };
    let go_to = |next: String, cookie: Option<(&str, &str, i64)>| {
        let mut response = HttpResponse::SeeOther();
        if let Some((name, value, seconds)) = cookie {
            let secure = if request.connection_info().scheme() == "https" { "; Secure" } else { "" };
            let cookie = format!("{name}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}");
            response.insert_header((header::SET_COOKIE, cookie));
        }
        Ok(response.insert_header((header::LOCATION, next)).finish())
    };
    match answer {
        Answer::Page(page) => show(StatusCode::OK, page),
        Answer::Refusal(status, page) => show(status, page),
        Answer::GoTo(next) => go_to(next, None),
        Answer::SignIn { token: Some(token), next } => go_to(next, Some((TOKEN, &token, SIGN_IN_SECONDS))),
        Answer::SignIn { token: None, next } => go_to(next, Some((TOKEN, "", 0))),
        Answer::Language { tag, next } => go_to(next, Some((LANGUAGE, tag, 365 * 24 * 3600))),
        Answer::Content(stored) => content::respond(service, request, stored).await,
        Answer::File { name, media_type, bytes } => {
            let mut response = HttpResponse::Ok();
            response
                .content_type(media_type)
                .insert_header(ContentDisposition::attachment(download::plain_name(&name)));
            response.insert_header(("Content-Security-Policy", "sandbox; default-src 'none'"));
            download::stream(response, &bytes)
        }
    }
}
