//! Drafts, final documentos, moves, and the manners of the API.

use serde_json::json;

use super::server::{Client, ORGAN, SEED, Site, fixture};
use crate::support::{EXPEDIENTE, Files, input, read};

super::on_both_databases!(
    a_draft_has_versions_and_a_final_documento_is_fixed,
    formats_and_signers_are_read_from_the_bytes,
    with_anchors_a_signer_must_be_trusted,
    a_moved_documento_keeps_a_trail,
    an_open_expediente_that_was_imported_can_be_added_to_and_closed,
    a_change_can_depend_on_the_etag,
    a_creation_can_be_repeated_safely,
    values_that_are_not_allowed_are_refused_together,
    content_is_served_by_range,
    the_history_says_who_did_what_and_is_trazabilidad,
);

fn signature(name: &str) -> Vec<u8> {
    let bytes = std::fs::read(fixture(name)).unwrap();
    if name.ends_with(".b64") { base64_simd::forgiving_decode_to_vec(&bytes).unwrap() } else { bytes }
}

fn add_signed(client: &Client, expediente: &str, content: &[u8], detached: &str) -> super::server::Reply {
    let parts = [
        ("file", "nota.txt", content),
        ("signature", "nota.sig", &signature(detached)),
        ("metadata", "", br#"{"final": true}"#),
    ];
    client.form(&format!("POST /v1/expedientes/{expediente}/documentos"), &parts)
}

fn a_draft_has_versions_and_a_final_documento_is_fixed(site: &Site) {
    let server = site.serve();
    let expediente = server.open("Ayuda");
    let path = format!("/v1/documentos/{}", server.add(&expediente, "file_name=informe.txt", "primera").id());
    let state = |reply: super::server::Reply| reply.is(200).json()["state"].clone();
    assert_eq!(state(server.call(&format!("PUT {path}/content"), signature("signed-twice.pdf"))), "signed-draft");
    assert_eq!(state(server.call(&format!("PUT {path}/content"), "tercera")), "draft");
    server.json(&format!("PATCH {path}"), json!({ "title": "Informe", "metadata": { "type": "informe" } })).is(200);
    assert_eq!(server.get(&format!("{path}/content?version=1")).text(), "primera");
    assert_eq!(
        [1, 4].map(|version| server.get(&format!("{path}?version={version}")).json()["title"].clone()),
        ["informe", "Informe"]
    );
    server.get(&format!("{path}?version=5")).is(404);

    let done = server.call(&format!("POST {path}/finalise"), "").is(200).json();
    assert_eq!([&done["state"], &done["metadata"]["documentType"][0]], ["final", "TD13"]);
    assert_eq!(
        server.get(&format!("/v1/documentos?csv={}", done["csv"].as_str().unwrap())).json()["items"][0]["id"],
        done["id"]
    );
    for fixed in [path.as_str(), "/v1/documentos/ES_A01999901_2024_DEMO2D2"] {
        server.call(&format!("PUT {fixed}/content"), "otra").is(409);
        server.json(&format!("PATCH {fixed}"), json!({ "title": "x" })).is(409);
        server.call(&format!("POST {fixed}/finalise"), "").is(409);
        server.call(&format!("DELETE {fixed}"), "").is(409);
        assert!(server.get(fixed).json()["csv"].is_string());
    }
    server.call(&format!("DELETE /v1/expedientes/{expediente}"), "").is(409);
    assert_eq!(server.get(&format!("{path}/content")).text(), "tercera");

    let other = server.open("Sin definitivos");
    let draft = server.add(&other, "", "borrador").id();
    server.call(&format!("DELETE /v1/expedientes/{other}"), "").is(204);
    server.get(&format!("/v1/documentos/{draft}")).is(404);
    server.add(&expediente, &format!("identifier={draft}"), "otro").is(409);
}

fn formats_and_signers_are_read_from_the_bytes(site: &Site) {
    let server = site.serve();
    let expediente = server.open("Firmas");
    let cases = [
        (signature("signed-twice.pdf"), "PDF", &["TF06", "TF06", "TF01"][..]),
        (signature("enveloped.xml"), "XML", &["TF03", "TF01"]),
        (signature("internally-detached.xml"), "XML", &["TF02", "TF01"]),
        (signature("attached-p256.b64"), "CSIG", &["TF05", "TF01"]),
        (b"\x89PNG\r\n\x1a\n\0\0".to_vec(), "PNG", &["TF01"]),
        (b"BM y otras siglas".to_vec(), "TXT", &["TF01"]),
        (b"\x01\0\x02".to_vec(), "BIN", &["TF01"]),
    ];
    for (bytes, format, kinds) in cases {
        let added = server.add(&expediente, "final&file_name=enga%C3%B1o.pdf", bytes).is(201);
        assert_eq!(added.json()["metadata"]["formatName"][0], format);
        assert_eq!(added.each("/signatures", "/signatureType"), kinds);
        if format == "PDF" {
            let signer = &added.json()["signatures"][0];
            assert_eq!(
                [&signer["signerName"], &signer["signerId"], &signer["signerCapacity"]],
                ["Firmante Ficticio Ejemplo", "00000000T", "Cargo ficticio"]
            );
            assert!(added.each("/findings", "/message")[0].contains("trust is not checked"));
        }
    }
    for (name, kind) in [("detached-rsa.b64", "TF04"), ("internally-detached.xml", "TF02")] {
        assert_eq!(
            add_signed(&server, &expediente, b"hola", name).is(201).each("/signatures", "/signatureType")[0],
            kind
        );
        add_signed(&server, &expediente, b"otra", name).is(422);
    }
    for (name, old, new) in [("signed-twice.pdf", "% hola", "% lola"), ("enveloped.xml", ">10<", ">99<")] {
        let mut bytes = signature(name);
        let at = bytes.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
        bytes.splice(at..at + old.len(), new.bytes());
        assert_eq!(server.add(&expediente, "", bytes).is(422).each("/findings", "/code")[0], "signature.documento");
    }
    let extended =
        server.add(&expediente, "", [signature("signed-twice.pdf"), b"9 0 obj <<>> endobj".to_vec()].concat());
    assert!(extended.text().contains("added to after"));

    server.close(&expediente, json!({ "discard": [extended.id()] })).is(200);
    let report = crate::support::check_sip(&input(server.sip(&expediente)));
    assert_eq!(crate::support::messages(&report, "archiva.429"), "");
    assert!(
        server.get(&format!("/v1/records/{expediente}?format=emgde")).text().contains(">Firmante Ficticio Ejemplo<")
    );
    assert!(!server.get(&format!("/v1/records/{expediente}?format=emgde&public")).text().contains("00000000T"));
}

fn with_anchors_a_signer_must_be_trusted(site: &Site) {
    let [seal, root] = ["seal-rsa.p12", "root.pem"].map(|name| fixture(name).to_str().unwrap().to_owned());
    let server = site.serve_with(&["--demo", "--seal", &seal, "--trust", &root]);
    let expediente = server.open("Confianza");
    assert!(server.add(&expediente, "", signature("signed-twice.pdf")).is(201).text().contains("1 trust anchor"));
    for name in ["detached-rsa.b64", "issued-by-no-authority.b64"] {
        assert_eq!(
            add_signed(&server, &expediente, b"hola", name).is(422).each("/findings", "/code")[0],
            "signature.untrusted"
        );
    }
    assert!(
        server
            .call("POST /v1/check", Files::seed().zip())
            .each("/findings", "/code")
            .contains(&"signature.untrusted".into())
    );
}

fn a_moved_documento_keeps_a_trail(site: &Site) {
    let server = site.serve();
    let (from, to) = (server.open("Origen"), server.open("Destino"));
    let carpeta = server.json(&format!("POST /v1/expedientes/{to}/carpetas"), json!({ "title": "Anexos" })).id();
    server.json(&format!("POST /v1/expedientes/{to}/carpetas"), json!({ "title": "Anexos" })).is(409);
    let documento = server.add(&from, "final", "hola").id();
    let move_to = |place: &str| server.json(&format!("POST /v1/documentos/{documento}/move"), json!({ "to": place }));
    move_to(SEED).is(409);
    move_to(&carpeta).is(200);
    assert_eq!(server.get(&format!("/v1/expedientes/{from}")).each("/contents", "/id"), [""; 0]);
    assert_eq!(server.get(&format!("/v1/expedientes/{to}")).each("/contents", "/id"), [carpeta.as_str(), &documento]);
    let node = server.get(&format!("/v1/records/{documento}?format=caib")).is(200).json();
    assert!(
        node["metadataCollection"]
            .as_array()
            .unwrap()
            .contains(&json!({ "qname": "gdib:destino_traslado", "value": [carpeta] }))
    );
    server.close(&to, json!({})).is(200);
    server.sip(&to);
    move_to(&from).is(409);
}

fn an_open_expediente_that_was_imported_can_be_added_to_and_closed(site: &Site) {
    let server = site.serve_with(&["--seal", fixture("seal-p256-legacy.p12").to_str().unwrap()]);
    server.call("POST /v1/imports", Files::seed().edit(EXPEDIENTE, ">E02<", ">E01<").zip()).is(201);
    server.add(SEED, "final", "uno más").is(201);
    server.close(SEED, json!({})).is(200);
    let (sip, before) = (
        Files::unzip(&server.sip(SEED)),
        Files::unzip(&crate::support::convert(&Files::seed().input(), pasarela::Format::ArchivaSip).bytes),
    );
    assert_eq!(sip.0.len(), 5);
    assert!(before.0.iter().all(|(name, bytes)| (sip.0[name] == *bytes) == (name != EXPEDIENTE)));
}

fn a_change_can_depend_on_the_etag(site: &Site) {
    let server = site.serve();
    let id = server.open("Ayuda");
    let (path, export) = (format!("/v1/expedientes/{id}"), format!("/v1/records/{id}"));
    let seen = server.with("If-Match", server.get(&path).header("etag"));
    let cached = server.with("If-None-Match", server.get(&export).header("etag"));
    cached.get(&export).is(304);
    seen.add(&id, "final", "hola").is(201);
    cached.get(&export).is(200);
    seen.json(&format!("PATCH {path}"), json!({ "title": "Otra" })).is(412);
    seen.add(&id, "", "otro").is(412);
    seen.close(&id, json!({})).is(412);
    server.with("If-Match", server.get(&export).header("etag")).close(&id, json!({})).is(200);
}

fn a_creation_can_be_repeated_safely(site: &Site) {
    let server = site.serve();
    let (opening, adding) = (server.with("Idempotency-Key", "a"), server.with("Idempotency-Key", "b"));
    let ids = std::thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(|| opening.open("Una vez"))).map(|thread| thread.join().unwrap())
    });
    assert!(ids.iter().all(|id| *id == ids[0]));
    opening.json("POST /v1/expedientes", json!({ "series": "1.1", "title": "Otra" })).is(409);
    assert_ne!(server.as_role("archivist", &[]).with("Idempotency-Key", "a").open("Una vez"), ids[0]);
    let documento = adding.add(&ids[0], "final", "hola").id();
    adding.add(&ids[0], "final", "otra").is(409);
    assert_eq!(server.close(&ids[0], json!({})).each("/contents", "/id"), [documento.as_str()]);
    assert_eq!(adding.add(&ids[0], "final", "hola").id(), documento);
}

