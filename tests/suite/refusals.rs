//! Each refusal of @rchivA and of the Arxiu that can be foreseen, with its fault planted in the seed.

use pasarela::{Error, Format, Input, Language, Options, Report};

use crate::support::{
    DOCUMENT_METADATA, DOCUMENTO, EXPEDIENTE, Files, METADATA, check_sip, convert, error_codes, input, options,
    repository, setting, try_convert,
};

/// Checks that exactly these codes are predicted, each with a place and a hint, and that no SIP is written.
#[track_caller]
fn refused(files: &Files, codes: &[&str]) -> Report {
    let report = check_sip(&files.input());
    let expected: Vec<_> = codes.iter().map(|code| format!("archiva.{code}")).collect();
    assert_eq!(error_codes(&report), expected, "{:#?}", report.findings);
    assert!(report.errors().all(|error| error.source.is_some() && error.hint.is_some()), "{:#?}", report.findings);
    let mut bytes = Vec::new();
    let outcome = pasarela::convert(&files.input(), Format::ArchivaSip, &Options::default(), &mut bytes);
    assert!(matches!(outcome, Err(Error::Refused(_))) && bytes.is_empty());
    report
}

fn elements(report: &Report) -> Vec<&str> {
    report.errors().filter_map(|error| error.element.as_deref()).collect()
}

#[test]
fn the_seed_has_no_fault() {
    for name in ["seed/subvencion", "seed/sancion"] {
        assert_eq!(error_codes(&check_sip(&Input::from_path(repository(name)).unwrap())), [""; 0]);
    }
}

#[test]
fn code_011_two_expedientes() {
    let mut files = Files::unzip(&convert(&Files::seed().input(), Format::ArchivaSip).bytes);
    let other = Input::from_path(repository("seed/sancion")).unwrap();
    files.0.extend(Files::unzip(&convert(&other, Format::ArchivaSip).bytes).0);
    refused(&files, &["011"]);
}

#[test]
fn code_012_not_closed() {
    for state in [">E01<", ">E03<"] {
        let report = refused(&Files::seed().edit(EXPEDIENTE, ">E02<", state), &["012"]);
        let line = Files::seed().text(EXPEDIENTE).lines().position(|line| line.contains(">E02<")).unwrap();
        assert_eq!(report.findings[0].source.as_ref().unwrap().to_string(), format!("{EXPEDIENTE}:{}", line + 1));
    }
}

#[test]
fn code_014_organ_is_no_dir3() {
    refused(&Files::seed().edit(EXPEDIENTE, ">A01999901<", ">Consejería<"), &["014"]);
}

#[test]
fn code_103_expediente_breaks_its_schema() {
    refused(&Files::seed().cut(EXPEDIENTE, "<eniexpmeta:Clasificacion>", "</eniexpmeta:Clasificacion>", ""), &["103"]);
    refused(&Files::seed().edit(EXPEDIENTE, "<eniexpmeta:Estado>", "<eniexpmeta:Nota/><eniexpmeta:Estado>"), &["103"]);
}

#[test]
fn code_104_documento_breaks_its_schema() {
    refused(&Files::seed().edit(DOCUMENTO, ">TD14<", ">TD45<"), &["104"]);
    refused(&Files::seed().cut(DOCUMENTO, "<enifile:NombreFormato>", "</enifile:NombreFormato>", ""), &["104"]);
}

#[test]
fn code_205_bad_date() {
    assert_eq!(elements(&refused(&Files::seed().field(METADATA, "FechaFin", &["31/02/2024"]), &["205"])), ["FechaFin"]);
    refused(&Files::seed().edit(DOCUMENTO, "2024-02-05T", "2024-02-31T"), &["104", "205"]);
}

#[test]
fn code_210_content_changed() {
    let report = refused(&Files::seed().edit(DOCUMENTO, "JVBERi0xLjcK", "JVBERi0xLjQK"), &["210"]);
    assert_eq!(report.findings[0].unit.as_deref(), DOCUMENTO.strip_suffix(".xml"));
}

#[test]
fn code_216_documento_missing() {
    refused(&Files::seed().without(DOCUMENTO), &["216"]);
}

#[test]
fn code_216_and_218_in_a_sip_that_is_checked_as_it_stands() {
    let sip = Files::unzip(&convert(&Files::seed().input(), Format::ArchivaSip).bytes);
    let renamed = sip.clone().with("solicitud.xml", sip.text(DOCUMENTO)).without(DOCUMENTO);
    assert_eq!(error_codes(&check_sip(&input(renamed.zip()))), ["archiva.216"]);
    assert_eq!(error_codes(&check_sip(&input(sip.with("Thumbs.db", "x").zip()))), ["archiva.218"]);
}

#[test]
fn code_217_no_expediente() {
    refused(&Files::seed().without(EXPEDIENTE).without(METADATA), &["217"]);
}

