//! The SPARQL editor.

use include_dir::{Dir, include_dir};
use maud::{Markup, html};
use serde_json::Value;

use super::parts::{grid, in_english};
use super::{Page, Viewer, address, link_to, tag};
use crate::formats::rico::iris::Names;

static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/queries");
const FIRST: &str = "expedientes-per-serie";

/// Rows that the page shows.
pub const ROWS: usize = 500;

pub enum Outcome {
    /// `results` are in SPARQL's JSON.
    Table {
        results: Value,
        base_iri: String,
        lag: i64,
    },
    /// In Turtle.
    Graph(String),
    Refused(String),
}

/// Names and texts.
fn examples() -> impl Iterator<Item = (&'static str, &'static str)> {
    EXAMPLES.files().filter_map(|file| Some((file.path().to_str()?.strip_suffix(".rq")?, file.contents_utf8()?)))
}

pub fn example(name: &str) -> &'static str {
    let named = |name: &str| examples().find(|(known, _)| *known == name).map(|(_, text)| text);
    named(name).or_else(|| named(FIRST)).unwrap_or_default()
}

pub fn editor(viewer: &Viewer, query: &str, outcome: Option<&Outcome>) -> Page {
    let marker = format!("# {}: ", tag(viewer.language));
    let fields = html! {
        div.stack { div.field {
            label for="query" { (viewer.say("Query", "Consulta")) }
            textarea #query name="query" rows="16" spellcheck="false" required { (query) }
        } }
        div.row.middle {
            button.primary { (viewer.say("Run", "Ejecutar")) }
            button name="download" value="true" data-download { (viewer.say("Download as CSV", "Descargar en CSV")) }
            small { (viewer.say("Ctrl+Enter runs it. ", "Ctrl+Intro la ejecuta. ")) a href="/vocab" { (viewer.say("Vocabulary", "Vocabulario")) } }
        }
    };
    let body = html! {
        h1 { "SPARQL" }
        p.lead { @if viewer.key.is_some() { (viewer.say("Ask about every record, as RiC-O.", "Pregunte por todos los registros, en RiC-O.")) }
            @else { (viewer.say("Ask about the published records, as RiC-O.", "Pregunte por los registros publicados, en RiC-O.")) } }
        div.columns {
            section.card { (viewer.form("/ui/sparql#result", fields)) }
            nav.card aria-labelledby="examples" {
                h2 #examples { (viewer.say("Example questions", "Preguntas de ejemplo")) }
                ul.tree { @for (name, text) in examples() { li {
                    a href=(address("/ui/sparql", &[("example", name)])) aria-current=[(text.lines().next() == query.lines().next()).then_some("true")] {
                        (text.lines().find_map(|line| line.strip_prefix(&marker)).unwrap_or(name))
                    }
                } } }
            }
        }
        @if let Some(outcome) = outcome { section.card #result { h2 { (viewer.say("Result", "Resultado")) } (result(viewer, outcome)) } }
    };
    Page::new("SPARQL", body)
}

fn result(viewer: &Viewer, outcome: &Outcome) -> Markup {
    let (results, base_iri, lag) = match outcome {
        Outcome::Refused(why) => return html! { p.notice.bad role="alert" { (in_english(why)) } },
        Outcome::Graph(turtle) => return html! { pre.source { (turtle) } },
        Outcome::Table { results, base_iri, lag } => (results, base_iri, *lag),
    };
    if let Some(answer) = results["boolean"].as_bool() {
        return html! { p { strong { (if answer { viewer.say("Yes", "Sí") } else { "No" }) } } };
    }
    let variables: Vec<_> =
        results["head"]["vars"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
    let (solutions, names) = (results["results"]["bindings"].as_array().map_or(&[][..], Vec::as_slice), Names::fixed());
    let cell = |term: &Value| {
        let text = term["value"].as_str().unwrap_or_default();
        match link_to(text, base_iri).filter(|_| term["type"] == "uri") {
            Some(address) => {
                html! { a href=(address) { (text.strip_prefix(base_iri.as_str()).map_or_else(|| names.term(text), str::to_owned)) } }
            }
            None => html! { (text) },
        }
    };
    let rows = html! { @for solution in solutions.iter().take(ROWS) { tr { @for variable in &variables { td { (cell(&solution[variable])) } } } } };
    html! {
        @if lag > 0 { p.notice.warn { (viewer.say("Changes not yet in the graph: ", "Cambios que aún no están en el grafo: ")) (lag) } }
        p.soft {
            (viewer.say("Rows: ", "Filas: ")) (solutions.len().min(ROWS))
            @if solutions.len() > ROWS { (viewer.say(". There are more: the CSV has them all.", ". Hay más: el CSV las trae todas.")) }
        }
        @if !solutions.is_empty() { (grid(viewer.say("Rows", "Filas"), &variables, rows)) }
    }
}
