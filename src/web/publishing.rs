//! The preview of what the public will see, and what publishing did.

use maud::html;

use super::parts::{Tone, badge, table};
use super::{Page, Viewer, catalogue, findings, record_path, values};
use crate::model::Statement;
use crate::service::{Preview, Published};

/// The values of `whole` that `shown` lacks.
fn withheld(whole: &[Statement], shown: &[Statement]) -> Vec<Statement> {
    let lacking = |own: &Statement| {
        let alike = shown.iter().filter(|other| other.element == own.element && other.value == own.value);
        match alike.map(|other| withheld(&own.parts, &other.parts)).min_by_key(Vec::len) {
            Some(parts) => (!parts.is_empty()).then(|| Statement { parts, ..own.clone() }),
            None => Some(own.clone()),
        }
    };
    whole.iter().filter(|own| own.payload.is_none()).filter_map(lacking).collect()
}

pub fn preview(viewer: &Viewer, preview: &Preview) -> Page {
    let title = viewer.say("What the public will see", "Lo que verá el público");
    let Some(((top, shown), below)) = preview.units.split_first() else { return Page::new(title, html! {}) };
    let here = record_path(top.id());
    let under = viewer.say("Directly under it", "Lo que contiene");
    let rows = html! { @for (unit, shown) in below {
        tr {
            td { (catalogue::link(unit)) }
            td { @if let Some(shown) = shown {
                (badge(Tone::Good, viewer.say("public", "público"))) " " (catalogue::name(&shown.into()))
                small { a href={ (record_path(unit.id())) "/publish" } { (viewer.say("Its preview", "Su vista previa")) } }
            } @else { (badge(Tone::Warn, viewer.say("stays hidden", "sigue oculto"))) } }
        }
    } };
    let body = html! {
        p.trail { "‹ " (catalogue::link(top)) }
        h1 { (title) }
        p.lead { (viewer.say(
            "This is only a preview. Read titles and notes yourself: a name that appears only in free text is not detected.",
            "Esto es solo una vista previa. Lea usted los títulos y las notas: un nombre que solo aparece en texto libre no se detecta.",
        )) }
        @if shown.is_some() && !preview.findings.is_empty() { section.card { (findings::list(viewer, &preview.findings, None)) } }
        @if let Some(shown) = shown {
            div.beside {
                section.card #shown { h2 { (viewer.say("Shown", "Se muestra")) } p { code { (shown.id()) } } (values::of_profile(viewer, &shown.unit.statements)) }
                section.card #withheld {
                    h2 { (viewer.say("Withheld", "Se reserva")) }
                    @let hidden = withheld(&top.unit.statements, &shown.unit.statements);
                    @if hidden.is_empty() { p { (viewer.say("Nothing.", "Nada.")) } } @else { (values::of_profile(viewer, &hidden)) }
                }
            }
            @if !below.is_empty() { section.card {
                h2 { (under) }
                (table(under, &[viewer.say("Unit", "Unidad"), viewer.say("For the public", "Para el público")], rows))
                @if preview.has_more { p.soft { (viewer.say("These are the first. The rest follow the same rules.", "Estas son las primeras. Las demás siguen las mismas reglas.")) } }
            } }
            (viewer.form(&format!("{here}/publish"), html! { button.primary { (viewer.say("Publish it, with all that is under it", "Publicar, con todo lo que contiene")) } }))
        } @else {
            p.notice.warn { (viewer.say("The public would see nothing of it: it is restricted or internal.", "El público no vería nada: su acceso está restringido o es interno.")) }
        }
    };
    Page::new(title, body)
}

pub fn done(viewer: &Viewer, id: &str, published: &Published) -> Page {
    let title = viewer.say("Published", "Publicado");
    let body = html! {
        h1 { (title) }
        p.notice.good {
            (viewer.say("Units now public: ", "Unidades ya públicas: ")) strong { (published.published) } ". "
            (viewer.say("Still hidden: ", "Siguen ocultas: ")) strong { (published.withheld) } "."
        }
        @if !published.findings.is_empty() { section.card { (findings::list(viewer, &published.findings, None)) } }
        a.button href=(record_path(id)) { (viewer.say("Back to the record", "Volver al registro")) }
    };
    Page::new(title, body)
}
