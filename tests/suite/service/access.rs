//! Keys, roles, and what one tramitador can learn of another's records.

use serde_json::json;

use super::server::{ADMIN, ORGAN, SEED, Site};
use crate::support::{EXPEDIENTE, Files};

super::on_both_databases!(
    every_route_answers_each_role_as_it_should,
    one_tramitador_cannot_read_change_or_find_anothers_records,
    keys_are_made_and_revoked_from_the_command_line_and_over_rest,
);

const OTHER_ORGAN: &str = "L01999902";

fn every_route_answers_each_role_as_it_should(site: &Site) {
    let server = site.serve();
    let callers = [
        server.with_key(""),
        server.with_key("wrong"),
        server.as_role("tramitador", &[ORGAN]),
        server.as_role("archivist", &[]),
        server.with_key(ADMIN),
    ];
    let (api, mut walked) = (callers[0].get("/openapi.json").json(), 0);
    for (path, methods) in api["paths"].as_object().unwrap() {
        for method in methods.as_object().unwrap().keys().map(|method| method.to_uppercase()) {
            let changes_context = method != "GET"
                && ["/v1/series", "/v1/agents", "/v1/crosswalks/{"].iter().any(|start| path.starts_with(start));
            let first_allowed = match path.as_str() {
                "/healthz" | "/metrics" | "/oai" | "/vocab" => 0,
                _ if path.ends_with("publish") || ["/sparql", "/dump", "/id/{id}"].contains(&path.as_str()) => 3,
                _ if ["/release", "/search", "/pull"].iter().any(|end| path.ends_with(end)) => 3,
                _ if path.starts_with("/v1/keys") => 4,
                _ if changes_context && !path.ends_with("/diff") => 3,
                _ => 2,
            };
            for (rank, caller) in callers.iter().enumerate() {
                let status = caller.call(&format!("{method} {}", path.replace(['{', '}'], "")), "").status;
                let is_public =
                    ["/sparql", "/dump", "/id/{id}", "/v1/records", "/v1/records/{id}"].contains(&path.as_str());
                let expected = if rank >= first_allowed || (rank == 0 && is_public) || (rank == 2 && path == "/sparql")
                {
                    &[200, 400, 404][..]
                } else if rank < 2 {
                    &[401]
                } else {
                    &[403]
                };
                assert!(expected.contains(&status), "{method} {path}: {status} for caller {rank}");
            }
            walked += 1;
        }
    }
    assert!(walked > 40 && callers[0].get("/docs/").text().contains("swagger"));
}

fn one_tramitador_cannot_read_change_or_find_anothers_records(site: &Site) {
    let server = site.serve();
    let (owner, other) = (server.as_role("tramitador", &[ORGAN]), server.as_role("tramitador", &[OTHER_ORGAN]));
    let (expediente, own) = (owner.open("Reservado"), other.open("Propio"));
    let carpeta =
        owner.json(&format!("POST /v1/expedientes/{expediente}/carpetas"), json!({ "title": "Reservada" })).id();
    let (draft, own_draft) =
        (owner.add(&expediente, "title=Reservado", "secreto").id(), other.add(&own, "", "mío").id());
    let csv = owner.add(&expediente, "final", "secreto").json()["csv"].as_str().unwrap().to_owned();
    let before = owner.get(&format!("/v1/records/{expediente}")).body;

    let api = server.get("/openapi.json").json();
    let by_id = api["paths"].as_object().unwrap().iter().filter(|(path, _)| {
        ["records", "expedientes", "documentos", "carpetas"]
            .iter()
            .any(|kind| path.starts_with(&format!("/v1/{kind}/")) && !path.ends_with("publish"))
    });
    for (path, methods) in by_id {
        let body = [("/move", json!({ "to": own })), ("/carpetas", json!({ "title": "x" }))]
            .into_iter()
            .find(|(end, _)| path.ends_with(end));
        for method in methods.as_object().unwrap().keys() {
            for id in [&expediente, &draft, &carpeta, SEED, "serie-subvenciones"] {
                let request = format!("{} {}", method.to_uppercase(), path.replace("{id}", id));
                assert_eq!(
                    other.json(&request, body.as_ref().map_or(json!({}), |(_, body)| body.clone())).status,
                    404,
                    "{request}"
                );
            }
        }
    }
    other.json(&format!("POST /v1/documentos/{own_draft}/move"), json!({ "to": expediente })).is(404);
    other.add(&own, &format!("carpeta={carpeta}"), "x").is(404);
    for query in
        ["records?q=reservado", &format!("documentos?csv={csv}"), &format!("expedientes?organ={ORGAN}"), "due?on=2099"]
    {
        assert!(
            other.get(&format!("/v1/{query}")).each("/items", "/id").is_empty()
                && !owner.get(&format!("/v1/{query}")).each("/items", "/id").is_empty(),
            "{query}"
        );
    }
    assert_eq!(other.get("/v1/records").each("/items", "/id").len(), 2);
    assert!(!other.get("/v1/series/1.1").is(200).text().contains("EXP_"));

    other.json("POST /v1/expedientes", json!({ "series": "1.1", "title": "x", "organ": ORGAN })).is(403);
    other
        .json(&format!("PATCH /v1/expedientes/{own}"), json!({ "metadata": { "organ": [OTHER_ORGAN, ORGAN] } }))
        .is(403);
    other.call("POST /v1/imports", Files::seed().zip()).is(403);
    let claimed = |id: &str| json!({ "units": [{ "id": id, "level": "expediente", "statements": [{ "element": "organ", "value": OTHER_ORGAN }] }] });
    other.json("POST /v1/imports", claimed(&expediente)).is(409);
    // An index that lists another's documentos must not bring their content with it.
    let listing = Files::seed().edit(EXPEDIENTE, "EXP_DEMO1", "EXP_AJENO").edit(
        EXPEDIENTE,
        &format!(">{ORGAN}<"),
        &format!(">{OTHER_ORGAN}<"),
    );
    let listed = other.call("POST /v1/imports", listing.text(EXPEDIENTE)).is(201).json()["records"][1]
        .as_str()
        .unwrap()
        .to_owned();
    other.get(&format!("/v1/documentos/{listed}/content")).is(404);
    assert!(owner.get(&format!("/v1/records/{expediente}")).body == before);
    owner.sip(SEED);
}

