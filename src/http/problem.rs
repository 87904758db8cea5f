//! Errors as RFC 9457 problem documents.

use actix_web::http::StatusCode;
use actix_web::http::header::{RETRY_AFTER, WWW_AUTHENTICATE};
use actix_web::{HttpResponse, ResponseError};
use serde::Serialize;
use utoipa::ToSchema;

use crate::error::Error;
use crate::report::{Finding, Report};

/// Why a request failed.
#[derive(Debug, Serialize, ToSchema, thiserror::Error)]
#[error("{detail}")]
pub struct Problem {
    /// Always `about:blank`: the status and the findings' codes tell problems apart.
    r#type: &'static str,
    title: &'static str,
    status: u16,
    detail: String,
    /// Every fault found, in the records or in a crosswalk.
    pub(super) findings: Vec<Finding>,
    /// The whole report of a refused conversion.
    #[serde(skip_serializing_if = "Option::is_none")]
    report: Option<Box<Report>>,
}

impl Problem {
    pub fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        let title = status.canonical_reason().unwrap_or_default();
        Self {
            r#type: "about:blank",
            title,
            status: status.as_u16(),
            detail: detail.into(),
            findings: Vec::new(),
            report: None,
        }
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let detail = error.to_string();
        let unprocessable =
            |findings, report| Self { findings, report, ..Self::new(StatusCode::UNPROCESSABLE_ENTITY, &*detail) };
        match error {
            Error::Usage(_) => Self::new(StatusCode::BAD_REQUEST, detail),
            Error::Input { place, cause } => Self {
                findings: vec![Finding::new("read.failed", &[&cause]).at(&place)],
                ..Self::new(StatusCode::BAD_REQUEST, detail)
            },
            Error::Crosswalk(findings) => unprocessable(findings, None),
            Error::Refused(report) => {
                unprocessable(report.findings.clone(), Some(report).filter(|report| !report.from.is_empty()))
            }
            Error::NotFound(_) => Self::new(StatusCode::NOT_FOUND, detail),
            Error::Unconfirmed(findings) => Self { findings, ..Self::new(StatusCode::CONFLICT, detail) },
            Error::Limit(_) => unprocessable(Vec::new(), None),
            Error::Busy(_) => Self::new(StatusCode::SERVICE_UNAVAILABLE, detail),
            Error::Archive(_) => Self::new(StatusCode::FAILED_DEPENDENCY, detail),
            Error::Stale(_) => Self::new(StatusCode::PRECONDITION_FAILED, detail),
            Error::Forbidden(_) => Self::new(StatusCode::FORBIDDEN, detail),
            Error::Conflict(_) => Self::new(StatusCode::CONFLICT, detail),
            Error::Io(_) | Error::Storage(_) => {
                log::error!("{detail}");
                Self::new(
                    StatusCode::INTERNAL_SERVER_ERROR,
                    "the service could not read or write its data; its log says why",
                )
            }
        }
    }
}

impl ResponseError for Problem {
    fn status_code(&self) -> StatusCode {
        StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    fn error_response(&self) -> HttpResponse {
        let mut response = HttpResponse::build(self.status_code());
        if self.status_code() == StatusCode::UNAUTHORIZED {
            response.insert_header((WWW_AUTHENTICATE, "Bearer"));
        } else if [StatusCode::SERVICE_UNAVAILABLE, StatusCode::TOO_MANY_REQUESTS].contains(&self.status_code()) {
            response.insert_header((RETRY_AFTER, 5));
        }
        response.content_type("application/problem+json").json(self)
    }
}
