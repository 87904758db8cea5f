//! What a portal may show. Everything else is taken out of the model before a writer sees it.

use std::collections::HashSet;
use std::sync::LazyLock;

use regex_lite::Regex;

use crate::crosswalk::Ledger;
use crate::model::{Kind, Records, Statement, Unit};
use crate::report::Outcome;
use crate::text::{fold, short_hash};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// Without personal data or what is marked internal.
    Portal,
    /// The same, and without the units whose access is limited.
    Public,
}

/// Standards of published description. An unknown field of any other may hold anything.
const DESCRIPTIVE: [&str; 2] = ["ead:", "eac-cpf:"];

impl View {
    pub fn apply(self, records: &mut Records, ledger: &Ledger) {
        let mut people = HashSet::new();
        for unit in records.iter() {
            people.extend(
                ["interesado", "signerId", "signerName"]
                    .iter()
                    .flat_map(|element| unit.all(element))
                    .map(|statement| fold(&statement.value)),
            );
        }
        let filter =
            Filter { view: self, ledger, people: people.into_iter().filter(|person| person.len() >= 6).collect() };
        filter.units(&mut records.units);
        filter.units(&mut records.context);
    }

    /// Why the unit, with all that is under it, is not shown.
    pub fn hides(self, unit: &Unit) -> Option<&'static str> {
        let limits = |cause: &Statement| !["CL01", "CL06", "CL07", "CL08"].contains(&cause.value.as_str());
        // A value that cannot be understood closes the unit rather than opens it.
        let is_limited =
            unit.all("accessType").any(|access| access.value != "libre") || unit.all("limitationCause").any(limits);
        match unit.all("audience").any(|audience| audience.value != "external") {
            true => Some("its unit is marked internal"),
            false => (self == Self::Public && is_limited).then_some("access to its unit is limited"),
        }
    }
}

/// Replaces an id that was made from an internal value, in the unit and in those named after it.
fn forget_id(unit: &mut Unit) {
    let (old, new) = (unit.id.clone(), format!("u-{}", short_hash(&unit.id)));
    unit.walk_mut(&mut |unit| {
        if let Some(rest) = unit.id.strip_prefix(&old).filter(|rest| rest.is_empty() || rest.starts_with('~')) {
            unit.id = format!("{new}{rest}");
        }
    });
}

struct Filter<'a> {
    view: View,
    ledger: &'a Ledger,
    /// Folded identifiers and names of interesados and signers.
    people: Vec<String>,
}

impl Filter<'_> {
    fn units(&self, units: &mut Vec<Unit>) {
        units.retain_mut(|unit| {
            if let Some(reason) = self.view.hides(unit) {
                for hidden in unit.tree() {
                    let statements = hidden.stated_level.as_deref().into_iter().chain(&hidden.statements);
                    statements
                        .for_each(|statement| self.ledger.remove(&hidden.id, statement, Outcome::Withheld, reason));
                }
                return false;
            }
            // An id that names someone is dealt with below: its hash would give the person away.
            let is_secret = |name: &Statement| {
                name.internal && (unit.id.contains(&name.value) || unit.id.contains(&crate::xml::ncname(&name.value)))
            };
            if ["identifier", "localId", "recordId", "dir3Code"]
                .iter()
                .flat_map(|element| unit.all(element))
                .any(is_secret)
                && !self.names_someone(&unit.id)
            {
                forget_id(unit);
            }
            self.statements(&unit.id, &mut unit.statements);
            if self.names_someone(&unit.id) {
                // Hashed without its digits: a DNI is short enough to be found from its hash.
                let rest: String = unit.id.chars().filter(|c| !c.is_ascii_digit()).collect();
                unit.id = format!("u-{}", short_hash(&rest));
            }
            unit.original = None;
            self.units(&mut unit.children);
            true
        });
    }

    fn statements(&self, unit: &str, statements: &mut Vec<Statement>) {
        statements.retain_mut(|statement| match self.reason(statement) {
            Some(reason) => {
                self.ledger.remove(unit, statement, Outcome::Withheld, reason);
                false
            }
            None => {
                self.statements(unit, &mut statement.parts);
                !statement.value.is_empty() || !statement.parts.is_empty()
            }
        });
    }

    fn reason(&self, statement: &Statement) -> Option<&'static str> {
        match statement.definition() {
            _ if statement.internal => Some("it is marked internal"),
            Some(element) if element.personal => Some("it is personal data"),
            Some(element) if element.kind == Kind::Payload => Some("content and signatures are not published"),
            None if !DESCRIPTIVE.iter().any(|standard| statement.element.starts_with(standard)) => {
                Some("no table says what it holds")
            }
            _ if self.names_someone(&statement.value)
                || statement.spelling.as_ref().is_some_and(|text| self.names_someone(text)) =>
            {
                Some("it holds a DNI or NIE, or names an interesado or a signer")
            }
            _ => None,
        }
    }

    fn names_someone(&self, text: &str) -> bool {
        has_identity_number(text)
            || (!self.people.is_empty() && {
                let folded = fold(text);
                self.people.iter().any(|person| folded.contains(person))
            })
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
