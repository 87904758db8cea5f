//! One call to an archive, and the ways it can fail.

use std::fmt;
use std::io::{self, Read};

use reqwest::blocking::{Body, Client};

use super::{Answer, Destination, Journal, Progress, mtom};
use crate::bytes::{self, Blob, Spool};
use crate::error::{Error, Result};
use crate::report::Language;
use crate::xml::{self, Element, soap};
use crate::{limits, outside};

pub enum Failure {
    /// The archive never saw the call.
    NotSent(String),
    /// The call may or may not have had its effect.
    Unknown(String),
    /// The archive did nothing, and said why.
    Refused {
        code: Option<String>,
        text: String,
        retry: bool,
    },
    Ours(Error),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NotSent(cause) => write!(f, "the archive cannot be reached: {cause}"),
            Self::Unknown(cause) => write!(f, "the archive gave no clear answer: {cause}"),
            Self::Refused { code: Some(code), text, .. } => match super::meaning(code, Language::English) {
                Some(meaning) => write!(f, "{meaning} (error {code}: {text})"),
                None => write!(f, "the archive answered with error {code}: {text}"),
            },
            Self::Refused { text, .. } => write!(f, "the archive refused: {text}"),
            Self::Ours(error) => error.fmt(f),
        }
    }
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Ours(error.into())
    }
}

impl Failure {
    pub fn into_error(self) -> Error {
        match self {
            Self::Ours(error) => error,
            theirs => Error::Archive(theirs.to_string()),
        }
    }

    pub fn code(&self) -> Option<&str> {
        if let Self::Refused { code, .. } = self { code.as_deref() } else { None }
    }
}

pub struct Reply {
    pub status: u16,
    pub media_type: String,
    pub bytes: Blob,
}

/// A SOAP reply, in UTF-8, and the files that came with it by their ids.
pub struct Envelope {
    pub root: Element,
    pub text: Blob,
    pub attachments: Vec<(String, Blob)>,
}

impl Reply {
    pub fn unclear(&self) -> Failure {
        Failure::Unknown(format!("status {}, with a body that is not what this call returns", self.status))
    }

    /// The text of elements named in `payloads` stays in the file.
    pub fn envelope(&self, payloads: &[&str]) -> Result<Envelope, Failure> {
        let (message, attachments) = mtom::split(&self.media_type, &self.bytes)?;
        let text = bytes::decode(&message)?.text;
        let root = xml::parse("", &text, payloads).map_err(|_| self.unclear())?.root;
        Ok(Envelope { root, text, attachments })
    }
}

/// The words of a SOAP fault, with those of its detail, and whether it blames the caller.
pub fn fault(root: &Element) -> Option<(String, bool)> {
    let fault = soap::find(root, "Fault")?;
    let code = soap::text_of(fault, "faultcode").unwrap_or_default();
    let words = soap::text_of(fault, "faultstring").unwrap_or_else(|| crate::text::collapse(&fault.text()));
    let blames_caller = ["Client", "Security", "Authentication"].iter().any(|word| code.contains(word));
    Some((format!("{words} [{code}]"), blames_caller))
}

/// The calls of one delivery.
pub struct Line<'a> {
    pub to: &'a Destination,
    pub journal: &'a mut dyn Journal,
    client: Client,
}

impl<'a> Line<'a> {
    pub fn new(to: &'a Destination, journal: &'a mut dyn Journal) -> Result<Self> {
        Ok(Self { to, journal, client: outside::client(&to.url, to.timeout_seconds.into())? })
    }

    /// An archive's words, fit to keep and to print. An error may quote the call, password and all.
    pub fn tidy(&self, text: &str) -> String {
        let password = &self.to.password;
        let spellings =
            [password.into(), xml::escape_attribute(password), serde_json::json!(password).to_string().into()];
        let text = spellings
            .iter()
            .filter(|_| !password.is_empty())
            .fold(text.to_owned(), |text, spelling| text.replace(&**spelling, "***"));
        text.chars().take(2000).map(|c| if c.is_control() { ' ' } else { c }).collect()
    }

    /// Makes a call, and notes what came of it. `read` gives the result, and the archive's code and words.
    pub fn call<T>(
        &mut self,
        (name, url): (&str, &str),
        headers: &[(&str, &str)],
        body: &[Blob],
        read: impl FnOnce(Reply) -> Result<(T, Option<String>, String), Failure>,
    ) -> Result<T, Failure> {
        let (outcome, code, text) = match self.post(url, headers, body).and_then(read) {
            Ok((result, code, text)) => (Ok(result), code, text),
            Err(Failure::Refused { code, text, retry }) => (
                Err(Failure::Refused {
                    code: code.as_ref().map(|code| self.tidy(code)),
                    text: self.tidy(&text),
                    retry,
                }),
                code,
                text,
            ),
            Err(Failure::Unknown(cause)) => {
                (Err(Failure::Unknown(self.tidy(&cause))), None, Failure::Unknown(cause).to_string())
            }
            Err(failure) => {
                let text = failure.to_string();
                (Err(failure), None, text)
            }
        };
        let answer = Answer { call: name.into(), code: code.map(|code| self.tidy(&code)), text: self.tidy(&text) };
        self.journal.heard(answer);
        outcome
    }

    /// Does something that changes the archive. The progress stays in doubt unless it is known how that went.
    pub fn change<T>(
        &mut self,
        progress: &mut Progress,
        work: impl FnOnce(&mut Self) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        progress.doubt = true;
        self.journal.save(progress)?;
        let outcome = work(self);
        progress.doubt = matches!(outcome, Err(Failure::Unknown(_) | Failure::Ours(_)));
        outcome
    }

    /// Streams the pieces of the body one after another.
    fn post(&self, url: &str, headers: &[(&str, &str)], body: &[Blob]) -> Result<Reply, Failure> {
        let empty: Box<dyn Read + Send> = Box::new(io::empty());
        let reader =
            body.iter().try_fold(empty, |all, piece| piece.open().map(|piece| Box::new(all.chain(piece)) as _))?;
        let request =
            headers.iter().fold(self.client.post(url), |request, (name, value)| request.header(*name, *value));
        let request = request.timeout(self.to.timeout()).body(Body::sized(reader, body.iter().map(Blob::len).sum()));
        let response = request.send().map_err(|error| match error.is_connect() || error.is_builder() {
            true => Failure::NotSent(outside::failure(error)),
            false => Failure::Unknown(outside::failure(error)),
        })?;
        let (status, media_type) =
            (response.status(), response.headers().get("content-type").and_then(|value| value.to_str().ok()));
        let (media_type, mut spool) = (media_type.unwrap_or_default().to_owned(), Spool::default());
        let refused =
            |text: &str| Failure::Refused { code: None, text: format!("status {status}{text}"), retry: false };
        if status.is_redirection() {
            return Err(refused("; a redirect is never followed, so give the final address"));
        }
        io::copy(&mut response.take(2 * limits::REQUEST_BODY), &mut spool)
            .map_err(|error| Failure::Unknown(error.to_string()))?;
        let reply = Reply { status: status.as_u16(), media_type, bytes: spool.finish()? };
        let head = reply.bytes.head(4096)?;
        let is_message = ["Envelope", "COD_"].iter().any(|mark| memchr::memmem::find(&head, mark.as_bytes()).is_some());
        match reply.status {
            401 | 403 | 404 | 405 | 413 if !is_message => Err(refused("")),
            _ => Ok(reply),
        }
    }
}
