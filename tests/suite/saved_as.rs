//! Files as people really save them give the same result as the clean ones, and stay signed.

use pasarela::{Error, Format, Input, Options};

use crate::generator::Generator;
use crate::support::{
    DOCUMENTO, EXPEDIENTE, Files, METADATA, check_sip, convert, error_codes, input, meaning, messages, read,
};

type Saving = fn(&str) -> Vec<u8>;

fn windows_1252(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1252.encode(text).0.into_owned()
}

fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{}", text.replacen("\"UTF-8\"", "\"UTF-16\"", 1)).encode_utf16().flat_map(bytes).collect()
}

const UNICODE: [(&str, Saving); 5] = [
    ("a byte order mark", |text| format!("\u{feff}{text}").into()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("blank lines around", |text| format!("\n{text}\n\n").into()),
    ("UTF-16LE", |text| utf_16(text, u16::to_le_bytes)),
    ("UTF-16BE", |text| utf_16(text, u16::to_be_bytes)),
];

#[track_caller]
fn assert_like_the_seed(variant: &Input, what: &str) {
    let clean = meaning(&read(&Files::seed().input()));
    assert_eq!(meaning(&read(variant)), clean, "{what}");
    let sip = convert(variant, Format::ArchivaSip);
    assert_eq!(meaning(&sip.records()), clean, "{what}");
    let report = check_sip(&input(sip.bytes));
    assert!(report.passed() && messages(&report, "signature.index").contains("holds"), "{what}");
}

#[test]
fn eni_in_any_encoding() {
    let latin: Saving = |text| windows_1252(&text.replace("UTF-8", "ISO-8859-1"));
    for (what, save) in UNICODE.into_iter().chain([("Latin-1", latin)]) {
        let files = Files::seed().map(|name, bytes| (name, save(std::str::from_utf8(&bytes).unwrap())));
        assert_like_the_seed(&files.input(), what);
    }
}

#[test]
fn every_other_format_in_any_encoding() {
    let records = input(Generator::new(1).expediente());
    for format in Format::all()
        .filter(|format| format.is_readable() && ![Format::ArchivaSip, Format::ArchivaTablesXlsx].contains(format))
    {
        let output = convert(&records, format);
        let files = if output.bytes.starts_with(b"PK") {
            Files::unzip(&output.bytes)
        } else {
            Files::default().with("a", output.bytes)
        };
        let clean = read(&files.input());
        for (what, save) in UNICODE {
            let saved = read(
                &files
                    .clone()
                    .map(|name, bytes| {
                        (name, save(std::str::from_utf8(&bytes).unwrap().trim_start_matches('\u{feff}')))
                    })
                    .input(),
            );
            assert_eq!(
                (meaning(&saved), saved.context.len()),
                (meaning(&clean), clean.context.len()),
                "{format}, {what}"
            );
        }
    }
}

#[test]
fn windows_1252_that_claims_to_be_utf_8_is_read_with_a_warning() {
    let name = "DocMetadatosAdicionales_ES_A01999901_2024_DEMO1D2.xml";
    let files = Files::seed().with(name, windows_1252(&Files::seed().text(name)));
    assert_like_the_seed(&files.input(), "Windows-1252");
    let report = check_sip(&files.input());
    let warning = report.findings.iter().find(|finding| finding.code == "read.encoding").unwrap();
    assert_eq!(warning.source.as_ref().unwrap().to_string(), format!("{name}:3"));
}

#[test]
fn codes_padded_or_in_lower_case_and_names_in_another_case() {
    let files = Files::seed().edit(EXPEDIENTE, ">E02<", "> e02 <").edit(DOCUMENTO, ">TD14<", ">\n  td14\n<");
    let files = files.edit(DOCUMENTO, ">A01999901<", ">a01999901<").edit(METADATA, "TipoInicio", "Tipoinicio");
    assert_like_the_seed(&files.edit(METADATA, ">FA01<", "> fa01<").input(), "codes");
}

#[test]
fn a_level_in_json_may_be_spelt_as_people_do() {
    assert_eq!(read(&input(r#"{"units": [{"level": " Colección"}]}"#)).units[0].level, pasarela::Level::Coleccion);
}

#[test]
fn dates_as_the_manual_and_people_spell_them() {
    for date in ["20240520 T 13:30:00", "20240520133000", "20/05/2024 13:30:00", "2024-05-20 13:30"] {
        assert_like_the_seed(&Files::seed().field(METADATA, "FechaFin", &[date]).input(), date);
    }
}

#[test]
fn an_ambiguous_date_is_refused_with_its_cause() {
    let report = check_sip(&Files::seed().field(METADATA, "FechaFin", &["05/06/24"]).input());
    assert_eq!(error_codes(&report), ["archiva.205"]);
    assert!(messages(&report, "archiva.205").contains("ambiguous"));
}

#[test]
fn a_zip_with_a_top_folder_clutter_copies_and_any_file_names() {
    let seed = Files::seed();
    let files = seed.clone().without(DOCUMENTO).with("docs/Solicitud (1).XML", seed.text(DOCUMENTO));
    let files = files.with("copia", seed.text(EXPEDIENTE)).with("Thumbs.db", [0xd0, 0xcf]).with("LEEME.txt", "hola");
    let files = files.map(|name, bytes| (format!("Mi expediente/{name}"), bytes)).with("__MACOSX/._a.xml", [0, 5, 22]);
    let zip = input(files.zip());
    assert_like_the_seed(&zip, "zip");
    assert!(convert(&zip, Format::ArchivaSip).bytes == convert(&seed.input(), Format::ArchivaSip).bytes);
}

#[test]
fn what_cannot_be_read_names_file_place_and_cause() {
    let seed = Files::seed().text(DOCUMENTO);
    let cases = [
        ("", "input: the file is empty"),
        (&seed[..seed.find("<enifile:NombreFormato>").unwrap()], "input:19: the file ends inside"),
        ("<factura/>", "<factura> starts no format"),
        ("%PDF-1.7", "not recognised"),
        ("<ead>\n<archdesc></did></ead>", "input:2: not well-formed"),
        ("{\"units\": [\n{\"level\": \"caja\"}]}", "input:2: "),
        ("@prefix rico: <https://www.ica.org/standards/RiC/ontology#> .\n\n<a> owl:sameAs <b> .", "input:3: "),
    ];
    for (text, expected) in cases {
        let Err(error @ Error::Input { .. }) = pasarela::read(&input(text), &Options::default()) else {
            panic!("{text}")
        };
        assert!(error.to_string().contains(expected), "{error}");
    }
    let zip = Files::seed().zip();
    assert!(
        Input::from_bytes("a.zip", &zip[..zip.len() / 2]).unwrap_err().to_string().starts_with("a.zip: cannot read")
    );
}
