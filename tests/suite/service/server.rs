//! A store, a server on it, and a client.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

use serde_json::{Value, json};

use crate::support::repository;

pub const ADMIN: &str = "the-admin-key-of-the-tests";
/// The expediente of `seed/subvencion`, and its organ.
pub const SEED: &str = "ES_A01999901_2024_EXP_DEMO1";
pub const ORGAN: &str = "A01999901";

pub fn fixture(name: &str) -> PathBuf {
    repository("tests/signatures").join(name)
}

pub fn encoded(text: &str) -> String {
    percent_encoding::utf8_percent_encode(text, percent_encoding::NON_ALPHANUMERIC)
        .to_string()
        .replace("%2D", "-")
        .replace("%5F", "_")
}

/// A unit in the json format.
pub fn unit(id: &str, level: &str, values: &[(&str, &str)], children: Vec<Value>) -> Value {
    let statements: Vec<_> =
        values.iter().map(|(element, value)| json!({ "element": element, "value": value })).collect();
    json!({ "id": id, "level": level, "statements": statements, "children": children })
}

pub fn free_address() -> String {
    std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string()
}

/// Another program, which is killed when this is dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// A new, empty store, and the configuration that names it.
pub struct Site {
    pub folder: tempfile::TempDir,
    pub environment: Vec<(&'static str, String)>,
}

impl Site {
    pub fn sqlite() -> Self {
        let environment = vec![
            ("PASARELA_ADMIN_KEY", ADMIN.into()),
            ("PASARELA_SEAL_PASSWORD", "prueba".into()),
            ("SANDBOX_PASSWORD", "sandbox".into()),
        ];
        Self { folder: tempfile::tempdir().unwrap(), environment }
    }

    pub fn postgres() -> Self {
        let (mut site, name) = (Self::sqlite(), format!("test_{}", fastrand::u64(..)));
        let server =
            std::env::var("PASARELA_TEST_POSTGRES").expect("the URL of a PostgreSQL server, without a database");
        crate::reference::succeed(
            Command::new("psql").arg(format!("{server}/postgres")).args(["-c", &format!("CREATE DATABASE {name}")]),
        );
        site.environment.push(("DATABASE_URL", format!("{server}/{name}")));
        site
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pasarela"));
        command.env_clear().envs(self.environment.clone()).current_dir(self.folder.path()).args(args);
        command
    }

    pub fn run(&self, args: &[&str]) -> Output {
        self.command(args).output().unwrap()
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.folder.path().join("log")).unwrap()
    }

    /// With the demo records and the tests' seal.
    pub fn serve(&self) -> Server {
        self.serve_with(&["--demo", "--seal", fixture("seal-rsa.p12").to_str().unwrap()])
    }

    pub fn serve_with(&self, args: &[&str]) -> Server {
        let log = std::fs::File::options().create(true).append(true).open(self.folder.path().join("log")).unwrap();
        let mut command = self.command(&["serve", "--listen", "127.0.0.1:0"]);
        let process = command.args(args).stdout(Stdio::piped()).stderr(log).spawn().unwrap();
        let mut server = Server { process, admin: Client::of("").with_key(ADMIN), link: String::new() };
        for line in BufReader::new(server.process.stdout.take().unwrap()).lines().map(Result::unwrap) {
            if let Some(key) = line.strip_prefix("admin key, shown only now: ") {
                server.admin.key = key.into();
            } else if let Some(at) = line.find("/ui/sign-in") {
                server.link = line[at..].into();
            } else if let Some(rest) = line.strip_prefix("listening on http://") {
                server.admin.address = rest.split(' ').next().unwrap().into();
                return server;
            }
        }
        panic!("the service did not start: {}", self.log());
    }
}

/// It is killed when dropped.
pub struct Server {
    pub process: Child,
    admin: Client,
    /// The path that a demo printed for signing in.
    pub link: String,
}

impl std::ops::Deref for Server {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.admin
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

pub struct Reply {
    pub status: u16,
    /// In lower case.
    pub head: String,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        // A server that answers before it has read the body may then reset the connection.
        _ = stream.read_to_end(&mut bytes);
        let end = bytes.windows(4).position(|window| window == b"\r\n\r\n").unwrap();
        let head = String::from_utf8_lossy(&bytes[..end]).to_lowercase();
        let (mut body, mut rest) = (Vec::new(), &bytes[end + 4..]);
        while head.contains("transfer-encoding: chunked") && !rest.is_empty() {
            let start = rest.iter().position(|byte| *byte == b'\n').unwrap() + 1;
            let length = usize::from_str_radix(std::str::from_utf8(&rest[..start]).unwrap().trim(), 16).unwrap();
            body.extend(&rest[start..start + length]);
            rest = &rest[start + length + 2..];
        }
        body.extend(rest);
        Self { status: head[9..12].parse().unwrap(), head, body }
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into()
    }

