//! The SIP and the ENI writer: what was signed goes out as it came.

use md5::Digest;
use pasarela::{Error, Format, Outcome};

use crate::support::{
    DOCUMENTO, EXPEDIENTE, Files, METADATA, check_sip, convert, convert_with, error_codes, input, lacking, meaning,
    messages, read, setting, try_convert,
};

/// The file without its XML declaration.
fn element(files: &Files, name: &str) -> String {
    files.text(name).split_once("?>").unwrap().1.trim().to_owned()
}

#[test]
fn it_is_a_flat_zip_of_the_original_elements_in_wrappers() {
    let (seed, output) = (Files::seed(), convert(&Files::seed().input(), Format::ArchivaSip));
    let sip = Files::unzip(&output.bytes);
    assert!(sip.0.keys().eq(seed.0.keys().filter(|name| name.starts_with("ES_"))));
    for name in sip.0.keys() {
        assert!(sip.text(name).replacen(" xmlns=\"\"", "", 1).contains(&element(&seed, name)), "{name}");
        assert!(element(&sip, name).contains("xmlns=\"https://es.gob.archive/Archive/XSD/v1.0/"), "{name}");
    }
    assert!(sip.text(EXPEDIENTE).contains(">20240520 T 13:30:00<"));
    assert_eq!(output.report.huella, Some(hex::encode(md5::Md5::digest(&output.bytes))));
    assert_eq!(output.report.totals.dropped, 0);
}

#[test]
fn it_reads_back_whole_and_gives_the_same_bytes_again() {
    let first = convert(&Files::seed().input(), Format::ArchivaSip);
    assert_eq!(meaning(&first.records()), meaning(&read(&Files::seed().input())));
    assert!(first.bytes == convert(&Files::seed().input(), Format::ArchivaSip).bytes);
    assert!(first.bytes == convert(&input(&*first.bytes), Format::ArchivaSip).bytes);
    let report = check_sip(&input(first.bytes));
    assert!(report.passed() && report.from == "archiva-sip");
    assert!(messages(&report, "signature.index").contains("holds"));
    assert!(messages(&report, "signature.trust").contains("not checked"));
}

#[test]
fn a_sip_whose_wrapper_breaks_the_signature_is_refused_and_can_be_mended() {
    let sip = Files::unzip(&convert(&Files::seed().input(), Format::ArchivaSip).bytes);
    let broken = input(sip.edit(EXPEDIENTE, " xmlns=\"\"", "").zip());
    assert_eq!(error_codes(&check_sip(&broken)), ["archiva.438"]);
    assert!(check_sip(&input(convert(&broken, Format::ArchivaSip).bytes)).passed());
}

#[test]
fn defaults_are_supplied_and_reported() {
    let fields = [
        "FuenteOrigen",
        "TipoInicio",
        "TipoClasificacion",
        "CodigoCalificacion",
        "PlazoConservacion",
        "IdentificadorSIA",
    ];
    let files = fields.iter().fold(Files::seed(), |files, field| files.field(METADATA, field, &[]));
    let output = convert(&files.input(), Format::ArchivaSip);
    assert_eq!(output.report.totals.supplied, fields.len());
    assert!(fields.iter().all(|field| output.text().contains(&format!("nombre=\"{field}\""))));
    assert!(output.text().contains(">Indeterminado<"));
}

#[test]
fn a_value_that_is_set_replaces_the_files_and_the_old_one_is_reported() {
    let output = convert_with(&Files::seed().input(), Format::ArchivaSip, &setting(&["UnidadAdministrativa=845"]));
    assert_eq!((output.values(Outcome::Supplied), output.values(Outcome::Dropped)), (vec!["845"], vec!["999"]));
    assert_eq!(output.records().units[0].value("administrativeUnit"), Some("845"));
}

#[test]
fn a_value_in_signed_bytes_cannot_be_set() {
    let outcome = try_convert(&Files::seed().input(), Format::ArchivaSip, &setting(&["Clasificacion=1234567"]));
    assert!(matches!(outcome, Err(Error::Refused(report)) if error_codes(&report) == ["eni.sealed"]));
}

#[test]
fn eni_goes_out_byte_for_byte() {
    let mut files =
        Files::seed().map(|name, bytes| (name, String::from_utf8(bytes).unwrap().replace('\n', "\r\n").into()));
    files.0.retain(|name, _| name.starts_with("ES_"));
    assert!(Files::unzip(&convert(&files.input(), Format::Eni).bytes) == files);
    assert!(convert(&input(files.text(DOCUMENTO)), Format::Eni).bytes == files.0[DOCUMENTO]);
}

#[test]
fn a_file_with_a_comment_before_its_declaration_goes_out_well_formed() {
    let seed = Files::seed();
    let output = convert(&input(format!("<!-- licencia -->\n{}", seed.text(DOCUMENTO))), Format::Eni);
    assert_eq!(output.text().trim(), seed.text(DOCUMENTO).trim());
}

#[test]
fn eni_comes_back_out_of_a_sip_still_signed() {
    let sip = convert(&Files::seed().input(), Format::ArchivaSip);
    let output = convert(&input(sip.bytes), Format::Eni);
    assert_eq!(element(&Files::unzip(&output.bytes), EXPEDIENTE), element(&Files::seed(), EXPEDIENTE));
    assert!(output.values(Outcome::Dropped).contains(&"Expedientes de subvenciones"));
}

#[test]
fn the_wrappers_of_inside_and_the_toolkit_give_the_same_records() {
    let (seed, clean) = (Files::seed(), meaning(&read(&Files::seed().input())));
    let (eni, pairs) =
        (element(&seed, EXPEDIENTE), element(&seed, METADATA).replace("MetadatosAdicionales", "metadatosAdicionales"));
    let wrappers = [
        format!(
            "<w:expediente xmlns:w='https://ssweb.seap.minhap.es/Inside/XSD/v1.0/WebService'>{eni}{pairs}</w:expediente>"
        ),
        format!("<t:expedienteAdicionales xmlns:t='urn:toolkit'>\n{eni}\n{pairs}</t:expedienteAdicionales>"),
    ];
    for wrapped in wrappers {
        let files = seed.clone().without(METADATA).with(EXPEDIENTE, wrapped);
        assert_eq!(lacking(&clean, &meaning(&read(&files.input()))), [""; 0]);
        assert!(check_sip(&input(convert(&files.input(), Format::ArchivaSip).bytes)).passed());
    }
}
