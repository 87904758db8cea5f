//! A new expediente and its carpetas, and the identifiers of what is in it.

use crate::error::{Error, Result};
use crate::formats::eni::NAMESPACE;
use crate::model::{Level, Origin, Statement, Unit, date, is_dir3};
use crate::text::{random_hex, short_hash};

/// The elements that go in the ENI file of an expediente, and so are fixed once it is signed.
pub const SIGNED: [&str; 5] = ["identifier", "organ", "startDate", "procedure", "interesado"];

/// What InSide allows.
const LONGEST_IDENTIFIER: usize = 52;

pub(super) fn default(unit: &mut Unit, element: &'static str, value: &str) {
    if unit.first(element).is_none() {
        unit.add(Statement::new(element, value));
    }
}

/// Gives the unit its id: the ENI identifier it was given, or a new one.
pub fn identify(unit: &mut Unit) -> Result<()> {
    let mark = if unit.level == Level::Expediente { "EXP_" } else { "" };
    let (organ, year) = (unit.value("organ").unwrap_or_default(), date::now()[..4].to_owned());
    let minted = format!("ES_{organ}_{year}_{mark}{}", random_hex(13)?);
    default(unit, "identifier", &minted);
    let [identifier] = unit.all("identifier").collect::<Vec<_>>()[..] else {
        return Err(Error::Usage("there can be only one identifier".into()));
    };
    let (identifier, is_plain) = (identifier.value.clone(), |c: char| c.is_ascii_alphanumeric() || "._-".contains(c));
    let is_shaped = matches!(identifier.splitn(4, '_').collect::<Vec<_>>()[..],
        ["ES", organ, year, rest] if is_dir3(organ) && year.len() == 4 && !rest.is_empty());
    if !is_shaped || identifier.len() > LONGEST_IDENTIFIER || !identifier.chars().all(is_plain) {
        return Err(Error::Usage(format!(
            "{identifier:?} is not an ENI identifier such as ES_A01000000_2024_{mark}1, of {LONGEST_IDENTIFIER} characters at most; \
             leave it out to have one minted"
        )));
    }
    unit.id = identifier;
    Ok(())
}

/// Gives an expediente what ENI demands of it, from the units above it where it can.
pub fn complete(unit: &mut Unit, above: &[&Unit]) -> Result<()> {
    let mut whole = unit.alone();
    whole.inherit(above);
    if unit.first("organ").is_none() {
        whole.all("organ").for_each(|organ| unit.add(Statement::new("organ", organ.value.as_str())));
    }
    let Some(organ) = unit.value("organ").map(str::to_owned) else {
        return Err(Error::Usage("the expediente needs an organ, and its series names none".into()));
    };
    // A procedure that is not in SIA is known by its organ and a code of the organ's own.
    let own = ["classificationCode", "caibSeries"]
        .iter()
        .find_map(|code| whole.value(code))
        .map(|code| format!("{organ}_PRO_{code}"));
    let procedure = whole.value("procedure").or(whole.value("siaCode")).map(str::to_owned).or(own);
    let Some(procedure) = procedure else {
        return Err(Error::Usage(
            "the expediente needs a procedure: give it, or its series, an SIA or classification code".into(),
        ));
    };
    default(unit, "procedure", &procedure);
    default(unit, "ntiVersion", &format!("{NAMESPACE}v1.0/expediente-e"));
    default(unit, "startDate", &date::now());
    default(unit, "state", "E01");
    Ok(())
}

/// A carpeta under `parent`. Its id follows from its name, so there cannot be two of one name there.
pub fn carpeta(name: &str, parent: &str) -> Result<Unit> {
    let name = crate::text::collapse(&name.replace(|c| !crate::text::is_xml_char(c), " ")).trim().to_owned();
    if name.is_empty() {
        return Err(Error::Usage("a carpeta needs a title".into()));
    }
    let expediente = parent.split('~').next().unwrap_or_default();
    let mut unit = Unit {
        id: format!("{expediente}~c-{}", short_hash(&format!("{parent}\n{name}"))),
        ..Unit::new(Level::Carpeta)
    };
    unit.set("identifier", name.as_str());
    unit.set("title", name);
    Ok(unit)
}

/// Parts a unit from the ENI bytes it came in, once they no longer say what it is. Gives whether it had any.
pub fn unseal(unit: &mut Unit) -> bool {
    if unit.original.take().is_none() {
        return false;
    }
    if unit.level == Level::Expediente {
        unit.remove(|old| {
            ["signature", "indexDate", "indexView", "indexViewLocation", "indexViewFormat"].contains(&&*old.element)
        });
    }
    unit.set("ntiVersion", format!("{NAMESPACE}v1.0/{}-e", unit.level.name()));
    let free = &mut |statement: &mut Statement| {
        if statement.origin == Origin::Sealed {
            statement.origin = Origin::Read;
        }
    };
    unit.statements.iter_mut().for_each(|statement| statement.walk_mut(free));
    true
}
