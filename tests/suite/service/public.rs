//! What a caller with no key can learn.

use pasarela::Format;
use serde_json::json;

use super::server::{Client, SEED, Site, encoded, unit};

super::on_both_databases!(
    no_anonymous_route_or_format_gives_a_marker_away,
    a_hidden_unit_leaves_no_trace_in_what_is_public,
    a_restriction_takes_effect_at_once,
);

/// Every private value of these tests has it, or is this DNI.
const MARKER: &str = "marcador";
const DNI: &str = "00000023T";

/// Every answer that an anonymous caller can get about these ids.
fn everything(server: &Client, ids: &[&str]) -> Vec<(String, String)> {
    let (visitor, mut paths) = (server.with_key(""), Vec::new());
    let listed = visitor.get("/v1/records?limit=500").each("/items", "/id");
    for id in ids.iter().copied().chain(listed.iter().map(String::as_str)).map(encoded) {
        paths.extend(
            Format::all()
                .map(|format| format!("/v1/records/{id}?format={format}&carry&public=false&set=caibSeries=S1")),
        );
        paths.extend(["turtle", "jsonld", "html"].map(|format| format!("/id/{id}?format={format}")));
        let tabs = ["", "eni", "pgdeja", "emgde", "caib", "neda", "rico", "ead", "dc", "signatures", "history"];
        paths.extend(tabs.map(|tab| format!("/ui/records/{id}?tab={tab}")));
        paths.push(format!("/ui/records/{id}/download?to=json"));
        paths.extend(["history", "content"].map(|part| format!("/v1/records/{id}/{part}")));
        paths.push(format!(
            "/oai?verb=GetRecord&metadataPrefix=oai_ead&identifier=oai:pasarela.example:{}",
            encoded(&id)
        ));
    }
    paths.extend(
        ["oai_dc", "oai_ead", "oai_ead3", "ape_ead", "oai_rico"]
            .map(|prefix| format!("/oai?verb=ListRecords&metadataPrefix={prefix}")),
    );
    paths.extend(
        [
            "/",
            "/ui/records?level=documento",
            "/oai?verb=ListSets",
            "/dump",
            "/v1/records",
            "/sparql?query=SELECT*%7B?s?p?o%7D",
        ]
        .map(str::to_owned),
    );
    let api = visitor.get("/openapi.json").json();
    paths.extend(
        api["paths"].as_object().unwrap().keys().map(|path| path.replace("{id}", ids[0]).replace(['{', '}'], "")),
    );
    let read = |path: String| {
        let reply = visitor.get(&path);
        assert!(reply.status < 500, "{path}: {}", reply.text());
        let is_zip = reply.body.starts_with(b"PK");
        let text = if is_zip {
            crate::support::Files::unzip(&reply.body).0.into_values().flatten().collect()
        } else {
            reply.body
        };
        (path, format!("{}\n{}", reply.head, String::from_utf8_lossy(&text)))
    };
    paths.into_iter().map(read).collect()
}

#[track_caller]
fn assert_nothing_leaks(server: &Client, ids: &[&str]) -> String {
    let answers = everything(server, ids);
    for (path, text) in &answers {
        // An error may repeat the id that was asked for.
        let text = ids
            .iter()
            .filter(|id| path.contains(**id))
            .fold(text.clone(), |text, id| text.replace(id, ""))
            .to_lowercase();
        assert!(!text.contains(MARKER) && !text.contains(&DNI.to_lowercase()), "{path}: {text}");
    }
    for query in [format!("q={MARKER}"), format!("q={DNI}"), format!("csv={MARKER}-csv"), "organ=L01999977".into()] {
        assert_eq!(server.with_key("").get(&format!("/v1/records?{query}")).each("/items", "/id"), [""; 0]);
    }
    answers.into_iter().map(|(_, text)| text).collect()
}

