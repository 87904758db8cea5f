//! Values given beside the records: Toolkit metadata files and `--set`.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::{Options, naming};
use crate::crosswalk::{Field, Import, Ledger};
use crate::error::Result;
use crate::formats::Text;
use crate::formats::eni::toolkit;
use crate::model::{Level, Levels, Origin, Records, Statement, Unit};
use crate::report::{Finding, Outcome, Source};
use crate::text::fold;

pub struct Supplement<'a, 'i> {
    pub import: &'a mut Import<'i>,
    pub ledger: &'a Ledger,
    /// Whether the ENI bytes will be passed on, so that what they say cannot be changed.
    pub keeps_bytes: bool,
}

impl Supplement<'_, '_> {
    /// `found` are the metadata files that lay among the input; the options' own take their place.
    pub fn apply(
        &mut self,
        records: &mut Records,
        given: [Vec<Text>; 2],
        found: Vec<Text>,
        options: &Options,
    ) -> Result<()> {
        let mut files = [Vec::new(), Vec::new()];
        for (kind, texts) in given.iter().enumerate() {
            for text in texts {
                files[kind].push((text.clone(), toolkit::read(text, self.import)?));
            }
        }
        for text in found {
            let fields = toolkit::read(&text, self.import)?;
            let kind = usize::from(self.is_for_documentos(&text, &fields));
            if given[kind].is_empty() {
                files[kind].push((text, fields));
            } else if !given[kind].iter().any(|other| other.file.stem() == text.file.stem()) {
                self.import.findings.push(Finding::new("read.ignored/superseded", &[]).at(&text.source()));
            }
        }
        let [for_expedientes, for_documentos] = files;
        self.apply_files(records, Level::Expediente, for_expedientes);
        self.apply_files(records, Level::Documento, for_documentos);
        self.apply_settings(records, &options.set)
    }

    fn is_for_documentos(&mut self, text: &Text, fields: &[Field]) -> bool {
        let name = fold(text.file.stem());
        let mut only_for_expedientes = |field| {
            self.import.named(&["pgdeja"], Level::Documento, field).is_none()
                && self.import.named(&["pgdeja"], Level::Expediente, field).is_some()
        };
        name.starts_with("doc") || !(name.starts_with("exp") || fields.iter().any(&mut only_for_expedientes))
    }

    /// A file that names a unit is for it alone. One for all documentos only fills their gaps.
    fn apply_files(&mut self, records: &mut Records, level: Level, files: Vec<(Text, Vec<Field>)>) {
        let files_of_level: Vec<_> = records
            .files()
            .into_iter()
            .flat_map(|(_, file)| file.tree().take(if level == Level::Documento { usize::MAX } else { 1 }))
            .collect();
        let ids: HashSet<_> =
            files_of_level.iter().filter(|unit| unit.level == level).map(|unit| unit.id.clone()).collect();
        let (mut own, mut shared) = (HashMap::<String, Vec<Field>>::new(), Vec::new());
        for (text, mut fields) in files {
            let named = fields
                .iter()
                .position(|field| fold(&field.term) == "identificador")
                .map(|position| fields.remove(position).value.trim().to_owned());
            let in_name = text.file.stem().find("ES_").map(|start| &text.file.stem()[start..]);
            let in_name = in_name.map(|name| {
                name.char_indices()
                    .map(|(at, _)| &name[..at])
                    .chain([name])
                    .rfind(|id| ids.contains(*id))
                    .unwrap_or(name)
                    .to_owned()
            });
            match named.or(in_name) {
                Some(id) if ids.contains(&id) => own.entry(id).or_default().extend(fields),
                Some(id) if level == Level::Documento || ids.len() != 1 => {
                    self.unused(&fields, Finding::new("read.ignored/no-such-unit", &[&id]).at(&text.source()))
                }
                _ if ids.is_empty() => {
                    self.unused(&fields, Finding::new("read.ignored/no-such-unit", &[level.name()]).at(&text.source()))
                }
                _ => shared.extend(fields),
            }
        }
        let mut used = vec![false; shared.len()];
        records.walk_mut(|unit| {
            if !ids.contains(&unit.id) {
                return;
            }
            let mut statements = |fields: &[Field]| {
                fields.iter().map(|field| toolkit::statement(self.import, level, field)).collect::<Vec<_>>()
            };
            let (own, shared) = (statements(own.get(&unit.id).map_or(&[], Vec::as_slice)), statements(&shared));
            let is_gap = |statement: &Statement| {
                !own.iter().any(|own| own.element == statement.element)
                    && (level != Level::Documento || unit.all(&statement.element).next().is_none())
            };
            let mut taken: Vec<_> = shared
                .into_iter()
                .zip(&mut used)
                .filter(|(statement, _)| is_gap(statement))
                .map(|(statement, used)| (statement, *used = true).0)
                .collect();
            taken.extend(own);
            self.replace(unit, taken);
        });
        for (field, _) in shared.iter().zip(used).filter(|(_, used)| !used) {
            self.ledger.remove(
                "",
                &toolkit::statement(self.import, level, field),
                Outcome::Dropped,
                "every unit has a value of its own",
            );
        }
    }

    fn unused(&mut self, fields: &[Field], finding: Finding) {
        fields.iter().for_each(|field| {
            self.ledger.remove("", &Import::extension("eni", field), Outcome::Dropped, &finding.message)
        });
        self.import.findings.push(finding);
    }

