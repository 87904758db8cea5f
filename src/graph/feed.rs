//! Keeping an outside triple store current through the Graph Store Protocol.
//!
//! Each resource has a named graph there, of its own IRI, with the triples about it and its nodes. So every triple
//! is in one graph only, and the union of the graphs is the index.

use std::path::{Path, PathBuf};

use oxrdf::NamedNodeRef;
use reqwest::blocking::Client;
use reqwest::{StatusCode, Url};
use rusqlite::Connection;

use super::Snapshot;
use super::index::{self, Progress};
use super::terms::{Id, PART};
use crate::error::{Error, Result};
use crate::outside;

const AT_A_TIME: usize = 200;

/// Notes that an owner's graph has to be sent again.
pub(super) fn mark(index: &Connection, owner: Id) -> Result<()> {
    let sql =
        "INSERT INTO feed SELECT substr(text, 2), 1 FROM terms WHERE id = ?1 ON CONFLICT DO UPDATE SET mark = mark + 1";
    Ok(index.prepare_cached(sql)?.execute([owner >> 8]).map(drop)?)
}

pub struct Feed {
    url: Url,
    client: Client,
    path: PathBuf,
}

impl Feed {
    pub fn new(url: &str, index: &Path) -> Result<Self> {
        Ok(Self {
            url: outside::address(url, "the feed's URL")?,
            client: outside::client(url, 120)?,
            path: index.to_owned(),
        })
    }

    /// Sends some of what is waiting. Gives whether there may be more.
    pub fn send(&self) -> Result<bool> {
        let target = crate::text::short_hash(outside::without_secrets(&self.url).as_str());
        let (snapshot, progress) = Snapshot::as_it_is(&self.path)?;
        if !progress.is_built {
            return Ok(false);
        } else if progress.feed.as_ref() != Some(&target) {
            return self.start(&target).map(|()| true);
        }
        let mut waiting =
            snapshot.index.prepare(&format!("SELECT graph, mark FROM feed WHERE mark > 0 LIMIT {AT_A_TIME}"))?;
        let waiting: Vec<(String, i64)> =
            waiting.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?.collect::<Result<_, _>>()?;
        let mut sent = Vec::new();
        let outcome = waiting
            .iter()
            .try_for_each(|(graph, mark)| self.put(&snapshot, graph).map(|exists| sent.push((graph, mark, exists))));
        if !sent.is_empty() {
            let mut index = index::for_writing(&self.path)?;
            let tx = index.transaction_with_behavior(rusqlite::TransactionBehavior::Immediate)?;
            for (graph, mark, exists) in sent {
                let sql = if exists { "UPDATE feed SET mark = 0" } else { "DELETE FROM feed" };
                tx.prepare_cached(&format!("{sql} WHERE graph = ?1 AND mark = ?2"))?.execute((graph, mark))?;
            }
            tx.commit()?;
        }
        outcome.map(|()| !waiting.is_empty())
    }

    /// Marks every graph, for a store that has had none of them.
    fn start(&self, target: &str) -> Result<()> {
        let mut index = index::for_writing(&self.path)?;
        let tx = index.transaction_with_behavior(rusqlite::TransactionBehavior::Immediate)?;
        if Progress::of(&tx)?.is_built {
            let sql = "REPLACE INTO feed SELECT substr(text, 2), 1 FROM terms WHERE EXISTS (SELECT 1 FROM spo WHERE a BETWEEN id << 8 AND id << 8 | ?1)";
            tx.execute(sql, [PART])?;
            tx.execute("UPDATE progress SET feed = ?1", [target])?;
        }
        Ok(tx.commit()?)
    }

    /// Replaces or deletes one graph. Gives whether it exists now.
    fn put(&self, snapshot: &Snapshot, graph: &str) -> Result<bool> {
        let (triples, mut url) = (snapshot.owned_by(NamedNodeRef::new_unchecked(graph))?, self.url.clone());
        url.query_pairs_mut().append_pair("graph", graph);
        let request = match triples.iter().map(|triple| format!("{triple} .\n")).collect::<String>() {
            none if none.is_empty() => self.client.delete(url),
            lines => self.client.put(url).header("Content-Type", "text/turtle").body(lines),
        };
        match request.send().map_err(|error| Error::Storage(outside::failure(error)))?.status() {
            status if status.is_success() || (status == StatusCode::NOT_FOUND && triples.is_empty()) => {
                Ok(!triples.is_empty())
            }
            status => Err(Error::Storage(format!("the triple store answered {status}"))),
        }
    }
}
