//! How the standards cover each other, and the table of each pair.

use maud::{Markup, html};

use super::parts::{Tone, badge, in_english, select, standard_name, table, text_field, tick};
use super::{Page, Viewer, address, versions};
use crate::crosswalk::{Crosswalks, SideBySide, coverage, side_by_side};
use crate::service::CrosswalkVersion;
use crate::text::fold;

const FITS: [(&str, &str, Tone); 4] = [
    ("exact", "exacta", Tone::Good),
    ("approximate", "aproximada", Tone::Warn),
    ("no place", "sin sitio", Tone::Bad),
    ("no source", "sin origen", Tone::Plain),
];

pub struct Pair {
    pub from: &'static str,
    pub to: &'static str,
    pub text: String,
    pub fit: String,
    pub codes: bool,
}

pub(super) fn standards() -> impl Iterator<Item = (&'static str, &'static str)> {
    Crosswalks::standards().into_iter().map(|standard| (standard, standard_name(standard)))
}

fn cell(viewer: &Viewer, crosswalks: &Crosswalks, from: &str, to: &str) -> Markup {
    let counts = coverage(crosswalks.get(from), crosswalks.get(to));
    let placed = counts.exact + counts.approximate;
    let share = 100 * placed / (placed + counts.no_place).max(1);
    let [exact, approximate, no_place] = [0, 1, 2].map(|fit| viewer.say(FITS[fit].0, FITS[fit].1));
    let details =
        format!("{exact}: {}, {approximate}: {}, {no_place}: {}", counts.exact, counts.approximate, counts.no_place);
    html! { td class={ "heat-" ((share / 20).min(4)) } {
        a href=(address("/ui/crosswalks/pair", &[("from", from), ("to", to)])) title=(details) {
            span.unseen { (standard_name(from)) " → " (standard_name(to)) ": " } (share) "%"
        }
    } }
}

pub fn overview(viewer: &Viewer, crosswalks: &Crosswalks, known: &[CrosswalkVersion]) -> Page {
    let (title, matrix) = (viewer.say("Crosswalks", "Correspondencias"), viewer.say("Coverage", "Cobertura"));
    let body = html! {
        h1 { (title) }
        p.lead { (viewer.say(
            "Each standard is mapped to one profile. A figure is the share of the row's elements that have a place in the column's standard: open it to see them. The built-in mappings are model-labelled.",
            "Cada norma se corresponde con un perfil común. Cada cifra es la parte de los elementos de la fila que tiene sitio en la norma de la columna: ábrala para verlos. Las correspondencias incluidas las ha etiquetado un modelo.",
        )) }
        section.card {
            h2 { (matrix) }
            div.scroll role="group" aria-label=(matrix) tabindex="0" { table.heat {
                thead { tr { th scope="col" { (viewer.say("From ↓ to →", "De ↓ a →")) } @for (_, name) in standards() { th scope="col" { (name) } } } }
                tbody { @for (from, name) in standards() { tr {
                    th scope="row" { (name) }
                    @for (to, _) in standards() { @if from == to { td { "—" } } @else { (cell(viewer, crosswalks, from, to)) } }
                } } }
            } }
        }
        (versions::list(viewer, known))
    };
    Page::new(title, body)
}

pub fn pair(viewer: &Viewer, crosswalks: &Crosswalks, pair: &Pair) -> Page {
    let (from, to, text) = (standard_name(pair.from), standard_name(pair.to), fold(&pair.text));
    let title = format!("{from} → {to}");
    let is_wanted = |line: &SideBySide| {
        let cells = [&line.element, &line.label, &line.from, &line.to, &line.note, viewer.label(&line.element)];
        (pair.fit.is_empty() || pair.fit == line.fit) && cells.iter().any(|cell| fold(cell).contains(&text))
    };
    let mut lines = side_by_side(crosswalks.get(pair.from), crosswalks.get(pair.to), pair.codes);
    lines.retain(is_wanted);
    lines.sort_by_key(|line| line.from.is_empty());
    let fit = viewer.say("Fit", "Equivalencia");
    let fits = [("", viewer.say("Any", "Cualquiera"))]
        .into_iter()
        .chain(FITS.map(|(name, spanish, _)| (name, viewer.say(name, spanish))));
    let rows = html! { @for line in &lines { tr {
        td { code { (line.from) } }
        td { (viewer.label(&line.element)) small { (line.element) } }
        td { code { (line.to) } }
        td {
            @for (name, spanish, tone) in FITS.iter().filter(|known| known.0 == line.fit) { (badge(*tone, viewer.say(name, spanish))) }
            small { (in_english(&line.note)) }
        }
    } } };
    let body = html! {
        p.trail { a href="/ui/crosswalks" { "‹ " (viewer.say("Crosswalks", "Correspondencias")) } }
        h1 { (title) }
        section.card {
            form.row action="/ui/crosswalks/pair" {
                (select("from", viewer.say("From", "De"), standards(), pair.from))
                (select("to", viewer.say("To", "A"), standards(), pair.to))
                (text_field("text", viewer.say("Field or element", "Campo o elemento"), &pair.text))
                (select("fit", fit, fits, &pair.fit))
                (tick("codes", viewer.say("Codes too", "Con los códigos"), pair.codes))
                button.primary { (viewer.say("Search", "Buscar")) }
            }
            p.soft { (viewer.say("Rows: ", "Filas: ")) (lines.len()) }
            @if !lines.is_empty() { (table(&title, &[from, viewer.say("Profile element", "Elemento del perfil"), to, fit], rows)) }
        }
    };
    Page::new(&title, body)
}
