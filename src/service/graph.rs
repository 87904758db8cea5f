//! The graph: keeping its indexes current, and reading it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::thread::Thread;

use oxrdf::{NamedNode, NamedNodeRef, Term, Triple};

use super::background::repeat;
use super::{Call, Service};
use crate::convert::Pieces;
use crate::error::{Error, Result};
use crate::formats::rico::Place;
use crate::graph::{Answer, Feed, Indexer, Limits, Need, Piece, Pool, Question, Snapshot};
use crate::store::{Audience, Clock, Placed, private_folder};

/// Units read from the store at a time.
const PAGE: usize = 250;
/// How many of a resource's neighbours get a label.
const LABELLED: usize = 600;

/// Where the indexes are, and who works on them.
pub struct Graph {
    folder: PathBuf,
    pools: [Pool; 2],
    followers: [OnceLock<Thread>; 2],
}

impl Graph {
    pub fn new(data: &Path, limits: Limits) -> Result<Self> {
        let folder = std::path::absolute(data.join("graph"))?;
        private_folder(&folder)?;
        Ok(Self { folder, pools: Audience::BOTH.map(|_| Pool::new(limits)), followers: Default::default() })
    }

    fn path(&self, audience: Audience) -> PathBuf {
        self.folder.join(format!("{}.sqlite", audience.name()))
    }
}

/// What the graph says of one resource.
pub struct Resource {
    pub iri: NamedNode,
    /// Those about it and its nodes, and then the link to it from the unit above.
    pub triples: Vec<Triple>,
    /// The titles, names or labels of what it links to.
    pub labels: HashMap<NamedNode, Vec<oxrdf::Literal>>,
    pub base_iri: String,
}

/// What an index must be made from, and how far the log has got.
struct Source {
    name: String,
    pieces: Pieces,
    clock: Clock,
}

fn triples(pieces: &Pieces, placed: Placed) -> Vec<Triple> {
    pieces.of(
        &placed.stored.unit,
        &Place { parent: placed.stored.parent.zip(placed.parent_level), previous: placed.previous },
    )
}

impl Service {
    fn graph(&self) -> Result<&Graph> {
        self.graph.as_ref().ok_or_else(|| Error::NotFound("this service keeps no graph".into()))
    }

    fn source(&self, audience: Audience) -> Result<Source> {
        let (identity, in_force, clock) =
            self.store.read_for(audience, |tx| Ok((tx.identity()?, tx.crosswalks_in_force()?, tx.clock()?)))?;
        let pieces = Pieces::new(self.options_with(&in_force)?)?;
        Ok(Source { name: format!("{identity} {}", pieces.recipe()), pieces, clock })
    }

    fn catch_up(&self, audience: Audience, indexer: &Indexer, source: &Source) -> Result<Option<u64>> {
        indexer.catch_up(source.clock.serial, &|serial| {
            let changes = self.store.read_for(audience, |tx| tx.changes_after(serial, PAGE))?.into_iter();
            let pieces = changes.map(|changed| {
                let triples = changed.now.map(|now| triples(&source.pieces, now)).unwrap_or_default();
                Piece { serial: changed.serial, unit: changed.id, triples }
            });
            Ok(pieces.collect())
        })
    }

    /// Builds an index from nothing. Gives how many units it read; None if a running service took the work over.
    pub fn reindex(&self, audience: Audience) -> Result<Option<u64>> {
        let (mut indexer, source) = (Indexer::open(&self.graph()?.path(audience))?, self.source(audience)?);
        indexer.start_again(&source.name)?;
        indexer.scrub()?;
        self.catch_up(audience, &indexer, &source)
    }

    /// One round of keeping an index current.
    fn follow(&self, audience: Audience, open: &mut Option<Indexer>) -> Result<()> {
        let path = self.graph()?.path(audience);
        let mut indexer = open.take().filter(|_| path.exists()).map_or_else(|| Indexer::open(&path), Ok)?;
        let mut source = self.source(audience)?;
        // Another process may have taken the index past the serial that was read.
        if !indexer.follows(&source.name, source.clock.serial)? {
            source = self.source(audience)?;
            if !indexer.follows(&source.name, source.clock.serial)? {
                log::info!("building the {} graph", audience.name());
                indexer.start_again(&source.name)?;
            }
        }
        self.catch_up(audience, &indexer, &source)?;
        *open = Some(indexer);
        Ok(())
    }

