//! The form for the values that a destination wants and the files lack.

use std::collections::HashMap;

use indexmap::IndexMap;
use maud::{Markup, html};

use super::Viewer;
use super::parts::{Tone, badge};
use crate::convert::desk::{Desk, own_field, shared_field};
use crate::model::{Kind, Level};
use crate::report::{Finding, Severity};
use crate::rules::Gap;

/// How many units of a level have fields of their own on one page.
const UNITS: usize = 40;

pub fn is_about_a_gap(finding: &Finding, gaps: &[Gap]) -> bool {
    let is_about = |gap: &Gap| finding.element.as_ref() == Some(&gap.term) && finding.unit.as_ref() == Some(&gap.unit);
    finding.element.is_some() && gaps.iter().any(is_about)
}

struct Form<'a> {
    viewer: &'a Viewer,
    desk: &'a Desk,
    /// By unit and term.
    errors: HashMap<(&'a str, &'a str), &'a Finding>,
}

pub fn form(viewer: &Viewer, here: &str, desk: &Desk, first: usize) -> Markup {
    let errors = desk.report.findings.iter().filter(|finding| finding.severity == Severity::Error);
    let errors =
        errors.filter_map(|error| Some(((error.unit.as_deref()?, error.element.as_deref()?), error))).collect();
    let form = Form { viewer, desk, errors };
    let mut levels = IndexMap::<Level, IndexMap<&str, Vec<&Gap>>>::new();
    for gap in &desk.gaps {
        levels.entry(gap.level).or_default().entry(&gap.unit).or_default().push(gap);
    }
    let most = levels.values().map(IndexMap::len).max().unwrap_or_default();
    let fields = html! {
        @for (level, units) in &levels { (form.level(*level, units, first)) }
        div.row.middle {
            button.primary #apply { (viewer.say("Apply and check again", "Aplicar y volver a comprobar")) }
            @if first > 0 { a href={ (here) "?first=" (first.saturating_sub(UNITS)) } { (viewer.say("Earlier units", "Unidades anteriores")) } }
            @if first.saturating_add(UNITS) < most { a href={ (here) "?first=" (first + UNITS) } { (viewer.say("Further units", "Unidades siguientes")) } }
        }
    };
    html! {
        section.card { details open[desk.output.is_none() || first > 0] {
            summary { (viewer.say("Values that the files do not give", "Valores que los ficheros no traen")) }
            (viewer.form(&format!("{here}/values"), fields))
        } }
    }
}

impl Form<'_> {
    fn error(&self, gap: &Gap) -> Option<&Finding> {
        self.errors.get(&(gap.unit.as_str(), gap.term.as_str())).copied()
    }

    fn level(&self, level: Level, units: &IndexMap<&str, Vec<&Gap>>, first: usize) -> Markup {
        let viewer = self.viewer;
        let own = |gaps: &[&Gap]| html! { div.fields { @for gap in gaps { (self.field(&own_field(gap), &[gap])) } } };
        if let (Some((id, gaps)), 1) = (units.first(), units.len()) {
            return html! { fieldset { legend { (viewer.level(level)) " " (id) } (own(gaps)) } };
        }
        let mut terms = IndexMap::<&str, Vec<&Gap>>::new();
        units.values().flatten().for_each(|gap| terms.entry(&gap.term).or_default().push(gap));
        html! {
            fieldset {
                legend { (viewer.level(level)) (viewer.say(": for all that lack the value", ": para todos los que no tienen el valor")) " (" (units.len()) ")" }
                div.fields { @for gaps in terms.values() { (self.field(&shared_field(gaps[0]), gaps)) } }
            }
            div.stack { @for (id, gaps) in units.iter().skip(first).take(UNITS) {
                details.boxed {
                    summary {
                        (viewer.say("Only for ", "Solo para ")) (id) " " span.soft { (gaps[0].title) } " "
                        @if gaps.iter().any(|gap| self.error(gap).is_some()) { (badge(Tone::Bad, viewer.say("incomplete", "incompleto"))) }
                    }
                    (own(gaps))
                }
            } }
        }
    }

    /// One field for all these gaps, which have the same term.
    fn field(&self, name: &str, gaps: &[&Gap]) -> Markup {
        let (viewer, gap, answers) = (self.viewer, gaps[0], self.desk.choices.answer(name));
        let (id, answer) = (hex::encode(name), answers.first().map_or("", String::as_str));
        let help = format!("{id}-help");
        let error = gaps.iter().find_map(|gap| self.error(gap));
        let invalid = error.map(|_| "true");
        let spelt = |value: &str| match gap.choices.iter().find(|(written, _)| written == value) {
            Some((_, code)) if crate::text::fold(viewer.code(code)) == crate::text::fold(value) => {
                viewer.code(code).to_owned()
            }
            Some((_, code)) => format!("{value} · {}", viewer.code(code)),
            None => value.to_owned(),
        };
        let standing = gap.standing.as_deref().filter(|_| gaps.iter().all(|other| other.standing == gap.standing));
        let shared = self.desk.choices.answer(&shared_field(gap)).first().filter(|_| name != shared_field(gap));
        let blank = match (shared, standing) {
            (Some(value), _) => format!("{} {}", spelt(value), viewer.say("(as for all)", "(como en todos)")),
            (None, Some(value)) => format!("{} {}", spelt(value), viewer.say("(default)", "(por defecto)")),
            (None, None) => String::new(),
        };
        let label = html! {
            (viewer.element(gap.element))
            @if !gap.required { span.soft { (viewer.say(" (optional)", " (opcional)")) } }
        };
        let note = html! {
            small id=(help) {
                @if let Some(error) = error { span.fault { (self.complaint(error)) } " " }
                (gap.term)
                @if !gap.example.is_empty() { (viewer.say(", such as ", ", por ejemplo ")) (gap.example) }
            }
        };
        let is_day = gap.element.kind == Kind::Date && answer.len() <= "2024-01-31".len() && blank.is_empty();
        html! {
            @if gap.repeatable && !gap.choices.is_empty() {
                fieldset.field aria-describedby=(help) {
                    legend { (label) }
                    input type="hidden" name=(name) value="";
                    @for (value, _) in &gap.choices {
                        label.tick { input type="checkbox" name=(name) value=(value) checked[answers.contains(value)]; (spelt(value)) }
                    }
                    (note)
                }
            } @else {
                div.field {
                    label for=(id) { (label) }
                    @if gap.choices.is_empty() {
                        input id=(id) name=(name) value=(answer) type=(if is_day { "date" } else { "text" })
                            placeholder=[Some(&blank).filter(|blank| !blank.is_empty())] aria-describedby=(help) aria-invalid=[invalid];
                    } @else {
                        select id=(id) name=(name) aria-describedby=(help) aria-invalid=[invalid] {
                            option value="" { (if blank.is_empty() { "—" } else { &blank }) }
                            @for (value, _) in &gap.choices { option value=(value) selected[value == answer] { (spelt(value)) } }
                        }
                    }
                    (note)
                }
            }
        }
    }

    fn complaint(&self, error: &Finding) -> String {
        if error.is_of_kind("rule.required") {
            return self.viewer.say("Missing.", "Falta.").into();
        }
        let mut error = error.clone();
        error.translate(self.viewer.language);
        error.message
    }
}
