//! Writing components and their notes.

use std::collections::HashSet;
use std::io::Write;

use super::Dialect::{self, Ape, Ead3, Ead2002};
use super::inline::Room;
use super::{FOREIGN, Importer, NOTES, OF_HEADER, STANDARD, WRAPPER};
use crate::crosswalk::{Export, Slot};
use crate::error::Result;
use crate::formats::Packaging;
use crate::model::{Level, Unit, local_part};
use crate::report::Finding;
use crate::xml::{Writer, is_name_token, ncname};

const LEVELS: [&str; 10] =
    ["class", "collection", "file", "fonds", "item", "recordgrp", "series", "subfonds", "subgrp", "subseries"];

/// A finding aid being written.
pub struct Aid<'a, 'w> {
    pub export: &'a Export<'a>,
    pub dialect: Dialect,
    pub importer: Option<Importer>,
    pub xml: &'a mut Writer<'w>,
    /// The XML ids written so far.
    pub ids: &'a mut HashSet<String>,
    /// The ids that components will want.
    pub reserved: HashSet<&'a str>,
    pub in_internal_header: bool,
}

pub fn write(dialect: Dialect, export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    finding_aid(dialect, None, export, sink)
}

pub fn write_for(importer: Importer, export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    finding_aid(Ead2002, Some(importer), export, sink)
}

fn reserved<'a>(export: &Export<'a>) -> HashSet<&'a str> {
    export.records.iter().filter_map(|unit| unit.value("localId")).collect()
}

fn finding_aid(
    dialect: Dialect,
    importer: Option<Importer>,
    export: &Export,
    sink: &mut dyn Write,
) -> Result<Packaging> {
    let tops = &export.records.units;
    let Some(first) = tops.first() else {
        // With no context either, all was withheld, and that has been said.
        if !export.records.context.is_empty() {
            export.find(Finding::new("write.nothing/units", &[]));
        }
        return Ok(Packaging::Single);
    };
    let (mut xml, ids, reserved) = (Writer::new(sink), &mut HashSet::new(), reserved(export));
    let mut aid = Aid { export, dialect, importer, xml: &mut xml, ids, reserved, in_internal_header: false };
    // AtoM finds the namespace only if another attribute follows it.
    aid.xml.start("ead").attribute(
        "xmlns",
        if dialect == Ead3 { "http://ead3.archivists.org/schema/" } else { "urn:isbn:1-931666-22-9" },
    );
    if dialect != Ead3 {
        aid.xml.attribute("xmlns:xlink", "http://www.w3.org/1999/xlink");
    }
    // apeEAD has only a fonds at the top, and an expediente is not one.
    if tops.len() > 1
        || (dialect == Ape && matches!(first.level, Level::Expediente | Level::Carpeta | Level::Documento))
    {
        aid.wrapper(first, tops)?;
    } else {
        let slots = export.slots(STANDARD, first);
        aid.header(first, &slots);
        aid.component("archdesc", first, &slots)?;
    }
    xml.finish()?;
    Ok(Packaging::Single)
}

impl Aid<'_, '_> {
    fn wrapper(&mut self, first: &Unit, tops: &[Unit]) -> Result<()> {
        let agency = if self.dialect == Ape { self.export.slots(STANDARD, first) } else { Vec::new() };
        self.header(first, &agency);
        let is_for_portal = self.dialect == Ape || self.importer.is_some();
        self.xml
            .start("archdesc")
            .attribute("level", if is_for_portal { "fonds" } else { "otherlevel" })
            .attribute("encodinganalog", WRAPPER);
        let title = first.value("seriesName").or(first.value("organ")).unwrap_or(&first.id);
        self.export.ledger.supply(first, "archdesc", title, "the units need one level above them");
        self.xml.start("did");
        // Anywhere else the title would be a text of the finding aid that belongs to no unit.
        self.xml.leaf("unittitle", if is_for_portal { title } else { "" });
        self.complete_top(first, &[]);
        self.xml.end().start("dsc");
        self.components(tops)
    }

    fn components(&mut self, units: &[Unit]) -> Result<()> {
        units.iter().try_for_each(|unit| self.component("c", unit, &self.export.slots(STANDARD, unit)))
    }

    /// The children that the unit does not hold.
    fn paged_components(&mut self, unit: &Unit) -> Result<()> {
        let Some((pages, id)) = self.export.pages.zip(unit.paged.as_ref()) else { return Ok(()) };
        pages(id, &mut |export| {
            let mut aid = Aid { export, xml: self.xml, ids: self.ids, reserved: reserved(export), ..*self };
            aid.components(&export.records.units)
        })
    }

