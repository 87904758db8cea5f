//! Finding aids from the store, and OAI-PMH.

use std::process::Command;

use serde_json::json;

use super::server::{ADMIN, Client, SEED, Site, unit};
use crate::reference::{succeed, tool};
use crate::support::repository;

super::on_both_databases!(
    a_harvest_survives_writes_and_tells_of_what_is_withdrawn,
    a_large_fondo_is_written_in_pages_as_if_whole
);

/// The text of each element of that name.
fn texts(xml: &str, name: &str) -> Vec<String> {
    xml.split(&format!("<{name}>")).skip(1).map(|rest| rest.split('<').next().unwrap().to_owned()).collect()
}

fn large_serie(files: usize) -> serde_json::Value {
    let file = |number| {
        let documento =
            unit(&format!("e-{number:04}~d"), "documento", &[("title", "Informe"), ("localId", "d")], vec![]);
        unit(
            &format!("e-{number:04}"),
            "expediente",
            &[("title", &format!("Obra {number}")), ("interesado", "00000000T")],
            vec![documento],
        )
    };
    unit("serie-grande", "serie", &[("title", "Obras")], (0..files).map(file).collect())
}

fn publish_a_large_serie(server: &Client) {
    server.json("POST /v1/imports?parent=fondo-demo", json!({ "units": [large_serie(250)] })).is(201);
    server.call("POST /v1/records/serie-grande/publish", "").is(200);
}

fn a_harvest_survives_writes_and_tells_of_what_is_withdrawn(site: &Site) {
    let server = site.serve();
    publish_a_large_serie(&server);
    let oai = |query: &str| server.with_key("").get(&format!("/oai?verb={query}")).is(200).text();
    let (mut page, mut seen) = (oai("ListRecords&metadataPrefix=oai_dc&set=serie-grande"), Vec::new());
    // Datestamps count whole seconds.
    std::thread::sleep(std::time::Duration::from_millis(1100));
    let since = texts(&oai("Identify"), "responseDate").remove(0);
    for id in ["e-0003", "e-0200", "e-0007~d"] {
        server.call(&format!("POST /v1/records/{id}/unpublish"), "").is(200);
    }
    server.json("PATCH /v1/expedientes/e-0005", json!({ "title": "Cambiado" })).is(200);
    server.json("PATCH /v1/expedientes/e-0006", json!({ "metadata": { "contact": "No es público" } })).is(200);
    loop {
        seen.extend(texts(&page, "identifier"));
        match texts(&page, "resumptionToken").remove(0) {
            token if token.is_empty() => break,
            token => page = oai(&format!("ListRecords&resumptionToken={token}")),
        }
    }
    assert!(seen.len() == 251 && seen.is_sorted_by(|earlier, later| earlier < later), "{seen:?}");
    let changes = oai(&format!("ListIdentifiers&metadataPrefix=oai_ead&from={since}"));
    assert_eq!(
        texts(&changes, "identifier"),
        ["e-0003", "e-0005", "e-0007", "e-0200", "fondo-demo"].map(|id| format!("oai:pasarela.example:{id}"))
    );
    assert_eq!(changes.matches("status=\"deleted\"").count(), 2);
    let gone = oai("GetRecord&metadataPrefix=oai_dc&identifier=oai:pasarela.example:e-0003");
    assert!(!gone.contains("<metadata>") && texts(&gone, "setSpec") == ["serie-grande", "fondo-demo"]);
    assert_eq!(
        texts(&oai("ListIdentifiers&metadataPrefix=ape_ead"), "identifier"),
        ["oai:pasarela.example:fondo-demo"]
    );
}

const WRONG: [(&str, &str); 15] = [
    ("", "badVerb"),
    ("verb=Identify&verb=Identify", "badVerb"),
    ("verb=Identify&%3Cx=%22", "badArgument"),
    ("verb=ListRecords", "badArgument"),
    ("verb=ListRecords&metadataPrefix=oai_dc&metadataPrefix=oai_dc", "badArgument"),
    ("verb=ListRecords&metadataPrefix=oai_dc&from=2024-02-30", "badArgument"),
    ("verb=ListRecords&metadataPrefix=oai_dc&from=2024-01-01&until=2025-01-01T00:00:00Z", "badArgument"),
    ("verb=ListRecords&metadataPrefix=oai_dc&resumptionToken=x", "badArgument"),
    ("verb=GetRecord&metadataPrefix=oai_dc&identifier=%22%25", "badArgument"),
    ("verb=ListRecords&resumptionToken=%3C", "badResumptionToken"),
    ("verb=ListRecords&metadataPrefix=marc", "cannotDisseminateFormat"),
    (
        "verb=GetRecord&metadataPrefix=ape_ead&identifier=oai:pasarela.example:serie-subvenciones",
        "cannotDisseminateFormat",
    ),
    ("verb=ListMetadataFormats&identifier=oai:pasarela.example:serie-sanciones", "idDoesNotExist"),
    ("verb=ListRecords&metadataPrefix=oai_dc&until=2000-01-01", "noRecordsMatch"),
    ("verb=ListIdentifiers&metadataPrefix=oai_dc&set=none", "noRecordsMatch"),
];