    fn apply_settings(&mut self, records: &mut Records, settings: &[(String, String)]) -> Result<()> {
        let mut named = IndexMap::<&str, Vec<&str>>::new();
        settings.iter().for_each(|(name, value)| named.entry(name).or_default().push(value));
        let mut for_one = IndexMap::<&str, Vec<Setting>>::new();
        for (full_name, values) in named {
            let (name, unit) = full_name.split_once('@').map_or((full_name, None), |(name, unit)| (name, Some(unit)));
            let narrowed = name.split_once('.').and_then(|(level, name)| Some((Level::named(level)?, name)));
            let (only, name) = narrowed.map_or((None, name), |(level, name)| (Some(level), name));
            let fields = values.into_iter().map(|value| Field::new(name, value, Source::setting(full_name))).collect();
            let setting = Setting { fields, only, standards: naming::standards_for(self.import, name)? };
            if let Some(unit) = unit {
                for_one.entry(unit).or_default().push(setting);
                continue;
            }
            let applied = records
                .units
                .iter_mut()
                .chain(&mut records.context)
                .fold(false, |applied, unit| self.set(&setting, unit, false) | applied);
            if !applied {
                self.unused(&setting.fields, Finding::new("read.ignored/no-such-unit", &[full_name]));
            }
        }
        self.set_each(records, for_one);
        Ok(())
    }

    /// Settings that name their unit. They come last, and so win over those for all.
    fn set_each(&mut self, records: &mut Records, mut settings: IndexMap<&str, Vec<Setting>>) {
        let mut unused = Vec::new();
        records.walk_mut(|unit| {
            for setting in settings.swap_remove(unit.id.as_str()).into_iter().flatten() {
                let statements: Vec<_> =
                    setting.fields.iter().filter_map(|field| self.resolve(&setting, field, unit.level)).collect();
                unused.extend(statements.is_empty().then_some(setting));
                self.replace(unit, statements);
            }
        });
        for Setting { fields, .. } in unused.into_iter().chain(settings.into_values().flatten()) {
            self.unused(&fields, Finding::new("read.ignored/no-such-unit", &[&fields[0].source.file]));
        }
    }

    /// Overrides at the top, and below it where the element is one that units inherit. Otherwise it fills gaps.
    fn set(&mut self, setting: &Setting, unit: &mut Unit, set_above: bool) -> bool {
        let mut statements: Vec<_> =
            setting.fields.iter().filter_map(|field| self.resolve(setting, field, unit.level)).collect();
        let applies = !statements.is_empty();
        let stays_out = |statement: &Statement| {
            let inherited = statement.definition().is_some_and(|element| element.inherited);
            let has_own = unit.all(&statement.element).next().is_some();
            let is_file = matches!(unit.level, Level::Expediente | Level::Documento)
                && !setting.standards.iter().any(|standard| !["pgdeja", "caib"].contains(standard));
            set_above
                && setting.only.is_none()
                && if has_own { !inherited } else { !is_file || (inherited && setting.standards != ["caib"]) }
        };
        statements.retain(|statement| !stays_out(statement));
        self.replace(unit, statements);
        let holds_files = unit.level != Level::Expediente
            && unit.children.iter().any(|child| child.tree().any(|below| below.first("ntiVersion").is_some()));
        unit.children
            .iter_mut()
            .fold(applies, |applied, child| self.set(setting, child, set_above || (applies && !holds_files)) | applied)
    }

    fn resolve(&mut self, setting: &Setting, field: &Field, level: Level) -> Option<Statement> {
        let mut statement = naming::statement(self.import, &setting.standards, level, field)?;
        statement.origin = Origin::Supplied(format!("given with {}", field.source.file));
        let levels = statement.definition().map_or(Levels::ALL, |element| element.levels);
        let in_scope =
            setting.only.map_or(level.is_in_tree() || !levels.contains(Level::Expediente), |only| only == level);
        (in_scope && levels.contains(level)).then_some(statement)
    }

    /// Puts the statements in place of those of the same elements. One with no value only removes.
    fn replace(&mut self, unit: &mut Unit, mut statements: Vec<Statement>) {
        statements.retain(|new| !unit.all(&new.element).any(|old| old.is_sealed() && old.value == new.value));
        for new in &statements {
            // A name in an ENI 2.0 index is only a default for the one that goes beside it.
            let stays = |old: &Statement| {
                self.keeps_bytes
                    && old.is_sealed()
                    && (old.element == "title"
                        || old.element == "description"
                        || old.source.path.as_ref().is_some_and(|path| path.contains("/metadatosAdicionales")))
            };
            let replaced = unit.remove(|old| old.element == new.element && !stays(old));
            for old in &replaced {
                let is_signed = old.origin == Origin::Indexed || unit.first("signature").is_some();
                if old.is_sealed() && self.keeps_bytes && is_signed {
                    self.import.findings.push(
                        Finding::new("eni.sealed", &[&new.element, &new.value, &old.value])
                            .on(&unit.id)
                            .at(&old.source),
                    );
                } else if old.origin == Origin::Sealed {
                    unit.original = None;
                }
                if old.value != new.value {
                    self.ledger.remove(&unit.id, old, Outcome::Dropped, &format!("replaced by {}", new.source.file));
                }
            }
        }
        statements
            .into_iter()
            .filter(|statement| !statement.value.is_empty())
            .for_each(|statement| unit.add(statement));
    }
}

struct Setting {
    /// One for each time the name was given.
    fields: Vec<Field>,
    only: Option<Level>,
    standards: Vec<&'static str>,
}
