//! The commands that speak to an archive without the service, and the stand-in to try them on.

pub mod arxiu;
pub mod send;
pub mod status;

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::args::Shared;
use super::summary::say;
use super::{Status, secret};
use crate::delivery::{Destination, Outcome, Protocol};
use crate::error::{Error, Result};

#[derive(Args)]
pub struct Address {
    /// The archive's service; there is no default
    #[arg(long)]
    url: String,
    /// How long one call may take
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    timeout: u32,
}

impl Address {
    fn destination(&self, protocol: Protocol, adjust: impl FnOnce(&mut Destination)) -> Result<Destination> {
        let mut to = Destination::new(protocol, &self.url)?;
        (to.timeout_seconds, to.pause_milliseconds) = (self.timeout, 1000);
        if let Some(name) = [Some("ARCHIVA"), None, Some("ARXIU")][protocol as usize] {
            let unset = || Error::Usage(format!("set PASARELA_{name}_USER and PASARELA_{name}_PASSWORD"));
            (to.user, to.password) = secret(&format!("PASARELA_{name}_USER"))
                .zip(secret(&format!("PASARELA_{name}_PASSWORD")))
                .ok_or_else(unset)?;
        }
        adjust(&mut to);
        to.checked()
    }
}

#[derive(Args)]
pub struct Archive {
    #[command(flatten)]
    address: Address,
    /// The DIR3 code of the archive
    #[arg(long, value_name = "DIR3")]
    archive: String,
    /// The service that answers estadoEnvio, if it is not at --url
    #[arg(long, value_name = "URL")]
    status_url: Option<String>,
    /// Keep asking until the archive has ingested or refused the SIP
    #[arg(long)]
    wait: bool,
}

impl Archive {
    fn destination(&self, mtom: bool, ask_rules: bool) -> Result<Destination> {
        let (archive, status_url) = (Some(self.archive.clone()), self.status_url.clone());
        self.address.destination(Protocol::Archiva, |to| {
            (to.archive, to.status_url, to.mtom, to.ask_rules) = (archive, status_url, mtom, ask_rules)
        })
    }
}

#[derive(Args)]
pub struct Records {
    /// Files, folders or zips; - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

fn conclude(outcome: Outcome) -> Result<Status> {
    let (state, reason, status) = match outcome {
        Outcome::Again(reason) => return Err(Error::Archive(reason)),
        Outcome::Waiting(reason) => ("waiting", reason, Status::Done),
        Outcome::Accepted(reason) => ("accepted", reason, Status::Done),
        Outcome::Failed(reason, findings) => {
            findings.iter().for_each(|finding| say(format_args!("{finding}")));
            ("failed", reason, Status::Refused)
        }
    };
    writeln!(std::io::stdout(), "{state}: {reason}")?;
    Ok(status)
}

pub fn sandbox(port: u16) -> Result<Status> {
    let (address, running) = crate::sandbox::start(port)?;
    writeln!(
        std::io::stdout(),
        "a stand-in, and not a real archive; the user and the password are both {}",
        crate::sandbox::ACCOUNT
    )?;
    writeln!(
        std::io::stdout(),
        "listening on http://{address} (/archiva, /wanarc and /esb; /arrivals lists what it has taken)"
    )?;
    running.join().map_err(|_| Error::Storage("the sandbox failed".into()))??;
    Ok(Status::Done)
}
