//! One row of a table: a term of a standard, and the element or code of the profile it stands for.

use percent_encoding::percent_decode_str;

use super::sssom::{BUILT_IN_PREFIXES, Sheet};
use super::transform::Transform;
use crate::model::{Element, Levels, Profile};
use crate::report::{Finding, Source};
use crate::text::fold;

const NO_TERM: &str = "sssom:NoTermFound";
const PROFILE_PREFIX: &str = "pas:";
/// The closed list of SSSOM 1.0.
const JUSTIFICATIONS: [&str; 9] = [
    "MappingReview",
    "MappingChaining",
    "LogicalReasoning",
    "ManualMappingCuration",
    "LexicalMatching",
    "CompositeMatching",
    "UnspecifiedMatching",
    "LexicalSimilarityThresholdMatching",
    "SemanticSimilarityThresholdMatching",
];

/// What the profile has for a term.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    Element(&'static Element),
    Code {
        list: &'static str,
        code: &'static str,
    },
    /// The profile has nothing: the field is kept as an extension.
    Nothing,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub subject: String,
    /// The subject without the standard's own prefix, percent-decoded. Empty for a known gap.
    /// `<standard>-alt:` counts as its own: it marks names met in files that today's edition does not have.
    pub term: String,
    pub label: String,
    pub predicate: String,
    pub object: String,
    pub target: Target,
    pub levels: Levels,
    /// Where the field sits: empty for the unit itself, `.` for inside its parent's field.
    pub path: String,
    /// Qualifiers with a fixed value: written with the field, and needed to read it.
    pub conditions: Vec<(String, String)>,
    pub transform: Transform,
    pub reads: bool,
    pub writes: bool,
    pub comment: String,
    /// The columns that change what the row does, other than subject, predicate and object.
    settings: Vec<(&'static str, String)>,
    pub source: Source,
}

impl Row {
    pub fn is_exact(&self) -> bool {
        self.predicate == "skos:exactMatch"
    }

    pub fn is_gap(&self) -> bool {
        self.subject == NO_TERM
    }

