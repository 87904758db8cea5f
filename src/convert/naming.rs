//! An element by any standard's name for it.

use crate::crosswalk::{Crosswalks, Field, Import};
use crate::error::{Error, Result};
use crate::model::{Level, Parent, Profile, Statement};

/// The first standard that knows the name; none for an element of the profile.
pub fn standards_for(import: &Import, name: &str) -> Result<Vec<&'static str>> {
    if Profile::element(name).is_some() {
        return Ok(Vec::new());
    }
    let mut standards = Crosswalks::standards();
    let stated = name.split_once(':').map(|(prefix, _)| prefix);
    let rank = |standard| ["pgdeja", "eni", "caib", "emgde", "ead"].iter().position(|known| *known == standard);
    standards.sort_by_key(|standard| (Some(*standard) != stated, rank(*standard).unwrap_or(usize::MAX)));
    let found = standards.into_iter().find(|standard| import.knows(standard, name));
    found.map(|standard| vec![standard]).ok_or_else(|| {
        Error::Usage(format!("no standard has a field named {name:?}; `pasarela crosswalk show` lists them"))
    })
}

/// The statement that the field makes at that level, if it can make one there.
pub fn statement(import: &mut Import, standards: &[&str], level: Level, field: &Field) -> Option<Statement> {
    match Profile::element(&field.term) {
        Some(element) if element.levels.contains(level) && element.parent != Parent::Statement => {
            let canonical = element.canonical(field.value.trim());
            let (value, fault) =
                canonical.map_or_else(|cause| (field.value.clone(), Some(cause)), |value| (value, None));
            let mut statement = Statement { fault, source: field.source.clone(), ..Statement::new(element.id, value) };
            statement.clean();
            Some(statement)
        }
        _ => import.named(standards, level, field),
    }
}
