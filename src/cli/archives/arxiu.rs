//! `pasarela arxiu`: reading from the Balearic Arxiu, and the estimate that it asks for.

use std::io::Write;
use std::path::PathBuf;

use clap::Subcommand;

use super::{Address, Records};
use crate::cli::Status;
use crate::cli::args::input;
use crate::cli::output::write_file;
use crate::convert;
use crate::delivery::Protocol;
use crate::delivery::arxiu::{self, Search};
use crate::error::Result;
use crate::formats::Package;

#[derive(Subcommand)]
pub enum Arxiu {
    /// List the files or documents that fit, through all pages
    Search {
        #[command(flatten)]
        address: Address,
        #[command(flatten)]
        search: Search,
    },
    /// Fetch an expediente with its content, as a zip of the Arxiu's replies that `convert` and imports read
    Pull {
        node: String,
        #[command(flatten)]
        address: Address,
        #[arg(short, long, value_name = "FILE.zip")]
        output: PathBuf,
    },
    /// The estimate of load that the Arxiu asks of a new application, from sample records
    Estimate(Records),
}

pub fn arxiu(command: Arxiu) -> Result<Status> {
    let out = &mut std::io::stdout();
    match command {
        Arxiu::Search { address, mut search } => {
            let (to, mut next) = (address.destination(Protocol::Arxiu, |_| ())?, Some(0));
            while let Some(page) = next {
                search.page = page;
                let found = arxiu::search(&to, &search)?;
                for node in found.items {
                    let cells = [node.id, node.identifier.unwrap_or_default(), node.name]
                        .map(|cell| cell.replace(char::is_control, " "));
                    writeln!(out, "{}", cells.join("\t"))?;
                }
                next = found.next;
            }
        }
        Arxiu::Pull { node, address, output } => {
            let replies = arxiu::pull(&address.destination(Protocol::Arxiu, |_| ())?, &node)?;
            write_file(&output, |sink| {
                let mut zip = Package::zip(sink);
                for reply in &replies.files {
                    zip.add(&reply.name, "json", |sink| reply.blob.copy_to(sink))?;
                }
                Ok(zip.finish().map(drop)?)
            })?;
        }
        Arxiu::Estimate(records) => write!(
            out,
            "{}",
            arxiu::estimate(&convert::read(&input(&records.inputs)?, &records.shared.options()?)?.records)
        )?,
    }
    Ok(Status::Done)
}
