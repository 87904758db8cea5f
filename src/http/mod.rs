//! The REST service. A handler parses, calls one service function on a blocking thread, and renders.

mod auth;
mod conversions;
mod crosswalks;
mod download;
mod problem;
mod query;
mod records;
mod upload;

use std::path::PathBuf;

use actix_web::http::StatusCode;
use actix_web::middleware::DefaultHeaders;
use actix_web::{App, HttpResponse, HttpServer, get, web};
use problem::Problem;
use utoipa::OpenApi;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa_actix_web::AppExt;
use utoipa_actix_web::service_config::ServiceConfig;
use utoipa_swagger_ui::SwaggerUi;

use crate::convert::Options;
use crate::error::{Error, Result};
use crate::service::Service;
use crate::store::Store;

pub struct Settings {
    pub data: PathBuf,
    pub listen: String,
    pub demo: bool,
    pub base_iri: Option<String>,
    pub admin_key: Option<String>,
}

type Shared = web::Data<Service>;
type Reply = std::result::Result<HttpResponse, Problem>;

#[derive(OpenApi)]
#[openapi(
    info(title = "Pasarela", description = "Converts, checks and holds Spanish administrative records. Errors are RFC 9457 problem documents."),
    components(schemas(crate::model::Records, crate::report::Language)),
    security(("key" = [])),
)]
struct Api;

fn routes(config: &mut ServiceConfig) {
    config.service(conversions::convert).service(conversions::report).service(conversions::check);
    config.service(records::import).service(records::export);
    config
        .service(crosswalks::list)
        .service(crosswalks::check)
        .service(crosswalks::download)
        .service(crosswalks::upload);
    config
        .service(crosswalks::discard)
        .service(crosswalks::publish)
        .service(crosswalks::diff)
        .service(crosswalks::try_on);
    config.service(crosswalks::table).service(health);
}

pub fn openapi() -> utoipa::openapi::OpenApi {
    let mut api = App::new().into_utoipa_app().openapi(Api::openapi()).configure(routes).split_for_parts().1;
    api.info.license = None;
    api.components
        .get_or_insert_default()
        .add_security_scheme("key", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    api
}

/// Runs `work` where it cannot hold up other requests.
async fn blocking<T: Send + 'static>(
    service: &Shared,
    work: impl FnOnce(&Service) -> Result<T> + Send + 'static,
) -> Result<T> {
    let service = service.clone();
    web::block(move || work(&service)).await.map_err(|error| Error::Storage(error.to_string()))?
}

/// Whether the service and its database answer
#[utoipa::path(tag = "operations", security(()), responses((status = 200, description = "They do", body = String)))]
#[get("/healthz")]
async fn health(service: Shared) -> Reply {
    blocking(&service, Service::health).await?;
    Ok(HttpResponse::Ok().content_type("text/plain").body("ok\n"))
}

/// Serves until the process is told to stop.
pub fn serve(settings: &Settings) -> Result<()> {
    Options { base_iri: settings.base_iri.clone(), ..Options::default() }.checked_base_iri()?;
    let listener = std::net::TcpListener::bind(&settings.listen)
        .map_err(|error| Error::Usage(format!("cannot listen on {}: {error}", settings.listen)))?;
    let address = listener.local_addr()?;
    actix_web::rt::System::new().block_on(async {
        let service = Shared::new(Service::new(Store::open(&settings.data).await?, settings.base_iri.clone()));
        let (given, demo) = (settings.admin_key.clone(), settings.demo);
        if let Some(key) = blocking(&service, move |service| service.ensure_admin_key(given.as_deref())).await? {
            eprintln!("admin key, shown only now: {key}");
        }
        for id in blocking(&service, move |service| if demo { service.load_demo() } else { Ok(Vec::new()) }).await? {
            eprintln!("demo record: http://{address}/v1/records/{id}");
        }
        let api = openapi();
        let server = HttpServer::new(move || {
            let app = App::new().app_data(service.clone()).into_utoipa_app().configure(routes).into_app();
            app.wrap(DefaultHeaders::new().add(("X-Content-Type-Options", "nosniff")))
                .service(web::redirect("/", "/docs/"))
                .service(web::redirect("/docs", "/docs/"))
                .service(
                    SwaggerUi::new("/docs/{_:.*}")
                        .url("/openapi.json", api.clone())
                        .config(utoipa_swagger_ui::Config::default().validator_url("none")),
                )
                .default_service(web::to(async || {
                    Reply::Err(Problem::new(
                        StatusCode::NOT_FOUND,
                        "there is no such route, or it takes another method; see /docs",
                    ))
                }))
        });
        let server = server.shutdown_timeout(10).listen(listener)?.run();
        eprintln!("listening on http://{address} (API documentation at /docs)");
        Ok(server.await?)
    })
}
