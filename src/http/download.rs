//! A finished conversion as a response.

use std::io::{self, Read, Write};

use actix_web::http::header::ContentDisposition;
use actix_web::{HttpResponse, HttpResponseBuilder, web};

use super::{Reply, Shared, blocking};
use crate::bytes::{Blob, Spool};
use crate::convert::{Converted, Format, XLSX};
use crate::error::{Error, Result};
use crate::service::Service;

/// Output held until it is known to be whole, so that a refusal can still set the status.
pub struct Download {
    bytes: Blob,
    format: Format,
    converted: Converted,
}

impl Download {
    pub fn of(format: Format, write: impl FnOnce(&mut dyn Write) -> Result<Converted>) -> Result<Self> {
        let mut spool = Spool::default();
        let converted = write(&mut spool)?;
        Ok(Self { bytes: spool.finish()?, format, converted })
    }

    pub fn sha256(&self) -> io::Result<String> {
        self.bytes.sha256()
    }

    pub fn respond(self, mut response: HttpResponseBuilder, name: &str) -> Reply {
        let Self { bytes, format, converted: Converted { report, packaging, .. } } = self;
        let versions: Vec<_> =
            report.crosswalks.iter().map(|(standard, version)| format!("{standard}@{version}")).collect();
        response.content_type(format.media_type(packaging));
        response.insert_header(ContentDisposition::attachment(format!(
            "{}.{}",
            plain_name(name),
            format.extension(packaging)
        )));
        response.insert_header(("Pasarela-Totals", serde_json::json!(report.totals).to_string()));
        response.insert_header(("Pasarela-Crosswalks", versions.join(", ")));
        report.huella.map(|huella| response.insert_header(("Pasarela-Huella", huella)));
        stream(response, &bytes)
    }
}

/// The xlsx that `write` makes.
pub async fn workbook(
    service: &Shared,
    name: &str,
    write: impl FnOnce(&Service, &mut dyn Write) -> Result<()> + Send + 'static,
) -> Reply {
    let made = blocking(service, move |service| {
        let mut spool = Spool::default();
        write(service, &mut spool).and_then(|()| Ok(spool.finish()?))
    });
    let mut response = HttpResponse::Ok();
    response.content_type(XLSX).insert_header(ContentDisposition::attachment(format!("{name}.xlsx")));
    stream(response, &made.await?)
}

/// A name that any header and any file system takes.
pub fn plain_name(name: &str) -> String {
    name.chars().take(100).map(|c| if c.is_ascii_alphanumeric() || "_-.".contains(c) { c } else { '_' }).collect()
}

/// Ends the response with bytes that are on this machine.
pub fn stream(mut response: HttpResponseBuilder, bytes: &Blob) -> Reply {
    let chunks = futures_util::stream::try_unfold(bytes.open().map_err(Error::from)?, async |mut reader| {
        let read = web::block(move || {
            let mut chunk = Vec::new();
            reader
                .by_ref()
                .take(256 << 10)
                .read_to_end(&mut chunk)
                .map(|read| (read > 0).then(|| (web::Bytes::from(chunk), reader)))
        });
        read.await.map_err(io::Error::other)?
    });
    Ok(response.no_chunking(bytes.len()).streaming(chunks))
}
