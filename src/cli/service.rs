//! The commands that work on a store: `serve`, `keys`, `backup`, `restore`, `verify`, `collect` and `reindex`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, Subcommand};

use super::args::trust;
use super::summary::say;
use super::{Status, secret};
use crate::convert::Options;
use crate::error::{Error, Result};
use crate::graph::Limits;
use crate::lifecycle::documento::CSV_REGULATION;
use crate::service::{About, Call, Graph, NewKey, Service};
use crate::signature::Seal;
use crate::store::{Audience, Location, Role, Store};

#[derive(Args)]
pub struct Storage {
    /// The folder of the database, unless DATABASE_URL names a PostgreSQL one, and of the blobs
    #[arg(long, value_name = "DIR", default_value = "pasarela-data", env = "PASARELA_DATA", global = true)]
    data: PathBuf,
    /// Another place for the blobs: a folder, or s3://bucket/prefix
    #[arg(long, value_name = "PLACE", env = "PASARELA_BLOBS", global = true)]
    blobs: Option<String>,
}

impl Storage {
    fn open(&self) -> Result<Store> {
        let blobs = self.blobs.clone().filter(|blobs| !blobs.is_empty());
        Store::open(&Location { data: self.data.clone(), database_url: secret("DATABASE_URL"), blobs })
    }

    /// A mistyped folder must not pass for an empty store.
    fn existing(&self) -> Result<Store> {
        if secret("DATABASE_URL").is_none() && !self.data.join("pasarela.sqlite").exists() {
            return Err(Error::Usage(format!("there is no store in {}", self.data.display())));
        }
        self.open()
    }
}

#[derive(Args)]
pub struct Sealing {
    /// The PKCS#12 seal that signs indexes; its password goes in PASARELA_SEAL_PASSWORD
    #[arg(long, value_name = "FILE", env = "PASARELA_SEAL")]
    pub seal: Option<PathBuf>,
    /// The regulation that a new CSV cites
    #[arg(long, value_name = "TEXT", default_value = CSV_REGULATION, env = "PASARELA_CSV_REGULATION")]
    pub csv_regulation: String,
}

impl Sealing {
    /// The configured seal; failing that, a throwaway one if one will do.
    pub fn open(&self, or_throwaway: bool) -> Result<Option<Seal>> {
        match &self.seal {
            Some(path) => Seal::open(path, &std::env::var("PASARELA_SEAL_PASSWORD").unwrap_or_default()).map(Some),
            None => or_throwaway.then(Seal::throwaway).transpose(),
        }
    }
}

#[derive(Args)]
pub struct Indexing {
    /// What the IRIs of units start with in RiC-O
    #[arg(long, value_name = "IRI", env = "PASARELA_BASE_IRI")]
    base_iri: Option<String>,
    #[command(flatten)]
    limits: Limits,
}

impl Indexing {
    fn service(self, storage: &Storage, open: fn(&Storage) -> Result<Store>) -> Result<Service> {
        Options { base_iri: self.base_iri.clone(), ..Options::default() }.checked_base_iri()?;
        let mut service = Service::new(open(storage)?);
        (service.base_iri, service.graph) = (self.base_iri, Some(Graph::new(&storage.data, self.limits)?));
        Ok(service)
    }
}

#[derive(Args)]
pub struct Serve {
    #[command(flatten)]
    storage: Storage,
    /// Host and port
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:8080", env = "PASARELA_LISTEN")]
    listen: String,
    /// Load the invented demo records, with a throwaway seal and stand-in archives unless others are given
    #[arg(long)]
    demo: bool,
    #[command(flatten)]
    sealing: Sealing,
    /// Trust anchors: a certificate file, or a folder of them
    #[arg(long, value_name = "PATH", env = "PASARELA_TRUST")]
    trust: Option<PathBuf>,
    #[command(flatten)]
    indexing: Indexing,
    /// What PASARELA_FEED_URL, a Graph Store endpoint, is sent
    #[arg(long, value_name = "VIEW", default_value = "public", env = "PASARELA_FEED_VIEW")]
    feed_view: Audience,
    #[command(flatten)]
    about: About,
    #[command(flatten)]
    rates: crate::http::Rates,
    /// The YAML file of the archives that transfers can go to
    #[arg(long, value_name = "FILE", env = "PASARELA_DESTINATIONS")]
    destinations: Option<PathBuf>,
    /// off, error, warn, or info for every request too
    #[arg(long, value_name = "LEVEL", default_value = "info", env = "PASARELA_LOG")]
    log: log::LevelFilter,
}

