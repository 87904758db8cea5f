//! Units to entities.

use std::io::Write;

use super::Outline;
use crate::crosswalk::{Export, Slot};
use crate::error::Result;
use crate::formats::Packaging;
use crate::model::{Unit, context};
use crate::xml::Writer;

impl Outline {
    pub fn write(&self, export: &Export, sink: &mut dyn Write) -> Result<Packaging> {
        let mut xml = Writer::new(sink);
        xml.start(self.root).attribute("xmlns", &self.namespace());
        let implied = context::implied(export.records);
        for unit in export.records.units.iter().chain(&export.records.context).chain(&implied) {
            self.entity(export, unit, &mut xml);
        }
        xml.finish()?;
        Ok(Packaging::Single)
    }

    fn entity(&self, export: &Export, unit: &Unit, xml: &mut Writer) {
        let kind = self.entities.iter().position(|(level, _)| *level == unit.level).unwrap_or(0);
        xml.start(self.entities[kind].1).attribute("id", &unit.id);
        if let Some((name, texts)) = self.entity_type {
            self.open(xml, "", name).text(texts[kind]).end();
        }
        let level =
            if kind == 0 { export.level(self.standard, unit).or_else(|| export.level_name(unit)) } else { None };
        match level {
            Some(level) => _ = self.open(xml, "", self.level).text(level).end(),
            None if kind > 0 => export.level_as(unit, self.entities[kind].1, None),
            None => {}
        }
        let slots = export.slots(self.standard, unit);
        slots.iter().filter(|slot| !slot.is_extension()).for_each(|slot| self.value(xml, "", slot));
        let extensions =
            slots.iter().filter(|slot| slot.is_extension() && !slot.peek().is_empty() && !slot.statement().internal);
        let mut pairs: Vec<_> = extensions.map(|slot| (slot.term.to_owned(), slot.take().to_owned())).collect();
        pairs.extend(export.parcels(unit, &[(self.standard, &slots)], |_| false));
        pairs.extend(if kind == 0 { export.level_parcel(self.standard, unit, level) } else { Vec::new() });
        for (name, text) in pairs {
            xml.start("extension").attribute("nombre", &name).text(&text).end();
        }
        unit.children.iter().for_each(|child| self.entity(export, child, xml));
        xml.end();
    }

    fn open<'x, 'w>(&self, xml: &'x mut Writer<'w>, group: &str, name: &str) -> &'x mut Writer<'w> {
        xml.start(name);
        match self.vocabulary().get(group, name).flatten() {
            Some(number) => xml.attribute("numero", number),
            None => xml,
        }
    }

    fn value(&self, xml: &mut Writer, group: &str, slot: &Slot) {
        let vocabulary = self.vocabulary();
        if vocabulary.get(group, slot.term).is_none() {
            return slot.refuse(&format!("the schema has no {} there", slot.term));
        }
        self.open(xml, group, slot.term);
        if vocabulary.elements.keys().any(|(group, _)| group == slot.term) {
            slot.parts.iter().for_each(|member| self.value(xml, slot.term, member));
            xml.end();
            return;
        }
        let mut used: Vec<_> =
            slot.conditions().iter().map(|(name, value)| (xml.attribute(name, value), name.as_str()).1).collect();
        for part in slot.parts.iter().filter(|part| vocabulary.is_qualifier(part.term) && part.is_plain()) {
            if !used.contains(&part.term) {
                used.push(part.term);
                xml.attribute(part.term, part.take());
            }
        }
        if let Some(language) = &slot.statement().language {
            xml.attribute("lengua", language);
        }
        if slot.statement().internal {
            xml.attribute("audiencia", "interna");
        }
        xml.text(slot.take()).end();
    }
}
