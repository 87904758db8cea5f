//! Small pieces that several pages are made of.

use maud::{Markup, html};

use super::Viewer;
use crate::convert::Format;
use crate::model::{Code, Element, Level, Profile};

#[derive(Clone, Copy)]
pub enum Tone {
    Plain,
    Good,
    Warn,
    Bad,
}

impl Tone {
    pub fn class(self) -> &'static str {
        ["", "good", "warn", "bad"][self as usize]
    }
}

pub fn badge(tone: Tone, text: &str) -> Markup {
    html! { span.badge.(tone.class()) { (text) } }
}

/// A table whose cells go one under another on a narrow screen.
pub fn table(name: &str, headings: &[&str], rows: Markup) -> Markup {
    table_of_class("list", name, headings, rows)
}

/// One that scrolls sideways instead, by keyboard too.
pub fn grid(name: &str, headings: &[&str], rows: Markup) -> Markup {
    table_of_class("grid", name, headings, rows)
}

fn table_of_class(class: &str, name: &str, headings: &[&str], rows: Markup) -> Markup {
    html! {
        div.scroll role="group" aria-label=(name) tabindex="0" {
            table class=(class) {
                thead { tr { @for heading in headings { th scope="col" { (heading) } } } }
                tbody { (rows) }
            }
        }
    }
}

/// `options` are values and their labels.
pub fn select<V: AsRef<str>, L: AsRef<str>>(
    name: &str,
    label: &str,
    options: impl IntoIterator<Item = (V, L)>,
    chosen: &str,
) -> Markup {
    html! {
        div.field {
            label for=(name) { (label) }
            select id=(name) name=(name) {
                @for (value, label) in options {
                    option value=(value.as_ref()) selected[value.as_ref() == chosen] { (label.as_ref()) }
                }
            }
        }
    }
}

pub fn text_field(name: &str, label: &str, value: &str) -> Markup {
    html! { div.field.wide { label for=(name) { (label) } input id=(name) name=(name) value=(value); } }
}

pub fn tick(name: &str, label: &str, is_on: bool) -> Markup {
    html! { label.tick { input type="checkbox" name=(name) checked[is_on]; (label) } }
}

/// Links that switch between views: address, label, and whether it is the one shown.
pub fn tabs(name: &str, links: impl IntoIterator<Item = (String, Markup, bool)>) -> Markup {
    html! {
        nav.tabs aria-label=(name) {
            @for (address, label, is_shown) in links { a href=(address) aria-current=[is_shown.then_some("true")] { (label) } }
        }
    }
}

/// Text that the program or a table has only in English.
pub fn in_english(text: &str) -> Markup {
    html! { span lang="en" { (text) } }
}

/// A time as it is stored, to the minute.
pub fn time(stored: &str) -> Markup {
    html! { time datetime=(stored) { (stored.get(..16).unwrap_or(stored).replace('T', " ")) @if stored.ends_with('Z') { " UTC" } } }
}

pub fn standard_name(standard: &str) -> &str {
    match standard {
        "eni" => "ENI",
        "pgdeja" => "PGDEJA",
        "emgde" => "e-EMGDE",
        "caib" => "CAIB",
        "neda" => "NEDA",
        "rico" => "RiC-O",
        "ead" => "EAD",
        "ead3" => "EAD3",
        "archiva-tables" => "@rchivA",
        "eac-cpf" => "EAC-CPF",
        "eag" => "EAG",
        "dc" => "Dublin Core",
        "wanarc" => "WANARC",
        other => other,
    }
}

impl Viewer {
    pub fn element(&self, element: &Element) -> &'static str {
        self.say(element.english, element.spanish)
    }

    /// The label of an element, of a `list.code` or of a `group/member`; else the name itself.
    pub fn label<'a>(&self, name: &'a str) -> &'a str {
        let element = Profile::element(name.rsplit('/').next().unwrap_or(name)).map(|element| self.element(element));
        let code =
            || name.split_once('.').and_then(|(list, code)| Profile::code(list, code)).map(|code| self.code(code));
        element.or_else(code).unwrap_or(name)
    }

    pub fn code(&self, code: &Code) -> &'static str {
        self.say(code.english, code.spanish)
    }

    pub fn level(&self, level: Level) -> &'static str {
        // "File" and "item" would be taken for files on a disk.
        let keeps_its_name = matches!(level, Level::Expediente | Level::Documento | Level::Carpeta | Level::Serie);
        let label = |code: &Code| if keeps_its_name { code.spanish } else { self.code(code) };
        Profile::code("level", level.name()).map_or(level.name(), label)
    }

    pub fn format(&self, format: Format) -> &'static str {
        match format.name() {
            "eni" => "ENI (XML)",
            "archiva-sip" => self.say("SIP for @rchivA", "SIP para @rchivA"),
            "caib" => self.say("CAIB Arxiu metadata", "Metadatos para el Arxiu (CAIB)"),
            "rico" => "RiC-O (Turtle)",
            "rico-jsonld" => "RiC-O (JSON-LD)",
            "rico-xml" => "RiC-O (RDF/XML)",
            "rico-nt" => "RiC-O (N-Triples)",
            "ead2002" => "EAD 2002",
            "ape-ead" => "apeEAD (Archives Portal Europe)",
            "json" => self.say("Pasarela's JSON", "JSON de Pasarela"),
            "atom-ead" => self.say("EAD for AtoM", "EAD para AtoM"),
            "aspace-ead" => self.say("EAD for ArchivesSpace", "EAD para ArchivesSpace"),
            "archiva-wanarc" => self.say("WANARC request for @rchivA", "Solicitud WANARC para @rchivA"),
            "archiva-tables" => self.say("@rchivA migration tables (CSV)", "Tablas de migración de @rchivA (CSV)"),
            "archiva-tables-xlsx" => {
                self.say("@rchivA migration tables (Excel)", "Tablas de migración de @rchivA (Excel)")
            }
            other => standard_name(other),
        }
    }

    pub fn formats(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        Format::all().map(|format| (format.name(), self.format(format)))
    }
}
