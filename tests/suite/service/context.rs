//! The classification scheme, agents, and what is due.

use serde_json::json;

use super::server::{ORGAN, Site};
use crate::support::{input, read, repository};

super::on_both_databases!(
    a_scheme_loads_from_xlsx_and_its_expedientes_inherit,
    a_sheet_in_csv_loads_as_excel_saves_it_or_not_at_all,
    what_is_due_follows_the_series,
);

fn a_scheme_loads_from_xlsx_and_its_expedientes_inherit(site: &Site) {
    let (server, sheet) = (site.serve(), std::fs::read(repository("tests/sheets/scheme.xlsx")).unwrap());
    assert_eq!(server.call("POST /v1/series", &sheet).is(200).json()["created"], json!(["serie-3", "serie-3.1"]));
    assert_eq!(server.call("POST /v1/series", &sheet).json()["unchanged"], json!(["serie-3", "serie-3.1"]));
    assert_eq!(server.get("/v1/series/3.1").json()["metadata"]["startDate"], json!(["2020-03-01"]));
    let for_all = json!({ "FaseArchivo": "FA01", "PlazoTransferencia": 2, "UnidadAdministrativa": "845", "eni:cod_clasificacion": "S0031" });
    server.json("PUT /v1/series/3", json!({ "metadata": for_all })).is(200);
    server.json("PUT /v1/series/3", json!({ "parent": "3.1" })).is(400);

    let tramitador = server.as_role("tramitador", &[ORGAN]);
    let id = tramitador.json("POST /v1/expedientes", json!({ "series": "3.1", "title": "Beca" })).id();
    tramitador.add(&id, "final", "hola").is(201);
    tramitador.close(&id, json!({})).is(200);
    let sip = read(&input(tramitador.sip(&id)));
    let values = [
        "procedure",
        "rpaCode",
        "seriesName",
        "classificationCode",
        "disposition",
        "retentionPeriod",
        "administrativeUnit",
    ];
    assert_eq!(
        values.map(|element| sip.units[0].value(element).unwrap()),
        ["9990004", "0012345", "Becas", "3.1", "ET", "P4Y", "845"]
    );
    assert!(tramitador.get(&format!("/v1/records/{id}?format=caib")).is(200).text().contains("S0031"));
}

fn a_sheet_in_csv_loads_as_excel_saves_it_or_not_at_all(site: &Site) {
    let server = site.serve_with(&[]);
    let saved = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let agents = "Órganos, 2024;;\r\n;;\r\nCódigo DIR3;Denominación;MUNICIPALITY\r\n l01999901 ;\"Área de Obras; Vías\";Villaejemplo\r\n";
    server.call("POST /v1/agents", saved(agents)).is(200);
    assert_eq!(server.get("/v1/agents/L01999901").json()["title"], "Área de Obras; Vías");
    assert_eq!(server.get("/v1/agents?q=area").each("/items", "/code"), ["L01999901"]);

    let faulty = server
        .call(
            "POST /v1/series",
            "code,title,TipoAcceso,retentionPeriod\n1,Una,libre,5\n\n2,Dos,abierto,\n3,Tres,,mucho\n",
        )
        .is(422);
    assert_eq!(
        faulty.json()["findings"].as_array().unwrap().iter().map(|fault| &fault["source"]["line"]).collect::<Vec<_>>(),
        [4, 5]
    );
    for (sheet, said) in [
        ("code,title\n1,a\n1,b", ":3: the code 1"),
        ("code,title,parent\n1,a,\n2,b,7", ":3: there is no"),
        ("title\na", "no row has"),
        ("code,title,parent\n1,a,2\n2,b,1", "circle"),
    ] {
        assert!(server.call("POST /v1/series", sheet).is(400).text().contains(said), "{sheet}");
    }
    assert_eq!(server.get("/v1/series").each("/items", "/id"), [""; 0]);
}

fn what_is_due_follows_the_series(site: &Site) {
    let server = site.serve();
    let due = |query: &str| server.get(&format!("/v1/due?{query}")).is(200);
    let sancion = "ES_A01999901_2024_EXP_DEMO2";
    assert_eq!(due("on=2029-05-19").each("/items", "/due"), [""; 0]);
    assert_eq!(due("on=2029-05-20").each("/items", "/kind"), ["transfer"]);
    assert_eq!(due("on=2040&kind=disposal").json()["items"], json!([due("on=2040&series=1.2").json()["items"][1]]));
    assert_eq!(due("on=2040&kind=disposal").each("/items", "/due"), ["2034-09-12"]);
    let first = due("on=2040&kind=transfer&limit=1").json();
    assert_eq!(
        due(&format!("on=2040&kind=transfer&limit=1&cursor={}", first["next"].as_str().unwrap()))
            .each("/items", "/expediente/id"),
        [sancion]
    );
    server
        .json(&format!("PATCH /v1/expedientes/{sancion}"), json!({ "metadata": { "transferDate": "2029-10-01" } }))
        .is(200);
    assert_eq!(due("on=2040&series=1.2").each("/items", "/kind"), ["disposal"]);

    let id = server.open("Hereda");
    server.add(&id, "final", "hola").is(201);
    server.close(&id, json!({})).is(200);
    server.json("PUT /v1/series/1.1", json!({ "metadata": { "transferPeriod": "0 días" } })).is(200);
    assert_eq!(due("").each("/items", "/expediente/id"), [id]);
}
