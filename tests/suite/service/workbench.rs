//! The workbench: who may do what over plain HTTP, and the walk through it in a browser.

use std::process::Command;

use super::server::{ADMIN, Client, Reply, SEED, Site};
use crate::reference::{succeed, tool};
use crate::support::repository;

super::on_both_databases!(a_sign_in_ends_with_its_key_and_forms_need_its_proof, a_preview_publishes_nothing);

/// A client with a cookie and no key.
struct Browser {
    client: Client,
    proof: String,
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap_or_else(|| panic!("no {start} in {text}")).1.split(end).next().unwrap()
}

impl Browser {
    fn of(server: &Client, signed_in: Reply) -> Self {
        let cookie = signed_in.is(303).header("set-cookie").to_owned();
        assert!(cookie.contains("; httponly; samesite=lax"), "{cookie}");
        let client =
            server.with_key("").with("Cookie", cookie.split(';').next().unwrap()).with("Accept-Language", "en");
        Self {
            proof: between(&client.get("/ui/convert").is(200).text(), "name=\"proof\" value=\"", "\"").into(),
            client,
        }
    }

    fn with_key(holder: &Client) -> Self {
        Self::of(holder, holder.with_key("").call("POST /ui/sign-in", format!("key={}", holder.key)))
    }

    fn post(&self, path: &str, fields: &str) -> Reply {
        self.client.call(&format!("POST {path}"), format!("proof={}&{fields}", self.proof))
    }

    fn drop_files(&self, files: &[(String, Vec<u8>)]) -> Reply {
        let files = files.iter().map(|(name, bytes)| ("file", name.as_str(), bytes.as_slice()));
        self.client.form("POST /ui/convert", &files.chain([("proof", "", self.proof.as_bytes())]).collect::<Vec<_>>())
    }
}

fn a_sign_in_ends_with_its_key_and_forms_need_its_proof(site: &Site) {
    let server = site.serve();
    let (visitor, withdraw) = (server.with_key(""), format!("/ui/records/{SEED}/withdraw"));
    assert_eq!(visitor.get("/ui/transfers").is(303).header("location"), "/ui/sign-in?next=%2fui%2ftransfers");
    for private in ["ES_A01999901_2024_DEMO1D1/content", "fondo-demo/publish"] {
        visitor.get(&format!("/ui/records/{private}")).is(303);
    }
    visitor.call("POST /ui/sign-in", "key=wrong").is(403);
    visitor.with("Sec-Fetch-Site", "cross-site").call("POST /ui/sign-in", format!("key={ADMIN}")).is(403);
    let elsewhere = visitor.call("POST /ui/sign-in", format!("key={ADMIN}&next=//elsewhere.example/ui/"));
    assert_eq!(elsewhere.header("location"), "/");
    let token = between(elsewhere.header("set-cookie"), "pasarela=", ";");
    visitor.get(&format!("/ui/sign-in?link={token}")).is(403);

    let (admin, archivist) = (Browser::of(&server, visitor.get(&server.link)), server.as_role("archivist", &[]));
    let browser = Browser::with_key(&archivist);
    browser.client.call(&format!("POST {withdraw}"), "").is(403);
    browser.client.call(&format!("POST {withdraw}"), format!("proof={}", admin.proof)).is(403);
    browser.client.get("/v1/transfers").is(401);
    let page = visitor.get(&format!("/ui/records/{SEED}")).is(200);
    assert!(page.header("content-security-policy").starts_with("default-src 'none'; script-src 'self';"));
    browser.post(&withdraw, "").is(303);
    visitor.get(&format!("/ui/records/{SEED}")).is(404);

    let stranger = Browser::with_key(&server.as_role("tramitador", &["A00000000"]));
    assert!(!stranger.client.get("/ui/records").is(200).text().contains("DEMO"));
    for tab in ["", "eni", "history", "signatures"] {
        stranger.client.get(&format!("/ui/records/{SEED}?tab={tab}")).is(404);
    }
    stranger.post(&withdraw, "").is(403);

    let keys = server.get("/v1/keys").json();
    let key = keys.as_array().unwrap().iter().find(|key| key["role"] == "archivist").unwrap();
    server.call(&format!("DELETE /v1/keys/{}", key["id"].as_str().unwrap()), "").is(204);
    browser.client.get("/ui/convert").is(303);
    admin.post("/ui/sign-out", "").is(303);
    admin.client.get("/ui/convert").is(303);
}

