//! Backups that any store can restore, and the fixity of blobs.
//!
//! A backup is a folder: each table as JSON lines, the blobs, and a manifest that is written last.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::blobs::Blobs;
use super::sql::{Arg, marks};
use super::{Store, Tx, private_folder, storage};
use crate::bytes::Blob;
use crate::error::{Error, Result};

const FORMAT: u32 = 1;
const MANIFEST: &str = "manifest.json";

/// Each table and its columns. Those that hold numbers start with `#`.
const TABLES: [(&str, &str); 17] = [
    ("units", "id parent #position file level state #version body csv code name start_date words"),
    ("organs", "file organ"),
    ("versions", "unit #version state body"),
    ("history", "unit #version time actor action note crosswalks"),
    ("blobs", "sha256 holder #size"),
    ("idempotency", "caller token request unit"),
    ("api_keys", "id digest name role organs created revoked"),
    ("crosswalks", "standard version tables published"),
    ("public_units", "id parent #position file level state #version body csv code name start_date words unit root"),
    ("public_organs", "file organ"),
    ("harvest", "id parent level changed #deleted"),
    ("changes", "audience unit #serial"),
    ("clock", "audience #serial #retracted"),
    ("settings", "name value"),
    ("transfers", "id batch destination unit state #due lease body"),
    ("answers", "transfer #number time operation code words"),
    ("links", "unit destination node identifier"),
];

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u32,
    created: String,
    /// The SHA-256 of each table's file.
    tables: BTreeMap<String, String>,
}

fn list(columns: &str) -> String {
    columns.replace('#', "").replace(' ', ", ")
}

fn dump(tx: &mut Tx, table: &str, columns: &str, path: &Path) -> Result<String> {
    let mut file = BufWriter::new(File::create_new(path)?);
    tx.each_row(&format!("SELECT {} FROM {table}", list(columns)), |row| {
        let cell = |(index, column): (usize, &str)| match column.strip_prefix('#') {
            Some(column) => Ok((column.to_owned(), row.number(index)?.into())),
            None => Ok((column.to_owned(), row.optional(index)?.into())),
        };
        let cells: Map<_, Value> = columns.split(' ').enumerate().map(cell).collect::<Result<_>>()?;
        Ok(writeln!(file, "{}", Value::Object(cells))?)
    })?;
    file.into_inner().map_err(std::io::IntoInnerError::into_error)?.sync_all()?;
    Ok(Blob::from_path(path)?.sha256()?)
}

fn each_line(path: &Path, mut take: impl FnMut(Map<String, Value>) -> Result<()>) -> Result<()> {
    BufReader::new(File::open(path)?).lines().try_for_each(|line| take(serde_json::from_str(&line?).map_err(storage)?))
}

/// The blob, if its bytes are those that its name says.
fn sound(blobs: &Blobs, sha256: &str) -> Result<Blob> {
    if !blobs.has(sha256)? {
        return Err(storage(format!("the blob {sha256} is missing")));
    }
    let blob = blobs.fetch(sha256, None)?;
    if blob.sha256()? == sha256 { Ok(blob) } else { Err(storage(format!("the blob {sha256} is damaged"))) }
}

/// Copies the blobs that a backup lists, checking each. Gives how many were not there.
fn copy_blobs(folder: &Path, from: &Blobs, to: &Blobs) -> Result<u64> {
    let mut count = 0;
    each_line(&folder.join("blobs.jsonl"), |row| {
        let sha256 = row.get("sha256").and_then(Value::as_str).unwrap_or_default();
        // Several units may hold one blob.
        if to.has(sha256)? {
            return Ok(());
        }
        let blob = sound(from, sha256)?;
        count += 1;
        to.put(sha256, |sink| blob.copy_to(sink))
    })?;
    Ok(count)
}

