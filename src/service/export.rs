//! Giving stored records back in any format.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::io::Write;

use super::{Call, Service};
use crate::convert::{Converted, Format, Options, Reading};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Records, Statement, Unit};
use crate::rules::{People, View};
use crate::store::{Audience, Event, Stored, Tx};

/// A class with more units than this is written a page of children at a time.
const HELD_WHOLE: usize = 2000;
const PAGE: usize = 50;

/// An entry of the history as e-EMGDE's trazabilidad.
fn trace(id: &str, event: Event) -> Statement {
    let crosswalks =
        Some(event.crosswalks.join(", ")).filter(|used| !used.is_empty()).map(|used| format!("crosswalks {used}"));
    let note =
        [Some(format!("version {}", event.version)), Some(event.note).filter(|note| !note.is_empty()), crosswalks];
    let note = note.into_iter().flatten().collect::<Vec<_>>().join("; ");
    let parts = [
        ("actionName", event.action),
        ("actionDate", event.time),
        ("actionObject", id.to_owned()),
        ("actionUser", event.actor),
        ("actionNote", note),
    ];
    Statement {
        parts: parts.map(|(element, value)| Statement::new(element, value)).into(),
        ..Statement::new("trace", "")
    }
}

/// The stored agents that the units name.
fn agents(tx: &mut Tx, top: &Unit) -> Result<Vec<Unit>> {
    let named =
        top.tree().flat_map(|unit| ["organ", "repository", "creatorBody"].map(|element| unit.all(element))).flatten();
    let mut agents = indexmap::IndexMap::new();
    for name in named.map(|agent| &agent.value).collect::<BTreeSet<_>>() {
        agents.extend(tx.agents(name)?.into_iter().map(|agent| (agent.id().to_owned(), agent.unit)));
    }
    Ok(agents.into_values().collect())
}

fn paged(class: Stored) -> Unit {
    Unit { paged: Some(class.id().to_owned()), ..class.unit }
}

/// Hands over the children of a class: each file whole, and each class to be paged in its turn.
fn each_page(tx: &RefCell<&mut Tx>, class: &str, take: &mut dyn FnMut(Vec<Unit>) -> Result<()>) -> Result<()> {
    let mut after = (0, String::new());
    loop {
        let page = tx.borrow_mut().children(class, (after.0, &after.1), PAGE)?;
        let Some(last) = page.last() else { return Ok(()) };
        after = (last.position, last.id().to_owned());
        let files: Vec<_> = page.iter().filter(|child| child.file.is_some()).map(Stored::id).collect();
        let mut files: HashMap<_, _> =
            tx.borrow_mut().trees(&files)?.into_iter().map(|file| (file.id.clone(), file)).collect();
        take(page.into_iter().map(|child| files.remove(child.id()).unwrap_or_else(|| paged(child))).collect())?;
    }
}

/// The unit with what it needs from those above it. For a portal, that is to be inside them.
fn in_context(tx: &mut Tx, stored: &Stored, mut unit: Unit, to: Format, options: &Options) -> Result<Unit> {
    let above = tx.above(stored)?;
    if let Some(file) = stored.file.as_ref().filter(|file| **file != unit.id && (options.public || to.is_for_portals()))
    {
        // The view withholds these, and any text that names them.
        let others = tx.tree(file)?;
        let people = others.iter().flat_map(|row| People::ELEMENTS.map(|element| row.unit.all(element))).flatten();
        people.for_each(|person| unit.add(Statement::new("interesado", person.value.as_str())));
    }
    if to.is_for_portals() && to.is_ead() && !above.is_empty() {
        let id = unit.id.clone();
        let mut top = above.into_iter().rfold(unit, |child, holder| Unit { children: vec![child], ..holder.unit });
        // A portal takes a second finding aid with the same identifier for a new version of the first.
        top.set("findingAidId", id);
        return Ok(top);
    }
    if options.public && above.iter().any(|above| View::Public.hides(&above.unit).is_some()) {
        unit.add(Statement::new("audience", "internal"));
    }
    unit.inherit(&above.iter().map(|above| &above.unit).collect::<Vec<_>>());
    Ok(unit)
}

/// A unit, alone or with all that is under it; what it inherits; and the stored agents that it names.
/// e-EMGDE also gets the history of each unit.
pub(super) fn records(tx: &mut Tx, stored: &Stored, alone: bool, to: Format, options: &Options) -> Result<Records> {
    let is_paged = !alone && to.is_ead() && stored.file.is_none() && tx.is_larger_than(stored.id(), HELD_WHOLE)?;
    let most = if tx.audience == Audience::Public { limits::PUBLIC_EXPORT } else { limits::EXPORT };
    let mut unit = if is_paged {
        paged(stored.clone())
    } else if alone || to == Format::Dc {
        stored.unit.clone()
    } else if stored.file.is_none() && tx.is_larger_than(stored.id(), most)? {
        return Err(Error::Limit(format!(
            "{to} is written for {most} units at most; ask for less, for EAD, or for /dump"
        )));
    } else {
        Stored::into_tree(tx.tree(stored.id())?).unwrap_or_else(|| stored.unit.clone())
    };
    if to == Format::Emgde && !options.public {
        let mut traces = HashMap::new();
        for id in unit.tree().map(|unit| &unit.id) {
            traces.insert(id.clone(), tx.history(id)?.into_iter().map(|event| trace(id, event)).collect::<Vec<_>>());
        }
        unit.walk_mut(&mut |unit| unit.statements.extend(traces.remove(&unit.id).unwrap_or_default()));
    }
    let unit = in_context(tx, stored, unit, to, options)?;
    let mut records = Records { units: Vec::new(), context: agents(tx, &unit)? };
    records.push(unit);
    Ok(records)
}

pub(super) fn write(
    tx: &mut Tx,
    stored: &Stored,
    alone: bool,
    to: Format,
    options: &Options,
    sink: &mut dyn Write,
) -> Result<Converted> {
    let records = records(tx, stored, alone, to, options)?;
    let tx = RefCell::new(tx);
    Reading::of(records, options, to)?.write_paged(&|class, take| each_page(&tx, class, take), to, options, sink)
}

impl Service {
    /// Writes a unit with all that is under it, from one snapshot. Gives the unit's version too.
    pub fn export(
        &self,
        call: &Call,
        id: &str,
        to: Format,
        options: &Options,
        sink: &mut dyn Write,
    ) -> Result<(Converted, i64)> {
        let (_pass, audience) = (self.pass_for(call)?, call.audience());
        let options = Options { public: options.public || audience == Audience::Public, ..options.clone() };
        self.store.read_for(audience, |tx| {
            let stored = call.get(tx, id, None)?;
            Ok((write(tx, &stored, false, to, &options, sink)?, stored.version))
        })
    }
}
