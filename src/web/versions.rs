//! The versions of crosswalks: the list, a new draft, and what a version would change.

use maud::{Markup, html};

use super::crosswalks::standards;
use super::parts::{Tone, badge, in_english, select, standard_name, table};
use super::{Page, Viewer, address, encoded};
use crate::convert::tables::Effect;
use crate::crosswalk::{Change, Difference};
use crate::service::{CrosswalkVersion, VersionState};
use crate::store::Role;

const EFFECTS: usize = 200;

/// A version beside the one in force.
pub struct Comparison {
    pub version: CrosswalkVersion,
    /// The names of its tables.
    pub files: Vec<String>,
    pub rows: Vec<Difference>,
    /// For each sample, by name.
    pub effects: Vec<(String, Vec<Effect>)>,
}

pub fn path(standard: &str, version: &str) -> String {
    format!("/ui/crosswalks/{standard}/{}", encoded(version))
}

fn state(viewer: &Viewer, version: &CrosswalkVersion) -> Markup {
    let (tone, name) = match version.state {
        VersionState::BuiltIn => (Tone::Plain, viewer.say("built in", "incluida")),
        VersionState::Draft => (Tone::Warn, viewer.say("draft", "borrador")),
        VersionState::Published => (Tone::Plain, viewer.say("published", "publicada")),
    };
    html! { (badge(tone, name)) @if version.in_force { " " (badge(Tone::Good, viewer.say("in force", "en vigor"))) } }
}

pub fn list(viewer: &Viewer, known: &[CrosswalkVersion]) -> Markup {
    let title = viewer.say("Versions", "Versiones");
    let rows = html! { @for (standard, name) in standards() { tr {
        th scope="row" { (name) }
        td { @for version in known.iter().filter(|version| version.standard == standard) {
            div { a href=(path(standard, &version.version)) { span.unseen { (name) " " } (version.version) } " " (state(viewer, version)) }
        } }
    } } };
    let fields = html! {
        div.stack {
            (select("standard", viewer.say("Standard", "Norma"), standards(), ""))
            div.field {
                label for="version" { (viewer.say("New version", "Versión nueva")) }
                input #version name="version" required placeholder="1.1.0";
            }
            div.field {
                label for="tables" { (viewer.say("Tables (.sssom.tsv, or a zip)", "Tablas (.sssom.tsv, o un zip)")) }
                input #tables type="file" name="file" multiple required;
            }
        }
        button.primary { (viewer.say("Upload the draft", "Subir el borrador")) }
    };
    html! { div.columns {
        section.card { h2 { (title) } (table(title, &[viewer.say("Standard", "Norma"), title], rows)) }
        @if viewer.is(Role::Archivist) { section.card {
            h2 { (viewer.say("New draft", "Nuevo borrador")) }
            p.soft { (viewer.say(
                "Download a version's tables, edit them in a spreadsheet and upload them. A draft changes nothing until it is published and put in force.",
                "Descargue las tablas de una versión, edítelas en una hoja de cálculo y súbalas. Un borrador no cambia nada hasta que se publica y se pone en vigor.",
            )) }
            (viewer.upload("/ui/crosswalks", fields))
        } }
    } }
}

pub fn page(viewer: &Viewer, comparison: &Comparison) -> Page {
    let version = &comparison.version;
    let (here, title) = (
        path(&version.standard, &version.version),
        format!("{} {}", standard_name(&version.standard), version.version),
    );
    let action = |step: &str, label: &str, is_main: bool| {
        viewer.form(&format!("{here}/{step}"), html! { button.primary[is_main] { (label) } })
    };
    let body = html! {
        p.trail { a href="/ui/crosswalks" { "‹ " (viewer.say("Crosswalks", "Correspondencias")) } }
        h1 { (title) }
        p.lead { (state(viewer, version)) }
        section.card {
            h2 { (viewer.say("Its tables", "Sus tablas")) }
            div.row { @for name in &comparison.files { a href=(address(&format!("{here}/table"), &[("name", name)])) { (name) } } }
        }
        @if !version.in_force {
            (rows(viewer, &comparison.rows))
            (effects(viewer, &here, &comparison.effects))
            @if viewer.is(Role::Archivist) { div.row {
                @if matches!(version.state, VersionState::Draft) {
                    (action("publish", viewer.say("Publish: it can never change again", "Publicar: ya no podrá cambiar"), true))
                    (action("discard", viewer.say("Discard the draft", "Descartar el borrador"), false))
                } @else {
                    (action("activate", viewer.say("Put it in force", "Poner en vigor"), true))
                }
            } }
        }
    };
    Page::new(&title, body)
}

fn rows(viewer: &Viewer, differences: &[Difference]) -> Markup {
    let title = viewer.say("Rows that differ from the version in force", "Filas que difieren de la versión en vigor");
    let rows = html! { @for difference in differences { tr {
        td {
            (match difference.change {
                Change::Added => badge(Tone::Good, viewer.say("added", "añadida")),
                Change::Removed => badge(Tone::Bad, viewer.say("removed", "quitada")),
                Change::Changed => badge(Tone::Warn, viewer.say("changed", "cambiada")),
            })
            small { (difference.source) }
        }
        @for row in [&difference.before, &difference.after] { td { code { (row.as_deref().unwrap_or_default()) } } }
    } } };
    let headings = [viewer.say("Change", "Cambio"), viewer.say("Before", "Antes"), viewer.say("After", "Después")];
    html! { section.card #rows {
        h2 { (title) " (" (differences.len()) ")" }
        @if !differences.is_empty() { (table(title, &headings, rows)) }
    } }
}

fn effects(viewer: &Viewer, here: &str, samples: &[(String, Vec<Effect>)]) -> Markup {
    let title =
        viewer.say("Values that would change in sample records", "Valores que cambiarían en registros de muestra");
    let all: Vec<_> = samples.iter().flat_map(|(_, effects)| effects).collect();
    let rows = html! { @for effect in all.iter().take(EFFECTS) { tr {
        td { (effect.value) small { (effect.unit) } }
        td { (in_english(&effect.before)) }
        td { (in_english(&effect.after)) }
    } } };
    let headings = [viewer.say("Value", "Valor"), viewer.say("Before", "Antes"), viewer.say("After", "Después")];
    let fields = html! { div.row {
        div.field.wide {
            label for="sample" { (viewer.say("Records of your own", "Registros propios")) }
            input #sample type="file" name="file" multiple required;
        }
        button { (viewer.say("Try it on them", "Probar con ellos")) }
    } };
    html! { section.card #effects {
        h2 { (title) " (" (all.len()) ")" }
        p.soft { (viewer.say("Tried on: ", "Probado con: ")) (samples.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(", ")) }
        @if !all.is_empty() { (table(title, &headings, rows)) }
        @if all.len() > EFFECTS { p.soft { (viewer.say("Not shown here: ", "No se muestran aquí: ")) (all.len() - EFFECTS) } }
        (viewer.upload(here, fields))
    } }
}
