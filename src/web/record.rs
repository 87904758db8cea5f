//! A record's page.

use maud::{Markup, html};

use super::parts::{Tone, badge, in_english, select, standard_name, table, tabs, time};
use super::{Page, Viewer, address, catalogue, findings, neighbours, record_path, values};
use crate::convert::Format;
use crate::model::Level;
use crate::report::Finding;
use crate::service::{LISTED, Resource, Summary, Surroundings, Viewed};
use crate::store::{Event, Role, Stored};

const STANDARDS: [&str; 9] = ["eni", "pgdeja", "emgde", "caib", "neda", "rico", "ead", "dc", "eac-cpf"];

#[derive(Clone, Copy, PartialEq)]
pub enum Tab {
    Summary,
    Standard(&'static str),
    Signatures,
    History,
}

/// What the tab that is open shows.
pub enum Details {
    Summary(Option<Resource>),
    Standard(Vec<Viewed>),
    Signatures(Vec<Finding>),
    History(Vec<Event>),
}

impl Tab {
    fn all() -> impl Iterator<Item = Self> {
        [Self::Summary].into_iter().chain(STANDARDS.map(Self::Standard)).chain([Self::Signatures, Self::History])
    }

    pub fn named(name: &str) -> Self {
        Self::all().find(|tab| tab.name() == name).unwrap_or(Self::Summary)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Summary => "",
            Self::Standard(standard) => standard,
            Self::Signatures => "signatures",
            Self::History => "history",
        }
    }

    fn label(self, viewer: &Viewer) -> &'static str {
        match self {
            Self::Summary => viewer.say("Summary", "Ficha"),
            Self::Standard(standard) => standard_name(standard),
            Self::Signatures => viewer.say("Signatures", "Firmas"),
            Self::History => viewer.say("History", "Historial"),
        }
    }

    fn suits(self, viewer: &Viewer, stored: &Stored) -> bool {
        match self {
            Self::Standard("eni" | "pgdeja" | "caib") => stored.file.is_some(),
            Self::Standard("ead" | "dc") => stored.unit.level.is_in_tree(),
            Self::Standard("eac-cpf") => stored.unit.level == Level::Agent,
            Self::Signatures => stored.file.is_some() && viewer.key.is_some(),
            Self::History => viewer.key.is_some(),
            _ => true,
        }
    }
}

pub fn page(viewer: &Viewer, around: &Surroundings, tree: &[Vec<Stored>], open: Tab, details: &Details) -> Page {
    let (stored, record) = (&around.stored, Summary::from(&around.stored));
    let (here, title) = (record_path(stored.id()), catalogue::name(&record));
    let path: Vec<_> = around.above.iter().chain([stored]).filter(|unit| unit.file.is_none()).map(Stored::id).collect();
    let links = Tab::all().filter(|tab| tab.suits(viewer, stored));
    let links = links.map(|tab| (address(&here, &[("tab", tab.name())]), html! { (tab.label(viewer)) }, tab == open));
    let body = html! {
        nav.trail aria-label=(viewer.say("Where it is", "Dónde está")) {
            a href="/ui/records" { (viewer.say("Records", "Registros")) }
            @for holder in &around.above { (catalogue::link(holder)) }
        }
        h1 { (title) }
        p.lead {
            (viewer.level(record.level)) " · " code { (record.id) } " "
            @if let Some(state) = record.state { (catalogue::state(viewer, state)) " " }
            @if viewer.key.is_some() {
                @if around.is_public { (badge(Tone::Good, viewer.say("public", "público"))) }
                @else { (badge(Tone::Plain, viewer.say("not published", "sin publicar"))) }
            }
        }
        div.columns.side-first {
            aside { (catalogue::tree(viewer, tree, &path)) (downloads(viewer, &here, stored)) (actions(viewer, &here, around)) }
            div {
                section.card { (tabs(viewer.say("Views", "Vistas"), links)) (content(viewer, around, details)) }
                @if !around.children.is_empty() { (children(viewer, &here, around)) }
                @if let Details::Summary(Some(resource)) = details { (neighbours::card(viewer, resource, title)) }
            }
        }
    };
    Page::new(title, body)
}

