//! The service, started as a process on a loopback port of its own.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use pasarela::Format;
use serde_json::Value;

use crate::support::{DOCUMENTO, EXPEDIENTE, Files, METADATA, convert, input, meaning, read, repository};

const ID: &str = "ES_A01999901_2024_EXP_DEMO1";

struct Server {
    process: Child,
    address: String,
    key: String,
}

struct Reply {
    status: u16,
    /// In lower case.
    head: String,
    body: Vec<u8>,
}

impl Reply {
    fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into()
    }
}

impl Server {
    fn start(data: &Path, key: &str, args: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pasarela"));
        command
            .args(["serve", "--listen", "127.0.0.1:0", "--data"])
            .arg(data)
            .args(args)
            .env("PASARELA_ADMIN_KEY", key);
        let mut server =
            Self { process: command.stderr(Stdio::piped()).spawn().unwrap(), address: String::new(), key: key.into() };
        for line in BufReader::new(server.process.stderr.as_mut().unwrap()).lines().map(Result::unwrap) {
            if let Some(key) = line.strip_prefix("admin key, shown only now: ") {
                server.key = key.into();
            } else if let Some(rest) = line.strip_prefix("listening on http://") {
                server.address = rest.split(' ').next().unwrap().into();
                break;
            }
        }
        assert!(!server.address.is_empty(), "the service did not start");
        server
    }

    fn send(&self, request: &str, content_type: &str, body: &[u8]) -> Reply {
        let mut stream = std::net::TcpStream::connect(&self.address).unwrap();
        let headers = format!(
            "Authorization: Bearer {}\r\nContent-Type: {content_type}\r\nContent-Length: {}",
            self.key,
            body.len()
        );
        let head = format!("{request} HTTP/1.1\r\nHost: test\r\nConnection: close\r\n{headers}\r\n\r\n");
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let end = bytes.windows(4).position(|window| window == b"\r\n\r\n").unwrap();
        let head = String::from_utf8_lossy(&bytes[..end]).to_lowercase();
        Reply { status: head[9..12].parse().unwrap(), head, body: bytes[end + 4..].to_vec() }
    }

