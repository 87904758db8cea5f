//! Whether a text names a person.

use std::sync::LazyLock;

use aho_corasick::AhoCorasick;
use regex_lite::Regex;

use crate::model::Unit;
use crate::text::fold;

/// Folded identifiers and names of interesados, signers and borrowers. None if there are too many to search for.
pub struct People(Option<AhoCorasick>);

impl People {
    pub const ELEMENTS: [&str; 4] = ["interesado", "signerId", "signerName", "servicioUser"];

    pub fn of<'a>(units: impl IntoIterator<Item = &'a Unit>) -> Self {
        let named = units.into_iter().flat_map(|unit| Self::ELEMENTS.map(|name| unit.all(name)));
        let folded = named.flatten().map(|person| fold(&person.value)).filter(|person| person.len() >= 6);
        let searcher = AhoCorasick::builder()
            .kind(Some(aho_corasick::AhoCorasickKind::NoncontiguousNFA))
            .prefilter(false)
            .build(folded);
        Self(searcher.ok())
    }

    /// Whether the text holds one of them, or anyone's DNI or NIE.
    pub fn are_in(&self, text: &str) -> bool {
        has_identity_number(text)
            || self.0.as_ref().is_none_or(|people| people.patterns_len() > 0 && people.is_match(&fold(text)))
    }
}

/// A DNI or NIE whose control letter fits, or any such number after the name of the document.
fn has_identity_number(text: &str) -> bool {
    static PATTERNS: LazyLock<[Regex; 2]> = LazyLock::new(|| {
        [
            r"(?i)(?:^|[^0-9])(?:([XYZ])[-. ]?)?(\d{1,2}[. ]?\d{3}[. ]?\d{3})[-. /]?([A-Z])",
            r"(?i)\b(?:D\.?N\.?I|N\.?I\.?[EF]|pasaporte)\b\D{0,12}\d{1,2}[. ]?\d{3}[. ]?\d{3}",
        ]
        .map(|pattern| Regex::new(pattern).expect("a fixed pattern"))
    });
    if text.bytes().filter(u8::is_ascii_digit).count() < 7 {
        return false;
    }
    // A digest is a long run of letters and digits, in which a fitting number turns up by chance.
    let in_digest = |at: usize| {
        let run = |bytes: &mut dyn Iterator<Item = &u8>| bytes.take_while(|byte| byte.is_ascii_hexdigit()).count();
        run(&mut text.as_bytes()[..at].iter().rev()) + run(&mut text.as_bytes()[at..].iter()) >= 12
    };
    let fits = |found: regex_lite::Captures| {
        let first =
            found.get(1).and_then(|letter| "XYZ".find(&letter.as_str().to_uppercase())).map(|digit| digit.to_string());
        let digits: String =
            first.unwrap_or_default().chars().chain(found[2].chars().filter(char::is_ascii_digit)).collect();
        let control = digits.parse::<usize>().map(|number| b"TRWAGMYFPDXBNJZSQVHLCKE"[number % 23]);
        let word_goes_on = found.get(3).is_some_and(|letter| {
            !text[..letter.start()].ends_with(|c: char| c.is_ascii_digit())
                && text[letter.end()..].starts_with(char::is_alphabetic)
        });
        control == Ok(found[3].as_bytes()[0].to_ascii_uppercase())
            && !word_goes_on
            && !found.get(2).is_some_and(|number| in_digest(number.start()))
    };
    PATTERNS[0].captures_iter(text).any(fits) || PATTERNS[1].is_match(text)
}

#[cfg(test)]
mod tests {
    use super::has_identity_number;

    #[test]
    fn identity_numbers_are_found_as_people_write_them() {
        for text in ["00000000T", "de 00.000.001-r.", "ES_A01_2024_EXP_00000023T_1", "X-0000000-T", "DNI nº 00000000"]
        {
            assert!(has_identity_number(text), "{text}");
        }
        for text in [
            "00000000A",
            "20150635/1-20150635/15",
            "2024-06-10T12:00:00",
            "00000000 tomos",
            "ES_A01025646_2024_DOC0000000100000001",
        ] {
            assert!(!has_identity_number(text), "{text}");
        }
    }
}
