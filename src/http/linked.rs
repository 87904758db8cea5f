//! Linked data: each resource, our vocabulary, and the whole graph.

use actix_web::http::StatusCode;
use actix_web::http::header::{CONTENT_SECURITY_POLICY, ContentDisposition};
use actix_web::{HttpRequest, HttpResponse, get, web};
use oxrdf::Triple;
use oxrdfio::RdfFormat;

use super::accept::{self, GRAPHS, HTML, N_TRIPLES, TURTLE};
use super::auth::Visitor;
use super::query::Query;
use super::upload::Binary;
use super::{Problem, Reply, Shared, blocking};
use crate::error::Error;
use crate::formats::rico::{self, iris};
use crate::web::{self as pages, Language};

fn not_acceptable() -> Problem {
    Problem::new(StatusCode::NOT_ACCEPTABLE, "it comes in Turtle, JSON-LD, RDF/XML, N-Triples or HTML")
}

/// The triples in the syntax that the caller likes, or as the page if there is one.
pub fn graph(request: &HttpRequest, page: Option<&dyn Fn(Language) -> maud::Markup>, triples: &[Triple]) -> Reply {
    let (mut query, offers) = (Query::of(request)?, [&GRAPHS[..], page.map(|_| HTML).as_slice()].concat());
    let media_type = accept::choose(request, query.take("format").as_deref(), &offers).ok_or_else(not_acceptable)?;
    let mut response = HttpResponse::Ok();
    response.content_type(accept::with_charset(media_type));
    let Some(syntax) = RdfFormat::from_media_type(media_type) else {
        let page = page.map(|page| page(pages::language_of(request))).unwrap_or_default();
        return Ok(response.insert_header((CONTENT_SECURITY_POLICY, pages::POLICY)).body(page.into_string()));
    };
    let mut writer = iris::Names::fixed().serializer(syntax).for_writer(Vec::new());
    triples.iter().try_for_each(|triple| writer.serialize_triple(triple)).map_err(Error::from)?;
    Ok(response.body(writer.finish().map_err(Error::from)?))
}

/// What the graph says of a resource
///
/// In Turtle, JSON-LD, RDF/XML, N-Triples or HTML, by `Accept` or `format`. With no key it sees the public view.
#[utoipa::path(
    tag = "graph",
    path = "/id/{id}",
    security((), ("key" = [])),
    params(("id" = String, Path, example = "ES_A01999901_2024_EXP_DEMO1"), ("format" = Option<String>, Query)),
    responses((status = 200, description = "Its triples, and those of its nodes", body = Binary, content_type = "*/*")),
)]
#[get("/id/{id:.+}")]
pub async fn get_resource(visitor: Visitor, service: Shared, request: HttpRequest) -> Reply {
    // A slash parts a resource from its node, unless it is encoded. The rest is spelt again as the IRI spells it.
    let steps = request
        .uri()
        .path()
        .split('/')
        .skip(2)
        .map(|step| percent_encoding::percent_decode_str(step).decode_utf8_lossy());
    let path = steps.map(|step| iris::of_unit("", &step).into_string()).collect::<Vec<_>>().join("/");
    let resource = blocking(&service, move |service| service.resource(&visitor.0, &path)).await?;
    graph(&request, Some(&|language| pages::resource(&resource, language)), &resource.triples)
}

/// Our vocabulary, with every value list in SKOS
#[utoipa::path(tag = "graph", security(()), responses((status = 200, description = "In an RDF syntax or HTML", body = Binary, content_type = "*/*")))]
#[get("/vocab")]
pub async fn get_vocabulary(request: HttpRequest) -> Reply {
    let triples = rico::vocabulary();
    graph(&request, Some(&|language| pages::vocabulary(&triples, language)), &triples)
}

/// The whole graph, streamed
///
/// With no key it is the public view. It is not one snapshot, and may state a shared node more than once.
#[utoipa::path(tag = "graph", security((), ("key" = [])), responses((status = 200, description = "N-Triples, which is also Turtle", body = Binary, content_type = "*/*")))]
#[get("/dump")]
pub async fn dump_graph(visitor: Visitor, service: Shared, request: HttpRequest) -> Reply {
    let audience = visitor.0.graph_audience()?;
    let chunks = futures_util::stream::try_unfold((service, String::new()), move |(service, after)| async move {
        let page = blocking(&service, move |service| {
            let lines = |triples: Vec<Triple>| triples.iter().map(|triple| format!("{triple} .\n")).collect::<String>();
            Ok(service.dump(audience, &after)?.map(|(triples, last)| (web::Bytes::from(lines(triples)), last)))
        });
        Ok::<_, Problem>(page.await?.map(|(bytes, last)| (bytes, (service, last))))
    });
    let media_type = accept::choose(&request, None, &[N_TRIPLES, TURTLE]).unwrap_or(N_TRIPLES.0);
    Ok(HttpResponse::Ok()
        .content_type(accept::with_charset(media_type))
        .insert_header(ContentDisposition::attachment("graph.nt"))
        .streaming(chunks))
}
