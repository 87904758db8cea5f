//! The crosswalks built into the binary, and the choice of one version for each standard.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};

use include_dir::{Dir, include_dir};

use super::Crosswalk;
use crate::bytes::Input;
use crate::error::{Error, Result};

/// One `*.sssom.tsv` file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TableFile {
    /// How messages name it.
    pub name: String,
    /// Its content, in any encoding a spreadsheet uses.
    pub bytes: Vec<u8>,
}

impl TableFile {
    /// A table from its name and content.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }

    /// The last step of its name, safe to use as the name of a file.
    pub(crate) fn base_name(&self) -> String {
        let name = crate::text::file_name(self.name.rsplit(['/', '\\']).next().unwrap_or_default());
        if is_table(&name) { name } else { format!("{}.sssom.tsv", name.replace(' ', "-")) }
    }

    /// Its content. Excel for Mac may end lines with a carriage return alone.
    pub(super) fn text(&self) -> Result<String> {
        let text = crate::bytes::decode(&self.bytes.clone().into())?.text.to_text()?;
        Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
    }

    /// The table in UTF-8, with its header naming another version.
    pub(crate) fn with_version(&self, version: &str) -> Result<Self> {
        let text = self.text()?;
        let is_version = |line: &str| line.trim_start_matches(['"', '#', ' ']).starts_with("mapping_set_version:");
        let lines = text.split_inclusive('\n').map(|line| {
            if is_version(line) {
                format!("#mapping_set_version: '{}'\n", version.replace('\'', "''"))
            } else {
                line.to_owned()
            }
        });
        Ok(Self::new(&*self.name, lines.collect::<String>()))
    }

    /// The tables in an input, grouped by the folder they are in.
    pub(crate) fn grouped(input: &Input) -> Result<Vec<Vec<Self>>> {
        let mut folders = BTreeMap::<_, Vec<_>>::new();
        for file in input.files.iter().filter(|file| file.named || is_table(&file.name)) {
            let folder = Path::new(&*file.name).parent().map(Path::to_owned);
            folders.entry(folder).or_default().push(Self::new(&*file.name, file.blob.to_vec()?));
        }
        Ok(folders.into_values().collect())
    }
}

fn is_table(name: &str) -> bool {
    let name = name.to_lowercase();
    name.ends_with(".tsv") || (name.contains(".sssom.") && (name.ends_with(".txt") || name.ends_with(".csv")))
}

/// Parsed on first use: a conversion pays only for the standards it touches.
struct BuiltIn {
    standard: &'static str,
    version: &'static str,
    folder: &'static Dir<'static>,
    loaded: OnceLock<Arc<Crosswalk>>,
}

impl BuiltIn {
    /// By standard, oldest version first.
    fn all() -> &'static [Self] {
        static TABLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/crosswalks");
        static ALL: LazyLock<Vec<BuiltIn>> = LazyLock::new(|| {
            let name =
                |folder: &Dir<'static>| folder.path().file_name().and_then(|name| name.to_str()).unwrap_or_default();
            let versions = TABLES.dirs().flat_map(|standard| standard.dirs().map(move |folder| (standard, folder)));
            let built = versions.map(|(standard, folder)| BuiltIn {
                standard: name(standard),
                version: name(folder),
                folder,
                loaded: OnceLock::new(),
            });
            let mut all: Vec<_> = built.collect();
            all.sort_by_key(|built| {
                (built.standard, built.version.split('.').map(|number| number.parse::<u32>().ok()).collect::<Vec<_>>())
            });
            all
        });
        &ALL
    }

    fn crosswalk(&self) -> &Arc<Crosswalk> {
        self.loaded.get_or_init(|| {
            let files = self.folder.files().map(|file| TableFile::new(file.path().to_string_lossy(), file.contents()));
            Arc::new(
                Crosswalk::load(files.collect()).unwrap_or_else(|error| panic!("a built-in table is broken: {error}")),
            )
        })
    }
}

/// The crosswalk in force for each standard: the latest built-in one, unless another is pinned.
#[derive(Clone, Debug, Default)]
pub struct Crosswalks {
    pinned: Vec<Arc<Crosswalk>>,
}

impl Crosswalks {
    /// Standard and version of each built-in crosswalk.
    pub fn built_in() -> impl Iterator<Item = (&'static str, &'static str)> {
        BuiltIn::all().iter().map(|built| (built.standard, built.version))
    }

    /// The standards that have a crosswalk.
    pub fn standards() -> Vec<&'static str> {
        let mut standards: Vec<_> = Self::built_in().map(|(standard, _)| standard).collect();
        standards.dedup();
        standards
    }

    /// The built-in crosswalk `standard@version`, or the latest of `standard`.
    pub fn find(name: &str) -> Result<Arc<Crosswalk>> {
        let (standard, version) =
            name.split_once('@').map_or((name, None), |(standard, version)| (standard, Some(version)));
        let found = BuiltIn::all()
            .iter()
            .rfind(|built| built.standard == standard && version.is_none_or(|version| version == built.version));
        found.map(|built| built.crosswalk().clone()).ok_or_else(|| {
            let known: Vec<_> = Self::built_in().map(|(standard, version)| format!("{standard}@{version}")).collect();
            Error::NotFound(format!("there is no crosswalk {name}; the built-in ones are {}", known.join(", ")))
        })
    }

    /// Uses this crosswalk for its standard.
    pub fn pin(&mut self, crosswalk: Arc<Crosswalk>) {
        self.pinned.retain(|earlier| earlier.standard() != crosswalk.standard());
        self.pinned.push(crosswalk);
    }

    pub(crate) fn get(&self, standard: &str) -> &Crosswalk {
        let pinned = self.pinned.iter().find(|crosswalk| crosswalk.standard() == standard);
        let latest = || BuiltIn::all().iter().rfind(|built| built.standard == standard).map(BuiltIn::crosswalk);
        pinned.or_else(latest).unwrap_or_else(|| panic!("no built-in crosswalk for {standard}"))
    }
}

impl Crosswalk {
    /// Makes reports tell it from the built-in version whose number it bears, if its rows differ.
    pub(crate) fn mark_if_edited(&mut self) {
        let namesake = Crosswalks::find(&format!("{}@{}", self.standard(), self.version()));
        if namesake.is_ok_and(|built_in| built_in.fingerprint() != self.fingerprint()) {
            self.mark_as_draft();
        }
    }

    pub(crate) fn mark_as_draft(&mut self) {
        self.reported_version = format!("{}+draft.{}", self.version(), self.fingerprint());
    }
}
