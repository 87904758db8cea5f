//! `pasarela build`: a signed expediente from a folder.

use std::path::Path;
use std::process::{Command, Output};

use crate::support::{Files, check_sip, input, messages, read, repository};

const SHEET: &str = "Fichero;Título;Tipo;Órgano;SIA;RPA;UnidadAdministrativa;CodigoClasificacion;SerieDocumental;FaseArchivo;PlazoTransferencia\r
;Ayuda del molino;;A01999901;9990001;12345;999;1.1;Subvenciones;FA01;5\r
z.PDF;Resolución;Resolución\r
Instrucción\\nota.txt;;td13\r
";

fn folder(sheet: &str) -> tempfile::TempDir {
    let (desk, fixture) =
        (tempfile::tempdir().unwrap(), |name| std::fs::read(repository("tests/signatures").join(name)).unwrap());
    let top = Files::default()
        .with("metadatos.csv", sheet)
        .with("z.pdf", fixture("signed-twice.pdf"))
        .with("a.txt", "sin fila");
    top.with("Thumbs.db", "x").with("seal.p12", fixture("seal-rsa.p12")).save(&desk.path().join("in"));
    let detached = base64_simd::forgiving_decode_to_vec(&fixture("detached-rsa.b64")).unwrap();
    Files::default()
        .with("nota.txt", "hola")
        .with("nota.txt.csig", detached)
        .save(&desk.path().join("in/Instruccio\u{301}n"));
    desk
}

fn build(desk: &Path, password: &str, args: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pasarela"));
    command.current_dir(desk).env("PASARELA_SEAL_PASSWORD", password).args(["build", "in"]).args(args).output().unwrap()
}

#[test]
fn a_folder_and_its_sheet_become_a_sip() {
    let built = build(folder(SHEET).path(), "prueba", &["--seal", "in/seal.p12", "--set", "FuenteOrigen=Carpeta"]);
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let report = check_sip(&input(&*built.stdout));
    assert!(report.passed() && messages(&report, "signature.index").contains("Firmante ficticio"));
    let records = read(&input(built.stdout));
    let said = |element| records.iter().map(|unit| unit.value(element).unwrap_or("-")).collect::<Vec<_>>();
    assert_eq!(said("title"), ["Ayuda del molino", "Resolución", "-", "nota", "a"]);
    assert_eq!(said("documentType"), ["-", "TD01", "-", "TD13", "TD99"]);
    assert_eq!(said("signatureType"), ["TF02", "TF06", "-", "TF04", "TF01"]);
    assert_eq!(
        (said("identifier")[2], said("rpaCode")[0], said("sourceSystem")[4]),
        ("Instrucción", "0012345", "Carpeta")
    );
}

#[test]
fn what_stops_a_build_is_named() {
    let expired = repository("tests/signatures/seal-expired.p12");
    let cases = [
        (SHEET.to_owned(), "prueba", None, 2, "--throwaway-seal"),
        (SHEET.to_owned(), "otra", Some("in/seal.p12"), 2, "PASARELA_SEAL_PASSWORD is wrong"),
        (SHEET.to_owned(), "prueba", expired.to_str(), 2, "it is valid from"),
        (SHEET.replace("z.PDF", "y.pdf"), "prueba", Some("in/seal.p12"), 2, "metadatos.csv:3: there is no file y.pdf"),
        (SHEET.replace("td13", "TD45"), "prueba", Some("in/seal.p12"), 1, "record.value in/metadatos.csv:4"),
        (SHEET.replace("FA01", ""), "prueba", Some("in/seal.p12"), 1, "lacks FaseArchivo"),
    ];
    for (sheet, password, seal, status, said) in cases {
        let failed = build(folder(&sheet).path(), password, &seal.map(|seal| vec!["--seal", seal]).unwrap_or_default());
        let error = String::from_utf8_lossy(&failed.stderr);
        assert!(
            failed.status.code() == Some(status) && error.contains(said) && failed.stdout.is_empty(),
            "{said}: {error}"
        );
    }
}
