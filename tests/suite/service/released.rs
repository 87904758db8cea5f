//! Stores as each released schema left them. Every later release must open them whole.
//!
//! A folder of `tests/stores/` has the SQL dump, the blobs, and answers that the store gave. None is ever edited.

use std::path::Path;

use serde_json::Value;

use super::server::Site;
use crate::support::{entries, name_of, repository};

/// Whether `now` has all that `then` had. A later release may add members.
fn holds(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(name, then)| now.get(name).is_some_and(|now| holds(now, then)))
        }
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| holds(now, then))
        }
        _ => now == then,
    }
}

fn build(store: &Path, data: &Path) {
    for blob in entries(&store.join("blobs")) {
        let folder = data.join("blobs").join(&name_of(&blob)[..2]);
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::copy(&blob, folder.join(name_of(&blob))).unwrap();
    }
    let database = rusqlite::Connection::open(data.join("pasarela.sqlite")).unwrap();
    database.execute_batch(&std::fs::read_to_string(store.join("dump.sql")).unwrap()).unwrap();
}

#[test]
fn every_released_store_opens_whole_and_takes_new_work() {
    let stores = entries(&repository("tests/stores"));
    assert!(!stores.is_empty());
    for store in stores {
        let site = Site::sqlite();
        build(&store, &site.folder.path().join("pasarela-data"));
        assert!(site.run(&["verify"]).status.success());
        let server = site.serve_with(&[]);
        let answers: Value = serde_json::from_slice(&std::fs::read(store.join("answers.json")).unwrap()).unwrap();
        for (audience, client) in [("staff", (*server).clone()), ("public", server.with_key(""))] {
            for (path, then) in answers[audience].as_object().unwrap() {
                let reply = client.get(path).is(200);
                let now = if then.is_string() { reply.text().into() } else { reply.json() };
                assert!(holds(&now, then), "{audience} {path}: {now}");
            }
        }
        assert!(server.sparql("SELECT ?title { ?unit rico:title ?title }").contains("molino"));
        let id = server.open("Palabra posterior");
        assert_eq!(server.get("/v1/records?q=posterior").each("/items", "/id"), [id]);
    }
}
