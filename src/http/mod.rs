//! The REST service. A handler parses, calls one service function on a blocking thread, and renders.

mod accept;
mod api;
mod auth;
mod content;
mod context;
mod conversions;
mod cors;
mod crosswalks;
mod documentos;
mod download;
mod expedientes;
mod json;
mod keys;
mod linked;
mod oai;
mod observe;
mod problem;
mod query;
mod rate;
mod records;
mod search;
mod sparql;
mod transfers;
mod upload;
mod workbench;

use std::net::TcpListener;
use std::sync::Arc;

use actix_web::http::StatusCode;
use actix_web::middleware::{DefaultHeaders, from_fn};
use actix_web::{App, HttpRequest, HttpResponse, HttpServer, web};
pub use api::openapi;
pub use observe::start_log;
use problem::Problem;
pub use rate::Rates;
use utoipa_actix_web::AppExt;
use utoipa_swagger_ui::SwaggerUi;

use crate::error::{Error, Result};
use crate::service::Service;

/// How long requests in hand may take to finish once the process is told to stop.
const SECONDS_TO_STOP: u64 = 30;

type Shared = web::Data<Service>;
type Reply = std::result::Result<HttpResponse, Problem>;
type Id = web::Path<String>;

/// Runs `work` where it cannot hold up other requests.
async fn blocking<T: Send + 'static>(
    service: &Shared,
    work: impl FnOnce(&Service) -> Result<T> + Send + 'static,
) -> Result<T> {
    let service = service.clone();
    web::block(move || work(&service)).await.map_err(|error| Error::Storage(error.to_string()))?
}

/// Scheme and host, as the caller or its proxy states them.
fn own_address(request: &HttpRequest) -> String {
    let connection = request.connection_info();
    let stated = format!("{}://{}", connection.scheme(), connection.host());
    reqwest::Url::parse(&stated).map_or_else(|_| "http://localhost".into(), |url| url.origin().ascii_serialization())
}

/// Serves until the process is told to stop. `ready` is called once it is listening.
pub fn serve(service: Arc<Service>, listener: TcpListener, rates: Rates, ready: impl FnOnce()) -> Result<()> {
    let (service, api) = (Shared::from(service), openapi());
    let desks = web::Data::new(workbench::Desks::default());
    let limiter = web::Data::new(rate::Limiter::new(rates));
    let no_route = async || {
        Reply::Err(Problem::new(StatusCode::NOT_FOUND, "there is no such route, or it takes another method; see /docs"))
    };
    let app = move || {
        let docs = SwaggerUi::new("/docs/{_:.*}").url("/openapi.json", api.clone());
        let app = App::new().app_data(service.clone()).into_utoipa_app().configure(api::routes).into_app();
        // One address answers differently with a key, and a record may be withdrawn at any moment.
        let headers = [
            ("X-Content-Type-Options", "nosniff"),
            ("Cache-Control", "private, no-cache"),
            ("Vary", "Accept, Authorization"),
        ];
        app.wrap(headers.into_iter().fold(DefaultHeaders::new(), DefaultHeaders::add))
            .app_data(limiter.clone())
            .wrap(from_fn(rate::limit))
            .wrap(from_fn(cors::allow))
            .wrap(from_fn(observe::observe))
            .app_data(desks.clone())
            .configure(workbench::routes)
            .service(web::redirect("/docs", "/docs/"))
            .service(docs.config(utoipa_swagger_ui::Config::default().validator_url("none")))
            .default_service(web::to(no_route))
    };
    actix_web::rt::System::new().block_on(async {
        let server = HttpServer::new(app).shutdown_timeout(SECONDS_TO_STOP).listen(listener)?.run();
        ready();
        server.await
    })?;
    log::info!("stopped");
    Ok(())
}
