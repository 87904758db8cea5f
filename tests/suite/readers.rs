//! Shapes of real files that a reader must take.

use pasarela::{Format, Level, Outcome};

use crate::support::{DOCUMENTO, Files, convert, input, messages, read};

const RDF: &str =
    "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='https://www.ica.org/standards/RiC/ontology#'";

fn aid(number: u8) -> String {
    let header = format!(
        "<eadheader><eadid>id {number}</eadid><profiledesc><creation>Autor {number}</creation></profiledesc></eadheader>"
    );
    format!("<ead>{header}<archdesc><did><unittitle>Fondo {number}</unittitle></did></archdesc></ead>")
}

#[test]
fn an_envelope_is_reported_and_each_finding_aid_in_it_keeps_its_header() {
    let records: String = (1..=2)
        .map(|number| format!("<record><identifier>oai:{number}</identifier>{}</record>", aid(number)))
        .collect();
    for to in [Format::Ead2002, Format::Ead3] {
        let output = convert(&input(format!("<OAI-PMH><ListRecords>{records}</ListRecords></OAI-PMH>")), to);
        assert_eq!(output.values(Outcome::Dropped), ["oai:1", "oai:2"]);
        assert_eq!(output.records().units[1].value("findingAidCreation"), Some("Autor 2"));
    }
}

#[test]
fn the_credentials_of_a_soap_call_are_in_no_output_or_report() {
    let documento = Files::seed().text(DOCUMENTO).split_once("?>").unwrap().1.to_owned();
    let body = format!("<Body><alta><aplicacion>Gestor</aplicacion><documento>{documento}</documento></alta></Body>");
    let call = format!("<Envelope><Header><Security><Password>secreto</Password></Security></Header>{body}</Envelope>");
    let output = convert(&input(call), Format::Json);
    assert_eq!(output.values(Outcome::Dropped), ["Gestor"]);
    assert!(!output.text().contains("secreto"));
}

#[test]
fn the_parent_of_an_arxiu_request_is_reported_and_its_header_is_not() {
    let request = r#"{"createFolderRequest": {"serviceHeader": {"securityInfo": {"password": "secreto"}},
        "param": {"parent": "nodo-1", "retrieveNode": "true", "folder": {"name": "Annexos"}}}}"#;
    let output = convert(&input(request), Format::Json);
    assert_eq!((output.values(Outcome::Dropped), output.records().units[0].level), (vec!["nodo-1"], Level::Carpeta));
    assert!(!output.text().contains("secreto"));
}

#[test]
fn a_finding_aid_that_is_only_a_header_is_read_with_a_warning() {
    let output = convert(&input("<ead><eadheader><eadid>solo</eadid></eadheader></ead>"), Format::Ead3);
    assert!(output.text().contains(">solo<") && messages(&output.report, "read.xml").contains("archdesc"));
}

#[test]
fn a_comment_inside_a_literal_of_rdf_xml_is_skipped() {
    let graph =
        format!("<rdf:RDF {RDF}><Record><title>Un <!-- a\n<b> -->plano</title>\n<note>x</note></Record></rdf:RDF>");
    let unit = &read(&input(graph)).units[0];
    assert_eq!((unit.value("title"), unit.first("briefNote").unwrap().source.line), (Some("Un plano"), Some(3)));
}

#[test]
fn any_class_of_relation_is_a_relation() {
    let relation = "<AgentHierarchicalRelation><relationHasSource rdf:resource='urn:a'/></AgentHierarchicalRelation>";
    let context = read(&input(format!("<rdf:RDF {RDF}>{relation}</rdf:RDF>"))).context;
    assert_eq!((context[0].level, context[0].value("relationSource")), (Level::Relation, Some("urn:a")));
}

#[test]
fn an_unknown_property_of_a_finding_aid_stays_off_the_unit_it_describes() {
    let form = "<hasDocumentaryFormType rdf:resource='https://www.ica.org/standards/RiC/vocabularies/documentaryFormTypes#FindingAid'/>";
    let guide =
        format!("<Record>{form}<creationDate>2020</creationDate><describesOrDescribed rdf:resource='urn:a'/></Record>");
    let output =
        convert(&input(format!("<rdf:RDF {RDF}>{guide}<RecordSet rdf:about='urn:a'/></rdf:RDF>")), Format::Rico);
    let unit = &output.records().units[0];
    assert_eq!((unit.value("startDate"), unit.value("rico:findingAid/creationDate")), (None, Some("2020")));
}

#[test]
fn a_file_of_millions_of_values_is_refused_before_it_is_read() {
    let text = format!(r#"{{"pasarela":1,"units":[{}0]}}"#, "0,".repeat(5_000_001));
    let error = pasarela::read(&crate::support::input(text), &Default::default()).err().unwrap();
    assert!(error.to_string().contains("more than 5000000 values"), "{error}");
}
