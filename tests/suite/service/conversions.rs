//! Conversions, imports and crosswalks over HTTP.

use pasarela::Format;
use serde_json::json;

use super::server::{SEED, Site};
use crate::support::{DOCUMENTO, EXPEDIENTE, Files, METADATA, convert, input, meaning, read, repository};

super::on_both_databases!(
    conversions_and_checks_answer_as_the_library_does,
    a_form_takes_files_metadata_and_options,
    an_import_survives_a_kill_and_comes_back_in_any_format,
    the_demo_is_a_fondo_whose_expedientes_inherit_from_their_series,
    a_crosswalk_is_drafted_tried_published_and_then_fixed,
    an_import_that_conflicts_stores_nothing,
    an_expediente_and_its_documentos_may_come_apart,
    a_documento_may_be_in_two_expedientes,
    an_import_cannot_add_to_a_stored_expediente
);

fn conversions_and_checks_answer_as_the_library_does(site: &Site) {
    let server = site.serve_with(&[]);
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

fn a_form_takes_files_metadata_and_options(site: &Site) {
    let (server, seed) = (site.serve_with(&[]), Files::seed());
    let field = |name: &str| if name == METADATA { "metadata" } else { "file" };
    let mut parts: Vec<_> = seed.0.iter().map(|(name, bytes)| (field(name), name.as_str(), &bytes[..])).collect();
    parts.push(("set", "", b"UnidadAdministrativa=845"));
    let reply = server.form("POST /v1/convert?to=archiva-sip", &parts);
    assert_eq!(read(&input(reply.body)).units[0].value("administrativeUnit"), Some("845"));
}

fn an_import_survives_a_kill_and_comes_back_in_any_format(site: &Site) {
    let server = site.serve_with(&[]);
    for _ in 0..2 {
        let imported = server.call("POST /v1/imports", Files::seed().zip());
        assert_eq!((imported.status, imported.json()["records"][0].as_str()), (201, Some(SEED)));
    }
    assert_eq!(server.call("POST /v1/imports", Files::seed().edit(DOCUMENTO, "TD14", "TD13").zip()).status, 409);
    drop(server);

    let server = site.serve_with(&[]);
    let get = |query: &str| server.call(&format!("GET /v1/records/{SEED}{query}"), "");
    assert_eq!(meaning(&read(&input(get("").body))), meaning(&read(&Files::seed().input())));
    for format in [Format::ArchivaSip, Format::Eni, Format::Ead3, Format::Rico] {
        assert!(get(&format!("?format={format}")).body == convert(&Files::seed().input(), format).bytes, "{format}");
    }
    assert_eq!(server.call("GET /v1/records/nobody", "").status, 404);
}

fn the_demo_is_a_fondo_whose_expedientes_inherit_from_their_series(site: &Site) {
    drop(site.serve());
    let server = site.serve();
    let fondo = read(&input(server.call("GET /v1/records/fondo-demo?format=ead2002", "").body));
    assert_eq!(fondo.iter().filter(|unit| unit.level == pasarela::Level::Expediente).count(), 3);
    assert_eq!(server.call("GET /v1/records/ES_A04999901_2024_EXP_DEMO3?format=caib", "").status, 200);
    assert_eq!(server.call("GET /v1/records/ES_A01999901_2024_DEMO2D1?format=ead3&public=true", "").status, 422);
    assert!(!server.call("GET /v1/records/fondo-demo?format=rico&public", "").text().contains("DEMO2"));
}

fn a_crosswalk_is_drafted_tried_published_and_then_fixed(site: &Site) {
    let server = site.serve_with(&[]);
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

fn an_import_that_conflicts_stores_nothing(site: &Site) {
    let server = site.serve_with(&[]);
    let last = "ES_A01999901_2024_DEMO1D3.xml";
    server.call("POST /v1/imports", Files::seed().edit(last, "TD01", "TD13").text(last)).is(201);
    server.call("POST /v1/imports", Files::seed().zip()).is(409);
    assert_eq!(server.get("/v1/records").each("/items", "/id"), [last.trim_end_matches(".xml")]);
}

fn an_expediente_and_its_documentos_may_come_apart(site: &Site) {
    let (server, seed) = (site.serve_with(&[]), Files::seed());
    let with_metadata =
        |name: &str, metadata: &str| Files::default().with(name, seed.text(name)).with(metadata, seed.text(metadata));
    let documento = |number| {
        let id = format!("ES_A01999901_2024_DEMO1D{number}.xml");
        with_metadata(&id, &format!("DocMetadatosAdicionales_{id}"))
    };
    server.call("POST /v1/imports", documento(2).zip()).is(201);
    server.call("POST /v1/imports", with_metadata(EXPEDIENTE, METADATA).zip()).is(201);
    server.call("POST /v1/imports", documento(1).edit(DOCUMENTO, "JVBERi0xLjcK", "JVBERi0xLjQK").zip()).is(409);
    for number in [3, 1] {
        server.call("POST /v1/imports", documento(number).zip()).is(201);
    }
    assert!(server.sip(SEED) == convert(&seed.input(), Format::ArchivaSip).bytes);
}

fn a_documento_may_be_in_two_expedientes(site: &Site) {
    let server = site.serve();
    let other = Files::seed().edit(EXPEDIENTE, "EXP_DEMO1", "EXP_OTRO").zip();
    let imported = [(); 2].map(|()| server.call("POST /v1/imports", &other).is(201).json()["records"].clone());
    assert_eq!(
        (&imported[0], &imported[0][1]),
        (&imported[1], &json!("ES_A01999901_2024_EXP_OTRO~ES_A01999901_2024_DEMO1D1"))
    );
    for expediente in [SEED, "ES_A01999901_2024_EXP_OTRO"] {
        assert!(Files::unzip(&server.sip(expediente)).0.contains_key(DOCUMENTO));
    }
}

fn an_import_cannot_add_to_a_stored_expediente(site: &Site) {
    let server = site.serve();
    for id in [SEED.to_owned(), server.open("Abierto")] {
        let added = json!({ "units": [{ "id": id, "level": "expediente", "children": [{ "id": "colado", "level": "documento" }] }] });
        server.json("POST /v1/imports", added).is(409);
    }
}
