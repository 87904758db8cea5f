//! Writing `did`.

use super::Dialect::{Ape, Ead3, Ead2002};
use super::importers::{is_creation_date, is_too_long};
use super::inline::Room;
use super::writer::Aid;
use super::{DATE_PAIR, Importer, PHRASES};
use crate::crosswalk::Slot;
use crate::model::date::Date;
use crate::model::{Level, Unit, language};
use crate::text::collapse;

impl Aid<'_, '_> {
    pub fn did(&mut self, unit: &Unit, slots: &[Slot], is_top: bool) {
        let find = |path, term| slots.iter().find(|slot| slot.is(path, term));
        self.xml.start("did");
        if let Some(head) = find("", "head") {
            self.element("head", head, Room::Nothing);
        }
        let written = self.xml.elements_started();
        let in_did = |slot: &&Slot| !slot.is_extension() && slot.path().is_empty() && PHRASES.contains(&slot.term);
        let dialect = self.dialect;
        for term in PHRASES.into_iter().filter(|term| *term != "abstract" || dialect != Ape) {
            if term == "unitdate" {
                self.date_pair(find("unitdate", "from"), find("unitdate", "to"));
            }
            for slot in slots.iter().filter(in_did).filter(|slot| slot.term == term) {
                self.did_phrase(slot);
            }
        }
        let needs_title = self.importer.is_some() && is_top;
        let is_named = slots.iter().any(|slot| {
            !slot.peek().is_empty() && (slot.term == "unittitle" || (is_creation_date(slot) && !needs_title))
        });
        if !is_named && (self.dialect == Ape || self.importer.is_some() || unit.level == Level::Carpeta) {
            let title = unit.value("identifier").unwrap_or(&unit.id);
            self.export.ledger.supply(unit, "unittitle", title, "a portal needs a title or a date for each unit");
            self.xml.leaf("unittitle", title);
        }
        for slot in slots.iter().filter(|slot| !slot.is_extension()) {
            match (slot.path(), slot.term) {
                ("physdesc", _) => self.physical(slot),
                ("origination", _) => self.name_in("origination", slot, None),
                ("", "dao") => self.digital_object(slot),
                ("", "note") => self.brief_note(slot),
                _ => {}
            }
        }
        if is_top {
            self.complete_top(unit, slots);
        }
        self.repositories(slots);
        self.languages(slots);
        if self.xml.elements_started() == written {
            self.xml.start("unittitle").end();
        }
        self.xml.end();
    }

    /// An element with attributes and one run of text.
    pub fn element(&mut self, name: &str, slot: &Slot, room: Room) {
        self.xml.start(name);
        self.attributes(name, slot, &[]);
        self.phrase(slot, room);
        self.xml.end();
    }

    fn did_phrase(&mut self, slot: &Slot) {
        match (self.dialect, slot.term) {
            // A portal would take any unitdate for a date of creation.
            (Ape, "unitdate") if slot.condition("datechar").is_some() => {
                slot.refuse("apeEAD cannot say what kind of date it is")
            }
            (_, "unitdate") if self.importer.is_some() && !is_creation_date(slot) => {
                slot.refuse("the importer would take it for a date of creation")
            }
            // It goes in a note.
            (_, "physloc") if self.importer == Some(Importer::Atom) => {}
            (Ape, "physdesc") => {
                self.xml.start("physdesc");
                self.element("physfacet", slot, Room::Nothing);
                self.xml.end();
            }
            (Ape, "unittitle") => self.element(slot.term, slot, Room::Emphasis),
            (Ape, _) => self.element(slot.term, slot, Room::Nothing),
            (_, "unittitle") => self.element(slot.term, slot, Room::Names),
            _ => self.element(slot.term, slot, Room::Links),
        }
    }

