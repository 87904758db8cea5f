//! The classification tree, the search form and lists of records.

use maud::{Markup, html};

use super::parts::{Tone, badge, select, table, text_field};
use super::{Page, Viewer, address, record_path};
use crate::model::{Level, State};
use crate::service::{self, Summary};
use crate::store::Stored;

pub const FILTERS: [&str; 6] = ["q", "level", "from", "until", "state", "series"];

pub fn name(record: &Summary) -> &str {
    record.title.as_deref().unwrap_or(&record.id)
}

pub fn link(stored: &Stored) -> Markup {
    html! { a href=(record_path(stored.id())) { (name(&stored.into())) } }
}

pub fn state(viewer: &Viewer, state: State) -> Markup {
    let (english, spanish) = match state {
        State::Open => ("open", "abierto"),
        State::Closed => ("closed", "cerrado"),
        State::Draft => ("draft", "borrador"),
        State::SignedDraft => ("signed draft", "borrador firmado"),
        State::Final => ("final", "definitivo"),
    };
    badge(Tone::Plain, viewer.say(english, spanish))
}

/// `levels` are the classes at the top, then those under each of `path`.
pub fn tree(viewer: &Viewer, levels: &[Vec<Stored>], path: &[&str]) -> Markup {
    fn branch(levels: &[Vec<Stored>], path: &[&str]) -> Markup {
        html! { @for class in levels.first().into_iter().flatten() {
            @let is_on_path = path.first() == Some(&class.id());
            li {
                a href=(record_path(class.id())) aria-current=[(is_on_path && path.len() == 1).then_some("true")] { (name(&class.into())) }
                @if is_on_path && levels.get(1).is_some_and(|below| !below.is_empty()) { ul { (branch(&levels[1..], &path[1..])) } }
            }
        } }
    }
    let title = viewer.say("Classification", "Cuadro de clasificación");
    html! { @if levels.first().is_some_and(|top| !top.is_empty()) {
        nav.card aria-label=(title) { h2 { (title) } ul.tree { (branch(levels, path)) } }
    } }
}

pub fn list(viewer: &Viewer, title: &str, records: &[Summary]) -> Markup {
    let rows = html! { @for record in records {
        tr {
            td {
                a href=(record_path(&record.id)) { (name(record)) }
                @if record.title.is_some() { small { (record.code.as_ref().unwrap_or(&record.id)) } }
            }
            td { (viewer.level(record.level)) @if let Some(now) = record.state { " " (state(viewer, now)) } }
            td { @if let Some(date) = &record.start_date { (date.get(..10).unwrap_or(date)) } }
        }
    } };
    table(title, &[viewer.say("Title", "Título"), viewer.say("Level", "Nivel"), viewer.say("Start", "Inicio")], rows)
}

/// `asked` has a value for each of [`FILTERS`].
pub fn page(viewer: &Viewer, asked: &[(&str, String); 6], found: &service::Page, classes: &[Vec<Stored>]) -> Page {
    let [words, level, from, until, state, series] = asked.each_ref().map(|(_, value)| value.as_str());
    let title = match viewer.key {
        Some(_) => viewer.say("Browse the records", "Explorar los registros"),
        None => viewer.say("Public catalogue", "Catálogo público"),
    };
    let is_search = asked.iter().any(|(_, value)| !value.is_empty());
    let heading = if is_search { viewer.say("Results", "Resultados") } else { "Expedientes" };
    let any = ("", viewer.say("Any", "Cualquiera"));
    let levels = [Level::Serie, Level::Expediente, Level::Documento, Level::Agent]
        .map(|level| (level.name(), viewer.level(level)));
    let states = [any, ("open", viewer.say("Open", "Abierto")), ("closed", viewer.say("Closed", "Cerrado"))];
    let mut onward: Vec<_> = asked.iter().map(|(name, value)| (*name, value.as_str())).collect();
    onward.push(("cursor", found.next.as_deref().unwrap_or_default()));
    let year = |name: &str, label: &str, value: &str| {
        html! { div.field { label for=(name) { (label) } input id=(name) name=(name) value=(value) placeholder=(viewer.say("YYYY or YYYY-MM-DD", "AAAA o AAAA-MM-DD")); } }
    };
    let body = html! {
        h1 { (title) }
        form.card action="/ui/records" role="search" {
            div.row {
                (text_field("q", viewer.say("Words to find", "Palabras que buscar"), words))
                button.primary { (viewer.say("Search", "Buscar")) }
            }
            details open[asked[1..].iter().any(|(_, value)| !value.is_empty())] {
                summary { (viewer.say("Narrow it", "Acotar")) }
                div.row {
                    (select("level", viewer.say("Level", "Nivel"), [any].into_iter().chain(levels), level))
                    (year("from", viewer.say("From", "Desde"), from))
                    (year("until", viewer.say("Until", "Hasta"), until))
                    (select("state", viewer.say("State", "Estado"), states, state))
                    (text_field("series", viewer.say("Serie (code or id)", "Serie (código o id)"), series))
                }
            }
        }
        div.columns.side-first[classes.iter().any(|level| !level.is_empty())] {
            @if classes.iter().any(|level| !level.is_empty()) { div { (tree(viewer, classes, &[])) } }
            section.card {
                h2 { (heading) }
                @if !found.items.is_empty() { (list(viewer, heading, &found.items)) }
                @else if is_search { p { (viewer.say("Nothing matches.", "No hay nada que coincida.")) } }
                @else { p { (viewer.say("There are none yet.", "Todavía no hay ninguno.")) } }
                @if found.next.is_some() { a.button href=(address("/ui/records", &onward)) { (viewer.say("Next", "Siguientes")) } }
            }
        }
    };
    Page::new(title, body)
}