fn no_anonymous_route_or_format_gives_a_marker_away(site: &Site) {
    let server = site.serve_with(&[]);
    let secret = |id: &str, level, condition: (&str, &str)| {
        let inside = unit(&format!("{id}-d"), "documento", &[("title", MARKER), ("accessType", "libre")], vec![]);
        unit(id, level, &[("title", MARKER), ("organ", "L01999977"), ("place", MARKER), condition], vec![inside])
    };
    let personal = [
        "interesado",
        "contact",
        "csv",
        "signerName",
        "signerId",
        "contentLocation",
        "eni:otro",
        "ead:otro",
        "custom:otro",
        "actionNote",
    ];
    let mut visible = vec![
        ("title", "Visible"),
        ("description", "Solicitud de 00.000.023-t"),
        ("note", "Firmó Marcador Ficticio"),
        ("sourceDocument", "marcador-1-d"),
    ];
    visible.extend(personal.map(|element| (element, "Marcador Ficticio")));
    let named = format!("ES_A01999901_2024_EXP_{DNI}");
    let files = vec![
        secret("marcador-1", "expediente", ("accessType", "limitado")),
        unit(
            "abierto",
            "expediente",
            &[("title", "Abierto")],
            vec![
                secret("marcador-2", "carpeta", ("audience", "internal")),
                unit("visible", "documento", &visible, vec![]),
            ],
        ),
        secret("marcador-3", "subserie", ("limitationCause", "CL04")),
        secret("marcador-4", "expediente", ("accessLevel", "Reservado")),
        unit(&named, "expediente", &[("title", "Con otro nombre"), ("identifier", &named)], vec![]),
    ];
    let mut serie = unit("serie", "serie", &[("title", "Serie abierta"), ("organ", "A01999901")], files);
    serie["statements"].as_array_mut().unwrap().push(json!({ "element": "note", "value": MARKER, "internal": true }));
    let fondo =
        unit("marcador-5", "fondo", &[("title", MARKER), ("repository", MARKER), ("seriesName", MARKER)], vec![serie]);
    let agent = unit("agent-A01999901", "agent", &[("name", MARKER), ("dir3Code", "A01999901")], vec![]);
    let body = json!({ "units": [fondo], "context": [agent] }).to_string();
    server.form("POST /v1/imports", &[("file", "marcador.json", body.as_bytes())]).is(201);
    let open = server
        .json(
            "POST /v1/expedientes",
            json!({ "series": "serie", "title": "En curso", "metadata": { "sia": "9990009" } }),
        )
        .id();
    let documento = server.add(&open, &format!("final&csv={MARKER}-csv"), MARKER).id();
    let ids = [
        &documento,
        "marcador-1",
        "marcador-1-d",
        "marcador-2",
        "marcador-3-d",
        "marcador-5",
        "agent-A01999901",
        &named,
    ];
    assert!(!assert_nothing_leaks(&server, &ids).contains("Serie abierta"));

    let published = server.call("POST /v1/records/serie/publish", "").is(200);
    assert_eq!(
        (&published.json()["published"], published.each("/findings", "/element")),
        (&json!(6), ["description", "note", "identifier", ""].map(String::from).into())
    );
    server.add(&open, &format!("title={MARKER}"), "llega después").is(201);
    server
        .json("POST /v1/expedientes", json!({ "series": "serie", "title": MARKER, "metadata": { "sia": "9990009" } }))
        .is(201);
    let seen = assert_nothing_leaks(&server, &ids);
    assert!(
        ["Serie abierta", "Visible", "Con otro nombre", "En curso"]
            .iter()
            .all(|title| seen.matches(title).count() > 20)
    );
    assert_eq!(
        server.call("POST /v1/records/marcador-1-d/publish", "").each("/findings", "/code"),
        ["publish.restricted"]
    );
    assert!(
        server.sparql("SELECT ?o { ?s ?p ?o }").contains("Marcador Ficticio")
            && server.get("/dump").text().contains(DNI)
    );
}

/// The answers are the same, byte for byte, as those of a store that never had the hidden units.
fn a_hidden_unit_leaves_no_trace_in_what_is_public(site: &Site) {
    let answers = |site: &Site, has_hidden: bool| {
        let siblings = |level: &str, children: &dyn Fn(&str) -> Vec<serde_json::Value>, parent: &str| {
            let ranks = (1..=5).filter(|rank| has_hidden || rank % 2 == 0).zip(1..);
            let one = |(rank, order): (i32, i32)| {
                let (id, access) = (format!("{parent}-{rank}"), if rank % 2 == 0 { "libre" } else { "limitado" });
                unit(
                    &id,
                    level,
                    &[("title", &id), ("order", &order.to_string()), ("accessType", access)],
                    children(&id),
                )
            };
            ranks.map(one).collect::<Vec<_>>()
        };
        let files = siblings("expediente", &|file| siblings("documento", &|_| vec![], file), "s");
        let server = site.serve_with(&[]);
        server.json("POST /v1/imports", json!({ "units": [unit("s", "serie", &[("title", "Serie")], files)] })).is(201);
        server.call("POST /v1/records/s/publish", "").is(200);
        let is_timed = |line: &&str| {
            ["date:", "<responseDate>", "<datestamp>", "pasarela_http"]
                .iter()
                .any(|start| line.trim().starts_with(start))
        };
        let lines = |(path, text): (String, String)| {
            let mut lines: Vec<_> =
                text.lines().filter(|line| !is_timed(line) && path != "/metrics").map(str::to_owned).collect();
            lines.sort();
            (path, lines)
        };
        everything(&server, &["s-1", "s-2-3"]).into_iter().map(lines).collect::<Vec<_>>()
    };
    for (with, without) in answers(site, true).into_iter().zip(answers(&Site::sqlite(), false)) {
        assert_eq!(with, without);
    }
}

fn a_restriction_takes_effect_at_once(site: &Site) {
    let server = site.serve();
    let (visitor, ask) = (server.with_key(""), format!("ASK {{ ?s rico:identifier '{SEED}' }}"));
    let is_public = || {
        let seen = [
            visitor.sparql(&ask) == "true",
            visitor.get(&format!("/id/{SEED}")).status == 200,
            visitor.get(&format!("/v1/records/{SEED}")).status == 200,
            visitor.get("/v1/records?q=molino+restaurar+villaejemplo&series=1.1").text().contains(SEED),
        ];
        assert!(seen.iter().all(|each| *each == seen[0]), "{seen:?}");
        seen[0]
    };
    for (request, closing, opening) in [
        (
            format!("PATCH /v1/expedientes/{SEED}"),
            json!({ "accessType": "limitado" }),
            json!({ "accessType": "libre" }),
        ),
        ("PUT /v1/series/fondo-demo".into(), json!({ "audience": "internal" }), json!({ "audience": "" })),
    ] {
        assert!(is_public());
        server.json(&request, json!({ "metadata": closing })).is(200);
        assert!(!is_public());
        server.json(&request, json!({ "metadata": opening })).is(200);
        assert!(!is_public());
        server.call("POST /v1/records/fondo-demo/publish", "").is(200);
    }
    server.json(&format!("PATCH /v1/expedientes/{SEED}"), json!({ "metadata": { "description": "Revisado" } })).is(200);
    assert_eq!(visitor.get("/v1/records?q=revisado").each("/items", "/id"), [SEED]);
    assert_eq!(server.call("POST /v1/records/serie-subvenciones/unpublish", "").json()["withdrawn"], 6);
    assert!(!is_public());
    assert_eq!(server.get(&format!("/v1/records/{SEED}/history")).each("", "/action").last().unwrap(), "unpublished");
}
