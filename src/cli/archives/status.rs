//! `pasarela status`: how a package stands at an archive.

use std::path::PathBuf;

use clap::Subcommand;

use super::{Address, Archive, conclude};
use crate::bytes::Blob;
use crate::cli::Status;
use crate::cli::output::Pending;
use crate::delivery::{Outcome, Protocol, archiva, arxiu, wanarc};
use crate::error::{Error, Result};
use crate::formats::Packaging;

#[derive(Subcommand)]
pub enum StatusOf {
    /// A SIP at @rchivA
    Archiva {
        /// Its huella, or the SIP itself
        #[arg(value_name = "HUELLA|SIP.zip")]
        sip: String,
        #[command(flatten)]
        archive: Archive,
        /// Fetch the SIP, which the archive gives once its ingreso is complete
        #[arg(long, value_name = "FILE")]
        fetch: Option<PathBuf>,
    },
    /// A request of descriptions at @rchivA
    Wanarc {
        solicitud: String,
        #[command(flatten)]
        address: Address,
        /// The idIngSisExt that it was sent with
        #[arg(long, value_name = "ID")]
        ingreso: String,
    },
    /// A file of the Arxiu
    Arxiu {
        node: String,
        #[command(flatten)]
        address: Address,
    },
}

pub fn status(command: StatusOf) -> Result<Status> {
    conclude(match command {
        StatusOf::Archiva { sip, archive, fetch } => {
            let (to, is_huella) = (archive.destination(false, false)?, sip.len() == 32 && hex::decode(&sip).is_ok());
            let of_file = || {
                Blob::from_path(sip.as_ref())
                    .and_then(|file| archiva::huella(&file))
                    .map_err(|error| Error::in_file(&sip, error))
            };
            let (huella, mut round) = (if is_huella { sip.to_lowercase() } else { of_file()? }, 0);
            let outcome = loop {
                match archiva::status(&to, &huella)? {
                    Outcome::Waiting(_) if archive.wait => (std::thread::sleep(to.pause(round)), round += 1).0,
                    outcome => break outcome,
                }
            };
            if let Some(path) = fetch {
                let Some(sip) = archiva::ingested(&to, &huella)? else {
                    return conclude(Outcome::Failed(
                        "the archive does not give the SIP back, so its ingreso is not complete".into(),
                        Vec::new(),
                    ));
                };
                let mut pending = Pending::new(Some(&path))?;
                sip.copy_to(pending.sink())?;
                pending.commit(Some(&path), Packaging::Zip)?;
            }
            outcome
        }
        StatusOf::Wanarc { solicitud, address, ingreso } => {
            wanarc::status(&address.destination(Protocol::Wanarc, |_| ())?, &ingreso, &solicitud)?
        }
        StatusOf::Arxiu { node, address } => arxiu::status(&address.destination(Protocol::Arxiu, |_| ())?, &node)?,
    })
}