#[test]
fn a_wrong_request_gets_the_protocols_error() {
    let site = Site::sqlite();
    let server = site.serve();
    for (query, code) in WRONG {
        let reply = server.call("POST /oai", query).is(200).text();
        assert!(reply.contains(&format!("<error code=\"{code}\">")), "{query}: {reply}");
    }
}

fn a_large_fondo_is_written_in_pages_as_if_whole(site: &Site) {
    let server = site.serve_with(&[]);
    let empty = unit("vacía", "serie", &[("title", "Vacía"), ("audience", "internal")], vec![]);
    let records =
        json!({ "units": [unit("fondo", "fondo", &[("title", "Fondo")], vec![large_serie(1010), empty])] }).to_string();
    server.call("POST /v1/imports", &records).is(201);
    for format in ["ead2002", "ead3", "aspace-ead"] {
        let (paged, whole) = (
            server.get(&format!("/v1/records/fondo?format={format}")).is(200),
            server.call(&format!("POST /v1/convert?to={format}"), &records),
        );
        assert!(
            paged.body == whole.body && paged.header("pasarela-totals") == whole.header("pasarela-totals"),
            "{format}"
        );
    }
}

#[test]
fn a_portal_gets_an_expediente_inside_its_fondo() {
    let site = Site::sqlite();
    let aid = site.serve().with_key("").get(&format!("/v1/records/{SEED}?format=ape-ead")).is(200).text();
    let titles = aid.split("<unittitle").skip(1).map(|rest| rest.split(['>', '<']).nth(1).unwrap()).collect::<Vec<_>>();
    assert_eq!(
        titles[..3],
        [
            "Consorcio Ficticio de Costas y Molinos",
            "Expedientes de subvenciones",
            "Ayuda para restaurar el molino de Villaejemplo"
        ]
    );
    assert!(aid.contains(&format!("mainagencycode=\"ES-A01999900\">{SEED}</eadid>")) && !aid.contains("llicències"));
}

#[test]
#[ignore = "needs ../shared, SPARQLWrapper and Sickle"]
fn other_peoples_clients_and_schemas_accept_what_portals_get() {
    let site = Site::sqlite();
    let server = site.serve();
    publish_a_large_serie(&server);
    let mut clients = Command::new("python3");
    succeed(
        clients
            .env("no_proxy", "*")
            .arg(repository("tests/clients/harvest_and_query.py"))
            .args([&format!("http://{}", server.address), ADMIN]),
    );
    server.call("POST /v1/records/e-0003/unpublish", "").is(200);
    let verify = |check: &str, extension: &str, paths: Vec<String>| {
        let saved = paths.iter().enumerate().map(|(number, path)| {
            let file = site.folder.path().join(format!("{number}.{extension}"));
            std::fs::write(&file, server.get(path).is(200).body).map(|()| file).unwrap()
        });
        succeed(tool("verify.py").arg(check).args(saved));
    };
    let verbs = [
        "Identify",
        "ListSets",
        "ListMetadataFormats",
        "ListIdentifiers&metadataPrefix=oai_dc",
        "GetRecord&metadataPrefix=oai_ead&identifier=oai:pasarela.example:e-0001",
    ];
    let lists =
        ["oai_dc", "oai_ead", "oai_ead3", "ape_ead"].map(|prefix| format!("verb=ListRecords&metadataPrefix={prefix}"));
    // The checker has no schema for RDF, and libxml2 takes no xsi:type in its place. So the payload is checked as RiC-O.
    let reply = server.get("/oai?verb=GetRecord&metadataPrefix=oai_rico&identifier=oai:pasarela.example:e-0001").text();
    let (payload, saved) = (reply.split("metadata>").nth(1).unwrap(), site.folder.path().join("payload.rdf"));
    std::fs::write(&saved, payload.trim_end_matches("</").trim()).unwrap();
    succeed(tool("verify.py").arg("rico").arg(saved));
    let queries =
        verbs.map(|verb| format!("verb={verb}")).into_iter().chain(lists).chain(WRONG.map(|(query, _)| query.into()));
    verify("xml", "xml", queries.map(|query| format!("/oai?{query}")).collect());
    for (check, format) in
        [("xml", "ead2002"), ("xml", "ead3"), ("xml", "atom-ead"), ("xml", "aspace-ead"), ("ape", "ape-ead")]
    {
        verify(
            check,
            "xml",
            ["fondo-demo", "serie-grande", SEED, "e-0001~d"]
                .map(|id| format!("/v1/records/{id}?format={format}"))
                .into(),
        );
    }
    verify("rico", "nt", vec!["/dump".into()]);
}
