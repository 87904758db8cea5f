//! Huellas by each convention, and signatures in each form.

use pasarela::{Options, Report};
use sha2::{Digest, Sha256, Sha512};

use crate::support::{DOCUMENTO, EXPEDIENTE, Files, error_codes, input, messages};

const DETACHED: &str = include_str!("../signatures/detached-rsa.b64");
const ATTACHED: &str = include_str!("../signatures/attached-p256.b64");
const OF_INDEX: &str = include_str!("../signatures/index-detached.b64");

fn check(input: &pasarela::Input) -> Report {
    pasarela::check(input, None, &Options::default()).unwrap()
}

fn base64(bytes: impl AsRef<[u8]>) -> String {
    base64_simd::STANDARD.encode_to_string(bytes)
}

/// The seed with its first documento holding `content`, signed as `kind`.
fn signed(content: &str, kind: &str, signature: &str) -> Files {
    let signature = format!(
        "<enids:FirmaConCertificado><enids:FirmaBase64>{signature}</enids:FirmaBase64></enids:FirmaConCertificado>"
    );
    let files = Files::seed().cut(DOCUMENTO, "<enifile:ValorBinario>", "</enifile:ValorBinario>", content);
    files.cut(DOCUMENTO, "<enids:CSV>", "</enids:CSV>", &signature).edit(DOCUMENTO, "TF01", kind)
}

const HOLA: &str = "<enifile:ValorBinario>aG9sYQ==</enifile:ValorBinario>";
const INSIDE: &str = "<enifile:referenciaFichero>#FIRMA_0</enifile:referenciaFichero>";

#[test]
fn cades_is_verified_detached_and_attached() {
    let findings = |files: Files| messages(&check(&input(files.text(DOCUMENTO))), "signature.documento");
    assert_eq!(findings(signed(HOLA, "TF04", DETACHED)), "");
    assert_eq!(findings(signed(INSIDE, "TF05", ATTACHED)), "");
    assert!(findings(signed(&HOLA.replace("aG9s", "bG9s"), "TF04", DETACHED)).contains("signs other content"));
    let mut forged = base64_simd::forgiving_decode_to_vec(ATTACHED.as_bytes()).unwrap();
    let at = forged.windows(4).position(|window| window == b"hola").unwrap();
    forged[at] = b'l';
    assert!(findings(signed(INSIDE, "TF05", &base64(forged))).contains("does not hold"));
}

#[test]
fn each_convention_of_huella_is_found_and_named() {
    let (detached, attached) = (signed(HOLA, "TF04", DETACHED), signed(INSIDE, "TF05", ATTACHED));
    let text = signed("<enifile:DatosXML>&lt;a&gt;ñ&lt;/a&gt;</enifile:DatosXML>", "TF04", DETACHED);
    let sha512 = "http://www.w3.org/2001/04/xmlenc#sha512";
    let cases = [
        (&detached, hex::encode_upper(Sha512::digest("hola")), sha512, "the content (SHA-512, hexadecimal)"),
        (&detached, base64(Sha256::digest("hola")), "SHA-256", "the content (SHA-256, base64)"),
        (&text, hex::encode(Sha512::digest("<a>ñ</a>")), sha512, "the content (SHA-512"),
        (&detached, hex::encode(md5::Md5::digest(&detached.0[DOCUMENTO])), "md5", "the whole ENI file (MD5"),
        (
            &attached,
            hex::encode(Sha512::digest(ATTACHED.replace('\n', ""))),
            sha512,
            "the base64 text of the signature",
        ),
        (&attached, hex::encode(Sha512::digest("hola")), sha512, "the content inside the CAdES signature"),
    ];
    for (files, huella, function, convention) in cases {
        let entry =
            format!("<ic:ValorHuella>{huella}</ic:ValorHuella><ic:FuncionResumen>{function}</ic:FuncionResumen>");
        let report = check(&files.clone().cut(EXPEDIENTE, "<ic:ValorHuella>", "</ic:FuncionResumen>", &entry).input());
        assert_eq!(messages(&report, "huella.mismatch"), "");
        assert!(
            messages(&report, "huella.matched").contains(&format!("1 huella(s) match {convention}")),
            "{convention}"
        );
    }
}

#[test]
fn an_index_signature_in_base64_is_verified() {
    let index = |signature: &str| {
        let encoded = format!("<enids:FirmaBase64>{signature}</enids:FirmaBase64>");
        messages(
            &check(&Files::seed().cut(EXPEDIENTE, "<ds:Signature ", "</ds:Signature>", &encoded).input()),
            "signature.index",
        )
    };
    assert!(index(OF_INDEX).contains("signature holds"));
    assert!(index(&base64(OF_INDEX)).contains("signature holds"));
    assert!(index(DETACHED).contains("not verified"));
    assert!(index(ATTACHED).contains("does not cover"));
}

#[test]
fn a_sound_signature_over_a_hidden_copy_does_not_vouch_for_the_index() {
    let text = Files::seed().text(EXPEDIENTE);
    let (start, end) = (text.find("<eniexpind:IndiceContenido").unwrap(), text.find("\n    <enids:firmas>").unwrap());
    let forged = text[start..end].replace("Id=\"indice\"", "Id=\"otro\"").replace("Instrucción", "Otra");
    let hidden = format!("{}</enids:FirmaConCertificado>", &text[start..end]);
    let files = Files::seed().edit(EXPEDIENTE, &text[start..end], &forged).edit(
        EXPEDIENTE,
        "</enids:FirmaConCertificado>",
        &hidden,
    );
    let report = check(&files.input());
    assert!(error_codes(&report).contains(&"signature.index"));
    assert!(messages(&report, "signature.index").contains("does not cover"));
}