    pub fn header(&self, name: &str) -> &str {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).unwrap_or_default()
    }

    #[track_caller]
    pub fn is(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}", self.text());
        self
    }

    #[track_caller]
    pub fn id(self) -> String {
        self.is(201).json()["id"].as_str().unwrap().into()
    }

    /// That member of each item of a list in the body.
    #[track_caller]
    pub fn each(&self, list: &str, member: &str) -> Vec<String> {
        let json = self.json();
        let items = json.pointer(list).and_then(Value::as_array).unwrap_or_else(|| panic!("{json}"));
        items.iter().map(|item| item.pointer(member).and_then(Value::as_str).unwrap_or_default().into()).collect()
    }
}

#[derive(Clone)]
pub struct Client {
    pub address: String,
    pub key: String,
    headers: String,
}

impl Client {
    pub fn of(address: &str) -> Self {
        Self { address: address.into(), key: String::new(), headers: String::new() }
    }

    /// The result in TSV or N-Triples, once the index has caught up.
    #[track_caller]
    pub fn sparql(&self, query: &str) -> String {
        let client = self.with("Accept", "text/tab-separated-values, application/n-triples");
        let mut replies = (0..30).map(|_| client.call("POST /sparql", query));
        replies.find(|reply| reply.status != 503 && reply.header("pasarela-lag").is_empty()).unwrap().is(200).text()
    }

    pub fn with_key(&self, key: &str) -> Self {
        Self { key: key.into(), ..self.clone() }
    }

    pub fn with(&self, header: &str, value: &str) -> Self {
        Self { headers: format!("{}{header}: {value}\r\n", self.headers), ..self.clone() }
    }

    /// A client with a new key.
    pub fn as_role(&self, role: &str, organs: &[&str]) -> Self {
        let created = self.call("POST /v1/keys", json!({ "name": role, "role": role, "organs": organs }).to_string());
        self.with_key(created.is(201).json()["key"].as_str().unwrap())
    }

    /// Sends the head of a request whose body has that many bytes.
    pub fn begin(&self, request: &str, length: usize) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let key = if self.key.is_empty() { String::new() } else { format!("Authorization: Bearer {}\r\n", self.key) };
        let head = format!(
            "{request} HTTP/1.1\r\nHost: test\r\nConnection: close\r\nContent-Length: {length}\r\n{key}{}\r\n",
            self.headers
        );
        stream.write_all(head.as_bytes()).unwrap();
        stream
    }

    pub fn call(&self, request: &str, body: impl AsRef<[u8]>) -> Reply {
        let mut stream = self.begin(request, body.as_ref().len());
        _ = stream.write_all(body.as_ref());
        Reply::read(stream)
    }

    pub fn get(&self, path: &str) -> Reply {
        self.call(&format!("GET {path}"), "")
    }

    pub fn json(&self, request: &str, body: Value) -> Reply {
        self.call(request, body.to_string())
    }

    /// Each part is its field, its file name if it has one, and its bytes.
    pub fn form(&self, request: &str, parts: &[(&str, &str, &[u8])]) -> Reply {
        let mut body = Vec::new();
        for (field, name, bytes) in parts {
            let name = if name.is_empty() { String::new() } else { format!("; filename=\"{name}\"") };
            body.extend(
                [
                    format!("--linde\r\nContent-Disposition: form-data; name=\"{field}\"{name}\r\n\r\n").as_bytes(),
                    bytes,
                    b"\r\n",
                ]
                .concat(),
            );
        }
        self.with("Content-Type", "multipart/form-data; boundary=linde")
            .call(request, [&body[..], b"--linde--\r\n"].concat())
    }

    /// Opens an expediente in the demo's first serie.
    #[track_caller]
    pub fn open(&self, title: &str) -> String {
        self.json("POST /v1/expedientes", json!({ "series": "1.1", "title": title })).id()
    }

    pub fn add(&self, expediente: &str, query: &str, content: impl AsRef<[u8]>) -> Reply {
        self.call(&format!("POST /v1/expedientes/{expediente}/documentos?{query}"), content)
    }

    pub fn close(&self, expediente: &str, body: Value) -> Reply {
        self.json(&format!("POST /v1/expedientes/{expediente}/close"), body)
    }

    /// The SIP of a closed expediente, which must pass the check as it stands.
    #[track_caller]
    pub fn sip(&self, expediente: &str) -> Vec<u8> {
        let sip = self.get(&format!("/v1/records/{expediente}?format=archiva-sip")).is(200).body;
        let report = crate::support::check_sip(&crate::support::input(&*sip));
        assert!(
            report.passed() && crate::support::messages(&report, "signature.index").contains("signature holds"),
            "{:#?}",
            report.findings
        );
        sip
    }
}
