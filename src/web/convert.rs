//! The pages for converting and checking.

use std::sync::Arc;

use maud::{Markup, html};

use super::parts::{select, text_field, tick};
use super::{Page, Viewer, account, findings, gaps};
use crate::convert::Format;
use crate::convert::desk::Desk;
use crate::report::Finding;

pub fn path(id: &str) -> String {
    format!("/ui/convert/{id}")
}

pub fn start(viewer: &Viewer, open: &[(String, Arc<Desk>)]) -> Page {
    let title = viewer.say("Convert and check", "Convertir y comprobar");
    let fields = html! {
        div.drop {
            p { (viewer.say("Drop files, a folder or a zip here", "Suelte aquí ficheros, una carpeta o un zip")) }
            div.row {
                div.field {
                    label for="files" { (viewer.say("Or choose files", "O elija ficheros")) }
                    input #files type="file" name="file" multiple;
                }
                div.field {
                    label for="folder" { (viewer.say("Or a folder", "O una carpeta")) }
                    input #folder type="file" name="file" webkitdirectory;
                }
                button.primary { (viewer.say("Open", "Abrir")) }
            }
        }
    };
    let body = html! {
        h1 { (title) }
        p.lead { (viewer.say(
            "ENI expedientes and documentos, SIPs, EAD, RiC-O, e-EMGDE, CAIB or migration tables: the format is found from the content. Nothing is stored unless you ask.",
            "Expedientes y documentos ENI, SIP, EAD, RiC-O, e-EMGDE, CAIB o tablas de migración: el formato se reconoce por el contenido. No se guarda nada si usted no lo pide.",
        )) }
        (viewer.upload("/ui/convert", fields))
        @if !open.is_empty() {
            section.card {
                h2 { (viewer.say("Open conversions", "Conversiones abiertas")) }
                ul.plain { @for (id, desk) in open {
                    li { a href=(path(id)) { (desk.name) } small { (route(viewer, desk)) } }
                } }
            }
        }
    };
    Page::new(title, body)
}

fn source(desk: &Desk) -> Option<Format> {
    desk.report.from.parse().ok()
}

pub(super) fn route(viewer: &Viewer, desk: &Desk) -> Markup {
    html! {
        (viewer.say("Detected format: ", "Formato detectado: "))
        strong { (source(desk).map_or(desk.report.from.as_str(), |from| viewer.format(from))) }
        @if let Some(to) = desk.choices.target { " → " strong { (viewer.format(to)) } }
    }
}

/// `first` is where the form's list of units starts.
pub fn desk(viewer: &Viewer, id: &str, desk: &Desk, first: usize) -> Page {
    let here = path(id);
    let (missing, others): (Vec<&Finding>, Vec<_>) =
        desk.report.findings.iter().partition(|finding| gaps::is_about_a_gap(finding, &desk.gaps));
    let body = html! {
        h1 { (desk.name) }
        p.lead { (route(viewer, desk)) }
        div.columns {
            div {
                @if desk.choices.target.is_none() { (target(viewer, &here, desk)) } @else { (verdict(viewer, &here, desk)) }
                @if !desk.gaps.is_empty() { (gaps::form(viewer, &here, desk, first)) }
                section.card #findings {
                    h2 { (viewer.say("Findings", "Incidencias")) " (" (desk.report.findings.len()) ")" }
                    @if desk.report.findings.is_empty() { p { (viewer.say("Nothing is wrong.", "No hay nada que señalar.")) } }
                    @else {
                        (findings::list(viewer, others, Some(&desk.input)))
                        @if !missing.is_empty() {
                            details {
                                summary { (viewer.say("Those that the form can mend", "Las que resuelve el formulario")) " (" (missing.len()) ")" }
                                (findings::list(viewer, missing, Some(&desk.input)))
                            }
                        }
                        a href={ (here) "/incidents" } { (viewer.say("Download all as a workbook", "Descargar todas en un libro de Excel")) }
                    }
                }
            }
            aside {
                @if desk.choices.target.is_some() {
                    (target(viewer, &here, desk))
                    section.card {
                        h2 { (viewer.say("What became of the values", "Qué ha sido de los valores")) }
                        (account::summary(viewer, &desk.report.totals))
                        a href={ (here) "/account" } { (viewer.say("See it field by field", "Verlo campo a campo")) }
                    }
                }
                (keeping(viewer, &here))
            }
        }
    };
    Page::new(&desk.name, body)
}

fn target(viewer: &Viewer, here: &str, desk: &Desk) -> Markup {
    let likely = match source(desk) {
        Some(from) if from.splices() => "archiva-sip",
        Some(from) if from.is_ead() => "rico",
        Some(from) if from.name().starts_with("archiva-tables") => "archiva-tables-xlsx",
        _ => "ead3",
    };
    let fields = html! {
        div.stack {
            (select("to", viewer.say("Convert to", "Convertir a"), viewer.formats(), desk.choices.target.map_or(likely, Format::name)))
            (tick("carry", viewer.say("Carry what has no place, as extensions", "Llevar como extensión lo que no tiene sitio"), desk.choices.carry))
            (tick("public", viewer.say("Only what the public may see", "Solo lo que puede ver el público"), desk.choices.public))
        }
        button.primary[desk.choices.target.is_none()] { (viewer.say("Convert", "Convertir")) }
    };
    html! { section.card { h2 { (viewer.say("Target", "Destino")) } (viewer.form(&format!("{here}/target"), fields)) } }
}

fn verdict(viewer: &Viewer, here: &str, desk: &Desk) -> Markup {
    let totals = &desk.report.totals;
    html! {
        @if desk.output.is_some() {
            section.notice.good {
                h2 { (viewer.say("The result is ready", "El resultado está listo")) }
                @if totals.dropped + totals.approximate > 0 {
                    p { a href={ (here) "/account?outcome=lost" } {
                        (viewer.say("Values dropped or approximated: ", "Valores descartados o aproximados: ")) (totals.dropped + totals.approximate)
                    } }
                }
                p { a.button.primary #download href={ (here) "/result" } { (viewer.say("Download", "Descargar")) } }
                @if let Some(huella) = &desk.report.huella {
                    div.row.middle {
                        "Huella (MD5)" code #huella { (huella) }
                        button type="button" data-copy="huella" { (viewer.say("Copy", "Copiar")) }
                    }
                }
            }
        } @else {
            section.notice.bad {
                h2 { (viewer.say("It would be refused as it is", "Tal como está, sería rechazado")) }
                p {
                    a href="#findings" { (viewer.say("Errors: ", "Errores: ")) (desk.report.errors().count()) } ". "
                    @if desk.report.errors().any(|error| gaps::is_about_a_gap(error, &desk.gaps)) {
                        (viewer.say("Fill in the values marked below.", "Complete los valores marcados más abajo."))
                    }
                }
            }
        }
    }
}

fn keeping(viewer: &Viewer, here: &str) -> Markup {
    let fields = html! {
        div.stack { (text_field("parent", viewer.say("Under the serie (code or id; optional)", "En la serie (código o id; opcional)"), "")) }
        button { (viewer.say("Store the records", "Guardar los registros")) }
    };
    html! {
        section.card {
            h2 { (viewer.say("Keep in the archive", "Guardar en el archivo")) }
            (viewer.form(&format!("{here}/store"), fields))
        }
        (viewer.form(&format!("{here}/close"), html! { button { (viewer.say("Close this conversion", "Cerrar esta conversión")) } }))
    }
}
