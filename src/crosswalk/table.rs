//! One version of one standard's crosswalk, indexed for both directions.

use std::collections::{BTreeMap, HashMap};

use rustc_hash::FxHashMap;

use super::row::{Row, Target};
use super::set::TableFile;
use super::sssom::Sheet;

use crate::error::{Error, Result};
use crate::model::{Element, Kind, Level};
use crate::report::{Finding, Source};
use crate::text::{fold, short_hash};

/// The tables that map one standard to the profile.
#[derive(Debug)]
pub struct Crosswalk {
    standard: String,
    version: String,
    /// How reports name the version: edited tables get a mark, so that they never pass for a released one.
    pub(super) reported_version: String,
    files: Vec<TableFile>,
    pub(crate) prefixes: BTreeMap<String, String>,
    pub(crate) rows: Vec<Row>,
    /// Rows of elements by folded term, those with more conditions first.
    by_term: HashMap<String, Vec<usize>>,
    by_element: FxHashMap<&'static str, Vec<usize>>,
    by_list: FxHashMap<&'static str, Vec<usize>>,
}

impl Crosswalk {
    /// Loads the tables of one version, or gives every fault in them.
    pub(crate) fn load(files: Vec<TableFile>) -> Result<Self> {
        let (crosswalk, faults) = Self::load_what_is_sound(files)?;
        if faults.is_empty() { Ok(crosswalk) } else { Err(Error::Crosswalk(faults)) }
    }

    /// The sound rows, and the faults of the others.
    pub(crate) fn load_what_is_sound(files: Vec<TableFile>) -> Result<(Self, Vec<Finding>)> {
        let (mut faults, mut rows, mut prefixes) = (Vec::new(), Vec::new(), BTreeMap::new());
        let mut identity: Option<(String, String)> = None;
        for file in &files {
            let text = file.text()?;
            let Some(sheet) = Sheet::parse(&file.name, &text, &mut faults) else { continue };
            let source = Source::file(file.name.as_str());
            let standard = sheet.header.subject_source.as_deref().and_then(|curie| curie.split(':').next());
            let (Some(standard), Some(version)) = (standard, &sheet.header.mapping_set_version) else { continue };
            let first = identity.get_or_insert_with(|| (standard.to_owned(), version.clone()));
            if (first.0.as_str(), &first.1) != (standard, version) {
                let (this, other) = (format!("{standard}@{version}"), format!("{}@{}", first.0, first.1));
                faults.push(Finding::new("crosswalk.header/mixed", &[&this, &other]).at(&source.clone().at_line(1)));
            }
            for (line, record) in &sheet.records {
                match Row::parse(standard, &sheet, record, source.clone().at_line(*line)) {
                    Ok(row) => rows.push(row),
                    Err(found) => faults.extend(found),
                }
            }
            prefixes.extend(sheet.header.curie_map);
        }
        let (standard, version) = identity.unwrap_or_default();
        let (by_term, by_element, by_list) = Default::default();
        let mut crosswalk = Self {
            standard,
            reported_version: version.clone(),
            version,
            files,
            prefixes,
            rows,
            by_term,
            by_element,
            by_list,
        };
        crosswalk.index();
        faults.extend(crosswalk.conflicts());
        Ok((crosswalk, faults))
    }

    fn index(&mut self) {
        for (index, row) in self.rows.iter().enumerate() {
            match row.target {
                Target::Element(element) => {
                    self.by_element.entry(element.id).or_default().push(index);
                    self.by_term.entry(fold(&row.term)).or_default().push(index);
                }
                Target::Code { list, .. } => self.by_list.entry(list).or_default().push(index),
                Target::Nothing => {}
            }
        }
        for rows in self.by_term.values_mut() {
            rows.sort_by_key(|index| std::cmp::Reverse(self.rows[*index].conditions.len()));
        }
    }

    /// Pairs of rows that would both read one field, or both write one value.
    fn conflicts(&self) -> Vec<Finding> {
        let mut faults = BTreeMap::new();
        for group in self.by_term.values().chain(self.by_element.values()).chain(self.by_list.values()) {
            let terms: Vec<_> = group.iter().map(|index| fold(&self.rows[*index].term)).collect();
            for (a, b) in (0..group.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
                let (first, second) = (&self.rows[group[a].min(group[b])], &self.rows[group[a].max(group[b])]);
                let parents = [first, second].map(|row| row.element().map(|element| element.parent));
                let nested = [first, second].map(|row| row.path == ".");
                let same_field =
                    terms[a] == terms[b] && first.path == second.path && first.conditions == second.conditions;
                let line = first.source.to_string();
                let fault = if !first.levels.overlaps(second.levels) {
                    continue;
                } else if first.reads && second.reads && same_field && (!nested[0] || parents[0] == parents[1]) {
                    Finding::new("crosswalk.conflict/read", &[&second.subject, &second.object, &first.object, &line])
                } else if first.writes && second.writes && first.object == second.object && nested[0] == nested[1] {
                    Finding::new("crosswalk.conflict/write", &[&second.object, &second.subject, &first.subject, &line])
                } else {
                    continue;
                };
                faults.insert(group[a].max(group[b]), fault.at(&second.source));
            }
        }
        faults.into_values().collect()
    }

