//! Coming in, leaving, and the choice of language.

use actix_web::http::StatusCode;

use super::visit::{Answer, Visit};
use crate::error::Result;
use crate::service::Service;
use crate::web::access;

pub fn home(service: &Service, visit: &mut Visit) -> Result<Answer> {
    if visit.viewer.key.is_some() {
        Ok(Answer::GoTo("/ui/convert".into()))
    } else {
        super::records::browse(service, visit)
    }
}

pub fn form(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let next = visit.next();
    match visit.optional("link") {
        Some(secret) => Ok(entered(visit, service.sign_in_by_link(&secret)?, next)),
        None => Ok(Answer::Page(access::sign_in(&visit.viewer, &next, false))),
    }
}

pub fn sign_in(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let (token, next) = (service.sign_in(&visit.text("key"))?, visit.next());
    Ok(entered(visit, token, next))
}

fn entered(visit: &Visit, token: Option<String>, next: String) -> Answer {
    match token {
        Some(_) => Answer::SignIn { token, next },
        None => Answer::Refusal(StatusCode::FORBIDDEN, access::sign_in(&visit.viewer, &next, true)),
    }
}

pub fn sign_out(service: &Service, visit: &mut Visit) -> Result<Answer> {
    visit.token.iter().try_for_each(|token| service.sign_out(token))?;
    Ok(Answer::SignIn { token: None, next: "/".into() })
}

pub fn language(_: &Service, visit: &mut Visit) -> Result<Answer> {
    Ok(Answer::Language { tag: if visit.text("to") == "en" { "en" } else { "es" }, next: visit.next() })
}
