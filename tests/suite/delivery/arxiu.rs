//! The Balearic Arxiu.

use pasarela::{Level, Records};
use serde_json::{Value, json};

use super::Sender;
use super::mock::{Answer, Mock, Sandbox, forward};
use crate::support::{DOCUMENT_METADATA, Files, input, read};

const SEND: &str = "send arxiu seed --set caibSeries=S0001";

fn watched(sandbox: &Sandbox) -> Mock {
    let address = sandbox.address.clone();
    Mock::new(move |request| forward(&address, request))
}

fn contents(records: &Records) -> Vec<&str> {
    let mut digests: Vec<_> = records.iter().filter_map(|unit| unit.value("content")).collect();
    digests.sort();
    digests
}

#[test]
fn an_expediente_is_created_closed_found_and_pulled_back() {
    let (sender, sandbox) = (Sender::new(), Sandbox::start());
    let mock = watched(&sandbox);
    let url = format!("--url {}/esb", mock.url);
    let run = sender.run(&format!("{SEND} {url}")).is(0);
    let links: Vec<Vec<_>> = run.out.lines().map(|line| line.split('\t').collect()).collect();
    assert!(
        links[0][0] == crate::service::server::SEED && links[0][2].starts_with("ES_") && links[0][2] != links[0][0]
    );
    assert_eq!(
        (&sandbox.arrivals("arxiu")[0]["state"], &sandbox.arrivals("arxiu")[0]["documents"]),
        (&json!("E02"), &json!(3))
    );

    let planned = sender.run(&format!("{SEND} --dry-run")).is(0).out;
    let planned: Vec<_> = planned.lines().filter_map(|line| line.strip_prefix("POST /services/")).collect();
    assert_eq!(mock.operations(), planned);
    assert!(
        planned.starts_with(&["createFile"]) && planned.ends_with(&["closeFile"]) && planned.contains(&"createFolder")
    );
    for request in mock.seen() {
        let body: Value = serde_json::from_slice(&request.body).unwrap();
        let call = &body[format!("{}Request", request.operation())];
        assert_eq!(call["serviceHeader"]["securityInfo"], json!({ "user": "sandbox", "password": "sandbox" }));
        if let Some(document) = call["param"].get("document") {
            let names: Vec<_> =
                document["metadataCollection"].as_array().unwrap().iter().map(|item| &item["qname"]).collect();
            assert!(call["param"]["parent"].is_string() && document["type"] == "eni:documento");
            assert!(names.contains(&&json!("eni:csv")) && !names.contains(&&json!("eni:id")));
            assert_eq!(document["binaryContents"][0]["binaryType"], "CONTENT");
        }
    }

    let node = links[0][1];
    assert!(sender.run(&format!("arxiu search --series S0001 {url}")).is(0).out.starts_with(node));
    assert!(sender.run(&format!("status arxiu {node} {url}")).is(0).out.contains("is closed"));
    sender.run(&format!("arxiu pull {node} -o back.zip {url}")).is(0);
    let back = read(&input(sender.file("back.zip")));
    assert!(back.iter().filter_map(|unit| unit.first("content")).all(|content| content.payload.is_some()));
    assert_eq!(contents(&back), contents(&read(&Files::seed().input())));
    assert!(back.iter().any(|unit| unit.level == Level::Carpeta));
}

#[test]
fn nothing_is_written_if_the_last_documento_would_break_its_call() {
    let (sender, sandbox) = (Sender::new(), Sandbox::start());
    let (mock, last) = (watched(&sandbox), DOCUMENT_METADATA.replace("D1.xml", "D3.xml"));
    Files::seed().field(&last, "Descripcion", &["Pros &amp; contras"]).save(&sender.folder.path().join("seed"));
    let run = sender.run(&format!("{SEND} --url {}/esb", mock.url)).is(1);
    assert!(run.err.contains("arxiu.unsendable") && mock.seen().is_empty(), "{}", run.err);
}

#[test]
fn sending_again_with_resume_creates_nothing_twice() {
    let (sender, sandbox) = (Sender::new(), Sandbox::start());
    let send = format!("{SEND} --url {}", sandbox.url("esb"));
    let first = sender.run(&send).is(0).out;
    assert!(sender.run(&send).is(1).out.contains("Duplicate child name"));
    assert_eq!(sender.run(&format!("{send} --resume")).is(0).out, first);
    assert_eq!(sandbox.arrivals("arxiu").len(), 1);
}

#[test]
fn a_search_goes_through_every_page_of_irregular_replies() {
    let mock = Mock::new(|request| {
        let body: Value = serde_json::from_slice(&request.body).unwrap();
        // A list of one comes as its item, and a name of digits as a number.
        let files = match body["searchFilesRequest"]["param"]["pageNumber"].as_u64().unwrap() {
            0 => (0..50).map(|number| json!({ "id": format!("n{number}"), "name": number })).collect(),
            _ => json!({ "id": "last", "name": "uno@dos" }),
        };
        let result =
            json!({ "result": { "code": "COD_000" }, "resParam": { "totalNumberOfResults": 51, "files": files } });
        Answer::With(
            200,
            "Content-Type: application/json".into(),
            json!({ "searchFilesResult": result }).to_string().replace('@', "\n").into(),
        )
    });
    let out = Sender::new().run(&format!("arxiu search --url {}/esb", mock.url)).is(0).out;
    assert!(out.lines().count() == 51 && out.contains("n7\t\t7\n") && out.ends_with("last\t\tuno dos\n"), "{out}");
}

#[test]
fn the_estimate_counts_the_sample() {
    let out = Sender::new().run("arxiu estimate seed").is(0).out;
    let totals = out.lines().filter_map(|line| line.strip_prefix("total\t\t")?.split('\t').nth(1)?.parse::<u32>().ok());
    assert!(totals.sum::<u32>() == 3 && out.contains("\nanual\t2024\t"), "{out}");
}
