//! The arguments.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use super::archives::{arxiu, send, status};
use super::examples;
use super::service::{Indexing, Keys, Sealing, Serve, Storage};
use crate::bytes::Input;
use crate::convert::{Format, Options, tables};
use crate::error::{Error, Result};
use crate::report::Language;
use crate::signature::Trust;

/// Converts Spanish administrative records between ENI, @rchivA, CAIB, e-EMGDE, NEDA, RiC-O and EAD,
/// and accounts for every value.
#[derive(Parser)]
#[command(
    name = "pasarela",
    version,
    after_help = examples::ALL
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Convert records to another format
    #[command(after_help = examples::CONVERT)]
    Convert(Convert),
    /// Find every reason that a destination would refuse the records
    #[command(after_help = examples::CHECK)]
    Check(Check),
    /// Make a signed expediente, or its SIP, from a folder of ordinary files
    #[command(after_help = examples::BUILD)]
    Build(Build),
    /// Write the empty migration tables of @rchivA, as a workbook with their lists
    Template {
        #[arg(value_name = "FILE.xlsx")]
        file: PathBuf,
    },
    /// Send one package to an archive
    #[command(subcommand, after_help = examples::SEND)]
    Send(send::Send),
    /// Ask an archive how a package stands
    #[command(subcommand)]
    Status(status::StatusOf),
    /// Search the Balearic Arxiu, fetch from it, or estimate a load for it
    #[command(subcommand)]
    Arxiu(arxiu::Arxiu),
    /// Serve a stand-in for the archives, on loopback
    Sandbox {
        /// 0 for any that is free
        #[arg(long, default_value_t = 8081)]
        port: u16,
    },
    /// Start the REST service and the workbench
    #[command(after_help = examples::SERVE)]
    Serve(Serve),
    /// List, show, check and compare the mapping tables
    #[command(subcommand, after_help = examples::CROSSWALK)]
    Crosswalk(Crosswalk),
    /// Create, list and revoke API keys
    #[command(after_help = examples::KEYS)]
    Keys {
        #[command(flatten)]
        storage: Storage,
        #[command(subcommand)]
        command: Keys,
    },
    /// Copy the store into a new folder, even while it is being served
    Backup {
        folder: PathBuf,
        #[command(flatten)]
        storage: Storage,
    },
    /// Load a backup into a store that has no records, of either kind
    Restore {
        folder: PathBuf,
        #[command(flatten)]
        storage: Storage,
    },
    /// Check that every stored blob still has its digest
    Verify(Storage),
    /// Delete the blobs of discarded drafts and of writes that never finished
    Collect {
        #[command(flatten)]
        storage: Storage,
        /// Leave those that are newer than this
        #[arg(long, default_value_t = 24)]
        hours: u32,
    },
    /// Build the indexes of the graph again
    Reindex {
        #[command(flatten)]
        storage: Storage,
        #[command(flatten)]
        indexing: Indexing,
    },
    /// Print the script that completes commands in a shell
    #[command(
        after_help = "Example:\n  pasarela completions bash > ~/.local/share/bash-completion/completions/pasarela"
    )]
    Completions { shell: clap_complete::Shell },
    /// What the service starts to run queries in
    #[command(hide = true)]
    SparqlWorker(crate::graph::Limits),
}

fn formats(test: fn(&Format) -> bool) -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::all().filter(test).map(Format::name)).try_map(|name| name.parse::<Format>())
}

#[derive(Args)]
pub struct Convert {
    /// Files, folders or zips; - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", value_parser = formats(|_| true), ignore_case = true)]
    pub to: Format,
    /// Where to write; standard output if not given
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Write the report here, as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Convert each file on its own, in parallel, into the folder -o
    #[arg(long, requires = "output")]
    pub each: bool,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Args)]
