//! Spanish for the reasons and causes that the program words in English: `schemas/phrases.tsv`.

use maud::{Markup, html};

use super::parts::in_english;
use super::{Language, Viewer};

/// What stands in `text` for each `{}` of the pattern.
fn captures<'a>(pattern: &str, text: &'a str) -> Option<Vec<&'a str>> {
    let mut pieces = pattern.split("{}");
    let (mut rest, mut found) = (text.strip_prefix(pieces.next()?)?, Vec::new());
    for piece in pieces {
        let (before, after) = if piece.is_empty() { (rest, "") } else { rest.split_once(piece)? };
        found.push(before);
        rest = after;
    }
    rest.is_empty().then_some(found)
}

pub fn in_spanish(text: &str) -> Option<String> {
    let mut rows = include_str!("../../schemas/phrases.tsv").lines().skip(1).filter_map(|line| line.split_once('\t'));
    let (found, spanish) = rows.find_map(|(english, spanish)| Some((captures(english, text)?, spanish)))?;
    let mut pieces = spanish.split("{}");
    let first = pieces.next()?.to_owned();
    Some(pieces.zip(found).fold(first, |whole, (piece, detail)| whole + detail + piece))
}

impl Viewer {
    /// English text in the viewer's language, if it is a known phrase.
    pub fn phrase(&self, english: &str) -> Markup {
        match (self.language == Language::Spanish).then(|| in_spanish(english)).flatten() {
            Some(spanish) => html! { (spanish) },
            None => in_english(english),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::in_spanish;

    #[test]
    fn a_phrase_keeps_its_details_and_matches_only_whole() {
        assert_eq!(in_spanish("given up after 3 attempts: a {} b").unwrap(), "se ha desistido tras 3 intentos: a {} b");
        assert_eq!(in_spanish("dc has no place for it").unwrap(), "dc no tiene sitio para este valor");
        assert_eq!(in_spanish("it is personal data, or not"), None);
    }
}
