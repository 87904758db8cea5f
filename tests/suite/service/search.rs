//! Finding records.

use serde_json::json;

use super::server::{Client, ORGAN, Site, unit};

super::on_both_databases!(
    words_are_found_among_many_units_whether_rare_or_common_and_follow_edits,
    search_ignores_accents_and_pages_by_cursor,
    rare_and_common_filters_find_all_their_matches_among_many_units,
);

fn words_are_found_among_many_units_whether_rare_or_common_and_follow_edits(site: &Site) {
    let server = site.serve();
    let title = |number| {
        format!("Obra {} {}", if number < 700 { "menor" } else { "tardía" }, if number == 1500 { "Ñandú" } else { "" })
    };
    let files =
        (0..1800).map(|number| unit(&format!("A-{number:04}"), "expediente", &[("title", &title(number))], vec![]));
    server.json("POST /v1/imports?parent=1.1", json!({ "units": files.collect::<Vec<_>>() })).is(201);
    let found = |words: &str| server.get(&format!("/v1/records?limit=2&q={words}")).is(200).each("/items", "/id");
    assert_eq!(found("obra+men"), ["A-0000", "A-0001"]);
    assert_eq!(found("tardia"), ["A-0700", "A-0701"]);
    assert_eq!(found("obra+nand"), ["A-1500"]);
    assert_eq!(found("obra+tardia+1799"), ["A-1799"]);
    assert_eq!([found("andu"), found("menor+nandu")], [[""; 0]; 2]);
    let open = server.open("Emú pasajero");
    server.json(&format!("PATCH /v1/expedientes/{open}"), json!({ "title": "Avestruz" })).is(200);
    assert_eq!((found("pasajero").len(), found("avestruz")), (0, vec![open]));
}

fn search_ignores_accents_and_pages_by_cursor(site: &Site) {
    let server = site.serve();
    let found = |query: &str| server.get(&format!("/v1/expedientes?{query}")).is(200).each("/items", "/id");
    let sancion = ["ES_A01999901_2024_EXP_DEMO2"];
    for query in ["q=SANCION+arr%C3%B3yo", "q=00000001r", "series=1.2", "from=2024-04&until=2024-04-02&organ=a01999901"]
    {
        assert_eq!(found(query), sancion, "{query}");
    }
    for query in ["q=sancion+molino", "q=zzz%27+OR+1%3D1+--%00", "state=open", "until=1980"] {
        assert_eq!(found(query), [""; 0], "{query}");
    }
    let mut all = found("");
    assert_eq!(found("series=fondo-demo&state=closed").len(), 3);
    all.extend((0..4).map(|number| server.open(&format!("Nuevo {number}"))));
    let (mut paged, mut query) = (Vec::new(), Some(String::new()));
    while let Some(cursor) = query {
        let page = server.get(&format!("/v1/records?level=expediente&limit=2{cursor}"));
        paged.extend(page.each("/items", "/id"));
        query = page.json()["next"].as_str().map(|next| format!("&cursor={next}"));
    }
    all.sort();
    paged.sort();
    assert_eq!((paged.len(), paged), (12, all));
}

/// The ids on every page.
fn all_of(client: &Client, path: &str) -> Vec<String> {
    let (mut ids, mut cursor) = (Vec::new(), Some(String::new()));
    while let Some(from) = cursor {
        let page = client.get(&format!("{path}&limit=100{from}")).is(200);
        ids.extend(page.each("/items", "/id"));
        cursor = page.json()["next"].as_str().map(|next| format!("&cursor={next}"));
    }
    ids
}

fn rare_and_common_filters_find_all_their_matches_among_many_units(site: &Site) {
    const FILES: usize = 1300;
    let server = site.serve_with(&[]);
    let file = |number: usize| {
        let values = [
            ("title", if number.is_multiple_of(7) { "Puente" } else { "Camino" }),
            ("organ", if number % 90 == 3 { "A01999902" } else { ORGAN }),
            ("startDate", if (1000..1150).contains(&number) { "1999-05-04" } else { "2020-01-01" }),
            ("state", if number % 200 == 3 { "E01" } else { "E02" }),
        ];
        let documento = unit(&format!("D-{number:04}"), "documento", &values[..3], vec![]);
        unit(&format!("E-{number:04}"), "expediente", &values, vec![documento])
    };
    let late = unit("late", "serie", &[("title", "Tardía")], (1100..FILES).map(file).collect());
    let classes = vec![
        unit("early", "serie", &[("title", "Temprana")], (0..1100).map(file).collect()),
        unit("section", "clase", &[("title", "Sección")], vec![late]),
    ];
    server
        .json("POST /v1/imports", json!({ "units": [unit("fondo", "fondo", &[("title", "Fondo")], classes)] }))
        .is(201);
    server.call("POST /v1/records/fondo/publish", "").is(200);

    let expected = |prefix: &str, test: &dyn Fn(usize) -> bool| {
        (0..FILES).filter(|number| test(*number)).map(|number| format!("{prefix}-{number:04}")).collect::<Vec<_>>()
    };
    let cases: [(&str, &dyn Fn(usize) -> bool); 8] = [
        ("series=section", &|number| number >= 1100),
        ("series=early&q=camino", &|number| number < 1100 && number % 7 != 0),
        ("organ=A01999902", &|number| number % 90 == 3),
        ("organ=A01999902&series=late", &|number| number % 90 == 3 && number >= 1100),
        ("organ=A01999903", &|_| false),
        ("until=1999", &|number| (1000..1150).contains(&number)),
        ("from=1999-05&until=1999-05&series=late&q=puente", &|number| {
            (1100..1150).contains(&number) && number % 7 == 0
        }),
        ("from=2020&series=late", &|number| number >= 1150),
    ];
    for (audience, client) in [("staff", (*server).clone()), ("public", server.with_key(""))] {
        for (query, test) in cases {
            for (level, prefix) in [("expediente", "E"), ("documento", "D")] {
                let found = all_of(&client, &format!("/v1/records?level={level}&{query}"));
                assert_eq!(found, expected(prefix, test), "{audience} {level} {query}");
            }
        }
    }
    assert_eq!(all_of(&server, "/v1/series?q=t"), ["early", "late"]);
    assert_eq!(all_of(&server, "/v1/records?state=open"), expected("E", &|number| number % 200 == 3));
    let tramitador = server.as_role("tramitador", &["A01999902"]);
    assert_eq!(all_of(&tramitador, "/v1/documentos?from=1990"), expected("D", &|number| number % 90 == 3));
}
