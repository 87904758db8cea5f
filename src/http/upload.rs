//! A request body: one file, or a form of several. It is spooled as it arrives.

use std::io::Write;
use std::ops::Range;

use actix_multipart::Multipart;
use actix_web::http::StatusCode;
use actix_web::{HttpMessage, HttpRequest, web};
use futures_util::{Stream, TryStreamExt};
use utoipa::ToSchema;

use super::Problem;
use super::query::{Query, Shared};
use crate::bytes::{Blob, Input, Spool};
use crate::convert::Options;
use crate::error::{Error, Result};
use crate::limits;
use crate::service::Service;

/// The form that a route takes in place of a single file. Any option may be a text field too.
#[derive(ToSchema)]
#[allow(dead_code)]
pub struct Form {
    /// The records: files or zips.
    #[schema(value_type = Vec<Binary>)]
    file: (),
    /// The expediente's additional metadata, in the Toolkit's XML or JSON.
    #[schema(value_type = Option<Binary>)]
    metadata: (),
    /// The same for documentos.
    #[schema(value_type = Option<Vec<Binary>>)]
    document_metadata: (),
}

/// The bytes of a file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[allow(dead_code)]
pub struct Binary(());

pub struct Upload {
    pub query: Query,
    /// Field, file name and bytes.
    files: Vec<(String, Option<String>, Blob)>,
}

impl Upload {
    pub async fn receive(request: &HttpRequest, body: web::Payload) -> Result<Self, Problem> {
        let (mut query, mut spool, mut parts) = (Query::of(request)?, Spool::default(), Vec::new());
        if request.content_type().eq_ignore_ascii_case("multipart/form-data") {
            let mut form = Multipart::new(request.headers(), body);
            while let Some(field) = in_time(form.try_next()).await?.map_err(broken)? {
                if parts.len() >= limits::ZIP_ENTRIES {
                    return Err(Problem::new(
                        StatusCode::PAYLOAD_TOO_LARGE,
                        format!("a form may have {} parts", limits::ZIP_ENTRIES),
                    ));
                }
                let name = field.name().unwrap_or_default().replace('-', "_");
                let file_name = field.content_disposition().and_then(|header| header.get_filename()).map(str::to_owned);
                parts.push((name, file_name, append(&mut spool, field).await?));
            }
        } else {
            parts.push(("file".to_owned(), None, append(&mut spool, body).await?));
        }
        let (all, mut files) = (spool.finish().map_err(Error::from)?, Vec::new());
        for (name, file_name, range) in parts {
            let blob = all.slice(range);
            match file_name {
                None if !matches!(name.as_str(), "file" | "metadata" | "document_metadata" | "signature") => query
                    .0
                    .push((name, String::from_utf8_lossy(&blob.head(limits::JSON_BODY).map_err(Error::from)?).into())),
                // A browser sends an empty part for a file input that was left alone.
                _ if blob.is_empty() && file_name.as_ref().is_none_or(|name| name.is_empty()) => {}
                _ => files.push((name, file_name, blob)),
            }
        }
        Ok(Self { query, files })
    }

    /// The name and the bytes of the file in this field of a form. A body that is not a form is the field `file`.
    pub fn take_file(&mut self, field: &str) -> Option<(Option<String>, Blob)> {
        let position = self.files.iter().position(|(known, ..)| known == field)?;
        let (_, name, blob) = self.files.remove(position);
        Some((name, blob))
    }

    /// A request whose fields are all text.
    pub fn of_fields(query: Query) -> Self {
        Self { query, files: Vec::new() }
    }

    /// What a person picked or dropped, and a name for it. Among several files, those that are not records are passed over.
    pub fn take_picked(&mut self) -> Result<(String, Input)> {
        let (mut input, files) = (Input::default(), std::mem::take(&mut self.files));
        let first = files.first().and_then(|(_, name, _)| name.clone()).unwrap_or_default();
        let count = files.len();
        for (field, name, blob) in files {
            let name = name.unwrap_or(field);
            if count == 1 { input.add_blob(&name, blob) } else { input.add_among_others(&name, blob) }?;
        }
        let name = match first.split_once('/') {
            Some((folder, _)) => folder.to_owned(),
            None if count > 1 => format!("{first} (+{})", count - 1),
            None => first,
        };
        Ok((name, input))
    }

    /// Refuses any parameter or file that has not been taken.
    pub fn must_be_spent(&self) -> Result<()> {
        self.query.must_be_spent()?;
        self.files.first().map_or(Ok(()), |(field, ..)| {
            Err(Error::Usage(format!("this route takes no file, or no second one, as {field:?}")))
        })
    }

    /// The input, which may be empty, and the options. Take the route's own parameters first.
    pub fn open(self, service: &Service) -> Result<(Input, Options)> {
        let (mut input, mut options) =
            (Input::default(), self.query.finish().and_then(|shared| Shared::options(shared, service))?);
        for (field, name, blob) in self.files {
            match field.as_str() {
                "metadata" => &mut options.metadata,
                "document_metadata" => &mut options.document_metadata,
                _ => &mut input,
            }
            .add_blob(
                &name.unwrap_or_else(|| if field == "file" { "request body".into() } else { field.clone() }),
                blob,
            )?;
        }
        Ok((input, options))
    }
}

/// Waits for more of a body, but not for a client that has fallen silent.
pub async fn in_time<T>(more: impl Future<Output = T>) -> Result<T, Problem> {
    actix_web::rt::time::timeout(limits::SILENCE, more).await.map_err(|_| {
        let seconds = limits::SILENCE.as_secs();
        Problem::new(StatusCode::REQUEST_TIMEOUT, format!("the body stopped arriving for {seconds} seconds"))
    })
}

fn broken(error: impl std::fmt::Display) -> Problem {
    Problem::new(StatusCode::BAD_REQUEST, format!("the body cannot be read: {error}"))
}

async fn append<E: std::fmt::Display>(
    spool: &mut Spool,
    mut stream: impl Stream<Item = Result<web::Bytes, E>> + Unpin,
) -> Result<Range<u64>, Problem> {
    let start = spool.len();
    while let Some(chunk) = in_time(stream.try_next()).await?.map_err(broken)? {
        if spool.len() + chunk.len() as u64 > limits::REQUEST_BODY {
            return Err(Problem::new(
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("a body may have {} bytes", limits::REQUEST_BODY),
            ));
        }
        spool.write_all(&chunk).map_err(Error::from)?;
    }
    Ok(start..spool.len())
}