#[test]
fn code_218_documento_not_in_the_index() {
    let stray = Files::seed().text(DOCUMENTO).replace("DEMO1D1", "DEMO1D9");
    let files = Files::seed().with("stray.xml", stray);
    refused(&files.with(&DOCUMENT_METADATA.replace("D1.", "D9."), Files::seed().text(DOCUMENT_METADATA)), &["218"]);
}

#[test]
fn code_420_expediente_lacks_metadata() {
    let files = Files::seed().field(METADATA, "UnidadAdministrativa", &[]).field(METADATA, "FaseArchivo", &[" "]);
    assert_eq!(elements(&refused(&files, &["420"])), ["UnidadAdministrativa", "FaseArchivo"]);
}

#[test]
fn code_420_an_asiento_is_needed_only_when_a_citizen_started_it() {
    let files = Files::seed().field(METADATA, "NumeroAsientoRegistral", &[]);
    assert_eq!(elements(&refused(&files, &["420"])), ["NumeroAsientoRegistral"]);
    assert!(check_sip(&files.field(METADATA, "TipoInicio", &["1"]).input()).passed());
}

#[test]
fn code_420_limited_access_needs_a_cause() {
    let files = Files::seed().field(METADATA, "TipoAcceso", &["1"]);
    assert_eq!(elements(&refused(&files, &["420"])), ["CodigoCausaLimitacion"]);
    assert!(check_sip(&files.field(METADATA, "CodigoCausaLimitacion", &["CL03", "CL04"]).input()).passed());
}

#[test]
fn code_421_documento_lacks_metadata() {
    for field in ["NombreNatural", "CodigoOficinaRegistro"] {
        assert_eq!(elements(&refused(&Files::seed().field(DOCUMENT_METADATA, field, &[]), &["421"])), [field]);
    }
}

#[test]
fn code_424_value_not_allowed() {
    for (field, value) in [("CodigoCalificacion", "CC09"), ("IdentificadorRPA", "12"), ("PlazoTransferencia", "pronto")]
    {
        assert_eq!(elements(&refused(&Files::seed().field(METADATA, field, &[value]), &["424"])), [field]);
    }
}

#[test]
fn code_429_documento_not_signed() {
    refused(&Files::seed().cut(DOCUMENTO, "<enids:firmas>", "</enids:firmas>", ""), &["429"]);
    refused(&Files::seed().edit(DOCUMENTO, ">TF01<", ">TF04<"), &["429"]);
}

#[test]
fn code_438_index_signature() {
    let edits = [
        (">Instrucción<", ">Instruccion<"),
        ("X+4tSCyU", "Y+4tSCyU"),
        ("<xades:SigningTime>2024", "<xades:SigningTime>2023"),
        ("\n      <ic:FechaIndiceElectronico>", "<ic:FechaIndiceElectronico>"),
        ("<eniexp:expediente ", "<eniexp:expediente xmlns:unused=\"urn:x\" "),
    ];
    for (old, new) in edits {
        refused(&Files::seed().edit(EXPEDIENTE, old, new), &["438"]);
    }
}

#[test]
fn code_444_repeated_value() {
    refused(&Files::seed().field(METADATA, "UnidadAdministrativa", &["1", "2"]), &["444"]);
}

#[test]
fn every_fault_is_found_in_one_pass() {
    let files = Files::seed().edit(EXPEDIENTE, ">E02<", ">E01<").edit(EXPEDIENTE, ">Instrucción<", ">x<");
    let files = files.edit(DOCUMENTO, "JVBERi0xLjcK", "JVBERi0xLjQK").without("ES_A01999901_2024_DEMO1D3.xml");
    let files = files.field(METADATA, "FechaFin", &[]).field(METADATA, "FaseArchivo", &["FA07"]);
    refused(&files.field(DOCUMENT_METADATA, "NombreNatural", &[]), &["012", "210", "216", "420", "421", "424", "438"]);
}

#[test]
fn findings_can_be_in_spanish() {
    let spanish = options(|options| options.language = Language::Spanish);
    let open = Files::seed().edit(EXPEDIENTE, ">E02<", ">E01<").input();
    let report = pasarela::check(&open, Some(Format::ArchivaSip), &spanish).unwrap();
    assert!(report.findings[0].message.contains("no está cerrado"), "{}", report.findings[0]);
}

#[test]
fn the_arxiu_needs_a_series() {
    let report = pasarela::check(&Files::seed().input(), Some(Format::Caib), &Options::default()).unwrap();
    assert_eq!(error_codes(&report), ["caib.required"]);
    assert!(elements(&report).iter().all(|element| *element == "eni:cod_clasificacion"));
    assert!(try_convert(&Files::seed().input(), Format::Caib, &setting(&["eni:cod_clasificacion=S0001"])).is_ok());
}

#[test]
fn the_arxiu_needs_the_original_of_a_copy_except_of_paper() {
    let passes = |state| {
        let files = Files::seed().edit(DOCUMENTO, "EE01", state);
        pasarela::check(&files.input(), Some(Format::Caib), &setting(&["caibSeries=S0001"])).unwrap().passed()
    };
    assert_eq!(["EE02", "EE03", "EE04"].map(passes), [false, true, false]);
}
