//! The catalogue of findings, `schemas/findings.tsv`, and the docs page made from it.

use std::fmt::Write;
use std::sync::LazyLock;

use indexmap::IndexMap;

use super::Severity;

/// The language of findings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, utoipa::ToSchema)]
pub enum Language {
    /// English.
    #[default]
    #[value(name = "en")]
    #[serde(rename = "en")]
    English,
    /// Spanish.
    #[value(name = "es")]
    #[serde(rename = "es")]
    Spanish,
}

pub(super) struct Message {
    pub code: &'static str,
    pub severity: Severity,
    /// @rchivA's number for the fault; with a `?` where it may or may not refuse.
    pub archiva: &'static str,
    /// Message and hint, by language.
    texts: [(&'static str, &'static str); 2],
}

/// A key is a code, or `code/variant` where one code has several wordings.
static CATALOGUE: LazyLock<IndexMap<&str, Message>> = LazyLock::new(|| {
    let rows = include_str!("../../schemas/findings.tsv").lines().skip(1).map(|line| {
        let mut cells = line.split('\t');
        let mut next = || cells.next().unwrap_or_default();
        let key = next();
        let severity = match next() {
            "error" => Severity::Error,
            "warning" => Severity::Warning,
            _ => Severity::Info,
        };
        let code = key.split_once('/').map_or(key, |(code, _)| code);
        (key, Message { code, severity, archiva: next(), texts: [(next(), next()), (next(), next())] })
    });
    rows.collect()
});

pub(super) fn message(key: &str) -> &'static Message {
    CATALOGUE.get(key).unwrap_or_else(|| panic!("{key} is not in schemas/findings.tsv"))
}

impl Message {
    pub fn word(&self, language: Language, details: &[String]) -> (String, String) {
        let fill = |template: &str| {
            let mut pieces = template.split('{');
            let mut text = pieces.next().unwrap_or_default().to_owned();
            for (number, rest) in pieces.filter_map(|piece| piece.split_once('}')) {
                let detail = number.parse().ok().and_then(|number: usize| details.get(number));
                text.extend([detail.map_or("…", String::as_str), rest]);
            }
            text
        };
        let (message, hint) = self.texts[language as usize];
        (fill(message), fill(hint))
    }
}

/// The rows of the table of findings, as Markdown.
pub fn findings_page() -> String {
    let mut page = String::from("| code | severity | for a SIP | message | mensaje |\n|---|---|---|---|---|\n");
    for message in CATALOGUE.values() {
        let word = |language| message.word(language, &[]).0.replace('<', "&lt;");
        let severity = format!("{:?}", message.severity).to_lowercase();
        let archiva = match message.archiva.strip_suffix('?') {
            _ if message.archiva.is_empty() => String::new(),
            Some(number) => format!("`archiva.{number}`, warning"),
            None => format!("`archiva.{}`, error", message.archiva),
        };
        let _ = writeln!(
            page,
            "| `{}` | {severity} | {archiva} | {} | {} |",
            message.code,
            word(Language::English),
            word(Language::Spanish)
        );
    }
    page
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn both_languages_use_the_same_details() {
        let numbers = |text: &str| text.split('{').skip(1).map(|piece| piece[..1].to_owned()).collect::<BTreeSet<_>>();
        for (key, Message { texts: [english, spanish], .. }) in CATALOGUE.iter() {
            assert!(!english.0.is_empty() && !spanish.0.is_empty(), "{key}");
            assert_eq!(numbers(english.0), numbers(spanish.0), "{key}");
            assert_eq!(english.1.is_empty(), spanish.1.is_empty(), "{key}");
        }
    }

    #[test]
    fn the_code_and_the_catalogue_name_the_same_findings() {
        let call = regex_lite::Regex::new(r#"Finding::new\(\s*"([^"]+)""#).unwrap();
        let mut used = BTreeSet::new();
        for entry in walkdir::WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src")) {
            let source = std::fs::read_to_string(entry.unwrap().path()).unwrap_or_default();
            used.extend(call.captures_iter(&source).map(|found| found[1].to_owned()));
        }
        assert_eq!(used, CATALOGUE.keys().map(|key| key.to_string()).collect());
    }
}