fn values_that_are_not_allowed_are_refused_together(site: &Site) {
    let server = site.serve();
    let open = |metadata| {
        server.json(
            "POST /v1/expedientes",
            json!({ "series": "1.1", "title": "D'Or & Fills <SL>\u{0}", "metadata": metadata }),
        )
    };
    let refused = open(json!({ "FechaFin": "31/02/2024", "organ": "Molinos", "siaCode": ["1", "2"] })).is(422);
    assert_eq!(refused.each("/findings", "/element"), ["FechaFin", "organ", "siaCode"]);
    for name in ["inventado", "Estado", "csv", "identifier", "TipoDocumental"] {
        open(json!({ name: "E02" })).is(400);
    }
    server.json("POST /v1/expedientes", json!({ "series": "9.9", "title": "x" })).is(404);
    let id = open(json!({ "TipoAcceso": "libre", "custom:Convocatoria": 2024 })).id();
    server.add(&id, "", "").is(400);
    server.add(&id, "finall=true", "x").is(400);
    server.add(&id, "final&set=elaboration%3DEE02", "x").is(422);
    assert_eq!(server.add(&id, "final&set=origin%3Dciudadano", "x").each("/findings", "/code"), ["archiva.421"; 4]);
    assert_eq!(server.close(&id, json!({})).is(200).json()["metadata"]["custom:Convocatoria"], json!(["2024"]));
}

