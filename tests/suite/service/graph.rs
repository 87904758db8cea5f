//! SPARQL and linked data.

use std::time::{Duration, Instant};

use oxigraph::io::RdfFormat;
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use serde_json::json;

use super::server::{Client, ORGAN, SEED, Site, encoded, unit};
use crate::support::{Files, entries, name_of, repository};

super::on_both_databases!(
    the_answers_are_those_of_oxigraphs_own_store_after_every_kind_of_change,
    the_index_catches_up_after_a_crash_and_survives_damage,
    the_graph_is_built_again_when_another_crosswalk_is_put_in_force,
);

const PREFIXES: &str = "PREFIX rico: <https://www.ica.org/standards/RiC/ontology#> PREFIX voc: <https://pasarela.example/vocab#> \
    PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX skos: <http://www.w3.org/2004/02/skos/core#> PREFIX : <https://pasarela.example/id/>";

const VARIED: [&str; 22] = [
    "SELECT * { ?s ?p ?o }",
    "SELECT * { :serie-subvenciones ?p ?o }",
    "SELECT * { ?s ?p :agent-A01999901 }",
    "SELECT * { :fondo-demo ?p :serie-subvenciones }",
    "SELECT * { ?s rico:directlyPrecedesInSequence ?o }",
    "SELECT * { ?s rico:rankInSequence 1 }",
    "SELECT * { ?s rico:rankInSequence \"01\"^^xsd:int }",
    "SELECT * { ?s ?p \"Solicitud\"@es }",
    "SELECT * { ?s rico:title \"nowhere\" }",
    "SELECT * { <https://pasarela.example/id/fondo-demo/n-1> ?p ?o }",
    "SELECT * { <https://pasarela.example/id/fondo-demo/n-01> ?p ?o }",
    "SELECT * { ?s ?p ?s }",
    "SELECT * { GRAPH ?g { ?s ?p ?o } }",
    "SELECT ?p (COUNT(DISTINCT ?o) AS ?n) { ?s ?p ?o } GROUP BY ?p HAVING (COUNT(*) > 2)",
    "SELECT * { :fondo-demo rico:directlyIncludes* ?u OPTIONAL { ?u rico:title ?t } MINUS { ?u a rico:Record } }",
    "SELECT * { ?u ^rico:directlyIncludes+ ?above ; a rico:Record FILTER NOT EXISTS { ?above voc:state [] } }",
    "SELECT * { ?d rico:normalizedDateValue ?v FILTER (?v > \"2024-03-01T00:00:00Z\"^^xsd:dateTime) }",
    "SELECT * { VALUES ?t { \"Solicitud de ayuda\" \"none\" 7 } OPTIONAL { ?u rico:title ?t } }",
    "SELECT * { ?a rico:rankInSequence ?r BIND (?r + 1 AS ?next) ?b rico:rankInSequence ?next }",
    "SELECT ?t { { ?u rico:title ?t } UNION { ?u rico:name ?t } FILTER REGEX(?t, \"MOLINO\", \"i\") } ORDER BY ?t LIMIT 3",
    "ASK { ?c skos:inScheme voc:list.documentType ; skos:prefLabel \"Application\"@en }",
    "CONSTRUCT { ?b rico:isDirectlyIncludedIn ?a } { ?a rico:directlyIncludes ?b }",
];

fn sorted(text: &str) -> Vec<String> {
    let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
    lines.sort();
    lines
}

fn by_oxigraph(store: &Store, query: &str) -> String {
    let table = QueryResultsSerializer::from_format(QueryResultsFormat::Tsv);
    let bytes = match SparqlEvaluator::new().parse_query(query).unwrap().on_store(store).execute().unwrap() {
        QueryResults::Boolean(value) => table.serialize_boolean_to_writer(Vec::new(), value).unwrap(),
        QueryResults::Graph(triples) => {
            triples.map(|triple| format!("{} .\n", triple.unwrap())).collect::<String>().into()
        }
        QueryResults::Solutions(rows) => {
            let mut writer = table.serialize_solutions_to_writer(Vec::new(), rows.variables().to_vec()).unwrap();
            rows.for_each(|row| writer.serialize(&row.unwrap()).unwrap());
            writer.finish().unwrap()
        }
    };
    String::from_utf8(bytes).unwrap()
}

