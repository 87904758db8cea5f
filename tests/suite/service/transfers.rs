//! The outbox, against the sandbox and through a proxy that goes wrong.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use md5::Digest;
use serde_json::{Value, json};

use super::server::{Client, ORGAN, SEED, Server, Site, fixture};
use crate::delivery::mock::{Answer, Mock, Request, Sandbox, forward};

super::on_both_databases!(
    a_transfer_shows_what_was_sent_and_said_and_can_be_released,
    what_went_to_the_arxiu_is_linked_and_can_be_pulled,
    under_faults_each_expediente_arrives_once_or_fails_with_a_reason,
);

const DESTINATIONS: [&str; 3] = ["archiva", "wanarc", "arxiu"];

/// Waits until no transfer is under way, doing `meanwhile`.
fn settle(mut meanwhile: impl FnMut() -> Value) {
    let start = Instant::now();
    loop {
        let totals = meanwhile();
        if ["queued", "sending", "waiting"].iter().all(|state| totals[state].is_null()) {
            return;
        }
        assert!(start.elapsed() < Duration::from_secs(600), "{totals}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

fn totals(client: &Client) -> Value {
    client.get("/v1/transfers?limit=1").is(200).json()["totals"].take()
}

fn queue(client: &Client, record: &str, destination: &str) -> super::server::Reply {
    client.json("POST /v1/transfers", json!({ "record": record, "destination": destination }))
}

/// Serves with the three destinations at `url`.
fn serve(site: &Site, url: &str, more: &[&str]) -> Server {
    let all = "user: sandbox, password_from: SANDBOX_PASSWORD, timeout_seconds: 2, pause_milliseconds: 20";
    let yaml = format!(
        "archiva: {{protocol: archiva, url: '{url}/archiva', archive: A01999900, {all}}}\n\
         wanarc: {{protocol: wanarc, url: '{url}/wanarc', ingreso: 7, {all}}}\n\
         arxiu: {{protocol: arxiu, url: '{url}/esb', {all}}}\n"
    );
    std::fs::write(site.folder.path().join("destinations.yaml"), yaml).unwrap();
    let seal = fixture("seal-rsa.p12");
    site.serve_with(&[&["--destinations", "destinations.yaml", "--seal", seal.to_str().unwrap()], more].concat())
}

fn a_transfer_shows_what_was_sent_and_said_and_can_be_released(site: &Site) {
    let sandbox = Sandbox::start();
    let (address, gate) = (sandbox.address.clone(), Arc::new(Mutex::new(())));
    let (closed, door) = (gate.lock().unwrap(), gate.clone());
    let proxy = Mock::new(move |request| {
        drop((request.operation() == "estadoEnvio").then(|| door.lock()));
        forward(&address, request)
    });
    let server = serve(site, &proxy.url, &["--demo"]);
    let (own, other) = (server.as_role("tramitador", &[ORGAN]), server.as_role("tramitador", &["L01999902"]));
    queue(&own, &own.open("Abierto"), "archiva").is(409);
    queue(&own, SEED, "elsewhere").is(404);
    queue(&other, SEED, "archiva").is(404);
    let path =
        format!("/v1/transfers/{}", queue(&own, SEED, "archiva").is(202).json()["transfer"]["id"].as_str().unwrap());
    assert_eq!(queue(&own, SEED, "archiva").is(202).json()["already"], 1);
    other.get(&path).is(404);
    assert_eq!(totals(&other), json!({}));

    settle(|| json!({ "queued": (own.get(&path).json()["state"] != "waiting").then_some(1) }));
    server.call(&format!("POST {path}/release"), "").is(409);
    drop(closed);
    settle(|| totals(&server));
    let (shown, package) = (own.get(&path), own.get(&format!("{path}/package")).is(200).body);
    let transfer = shown.json();
    assert_eq!(
        (&transfer["state"], &transfer["package"]["crosswalks"]["pgdeja"]),
        (&json!("accepted"), &json!("1.0.0"))
    );
    assert_eq!(
        sandbox.arrivals("archiva"),
        [json!({ "expediente": SEED, "huella": hex::encode(md5::Md5::digest(package)), "code": "000" })]
    );
    assert!(shown.each("/answers", "/code").ends_with(&["000".into()]));
    assert!(!server.get("/v1/destinations").text().contains("127.0.0.1") && !site.log().contains("sandbox"));

    let content = "/v1/documentos/ES_A01999901_2024_DEMO1D1/content";
    let (bytes, blobs) = (server.get(content).is(200).body, site.folder.path().join("pasarela-data"));
    let is_on_disk = || {
        let name = hex::encode(sha2::Sha256::digest(&bytes));
        walkdir::WalkDir::new(&blobs)
            .into_iter()
            .flatten()
            .any(|entry| entry.path().to_string_lossy().contains(&name[4..]))
    };
    let was_on_disk = is_on_disk();
    own.call(&format!("POST {path}/release"), "").is(403);
    assert_eq!(server.call(&format!("POST {path}/release"), "").is(200).json()["state"], "released");
    server.get(content).is(404);
    server.get(&format!("{path}/package")).is(404);
    assert!(was_on_disk && !is_on_disk());
    let kept = server.get(&format!("/v1/records/{SEED}")).is(200).text();
    assert!(kept.contains("A01999900") && kept.contains("\"huella\"") && !kept.contains("\"content\""));
    assert!(site.run(&["verify"]).status.success());
}

fn what_went_to_the_arxiu_is_linked_and_can_be_pulled(site: &Site) {
    let (server, file) = (site.serve(), "ES_A04999901_2024_EXP_DEMO3");
    queue(&server, file, "arxiu").is(202);
    settle(|| totals(&server));
    assert_eq!(totals(&server), json!({ "accepted": 1 }), "{}", server.get("/v1/transfers").text());
    let found = server.get("/v1/destinations/arxiu/search").is(200).json()["items"][0].take();
    let pulled = server.json("POST /v1/destinations/arxiu/pull", json!({ "node": found["id"] })).is(201).json();
    assert_eq!(pulled["records"][0], found["identifier"]);
    let links = server.get(&format!("/v1/records/{file}/links")).json();
    let of_file = links.as_array().unwrap().iter().filter(|link| link["node"] == found["id"]);
    let units: HashSet<_> = of_file.map(|link| link["unit"].as_str().unwrap()).collect();
    assert_eq!(units, [file, found["identifier"].as_str().unwrap()].into());
}

/// What the proxy does to the calls.
struct Weather {
    rng: fastrand::Rng,
    is_calm: bool,
    /// Each operation is cut by a kill once before it reaches the archive, and once after.
    killed: HashSet<(String, bool)>,
    kill: mpsc::Sender<mpsc::Sender<()>>,
}

impl Weather {
    fn kills(&mut self, request: &Request, is_after: bool) -> bool {
        let is_due = !self.is_calm && self.killed.insert((request.operation(), is_after));
        if is_due {
            let (done, killed) = mpsc::channel();
            _ = self.kill.send(done).map(|()| killed.recv());
        }
        is_due
    }

    /// One call at a time, so that the archive never sees a question before the call that it is about.
    fn answer(&mut self, sandbox: &str, request: &Request) -> Answer {
        let fault = if self.is_calm { u8::MAX } else { self.rng.u8(..100) };
        let broken = |status, body: &str| Answer::With(status, "Content-Type: text/html".into(), body.into());
        let mut request = request.clone();
        match fault {
            _ if self.kills(&request, false) => return Answer::Silence,
            0 => return Answer::Silence,
            1..=3 => return broken(500, "<h1>Error interno</h1>"),
            4 => {
                request.body =
                    request.text().replace(">sandbox</wsse:P", ">x</wsse:P").replace("d\":\"sandbox", "d\":\"x").into()
            }
            _ => {}
        }
        let answer = forward(sandbox, &request);
        match fault {
            _ if self.kills(&request, true) => Answer::Silence,
            5 => Answer::Silence,
            6..=8 => broken(502, "Bad gateway"),
            9..=11 => broken(200, "\u{1}<{\"basura"),
            _ => answer,
        }
    }
}

fn all_transfers(client: &Client, filter: &str) -> Vec<Value> {
    let (mut all, mut cursor) = (Vec::new(), String::new());
    loop {
        let page = client.get(&format!("/v1/transfers?limit=500&{filter}{cursor}")).is(200).json();
        all.extend(page["items"].as_array().unwrap().clone());
        let Some(next) = page["next"].as_str() else { return all };
        cursor = format!("&cursor={next}");
    }
}

/// With `replicas` processes on one store, of which the first is the one that is killed.
fn weather_the_faults(site: &Site, expedientes: usize, replicas: usize) {
    let (sandbox, (kill, kills)) = (Sandbox::start(), mpsc::channel());
    let weather = Weather { rng: fastrand::Rng::with_seed(6), is_calm: false, killed: HashSet::new(), kill };
    let (weather, address) = (Arc::new(Mutex::new(weather)), sandbox.address.clone());
    let shared = weather.clone();
    let proxy = Mock::new(move |request| shared.lock().unwrap().answer(&address, request));
    let mut server = serve(site, &proxy.url, &["--demo"]);
    let _others: Vec<_> = (1..replicas).map(|_| serve(site, &proxy.url, &[])).collect();
    let serie =
        json!({ "title": "Con temporal", "parent": "1.1", "level": "subserie", "metadata": { "caibSeries": "S0009" } });
    server.json("PUT /v1/series/1.1.9", serie).is(200);
    let close = |number| {
        let id = server.json("POST /v1/expedientes", json!({ "series": "1.1.9", "title": "Mismo nombre" })).id();
        let carpeta = server.json(&format!("POST /v1/expedientes/{id}/carpetas"), json!({ "title": "Anexos" })).id();
        server.add(&id, &format!("final&title=Nota&carpeta={carpeta}"), format!("nota {number}")).is(201);
        server.close(&id, json!({})).is(200);
        id
    };
    let ids: Vec<_> = (0..expedientes).map(close).collect();
    for destination in DESTINATIONS {
        assert_eq!(queue(&server, "1.1.9", destination).is(202).json()["queued"], expedientes);
    }
    settle(|| {
        while let Ok(done) = kills.try_recv() {
            _ = (server.process.kill(), server.process.wait(), done.send(()));
            server = serve(site, &proxy.url, &[]);
        }
        totals(&server)
    });
    drop(kills);

    let arrivals = |destination: &str, id: &Value| -> Vec<Value> {
        let is_it = |arrival: &Value| arrival["expediente"].as_str().unwrap().contains(id.as_str().unwrap());
        sandbox.arrivals(destination).into_iter().filter(is_it).collect()
    };
    let killed = std::mem::take(&mut weather.lock().unwrap().killed);
    weather.lock().unwrap().is_calm = true;
    for step in [
        "enviarSip",
        "estadoEnvio",
        "WANARC_CrearSolicitud",
        "createFile",
        "createFolder",
        "createDocument",
        "closeFile",
    ] {
        assert!(killed.contains(&(step.into(), false)) && killed.contains(&(step.into(), true)), "{step}");
    }
    println!("after the faults: {}", totals(&server));
    for failed in all_transfers(&server, "state=failed") {
        let (reason, destination) = (failed["reason"].as_str().unwrap(), failed["destination"].as_str().unwrap());
        assert!(
            ["error 001", "Authentication", "may or may not"].iter().any(|cause| reason.contains(cause)),
            "{reason}"
        );
        // An archivist would ask the archive.
        let found = arrivals(destination, &failed["record"]).pop().map(|arrival| arrival["solicitud"].to_string());
        let body = match destination {
            "wanarc" => json!({ "not_received": found.is_none(), "solicitud": found }),
            _ => json!({}),
        };
        server.json(&format!("POST /v1/transfers/{}/retry", failed["id"].as_str().unwrap()), body).is(200);
    }
    settle(|| totals(&server));
    assert_eq!(
        totals(&server),
        json!({ "accepted": 3 * expedientes }),
        "{:#?}",
        all_transfers(&server, "state=failed")
    );
    for destination in DESTINATIONS {
        let all = sandbox.arrivals(destination);
        let is_there = |id: &String| all.iter().any(|arrival| arrival["expediente"].as_str().unwrap().contains(id));
        assert!(all.len() == expedientes && ids.iter().all(is_there), "{destination}: {all:#?}");
    }
    assert!(sandbox.arrivals("arxiu").iter().all(|file| file["state"] == "E02" && file["documents"] == 1));
}

fn under_faults_each_expediente_arrives_once_or_fails_with_a_reason(site: &Site) {
    weather_the_faults(site, 8, 1);
}

#[test]
#[ignore = "takes minutes, and needs PostgreSQL at PASARELA_TEST_POSTGRES"]
fn under_faults_two_replicas_deliver_200_expedientes_once_each() {
    weather_the_faults(&Site::postgres(), 200, 2);
}
