//! Closing: drafts, signing here or elsewhere, and races.

use p12_keystore::{KeyStore, Pkcs12ImportPolicy};
use rsa::pkcs8::DecodePrivateKey;
use serde_json::json;

use super::server::{Site, fixture};
use crate::support::{Files, input, read};

super::on_both_databases!(
    drafts_are_discarded_only_when_confirmed,
    a_closed_expediente_takes_description_and_keeps_its_bytes,
    the_index_can_be_signed_elsewhere,
    of_simultaneous_closes_one_wins,
    an_upload_that_races_a_close_is_in_the_index_or_refused,
);

fn drafts_are_discarded_only_when_confirmed(site: &Site) {
    let server = site.serve();
    let id = server.open("Ayuda");
    server.close(&id, json!({})).is(409);
    let carpeta = server.json(&format!("POST /v1/expedientes/{id}/carpetas"), json!({ "title": "Borradores" })).id();
    let drafts = [server.add(&id, &format!("carpeta={carpeta}"), "a").id(), server.add(&id, "", "b").id()];
    let kept = server.add(&id, "final", "c").id();
    for discard in [&drafts[..0], &drafts[..1]] {
        let mut listed = server.close(&id, json!({ "discard": discard })).is(409).each("/findings", "/unit");
        listed.retain(|draft| drafts.contains(draft));
        assert_eq!(listed.len(), 2);
    }
    assert_eq!(server.close(&id, json!({ "discard": drafts })).is(200).each("/contents", "/id"), [kept]);
    assert_eq!(Files::unzip(&server.sip(&id)).0.len(), 2);
}

fn a_closed_expediente_takes_description_and_keeps_its_bytes(site: &Site) {
    let server = site.serve();
    let id = server.open("Ayuda");
    let carpeta = server.json(&format!("POST /v1/expedientes/{id}/carpetas"), json!({ "title": "D'Or & <SL>" })).id();
    server.add(&id, &format!("final&carpeta={carpeta}"), "hola").is(201);
    let version = server.close(&id, json!({})).is(200).json()["version"].clone();
    let (path, eni) =
        (format!("/v1/expedientes/{id}"), || server.get(&format!("/v1/records/{id}?format=eni")).is(200).body);
    let (signed, describe) = (eni(), |metadata| server.json(&format!("PATCH {path}"), json!({ "metadata": metadata })));
    for element in ["Organo", "Interesado", "Clasificacion"] {
        describe(json!({ element: "A01999902" })).is(409);
    }
    server.add(&id, "final", "tarde").is(409);
    server.json(&format!("POST {path}/carpetas"), json!({ "title": "Tarde" })).is(409);
    server.close(&id, json!({})).is(409);
    server.call(&format!("DELETE {path}"), "").is(409);
    describe(json!({ "description": "Descrito después", "UnidadAdministrativa": 845 })).is(200);
    assert!(eni() == signed);
    assert!(server.get(&format!("{path}?version={version}")).json()["metadata"]["description"].is_null());
    let sip = read(&input(server.sip(&id)));
    assert_eq!(
        (sip.units[0].value("administrativeUnit"), sip.units[0].children[0].value("identifier")),
        (Some("845"), Some("D'Or & <SL>"))
    );
}

fn the_index_can_be_signed_elsewhere(site: &Site) {
    drop(site.serve());
    let server = site.serve_with(&[]);
    let id = server.open("Ayuda");
    server.add(&id, "final", "uno").is(201);
    assert!(server.close(&id, json!({})).is(409).text().contains("no seal"));

    let store =
        KeyStore::from_pkcs12(&std::fs::read(fixture("seal-rsa.p12")).unwrap(), "prueba", Pkcs12ImportPolicy::Strict)
            .unwrap();
    let (_, seal) = store.private_key_chain().unwrap();
    let (key, base64) = (rsa::PrivateKey::from_pkcs8_der(seal.key().as_der()).unwrap(), base64_simd::STANDARD);
    let certificate = base64.encode_to_string(seal.certs()[0].as_der());
    let sign = || {
        let handed = server
            .json(&format!("POST /v1/expedientes/{id}/to-be-signed"), json!({ "certificate": certificate }))
            .is(200)
            .json();
        let value = key
            .pkcs1v15_sign::<sha2::Sha256>(&base64.decode_to_vec(handed["signed_info"].as_str().unwrap()).unwrap())
            .unwrap();
        json!({ "certificate": certificate, "time": handed["time"], "signature": base64.encode_to_string(value) })
    };
    let stale = sign();
    server.add(&id, "final", "dos").is(201);
    assert_eq!(server.close(&id, stale).is(422).each("/findings", "/code"), ["close.signature"]);
    let mut backdated = sign();
    backdated["time"] = "2024-01-01T00:00:00+01:00".into();
    server.close(&id, backdated).is(400);
    server.close(&id, sign()).is(200);
    assert_eq!(Files::unzip(&server.sip(&id)).0.len(), 3);
}

fn of_simultaneous_closes_one_wins(site: &Site) {
    let server = site.serve();
    for _ in 0..4 {
        let id = server.open("Carrera");
        server.add(&id, "final", "hola").is(201);
        let close = || server.close(&id, json!({})).status;
        let mut statuses =
            std::thread::scope(|scope| [(); 3].map(|()| scope.spawn(close)).map(|thread| thread.join().unwrap()));
        statuses.sort();
        assert_eq!(statuses, [200, 409, 409]);
        assert_eq!(
            server.get(&format!("/v1/records/{id}/history")).each("", "/action"),
            ["created", "contents-changed", "closed"]
        );
        server.sip(&id);
    }
}

fn an_upload_that_races_a_close_is_in_the_index_or_refused(site: &Site) {
    let server = site.serve();
    for round in 0..6 {
        let id = server.open("Carrera");
        let first = server.add(&id, "final", "hola").id();
        let upload = |number: u64| {
            std::thread::sleep(std::time::Duration::from_millis(number * round * 6));
            server.add(&id, "final", format!("carrera {number}"))
        };
        let replies = std::thread::scope(|scope| {
            let uploads = [0, 1, 2, 3].map(|number| scope.spawn(move || upload(number)));
            server.close(&id, json!({})).is(200);
            uploads.map(|thread| thread.join().unwrap())
        });
        let mut acknowledged: Vec<_> =
            replies.into_iter().filter(|reply| reply.status != 409).map(|reply| reply.id()).chain([first]).collect();
        let mut indexed: Vec<_> =
            read(&input(server.sip(&id))).units[0].children.iter().map(|child| child.id.clone()).collect();
        acknowledged.sort();
        indexed.sort();
        assert_eq!(indexed, acknowledged);
    }
}

#[test]
fn the_demo_signs_with_a_seal_that_says_it_is_worthless() {
    let site = Site::sqlite();
    let server = site.serve_with(&["--demo"]);
    let id = server.open("Demo");
    server.add(&id, "final", "hola").is(201);
    assert_eq!(server.close(&id, json!({})).is(200).each("/findings", "/code"), ["close.throwaway"]);
    assert!(server.call("POST /v1/check", server.sip(&id)).text().contains("SIN VALIDEZ"));
}
