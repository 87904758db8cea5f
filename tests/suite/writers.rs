//! Awkward values through every writer.

use pasarela::{Error, Format, Input, Outcome, Records};
use serde_json::{Value, json};

use crate::support::{
    Files, METADATA, convert, convert_with, error_codes, input, messages, options, setting, try_convert,
};

const NAME: &str = "D'Or & Fills <SL> \"hijos\"";

fn unit(level: &str, statements: &[(&str, &str)], children: &[Value]) -> Value {
    let statements: Vec<_> =
        statements.iter().map(|(element, value)| json!({ "element": element, "value": value })).collect();
    json!({ "level": level, "statements": statements, "children": children })
}

fn records(unit: Value) -> Input {
    input(json!({ "units": [unit] }).to_string())
}

/// Every text and attribute value of XML, by a parser that is not the product's reader.
fn xml_values(xml: &str) -> (Vec<String>, Vec<String>) {
    let document = uppsala::parse(xml).unwrap_or_else(|error| panic!("{error}: {xml}"));
    let nodes = document.descendants(document.root());
    let texts = nodes.iter().map(|node| document.text_content_deep(*node)).collect();
    let attributes = nodes.iter().filter_map(|node| document.element(*node)).flat_map(|element| &element.attributes);
    (texts, attributes.map(|attribute| attribute.value.to_string()).collect())
}

fn says(records: &Records, text: &str) -> bool {
    records.iter().flat_map(|unit| &unit.statements).any(|statement| statement.value == text)
}

#[test]
fn markup_in_a_value_stays_text_in_every_format() {
    let escaped = NAME.replace('&', "&amp;").replace('<', "&lt;");
    let files =
        Files::seed().field(METADATA, "NombreNatural", &[&escaped]).field(METADATA, "SerieDocumental", &[&escaped]);
    let mut options = setting(&["caibSeries=S0001", "idIngSisExt=7", &format!("repository={NAME}")]);
    options.carry = true;
    for to in Format::all() {
        let output = convert_with(&files.input(), to, &options);
        assert!(!to.is_readable() || says(&output.records(), NAME), "{to}");
        let files = if output.bytes.starts_with(b"PK") {
            Files::unzip(&output.bytes)
        } else {
            Files::default().with("", output.bytes)
        };
        let texts = files.0.keys().map(|name| files.text(name)).filter(|text| text.starts_with("<?xml"));
        let texts: Vec<_> = texts.flat_map(|xml| xml_values(&xml).0).collect();
        assert_eq!(texts.iter().any(|text| text == NAME), !texts.is_empty(), "{to}");
    }
}

#[test]
fn markup_in_an_attribute_stays_text() {
    let qualified =
        |element| json!({ "element": element, "value": "x", "parts": [{ "element": "type", "value": NAME }] });
    let unit = |level| json!({ "id": NAME, "level": level, "statements": [qualified("identifier")] });
    let source = input(json!({ "units": [unit("fondo")], "context": [unit("agent")] }).to_string());
    for to in [Format::Ead2002, Format::Ead3, Format::ApeEad, Format::Emgde, Format::Neda, Format::EacCpf] {
        assert!(xml_values(&convert(&source, to).text()).1.iter().any(|value| value == NAME), "{to}");
    }
    let name = NAME.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    for to in [Format::Eni, Format::ArchivaSip] {
        let output = convert(&Files::seed().field(METADATA, &name, &["x"]).input(), to);
        let xml = Files::unzip(&output.bytes).text(crate::support::EXPEDIENTE);
        assert!(xml_values(&xml).1.iter().any(|value| value == NAME), "{to}");
    }
}

