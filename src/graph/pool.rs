//! The worker processes of one audience.

use std::io::{self, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::worker::{DATA, OUT_OF_TIME, Outcome};
use super::{Need, Question};
use crate::bytes::{Blob, Spool};
use crate::error::{Error, Result};
use crate::gate::Gate;
use crate::limits;

/// A worker is not kept after a longer query, whose memory it might not give back.
const BRIEF: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, clap::Args)]
pub struct Limits {
    /// How long a SPARQL query may run
    #[arg(long = "sparql-seconds", value_name = "N", default_value_t = 30, env = "PASARELA_SPARQL_SECONDS")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=86_400))]
    pub seconds: u64,
    /// How much memory it may use
    #[arg(long = "sparql-mebibytes", value_name = "N", default_value_t = 256, env = "PASARELA_SPARQL_MEBIBYTES")]
    #[arg(value_parser = clap::value_parser!(u64).range(64..=1 << 20))]
    pub mebibytes: u64,
    /// How many may run at once for archivists, and how many more for the public
    #[arg(long = "sparql-queries", value_name = "N", default_value_t = 2, env = "PASARELA_SPARQL_QUERIES")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=64))]
    pub queries: u16,
}

pub struct Answer {
    pub bytes: Blob,
    pub media_type: String,
    /// How many changes the graph did not have yet.
    pub lag: i64,
}

struct Worker {
    process: Child,
    questions: ChildStdin,
    answers: BufReader<ChildStdout>,
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Worker {
    fn start(limits: &Limits) -> io::Result<Self> {
        // This name holds even after an upgrade has replaced the file.
        let program = if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe()? };
        let mut command = Command::new(program);
        command.env_clear().args(["sparql-worker", "--sparql-seconds", &limits.seconds.to_string()]);
        command.args(["--sparql-mebibytes", &limits.mebibytes.to_string()]);
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (questions, answers) = process.stdin.take().zip(process.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self { process, questions, answers: BufReader::new(answers) })
    }

    /// None if the result is too large.
    fn ask(&mut self, line: &str, spool: &mut Spool) -> io::Result<Option<Outcome>> {
        self.questions.write_all(line.as_bytes())?;
        loop {
            let mut head = [0; 9];
            self.answers.read_exact(&mut head)?;
            let [kind, length @ ..] = head;
            let mut frame = self.answers.by_ref().take(u64::from_le_bytes(length));
            if kind != DATA {
                return Ok(Some(serde_json::from_reader(frame)?));
            } else if io::copy(&mut frame, spool)? > 0 && spool.len() > limits::SPARQL_RESULT {
                return Ok(None);
            }
        }
    }
}

pub struct Pool {
    limits: Limits,
    gate: Gate,
    idle: Mutex<Vec<Worker>>,
}

impl Pool {
    pub fn new(limits: Limits) -> Self {
        Self { limits, gate: Gate::new(limits.queries.into()), idle: Mutex::default() }
    }

    /// `need` is worked out once there is a worker, so that waiting for one does not make it stale.
    pub fn ask(&self, question: &Question, need: impl FnOnce() -> Result<Need>) -> Result<Answer> {
        let (_pass, idle) = (self.gate.enter("queries")?, || self.idle.lock().unwrap_or_else(PoisonError::into_inner));
        let line = serde_json::to_string(&(question, need()?)).map_err(io::Error::from)? + "\n";
        let kept = idle().pop().and_then(|mut worker| matches!(worker.process.try_wait(), Ok(None)).then_some(worker));
        let (mut worker, mut spool, start) =
            (kept.map_or_else(|| Worker::start(&self.limits), Ok)?, Spool::default(), Instant::now());
        let stopped =
            |what: String| Error::Limit(format!("the query was stopped: {what}. Narrow it, or give it a LIMIT"));
        let outcome = match worker.ask(&line, &mut spool) {
            Ok(Some(outcome)) => outcome,
            Ok(None) => return Err(stopped(format!("its result has more than {} MiB", limits::SPARQL_RESULT >> 20))),
            Err(error) if !matches!(error.kind(), io::ErrorKind::UnexpectedEof | io::ErrorKind::BrokenPipe) => {
                return Err(error.into());
            }
            Err(_) if worker.process.wait()?.code() == Some(OUT_OF_TIME) => {
                return Err(stopped(format!("it ran past the time limit of {} s", self.limits.seconds)));
            }
            Err(_) => Outcome::Failed("out of memory".into()),
        };
        match outcome {
            Outcome::Failed(cause) if cause.contains("out of memory") => Err(stopped(format!(
                "it went past the memory limit of {} MiB, or is nested too deeply",
                self.limits.mebibytes
            ))),
            Outcome::Failed(cause) => Err(Error::Storage(cause)),
            Outcome::Wrong(cause) => Err(Error::Usage(cause)),
            Outcome::Busy(cause) => Err(Error::Busy(cause)),
            Outcome::Done { media_type, lag } => {
                if start.elapsed() < BRIEF {
                    idle().push(worker);
                }
                Ok(Answer { bytes: spool.finish()?, media_type, lag })
            }
        }
    }
}
