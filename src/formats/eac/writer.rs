//! Agents as EAC-CPF 2.0: those of the context, and those that the units name.

use std::io::Write;

use super::{LISTS, NARRATIVES, STANDARD};
use crate::crosswalk::{Export, Slot};
use crate::error::Result;
use crate::formats::package::Package;
use crate::formats::{Packaging, is_iri};
use crate::model::{Level, Unit, context, language};
use crate::report::Finding;
use crate::xml::{Writer, is_name_token};

pub fn write(export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    let implied = context::implied(export.records);
    let agents: Vec<_> =
        export.records.context.iter().chain(&implied).filter(|unit| unit.level == Level::Agent).collect();
    if agents.is_empty() {
        export.find(Finding::new("write.nothing/agents", &[]));
    }
    let mut package = Package::of(agents.len(), sink);
    for agent in agents {
        export.level_as(agent, "Agent", None);
        let slots = export.slots(STANDARD, agent);
        package.add(&agent.id, "xml", |sink| {
            let mut record = Record { export, agent, slots: &slots, xml: Writer::new(sink) };
            record.write();
            record.xml.finish()
        })?;
    }
    Ok(package.finish()?)
}

struct Record<'a, 'w> {
    export: &'a Export<'a>,
    agent: &'a Unit,
    slots: &'a [Slot<'a>],
    xml: Writer<'w>,
}

