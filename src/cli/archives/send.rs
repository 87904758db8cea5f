//! `pasarela send`: one transfer, with nothing kept afterwards.

use std::io::Write;
use std::path::PathBuf;

use clap::Subcommand;

use super::{Address, Archive, Records, conclude};
use crate::bytes::{Blob, Input, Spool};
use crate::cli::args::input;
use crate::cli::summary::{self, say};
use crate::cli::{Status, secret};
use crate::convert::{self, Format, Options};
use crate::delivery::{self, Answer, Destination, Journal, Link, Outcome, Package, Progress, Protocol, arxiu};
use crate::error::{Error, Result};
use crate::lifecycle::documento::CSV_REGULATION;
use crate::report::Report;

/// Failures in a row after which it stops. The second is the question that follows a time-out.
const ATTEMPTS: u32 = 2;
/// The same once the archive has the package, when nothing is sent again.
const QUESTIONS: u32 = 8;

#[derive(Subcommand)]
pub enum Send {
    /// A SIP to @rchivA, as PASARELA_ARCHIVA_USER with PASARELA_ARCHIVA_PASSWORD; prints its huella
    Archiva {
        #[arg(value_name = "SIP.zip")]
        sip: PathBuf,
        #[command(flatten)]
        archive: Archive,
        /// Send the SIP as an attachment, and not in base64
        #[arg(long)]
        mtom: bool,
        /// First check it against the metadata that this archive says it demands
        #[arg(long)]
        ask_rules: bool,
        /// Send it even if our own check finds errors
        #[arg(long)]
        unchecked: bool,
    },
    /// Descriptions alone to @rchivA, with --set idIngSisExt=…; prints the number of the solicitud
    Wanarc {
        #[command(flatten)]
        records: Records,
        #[command(flatten)]
        address: Address,
        /// Keep asking until an archivist has registered or refused it
        #[arg(long)]
        wait: bool,
    },
    /// An expediente to the Balearic Arxiu, as PASARELA_ARXIU_USER with PASARELA_ARXIU_PASSWORD; prints each unit's node
    Arxiu {
        #[command(flatten)]
        records: Records,
        /// The Arxiu's address, which ends in /esb
        #[arg(long, required_unless_present = "dry_run")]
        url: Option<String>,
        /// How long one call may take
        #[arg(long, value_name = "SECONDS", default_value_t = 600)]
        timeout: u32,
        /// Print the calls, and make none
        #[arg(long)]
        dry_run: bool,
        /// Go on from where an earlier run stopped
        #[arg(long)]
        resume: bool,
    },
}

/// Tells the person of each answer. Nothing outlives the process.
struct Terminal(Option<Answer>);

impl Journal for Terminal {
    fn save(&mut self, _: &Progress) -> Result<()> {
        Ok(())
    }

    fn heard(&mut self, answer: Answer) {
        if self.0.as_ref() != Some(&answer) {
            say(format_args!(
                "{}: {}{}",
                answer.call,
                answer.code.as_ref().map(|code| format!("{code} ")).unwrap_or_default(),
                answer.text
            ));
        }
        self.0 = Some(answer);
    }

    fn link(&mut self, link: Link) {
        _ = writeln!(std::io::stdout(), "{}\t{}\t{}", link.unit, link.node, link.identifier.unwrap_or_default());
    }
}

fn refused(report: &Report) -> Result<Status> {
    summary::print(report, false, false);
    say(format_args!("nothing was sent"));
    Ok(Status::Refused)
}

fn deliver(to: &Destination, package: &Package, waits: bool) -> Result<Status> {
    let (mut progress, mut terminal, mut failures) = (Progress::default(), Terminal(None), 0);
    for round in 0.. {
        let before = (progress.done, progress.reference.is_some());
        let outcome = delivery::advance(to, package, &mut progress, &mut terminal)?;
        if let Some(reference) = progress.reference.as_ref().filter(|_| !before.1 && to.protocol != Protocol::Arxiu) {
            writeln!(std::io::stdout(), "{reference}")?;
        }
        failures = if progress.done > before.0 || matches!(outcome, Outcome::Waiting(_)) { 0 } else { failures + 1 };
        match outcome {
            Outcome::Waiting(_) if waits => {}
            Outcome::Again(_) if failures < if progress.reference.is_some() { QUESTIONS } else { ATTEMPTS } => {}
            Outcome::Again(reason) if progress.doubt => {
                let next = if to.protocol == Protocol::Arxiu {
                    "send it again with --resume"
                } else {
                    "ask with `pasarela status` before sending it again"
                };
                return Err(Error::Archive(format!("{reason}. It may have arrived: {next}")));
            }
            outcome => return conclude(outcome),
        }
        std::thread::sleep(to.pause(round));
    }
    Ok(Status::Failed)
}

pub fn send(command: Send) -> Result<Status> {
    let sent = match command {
        Send::Archiva { sip, archive, mtom, ask_rules, unchecked } => {
            send_sip(&sip, &archive.destination(mtom, ask_rules)?, unchecked, archive.wait)
        }
        Send::Wanarc { records, address, wait } => {
            let (to, mut request) = (address.destination(Protocol::Wanarc, |_| ())?, Spool::default());
            convert::convert(&input(&records.inputs)?, Format::ArchivaWanarc, &records.shared.options()?, &mut request)
                .and_then(|converted| {
                    summary::print(&converted.report, records.shared.explain, false);
                    deliver(&to, &Package::with_contents(request.finish()?, None), wait)
                })
        }
        Send::Arxiu { records, url, timeout, dry_run, resume } => {
            let address = url.filter(|_| !dry_run).map(|url| Address { url, timeout });
            send_file(
                &records,
                address.map(|address| address.destination(Protocol::Arxiu, |to| to.resumes = resume)).transpose()?,
            )
        }
    };
    sent.or_else(|error| if let Error::Refused(report) = error { refused(&report) } else { Err(error) })
}

fn send_sip(path: &std::path::Path, to: &Destination, unchecked: bool, waits: bool) -> Result<Status> {
    let (name, mut input) = (path.to_string_lossy(), Input::default());
    let sip = Blob::from_path(path).ok().filter(|sip| sip.head(2).is_ok_and(|head| head == b"PK"));
    let not_one =
        || Error::in_file(&name, "it is missing, or is not a SIP; make one with `pasarela convert --to archiva-sip`");
    let sip = sip.ok_or_else(not_one)?;
    if !unchecked {
        input.add_blob(&name, sip.clone())?;
        match convert::check(&input, Some(Format::ArchivaSip), &Options::default())? {
            report if report.from != Format::ArchivaSip.name() => return Err(not_one()),
            report if !report.passed() => return refused(&report),
            _ => {}
        }
    }
    deliver(to, &Package::with_contents(sip, None), waits)
}

/// With no destination, prints the calls.
fn send_file(records: &Records, to: Option<Destination>) -> Result<Status> {
    let (options, regulation) =
        (records.shared.options()?, secret("PASARELA_CSV_REGULATION").unwrap_or(CSV_REGULATION.into()));
    let (package, report) = arxiu::package(convert::read(&input(&records.inputs)?, &options)?, &options, &regulation)?;
    summary::print(&report, records.shared.explain, false);
    let Some(to) = to else {
        for (operation, body) in arxiu::dry_run(&package)? {
            writeln!(std::io::stdout(), "POST /services/{operation}\n{body:#}\n")?;
        }
        return Ok(Status::Done);
    };
    deliver(&to, &package, false)
}