fn keys_are_made_and_revoked_from_the_command_line_and_over_rest(site: &Site) {
    let server = site.serve();
    let made = site.run(&["keys", "create", "gestor", "--role", "tramitador", "--organ", ORGAN]);
    let callers = [server.with_key(String::from_utf8(made.stdout).unwrap().trim()), server.as_role("archivist", &[])];
    let csv = callers[0].add(&callers[0].open("x"), "final", "x").json()["csv"].as_str().unwrap().to_owned();
    callers[1].get(&format!("/v1/documentos?csv={csv}&q=00000000T")).is(200);
    let listed = server.get("/v1/keys");
    let id_of = |name: &str| {
        listed.each("", "/id")[listed.each("", "/name").iter().position(|known| known == name).unwrap()].clone()
    };
    assert!(site.run(&["keys", "revoke", &id_of("archivist")]).status.success());
    server.call(&format!("DELETE /v1/keys/{}", id_of("gestor")), "").is(204);
    callers.iter().for_each(|caller| _ = caller.get("/v1/records").is(401));
    server.call("DELETE /v1/keys/admin", "").is(409);
    server.json("POST /v1/keys", json!({ "name": "sin órganos", "role": "tramitador" })).is(400);

    assert!(site.run(&["backup", "copy"]).status.success());
    let stored = std::fs::read_to_string(site.folder.path().join("copy/api_keys.jsonl")).unwrap();
    let (log, metrics) = (site.log(), server.get("/metrics").text());
    for secret in [ADMIN, &callers[0].key, &callers[1].key, &csv, "00000000T", "prueba"] {
        assert!([&log, &metrics, &stored, &listed.text()].iter().all(|text| !text.contains(secret)), "{secret}");
    }
    let lines: Vec<serde_json::Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.iter().any(|line| line["route"] == "/v1/expedientes/{id}/documentos"
        && line["status"] == 201
        && line["key"] == id_of("gestor")));
    assert!(
        metrics.contains(r#"pasarela_http_requests_total{method="GET",route="/v1/records",status="401"} 2"#),
        "{metrics}"
    );
}

#[test]
fn the_first_start_prints_a_key_once() {
    let mut site = Site::sqlite();
    site.environment.clear();
    let key = site.serve_with(&[]).key.clone();
    let server = site.serve_with(&[]);
    assert!(server.key == ADMIN && !site.log().contains(&key));
    server.with_key(&key).get("/v1/keys").is(200);
}

#[test]
fn a_password_in_the_configuration_is_in_no_error() {
    let mut site = Site::sqlite();
    let closed = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    for url in [
        format!("postgres://user:clave-secreta@{closed}/x"),
        "mysql://user:clave-secreta@x".into(),
        "postgres://user:clave-secreta@[".into(),
    ] {
        site.environment = vec![("DATABASE_URL", url)];
        let failed = site.run(&["verify"]);
        assert!(failed.status.code() == Some(2) && !String::from_utf8_lossy(&failed.stderr).contains("clave-secreta"));
    }
}
