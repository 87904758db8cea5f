//! A stand-in for the three archive services, on loopback, with all that it is sent in memory or temporary files.
//!
//! It is made from the documents, and shares no message with the clients. It proves nothing about the real services.

mod archiva;
mod arxiu;
mod nodes;
mod wanarc;

use std::io::Write;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use actix_web::http::StatusCode;
use actix_web::{App, HttpRequest, HttpResponse, HttpServer, web};
use futures_util::TryStreamExt;

use crate::bytes::{Blob, Spool};
use crate::delivery::{Destination, Protocol};
use crate::error::{Error, Result};
use crate::xml::{Writer, soap};

/// The user, and the password too.
pub const ACCOUNT: &str = "sandbox";
/// The one archive that its @rchivA has.
pub const ARCHIVE: &str = "A01999900";

#[derive(Default)]
struct Sandbox {
    sips: Mutex<archiva::Sips>,
    solicitudes: Mutex<wanarc::Solicitudes>,
    nodes: Mutex<nodes::Nodes>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Status, media type and body.
struct Reply(u16, String, Vec<u8>);

/// A SOAP message whose body `fill` writes.
fn envelope(status: u16, fill: impl FnOnce(&mut Writer)) -> Result<Reply> {
    let mut bytes = Vec::new();
    let mut xml = Writer::new(&mut bytes);
    soap::start(&mut xml)
        .attribute("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
        .attribute("xmlns:soapenc", soap::ENCODING);
    fill(xml.start("soapenv:Body"));
    xml.finish()?;
    Ok(Reply(status, "text/xml; charset=UTF-8".into(), bytes))
}

fn fault(code: &str, words: &str) -> Result<Reply> {
    envelope(500, |xml| {
        _ = xml.start("soapenv:Fault").leaf("faultcode", &format!("soapenv:{code}")).leaf("faultstring", words)
    })
}

impl Sandbox {
    fn answer(&self, path: &str, media_type: &str, body: &Blob) -> Result<Reply> {
        match path.trim_matches('/').split('/').collect::<Vec<_>>()[..] {
            ["archiva", ..] => archiva::answer(&self.sips, media_type, body),
            ["wanarc"] => wanarc::answer(&mut locked(&self.solicitudes), body),
            ["esb", "services", operation] => Ok(arxiu::answer(&mut locked(&self.nodes), operation, &body.to_vec()?)),
            ["arrivals"] => {
                let (sips, solicitudes, files) = (
                    locked(&self.sips).arrivals(),
                    locked(&self.solicitudes).arrivals(),
                    locked(&self.nodes).arrivals(),
                );
                let arrivals = serde_json::json!({ "archiva": sips, "wanarc": solicitudes, "arxiu": files });
                Ok(Reply(200, "application/json".into(), format!("{arrivals:#}\n").into()))
            }
            _ => Ok(Reply(404, "text/plain".into(), "the services are at /archiva, /wanarc and /esb\n".into())),
        }
    }
}

async fn serve(
    sandbox: web::Data<Sandbox>,
    request: HttpRequest,
    mut body: web::Payload,
) -> actix_web::Result<HttpResponse> {
    let mut spool = Spool::default();
    while let Some(chunk) = body.try_next().await? {
        spool.write_all(&chunk)?;
    }
    let media_type =
        request.headers().get("content-type").and_then(|value| value.to_str().ok()).unwrap_or_default().to_owned();
    let (path, body) = (request.path().to_owned(), spool.finish()?);
    let reply = web::block(move || {
        sandbox.answer(&path, &media_type, &body).or_else(|error| fault("Client", &error.to_string()))
    })
    .await?;
    let Reply(status, media_type, bytes) = reply.map_err(actix_web::error::ErrorInternalServerError)?;
    Ok(HttpResponse::build(StatusCode::from_u16(status).unwrap_or_default()).content_type(media_type).body(bytes))
}

/// Serves on a thread of its own. Port 0 takes any that is free.
pub fn start(port: u16) -> Result<(SocketAddr, JoinHandle<std::io::Result<()>>)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .map_err(|error| Error::Usage(format!("cannot listen on port {port}: {error}")))?;
    let (address, sandbox) = (listener.local_addr()?, web::Data::new(Sandbox::default()));
    let app = move || App::new().app_data(sandbox.clone()).default_service(web::to(serve));
    let run = async move || HttpServer::new(app).workers(1).disable_signals().listen(listener)?.run().await;
    Ok((address, std::thread::spawn(move || actix_web::rt::System::new().block_on(run()))))
}

/// The three services of a sandbox at that address, as the demo has them.
pub fn destinations(address: SocketAddr) -> Result<indexmap::IndexMap<String, Destination>> {
    let services = [
        ("archiva", Protocol::Archiva, "archiva"),
        ("wanarc", Protocol::Wanarc, "wanarc"),
        ("arxiu", Protocol::Arxiu, "esb"),
    ];
    let destination = |(name, protocol, path): (&str, _, &str)| {
        let mut to = Destination::new(protocol, &format!("http://{address}/{path}"))?;
        (to.user, to.password, to.pause_milliseconds, to.timeout_seconds) = (ACCOUNT.into(), ACCOUNT.into(), 500, 60);
        (to.archive, to.ingreso) =
            ((protocol == Protocol::Archiva).then(|| ARCHIVE.into()), (protocol == Protocol::Wanarc).then_some(1));
        Ok((name.to_owned(), to))
    };
    services.into_iter().map(destination).collect()
}
