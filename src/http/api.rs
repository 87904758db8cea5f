//! The routes, and the OpenAPI document that is made from them.

use actix_web::App;
use utoipa::openapi::path::{Operation, ParameterBuilder, ParameterIn};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{Content, Ref, RefOr, Required, ResponseBuilder};
use utoipa::{OpenApi, PartialSchema};
use utoipa_actix_web::AppExt;
use utoipa_actix_web::service_config::ServiceConfig;

use super::{
    Problem, context, conversions, crosswalks, documentos, expedientes, keys, linked, oai, observe, records, sparql,
    transfers,
};

#[derive(OpenApi)]
#[openapi(
    info(title = "Pasarela", description = "Converts, checks and holds Spanish administrative records. Errors are RFC 9457 problem documents."),
    components(schemas(crate::model::Records, crate::report::Language, crate::service::DueKind, crate::store::TransferState, Problem)),
    security(("key" = [])),
)]
struct Api;

/// What any route may answer. The last two are only for routes that change or take something.
const PROBLEMS: [(&str, &str); 11] = [
    ("400", "Bad parameters, or unreadable input"),
    ("401", "No key, or one that is not in force"),
    ("403", "The key's role or organs do not allow it"),
    ("404", "It does not exist, or is out of the key's reach"),
    ("406", "It does not come in any type that Accept allows"),
    ("424", "An archive could not be reached, or refused"),
    ("503", "It cannot be done just now; Retry-After says when to try again"),
    ("409", "It contradicts what is stored, or the state of the record"),
    ("422", "The values break a rule, and the findings say which; or it went past a limit"),
    ("412", "The record no longer has the ETag in If-Match"),
    ("413", "The body is too large"),
];

pub fn routes(config: &mut ServiceConfig) {
    macro_rules! serve {
        ($($module:ident: $($route:ident)*;)*) => { $($(config.service($module::$route);)*)* };
    }
    serve! {
        conversions: convert report check incidents template;
        records: import list_records export get_history publish_record unpublish_record;
        sparql: query_by_get query_by_post;
        linked: get_resource get_vocabulary dump_graph;
        oai: harvest_by_get harvest_by_post;
        expedientes: open_expediente list_expedientes get_expediente describe_expediente discard_expediente;
        expedientes: add_carpeta discard_carpeta to_be_signed close_expediente;
        documentos: add_documento list_documentos get_documento describe_documento discard_documento;
        documentos: get_content replace_content finalise_documento move_documento;
        context: list_series load_series get_serie put_serie list_agents load_agents get_agent put_agent list_due;
        crosswalks: list check download upload discard publish activate diff try_on table;
        transfers: queue_transfer list_transfers get_transfer get_package retry_transfer release_transfer;
        transfers: get_links list_destinations search_arxiu pull_from_arxiu;
        keys: list_keys create_key revoke_key;
        observe: health metrics;
    }
}

pub fn openapi() -> utoipa::openapi::OpenApi {
    let mut api = App::new().into_utoipa_app().openapi(Api::openapi()).configure(routes).split_for_parts().1;
    api.info.license = None;
    api.components
        .get_or_insert_default()
        .add_security_scheme("key", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    for (path, item) in &mut api.paths.paths {
        let changing = [&mut item.post, &mut item.put, &mut item.patch, &mut item.delete]
            .map(|operation| (operation, &PROBLEMS[..]));
        for (operation, problems) in changing.into_iter().chain([(&mut item.get, &PROBLEMS[..9])]) {
            if let Some(operation) = operation {
                complete(operation, path, if matches!(&**path, "/healthz" | "/metrics") { &[] } else { problems });
            }
        }
    }
    api
}

/// Adds what would otherwise be repeated on most routes.
fn complete(operation: &mut Operation, path: &str, problems: &[(&str, &str)]) {
    let parameters = operation.parameters.get_or_insert_default();
    if path.contains("{id}")
        && !parameters.iter().any(|parameter| matches!(parameter, RefOr::T(known) if known.name == "id"))
    {
        let id = ParameterBuilder::new().name("id").parameter_in(ParameterIn::Path).required(Required::True);
        parameters.insert(0, id.description(Some("Percent-encoded")).schema(Some(String::schema())).build().into());
    }
    // Bytes of any type may happen to be JSON, which no schema for bytes allows.
    for response in operation.responses.responses.values_mut() {
        if let RefOr::T(response) = response
            && let Some(any) = response.content.get_mut("*/*")
        {
            let bytes = std::mem::replace(any, Content::default().into());
            response.content.shift_insert(0, "application/octet-stream".into(), bytes);
        }
    }
    for (status, description) in problems {
        let content = Content::new(Some(Ref::from_schema_name("Problem")));
        let response = ResponseBuilder::new().description(*description).content("application/problem+json", content);
        operation.responses.responses.insert((*status).to_owned(), response.into());
    }
}
