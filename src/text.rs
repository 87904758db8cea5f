//! Small operations on text that every layer shares.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A name or code reduced to what people do not vary: letters and digits, lower case, no accents.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text
            .bytes()
            .filter(u8::is_ascii_alphanumeric)
            .map(|byte| char::from(byte.to_ascii_lowercase()))
            .collect();
    }
    without_accents(text).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn without_accents(text: &str) -> impl Iterator<Item = char> {
    text.nfd().filter(|c| !is_combining_mark(*c))
}

/// The text on one line, with single blanks between words.
pub fn collapse(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for word in text.split_ascii_whitespace() {
        if !line.is_empty() {
            line.push(' ');
        }
        line.push_str(word);
    }
    line
}

/// The rows under the header of one of our own tables.
pub fn tsv_rows<const N: usize>(table: &'static str) -> impl Iterator<Item = [&'static str; N]> {
    table.lines().skip(1).map(|line| {
        let mut cells = line.split('\t');
        std::array::from_fn(|_| cells.next().unwrap_or_default())
    })
}

/// Whether XML 1.0 can hold the character.
pub fn is_xml_char(c: char) -> bool {
    !matches!(c, '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}')
}

/// Whether XML 1.0 can hold every character of the text.
pub fn is_xml_text(text: &str) -> bool {
    // With no early exit, this looks at many bytes at once.
    let is_suspect = |byte: u8| (byte < 0x20 && !matches!(byte, b'\t' | b'\n' | b'\r')) | (byte == 0xef);
    !text.bytes().fold(false, |found, byte| found | is_suspect(byte)) || text.chars().all(is_xml_char)
}

/// Whether the text can be the name of a file on any common system, and nothing more than a name.
pub fn is_file_name(text: &str) -> bool {
    !text.is_empty() && text.len() <= 200 && !text.starts_with('.') && !text.contains(is_unsafe_in_file_name)
}

/// The text with whatever could choose a path replaced.
pub fn file_name(text: &str) -> String {
    if is_file_name(text) {
        return text.to_owned();
    }
    let stem: String = text.chars().take(45).map(|c| if is_unsafe_in_file_name(c) { '_' } else { c }).collect();
    format!("{}-{}", stem.trim_start_matches('.'), short_hash(text))
}

fn is_unsafe_in_file_name(c: char) -> bool {
    c.is_control() || "/\\:*?\"<>|".contains(c)
}

/// Random bytes, as twice as many hexadecimal digits.
pub fn random_hex(bytes: usize) -> std::io::Result<String> {
    let mut random = vec![0; bytes];
    getrandom::fill(&mut random).map_err(|error| std::io::Error::other(error.to_string()))?;
    Ok(hex::encode(random))
}

/// Twelve hexadecimal digits that depend only on the text.
pub fn short_hash(text: &str) -> String {
    use sha2::Digest;
    hex::encode(&sha2::Sha256::digest(text)[..6])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_ignores_case_accents_and_punctuation() {
        assert_eq!(fold(" Archivo histórico "), fold("ARCHIVO_HISTORICO"));
        assert_ne!(fold("TD01"), fold("TD10"));
    }

    #[test]
    fn a_text_is_xml_when_each_of_its_characters_is() {
        for c in ('\0'..'\u{100}').chain('\u{f000}'..'\u{10010}') {
            assert_eq!(is_xml_text(&format!("año {c}")), is_xml_char(c), "{c:?}");
        }
    }

    #[test]
    fn a_file_name_never_chooses_a_path() {
        assert_eq!(file_name("ES_A1_2024 x"), "ES_A1_2024 x");
        for hostile in ["../../etc/passwd", "a\\b", "..", "", "a\nb"] {
            assert!(is_file_name(&file_name(hostile)), "{hostile}");
        }
        assert_ne!(file_name("a/b"), file_name("a\\b"));
    }
}
