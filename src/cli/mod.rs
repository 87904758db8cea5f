//! The command line: parse, call one function, render.

mod args;
mod convert;
mod crosswalk;
mod each;
mod generated;
mod output;
mod summary;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;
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

/// Runs the command that the process was given.
pub fn run() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Convert(args) => convert::convert(&args),
        Command::Check(args) => convert::check(&args),
        Command::Crosswalk(command) => crosswalk::run(command),
        Command::Serve(args) => {
            env_logger::init_from_env(env_logger::Env::default().default_filter_or("warn"));
            crate::http::serve(&args.into()).map(|()| Status::Done)
        }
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
