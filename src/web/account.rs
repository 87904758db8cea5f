//! What a conversion did with each value.

use maud::{Markup, html};

use super::parts::{Tone, badge, table, tabs, text_field};
use super::{Page, Viewer, address, convert};
use crate::convert::desk::Desk;
use crate::report::{Entry, Outcome, Totals};
use crate::text::fold;

const ROWS: usize = 200;
/// The filter for what was dropped or approximated.
const LOST: &str = "lost";

const OUTCOMES: [(Outcome, &str, &str, Tone); 7] = [
    (Outcome::Exact, "exact", "exacto", Tone::Good),
    (Outcome::Translated, "translated", "traducido", Tone::Good),
    (Outcome::Approximate, "approximate", "aproximado", Tone::Warn),
    (Outcome::Carried, "carried", "en extensión", Tone::Plain),
    (Outcome::Dropped, "dropped", "descartado", Tone::Bad),
    (Outcome::Withheld, "withheld", "reservado", Tone::Plain),
    (Outcome::Supplied, "supplied", "aportado", Tone::Plain),
];

/// Which entries to list.
pub struct Shown {
    pub outcome: String,
    pub text: String,
    pub first: usize,
}

impl Shown {
    fn admits(&self, viewer: &Viewer, entry: &Entry, text: &str) -> bool {
        let has_outcome = match self.outcome.as_str() {
            "" => true,
            LOST => matches!(entry.outcome, Outcome::Dropped | Outcome::Approximate),
            name => OUTCOMES[entry.outcome as usize].1 == name,
        };
        let (path, target) =
            (entry.source.path.as_deref().unwrap_or_default(), entry.target.as_deref().unwrap_or_default());
        let cells = [&entry.unit, &entry.element, &entry.value, viewer.label(&entry.element), path, target];
        has_outcome && (text.is_empty() || cells.iter().any(|cell| fold(cell).contains(text)))
    }
}

/// The outcomes that occur: name, label and count.
fn counts(viewer: &Viewer, totals: &Totals) -> Vec<(&'static str, &'static str, usize)> {
    let Totals { exact, translated, approximate, carried, dropped, withheld, supplied } = *totals;
    let all = OUTCOMES.iter().zip([exact, translated, approximate, carried, dropped, withheld, supplied]);
    all.filter(|(_, count)| *count > 0)
        .map(|((_, name, spanish, _), count)| (*name, viewer.say(name, spanish), count))
        .collect()
}

/// The counts stand in words beside it, so it is decoration.
fn bar(counts: &[(&str, &str, usize)]) -> Markup {
    let start = |index: usize| counts[..index].iter().map(|(.., count)| count).sum::<usize>();
    html! {
        svg.bar aria-hidden="true" viewBox={ "0 0 " (start(counts.len()).max(1)) " 1" } preserveAspectRatio="none" {
            @for (index, (name, _, count)) in counts.iter().enumerate() {
                rect class={ "is-" (name) } x=(start(index)) width=(count) height="1" {}
            }
        }
    }
}

fn legend((name, label, count): &(&str, &str, usize)) -> Markup {
    html! {
        svg.swatch aria-hidden="true" width="11" height="11" { rect class={ "is-" (name) } width="11" height="11" rx="2" {} }
        (label) " " strong { (count) }
    }
}

pub fn summary(viewer: &Viewer, totals: &Totals) -> Markup {
    let counts = counts(viewer, totals);
    html! { (bar(&counts)) div.row { @for count in &counts { span { (legend(count)) } } } }
}

pub fn page(viewer: &Viewer, id: &str, desk: &Desk, shown: &Shown) -> Page {
    let title = viewer.say("What the conversion did", "Qué ha hecho la conversión");
    let (back, totals, text) = (convert::path(id), &desk.report.totals, fold(&shown.text));
    let link = |outcome: &str, first: usize| {
        address(
            &format!("{back}/account"),
            &[("outcome", outcome), ("text", &shown.text), ("first", &first.to_string())],
        )
    };
    let counts = counts(viewer, totals);
    let lost = html! { (viewer.say("Dropped or approximated", "Descartado o aproximado")) " " strong { (totals.dropped + totals.approximate) } };
    let filters = [("", html! { (viewer.say("All", "Todo")) }), (LOST, lost)].into_iter();
    let filters = filters.chain(counts.iter().map(|count| (count.0, legend(count))));
    let mut entries = desk.report.entries.iter().filter(|entry| shown.admits(viewer, entry, &text)).skip(shown.first);
    let page: Vec<_> = entries.by_ref().take(ROWS).collect();
    let headings = [
        viewer.say("Source field", "Campo de origen"),
        viewer.say("Profile element", "Elemento del perfil"),
        viewer.say("Target field", "Campo de destino"),
        viewer.say("Outcome", "Resultado"),
    ];
    let rows = html! {
        @for of_unit in page.chunk_by(|a, b| a.unit == b.unit) {
            @if !of_unit[0].unit.is_empty() { tr.unit { th colspan="4" { (of_unit[0].unit) } } }
            @for entry in of_unit { (row(viewer, entry)) }
        }
    };
    let body = html! {
        p.trail { a href=(back) { "‹ " (desk.name) } }
        h1 { (title) }
        p.lead { (convert::route(viewer, desk)) }
        section.card {
            (bar(&counts))
            (tabs(headings[3], filters.map(|(name, label)| (link(name, 0), label, name == shown.outcome))))
            form.row action={ (back) "/account" } {
                input type="hidden" name="outcome" value=(shown.outcome);
                (text_field("text", viewer.say("Field, value or unit", "Campo, valor o unidad"), &shown.text))
                button { (viewer.say("Filter", "Filtrar")) }
            }
            @if page.is_empty() { p { (viewer.say("No value matches.", "Ningún valor coincide.")) } }
            @else { (table(title, &headings, rows)) }
            @if entries.next().is_some() { a.button href=(link(&shown.outcome, shown.first + ROWS)) { (viewer.say("Next", "Siguientes")) } }
        }
    };
    Page::new(title, body)
}

fn row(viewer: &Viewer, entry: &Entry) -> Markup {
    let (_, english, spanish, tone) = OUTCOMES[entry.outcome as usize];
    let source = &entry.source;
    let field = source.path.as_deref().and_then(|path| path.rsplit('/').next());
    html! {
        tr {
            td {
                @if source.is_setting() { small { (viewer.say("The form", "El formulario")) } }
                @else if let Some(field) = field { code title=[&source.path] { (field) } }
                div { (entry.value) }
                @if let Some(line) = source.line { small { (source.file.rsplit('/').next().unwrap_or_default()) ":" (line) } }
            }
            td { (viewer.label(&entry.element)) @if viewer.label(&entry.element) != entry.element { small { (entry.element) } } }
            td {
                @if let Some(target) = &entry.target { code { (target) } }
                @if let Some(written) = &entry.written { div { (written) } }
            }
            td {
                (badge(tone, viewer.say(english, spanish)))
                @if let Some(reason) = entry.reason.as_ref().filter(|_| !source.is_setting()) { small { (viewer.phrase(reason)) } }
            }
        }
    }
}