impl Store {
    /// Copies one snapshot into a new folder, while the service goes on. Gives the number of blobs.
    pub fn back_up(&self, folder: &Path) -> Result<u64> {
        if folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
            return Err(Error::Usage(format!("{} is not empty", folder.display())));
        }
        private_folder(folder)?;
        let tables = self.read(|tx| {
            let dumped = TABLES.iter().map(|(table, columns)| {
                Ok((table.to_string(), dump(tx, table, columns, &folder.join(format!("{table}.jsonl")))?))
            });
            dumped.collect::<Result<_>>()
        })?;
        let blobs = copy_blobs(folder, &self.blobs, &Blobs::in_folder(&folder.join("blobs"))?)?;
        let manifest = File::create_new(folder.join(MANIFEST))?;
        serde_json::to_writer_pretty(
            &manifest,
            &Manifest { format: FORMAT, created: crate::model::date::now(), tables },
        )
        .map_err(storage)?;
        Ok(manifest.sync_all().map(|()| blobs)?)
    }

    /// Loads a backup, whole or not at all, into a store that has no records. Its keys replace the store's.
    pub fn restore(&self, folder: &Path) -> Result<u64> {
        let unusable = |name: &str, cause: &str| Error::in_file(&folder.join(name).to_string_lossy(), cause);
        let manifest =
            std::fs::read(folder.join(MANIFEST)).ok().and_then(|bytes| serde_json::from_slice::<Manifest>(&bytes).ok());
        let manifest =
            manifest.ok_or_else(|| unusable(MANIFEST, "it is missing or unreadable: this is not a finished backup"))?;
        if manifest.format > FORMAT {
            return Err(unusable(MANIFEST, "the backup was made by a later release"));
        }
        for (table, _) in TABLES {
            let name = format!("{table}.jsonl");
            if Blob::from_path(&folder.join(&name)).and_then(|file| file.sha256()).ok().as_ref()
                != manifest.tables.get(table)
            {
                return Err(unusable(&name, "it is missing, or is not as it was written"));
            }
        }
        let must_be_empty = |tx: &mut Tx| match tx
            .rows("SELECT unit FROM history UNION ALL SELECT standard FROM crosswalks LIMIT 1", &[])?
            .is_empty()
        {
            true => Ok(()),
            false => Err(Error::Conflict("the store holds records already; restore into a new one".into())),
        };
        self.read(must_be_empty)?;
        let blobs = copy_blobs(folder, &Blobs::in_folder(&folder.join("blobs"))?, &self.blobs)?;
        self.write(|tx| {
            must_be_empty(tx)?;
            for table in ["api_keys", "clock", "settings"] {
                tx.execute(&format!("DELETE FROM {table}"), &[])?;
            }
            for (table, columns) in TABLES {
                let marks = marks(0, columns.split(' ').count());
                let sql = format!("INSERT INTO {table} ({}) VALUES ({marks})", list(columns));
                each_line(&folder.join(format!("{table}.jsonl")), |row| {
                    let cell = |column: &str| match column.strip_prefix('#') {
                        Some(column) => Arg::Number(row.get(column).and_then(Value::as_i64).unwrap_or_default()),
                        None => Arg::Text(row.get(column).and_then(Value::as_str)),
                    };
                    tx.execute(&sql, &columns.split(' ').map(cell).collect::<Vec<_>>()).map(drop)
                })?;
            }
            tx.renew_identity().map(|()| blobs)
        })
    }

    /// Hashes every blob, and tells `report` of each bad one with the records that hold it. Gives how many were read.
    pub fn verify(&self, mut report: impl FnMut(String, Vec<String>)) -> Result<u64> {
        let (mut count, mut after) = (0, String::new());
        loop {
            let page = self.read(|tx| {
                tx.rows(
                    "SELECT DISTINCT sha256 FROM blobs WHERE sha256 > $1 ORDER BY sha256 LIMIT 1000",
                    &[Arg::from(&after)],
                )
            })?;
            if page.is_empty() {
                return Ok(count);
            }
            for row in page {
                (count, after) = (count + 1, row.text(0)?);
                if let Err(fault) = sound(&self.blobs, &after) {
                    let sql = "SELECT holder FROM blobs WHERE sha256 = $1 ORDER BY holder";
                    let holders = self.read(|tx| tx.rows(sql, &[Arg::from(&after)]))?;
                    report(fault.to_string(), holders.iter().map(|row| row.text(0)).collect::<Result<_>>()?);
                }
            }
        }
    }
}
