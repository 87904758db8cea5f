//! EAG 2012: the institution that holds the records, for Archives Portal Europe.

use std::io::Write;

use super::{Packaging, agency_code};
use crate::crosswalk::{Export, Slot};
use crate::error::Result;
use crate::model::{Level, Unit, context};
use crate::report::Finding;
use crate::xml::Writer;

const TERMS: [&str; 15] = [
    "agencyCode",
    "agencyName",
    "otherRepositorId",
    "autform",
    "parform",
    "country",
    "municipalityPostalcode",
    "street",
    "telephone",
    "fax",
    "email",
    "webpage",
    "repositorhist",
    "holdings",
    "opening",
];

pub fn can_write(term: &str) -> bool {
    TERMS.contains(&term)
}

pub fn write(export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
    let implied = context::implied(export.records);
    let agents = || export.records.context.iter().chain(&implied).filter(|unit| unit.level == Level::Agent);
    let holder = agents().find(|agent| agent.value("holdsRecords") == Some("si"));
    let Some(agent) = holder.or_else(|| agents().find(|agent| agent.value("agentType") == Some("institucion"))) else {
        export.find(Finding::new("write.nothing/holder", &[]));
        return Ok(Packaging::Single);
    };
    if holder.is_none() {
        export.find(Finding::new(
            "write.holder-assumed",
            &[agent.value("name").or(agent.value("dir3Code")).unwrap_or(&agent.id)],
        ));
    }
    let slots = export.slots("eag", agent);
    let mut xml = Writer::new(sink);
    Guide { export, agent, slots: &slots }.write(&mut xml);
    xml.finish()?;
    Ok(Packaging::Single)
}

struct Guide<'a> {
    export: &'a Export<'a>,
    agent: &'a Unit,
    slots: &'a [Slot<'a>],
}

impl Guide<'_> {
    fn all(&self, term: &str) -> impl Iterator<Item = &Slot<'_>> {
        self.slots.iter().filter(move |slot| slot.term == term)
    }

    fn first(&self, term: &str) -> Option<&str> {
        self.all(term).next().map(Slot::take)
    }

    /// A value that the schema demands and the source does not give.
    fn supply<'v>(&self, name: &str, value: &'v str) -> &'v str {
        self.export.ledger.supply(self.agent, name, value, "EAG requires it");
        value
    }

    fn write(&self, xml: &mut Writer) {
        let name = self.first("autform").or(self.agent.value("dir3Code")).unwrap_or(&self.agent.id);
        let stated = self
            .all("agencyCode")
            .next()
            .filter(|slot| agency_code(slot.peek()).as_deref() == Some(slot.peek()))
            .map(Slot::take);
        let of_finding_aid =
            || self.export.records.units.iter().find_map(|unit| agency_code(unit.value("agencyCode")?));
        let minted =
            self.agent.value("dir3Code").and_then(agency_code).or_else(of_finding_aid).unwrap_or_else(|| "XX-0".into());
        let code = stated.unwrap_or_else(|| self.supply("recordId", &minted));
        xml.start("eag")
            .attribute("xmlns", "http://www.archivesportaleurope.net/Portal/profiles/eag_2012/")
            .attribute("audience", "external");
        xml.start("control").leaf("recordId", code);
        xml.start("maintenanceAgency")
            .leaf("agencyCode", code)
            .leaf("agencyName", self.first("agencyName").unwrap_or(name))
            .end();
        xml.leaf("maintenanceStatus", "new").start("maintenanceHistory").start("maintenanceEvent");
        xml.leaf("agent", "Pasarela")
            .leaf("agentType", "machine")
            .leaf("eventDateTime", "")
            .leaf("eventType", "created")
            .end()
            .end()
            .end();

        xml.start("archguide").start("identity");
        self.first("otherRepositorId").map(|id| xml.leaf("otherRepositorId", id));
        xml.leaf("autform", name);
        self.all("autform").skip(1).chain(self.all("parform")).for_each(|slot| _ = xml.leaf("parform", slot.take()));
        xml.end()
            .start("desc")
            .start("repositories")
            .start("repository")
            .leaf("geogarea", self.supply("geogarea", "Europe"));
        xml.start("location").attribute("localType", "visitors address");
        let mut place: Vec<_> = self.all("municipalityPostalcode").map(Slot::take).collect();
        place.sort_by_key(|part| !part.starts_with(|c: char| c.is_ascii_digit()));
        xml.leaf("country", self.first("country").unwrap_or_default()).leaf("municipalityPostalcode", &place.join(" "));
        self.first("street").map(|street| xml.leaf("street", street));
        xml.end();
        for name in ["telephone", "fax", "email", "webpage"] {
            for slot in self.all(name) {
                xml.start(name);
                if !matches!(name, "telephone" | "fax")
                    && (name == "email" || super::is_iri(slot.peek()))
                    && !slot.peek().contains([' ', '%', '#'])
                {
                    xml.attribute("href", slot.peek());
                }
                xml.text(slot.take()).end();
            }
        }
        for name in ["repositorhist", "holdings"].into_iter().filter(|name| self.all(name).next().is_some()) {
            xml.start(name).start("descriptiveNote");
            self.all(name)
                .flat_map(|slot| slot.take().split("\n\n"))
                .for_each(|paragraph| _ = xml.leaf("p", paragraph));
            xml.end().end();
        }
        xml.start("timetable").leaf("opening", self.first("opening").unwrap_or_default()).end();
        for question in ["access", "accessibility"] {
            xml.start(question).attribute("question", self.supply(question, "no")).end();
        }
    }
}