    /// The standard it maps, such as `eni`.
    pub fn standard(&self) -> &str {
        &self.standard
    }

    /// Its `mapping_set_version`.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// The tables as they were loaded.
    pub fn files(&self) -> &[TableFile] {
        &self.files
    }

    /// A digest of what its rows do. Comments, labels and the way the file was saved do not count.
    pub fn fingerprint(&self) -> String {
        let mut rows: Vec<_> = self.rows.iter().map(Row::effect).collect();
        rows.sort();
        short_hash(&format!("{rows:?}{:?}", self.prefixes))
    }

    fn select<'a>(&'a self, indexes: Option<&'a Vec<usize>>) -> impl Iterator<Item = &'a Row> + Clone + use<'a> {
        indexes.into_iter().flatten().map(|index| &self.rows[*index])
    }

    pub(crate) fn reading<'a>(&'a self, term: &str, level: Level) -> impl Iterator<Item = &'a Row> + use<'a> {
        let rows = self.by_term.get(term).or_else(|| self.by_term.get(&fold(term)));
        self.select(rows).filter(move |row| row.reads && row.levels.contains(level))
    }

    /// The rows of an element, gaps included.
    pub(crate) fn rows_of<'a>(&'a self, element: &str) -> impl Iterator<Item = &'a Row> + Clone + use<'a> {
        self.select(self.by_element.get(element))
    }

    /// The rows a name given by a person can mean: a term, with or without its prefix, group or path;
    /// or an e-EMGDE name, of which only the number counts.
    pub(crate) fn named(&self, name: &str) -> Vec<&Row> {
        let number = |name: &str| {
            let digits = name.get(..6).filter(|start| start.eq_ignore_ascii_case("eEMGDE")).map(|_| &name[6..])?;
            let digits: String = digits.chars().take_while(|c| c.is_ascii_digit() || *c == '.').collect();
            Some(digits.trim_matches('.').to_owned())
        };
        let readable = |row: &&Row| row.reads && row.element().is_some_and(|element| element.kind != Kind::Group);
        if let Some(wanted) = number(name) {
            return self
                .rows
                .iter()
                .filter(readable)
                .filter(|row| number(&row.label).as_ref() == Some(&wanted))
                .collect();
        }
        let own = name.strip_prefix(&self.standard).and_then(|rest| rest.strip_prefix(':')).unwrap_or(name);
        let last = own.rsplit(['.', '/']).next().unwrap_or(own);
        let found = [name, own, last].into_iter().find_map(|name| self.by_term.get(&fold(name)));
        self.select(found).filter(readable).filter(|row| row.conditions.is_empty() || row.path != ".").collect()
    }

    /// The model's spelling of a field's text and why it is approximate; or why the text is not allowed.
    pub(crate) fn read_value(
        &self,
        row: &Row,
        element: &Element,
        text: &str,
    ) -> Result<(String, Option<String>), String> {
        let Some(codes) = self.codes(row, element) else {
            return Ok((row.transform.read(element, text)?, None));
        };
        let readable = || codes.clone().filter(|code| code.reads);
        let folded = fold(text);
        match readable().find(|code| code.term == text).or_else(|| readable().find(|code| fold(&code.term) == folded)) {
            Some(found @ Row { target: Target::Code { code, .. }, .. }) => Ok(((*code).to_owned(), found.caveat())),
            _ => Err(Element::not_listed(readable().filter(|code| code.writes).map(|code| code.term.as_str()))),
        }
    }

    /// The standard's spelling of a value and why it is approximate; or why it has none.
    pub(crate) fn write_value(
        &self,
        row: &Row,
        element: &Element,
        value: &str,
    ) -> Result<(String, Option<String>), String> {
        let Some(codes) = self.codes(row, element) else {
            let text = row.transform.write(element, value)?;
            let loss = row.transform.loss(element, value, &text);
            return Ok((text, loss.map(str::to_owned)));
        };
        let of_value = || codes.clone().filter(|row| matches!(row.target, Target::Code { code, .. } if code == value));
        match (of_value().find(|code| code.writes), of_value().find(|code| code.is_gap() && !code.comment.is_empty())) {
            (Some(code), _) => Ok((code.term.clone(), code.caveat())),
            (None, Some(gap)) => Err(gap.comment.clone()),
            (None, None) => Err(format!("{} has no code for this value", self.standard)),
        }
    }

    /// The standard's own codes for a field. Where it has none, the profile's are used.
    fn codes(&self, row: &Row, element: &Element) -> Option<impl Iterator<Item = &Row> + Clone> {
        match element.kind {
            Kind::Code(list) if row.transform == super::transform::Transform::None => {
                self.by_list.get(list).map(|rows| self.select(Some(rows)))
            }
            _ => None,
        }
    }

    /// The rows of the levels.
    pub(crate) fn levels(&self) -> impl Iterator<Item = (&Row, Level)> {
        self.select(self.by_list.get("level")).filter_map(|row| match row.target {
            Target::Code { code, .. } => Some((row, Level::named(code)?)),
            _ => None,
        })
    }
}
