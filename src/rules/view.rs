//! What a portal may show. Everything else is taken out of the model before a writer or an anonymous caller sees it.

use std::collections::HashSet;

use super::People;
use crate::crosswalk::Ledger;
use crate::model::{Kind, Records, Statement, Unit};
use crate::report::Outcome;
use crate::text::{fold, short_hash};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// Without personal data or what is marked internal.
    Portal,
    /// The same, and without the units whose access is limited or any trace of them.
    Public,
}

/// Standards of published description. An unknown field of any other may hold anything.
const DESCRIPTIVE: [&str; 2] = ["ead:", "eac-cpf:"];
/// A gap in the numbering, the trail of a documento, or what an ingreso held, would tell of units that are hidden.
const TELLING: [&str; 4] = ["order", "move", "trace", "ingreso"];
/// What a security level starts with, folded, when it closes nothing.
const OPEN_LEVELS: [&str; 7] =
    ["noclasificad", "sinclasificar", "desclasificad", "libre", "public", "abiert", "unclassified"];
const LINKS: [&str; 3] = ["sourceDocument", "relationSource", "relationTarget"];
const TELLS: &str = "it could tell of a unit that is hidden";
const NAMES_SOMEONE: &str = "it holds a DNI or NIE, or names an interesado, a signer or a borrower";

/// One unit as the public sees it.
pub struct Shown {
    pub unit: Unit,
    /// Its id names someone, or was made from an internal value, so it needs another.
    pub id_is_private: bool,
    /// The elements whose free text was withheld for naming someone.
    pub naming: Vec<String>,
}

impl View {
    pub fn apply(self, records: &mut Records, ledger: &Ledger) {
        let (people, mut hidden) = (People::of(records.iter()), HashSet::new());
        for unit in records.iter().filter(|unit| self == Self::Public && self.hides(unit).is_some()) {
            hidden.extend(unit.tree().map(|unit| unit.id.clone()));
        }
        self.units(&mut records.units, &people, ledger);
        self.units(&mut records.context, &people, ledger);
        records.walk_mut(|unit| {
            Self::unlink(unit, &hidden).iter().for_each(|link| ledger.remove(&unit.id, link, Outcome::Withheld, TELLS));
        });
    }

    /// The ids of the other units that it names.
    pub fn links(unit: &Unit) -> impl Iterator<Item = &str> {
        LINKS.iter().flat_map(|element| unit.all(element)).map(|link| link.value.as_str())
    }

    /// Takes out its links to those units.
    pub fn unlink(unit: &mut Unit, hidden: &HashSet<String>) -> Vec<Statement> {
        unit.remove(|link| LINKS.contains(&&*link.element) && hidden.contains(&link.value))
    }

    /// The same for one unit, without those under it. `people` are those of its file. None if it is hidden.
    pub fn show(self, unit: &Unit, above: &[&Unit], people: &People) -> Option<Shown> {
        let line = || above.iter().copied().chain([unit]);
        if line().any(|unit| self.hides(unit).is_some()) {
            return None;
        }
        let (mut shown, mut naming) = (unit.alone(), Vec::new());
        self.statements(&mut shown.statements, people, &mut |statement, reason| {
            naming.extend((reason == NAMES_SOMEONE).then(|| statement.element.to_string()))
        });
        shown.forget_sources();
        let id_is_private = people.are_in(&unit.id) || line().any(|holder| has_internal_name(holder, &unit.id));
        Some(Shown { unit: shown, id_is_private, naming })
    }

    /// Why the unit, with all that is under it, is not shown.
    pub fn hides(self, unit: &Unit) -> Option<&'static str> {
        let limits = |cause: &Statement| !["CL01", "CL06", "CL07", "CL08"].contains(&cause.value.as_str());
        let is_classified = |level: &Statement| !OPEN_LEVELS.iter().any(|open| fold(&level.value).starts_with(open));
        // A value that cannot be understood closes the unit rather than opens it.
        let is_limited = unit.all("accessType").any(|access| access.value != "libre")
            || unit.all("limitationCause").any(limits)
            || unit.all("accessLevel").any(is_classified);
        match unit.all("audience").any(|audience| audience.value != "external") {
            true => Some("its unit is marked internal"),
            false => (self == Self::Public && is_limited).then_some("access to its unit is limited"),
        }
    }

    fn units(self, units: &mut Vec<Unit>, people: &People, ledger: &Ledger) {
        units.retain_mut(|unit| {
            if let Some(reason) = self.hides(unit) {
                for hidden in unit.tree() {
                    let statements = hidden.stated_level.as_deref().into_iter().chain(&hidden.statements);
                    statements.for_each(|statement| ledger.remove(&hidden.id, statement, Outcome::Withheld, reason));
                }
                return false;
            }
            // An id that names someone is dealt with below: its hash would give the person away.
            if has_internal_name(unit, &unit.id) && !people.are_in(&unit.id) {
                forget_id(unit);
            }
            self.statements(&mut unit.statements, people, &mut |statement, reason| {
                ledger.remove(&unit.id, statement, Outcome::Withheld, reason)
            });
            if people.are_in(&unit.id) {
                // Hashed without its digits: a DNI is short enough to be found from its hash.
                let rest: String = unit.id.chars().filter(|c| !c.is_ascii_digit()).collect();
                unit.id = format!("u-{}", short_hash(&rest));
            }
            unit.original = None;
            self.units(&mut unit.children, people, ledger);
            true
        });
    }

    fn statements(self, statements: &mut Vec<Statement>, people: &People, withhold: &mut dyn FnMut(&Statement, &str)) {
        statements.retain_mut(|statement| match self.reason(statement, people) {
            Some(reason) => {
                withhold(statement, reason);
                false
            }
            None => {
                self.statements(&mut statement.parts, people, withhold);
                !statement.value.is_empty() || !statement.parts.is_empty()
            }
        });
    }

    fn reason(self, statement: &Statement, people: &People) -> Option<&'static str> {
        let is_descriptive = || DESCRIPTIVE.iter().any(|standard| statement.element.starts_with(standard));
        match statement.definition() {
            _ if statement.internal => Some("it is marked internal"),
            Some(element) if element.personal => Some("it is personal data"),
            Some(element) if element.kind == Kind::Payload => Some("content and signatures are not published"),
            Some(element) if self == Self::Public && TELLING.contains(&element.id) => Some(TELLS),
            None if self == Self::Public || !is_descriptive() => Some("no table says what it holds"),
            _ if [Some(&statement.value), statement.spelling.as_ref()]
                .into_iter()
                .flatten()
                .any(|text| people.are_in(text)) =>
            {
                Some(NAMES_SOMEONE)
            }
            _ => None,
        }
    }
}

/// Whether the id holds an identifier of the unit's that is marked internal.
fn has_internal_name(unit: &Unit, id: &str) -> bool {
    let mut names = ["identifier", "localId", "recordId", "dir3Code", "findingAidId"]
        .into_iter()
        .flat_map(|element| unit.all(element));
    names.any(|name| name.internal && (id.contains(&name.value) || id.contains(&crate::xml::ncname(&name.value))))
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
