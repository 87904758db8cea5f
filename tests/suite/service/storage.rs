//! Backups, fixity, stopping, and blobs in a bucket.

use std::io::Write;
use std::process::Command;

use serde_json::json;

use super::server::{Reply, SEED, Server, Site};
use crate::support::{Files, entries, repository};

super::on_both_databases!(
    a_backup_of_sqlite_restores_whole,
    a_backup_restores_into_sqlite,
    a_damaged_blob_is_found,
    a_request_in_hand_finishes_when_the_service_is_stopped
);

/// Fills a store, and gives the paths that show all that is in it.
fn fill(server: &Server) -> Vec<String> {
    let (closed, open) = (server.open("Cerrado"), server.open("Abierto"));
    // More than one part of an upload to a bucket.
    server.add(&closed, "final", "0123456789".repeat(600_000)).is(201);
    server.close(&closed, json!({})).is(200);
    let draft = server.with("Idempotency-Key", "k").add(&open, "", "primera").id();
    server.call(&format!("PUT /v1/documentos/{draft}/content"), "segunda").is(200);
    server.call("PUT /v1/crosswalks/dc/2.0.0", Files::of(&repository("crosswalks/dc/1.0.0")).zip()).is(201);
    server.as_role("archivist", &[]);
    let paths = [
        format!("records/{closed}?format=eni"),
        format!("records/{SEED}?format=archiva-sip"),
        format!("documentos/{draft}/content?version=1"),
        format!("records/{draft}/history"),
        "records/fondo-demo?format=emgde".into(),
        "expedientes?q=abierto&organ=A01999901".into(),
        "crosswalks".into(),
        "keys".into(),
    ];
    paths.map(|path| format!("/v1/{path}")).into()
}

fn copy(from: &Site, to: &Site) {
    let (server, backup) = (from.serve(), from.folder.path().join("backup"));
    let (paths, backup) = (fill(&server), backup.to_str().unwrap());
    assert!(from.run(&["backup", backup]).status.success() && to.run(&["restore", backup]).status.success());
    assert!(to.run(&["verify"]).status.success() && !to.run(&["restore", backup]).status.success());
    let restored = to.serve();
    paths.iter().for_each(|path| assert!(server.get(path).is(200).body == restored.get(path).body, "{path}"));
    restored.open("Sigue");
}

fn a_backup_of_sqlite_restores_whole(site: &Site) {
    copy(&Site::sqlite(), site);
}

fn a_backup_restores_into_sqlite(site: &Site) {
    copy(site, &Site::sqlite());
}

fn a_damaged_blob_is_found(site: &Site) {
    drop(site.serve());
    assert!(site.run(&["backup", "sound"]).status.success());
    let first_blobs = |root: &str| {
        [0, 1].map(|index| entries(&entries(&site.folder.path().join(root).join("blobs"))[index]).remove(0))
    };
    let [damaged, missing] = first_blobs("pasarela-data");
    std::fs::write(damaged, "otra cosa").unwrap();
    std::fs::remove_file(missing).unwrap();
    let verified = site.run(&["verify"]);
    let said = String::from_utf8(verified.stdout).unwrap();
    assert!(
        verified.status.code() == Some(1)
            && said.contains("is damaged; it is of ES_")
            && said.contains("is missing; it is of ES_"),
        "{said}"
    );
    assert!(!site.run(&["backup", "unsound"]).status.success());

    std::fs::write(&first_blobs("sound")[0], "otra cosa").unwrap();
    let other = Site::sqlite();
    for backup in ["sound", "unsound"] {
        assert!(!other.run(&["restore", site.folder.path().join(backup).to_str().unwrap()]).status.success());
    }
    assert_eq!(other.serve_with(&[]).get("/v1/records").each("/items", "/id"), [""; 0]);
}

fn a_request_in_hand_finishes_when_the_service_is_stopped(site: &Site) {
    let mut server = site.serve();
    let mut upload = server
        .with("Expect", "100-continue")
        .begin(&format!("POST /v1/expedientes/{}/documentos", server.open("x")), 4);
    std::io::Read::read_exact(&mut upload, &mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).unwrap();
    assert!(Command::new("kill").arg(server.process.id().to_string()).status().unwrap().success());
    while std::net::TcpStream::connect(&server.address).is_ok() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    upload.write_all(b"hola").unwrap();
    let id = Reply::read(upload).id();
    assert!(server.process.wait().unwrap().success());
    assert_eq!(site.serve().get(&format!("/v1/documentos/{id}/content")).text(), "hola");
}

#[test]
fn collecting_removes_what_a_kill_left_half_written_and_reindexing_what_was_withdrawn() {
    let site = Site::sqlite();
    let (server, data) = (site.serve(), site.folder.path().join("pasarela-data"));
    assert!(server.with_key("").sparql("SELECT * { ?unit rico:title ?title }").contains("Cala Inventada"));
    server.call("POST /v1/records/fondo-demo/unpublish", "").is(200);
    drop(server);
    let staged = data.join("blobs/ab").join(format!("{}#1", "ab".repeat(32)));
    std::fs::create_dir_all(data.join("blobs/ab")).and_then(|()| std::fs::write(&staged, "medio")).unwrap();
    assert!(site.run(&["collect"]).status.success() && staged.exists());
    assert!(site.run(&["collect", "--hours", "0"]).status.success() && !staged.exists());
    assert!(site.run(&["verify"]).status.success() && site.run(&["reindex"]).status.success());
    let index = std::fs::read(data.join("graph/public.sqlite")).unwrap();
    assert!(!String::from_utf8_lossy(&index).contains("Cala Inventada"));
}

#[test]
#[ignore = "needs moto_server and PostgreSQL"]
fn blobs_can_be_in_a_bucket() {
    let address = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let mut moto = Command::new("moto_server");
    let moto = super::server::Running(
        moto.args(["-H", "127.0.0.1", "-p", &address.port().to_string()])
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap(),
    );
    let in_bucket = |mut site: Site, place: &str| {
        let settings = [
            ("AWS_ACCESS_KEY_ID", "prueba"),
            ("AWS_SECRET_ACCESS_KEY", "prueba"),
            ("AWS_ALLOW_HTTP", "true"),
            ("PASARELA_BLOBS", place),
        ];
        site.environment.extend(settings.map(|(name, value)| (name, value.to_owned())));
        site.environment.push(("AWS_ENDPOINT", format!("http://{address}")));
        site
    };
    let mut create = Command::new("curl");
    create.args([
        "--fail",
        "--noproxy",
        "*",
        "--retry",
        "60",
        "--retry-delay",
        "1",
        "--retry-connrefused",
        "-X",
        "PUT",
    ]);
    crate::reference::succeed(create.arg(format!("http://{address}/archivo")));
    assert!(
        String::from_utf8_lossy(&in_bucket(Site::postgres(), "s3://otro").run(&["verify"]).stderr)
            .contains("cannot open the bucket")
    );

    let site = in_bucket(Site::postgres(), "s3://archivo/uno");
    copy(&site, &in_bucket(Site::sqlite(), "s3://archivo/dos"));
    assert!(!site.folder.path().join("pasarela-data/blobs").exists());
    let server = site.serve();
    let content = "/v1/documentos/ES_A01999901_2024_DEMO1D1/content";
    assert_eq!(server.with("Range", "bytes=1-3").get(content).is(206).text(), "PDF");

    drop(moto);
    let id = server.open("Sin almacén");
    server.add(&id, "final", "no cabe").is(500);
    server.get("/healthz").is(503);
    assert_eq!(server.get(&format!("/v1/expedientes/{id}")).each("/contents", "/id"), [""; 0]);
}