fn content(viewer: &Viewer, around: &Surroundings, details: &Details) -> Markup {
    let unit = &around.stored.unit;
    html! { @match details {
        Details::Summary(_) => {
            (values::of_profile(viewer, unit.statements.iter().filter(|statement| statement.element != "signature")))
            @if !around.inherited.is_empty() {
                details { summary { (viewer.say("Inherited from above", "Heredado de niveles superiores")) } (values::of_profile(viewer, &around.inherited)) }
            }
        }
        Details::Standard(fields) if fields.is_empty() => p { (viewer.say("This standard has no place for its values.", "Esta norma no tiene sitio para sus valores.")) },
        Details::Standard(fields) => (values::of_standard(viewer, fields)),
        Details::Signatures(found) => {
            @for (index, signature) in unit.all("signature").enumerate() {
                h2 { (viewer.say("Signature ", "Firma ")) (index + 1) }
                (values::of_profile(viewer, &signature.parts))
            }
            @if unit.first("signature").is_none() { p { (viewer.say("It has no signature.", "No tiene ninguna firma.")) } }
            @if !found.is_empty() { h2 { (viewer.say("Checked just now", "Comprobado ahora")) } (findings::list(viewer, found, None)) }
        }
        Details::History(events) => (history(viewer, events)),
    } }
}

fn history(viewer: &Viewer, events: &[Event]) -> Markup {
    const ACTIONS: [(&str, &str); 14] = [
        ("created", "creado"),
        ("imported", "importado"),
        ("described", "descrito"),
        ("replaced", "sustituido"),
        ("finalised", "hecho definitivo"),
        ("moved", "movido"),
        ("moved-out", "contenido sacado"),
        ("closed", "cerrado"),
        ("discarded", "descartado"),
        ("contents-changed", "contenido cambiado"),
        ("published", "publicado"),
        ("unpublished", "retirado"),
        ("transferred", "transferido"),
        ("released", "liberado"),
    ];
    let rows = html! { @for event in events.iter().rev() {
        @let spanish = ACTIONS.iter().find(|(name, _)| *name == event.action).map_or(event.action.as_str(), |(_, spanish)| spanish);
        tr {
            td { (time(&event.time)) small { (viewer.say("version ", "versión ")) (event.version) } }
            td { (viewer.say(&event.action, spanish)) small { (in_english(&event.note)) " " (event.crosswalks.join(", ")) } }
            td { (event.actor) }
        }
    } };
    table(
        Tab::History.label(viewer),
        &[viewer.say("When", "Cuándo"), viewer.say("What", "Qué"), viewer.say("Who", "Quién")],
        rows,
    )
}

fn children(viewer: &Viewer, here: &str, around: &Surroundings) -> Markup {
    let title = viewer.say("Contents", "Contenido");
    let listed: Vec<_> = around.children.iter().take(LISTED).map(Summary::from).collect();
    html! { section.card #contents {
        h2 { (title) }
        (catalogue::list(viewer, title, &listed))
        @if around.children.len() > LISTED {
            div.row.middle {
                a.button href={ (address(here, &[("after", &listed[LISTED - 1].id)])) "#contents" } { (viewer.say("Next", "Siguientes")) }
                @if around.stored.file.is_none() {
                    a href=(address("/ui/records", &[("series", around.stored.id())])) { (viewer.say("Search in it", "Buscar dentro")) }
                }
            }
        }
    } }
}

fn downloads(viewer: &Viewer, here: &str, stored: &Stored) -> Markup {
    let is_staff = viewer.key.is_some();
    let formats = Format::all().filter(|format| !format.splices() || (is_staff && stored.unit.level.is_in_tree()));
    let likely = match stored.unit.level {
        Level::Agent => "eac-cpf",
        _ if is_staff && stored.unit.original.is_some() => "eni",
        level if level.is_in_tree() => "ead3",
        _ => "rico",
    };
    html! { section.card {
        h2 { (viewer.say("Downloads", "Descargas")) }
        @if is_staff && stored.unit.first("content").is_some_and(|content| content.payload.is_some()) {
            p { a href={ (here) "/content" } { (viewer.say("The documento's file", "El fichero del documento")) } }
        }
        form action={ (here) "/download" } {
            div.stack { (select("to", viewer.say("Format", "Formato"), formats.map(|format| (format.name(), viewer.format(format))), likely)) }
            button data-download { (viewer.say("Download", "Descargar")) }
        }
    } }
}

fn actions(viewer: &Viewer, here: &str, around: &Surroundings) -> Markup {
    let stored = &around.stored;
    let can_be_sent = stored.unit.level.is_class() || stored.unit.level == Level::Expediente;
    html! { @if viewer.key.is_some() && (can_be_sent || viewer.is(Role::Archivist)) { section.card {
        h2 { (viewer.say("Actions", "Acciones")) }
        div.stack {
            @if viewer.is(Role::Archivist) {
                div { a.button href={ (here) "/publish" } { (viewer.say("Publish…", "Publicar…")) } }
                @if around.is_public { (viewer.form(&format!("{here}/withdraw"), html! { button { (viewer.say("Withdraw from the public", "Retirar del público")) } })) }
            }
            @if can_be_sent { div { a.button href=(address("/ui/transfers", &[("send", stored.id())])) { (viewer.say("Transfer…", "Transferir…")) } } }
        }
    } } }
}
