//! The command line: parse, call one function, render.

mod archives;
mod args;
mod convert;
mod crosswalk;
mod each;
mod examples;
mod generated;
mod output;
mod service;
mod summary;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};
pub use generated::generated_files;

use crate::error::Error;

/// How a command ended, worst last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    /// The input breaks a rule.
    Refused = 1,
    /// Bad usage, or unreadable input.
    Failed = 2,
}

/// Secrets are not options, because a command line is visible to every user of the machine.
fn secret(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.trim().is_empty())
}

fn completions(shell: clap_complete::Shell) -> crate::Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "pasarela", &mut script);
    Ok(std::io::Write::write_all(&mut std::io::stdout(), &script).map(|()| Status::Done)?)
}

/// Runs the command that the process was given.
pub fn run() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Convert(args) => convert::convert(&args),
        Command::Check(args) => convert::check(&args),
        Command::Crosswalk(command) => crosswalk::run(command),
        Command::Template { file } => convert::template(&file),
        Command::Build(args) => convert::build(&args),
        Command::Send(command) => archives::send::send(command),
        Command::Status(command) => archives::status::status(command),
        Command::Arxiu(command) => archives::arxiu::arxiu(command),
        Command::Sandbox { port } => archives::sandbox(port),
        Command::Collect { storage, hours } => service::collect(&storage, hours),
        Command::Serve(args) => service::serve(args),
        Command::Keys { storage, command } => service::keys(&storage, command),
        Command::Backup { folder, storage } => service::backup(&storage, &folder),
        Command::Restore { folder, storage } => service::restore(&storage, &folder),
        Command::Verify(storage) => service::verify(&storage),
        Command::Reindex { storage, indexing } => service::reindex(&storage, indexing),
        Command::Completions { shell } => completions(shell),
        Command::SparqlWorker(limits) => crate::graph::work(limits).map(|()| Status::Done),
    };
    let status = outcome.unwrap_or_else(|error| match error {
        // Whoever reads the output has seen enough.
        Error::Io(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Status::Done,
        error => {
            summary::say(format_args!("error: {error}"));
            Status::Failed
        }
    });
    ExitCode::from(status as u8)
}