    /// Writes an attribute that holds XML ids.
    pub fn ids_in(&mut self, attribute: &str, ids: &str) {
        let ids: Vec<_> = ids.split(' ').map(|id| [id, self.export.id_suffix].concat()).collect();
        self.xml.attribute(attribute, &ids.join(" "));
    }

    fn component(&mut self, name: &str, unit: &Unit, slots: &[Slot]) -> Result<()> {
        self.xml.start(name);
        let level = self.level(name, unit);
        let stated = slots.iter().find(|slot| slot.is("", "id"));
        let kept = stated.filter(|slot| self.takes_id(slot.peek()) && !self.ids.contains(slot.peek()));
        if !(self.dialect == Ape && name == "archdesc") && (name == "c" || stated.is_some()) {
            let mut id = kept.map_or_else(|| ncname(local_part(&unit.id)), |slot| slot.take().to_owned());
            while !self.ids.insert(id.clone()) {
                id = ncname(&format!("{} {}", unit.id, self.ids.len()));
            }
            stated
                .filter(|_| kept.is_none())
                .inspect(|slot| slot.take_approximately(&id, "an id must be an XML name, and unique"));
            self.ids_in("id", &id);
        }
        if let Some(audience) = slots.iter().find(|slot| slot.is("", "audience") && self.dialect != Ape) {
            self.xml.attribute("audience", audience.take());
        }
        self.qualifiers(
            name,
            slots.iter().filter(|slot| {
                slot.is_extension() && slot.term.starts_with('@') && !["@id", "@audience"].contains(&slot.term)
            }),
        );
        self.did(unit, slots, name == "archdesc");
        self.notes(slots);
        for slot in slots
            .iter()
            .filter(|slot| slot.path() == "header" && name == "c" && self.dialect != Ape && self.importer.is_none())
            .collect::<Vec<_>>()
        {
            self.typed_note(&format!("{OF_HEADER}{}", slot.term), slot);
        }
        self.access_points(slots);
        let introductions: Vec<_> = slots.iter().filter(|slot| slot.is("", "dsc") && name == "archdesc").collect();
        let (last, others) = introductions.split_last().map_or((None, &[][..]), |(last, others)| (Some(*last), others));
        let has_children = !unit.children.is_empty() || unit.paged.is_some();
        let last = last.filter(|last| has_children && !last.statement().internal);
        let alone =
            others.iter().chain(introductions.last().filter(|_| last.is_none())).filter(|_| self.dialect != Ape);
        alone.collect::<Vec<_>>().into_iter().for_each(|slot| self.note("dsc", slot));

        // The introduction counts as written before the parcels are made, though it comes after them.
        let mut introduction = Vec::new();
        if let Some(slot) = last {
            let mut xml = Writer::fragment(&mut introduction);
            let mut aside = Aid { xml: &mut xml, ids: self.ids, reserved: HashSet::new(), ..*self };
            slot.lose_language();
            aside.note_content(slot);
            _ = xml.finish();
        }
        self.parcels(unit, slots, level);
        let has_dsc = name == "archdesc" && has_children;
        if has_dsc {
            self.xml.start("dsc");
        }
        if !introduction.is_empty() {
            self.xml.on_a_new_line(|sink| sink.write_all(introduction.trim_ascii()));
        }
        self.components(&unit.children)?;
        self.paged_components(unit)?;
        (0..=usize::from(has_dsc)).for_each(|_| _ = self.xml.end());
        Ok(())
    }

    /// Writes the level, and gives the term a reader will find.
    fn level(&mut self, name: &str, unit: &Unit) -> Option<String> {
        if self.dialect == Ape && name == "archdesc" {
            self.export.level_as(
                unit,
                "fonds",
                (unit.level != Level::Fondo).then_some("apeEAD has only a fonds at the top"),
            );
            self.xml.attribute("level", "fonds");
            return None;
        }
        let fits = |text: &str| self.dialect == Ead3 || is_name_token(text);
        let own = || {
            unit.value("levelName")
                .filter(|own| fits(own) && !LEVELS.contains(own))
                .and_then(|_| self.export.level_name(unit))
        };
        let term = self.level_for_importer(name, unit).or_else(|| self.export.level(STANDARD, unit)).or_else(own);
        match term {
            Some(term) if LEVELS.contains(&term) => self.xml.attribute("level", term),
            Some(term) if fits(term) => self.xml.attribute("level", "otherlevel").attribute("otherlevel", term),
            _ if self.importer.is_some() => self.xml.attribute("level", "otherlevel").attribute("otherlevel", "unidad"),
            None if name == "c" && unit.first("levelName").is_none() => &mut *self.xml,
            _ => self.xml.attribute("level", "otherlevel"),
        };
        term.map(str::to_owned)
    }

