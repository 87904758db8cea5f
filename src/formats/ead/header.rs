//! Writing `eadheader` or `control`. What a dialect has no element for becomes a note of that type.

use super::Dialect::{Ape, Ead3, Ead2002};
use super::did::split_at_languages;
use super::inline::Room;
use super::writer::Aid;
use crate::crosswalk::Slot;
use crate::formats::agency_code;
use crate::model::Unit;

/// The header's slots that have not found their element yet.
struct Waiting<'s>(Vec<&'s Slot<'s>>);

impl<'s> Waiting<'s> {
    fn all(&mut self, terms: &[&str]) -> Vec<&'s Slot<'s>> {
        self.0.extract_if(.., |slot| terms.contains(&slot.term)).collect()
    }

    fn one_if(&mut self, term: &str, test: impl Fn(&Slot) -> bool) -> Option<&'s Slot<'s>> {
        self.0.iter().position(|slot| slot.term == term && test(slot)).map(|position| self.0.remove(position))
    }

    fn one(&mut self, term: &str) -> Option<&'s Slot<'s>> {
        self.one_if(term, |_| true)
    }
}

impl Aid<'_, '_> {
    pub fn header<'s>(&mut self, top: &Unit, slots: &'s [Slot<'s>]) {
        let mut waiting = Waiting(slots.iter().filter(|slot| slot.path() == "header").collect());
        let front = if self.dialect == Ead2002 { waiting.all(&["frontmatter"]) } else { Vec::new() };
        self.xml.start(if self.dialect == Ead3 { "control" } else { "eadheader" });
        self.in_internal_header = !waiting.0.is_empty() && waiting.0.iter().all(|slot| slot.statement().internal);
        if self.in_internal_header {
            self.xml.attribute("audience", "internal");
        }
        self.identifier(top, &mut waiting);
        // These come after filedesc, whose notes take whatever is left.
        let languages = waiting.all(&["language"]);
        if self.dialect == Ead3 {
            waiting.all(&["otherrecordid"]).iter().for_each(|slot| self.element("otherrecordid", slot, Room::Nothing));
            let (code, names, rules, events) = (
                waiting.one("agencycode"),
                waiting.all(&["agencyname"]),
                waiting.all(&["descrules"]),
                waiting.all(&["creation", "change"]),
            );
            self.file_description(top, waiting);
            self.maintenance(code, &names, &languages, &rules, &events);
        } else {
            let usage = waiting.one_if("langusage", |prose| {
                languages.is_empty() || (split_at_languages(prose, &languages).is_some() && !prose.statement().internal)
            });
            let usage = usage.or_else(|| {
                waiting.one_if("langusage", |prose| {
                    self.in_internal_header && split_at_languages(prose, &languages).is_some()
                })
            });
            let (creation, rules, changes) =
                (waiting.one("creation"), waiting.one("descrules"), waiting.all(&["change"]));
            self.file_description(top, waiting);
            self.profile(creation, usage, &languages, rules);
            self.revisions(&changes);
        }
        self.xml.end();
        self.in_internal_header = false;
        self.group("frontmatter", &front, |aid, slot| aid.note("div", slot));
    }

    /// An element around the slots, unless there are none.
    fn group(&mut self, name: &str, slots: &[&Slot], write: impl Fn(&mut Self, &Slot)) {
        if !slots.is_empty() {
            self.xml.start(name);
            slots.iter().for_each(|slot| write(self, slot));
            self.xml.end();
        }
    }

    fn room(&self) -> Room {
        if self.dialect == Ape { Room::Nothing } else { Room::Emphasis }
    }

    fn identifier(&mut self, top: &Unit, waiting: &mut Waiting) {
        let name = if self.dialect == Ead3 { "recordid" } else { "eadid" };
        let shares_audience = |slot: &Slot| slot.statement().internal == self.in_internal_header;
        let id = waiting.one_if("eadid", |slot| shares_audience(slot) && !slot.peek().is_empty());
        let agency = waiting.one_if("agencycode", |slot| {
            self.dialect != Ead3 && shares_audience(slot) && agency_code(slot.peek()).as_deref() == Some(slot.peek())
        });
        self.xml.start(name);
        let mut code = agency.map(|slot| slot.take().to_owned());
        if self.dialect == Ape {
            let code = code.get_or_insert_with(|| {
                let minted =
                    top.tree().find_map(|unit| agency_code(unit.value("organ")?)).unwrap_or_else(|| "XX-0".into());
                self.export.ledger.supply(
                    top,
                    "mainagencycode",
                    &minted,
                    "apeEAD requires it; give the real one with --set agencyCode=…",
                );
                minted
            });
            // The schema's list of countries lacks the two that only an agency code may have.
            let country = Some(&code[..2]).filter(|country| !["XX", "EU"].contains(country)).unwrap_or("ES");
            self.xml
                .attribute("countrycode", country)
                .attribute("identifier", &format!("{code}_{}", id.map_or(top.id.as_str(), Slot::peek)));
        }
        code.map(|code| self.xml.attribute("mainagencycode", &code));
        match id {
            Some(slot) => {
                self.attributes(name, slot, &[]);
                self.phrase(slot, Room::Nothing);
            }
            None => {
                self.export.ledger.supply(top, name, &top.id, "a finding aid needs an identifier");
                self.xml.text(&top.id);
            }
        }
        self.xml.end();
    }

