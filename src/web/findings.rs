//! Findings, each beside the line that it is about.

use maud::{Markup, html};

use super::parts::{Tone, badge};
use super::{Language, Viewer, phrases};
use crate::bytes::Input;
use crate::convert::excerpt::{Excerpt, excerpts};
use crate::report::{Finding, Severity};

const SHOWN: usize = 100;

pub fn list<'a>(viewer: &Viewer, findings: impl IntoIterator<Item = &'a Finding>, input: Option<&Input>) -> Markup {
    let mut findings = findings.into_iter();
    let mut shown: Vec<_> = findings.by_ref().take(SHOWN).cloned().collect();
    if viewer.language == Language::Spanish {
        shown
            .iter_mut()
            .filter(|finding| finding.is_of_kind("read.failed"))
            .for_each(|finding| finding.reword(phrases::in_spanish));
    }
    shown.iter_mut().for_each(|finding| finding.translate(viewer.language));
    let places: Vec<_> = shown.iter().map(|finding| finding.source.as_ref()).collect();
    let (excerpts, more) = (excerpts(input.unwrap_or(&Input::default()), &places), findings.count());
    html! {
        ul.plain.findings { @for (finding, excerpt) in shown.iter().zip(excerpts) { (item(viewer, finding, &excerpt)) } }
        @if more > 0 { p.soft { (viewer.say("Not shown here: ", "No se muestran aquí: ")) (more) } }
    }
}

fn item(viewer: &Viewer, finding: &Finding, excerpt: &Excerpt) -> Markup {
    let tone = match finding.severity {
        Severity::Error => Tone::Bad,
        Severity::Warning => Tone::Warn,
        Severity::Info => Tone::Plain,
    };
    let source = finding.source.as_ref().filter(|source| !source.is_setting());
    html! {
        li.beside {
            div {
                p { (badge(tone, finding.severity.word(viewer.language))) " " (finding.message) }
                // A hint that names a flag is for the command line.
                @if let Some(hint) = finding.hint.as_ref().filter(|hint| !hint.contains("--")) { p.soft { (hint) } }
                small {
                    (finding.code)
                    @if let Some(source) = source { " · " (source) }
                    @if let Some(cell) = &finding.incident {
                        " · " (cell.table) " " (cell.column)
                        @if let Some(row) = cell.row { (viewer.say(", row ", ", fila ")) (row) }
                    }
                }
            }
            @if !excerpt.is_empty() {
                pre.source {
                    @for (line, text) in excerpt {
                        @if source.is_some_and(|source| source.line == Some(*line)) { mark data-line=(line) { (text) } }
                        @else { span data-line=(line) { (text) } }
                    }
                }
            }
        }
    }
}