    fn date_pair(&mut self, from: Option<&Slot>, to: Option<&Slot>) {
        let Some(first) = from.or(to) else { return };
        let to = to.filter(|to| to.statement().internal == first.statement().internal);
        let dates = [from, to].map(|end| {
            end.and_then(|end| Date::parse(end.peek()).ok()).filter(|date| date.calendar().starts_with(['0', '1', '2']))
        });
        self.xml.start("unitdate").attribute("encodinganalog", DATE_PAIR);
        // An open or inverted interval gets no end: portals fail on both `2024/` and `2024/2020`.
        match dates {
            [Some(start), Some(end)]
                if !start.is_after(&end) && self.importer.is_none_or(|_| !is_too_long(&start, &end)) =>
            {
                self.xml.attribute("normal", &format!("{}/{}", start.calendar(), end.calendar()))
            }
            [Some(only), None] | [None, Some(only)] => self.xml.attribute("normal", &only.calendar()),
            _ => &mut *self.xml,
        };
        if first.statement().internal {
            self.xml.attribute("audience", "internal");
        }
        let [from, to] = [from, to].map(|end| end.map(Slot::take_without_language));
        self.xml
            .text(
                to.map_or_else(
                    || from.unwrap_or_default().to_owned(),
                    |to| format!("{} / {to}", from.unwrap_or_default()),
                )
                .trim(),
            )
            .end();
    }

    fn physical(&mut self, slot: &Slot) {
        if let Some(extent) = self.counted_extent(slot) {
            self.xml.start("physdesc").leaf("extent", &extent);
        } else if self.dialect != Ead3 {
            self.xml.start("physdesc");
            self.element(slot.term, slot, if self.dialect == Ape { Room::Nothing } else { Room::Links });
        } else if let Some(unit) = slot.part("unit").filter(|unit| slot.term == "extent" && unit.is_plain()) {
            let stated =
                |term, allowed: &[&str]| slot.part(term).filter(|part| allowed.contains(&part.peek())).map(Slot::take);
            self.xml
                .start("physdescstructured")
                .attribute("coverage", stated("@coverage", &["part"]).unwrap_or("whole"));
            self.xml.attribute(
                "physdescstructuredtype",
                stated("@physdescstructuredtype", &["carrier", "materialtype", "spaceoccupied"])
                    .unwrap_or("otherphysdescstructuredtype"),
            );
            self.attributes("physdescstructured", slot, &["unit", "@coverage", "@physdescstructuredtype"]);
            self.xml.start("quantity");
            self.phrase(slot, Room::Nothing);
            self.xml.end().start("unittype");
            self.phrase(unit, Room::Nothing);
            self.xml.end();
        } else {
            let kind =
                slot.condition("type").or_else(|| slot.part("type").filter(|kind| kind.is_plain()).map(Slot::take));
            self.xml.start("physdesc").attribute(
                "localtype",
                &kind.map_or_else(|| slot.term.to_owned(), |kind| format!("{}:{kind}", slot.term)),
            );
            self.attributes("physdesc", slot, &["type"]);
            self.phrase(slot, Room::Links);
        }
        self.xml.end();
    }

    /// A name or subject, which in EAD3 holds its text in a `part`.
    pub fn name(&mut self, slot: &Slot, except: &[&str]) {
        self.xml.start(slot.term);
        self.attributes(slot.term, slot, except);
        if self.dialect == Ead3 {
            self.xml.start("part");
        }
        self.phrase(slot, if self.dialect == Ape { Room::Nothing } else { Room::Emphasis });
        (0..=usize::from(self.dialect == Ead3)).for_each(|_| _ = self.xml.end());
    }

    fn name_in(&mut self, wrapper: &str, slot: &Slot, address: Option<&Slot>) {
        self.xml.start(wrapper);
        self.qualifiers(wrapper, slot.part("label").into_iter());
        self.name(slot, &["label"]);
        address.inspect(|address| self.address(address));
        self.xml.end();
    }

    pub fn address(&mut self, slot: &Slot) {
        self.xml.start("address");
        self.attributes("address", slot, &[]);
        let lines: Vec<_> = slot.peek().lines().map(collapse).filter(|line| !line.is_empty()).collect();
        slot.take_respelt(&lines.join("\n"));
        lines
            .iter()
            .map(String::as_str)
            .chain(lines.is_empty().then_some(""))
            .for_each(|line| _ = self.xml.leaf("addressline", line));
        self.xml.end();
    }

    fn repositories(&mut self, slots: &[Slot]) {
        let mut addresses = slots.iter().filter(|slot| slot.is("repository", "address"));
        for name in slots.iter().filter(|slot| slot.is("repository", "corpname")) {
            self.name_in("repository", name, addresses.next());
        }
        for address in addresses {
            self.xml.start("repository");
            if self.dialect == Ead3 {
                self.xml.start("corpname").start("part").end().end();
            }
            self.address(address);
            self.xml.end();
        }
    }