    fn notes(&mut self, slots: &[Slot]) {
        for slot in slots.iter().filter(|slot| slot.path().is_empty()) {
            match (slot.term, self.dialect) {
                (term, _) if slot.is_extension() && (term.contains('@') || slot.peek().is_empty()) => {}
                (term, _) if slot.is_extension() => self.typed_note(&format!("{FOREIGN}{term}"), slot),
                ("abstract", Ape) | ("legalstatus", Ape) => {
                    slot.take_approximately(slot.peek(), "apeEAD lacks this element, so a broader note holds it");
                    let broader = if slot.term == "abstract" { "scopecontent" } else { "accessrestrict" };
                    self.xml.start(broader);
                    slot.peek().split("\n\n").for_each(|paragraph| _ = self.xml.leaf("p", paragraph));
                    self.xml.end();
                }
                ("fileplan", _) if self.importer == Some(Importer::Atom) => self.as_note_for_atom("arrangement", slot),
                ("physloc", _) if self.importer == Some(Importer::Atom) => self.as_note_for_atom("odd", slot),
                ("legalstatus", Ead2002) => {
                    self.xml.start("accessrestrict");
                    self.head(slot);
                    self.element("legalstatus", slot, Room::Emphasis);
                    self.xml.end();
                }
                (term, _) if NOTES.contains(&term) => self.note(term, slot),
                _ => {}
            }
        }
    }

    fn typed_note(&mut self, kind: &str, slot: &Slot) {
        self.xml.start("odd");
        self.kind(kind);
        self.attributes("odd", slot, &["type"]);
        self.note_content(slot);
        self.xml.end();
    }

    fn kind(&mut self, kind: &str) {
        if self.dialect != Ape {
            self.xml.attribute(if self.dialect == Ead3 { "localtype" } else { "type" }, kind);
        }
    }

    pub fn note(&mut self, name: &str, slot: &Slot) {
        self.xml.start(name);
        self.attributes(name, slot, &["head"]);
        self.note_content(slot);
        self.xml.end();
    }

    fn note_content(&mut self, slot: &Slot) {
        self.head(slot);
        // apeEAD lets only some notes hold a list.
        self.paragraphs(
            slot,
            self.dialect != Ape || matches!(slot.term, "odd" | "scopecontent" | "bioghist" | "bibliography"),
        );
    }

    fn head(&mut self, slot: &Slot) {
        match (slot.condition("head"), slot.part("head")) {
            (Some(head), _) => _ = self.xml.leaf("head", head),
            (None, Some(head)) => self.element("head", head, Room::Nothing),
            (None, None) => {}
        }
    }

    /// Each heading starts a group of its own.
    fn access_points(&mut self, slots: &[Slot]) {
        let points: Vec<_> = slots.iter().filter(|slot| slot.path() == "controlaccess").collect();
        for group in points.chunk_by(|_, next| next.term != "head") {
            self.xml.start("controlaccess");
            for slot in group {
                match slot.term {
                    "head" => self.element("head", slot, Room::Nothing),
                    "p" => self.element("p", slot, if self.dialect == Ape { Room::Links } else { Room::Names }),
                    _ => self.name(slot, &[]),
                }
            }
            if group.iter().all(|slot| slot.term == "head") {
                self.xml.start("p").end();
            }
            self.xml.end();
        }
    }

    /// Parcels may hold personal data, so they are marked internal; a portal's profile gets none.
    fn parcels(&mut self, unit: &Unit, slots: &[Slot], level: Option<String>) {
        if self.dialect == Ape || self.importer.is_some() {
            return;
        }
        let mut parcels = self.export.parcels(unit, &[(STANDARD, slots)], |_| false);
        parcels.extend(self.export.level_parcel(STANDARD, unit, level.as_deref()));
        if self.export.records.units.first().is_some_and(|first| std::ptr::eq(first, unit)) {
            parcels.extend(self.export.parcels_beside());
        }
        for (name, text) in parcels {
            self.xml.start("odd");
            self.kind(&name);
            self.xml.attribute("audience", "internal").leaf("p", &text).end();
        }
    }
}