/// What is for the person who started it goes to standard output, and the log to standard error.
pub fn serve(args: Serve) -> Result<Status> {
    crate::http::start_log(args.log);

    let (seal, trust) = (args.sealing.open(args.demo)?, trust(args.trust.as_deref())?);
    let listener = std::net::TcpListener::bind(&args.listen)
        .map_err(|error| Error::Usage(format!("cannot listen on {}: {error}", args.listen)))?;
    let (address, tell) = (listener.local_addr()?, |line: &str| _ = writeln!(std::io::stdout(), "{line}"));
    let mut service = args.indexing.service(&args.storage, Storage::open)?;
    (service.seal, service.trust, service.csv_regulation, service.about) =
        (seal, trust, args.sealing.csv_regulation, args.about);
    service.destinations = match &args.destinations {
        Some(path) => crate::delivery::destinations(path)?,
        None if args.demo => crate::sandbox::destinations(crate::sandbox::start(0)?.0)?,
        None => Default::default(),
    };
    let service = Arc::new(service);
    if let Some(key) = service.ensure_admin_key(secret("PASARELA_ADMIN_KEY").as_deref())? {
        tell(&format!("admin key, shown only now: {key}"));
    }
    for id in if args.demo { service.load_demo()? } else { Vec::new() } {
        tell(&format!("demo record: http://{address}/v1/records/{id}"));
    }
    if args.demo {
        tell(&format!("sign in to the workbench: http://{address}/ui/sign-in?link={}", service.sign_in_link()?));
    }
    match &service.seal {
        Some(seal) if seal.is_throwaway => tell("indexes are signed with a throwaway seal, which proves nothing"),
        Some(_) => {}
        None => tell("there is no seal, so an expediente can be closed only with a signature made elsewhere"),
    }
    service.keep_graph_current(secret("PASARELA_FEED_URL").as_deref().map(|url| (url, args.feed_view)))?;
    service.keep_delivering()?;
    crate::http::serve(service, listener, args.rates, || {
        tell(&format!("listening on http://{address} (API documentation at /docs)"))
    })?;
    Ok(Status::Done)
}

#[derive(Subcommand)]
pub enum Keys {
    /// Create a key, and print its secret
    Create {
        /// How the history of a record names its holder
        name: String,
        #[arg(long)]
        role: Role,
        /// For a tramitador: a DIR3 code that it is limited to
        #[arg(long, value_name = "DIR3")]
        organ: Vec<String>,
    },
    /// Every key, without its secret
    List,
    /// Revoke the key with this id
    Revoke { id: String },
}

pub fn keys(storage: &Storage, command: Keys) -> Result<Status> {
    let out = &mut std::io::stdout();
    match command {
        Keys::Create { name, role, organ } => {
            let created = Service::new(storage.open()?).create_key(&NewKey { name, role, organs: organ })?;
            say(format_args!("the key {} is shown only now:", created.about.id));
            writeln!(out, "{}", created.key)?;
        }
        Keys::List => {
            for key in Service::new(storage.existing()?).keys()? {
                let state = key.revoked.map_or("in force".into(), |time| format!("revoked {time}"));
                writeln!(out, "{}\t{}\t{}\t{state}\t{}", key.id, key.name, key.role.name(), key.organs.join(" "))?;
            }
        }
        Keys::Revoke { id } => Service::new(storage.existing()?).revoke_key(&Call::internal("command line"), &id)?,
    }
    Ok(Status::Done)
}

pub fn backup(storage: &Storage, folder: &Path) -> Result<Status> {
    say(format_args!("copied the tables and {} blob(s) to {}", storage.existing()?.back_up(folder)?, folder.display()));
    Ok(Status::Done)
}

pub fn restore(storage: &Storage, folder: &Path) -> Result<Status> {
    say(format_args!("restored the tables and {} blob(s)", storage.open()?.restore(folder)?));
    Ok(Status::Done)
}

pub fn reindex(storage: &Storage, indexing: Indexing) -> Result<Status> {
    let service = indexing.service(storage, Storage::existing)?;
    for audience in Audience::BOTH {
        match service.reindex(audience)? {
            Some(count) => say(format_args!("indexed {count} unit(s) for the {}", audience.name())),
            None => say(format_args!("the running service is building the index for the {}", audience.name())),
        }
    }
    Ok(Status::Done)
}

pub fn collect(storage: &Storage, hours: u32) -> Result<Status> {
    let count = storage.existing()?.collect(std::time::Duration::from_secs(u64::from(hours) * 3600))?;
    say(format_args!("deleted {count} blob(s) that nothing refers to"));
    Ok(Status::Done)
}

pub fn verify(storage: &Storage) -> Result<Status> {
    let mut faults = 0;
    let count = storage.existing()?.verify(|fault, records| {
        faults += 1;
        _ = writeln!(std::io::stdout(), "{fault}; it is of {}", records.join(", "));
    })?;
    say(format_args!("{count} blob(s) verified, {faults} fault(s)"));
    Ok(if faults == 0 { Status::Done } else { Status::Refused })
}