    fn languages(&mut self, slots: &[Slot]) {
        let mut languages: Vec<_> = slots.iter().filter(|slot| slot.is("langmaterial", "language")).collect();
        for note in slots.iter().filter(|slot| slot.is("", "langmaterial")) {
            self.xml.start("langmaterial");
            self.attributes("langmaterial", note, &[]);
            let shares = |language: &&Slot| language.statement().internal || !note.statement().internal;
            let inside: Vec<_> = if languages.iter().all(shares) { std::mem::take(&mut languages) } else { Vec::new() };
            if self.dialect == Ead3 {
                inside.iter().for_each(|language| self.language(language));
                if inside.is_empty() {
                    self.xml.start("language").end();
                }
                self.xml.start("descriptivenote");
                self.paragraphs(note, false);
                self.xml.end();
            } else if !self.languages_in_prose(note, &inside) {
                self.phrase(note, if self.dialect == Ead2002 { Room::Links } else { Room::Nothing });
                languages.extend(inside);
            }
            self.xml.end();
        }
        if !languages.is_empty() {
            self.xml.start("langmaterial");
            languages.iter().for_each(|language| self.language(language));
            self.xml.end();
        }
    }

    /// Writes the prose with each language where its name is, if every name is there.
    pub fn languages_in_prose(&mut self, prose: &Slot, languages: &[&Slot]) -> bool {
        let Some(pieces) = split_at_languages(prose, languages) else { return false };
        prose.take();
        for (index, piece) in pieces.into_iter().enumerate() {
            self.xml.text(piece);
            languages.get(index).inspect(|language| self.language(language));
        }
        true
    }

    pub fn language(&mut self, slot: &Slot) {
        let code = slot.peek();
        let is_code = language::iso_639_2(code) == Some(code)
            || (self.dialect != Ape && code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_lowercase()));
        let text = slot.part("text").filter(|text| text.is_plain());
        self.xml.start("language");
        self.attributes("language", slot, &[]);
        match text {
            Some(text) if is_code || (self.dialect != Ape && crate::xml::is_name_token(code)) => {
                self.xml.attribute("langcode", slot.take());
                self.phrase(text, Room::Nothing);
            }
            Some(text) if self.dialect == Ape => {
                slot.refuse("apeEAD has a closed list of language codes");
                self.phrase(text, Room::Nothing);
            }
            _ if is_code => _ = self.xml.attribute("langcode", code).text(slot.take()),
            _ => self.phrase(slot, Room::Nothing),
        }
        self.xml.end();
    }

    fn digital_object(&mut self, slot: &Slot) {
        self.xml.start("dao");
        if self.dialect == Ead3 {
            let kind =
                slot.part("@daotype").filter(|kind| ["borndigital", "derived", "otherdaotype"].contains(&kind.peek()));
            self.xml.attribute("daotype", kind.map_or("unknown", Slot::take));
        }
        self.link(slot);
        self.attributes("dao", slot, &["@daotype"]);
        self.link_for_importer(slot);
        let description = slot.part("daodesc").filter(|description| description.is_plain());
        match (description, self.dialect) {
            (Some(description), Ape) if slot.part("linktitle").is_none() => {
                _ = self.xml.attribute("xlink:title", description.take())
            }
            (Some(description), Ead2002 | Ead3) => {
                self.xml.start(if self.dialect == Ead3 { "descriptivenote" } else { "daodesc" });
                self.paragraphs(description, false);
                self.xml.end();
            }
            _ => {}
        }
        self.xml.end();
    }

    fn brief_note(&mut self, slot: &Slot) {
        if self.dialect == Ead3 {
            return self.element("didnote", slot, Room::Links);
        }
        self.xml.start("note");
        self.attributes("note", slot, &[]);
        self.paragraphs(slot, self.dialect != Ape);
        self.xml.end();
    }
}

/// The text around the names of the languages, if the prose is one plain line that has them all in order.
pub fn split_at_languages<'s>(prose: &'s Slot, languages: &[&Slot]) -> Option<Vec<&'s str>> {
    let mut rest = Some(prose.peek()).filter(|text| {
        collapse(text) == *text
            && !languages.is_empty()
            && prose.parts.iter().all(|part| part.statement().span.is_none())
    })?;
    let mut pieces = Vec::new();
    for language in languages {
        let (before, after) = rest.split_once(language.part("text").map_or(language.peek(), Slot::peek))?;
        pieces.push(before);
        rest = after;
    }
    pieces.push(rest);
    pieces.iter().any(|piece| piece.chars().any(char::is_alphanumeric)).then_some(pieces)
}
