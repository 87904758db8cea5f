//! A documento's bytes as a response, whole or by range.

use actix_web::http::StatusCode;
use actix_web::http::header::{
    self, Charset, ContentDisposition, DispositionParam, ExtendedValue, Header, HeaderValue, Range,
};
use actix_web::{HttpRequest, HttpResponse};

use super::download::{plain_name, stream};
use super::{Reply, Shared, auth, blocking, json};
use crate::service::StoredContent;

pub async fn respond(service: &Shared, request: &HttpRequest, content: StoredContent) -> Reply {
    let (tag, size) = (format!("\"{}.{}\"", content.version, content.sha256), content.size);
    if let Some(response) = json::unchanged(request, &tag) {
        return Ok(response);
    }
    let mut response = HttpResponse::Ok();
    let is_current = auth::header(request, "if-range").is_none_or(|known| known == tag);
    let range = match Range::parse(request) {
        Ok(Range::Bytes(ranges)) if ranges.len() == 1 && is_current => {
            let Some((first, last)) = ranges[0].to_satisfiable_range(size) else {
                return Ok(HttpResponse::RangeNotSatisfiable()
                    .insert_header((header::CONTENT_RANGE, format!("bytes */{size}")))
                    .finish());
            };
            response
                .status(StatusCode::PARTIAL_CONTENT)
                .insert_header((header::CONTENT_RANGE, format!("bytes {first}-{last}/{size}")));
            first..last + 1
        }
        _ => 0..size,
    };
    let media_type = content
        .media_type
        .as_deref()
        .filter(|text| text.contains('/'))
        .and_then(|text| HeaderValue::from_str(text).ok());
    let mut disposition = ContentDisposition::attachment(plain_name(&content.name));
    let value = content.name.chars().take(200).collect::<String>().into_bytes();
    disposition.parameters.push(DispositionParam::FilenameExt(ExtendedValue {
        charset: Charset::Ext("UTF-8".into()),
        language_tag: None,
        value,
    }));
    response
        .insert_header(disposition)
        .insert_header((header::ETAG, tag))
        .insert_header((header::ACCEPT_RANGES, "bytes"));
    // What was uploaded must never run in the service's origin.
    response.insert_header((header::CONTENT_SECURITY_POLICY, "sandbox; default-src 'none'"));
    response.content_type(media_type.unwrap_or(HeaderValue::from_static("application/octet-stream")));
    stream(response, &blocking(service, move |service| service.content_bytes(&content, range)).await?)
}