    fn call(&self, request: &str, body: impl AsRef<[u8]>) -> Reply {
        self.send(request, "application/octet-stream", body.as_ref())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
fn every_route_but_health_needs_the_key_that_the_first_start_prints() {
    let data = tempfile::tempdir().unwrap();
    let mut server = Server::start(data.path(), "", &[]);
    assert_eq!(server.call("GET /v1/crosswalks", "").status, 200);
    server.key = "another".into();
    let api = server.call("GET /openapi.json", "").json();
    for (path, methods) in api["paths"].as_object().unwrap() {
        for method in methods.as_object().unwrap().keys() {
            let reply = server.call(&format!("{} {}", method.to_uppercase(), path.replace(['{', '}'], "")), "");
            assert_eq!(reply.status, if path == "/healthz" { 200 } else { 401 }, "{method} {path}");
        }
    }
    assert!(server.call("GET /docs/", "").text().contains("swagger"));
}

#[test]
fn conversions_and_checks_answer_as_the_library_does() {
    let data = tempfile::tempdir().unwrap();
    let server = Server::start(data.path(), "key", &[]);
    let (sip, expected) = (
        server.call("POST /v1/convert?to=archiva-sip", Files::seed().zip()),
        convert(&Files::seed().input(), Format::ArchivaSip),
    );
    assert!(sip.status == 200 && sip.body == expected.bytes);
    assert!(sip.head.contains(&format!("pasarela-huella: {}", expected.report.huella.unwrap())));

    let open = Files::seed().edit(EXPEDIENTE, ">E02<", ">E01<").zip();
    let refused = server.call("POST /v1/convert?to=archiva-sip", &open);
    assert!(refused.status == 422 && refused.head.contains("application/problem+json"));
    for reply in [
        refused,
        server.call("POST /v1/check?for=archiva-sip", &open),
        server.call("POST /v1/convert/report?to=archiva-sip", &open),
    ] {
        assert_eq!(reply.json()["findings"][0]["code"], "archiva.012");
    }
    for request in
        ["convert", "convert?to=pdf", "convert?to=ead3&pubic=1", "convert?to=ead3&set=x", "check?public=quizas"]
    {
        assert_eq!(server.call(&format!("POST /v1/{request}"), &open).status, 400, "{request}");
    }
    assert_eq!(server.call("POST /v1/convert?to=ead3", "<ead>\n<a>").json()["findings"][0]["source"]["line"], 2);
    assert_eq!(server.call("POST /v1/convert?to=ead3&crosswalk=crosswalks/ead/1.0.0", &open).status, 404);
}

#[test]
fn a_form_takes_files_metadata_and_options() {
    let data = tempfile::tempdir().unwrap();
    let (server, seed) = (Server::start(data.path(), "key", &[]), Files::seed());
    let part = |disposition: String, text: &str| {
        format!("--b\r\nContent-Disposition: form-data; {disposition}\r\n\r\n{text}\r\n")
    };
    let field = |name: &str| if name == METADATA { "metadata" } else { "file" };
    let mut form: String = seed
        .0
        .keys()
        .map(|name| part(format!("name=\"{}\"; filename=\"{name}\"", field(name)), &seed.text(name)))
        .collect();
    form += &part("name=\"set\"".into(), "UnidadAdministrativa=845");
    let reply = server.send(
        "POST /v1/convert?to=archiva-sip",
        "multipart/form-data; boundary=b",
        format!("{form}--b--\r\n").as_bytes(),
    );
    assert_eq!(read(&input(reply.body)).units[0].value("administrativeUnit"), Some("845"));
}

#[test]
fn an_import_survives_a_kill_and_comes_back_in_any_format() {
    let data = tempfile::tempdir().unwrap();
    let server = Server::start(data.path(), "key", &[]);
    for _ in 0..2 {
        let imported = server.call("POST /v1/imports", Files::seed().zip());
        assert_eq!((imported.status, imported.json()["records"][0].as_str()), (201, Some(ID)));
    }
    assert_eq!(server.call("POST /v1/imports", Files::seed().edit(DOCUMENTO, "TD14", "TD13").zip()).status, 409);
    drop(server);

    let server = Server::start(data.path(), "key", &[]);
    let get = |query: &str| server.call(&format!("GET /v1/records/{ID}{query}"), "");
    assert_eq!(meaning(&read(&input(get("").body))), meaning(&read(&Files::seed().input())));
    for format in [Format::ArchivaSip, Format::Eni, Format::Ead3, Format::Rico] {
        assert!(get(&format!("?format={format}")).body == convert(&Files::seed().input(), format).bytes, "{format}");
    }
    assert_eq!(server.call("GET /v1/records/nobody", "").status, 404);
}

#[test]
fn the_demo_is_a_fondo_whose_expedientes_inherit_from_their_series() {
    let data = tempfile::tempdir().unwrap();
    drop(Server::start(data.path(), "key", &["--demo"]));
    let server = Server::start(data.path(), "key", &["--demo"]);
    let fondo = read(&input(server.call("GET /v1/records/fondo-demo?format=ead2002", "").body));
    assert_eq!(fondo.iter().filter(|unit| unit.level == pasarela::Level::Expediente).count(), 3);
    assert_eq!(server.call("GET /v1/records/ES_A04999901_2024_EXP_DEMO3?format=caib", "").status, 200);
    assert_eq!(server.call("GET /v1/records/ES_A01999901_2024_DEMO2D1?format=ead3&public=true", "").status, 422);
    assert!(!server.call("GET /v1/records/fondo-demo?format=rico&public", "").text().contains("DEMO2"));
}

#[test]
fn a_crosswalk_is_drafted_tried_published_and_then_fixed() {
    let data = tempfile::tempdir().unwrap();
    let server = Server::start(data.path(), "key", &[]);
    let tables = Files::unzip(&server.call("GET /v1/crosswalks/ead/1.0.0", "").body);
    assert!(tables == Files::of(&repository("crosswalks/ead/1.0.0")));
    let row = |term| format!("ead:{term}\t\tskos:exactMatch\tpas:seriesName");
    let edited = |term| tables.clone().edit("elements.sssom.tsv", &row("fileplan"), &row(term)).zip();
    let version = "/v1/crosswalks/ead/1.1.0";

    assert_eq!(
        server.call("POST /v1/crosswalks/check", edited("serie")).json()["findings"][0]["code"],
        "crosswalk.term"
    );
    assert_eq!(server.call(&format!("PUT {version}"), edited("serie")).status, 422);
    assert_eq!(server.call("PUT /v1/crosswalks/ead/1.0.0", edited("arrangement")).status, 409);
    assert_eq!(server.call(&format!("PUT {version}"), edited("arrangement")).status, 201);
    let diff = server.call(&format!("POST {version}/diff"), Files::seed().zip()).json();
    assert_eq!([&diff["rows"][0]["change"], &diff["values"][0]["value"]], ["changed", "Expedientes de subvenciones"]);

    assert_eq!(server.call(&format!("POST {version}/publish"), "").status, 200);
    assert_eq!(server.call(&format!("PUT {version}"), edited("odd")).status, 409);
    assert_eq!(server.call(&format!("DELETE {version}"), "").status, 409);
    assert_eq!(server.call("GET /v1/crosswalks", "").json().as_array().unwrap().last().unwrap()["state"], "published");
    let pinned = server.call("POST /v1/convert?to=ead3&crosswalk=ead@1.1.0", Files::seed().zip());
    assert!(pinned.text().contains("<arrangement>") && pinned.head.contains("ead@1.1.0"));
    assert!(!server.call("POST /v1/convert?to=ead3", Files::seed().zip()).text().contains("<arrangement>"));
}