fn a_preview_publishes_nothing(site: &Site) {
    let server = site.serve();
    let (browser, visitor) = (Browser::with_key(&server), server.with_key(""));
    server.call("POST /v1/records/fondo-demo/unpublish", "").is(200);
    let history = server.get(&format!("/v1/records/{SEED}/history")).text();
    let page = browser.client.get(&format!("/ui/records/{SEED}/publish")).is(200).text();
    assert!(!between(&page, "id=\"shown\"", "</section>").contains("00000000T"));
    assert!(between(&page, "id=\"withheld\"", "</section>").contains("00000000T"));
    assert!(browser.client.get("/ui/records/fondo-demo/publish").is(200).text().contains("stays hidden"));
    visitor.get(&format!("/v1/records/{SEED}")).is(404);
    assert!(!visitor.get("/").is(200).text().contains("Ficticio"));
    assert_eq!(server.get(&format!("/v1/records/{SEED}/history")).text(), history);
}

#[test]
fn a_dropped_folder_is_completed_for_all_documentos_or_for_one() {
    let site = Site::sqlite();
    let server = site.serve();
    let browser = Browser::with_key(&server);
    let names = [
        "ES_A01999901_2024_DEMO2D1.xml",
        "ES_A01999901_2024_DEMO2D2.xml",
        "ES_A01999901_2024_EXP_DEMO2.xml",
        "ExpMetadatosAdicionales.xml",
    ];
    let mut files = names
        .map(|name| (format!("sancion/{name}"), std::fs::read(repository("seed/sancion").join(name)).unwrap()))
        .to_vec();
    files.extend(["sancion/.DS_Store", "sancion/notas.txt"].map(|name| (name.into(), b"no record".into())));
    let desk = browser.drop_files(&files).is(303).header("location").to_owned();
    browser.post(&format!("{desk}/target"), "to=archiva-sip").is(303);
    browser.client.get(&format!("{desk}/result")).is(400);
    assert!(browser.client.get(&desk).text().contains("name=\"documento.NombreNatural\""));
    let asiento = "documento.TipoAsientoRegistral=0&documento.CodigoOficinaRegistro=O00000001\
        &documento.FechaAsientoRegistral=2024-04-02&documento.NumeroAsientoRegistral=7";
    let titles = "documento.NombreNatural=Para+todos&NombreNatural@ES_A01999901_2024_DEMO2D2=Para+uno";
    browser.post(&format!("{desk}/values"), &format!("{titles}&{asiento}")).is(303);
    let sip = browser.client.get(&format!("{desk}/result")).is(200);
    assert!(sip.header("content-disposition").starts_with("attachment"));
    let read = pasarela::read(&pasarela::Input::from_bytes("sip.zip", sip.body).unwrap(), &Default::default()).unwrap();
    let titles: Vec<_> = read.records.units[0].tree().skip(1).filter_map(|unit| unit.value("title")).collect();
    assert_eq!(titles, ["Para todos", "Para uno"]);

    Browser::with_key(&server.as_role("archivist", &[])).client.get(&desk).is(404);
    let refusal = browser.drop_files(&[("<b>.xml".into(), b"<b>x</b>".into())]).is(400).text();
    assert!(refusal.contains("&lt;b&gt;.xml") && !refusal.contains("<b>"), "{refusal}");
}

#[test]
#[ignore = "needs ../shared, Chromium, Playwright and axe-core"]
fn a_browser_goes_from_a_dropped_zip_to_a_valid_sip_and_through_every_page() {
    let site = Site::sqlite();
    let (server, folder) = (site.serve(), site.folder.path());
    succeed(tool("make_expediente.py").arg(folder.join("made")));
    let mut walk = Command::new("python3");
    walk.arg(repository("tests/clients/workbench.py")).args([&format!("http://{}", server.address), ADMIN]);
    succeed(walk.arg(folder.join("made/eni")).arg(folder));
    succeed(tool("verify.py").arg("sip").arg(folder.join("sip.zip")));
}
