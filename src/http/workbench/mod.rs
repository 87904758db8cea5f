//! The workbench's routes. A handler runs on a blocking thread, calls the service, and picks a page of [`crate::web`].

mod access;
mod convert;
mod crosswalks;
mod desks;
mod records;
mod sparql;
mod transfers;
mod visit;

use actix_web::http::Method;
use actix_web::{HttpResponse, web};
pub use desks::Desks;
pub use visit::token;
use visit::{Handler, route};

use crate::store::Role;

const ANYONE: Option<Role> = None;
const STAFF: Option<Role> = Some(Role::Tramitador);
const ARCHIVIST: Option<Role> = Some(Role::Archivist);

const PAGES: [(&str, Option<Role>, Handler); 22] = [
    ("/", ANYONE, access::home),
    ("/ui/sign-in", ANYONE, access::form),
    ("/ui/language", ANYONE, access::language),
    ("/ui/convert", STAFF, convert::start),
    ("/ui/convert/{desk}", STAFF, convert::show),
    ("/ui/convert/{desk}/result", STAFF, convert::download),
    ("/ui/convert/{desk}/account", STAFF, convert::account),
    ("/ui/convert/{desk}/incidents", STAFF, convert::incidents),
    ("/ui/records", ANYONE, records::browse),
    ("/ui/resource/{path:.*}", ANYONE, records::resource),
    ("/ui/records/{id}", ANYONE, records::show),
    ("/ui/records/{id}/download", ANYONE, records::download),
    ("/ui/records/{id}/content", STAFF, records::content),
    ("/ui/records/{id}/publish", ARCHIVIST, records::preview),
    ("/ui/crosswalks", STAFF, crosswalks::overview),
    ("/ui/crosswalks/pair", STAFF, crosswalks::pair),
    ("/ui/crosswalks/{standard}/{version}", STAFF, crosswalks::compare),
    ("/ui/crosswalks/{standard}/{version}/table", STAFF, crosswalks::table),
    ("/ui/sparql", ANYONE, sparql::editor),
    ("/ui/transfers", STAFF, transfers::list),
    ("/ui/transfers/{id}", STAFF, transfers::show),
    ("/ui/transfers/{id}/package", STAFF, transfers::package),
];

const FORMS: [(&str, Option<Role>, Handler); 17] = [
    ("/ui/sign-in", ANYONE, access::sign_in),
    ("/ui/sign-out", ANYONE, access::sign_out),
    ("/ui/convert", STAFF, convert::open),
    ("/ui/convert/{desk}/target", STAFF, convert::choose),
    ("/ui/convert/{desk}/values", STAFF, convert::fill),
    ("/ui/convert/{desk}/store", STAFF, convert::store),
    ("/ui/convert/{desk}/close", STAFF, convert::close),
    ("/ui/records/{id}/publish", ARCHIVIST, records::publish),
    ("/ui/records/{id}/withdraw", ARCHIVIST, records::withdraw),
    ("/ui/crosswalks", ARCHIVIST, crosswalks::draft),
    ("/ui/crosswalks/{standard}/{version}", STAFF, crosswalks::compare),
    ("/ui/crosswalks/{standard}/{version}/publish", ARCHIVIST, crosswalks::publish),
    ("/ui/crosswalks/{standard}/{version}/activate", ARCHIVIST, crosswalks::put_in_force),
    ("/ui/crosswalks/{standard}/{version}/discard", ARCHIVIST, crosswalks::discard),
    ("/ui/sparql", ANYONE, sparql::run),
    ("/ui/transfers", STAFF, transfers::queue),
    ("/ui/transfers/{id}/retry", STAFF, transfers::retry),
];

pub fn routes(config: &mut web::ServiceConfig) {
    for (method, table) in [(Method::GET, &PAGES[..]), (Method::POST, &FORMS[..])] {
        for (path, need, handler) in table {
            config.route(path, route(method.clone(), *need, *handler));
        }
    }
    for (name, media_type, content) in crate::web::ASSETS {
        let asset = move || async move { HttpResponse::Ok().content_type(media_type).body(content) };
        config.route(&format!("/ui/assets/{name}"), web::get().to(asset));
    }
}
