//! Entities to units.

use super::Outline;
use crate::crosswalk::{Field, Import};
use crate::error::{Error, Result};
use crate::formats::{Text, attributes, place};
use crate::model::{Records, Unit};
use crate::report::Source;
use crate::text::fold;
use crate::xml::Element;

impl Outline {
    pub fn read(&self, texts: &[Text], import: &mut Import) -> Result<Records> {
        let mut records = Records::default();
        for text in texts {
            let root = text.xml(import)?;
            let source = place(&text.source(), &root);
            for element in root.elements() {
                let source = place(&source, element);
                let Some(kind) = self.entities.iter().position(|(_, name)| element.is(name)) else {
                    return Err(Error::input(
                        source,
                        format!("<{}> is not an entity of {}", element.name(), self.standard),
                    ));
                };
                records.push(self.unit(element, kind, source, import));
            }
        }
        Ok(records)
    }

    fn unit(&self, element: &Element, kind: usize, source: Source, import: &mut Import) -> Unit {
        let stated = element.child(self.level).filter(|_| kind == 0);
        let mut unit = import.unit(self.standard, stated.map(|level| field(level, &source)), &source);
        unit.id = element.attribute("id").unwrap_or_default().to_owned();
        if kind > 0 {
            unit.level = self.entities[kind].0;
        }
        let mut fields = Vec::new();
        for child in element.elements().filter(|child| !stated.is_some_and(|stated| std::ptr::eq(stated, *child))) {
            if kind == 0 && child.is(self.entities[0].1) {
                unit.children.push(self.unit(child, 0, place(&source, child), import));
            } else if self
                .entity_type
                .is_some_and(|(name, texts)| child.is(name) && fold(&child.text()) == fold(texts[kind]))
            {
                unit.restate_level(child.text().trim(), place(&source, child));
            } else if let Some(name) = child.attribute("nombre").filter(|_| child.is("extension")) {
                fields.push(Field::new(name, child.text(), place(&source, child)));
            } else {
                fields.push(field(child, &source));
            }
        }
        import.fill(self.standard, &mut unit, fields);
        unit
    }
}

fn field(element: &Element, parent: &Source) -> Field {
    let source = place(parent, element);
    let mut parts = attributes(element, &source, |name| {
        (!["numero", "lengua", "audiencia"].contains(&name)).then(|| name.to_owned())
    });
    parts.extend(element.elements().map(|member| field(member, &source)));
    Field {
        language: element.attribute("lengua").map(str::to_owned),
        internal: element.attribute("audiencia").is_some(),
        ..Field::new(element.name(), element.own_text(), source).with_parts(parts)
    }
}
