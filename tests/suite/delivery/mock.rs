//! An HTTP server on loopback that keeps what it is sent and answers as a test says, and the product's sandbox.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

use quick_xml::events::Event;
use quick_xml::name::ResolveResult;
use serde_json::Value;

use crate::service::server::{Client, Running};

#[derive(Clone)]
pub struct Request {
    pub path: String,
    /// Names in lower case.
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Request {
    fn read(stream: &TcpStream) -> Option<Self> {
        let mut reader = BufReader::new(stream);
        let mut lines = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
        let path = lines.next()?.split(' ').nth(1)?.to_owned();
        let header = |line: String| line.split_once(": ").map(|(name, value)| (name.to_lowercase(), value.to_owned()));
        let mut request = Self { path, headers: lines.filter_map(header).collect(), body: Vec::new() };
        request.body = vec![0; request.header("content-length").parse().ok()?];
        reader.read_exact(&mut request.body).ok().map(|()| request)
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.iter().find(|(known, _)| known == name).map_or("", |(_, value)| value)
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into()
    }

    /// The last step of an Arxiu's path, or the element in a SOAP body.
    pub fn operation(&self) -> String {
        match self.path.split_once("/services/") {
            Some((_, operation)) => operation.into(),
            None => self.text().split("<web:").nth(1).unwrap().split([' ', '>']).next().unwrap().into(),
        }
    }
}

/// Each element of a message, as `{namespace}name` indented by its depth, with `=text` if it has any.
pub fn outline(xml: &str) -> Vec<String> {
    let (mut reader, mut lines, mut depth) = (quick_xml::NsReader::from_str(xml), Vec::<String>::new(), 0);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_resolved_event().unwrap() {
            (namespace, Event::Start(start)) => {
                let namespace = match namespace {
                    ResolveResult::Bound(bound) => bound.0.to_string(),
                    ResolveResult::Unbound => String::new(),
                    ResolveResult::Unknown(prefix) => panic!("{prefix:?} is not declared"),
                };
                lines.push(format!("{}{{{namespace}}}{}", " ".repeat(depth), start.local_name().into_inner()));
                depth += 1;
            }
            (_, Event::End(_)) => depth -= 1,
            (_, Event::Text(text)) if !text.trim().is_empty() => *lines.last_mut().unwrap() += &format!("={}", &*text),
            (_, Event::Eof) => return lines,
            _ => {}
        }
    }
}

pub enum Answer {
    /// Status, header lines and body.
    With(u16, String, Vec<u8>),
    /// Says nothing until the caller gives up.
    Silence,
}

impl Answer {
    pub fn xml(status: u16, body: &str) -> Self {
        let envelope = format!(
            "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body>{body}</s:Body></s:Envelope>"
        );
        Self::With(status, "Content-Type: text/xml".into(), envelope.into())
    }
}

pub struct Mock {
    pub url: String,
    seen: Arc<Mutex<Vec<Request>>>,
}

impl Mock {
    pub fn new(answer: impl Fn(&Request) -> Answer + Send + Sync + 'static) -> Self {
        let (listener, answer) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(answer));
        let mock = Self { url: format!("http://{}", listener.local_addr().unwrap()), seen: Arc::default() };
        let seen = mock.seen.clone();
        std::thread::spawn(move || {
            for mut stream in listener.incoming().map_while(Result::ok) {
                let (answer, seen) = (answer.clone(), seen.clone());
                std::thread::spawn(move || {
                    let Some(request) = Request::read(&stream) else { return };
                    seen.lock().unwrap().push(request.clone());
                    _ = match answer(&request) {
                        Answer::Silence => stream.read(&mut [0]).map(drop),
                        Answer::With(status, headers, body) => {
                            let length = body.len();
                            let head = format!(
                                "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {length}\r\n{headers}\r\n\r\n"
                            );
                            stream.write_all(&[head.as_bytes(), &body].concat())
                        }
                    };
                });
            }
        });
        mock
    }

    pub fn seen(&self) -> Vec<Request> {
        self.seen.lock().unwrap().clone()
    }

    pub fn operations(&self) -> Vec<String> {
        self.seen().iter().map(Request::operation).collect()
    }
}

pub struct Sandbox {
    pub address: String,
    _process: Running,
}

impl Sandbox {
    pub fn start() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pasarela"));
        let mut process = Running(command.args(["sandbox", "--port", "0"]).stdout(Stdio::piped()).spawn().unwrap());
        let mut lines = BufReader::new(process.0.stdout.take().unwrap()).lines().map(Result::unwrap);
        let address = lines.find_map(|line| Some(line.strip_prefix("listening on http://")?.split(' ').next()?.into()));
        Self { address: address.unwrap(), _process: process }
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}/{path}", self.address)
    }

    /// What one of its services has taken.
    pub fn arrivals(&self, service: &str) -> Vec<Value> {
        Client::of(&self.address).get("/arrivals").json()[service].as_array().unwrap().clone()
    }
}

/// Passes a request on to the sandbox at that address.
pub fn forward(address: &str, request: &Request) -> Answer {
    let client = Client::of(address).with("Content-Type", request.header("content-type"));
    let reply = client.call(&format!("POST {}", request.path), &request.body);
    Answer::With(reply.status, format!("Content-Type: {}", reply.header("content-type")), reply.body)
}