fn content_is_served_by_range(site: &Site) {
    let server = site.serve();
    let path = format!(
        "/v1/documentos/{}/content",
        server.add(&server.open("x"), "file_name=a%22%0D%0Ab%C3%B1.txt", "0123456789").id()
    );
    let whole = server.get(&path).is(200);
    assert_eq!(
        whole.header("content-disposition"),
        "attachment; filename=\"a___b_.txt\"; filename*=utf-8''a%22%20%20b%c3%b1.txt"
    );
    for (range, text, said) in [("2-4", "234", "2-4"), ("7-", "789", "7-9"), ("-2", "89", "8-9"), ("8-99", "89", "8-9")]
    {
        let part = server.with("Range", &format!("bytes={range}")).get(&path).is(206);
        assert_eq!((part.text().as_str(), part.header("content-range")), (text, &*format!("bytes {said}/10")));
    }
    server.with("Range", "bytes=10-").get(&path).is(416);
    server.with("Range", "bytes=2-4").with("If-Range", "\"old\"").get(&path).is(200);
    server.with("If-None-Match", whole.header("etag")).get(&path).is(304);
    assert_eq!(
        server.with("Range", "bytes=0-3").get("/v1/documentos/ES_A01999901_2024_DEMO1D1/content").text(),
        "%PDF"
    );
}

