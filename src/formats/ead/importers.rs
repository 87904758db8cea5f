//! What the importers of AtoM, ArchivesSpace and ArcLight need beyond EAD 2002.

use super::writer::Aid;
use crate::crosswalk::Slot;
use crate::formats::uri_reference;
use crate::model::date::{Date, interval};
use crate::model::{Level, Profile, Unit};
use crate::xml::{is_ncname, ncname};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Importer {
    Atom,
    /// And ArcLight.
    ArchivesSpace,
}

/// ArchivesSpace refuses a longer identifier.
const LONGEST_UNITID: usize = 255;

pub fn is_creation_date(slot: &Slot) -> bool {
    slot.path() == "unitdate" || (slot.term == "unitdate" && slot.condition("datechar").is_none())
}

/// ArcLight fails on a span of more than 1000 years.
pub fn is_too_long(start: &Date, end: &Date) -> bool {
    end.last_day().year() - start.first_day().year() > 1000
}

impl Importer {
    /// Whether the attribute, though valid, would make it fail or lose the element.
    pub fn trips_on(self, element: &str, attribute: &str, value: &str) -> bool {
        match (element, attribute) {
            ("unittitle", "type") => self == Self::Atom,
            ("unitdate", "normal") => {
                value.split('/').any(|date| date.len() > 4 && !date.contains('-'))
                    || matches!(interval(value), (Some(start), Some(end)) if start.is_after(&end) || is_too_long(&start, &end))
            }
            _ => false,
        }
    }
}

/// An extent as ArchivesSpace counts it: digits and dots, a blank, and a type.
fn counted(slot: &Slot) -> Option<String> {
    let unit = slot.part("unit").map(|unit| format!(" {}", unit.peek())).unwrap_or_default();
    let text = crate::text::collapse(&format!("{}{unit}", slot.peek()));
    let (number, kind) = text.trim().split_once(' ').filter(|_| slot.term == "extent")?;
    // A comma before three digits may part thousands or decimals, so it is not guessed at.
    let number = match number.split_once(',') {
        Some((whole, decimals)) if decimals.len() != 3 && !whole.contains('.') => format!("{whole}.{decimals}"),
        _ => number.to_owned(),
    };
    let is_number = number.starts_with(|c: char| c.is_ascii_digit())
        && number.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    is_number.then(|| format!("{number} {kind}"))
}

impl Aid<'_, '_> {
    /// ArchivesSpace wants ASCII, and ArcLight turns a dot into a hyphen.
    pub fn takes_id(&self, id: &str) -> bool {
        if self.importer == Some(Importer::ArchivesSpace) { ncname(id) == id } else { is_ncname(id) }
    }

    /// ArcLight cannot show a collection inside another.
    pub fn level_for_importer(&self, element: &str, unit: &Unit) -> Option<&'static str> {
        let is_nested =
            self.importer == Some(Importer::ArchivesSpace) && element == "c" && unit.level == Level::Coleccion;
        is_nested.then_some("coleccion").inspect(|term| self.export.level_as(unit, term, None))
    }

    /// The text to write for an extent, where ArchivesSpace can count it. It then counts as written.
    pub fn counted_extent(&self, slot: &Slot) -> Option<String> {
        let extent = counted(slot).filter(|_| self.importer == Some(Importer::ArchivesSpace))?;
        slot.take_respelt(&extent);
        slot.part("unit").map(Slot::take);
        Some(extent)
    }

    /// Adds to the open `did` of the top unit what ArchivesSpace demands of it.
    pub fn complete_top(&mut self, unit: &Unit, slots: &[Slot]) {
        if self.importer != Some(Importer::ArchivesSpace) {
            return;
        }
        let supply = |field, value: &str| {
            self.export.ledger.supply(unit, field, value, "ArchivesSpace demands it of the top unit")
        };
        let is_main_id = |slot: &Slot| {
            slot.is("", "unitid")
                && slot.conditions().is_empty()
                && slot.part("type").is_none()
                && slot.peek().chars().count() <= LONGEST_UNITID
        };
        if !slots.iter().any(is_main_id) {
            let id: String = unit.id.chars().take(LONGEST_UNITID).collect();
            supply("unitid", &id);
            self.xml.leaf("unitid", &id);
        }
        if !slots.iter().any(is_creation_date) {
            supply("unitdate", "sin fecha");
            self.xml.leaf("unitdate", "sin fecha");
        }
        if !slots.iter().any(|slot| slot.path() == "physdesc" && counted(slot).is_some()) {
            let level =
                Profile::code("level", unit.level.name()).filter(|_| unit.level != Level::Otro && !slots.is_empty());
            let extent = format!("1 {}", level.map_or("agrupación".into(), |level| level.spanish.to_lowercase()));
            supply("extent", &extent);
            self.xml.start("physdesc").leaf("extent", &extent).end();
        }
    }

    /// Adds to an open `dao`. AtoM reads only a plain `href`, which the schema does not allow; ArchivesSpace needs a title.
    pub fn link_for_importer(&mut self, slot: &Slot) {
        match self.importer {
            Some(Importer::Atom) => _ = self.xml.attribute("href", &uri_reference(slot.peek())),
            Some(Importer::ArchivesSpace) if slot.part("linktitle").is_none_or(|title| !title.is_plain()) => {
                self.xml.attribute("xlink:title", slot.part("daodesc").map_or(slot.peek(), Slot::peek));
            }
            _ => {}
        }
    }

    pub fn as_note_for_atom(&mut self, note: &str, slot: &Slot) {
        slot.take_approximately(slot.peek(), "AtoM does not read this element, so a note holds it");
        self.xml.start(note);
        slot.peek().split("\n\n").for_each(|paragraph| _ = self.xml.leaf("p", paragraph));
        self.xml.end();
    }
}
