//! @rchivA's service for SIPs. The replies have the shapes that its manual prints.

use std::sync::atomic::{AtomicUsize, Ordering};

use md5::Digest;

use super::Sender;
use super::mock::{Answer, Mock, Sandbox, forward, outline};
use crate::support::{Files, METADATA};

const SERVICE: &str = "https://es.gob.archive/Archive/XSD/v1.0/WebService";
const QUEUED: &str = "<w:enviarSipResponse xmlns:w='urn:w'><w:WSSIPResponse xmlns:p='urn:p'>\
    <p:retorno>OK: Mensaje enviado a la cola.</p:retorno></w:WSSIPResponse></w:enviarSipResponse>";
const QUEUED_BY_THE_BUS: &str =
    "<info xmlns='http://ws.apache.org/ns/synapse'>\n <text>OK: Mensaje enviado a la cola.</text>\n</info>";

fn send(sender: &Sender, url: &str, more: &str) -> crate::cli::Run {
    sender.run(format!("send archiva sip.zip --archive A01999900 --url {url} {more}").trim())
}

fn huella(sender: &Sender) -> String {
    hex::encode(md5::Md5::digest(sender.file("sip.zip")))
}

/// As printed: its prefix is not declared, and its words are padded.
fn state(code: &str, words: &str) -> Answer {
    let fields = format!(
        "<sip:codigoInformacion>{code}</sip:codigoInformacion><sip:observaciones>\n{words}\n</sip:observaciones>"
    );
    Answer::xml(200, &format!("<info>{fields}<sip:fecha_creacion>01/02/2024 09:00</sip:fecha_creacion></info>"))
}

fn errors(code: &str, words: &str) -> Answer {
    let error = format!(
        "<e:codigo>{code}</e:codigo><e:descripcion>{words}</e:descripcion>\
         <e:metadato><m:codigo>Campo</m:codigo><m:descripcion>Campo</m:descripcion></e:metadato>"
    );
    Answer::xml(
        200,
        &format!(
            "<w:WSSIPResponse><p:retorno>No ha entrado</p:retorno><p:errores><p:error>{error}</p:error></p:errores></w:WSSIPResponse>"
        ),
    )
}

#[test]
fn either_form_of_the_reply_means_queued_and_not_ingested() {
    let sender = Sender::new();
    for reply in [QUEUED, QUEUED_BY_THE_BUS] {
        let mock = Mock::new(move |_| Answer::xml(200, reply));
        let run = send(&sender, &mock.url, "").is(0);
        assert!(run.out.starts_with(&format!("{}\nwaiting: ", huella(&sender))), "{}", run.out);
        assert_eq!(mock.operations(), ["enviarSip"]);
    }
}

#[test]
fn the_request_has_the_manuals_shape() {
    let (sender, mock) = (Sender::new(), Mock::new(|_| Answer::xml(200, QUEUED)));
    send(&sender, &mock.url, "").is(0);
    let request = &mock.seen()[0];
    let (soap, types) = ("http://schemas.xmlsoap.org/soap/envelope/", format!("{SERVICE}/types/SIP"));
    let security = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
    let expected = [
        format!("{{{soap}}}Envelope"),
        format!(" {{{soap}}}Header"),
        format!("  {{{security}}}Security"),
        format!("   {{{security}}}UsernameToken"),
        format!("    {{{security}}}Username=sandbox"),
        format!("    {{{security}}}Password=sandbox"),
        format!(" {{{soap}}}Body"),
        format!("  {{{SERVICE}}}enviarSip"),
        format!("   {{{SERVICE}}}sipRequest"),
        format!("    {{{types}}}identificadorArchivoDestino=A01999900"),
        format!("    {{{types}}}sip"),
        format!("     {{{types}}}valorBinario={}", base64_simd::STANDARD.encode_to_string(sender.file("sip.zip"))),
        format!("     {{{types}}}mime=application/zip"),
        format!("     {{{types}}}huellaDigital={}", huella(&sender)),
        format!("     {{{types}}}algoritmoHuella=MD5"),
    ];
    assert_eq!(outline(&request.text()), expected);
    assert!(request.text().contains("username-token-profile-1.0#PasswordText\""));
    assert_eq!(request.header("soapaction"), "\"urn:es:gob:archive:enviarSIP\"");
}

#[test]
fn with_mtom_the_sip_is_the_part_that_the_message_names() {
    let (sender, mock) = (Sender::new(), Mock::new(|_| Answer::xml(200, QUEUED)));
    send(&sender, &mock.url, "--mtom").is(0);
    let request = &mock.seen()[0];
    let between = |text: &str, start: &str| text.split(start).nth(1).unwrap().split('"').next().unwrap().to_owned();
    let (media_type, text) = (request.header("content-type"), request.text());
    assert!(media_type.starts_with("multipart/related") && media_type.contains("application/xop+xml"));
    let (boundary, id) = (between(media_type, "boundary=\""), between(&text, "href=\"cid:"));
    let find = |text: &[u8], from| from + memchr::memmem::find(&request.body[from..], text).unwrap();
    let start = find(b"\r\n\r\n", find(format!("<{id}>").as_bytes(), 0)) + 4;
    assert!(request.body[start..find(format!("\r\n--{boundary}--").as_bytes(), start)] == sender.file("sip.zip"));
}