fn the_history_says_who_did_what_and_is_trazabilidad(site: &Site) {
    let server = site.serve();
    let tramitador = server.as_role("tramitador", &[ORGAN]);
    let id = tramitador.open("Ayuda");
    let draft = tramitador.add(&id, "", "borrador").id();
    tramitador.add(&id, "final", "hola").is(201);
    tramitador.close(&id, json!({ "discard": [draft] })).is(200);
    server.json(&format!("PATCH /v1/expedientes/{id}"), json!({ "metadata": { "scopecontent": "Revisado" } })).is(200);
    let history = tramitador.get(&format!("/v1/records/{id}/history"));
    assert_eq!(history.each("", "/action"), ["created", "contents-changed", "contents-changed", "closed", "described"]);
    assert!(history.each("", "/actor")[3].starts_with("tramitador (") && history.each("", "/note")[3].contains(&draft));
    assert_eq!(history.json()[3]["crosswalks"], json!(["eni@1.0.0"]));
    assert_eq!(server.get(&format!("/v1/records/{draft}/history")).each("", "/action"), ["created", "discarded"]);
    let exported = read(&input(server.get(&format!("/v1/records/{id}?format=emgde")).body));
    assert!(exported.units[0].all("actionName").map(|action| action.value.clone()).eq(history.each("", "/action")));
}