    /// Starts the threads that keep the indexes, and an outside store, current for as long as the process lives.
    pub fn keep_graph_current(self: &Arc<Self>, feed: Option<(&str, Audience)>) -> Result<()> {
        for audience in Audience::BOTH {
            let (service, mut indexer) = (self.clone(), None);
            let follower = repeat("the graph", move || service.follow(audience, &mut indexer).map(|()| false))?;
            _ = self.graph()?.followers[audience as usize].set(follower);
        }
        if let Some((url, audience)) = feed {
            let path = self.graph()?.path(audience);
            let feed = Feed::new(url, &path)?;
            Indexer::open(&path)?;
            repeat("the feed", move || feed.send())?;
        }
        Ok(())
    }

    /// The public graph must have every withdrawal before it answers anyone.
    fn need(&self, audience: Audience) -> Result<(Need, Pieces)> {
        let (graph, Source { name, pieces, clock }) = (self.graph()?, self.source(audience)?);
        graph.followers[audience as usize].get().inspect(|follower| follower.unpark());
        Ok((Need { path: graph.path(audience), source: name, wanted: clock.serial, least: clock.retracted }, pieces))
    }

    pub fn query(&self, call: &Call, question: &Question) -> Result<Answer> {
        let audience = call.graph_audience()?;
        self.graph()?.pools[audience as usize].ask(question, || Ok(self.need(audience)?.0))
    }

    /// `path` is what follows the base in its IRI.
    pub fn resource(&self, call: &Call, path: &str) -> Result<Resource> {
        let (_pass, (need, pieces)) = (self.pass_for(call)?, self.need(call.graph_audience()?)?);
        let (snapshot, names) = (Snapshot::open(&need)?, &pieces.names);
        let iri = NamedNode::new_unchecked([&pieces.base_iri, path].concat());
        let mut triples = snapshot.describe(iri.as_ref())?;
        if triples.is_empty() {
            return Err(Error::NotFound("there is no such resource".into()));
        }
        let terms = |terms: &[&str]| terms.iter().filter_map(|term| names.iri(term)).collect::<Vec<_>>();
        for inclusion in terms(&["directlyIncludes", "hasDirectPart"]) {
            triples.extend(snapshot.find([None, Some((&inclusion).into()), Some((&iri).into())], 10)?);
        }
        let (naming, mut labels) = (terms(&["title", "name", "skos:prefLabel", "identifier"]), HashMap::new());
        let linked = triples
            .iter()
            .rev()
            .take(10)
            .map(|triple| triple.subject.clone().into())
            .chain(triples.iter().map(|triple| triple.object.clone()));
        for node in linked.filter_map(|term: Term| NamedNode::try_from(term).ok()).take(LABELLED) {
            let said =
                |property| snapshot.find([Some((&node).into()), Some(NamedNodeRef::from(property).into()), None], 4);
            let found = naming.iter().map(said).find(|found| !found.as_ref().is_ok_and(Vec::is_empty)).transpose()?;
            labels
                .insert(node, found.into_iter().flatten().filter_map(|triple| triple.object.try_into().ok()).collect());
        }
        Ok(Resource { iri, triples, labels, base_iri: pieces.base_iri })
    }

    /// The triples of the next units after an id, straight from the store, and the last of their ids.
    pub fn dump(&self, audience: Audience, after: &str) -> Result<Option<(Vec<Triple>, String)>> {
        let (pieces, page) =
            (Pieces::new(self.options()?)?, self.store.read_for(audience, |tx| tx.units_after(after, PAGE))?);
        let Some(last) = page.last().map(|placed| placed.stored.id().to_owned()) else { return Ok(None) };
        let distinct: indexmap::IndexSet<_> = page.into_iter().flat_map(|placed| triples(&pieces, placed)).collect();
        Ok(Some((distinct.into_iter().collect(), last)))
    }
}