#[test]
fn identifiers_with_blanks_and_slashes_make_distinct_iris_and_xml_ids() {
    let identifiers =
        ["ES_A1_2024_12/3 b", "ES_A1_2024_12 3/b", "ES_A1_2024_../ñ#?", "ES_A1_2024_12.3", "ES_A1_2024_12-3"];
    let documentos = identifiers.map(|identifier| unit("documento", &[("identifier", identifier)], &[]));
    let source = records(unit("expediente", &[("identifier", "2024 / 1")], &documentos));
    for to in [Format::Ead2002, Format::Ead3, Format::ApeEad] {
        let text = convert(&source, to).text();
        let ids: std::collections::HashSet<_> =
            text.split(" id=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
        let is_name = |id: &&str| {
            id.starts_with(char::is_alphabetic) && id.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
        };
        assert!(ids.len() >= identifiers.len() && ids.iter().all(is_name), "{to}: {ids:?}");
    }
    let based = options(|options| options.base_iri = Some("https://archivo.example/id".into()));
    let output = convert_with(&source, Format::RicoNt, &based);
    assert!(output.text().contains("<https://archivo.example/id/ES_A1_2024_12%2F3%20b>"));
    assert!(output.records().units[0].children.iter().map(|child| child.id.as_str()).eq(identifiers));
}

#[test]
fn an_open_or_inverted_range_is_kept_and_never_normalised_wrongly() {
    let normal = |dates: &[(&str, &str)]| {
        let output = convert(&records(unit("serie", dates, &[])), Format::ApeEad);
        assert!(dates.iter().all(|(_, date)| output.text().contains(date)));
        let normal = output.text().split(" normal=\"").nth(1).map(|rest| rest.split('"').next().unwrap().to_owned());
        (normal, !messages(&output.report, "read.inverted").is_empty())
    };
    assert_eq!(normal(&[("startDate", "2020"), ("endDate", "2024-06")]), (Some("2020/2024-06".into()), false));
    assert_eq!(normal(&[("startDate", "2020-03-01T09:30:00")]), (Some("2020-03-01".into()), false));
    assert_eq!(normal(&[("startDate", "2024"), ("endDate", "2020")]), (None, true));
    let inverted = records(unit("serie", &[("startDate", "2024"), ("endDate", "2020")], &[]));
    for to in [Format::Ead2002, Format::Ead3, Format::Rico, Format::Emgde, Format::Neda] {
        let back = &convert(&inverted, to).records().units[0];
        assert_eq!((back.value("startDate"), back.value("endDate")), (Some("2024"), Some("2020")), "{to}");
    }
}

#[test]
fn two_documentos_of_the_same_name_stay_two() {
    let same = setting(&["documento.NombreNatural=Informe.pdf", "caibSeries=S0001"]);
    for to in Format::all().filter(|to| {
        to.is_readable() && *to != Format::EacCpf && (!to.name().starts_with("archiva") || *to == Format::ArchivaSip)
    }) {
        let records = convert_with(&Files::seed().input(), to, &same).records();
        let ids: std::collections::HashSet<_> = records.units[0].tree().map(|unit| &unit.id).collect();
        assert_eq!(ids.len(), 5, "{to}");
    }
    let output = convert_with(&Files::seed().input(), Format::Caib, &same);
    let node: Value = serde_json::from_slice(&output.bytes).unwrap();
    assert_eq!([0, 2].map(|index| &node["childObjects"][index]["name"]), ["Informe.pdf", "Informe (2).pdf"]);
    assert!(output.values(Outcome::Approximate).contains(&"Informe.pdf"));
}

#[test]
fn a_start_date_is_a_date_node_in_rico() {
    let text = convert(&records(unit("serie", &[("startDate", "2024")], &[])), Format::RicoNt).text();
    assert!(text.contains("#hasBeginningDate> <") && !text.contains("#hasBeginningDate> \""), "{text}");
}

#[test]
fn a_copy_and_its_original_are_linked_in_rico() {
    let original = unit("documento", &[("identifier", "ES_A1_2024_1"), ("title", "Original")], &[]);
    let copy = unit("documento", &[("sourceDocument", "ES_A1_2024_1")], &[]);
    let output = convert(&records(unit("expediente", &[], &[original, copy])), Format::RicoNt);
    assert!(output.text().contains("#isCopyOf> <https://pasarela.example/id/ES_A1_2024_1>"));
    assert_eq!(output.records().units[0].children[1].statements[0].meaning(), "sourceDocument=\"ES_A1_2024_1\"");
}

#[test]
fn a_strict_conversion_that_would_lose_a_value_writes_nothing() {
    let strict = |carry| options(|options| (options.strict, options.carry) = (true, carry));
    let mut bytes = Vec::new();
    let outcome = pasarela::convert(&Files::seed().input(), Format::Ead3, &strict(false), &mut bytes);
    assert!(
        matches!(outcome, Err(Error::Refused(report)) if error_codes(&report) == ["write.strict"]) && bytes.is_empty()
    );
    assert!(!try_convert(&Files::seed().input(), Format::Ead3, &strict(true)).unwrap().bytes.is_empty());
}

#[test]
fn explaining_gives_every_value_an_entry() {
    let output = convert_with(&Files::seed().input(), Format::Ead3, &options(|options| options.explain = true));
    assert_eq!(output.values(Outcome::Exact).len(), output.report.totals.exact);
    let entry = output.report.entries.iter().find(|entry| entry.value == "Informe técnico").unwrap();
    assert_eq!((entry.target.as_deref(), entry.source.line), (Some("unittitle"), Some(3)));
}

#[test]
fn a_second_value_of_a_single_element_is_kept_with_a_warning() {
    let output = convert(&records(unit("serie", &[("siaCode", "1"), ("siaCode", "2")], &[])), Format::Ead3);
    assert!(messages(&output.report, "read.value").contains("takes one value"));
    assert_eq!(output.records().units[0].all("siaCode").count(), 2);
}