#[test]
fn with_wait_it_asks_until_the_archive_decides() {
    for (code, status, said) in [("000", 0, "accepted: Ha entrado"), ("420", 1, "(error 420: Ha entrado)")] {
        let asked = AtomicUsize::new(0);
        let mock =
            Mock::new(move |request| match (request.operation().as_str(), asked.fetch_add(1, Ordering::SeqCst)) {
                ("enviarSip", _) => Answer::xml(200, QUEUED),
                (_, 1) => state("901", "En la cola"),
                _ => state(code, "Ha entrado"),
            });
        let run = send(&Sender::new(), &mock.url, "--wait").is(status);
        assert!(run.out.contains(said) && run.err.contains("901 En la cola"), "{}{}", run.out, run.err);
        assert_eq!(mock.operations(), ["enviarSip", "estadoEnvio", "estadoEnvio"]);
    }
}

#[test]
fn an_error_is_told_with_its_code_and_never_with_the_password() {
    let sender = Sender::with_password("s3<creto&");
    let mock = Mock::new(|_| errors("001", "No vale s3&lt;creto&amp;"));
    let run = send(&sender, &mock.url, "").is(1);
    assert!(run.out.contains("error 001: No vale ***") && !(run.out + &run.err).contains("creto"));
    assert!(mock.seen()[0].text().contains(">s3&lt;creto&amp;<") && mock.seen().len() == 1);
}

#[test]
fn a_redirect_is_not_followed() {
    let elsewhere = Mock::new(|_| Answer::xml(200, QUEUED));
    let location = format!("Location: {}", elsewhere.url);
    let mock = Mock::new(move |_| Answer::With(307, location.clone(), Vec::new()));
    assert!(send(&Sender::new(), &mock.url, "").is(1).out.contains("never followed"));
    assert!(elsewhere.seen().is_empty());
}

#[test]
fn what_the_archive_says_it_demands_is_checked_before_sending() {
    let field = |name: &str, pattern: &str| {
        format!(
            "<a:metadato><a:identificador>{name}</a:identificador><a:expresionRegular>{pattern}</a:expresionRegular></a:metadato>"
        )
    };
    let demands = format!(
        "<w:obtenerMetadatosObligatoriosResponse><w:WSArchiveMetadata><a:obligatorio><a:expediente>{}{}</a:expediente>\
         <a:documento/></a:obligatorio></w:WSArchiveMetadata></w:obtenerMetadatosObligatoriosResponse>",
        field("Comarca", ""),
        field("UnidadAdministrativa", "[0-9]{3}")
    );
    let mock =
        Mock::new(move |request| Answer::xml(200, if request.operation() == "enviarSip" { QUEUED } else { &demands }));
    let sender = Sender::new();
    let run = send(&sender, &mock.url, "--ask-rules").is(1);
    assert!(run.err.contains("archiva.420") && run.err.contains("Comarca") && !run.err.contains("error archiva.421"));
    assert_eq!(mock.operations(), ["obtenerMetadatosArchivo"]);

    Files::seed().field(METADATA, "Comarca", &["La Vega"]).save(&sender.folder.path().join("seed"));
    sender.run("convert seed --to archiva-sip -o sip.zip").is(0);
    send(&sender, &mock.url, "--ask-rules").is(0);
}

#[test]
fn after_a_time_out_it_asks_before_sending_again() {
    let sandbox = Sandbox::start();
    let address = sandbox.address.clone();
    let mock = Mock::new(move |request| match (forward(&address, request), request.operation().as_str()) {
        (_, "enviarSip") => Answer::Silence,
        (answer, _) => answer,
    });
    send(&Sender::new(), &format!("{}/archiva", mock.url), "--timeout 3").is(0);
    assert_eq!(
        (mock.operations(), sandbox.arrivals("archiva").len()),
        (vec!["enviarSip".into(), "estadoEnvio".into()], 1)
    );
}

#[test]
fn a_sip_goes_to_the_sandbox_and_comes_back_the_same() {
    let (sender, sandbox) = (Sender::new(), Sandbox::start());
    let status = format!("status archiva sip.zip --archive A01999900 --url {}", sandbox.url("archiva"));
    assert!(sender.run(&status).is(1).out.contains("432"));
    send(&sender, &sandbox.url("archiva"), "--mtom --ask-rules").is(0);
    assert!(sender.run(&status).is(0).out.starts_with("waiting"));
    assert!(sender.run(&format!("{status} --fetch back.zip")).is(0).out.starts_with("accepted"));
    assert!(sender.file("back.zip") == sender.file("sip.zip"));
}

#[test]
fn a_sip_that_would_be_refused_is_not_sent() {
    let (sender, mock) = (Sender::new(), Mock::new(|_| Answer::xml(200, QUEUED)));
    let broken = Files::unzip(&sender.file("sip.zip")).without(crate::support::DOCUMENTO).zip();
    Files::default().with("sip.zip", broken).save(sender.folder.path());
    assert!(send(&sender, &mock.url, "").is(1).err.contains("nothing was sent") && mock.seen().is_empty());
}