pub struct Check {
    /// Files, folders or zips; - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The destination; without it, checks only that the records can be read and hold together
    #[arg(long = "for", value_name = "FORMAT", value_parser = formats(|_| true), ignore_case = true)]
    pub target: Option<Format>,
    /// Write the report here, as JSON; - for standard output; its findings as a workbook if the name ends in .xlsx
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Args)]
pub struct Shared {
    /// The input's format; detected from its content if not given
    #[arg(long, value_name = "FORMAT", value_parser = formats(|format| format.is_readable()), ignore_case = true)]
    from: Option<Format>,
    /// The expediente's additional metadata, in the Toolkit's XML or JSON
    #[arg(long, value_name = "FILE")]
    metadata: Vec<PathBuf>,
    /// The same for documentos: for all, or for the one whose identifier is in the file's name
    #[arg(long, value_name = "FILE")]
    document_metadata: Vec<PathBuf>,
    /// A value, by any standard's name for it; expediente.NAME or documento.NAME narrows it
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Use this version of a crosswalk, or the tables in this folder
    #[arg(long, value_name = "NAME@VERSION|FOLDER")]
    crosswalk: Vec<String>,
    /// Put what the target has no place for in its extension mechanism, so that reading restores it
    #[arg(long)]
    carry: bool,
    /// Fail if anything is dropped or approximate
    #[arg(long)]
    strict: bool,
    /// List every value, the exact ones too, and where it went
    #[arg(long)]
    pub explain: bool,
    /// Write only what a portal may show
    #[arg(long)]
    public: bool,
    /// What the IRIs of units start with in RiC-O
    #[arg(long, value_name = "IRI", env = "PASARELA_BASE_IRI")]
    base_iri: Option<String>,
    /// Trust anchors to check signers against: a certificate file, or a folder of them
    #[arg(long, value_name = "PATH", env = "PASARELA_TRUST")]
    trust: Option<PathBuf>,
    /// The language of findings
    #[arg(long, value_enum, default_value = "en", env = "PASARELA_LANG")]
    lang: Language,
}

impl Shared {
    pub fn options(&self) -> Result<Options> {
        let &Self { from, carry, strict, explain, public, lang: language, .. } = self;
        let (metadata, document_metadata) = (input(&self.metadata)?, input(&self.document_metadata)?);
        let base_iri = self.base_iri.clone();
        let mut options = Options {
            from,
            metadata,
            document_metadata,
            carry,
            strict,
            explain,
            public,
            base_iri,
            language,
            trust: trust(self.trust.as_deref())?,
            ..Options::default()
        };
        self.set.iter().try_for_each(|assignment| options.assign(assignment))?;
        for name in &self.crosswalk {
            tables::open_tables(name)?.into_iter().for_each(|crosswalk| options.crosswalks.pin(crosswalk));
        }
        Ok(options)
    }
}

pub fn input(paths: &[PathBuf]) -> Result<Input> {
    let mut input = Input::default();
    for path in paths {
        if path.as_os_str() == "-" {
            input.add_reader("standard input", std::io::stdin().lock())
        } else {
            input.add_path(path)
        }?;
    }
    Ok(input)
}

pub fn trust(path: Option<&Path>) -> Result<Trust> {
    let Some(path) = path else { return Ok(Trust::default()) };
    let input = Some(Input::from_path(path)?).filter(|input| !input.is_empty());
    Trust::from_input(&input.ok_or_else(|| Error::in_file(&path.to_string_lossy(), "it holds no certificate"))?)
}

#[derive(Args)]
pub struct Build {
    /// The files; each subfolder becomes a carpeta
    pub folder: PathBuf,
    /// The metadata sheet, in CSV or xlsx; by default, the folder's metadata.* or metadatos.*
    #[arg(long, value_name = "FILE")]
    pub sheet: Option<PathBuf>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", value_parser = formats(|format| format.splices()), default_value = "archiva-sip")]
    pub to: Format,
    /// Where to write; standard output if not given
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Write the report here, as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub sealing: Sealing,
    /// For a trial: sign with a throwaway seal, which proves nothing
    #[arg(long, conflicts_with = "seal")]
    pub throwaway_seal: bool,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Subcommand)]
pub enum Crosswalk {
    /// The built-in crosswalks and their versions
    List,
    /// Two standards side by side, through the profile; or one beside the profile
    Show {
        /// NAME, NAME@VERSION or a folder
        from: String,
        /// The same
        to: Option<String>,
        /// Add the codes of the value lists
        #[arg(long)]
        values: bool,
        /// Write CSV for a spreadsheet
        #[arg(long)]
        csv: bool,
    },
    /// Find every fault in tables, with its line
    Check {
        /// Folders, tables or NAME@VERSION; all the built-in ones if not given
        tables: Vec<String>,
    },
    /// The rows that differ between two versions and, given sample records, the values that would change
    Diff {
        /// NAME@VERSION or a folder
        old: String,
        /// The same
        new: String,
        /// Sample records
        #[arg(value_name = "SAMPLE")]
        samples: Vec<PathBuf>,
        /// The format to convert the samples to; by default, that of the standard
        #[arg(long, value_name = "FORMAT", value_parser = formats(|_| true))]
        to: Option<Format>,
        #[command(flatten)]
        shared: Box<Shared>,
    },
    /// Copy a built-in crosswalk into a folder, to edit it
    Export {
        /// NAME or NAME@VERSION
        name: String,
        /// A folder that has no such tables yet
        folder: PathBuf,
    },
}
