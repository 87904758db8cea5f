//! Versions of crosswalks: built in, drafted, published.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::Service;
use crate::bytes::Input;
use crate::convert::tables::{Effect, effects, format_of, load_tables};
use crate::convert::{Format, Options};
use crate::crosswalk::{Crosswalk, Crosswalks, Difference, TableFile, differences};
use crate::error::{Error, Result};

/// Whether a version can still change.
#[derive(Clone, Copy, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum VersionState {
    BuiltIn,
    Draft,
    Published,
}

/// One version of one standard's crosswalk.
#[derive(Serialize, ToSchema)]
pub struct CrosswalkVersion {
    pub standard: String,
    pub version: String,
    pub state: VersionState,
    /// Whether a request that pins no version gets this one.
    pub in_force: bool,
}

/// How two versions differ.
#[derive(Serialize, ToSchema)]
pub struct CrosswalkDiff {
    /// The rows that do something else.
    pub rows: Vec<Difference>,
    /// The values of the sample records whose output would change.
    pub values: Vec<Effect>,
}

fn version(standard: &str, version: &str, state: VersionState) -> CrosswalkVersion {
    CrosswalkVersion { standard: standard.to_owned(), version: version.to_owned(), state, in_force: false }
}

fn immutable(standard: &str, version: &str) -> Error {
    Error::Conflict(format!("{standard}@{version} is published and cannot change; use a new version"))
}

impl Service {
    pub fn crosswalk_versions(&self) -> Result<Vec<CrosswalkVersion>> {
        let built_in =
            Crosswalks::built_in().map(|(standard, number)| version(standard, number, VersionState::BuiltIn));
        let stored = self.store.crosswalk_versions()?;
        let stored = stored.iter().map(|(standard, number, published)| {
            version(standard, number, if *published { VersionState::Published } else { VersionState::Draft })
        });
        let crosswalks = self.options()?.crosswalks;
        let marked = |known: CrosswalkVersion| CrosswalkVersion {
            in_force: crosswalks.get(&known.standard).version() == known.version,
            ..known
        };
        Ok(built_in.chain(stored).map(marked).collect())
    }

    /// The options of a request that sets none, given the versions that have been put in force.
    pub(super) fn options_with(&self, in_force: &[String]) -> Result<Options> {
        let mut options = Options { trust: self.trust.clone(), base_iri: self.base_iri.clone(), ..Options::default() };
        let mut loaded = self.loaded.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        for name in in_force {
            let crosswalk = loaded.get(name).cloned().map_or_else(|| self.crosswalk(name), Ok)?;
            options.crosswalks.pin(loaded.entry(name.clone()).or_insert(crosswalk).clone());
        }
        Ok(options)
    }

    /// Makes a built-in or published version the one that requests get, and that the graph is made with.
    pub fn put_in_force(&self, standard: &str, number: &str) -> Result<CrosswalkVersion> {
        self.crosswalk(&format!("{standard}@{number}"))?;
        let state = match self.store.crosswalk(standard, number)? {
            Some(stored) if !stored.is_published => {
                return Err(Error::Conflict("a draft can still change; publish it first".into()));
            }
            stored => stored.map_or(VersionState::BuiltIn, |_| VersionState::Published),
        };
        self.store.write(|tx| tx.put_in_force(standard, number))?;
        Ok(CrosswalkVersion { in_force: true, ..version(standard, number, state) })
    }

    /// `standard@version`, stored or built in. A name never reaches the file system.
    ///
    /// A stored version comes first, so that it keeps its meaning if a later release builds in the same number.
    pub fn crosswalk(&self, name: &str) -> Result<Arc<Crosswalk>> {
        let stored = name
            .split_once('@')
            .map(|(standard, version)| self.store.crosswalk(standard, version))
            .transpose()?
            .flatten();
        let Some(stored) = stored else { return Crosswalks::find(name) };
        let mut crosswalk = load_tables(stored.files)?;
        if !stored.is_published {
            crosswalk.mark_as_draft();
        }
        Ok(Arc::new(crosswalk))
    }

    /// Loads uploaded tables without storing them.
    pub fn check_crosswalk(tables: &Input) -> Result<CrosswalkVersion> {
        let crosswalk = load_tables(uploaded(tables)?)?;
        Ok(version(crosswalk.standard(), crosswalk.version(), VersionState::Draft))
    }

    /// Stores sound tables as a draft of that version, whatever version their header still names.
    pub fn save_draft(&self, standard: &str, number: &str, tables: &Input) -> Result<CrosswalkVersion> {
        let is_version = number.starts_with(|c: char| c.is_ascii_digit())
            && number.len() <= 40
            && number.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c));
        if !is_version {
            return Err(Error::Usage(format!("{number:?} is not a version; one looks like 1.1.0 or 1.1.0-sevilla")));
        }
        let crosswalk =
            load_tables(uploaded(tables)?.iter().map(|file| file.with_version(number)).collect::<Result<_>>()?)?;
        if crosswalk.standard() != standard {
            return Err(Error::Usage(format!("the tables are of {}, not of {standard}", crosswalk.standard())));
        }
        if Crosswalks::built_in().any(|built_in| built_in == (standard, number))
            || !self.store.save_draft(standard, number, crosswalk.files())?
        {
            return Err(immutable(standard, number));
        }
        Ok(version(standard, number, VersionState::Draft))
    }

    pub fn publish_crosswalk(&self, standard: &str, number: &str) -> Result<CrosswalkVersion> {
        self.crosswalk(&format!("{standard}@{number}"))?;
        self.store.publish_crosswalk(standard, number)?;
        Ok(version(standard, number, VersionState::Published))
    }

    pub fn delete_draft(&self, standard: &str, number: &str) -> Result<()> {
        if self.store.delete_draft(standard, number)? {
            return Ok(());
        }
        self.crosswalk(&format!("{standard}@{number}"))?;
        Err(immutable(standard, number))
    }

    /// Compares a version with `against`, or with the one in force, and tries both on the sample if there is one.
    pub fn diff(
        &self,
        standard: &str,
        number: &str,
        against: Option<&str>,
        sample: &Input,
        to: Option<Format>,
        options: &Options,
    ) -> Result<CrosswalkDiff> {
        let new = self.crosswalk(&format!("{standard}@{number}"))?;
        let in_force = self.options()?.crosswalks;
        let old =
            self.crosswalk(&format!("{standard}@{}", against.unwrap_or_else(|| in_force.get(standard).version())))?;
        let values = if sample.is_empty() {
            Vec::new()
        } else {
            effects(&old, &new, sample, to.unwrap_or_else(|| format_of(standard)), options)?
        };
        Ok(CrosswalkDiff { rows: differences(&old, &new), values })
    }
}

fn uploaded(tables: &Input) -> Result<Vec<TableFile>> {
    let files = TableFile::grouped(tables)?.concat();
    if files.is_empty() { Err(Error::Usage("the body holds no *.sssom.tsv table".into())) } else { Ok(files) }
}
