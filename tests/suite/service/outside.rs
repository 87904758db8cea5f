//! The service as other people's tools see it.

use std::process::Command;

use serde_json::json;

use super::server::{ADMIN, Site, fixture};
use crate::reference::{succeed, tool};
use crate::support::{Files, repository};

/// xmlsec1 checks the chain as well.
fn xmlsec_accepts(site: &Site, expediente: &[u8]) {
    let path = site.folder.path().join("expediente.xml");
    std::fs::write(&path, expediente).unwrap();
    let mut command = Command::new("xmlsec1");
    command.args(["--verify", "--id-attr:Id", "IndiceContenido", "--id-attr:Id", "SignedProperties", "--trusted-pem"]);
    assert!(succeed(command.arg(fixture("root.pem")).arg(path)).contains("(ok/all): 2/2"));
}

#[test]
#[ignore = "needs ../shared, curl, jq and xmlsec1"]
fn the_four_calls_of_the_docs_give_a_sip_that_others_accept() {
    let site = Site::sqlite();
    let (server, page) = (site.serve(), std::fs::read_to_string(repository("docs/lifecycle.md")).unwrap());
    let script = page.split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(script.matches("curl ").count(), 4);
    std::fs::copy(fixture("signed-twice.pdf"), site.folder.path().join("resolucion.pdf")).unwrap();
    let mut shell = Command::new("bash");
    shell.current_dir(site.folder.path()).env("URL", format!("http://{}", server.address)).env("no_proxy", "*");
    succeed(
        shell
            .env("KEY", &server.as_role("tramitador", &[super::server::ORGAN]).key)
            .args(["-euo", "pipefail", "-c", script]),
    );
    let sip = site.folder.path().join("sip.zip");
    succeed(tool("verify.py").arg("sip").arg(&sip));
    let files = Files::unzip(&std::fs::read(sip).unwrap());
    xmlsec_accepts(&site, files.0.iter().find(|(name, _)| name.contains("_EXP_")).unwrap().1);
}

#[test]
#[ignore = "needs ../shared, openssl and xmlsec1"]
fn openssl_can_sign_the_index_as_xades_or_as_cades() {
    let site = Site::sqlite();
    let (server, base64) = (site.serve(), base64_simd::STANDARD);
    let openssl = |args: &str| succeed(Command::new("openssl").current_dir(site.folder.path()).args(args.split(' ')));
    std::fs::copy(fixture("seal-p256-legacy.p12"), site.folder.path().join("seal.p12")).unwrap();
    openssl("pkcs12 -legacy -in seal.p12 -passin pass:prueba -nodes -out seal.pem");
    let chain = openssl("pkcs12 -legacy -in seal.p12 -passin pass:prueba -nokeys");
    let forms = [
        (Some(chain), "signed_info", "dgst -sha256 -sign seal.pem -out value bytes"),
        (None, "index", "cms -sign -cades -binary -signer seal.pem -outform DER -out value -in bytes"),
    ];
    for (certificate, member, command) in forms {
        let id = server.open("Firmado fuera");
        server.add(&id, "final", "hola").is(201);
        let handed = server
            .json(&format!("POST /v1/expedientes/{id}/to-be-signed"), json!({ "certificate": certificate }))
            .json();
        std::fs::write(
            site.folder.path().join("bytes"),
            base64.decode_to_vec(handed[member].as_str().unwrap()).unwrap(),
        )
        .unwrap();
        openssl(command);
        let signature = base64.encode_to_string(std::fs::read(site.folder.path().join("value")).unwrap());
        server
            .close(&id, json!({ "certificate": certificate, "time": handed["time"], "signature": signature }))
            .is(200);
        server.sip(&id);
        let (eni, folder) =
            (Files::unzip(&server.get(&format!("/v1/records/{id}?format=eni")).body), site.folder.path().join(&id));
        eni.save(&folder);
        succeed(tool("verify.py").arg("xml").args(crate::support::entries(&folder)));
        certificate.inspect(|_| xmlsec_accepts(&site, &eni.0[&format!("{id}.xml")]));
    }
}

#[test]
#[ignore = "needs schemathesis and PostgreSQL"]
fn schemathesis_finds_no_server_error_and_no_undocumented_reply() {
    for site in [Site::sqlite(), Site::postgres()] {
        let server = site.serve();
        let mut command = Command::new("schemathesis");
        command
            .current_dir(site.folder.path())
            .env("no_proxy", "*")
            .arg("run")
            .arg(repository("openapi/pasarela.json"));
        command.args([
            "--url",
            &format!("http://{}", server.address),
            "--header",
            &format!("Authorization: Bearer {ADMIN}"),
        ]);
        command.args([
            "--checks",
            "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance",
        ]);
        println!(
            "{}",
            succeed(command.args(["--seed", "1", "--max-examples", "15", "--suppress-health-check", "all"]))
        );
        assert_eq!(site.log().lines().find(|line| line.contains("\"level\":\"error\"")), None);
    }
}