impl<'a> Record<'a, '_> {
    fn all(&self, path: &str, term: &str) -> Vec<&'a Slot<'a>> {
        self.slots.iter().filter(|slot| slot.is(path, term)).collect()
    }

    fn supply<'v>(&self, name: &str, value: &'v str) -> &'v str {
        self.export.ledger.supply(self.agent, name, value, "EAC-CPF requires it");
        value
    }

    /// Opens an element with the slot's audience, language, conditions and the qualifiers in `allowed`.
    fn open(&mut self, name: &str, slot: &Slot, allowed: &[&str]) {
        self.xml.start(name);
        if slot.statement().internal {
            self.xml.attribute("audience", "internal");
        }
        match slot.statement().language.as_deref().filter(|tag| language::is_tag(tag)) {
            Some(tag) => _ = self.xml.attribute("languageOfElement", tag),
            None => slot.lose_language(),
        }
        for name in allowed {
            let part = || {
                slot.part(name)
                    .filter(|part| part.is_plain() && (*name != "valueURI" || is_iri(part.peek())))
                    .map(Slot::take)
            };
            slot.condition(name).or_else(part).map(|value| self.xml.attribute(name, value));
        }
    }

    fn leaf(&mut self, name: &str, slot: &Slot, allowed: &[&str]) {
        self.open(name, slot, allowed);
        self.xml.text(slot.take()).end();
    }

    fn paragraphs(&mut self, text: &str) {
        text.split("\n\n").for_each(|paragraph| _ = self.xml.leaf("p", paragraph));
    }

    fn remarks<'s>(&mut self, remarks: impl Iterator<Item = &'s Slot<'s>>) {
        let open = remarks.filter(|remark| !remark.statement().internal && !remark.peek().is_empty());
        let texts: Vec<_> = open.map(Slot::take_without_language).collect();
        if !texts.is_empty() {
            self.xml.start("descriptiveNote");
            texts.into_iter().for_each(|text| self.paragraphs(text));
            self.xml.end();
        }
    }

    fn write(&mut self) {
        self.xml.start("eac").attribute("xmlns", "https://archivists.org/ns/eac/v2");
        self.all("", "audience").first().map(|audience| self.xml.attribute("audience", audience.take()));
        self.control();
        self.xml.start("cpfDescription");
        self.identity();
        self.xml.start("description");
        LISTS.into_iter().for_each(|(list, item)| self.list(list, item));
        self.dates();
        for slot in self.slots.iter().filter(|slot| !slot.is_extension() && NARRATIVES.contains(&slot.term)) {
            self.open(slot.term, slot, &["localType"]);
            slot.part("head").inspect(|head| self.leaf("head", head, &[]));
            self.paragraphs(slot.take());
            self.xml.end();
        }
        self.xml.end();
        self.list("relations", "relation");
    }

    fn control(&mut self) {
        self.xml.start("control").attribute("maintenanceStatus", "derived");
        match self.all("control", "recordId").first() {
            Some(id) => self.leaf("recordId", id, &[]),
            None => _ = self.xml.leaf("recordId", self.supply("recordId", &self.agent.id)),
        }
        self.xml.start("maintenanceAgency");
        let agency: Vec<_> =
            self.all("control", "agencyCode").into_iter().take(1).chain(self.all("control", "agencyName")).collect();
        agency.iter().for_each(|slot| self.leaf(slot.term, slot, &[]));
        if agency.is_empty() {
            self.xml.start("agencyName").end();
        }
        self.xml.end().start("maintenanceHistory");
        let events = self.all("control", "maintenanceEvent");
        for event in events.iter().map(Some).chain(events.is_empty().then_some(None)) {
            self.xml.start("maintenanceEvent").attribute("maintenanceEventType", "unknown");
            self.xml.start("agent").attribute("agentType", "unknown").end().start("eventDateTime").end();
            event.inspect(|event| self.leaf("eventDescription", event, &[]));
            self.xml.end();
        }
        self.xml.end();
        self.list("control", "source");
        for rules in self.all("control", "conventionDeclaration") {
            self.open("conventionDeclaration", rules, &["valueURI"]);
            self.xml.leaf("reference", rules.take()).end();
        }
        self.all("", "otherRecordId").into_iter().for_each(|slot| self.leaf("otherRecordId", slot, &["localType"]));
        self.xml.end();
    }

    fn identity(&mut self) {
        let kind = self
            .all("", "entityType")
            .first()
            .map_or_else(|| self.supply("entityType", "corporateBody"), |kind| kind.take_without_language());
        self.xml.start("identity").start("entityType").attribute("value", kind).end();
        let names = self.all("", "nameEntry");
        for name in &names {
            self.open("nameEntry", name, &["localType", "valueURI", "vocabularySource"]);
            name.condition("status").map(|status| self.xml.attribute("status", status));
            self.xml.leaf("part", name.take()).end();
        }
        if names.is_empty() {
            let name = self.supply("nameEntry", self.agent.value("dir3Code").unwrap_or(&self.agent.id));
            self.xml.start("nameEntry").leaf("part", name).end();
        }
        self.all("", "identityId").into_iter().for_each(|slot| self.leaf("identityId", slot, &["localType"]));
        self.remarks(self.all("", "descriptiveNote").into_iter());
        self.xml.end();
    }

    fn list(&mut self, path: &str, item: &str) {
        let slots = self.all(path, item);
        if slots.is_empty() {
            return;
        }
        self.xml.start(if item == "source" { "sources" } else { path });
        for slot in slots {
            match item {
                "language" => {
                    let text = slot.part("text").filter(|_| is_name_token(slot.peek()));
                    self.open("languageUsed", slot, &[]);
                    self.xml.start("language");
                    if text.is_some() || (slot.peek().len() == 3 && is_name_token(slot.peek())) {
                        self.xml.attribute("languageCode", slot.take()).text(text.map_or("", Slot::take));
                    } else {
                        self.xml.text(slot.take());
                    }
                    self.xml.end();
                }
                "relation" => {
                    let kinds = ["corporateBody", "person", "family", "function", "resource"];
                    self.open(item, slot, &[]);
                    self.xml.start("targetEntity").attribute(
                        "targetType",
                        slot.part("@targetType")
                            .filter(|kind| kinds.contains(&kind.peek()))
                            .map_or("agent", Slot::take),
                    );
                    slot.part("valueURI")
                        .filter(|uri| is_iri(uri.peek()))
                        .map(|uri| self.xml.attribute("valueURI", uri.take()));
                    self.xml.leaf("part", slot.take()).end();
                    slot.part("targetRole").inspect(|role| self.leaf("targetRole", role, &[]));
                }
                _ => {
                    self.open(
                        item,
                        slot,
                        if item == "source" { &["valueURI"] } else { &["localType", "valueURI", "vocabularySource"] },
                    );
                    let inner = [("source", "reference"), ("place", "placeName")]
                        .iter()
                        .find(|(outer, _)| *outer == item)
                        .map_or("term", |(_, inner)| inner);
                    self.xml.leaf(inner, slot.take());
                }
            }
            self.remarks(slot.parts.iter().filter(|part| part.term == "descriptiveNote"));
            self.xml.end();
        }
        self.xml.end();
    }

    fn dates(&mut self) {
        let ends: Vec<_> = ["fromDate", "toDate"]
            .into_iter()
            .filter_map(|term| self.all("existDates", term).first().copied())
            .collect();
        if !ends.is_empty() {
            self.xml.start("existDates").start("dateRange");
            for end in ends {
                self.open(end.term, end, &[]);
                self.xml
                    .attribute("standardDate", end.take())
                    .text(end.part("text").map_or(end.peek(), Slot::take_without_language))
                    .end();
            }
            self.xml.end().end();
        }
        for date in self.all("existDates", "date") {
            self.xml.start("existDates");
            self.leaf("date", date, &["localType", "standardDate"]);
            self.xml.end();
        }
    }
}