    fn file_description(&mut self, top: &Unit, mut waiting: Waiting) {
        self.xml.start("filedesc").start("titlestmt");
        let mut statements = waiting.all(&["titleproper"]);
        if statements.is_empty() {
            let title = top.first("title").filter(|title| !title.internal).map_or(&top.id, |title| &title.value);
            self.export.ledger.supply(top, "titleproper", title, "a finding aid needs a title");
            self.xml.leaf("titleproper", title);
        }
        statements.extend(waiting.all(&["subtitle"]).into_iter().chain(waiting.one("author")));
        statements.extend(waiting.one_if("sponsor", |_| self.dialect != Ape));
        statements.iter().for_each(|slot| self.element(slot.term, slot, self.room()));
        self.xml.end();
        let paragraphs = |aid: &mut Self, slot: Option<&Slot>| {
            if let Some(slot) = slot {
                aid.xml.start(slot.term);
                aid.attributes(slot.term, slot, &[]);
                aid.paragraphs(slot, false);
                aid.xml.end();
            }
        };
        paragraphs(self, waiting.one_if("editionstmt", |_| self.dialect != Ape));
        let imprint = waiting.all(&["publisher", "date", "address", "publicationstmt"]);
        self.group("publicationstmt", &imprint, |aid, slot| match slot.term {
            "address" => aid.address(slot),
            "publicationstmt" => aid.element("p", slot, Room::Links),
            term => aid.element(term, slot, aid.room()),
        });
        paragraphs(self, waiting.one_if("seriesstmt", |_| self.dialect != Ape));
        self.group("notestmt", &waiting.0, |aid, slot| {
            let name = if aid.dialect == Ead3 { "controlnote" } else { "note" };
            aid.xml.start(name);
            if slot.term != "notestmt" {
                aid.xml.attribute(if aid.dialect == Ead3 { "localtype" } else { "type" }, slot.term);
            }
            aid.attributes(name, slot, if slot.term == "notestmt" { &[] } else { &["type"] });
            aid.paragraphs(slot, aid.dialect != Ape);
            aid.xml.end();
        });
        self.xml.end();
    }

    fn profile(&mut self, creation: Option<&Slot>, usage: Option<&Slot>, languages: &[&Slot], rules: Option<&Slot>) {
        if creation.or(usage).or(rules).is_none() && languages.is_empty() {
            return;
        }
        self.xml.start("profiledesc");
        creation.inspect(|slot| {
            self.element("creation", slot, if self.dialect == Ape { Room::Nothing } else { Room::Links })
        });
        match usage {
            Some(prose) if languages.is_empty() => self.element("langusage", prose, self.room()),
            Some(prose) => {
                self.xml.start("langusage");
                self.languages_in_prose(prose, languages);
                self.xml.end();
            }
            None => self.group("langusage", languages, Self::language),
        }
        rules.inspect(|slot| {
            self.element("descrules", slot, if self.dialect == Ape { Room::Nothing } else { Room::Links })
        });
        self.xml.end();
    }

    fn revisions(&mut self, changes: &[&Slot]) {
        self.group("revisiondesc", changes, |aid, slot| {
            aid.xml.start("change");
            aid.attributes("change", slot, &[]);
            aid.xml.start("date").end().start("item");
            aid.phrase(slot, if aid.dialect == Ape { Room::LineBreaks } else { Room::Names });
            aid.xml.end().end();
        });
    }

    fn maintenance(
        &mut self,
        code: Option<&Slot>,
        names: &[&Slot],
        languages: &[&Slot],
        rules: &[&Slot],
        events: &[&Slot],
    ) {
        self.xml.start("maintenancestatus").attribute("value", "derived").end().start("maintenanceagency");
        code.iter().chain(names).for_each(|slot| self.element(slot.term, slot, Room::Nothing));
        if names.is_empty() {
            self.xml.start("agencyname").end();
        }
        self.xml.end();
        for language in languages {
            self.xml.start("languagedeclaration");
            self.language(language);
            self.xml.start("script").end().end();
        }
        for slot in rules {
            self.xml.start("conventiondeclaration");
            self.attributes("conventiondeclaration", slot, &[]);
            self.xml.start("citation");
            self.phrase(slot, Room::Links);
            self.xml.end().end();
        }
        self.xml.start("maintenancehistory");
        for event in events.iter().map(Some).chain(events.is_empty().then_some(None)) {
            self.xml.start("maintenanceevent");
            event.inspect(|slot| self.attributes("maintenanceevent", slot, &[]));
            let kind = event.map_or("derived", |slot| if slot.term == "creation" { "created" } else { "revised" });
            self.xml.start("eventtype").attribute("value", kind).end().start("eventdatetime").end();
            self.xml.start("agenttype").attribute("value", "unknown").end().start("agent").end();
            if let Some(slot) = event {
                self.xml.start("eventdescription");
                self.phrase(slot, Room::Nothing);
                self.xml.end();
            }
            self.xml.end();
        }
        self.xml.end();
    }
}