    pub fn element(&self) -> Option<&'static Element> {
        match self.target {
            Target::Element(element) => Some(element),
            _ => None,
        }
    }

    /// The field as people would name it: `origination/corpname[role=x]`.
    pub fn place(&self) -> String {
        let path = if matches!(self.path.as_str(), "" | ".") { String::new() } else { format!("{}/", self.path) };
        let conditions: String = self.conditions.iter().map(|(name, value)| format!("[{name}={value}]")).collect();
        format!("{path}{}{conditions}", self.term)
    }

    /// Every cell that changes what the row does.
    pub fn effect(&self) -> String {
        let settings: String = self.settings.iter().map(|(column, value)| format!(" {column}={value}")).collect();
        format!("{} {} {}{settings}", self.subject, self.predicate, self.object)
    }

    /// Why a value that passes through this row is approximate.
    pub fn caveat(&self) -> Option<String> {
        (!self.is_exact()).then(|| match self.comment.as_str() {
            "" => format!("{} is a {} of {}", self.object, self.predicate, self.subject),
            comment => comment.to_owned(),
        })
    }

    /// The row, or every fault in it.
    pub fn parse(
        standard: &str,
        sheet: &Sheet,
        record: &csv::StringRecord,
        source: Source,
    ) -> Result<Self, Vec<Finding>> {
        let cell = |column| sheet.cell(record, column);
        let mut faults = Vec::new();
        let mut refuse = |column: &str, allowed: &str| {
            faults.push(Finding::new("crosswalk.cell", &[column, sheet.cell(record, column), allowed]));
        };
        let (subject, predicate, object) = (cell("subject_id"), cell("predicate_id"), cell("object_id"));
        // The object is broader in a broadMatch, so it cannot tell which narrower term to write; and the reverse.
        let (mut reads, mut writes) = match predicate {
            "skos:exactMatch" | "skos:closeMatch" | "skos:relatedMatch" => (true, true),
            "skos:broadMatch" => (true, false),
            "skos:narrowMatch" => (false, true),
            _ => {
                refuse("predicate_id", "skos:exactMatch, closeMatch, broadMatch, narrowMatch, relatedMatch");
                (true, true)
            }
        };
        match fold(cell("ext_direction")).as_str() {
            "" => {}
            "read" if reads => writes = false,
            "write" if writes => reads = false,
            _ => refuse("ext_direction", "read (not with narrowMatch), write (not with broadMatch)"),
        }
        if !cell("mapping_justification").strip_prefix("semapv:").is_some_and(|name| JUSTIFICATIONS.contains(&name)) {
            refuse("mapping_justification", "semapv:UnspecifiedMatching, semapv:LexicalMatching, …");
        }
        if !cell("predicate_modifier").is_empty() {
            refuse("predicate_modifier", "(empty)");
        }
        let levels = cell("ext_level").parse().unwrap_or_else(|_| {
            refuse(
                "ext_level",
                &format!("unit, set, {}", Levels::ALL.iter().map(|level| level.name()).collect::<Vec<_>>().join(", ")),
            );
            Levels::ALL
        });
        let conditions = cell("ext_condition").split('|').filter(|condition| !condition.is_empty());
        let conditions = conditions.map(|condition| {
            condition.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.trim().to_owned()))
        });
        let conditions = conditions.collect::<Option<_>>().unwrap_or_else(|| {
            refuse("ext_condition", "name=value|name=value");
            Vec::new()
        });
        let found = target(object);
        let kind = match found {
            Some(Target::Element(element)) => Some(element.kind),
            _ => None,
        };
        let transform = Transform::named(cell("ext_transform"), kind).unwrap_or_else(|allowed| {
            if found.is_some() {
                refuse("ext_transform", &allowed);
            }
            Transform::None
        });
        for curie in [subject, object] {
            let prefix = curie
                .split_once(':')
                .filter(|(_, name)| !name.is_empty() && !name.starts_with("//"))
                .map(|(prefix, _)| prefix);
            if !prefix.is_some_and(|prefix| {
                BUILT_IN_PREFIXES.contains(&prefix) || sheet.header.curie_map.contains_key(prefix)
            }) {
                faults.push(Finding::new("crosswalk.prefix", &[curie]));
            }
        }
        if found.is_none() {
            faults.push(Finding::new("crosswalk.element", &[object]));
        }
        let Some(target) = found.filter(|_| faults.is_empty()) else {
            return Err(faults.into_iter().map(|fault| fault.at(&source)).collect());
        };
        let is_mapping = subject != NO_TERM && object != NO_TERM;
        let own = subject.strip_prefix(standard).and_then(|rest| rest.strip_prefix(':').or(rest.strip_prefix("-alt:")));
        let term = own.unwrap_or(subject);
        let settings = ["ext_level", "ext_path", "ext_condition", "ext_transform", "ext_direction"]
            .map(|column| (column, cell(column)));
        Ok(Self {
            subject: subject.to_owned(),
            term: if subject == NO_TERM {
                String::new()
            } else {
                percent_decode_str(term).decode_utf8_lossy().into_owned()
            },
            label: cell("subject_label").to_owned(),
            predicate: predicate.to_owned(),
            object: object.to_owned(),
            target,
            levels,
            path: cell("ext_path").to_owned(),
            conditions,
            transform,
            reads: reads && is_mapping,
            writes: writes && is_mapping,
            comment: cell("comment").to_owned(),
            settings: settings
                .into_iter()
                .filter(|(_, value)| !value.is_empty())
                .map(|(column, value)| match column {
                    "ext_path" | "ext_condition" => (column, value.to_owned()),
                    _ => (column, value.to_lowercase()),
                })
                .collect(),
            source,
        })
    }
}

/// `pas:element`, or `pas:list.code`.
fn target(object: &str) -> Option<Target> {
    if object == NO_TERM {
        return Some(Target::Nothing);
    }
    let name = object.strip_prefix(PROFILE_PREFIX)?;
    match name.split_once('.') {
        None => Profile::element(name).map(Target::Element),
        Some((list, code)) => {
            let (list, _) = Profile::get().lists.get_key_value(list)?;
            Some(Target::Code { list, code: Profile::code(list, code)?.code })
        }
    }
}
