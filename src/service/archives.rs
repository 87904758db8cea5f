//! What follows a transfer: giving up the local content, and reading from the Arxiu.

use super::transfers::{Transfer, found};
use super::{Call, Imported, Service};
use crate::convert::{self, Format};
use crate::delivery::arxiu::{self, Found, Search};
use crate::delivery::{Destination, Protocol, archiva};
use crate::error::{Error, Result};
use crate::model::date;
use crate::store::{Linked, TransferFilter, TransferState};

/// What stays of a unit that has been released: what tells which it was, where it went, and who may know of it.
const IDENTIFYING: &str = "identifier expedienteNumber title organ procedure siaCode classificationCode seriesName interesado state \
    startDate endDate documentType order huella huellaFunction transferDate destinationArchive audience accessType accessLevel limitationCause";

impl Service {
    /// Removes the content of an expediente, its earlier versions and its packages. `consultarSIP` must first give the
    /// very SIP back, which it does only after the ingreso has been signed.
    pub fn release(&self, call: &Call, id: &str) -> Result<Transfer> {
        let mut row = self.store.read(|tx| found(tx, call, id))?;
        let (to, huella) =
            (self.destination(&row.destination)?, row.body.package.as_ref().and_then(|sent| sent.huella.clone()));
        let not_yet = |cause: &str| Error::Conflict(format!("nothing was removed: {cause}"));
        let huella = huella.filter(|_| row.state == TransferState::Accepted && to.protocol == Protocol::Archiva);
        let huella = huella.ok_or_else(|| not_yet("it is not a SIP that @rchivA has accepted"))?;
        let returned = archiva::ingested(to, &huella)?
            .ok_or_else(|| not_yet("the archive does not give the SIP back yet, so its ingreso is not complete"))?;
        if row.body.package.as_ref().is_none_or(|sent| returned.reference() != format!("sha256:{}", sent.sha256)) {
            return Err(not_yet("the archive gave back another file"));
        }
        (row.state, row.body.updated) = (TransferState::Released, date::now());
        let change = call.change("released", format!("{} has the SIP {huella}", row.destination));
        let freed = self.store.write(|tx| {
            let file = call.lock(tx, &row.unit, None)?;
            let others = tx.transfers_by_state(
                &TransferFilter { record: Some(row.unit.clone()), ..TransferFilter::default() },
                None,
            )?;
            if others.keys().any(|state| *state < TransferState::Accepted)
                || !tx.save_from(&row, TransferState::Accepted)?
            {
                return Err(not_yet("another transfer of the expediente is under way"));
            }
            // With the signers gone, a text that names one could no longer be told.
            tx.unpublish(&file, &change.to("unpublished", ""))?;
            let mut freed = tx.let_go(id)?;
            for mut stored in tx.tree(&row.unit)? {
                stored.unit.original = None;
                stored.unit.remove(|old| {
                    old.value.is_empty() || !IDENTIFYING.split_whitespace().any(|kept| kept == old.element)
                });
                to.archive
                    .as_ref()
                    .filter(|_| stored.id() == row.unit)
                    .inspect(|archive| stored.unit.set("destinationArchive", archive.as_str()));
                tx.update(&mut stored, &change)?;
                freed.extend(tx.forget_versions(stored.id())?);
            }
            Ok(freed)
        })?;
        self.store.erase(&freed)?;
        self.transfer(call, id)
    }

    fn arxiu(&self, name: &str) -> Result<&Destination> {
        Some(self.destination(name)?)
            .filter(|to| to.protocol == Protocol::Arxiu)
            .ok_or_else(|| Error::Usage(format!("{name} is not an Arxiu")))
    }

    pub fn search_arxiu(&self, name: &str, search: &Search) -> Result<Found> {
        arxiu::search(self.arxiu(name)?, search)
    }

    /// Stores a file of the Arxiu under the identifiers that it has there, and links each unit to its node.
    pub fn pull(&self, call: &Call, name: &str, node: &str, parent: Option<&str>) -> Result<Imported> {
        let (input, mut options) = (arxiu::pull(self.arxiu(name)?, node)?, self.options()?);
        options.from = Some(Format::Caib);
        let (records, imported) =
            (convert::read(&input, &options)?.records, self.import(call, &input, &options, parent)?);
        let links = records.iter().filter_map(|unit| {
            let (node, identifier) = (unit.value("nodeId")?.to_owned(), unit.value("identifier").map(str::to_owned));
            Some(Linked { unit: unit.id.clone(), destination: name.to_owned(), node, identifier })
        });
        let links: Vec<_> = links.collect();
        self.store.write(|tx| links.iter().try_for_each(|link| tx.add_link(link))).map(|()| imported)
    }
}
