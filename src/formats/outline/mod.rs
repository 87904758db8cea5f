//! e-EMGDE and NEDA. Neither has an official XML encoding, so both use the same plain one of ours:
//! nested entities, each a list of values. `schemas/emgde.xsd` and `schemas/neda.xsd` define the names.

mod reader;
mod writer;

use std::collections::HashMap;
use std::sync::OnceLock;

use super::HOME;
use crate::crosswalk::Row;
use crate::model::Level;
use crate::xml::{self, Element};

pub struct Outline {
    standard: &'static str,
    root: &'static str,
    /// The element of each kind of entity. The first is for every unit of the tree.
    entities: [(Level, &'static str); 5],
    /// The element that holds a unit's level.
    level: &'static str,
    /// The element that repeats the kind of entity, and its text for each.
    entity_type: Option<(&'static str, [&'static str; 5])>,
    xsd: &'static str,
    vocabulary: OnceLock<Vocabulary>,
}

pub static EMGDE: Outline = Outline {
    standard: "emgde",
    root: "eEMGDE",
    entities: [
        (Level::Otro, "documento"),
        (Level::Agent, "agente"),
        (Level::Activity, "actividad"),
        (Level::Rule, "regulacion"),
        (Level::Relation, "relacion"),
    ],
    level: "Categoria",
    entity_type: Some(("TipoEntidad", ["Documento", "Agente", "Actividad", "Regulación", "Relación"])),
    xsd: include_str!("../../../schemas/emgde.xsd"),
    vocabulary: OnceLock::new(),
};

pub static NEDA: Outline = Outline {
    standard: "neda",
    root: "neda",
    entities: [
        (Level::Otro, "documento"),
        (Level::Agent, "agente"),
        (Level::Activity, "funcion"),
        (Level::Rule, "norma"),
        (Level::Relation, "relacion"),
    ],
    level: "DOC_TIPOENT",
    entity_type: None,
    xsd: include_str!("../../../schemas/neda.xsd"),
    vocabulary: OnceLock::new(),
};

/// The names that the schema allows.
#[derive(Default)]
struct Vocabulary {
    /// By group (empty for the entity itself) and name: the number, where it has one.
    elements: HashMap<(String, String), Option<String>>,
    attributes: Vec<String>,
}

impl Vocabulary {
    fn learn(&mut self, declaration: &Element, group: &str) {
        let name = declaration.attribute("name").unwrap_or_default();
        if declaration.is("attribute") {
            self.attributes.push(name.to_owned());
        } else if declaration.is("element") && declaration.attribute("type").is_none_or(|kind| kind == "Value") {
            self.elements
                .insert((group.to_owned(), name.to_owned()), declaration.attribute("id").map(|id| id[1..].to_owned()));
        }
        declaration
            .elements()
            .for_each(|child| self.learn(child, if declaration.is("element") { name } else { group }));
    }

    fn get(&self, group: &str, name: &str) -> Option<Option<&str>> {
        self.elements.get(&(group.to_owned(), name.to_owned())).map(Option::as_deref)
    }

    fn is_qualifier(&self, name: &str) -> bool {
        !["id", "nombre", "numero", "lengua", "audiencia"].contains(&name)
            && self.attributes.iter().any(|known| known == name)
    }
}

impl Outline {
    pub fn namespace(&self) -> String {
        format!("{HOME}xsd/{}/1", self.standard)
    }

    fn vocabulary(&self) -> &Vocabulary {
        self.vocabulary.get_or_init(|| {
            let schema =
                xml::parse(self.standard, &self.xsd.to_owned().into(), &[]).expect("the built-in schema is XML").root;
            let mut vocabulary = Vocabulary::default();
            schema.all("complexType").for_each(|declaration| vocabulary.learn(declaration, ""));
            vocabulary
        })
    }

    /// Whether the schema has a place for the row's field.
    pub fn can_write(&self, row: &Row) -> bool {
        let vocabulary = self.vocabulary();
        let placed = match row.path.as_str() {
            "" => row.term != self.level && vocabulary.get("", &row.term).is_some(),
            "." => {
                vocabulary.is_qualifier(&row.term)
                    || vocabulary.elements.keys().any(|(group, name)| !group.is_empty() && *name == row.term)
            }
            _ => false,
        };
        placed && row.conditions.iter().all(|(name, _)| vocabulary.is_qualifier(name))
    }
}