/// The dump is made from the store, and the answers from the index.
#[track_caller]
fn assert_same_answers(server: &Client, queries: &[String]) {
    for caller in [server.clone(), server.with_key("")] {
        let store = Store::new().unwrap();
        store.load_from_reader(RdfFormat::NTriples, &caller.get("/dump").is(200).body[..]).unwrap();
        for query in queries {
            assert_eq!(sorted(&caller.sparql(query)), sorted(&by_oxigraph(&store, query)), "{query}");
        }
    }
}

fn shipped() -> Vec<(String, String)> {
    entries(&repository("queries"))
        .iter()
        .map(|path| (name_of(path).to_owned(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

fn the_answers_are_those_of_oxigraphs_own_store_after_every_kind_of_change(site: &Site) {
    let (server, mut random) = (site.serve(), fastrand::Rng::with_seed(5));
    let queries: Vec<_> = VARIED
        .iter()
        .map(|query| format!("{PREFIXES} {query}"))
        .chain(shipped().into_iter().map(|(_, query)| query))
        .collect();
    assert_same_answers(&server, &queries);
    let (mut files, mut drafts, mut done) = (Vec::<String>::new(), Vec::<String>::new(), [0; 9]);
    for step in 0..150 {
        let (file, draft) =
            (random.choice(&files).cloned().unwrap_or_default(), random.choice(&drafts).cloned().unwrap_or_default());
        let (any, kind) = (
            random.choice([&file, &draft, "serie-subvenciones"]).unwrap(),
            if step < 3 { 0 } else { random.usize(..12).saturating_sub(3).max(step % 2) },
        );
        let reply = match kind {
            0 => server.json("POST /v1/expedientes", json!({ "series": "1.1", "title": format!("Molino {step}") })),
            1 => server.add(&file, &format!("title=Plano+{}&type=TD0{}", step % 5, 1 + step % 7), "plano"),
            2 => server.call(&format!("DELETE /v1/documentos/{draft}"), ""),
            3 => server.json(&format!("POST /v1/documentos/{draft}/move"), json!({ "to": file })),
            4 => server.json(
                &format!("PATCH /v1/expedientes/{file}"),
                json!({ "metadata": { "place": format!("Villa {}", step % 3) } }),
            ),
            5 => server.call(&format!("POST /v1/records/{any}/unpublish"), ""),
            6 if step % 3 == 0 => server.call(&format!("DELETE /v1/expedientes/{file}"), ""),
            7 => server.json(
                &format!("PATCH /v1/documentos/{draft}"),
                json!({ "metadata": { "accessType": random.choice(["libre", "limitado"]) } }),
            ),
            _ => server.call(&format!("POST /v1/records/{any}/publish"), ""),
        };
        assert!(reply.status < 500, "{}", site.log());
        done[kind] += usize::from(reply.status < 300);
        if reply.status == 201 {
            if kind == 0 { &mut files } else { &mut drafts }.push(reply.id());
        }
        if step % 10 == 9 {
            assert_same_answers(&server, &queries[..1]);
        }
    }
    assert!(done.iter().all(|count| *count > 0), "{done:?}");
    assert_same_answers(&server, &queries);
}

#[test]
fn each_shipped_question_gets_its_answer() {
    let site = Site::sqlite();
    let server = site.serve();
    let (open, original) = (server.open("Sigue abierto"), "ES_A01999901_2024_DEMO1D1");
    let copy = server.add(&open, &format!("set=elaboration=EE02&set=sourceDocument={original}"), "copia").id();
    let expected = [
        (
            "contents-of-expediente.rq",
            "1\t<https://pasarela.example/id/ES_A01999901_2024_DEMO1D1>\t\"Solicitud de ayuda\"\t\"TD14\"",
            3,
        ),
        (
            "copies-and-originals.rq",
            &format!("{copy}>\t\"EE02\"\t<https://pasarela.example/id/{original}>\t\"Solicitud de ayuda\""),
            1,
        ),
        ("due-for-disposal.rq", "EXP_DEMO2>", 1),
        ("expedientes-of-interesado.rq", "\"Expedientes de subvenciones\"", 1),
        ("expedientes-per-serie.rq", "\"Expedientes de subvenciones\"\t2", 6),
        ("formats-in-serie.rq", "\"TXT\"\t", 2),
        ("found-by-csv.rq", &format!("\"Solicitud de ayuda\"\t<https://pasarela.example/id/{SEED}>"), 1),
        ("produced-under-procedure.rq", SEED, 2),
        ("restricted-by-cause.rq", "Ley 19/2013\"@es\t1", 1),
        ("still-open.rq", "\"Sigue abierto\"", 1),
    ];
    assert_eq!(shipped().len(), expected.len());
    for ((name, query), (expected_name, text, rows)) in shipped().iter().zip(expected) {
        let answer = server.sparql(query);
        assert!(
            name == expected_name && answer.contains(text) && answer.lines().count() == rows + 1,
            "{name}: {answer}"
        );
    }
}

#[test]
fn the_protocol_takes_every_form_of_request_and_refuses_what_is_not_a_query() {
    let site = Site::sqlite();
    let server = site.serve();
    let (visitor, ask) = (server.with_key(""), "SELECT ?t { ?u rico:title ?t FILTER CONTAINS(?t, 'llicències') }");
    let typed = |media_type| visitor.with("Content-Type", media_type);
    for reply in [
        visitor.get(&format!("/sparql?query={}&output=json&timeout=0&default-graph-uri=", encoded(ask))),
        typed("application/x-www-form-urlencoded; charset=UTF-8")
            .with("Accept", "*/*")
            .call("POST /sparql", format!("query={}", encoded(ask))),
        typed("application/sparql-query; charset=utf-8").call("POST /sparql", format!("\u{feff}{ask}")),
        typed("Application/SPARQL-Query; charset=ISO-8859-1")
            .call("POST /sparql", encoding_rs::WINDOWS_1252.encode(ask).0),
    ] {
        assert_eq!(
            (reply.header("content-type"), reply.header("access-control-allow-origin")),
            ("application/sparql-results+json", "*")
        );
        assert_eq!(reply.each("/results/bindings", "/t/value"), ["Expedients de llicències d'amarrament"]);
    }
    let describe = "DESCRIBE <https://pasarela.example/id/serie-llicencies>";
    for (query, types) in [
        (ask, "application/sparql-results+xml text/csv text/tab-separated-values"),
        (describe, "text/turtle application/ld+json application/rdf+xml application/n-triples"),
    ] {
        for media_type in types.split(' ') {
            let reply = visitor.with("Accept", media_type).call("POST /sparql", query).is(200);
            assert!(
                reply.header("content-type").starts_with(media_type) && reply.text().contains("llicències"),
                "{media_type}"
            );
        }
    }
    assert!(
        visitor
            .call("POST /sparql?format=spreadsheet", "SELECT * { VALUES ?v { '=1+1' -2 } }")
            .text()
            .ends_with("\r\n'=1+1\r\n-2\r\n")
    );
    assert!(visitor.get("/sparql").text().contains("<http://test/sparql>"));
    assert!(
        visitor.call("OPTIONS /sparql", "").is(204).header("access-control-allow-headers").contains("authorization")
    );
    visitor.with("Accept", "image/png").call("POST /sparql", ask).is(406);

    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let other = format!("<http://{}/>", listener.local_addr().unwrap());
    for (query, cause) in [
        ("DROP ALL".to_owned(), "read-only"),
        (format!("LOAD {other}"), "read-only"),
        (format!("ASK {{ FILTER EXISTS {{ SERVICE SILENT {other} {{ ?s ?p ?o }} }} }}"), "SERVICE"),
        ("SELECT *\n{ ?s ?p }".into(), "2:"),
    ] {
        assert!(server.call("POST /sparql", &query).is(400).text().contains(cause), "{query}");
    }
    assert_eq!(server.sparql(&format!("ASK FROM {other} {{ ?s ?p ?o }}")), "false");
    assert!(listener.accept().is_err());
    server.get("/sparql?update=DROP+ALL").is(400);
    server.as_role("tramitador", &[ORGAN]).call("POST /sparql", ask).is(403);
}

#[test]
fn a_runaway_query_is_stopped_and_holds_up_nothing() {
    let site = Site::sqlite();
    let server =
        site.serve_with(&["--demo", "--sparql-seconds", "7", "--sparql-mebibytes", "64", "--sparql-queries", "1"]);
    let (visitor, numbers) = (server.with_key(""), (0..100).map(|number| format!("{number} ")).collect::<String>());
    let product: String = "abcdef".chars().map(|name| format!("VALUES ?{name} {{ {numbers}}} ")).collect();
    let doubling: String =
        (0..40).map(|step| format!("BIND (CONCAT(?v{step}, ?v{step}) AS ?v{}) ", step + 1)).collect();
    std::thread::scope(|scope| {
        let runaways = [0, 1]
            .map(|_| scope.spawn(|| visitor.call("POST /sparql", format!("SELECT (COUNT(*) AS ?n) {{ {product} }}"))));
        server.open("Mientras tanto");
        assert_eq!(server.sparql("ASK { ?u rico:title 'Mientras tanto' }"), "true");
        for greedy in [
            format!("SELECT ?v40 {{ BIND ('texto' AS ?v0) {doubling} }}"),
            format!("ASK {{ FILTER {} }}", "(".repeat(300_000)),
        ] {
            assert!(server.call("POST /sparql", greedy).is(422).text().contains("memory limit of 64 MiB"));
        }
        let mut replies = runaways.map(|runaway| runaway.join().unwrap());
        replies.sort_by_key(|reply| reply.status);
        assert!(replies[0].text().contains("time limit of 7 s") && replies[1].header("retry-after") == "5");
    });
    assert_eq!(visitor.sparql("ASK { ?u a rico:Record }"), "true");
}

fn the_index_catches_up_after_a_crash_and_survives_damage(site: &Site) {
    let (everything, folder) = (["SELECT * { ?s ?p ?o }".to_owned()], site.folder.path().join("pasarela-data/graph"));
    for round in 0..4 {
        let server = site.serve();
        assert_same_answers(&server, &everything);
        let files: Vec<_> = (0..300)
            .map(|number| unit(&format!("e-{round}-{number}"), "expediente", &[("title", "Antes de caer")], vec![]))
            .collect();
        server.json("POST /v1/imports?parent=1.1", json!({ "units": files })).is(201);
        if round == 3 {
            assert!(site.run(&["reindex"]).status.success());
            return assert_same_answers(&server, &everything);
        }
        drop(server);
        if round > 0 {
            std::fs::remove_dir_all(&folder).unwrap();
        }
        if round == 2 {
            std::fs::create_dir(&folder).unwrap();
            std::fs::write(folder.join("staff.sqlite"), "no index at all ".repeat(999)).unwrap();
        }
    }
}

fn the_graph_is_built_again_when_another_crosswalk_is_put_in_force(site: &Site) {
    let server = site.serve();
    let tables = Files::unzip(&server.get("/v1/crosswalks/rico/1.0.0").body);
    let changed = tables
        .map(|name, bytes| (name, String::from_utf8(bytes).unwrap().replace("voc:rpaCode", "voc:codigoRpa").into()));
    server.call("PUT /v1/crosswalks/rico/1.1.0", changed.zip()).is(201);
    server.call("POST /v1/crosswalks/rico/1.1.0/activate", "").is(409);
    server.call("POST /v1/crosswalks/rico/1.1.0/publish", "").is(200);
    for (version, term) in [("1.1.0", "codigoRpa"), ("1.0.0", "rpaCode")] {
        server.call(&format!("POST /v1/crosswalks/rico/{version}/activate"), "").is(200);
        for caller in [server.clone(), server.with_key("")] {
            assert_eq!(
                caller.sparql("SELECT DISTINCT ?p { ?s ?p [] FILTER REGEX(STR(?p), 'rpa', 'i') }"),
                format!("?p\n<https://pasarela.example/vocab#{term}>\n")
            );
            assert!(caller.get(&format!("/v1/records/{SEED}?format=rico")).text().contains(term));
        }
    }
}

#[test]
fn a_resource_and_the_vocabulary_resolve_in_each_syntax() {
    let site = Site::sqlite();
    let server = site.serve();
    let title = "<script>alert(1)</script> & más";
    server
        .json(
            "POST /v1/imports?parent=1.1",
            json!({ "units": [unit("2024/7 ñ", "expediente", &[("title", title), ("startDate", "2024")], vec![])] }),
        )
        .is(201);
    for (media_type, text) in
        [("text/turtle", title), ("application/ld+json", title), ("text/html", "&lt;script&gt;alert(1)")]
    {
        let reply = server.with("Accept", media_type).get("/id/2024%2f7%20%c3%b1").is(200);
        assert!(
            reply.header("content-type").starts_with(media_type)
                && reply.text().contains(text)
                && reply.text().contains("serie-subvenciones")
        );
        assert!(
            server
                .with_key("")
                .with("Accept", media_type)
                .get("/vocab")
                .is(200)
                .text()
                .contains("Conservación permanente")
        );
    }
    assert!(server.get("/id/2024%2F7%20%C3%B1/n-1").is(200).text().contains("gYear"));
    server.get("/id/2024/7%20%C3%B1").is(404);
    server.with_key("").get("/id/2024%2F7%20%C3%B1").is(404);
}

#[test]
#[ignore = "needs Oxigraph's server"]
fn an_outside_triple_store_is_kept_current() {
    let (mut site, address) = (Site::sqlite(), super::server::free_address());
    site.environment.push(("PASARELA_FEED_URL", format!("http://{address}/store")));
    let server = site.serve();
    let mut command = std::process::Command::new("oxigraph");
    // It starts late, so the feed has to try again.
    let _store =
        super::server::Running(command.args(["serve", "--union-default-graph", "--bind", &address]).spawn().unwrap());
    let (outside, everything) =
        (Client::of(&address).with("Content-Type", "application/sparql-query"), "SELECT * { ?s ?p ?o }");
    let agree = |server: &Client| {
        let (start, ours) = (Instant::now(), sorted(&server.with_key("").sparql(everything)));
        while std::net::TcpStream::connect(&address).is_err()
            || sorted(&outside.with("Accept", "text/tab-separated-values").call("POST /query", everything).text())
                != ours
        {
            assert!(start.elapsed() < Duration::from_secs(60), "{}", site.log());
            std::thread::sleep(Duration::from_millis(200));
        }
        ours.join("\n")
    };
    assert!(agree(&server).contains(SEED));
    server.call(&format!("POST /v1/records/{SEED}/unpublish"), "").is(200);
    assert!(!agree(&server).contains(SEED));
    drop(server);
    let server = site.serve_with(&["--base-iri", "https://archivo.example/id/"]);
    assert!(!agree(&server).contains("pasarela.example/id"));
}
