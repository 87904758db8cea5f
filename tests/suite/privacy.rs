//! What must not reach a portal.

use pasarela::{Error, Format, Input, Outcome};

use crate::support::{
    DOCUMENT_METADATA, Files, convert, convert_with, error_codes, input, options, repository, try_convert,
};

const DNI: &str = "00000000T";

#[test]
fn no_public_output_holds_the_dni_even_in_a_title() {
    let files = Files::seed().field(DOCUMENT_METADATA, "NombreNatural", &["Solicitud de 00.000.000-t"]);
    let mut public = crate::support::setting(&["caibSeries=S0001", "idIngSisExt=1"]);
    (public.public, public.carry) = (true, true);
    for to in Format::all() {
        match try_convert(&files.input(), to, &public) {
            Err(Error::Usage(_)) => assert!([Format::Eni, Format::ArchivaSip].contains(&to)),
            outcome => {
                let output = outcome.unwrap();
                assert!(!output.text().contains(DNI) && !output.text().contains("00.000.000"), "{to}");
                assert!(output.values(Outcome::Withheld).contains(&DNI), "{to}");
            }
        }
    }
}

#[test]
fn a_format_for_portals_withholds_personal_data_unasked() {
    for to in [Format::ApeEad, Format::Dc, Format::Eag] {
        let output = convert_with(&Files::seed().input(), to, &options(|options| options.carry = true));
        assert!(!output.text().contains(DNI) && output.values(Outcome::Withheld).contains(&DNI), "{to}");
    }
}

#[test]
fn an_expediente_of_limited_access_is_not_public() {
    let limited = Input::from_path(repository("seed/sancion")).unwrap();
    let outcome = try_convert(&limited, Format::Ead3, &options(|options| options.public = true));
    assert!(matches!(outcome, Err(Error::Refused(report)) if error_codes(&report) == ["write.nothing"]));
}

#[test]
fn what_is_internal_stays_so_through_any_format_that_can_say_it() {
    let aid = "<ead><archdesc level='fonds'><did><unittitle>Abierto</unittitle></did>
        <odd><p>Visible</p><p audience='internal'>Reservado 1</p></odd>
        <descgrp audience='internal'><acqinfo><p>Reservado 2</p></acqinfo></descgrp>
        <dsc><c01 audience='INTERNAL'><did><unittitle>Reservado 3</unittitle></did>
          <c02 audience='external'><did><unittitle>Reservado 4</unittitle></did></c02></c01></dsc></archdesc></ead>";
    for through in [Format::Ead2002, Format::Ead3, Format::Rico, Format::Emgde, Format::Neda, Format::Json] {
        let kept = convert_with(&input(aid), through, &options(|options| options.carry = true));
        assert!((1..=4).all(|number| kept.text().contains(&format!("Reservado {number}"))), "{through}");
        for middle in [kept, convert(&input(aid), through)] {
            let text = convert(&input(middle.bytes), Format::ApeEad).text();
            assert!(text.contains("Abierto") && !text.contains("Reservado"), "{through}: {text}");
        }
    }
}

#[test]
fn an_external_entity_is_never_read() {
    let folder = tempfile::tempdir().unwrap();
    let secret = folder.path().join("secret.txt");
    std::fs::write(&secret, "contenido secreto").unwrap();
    let aid = format!(
        "<!DOCTYPE ead [<!ENTITY x SYSTEM 'file://{}'>]><ead><archdesc><did><unittitle>&x;</unittitle></did></archdesc></ead>",
        secret.display()
    );
    let output = convert(&input(aid), Format::Json);
    assert!(
        !output.text().contains("secreto") && crate::support::messages(&output.report, "read.xml").contains("external")
    );
}
