//! The clients of the archives, from the command line, against mocks and the sandbox.

mod archiva;
mod arxiu;
pub mod mock;
mod wanarc;

use std::process::Command;

use crate::cli::Run;
use crate::support::Files;

/// A scratch folder with the seed's SIP as `sip.zip`, and a password.
struct Sender {
    folder: tempfile::TempDir,
    password: &'static str,
}

impl Sender {
    fn with_password(password: &'static str) -> Self {
        let sender = Self { folder: tempfile::tempdir().unwrap(), password };
        let sip = crate::support::convert(&Files::seed().input(), pasarela::Format::ArchivaSip).bytes;
        Files::default().with("sip.zip", sip).save(sender.folder.path());
        Files::seed().save(&sender.folder.path().join("seed"));
        sender
    }

    fn new() -> Self {
        Self::with_password("sandbox")
    }

    fn file(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.folder.path().join(name)).unwrap()
    }

    fn run(&self, line: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pasarela"));
        for service in ["ARCHIVA", "ARXIU"] {
            command.env(format!("PASARELA_{service}_USER"), "sandbox");
            command.env(format!("PASARELA_{service}_PASSWORD"), self.password);
        }
        Run::of(command.current_dir(self.folder.path()).args(line.split(' ')).output().unwrap())
    }
}
