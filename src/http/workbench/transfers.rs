//! Sending records to the archives, and following them.

use super::visit::{Answer, Visit};
use crate::error::Result;
use crate::model::Level;
use crate::service::{LISTED, NewTransfer, Retry, Service};
use crate::store::{Filter, TransferFilter, TransferState};
use crate::web::address;
use crate::web::transfers::{self as pages, Overview};

const SUGGESTED: usize = 300;

pub fn list(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let state = visit.text("state");
    let filter = TransferFilter {
        batch: visit.optional("batch"),
        record: visit.optional("record"),
        cursor: visit.optional("cursor"),
        state: TransferState::ALL.into_iter().find(|known| known.name() == state),
        destination: None,
    };
    let series = Filter { levels: vec![Level::Serie], outside_files: true, ..Filter::default() };
    let counts = ["queued", "already", "skipped"].map(|name| visit.text(name).parse().ok());
    let overview = Overview {
        send: visit.text("send"),
        queued: counts[0].map(|_| counts.map(Option::unwrap_or_default)),
        destinations: service.known_destinations(),
        series: service.search(&visit.call, &series, SUGGESTED)?.items,
        transfers: service.transfers(&visit.call, &filter, LISTED)?,
        filter,
    };
    Ok(Answer::Page(pages::overview(&visit.viewer, &overview)))
}

pub fn queue(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let request = NewTransfer { record: visit.text("record"), destination: visit.text("destination") };
    let done = service.queue(&visit.call, &request)?;
    let [queued, already, skipped] = [done.queued, done.already, done.skipped].map(|count| count.to_string());
    let batch = if done.queued > 0 { done.batch.as_str() } else { "" };
    let told = [("batch", batch), ("queued", &queued), ("already", &already), ("skipped", &skipped)];
    Ok(Answer::GoTo(done.transfer.map_or_else(|| address("/ui/transfers", &told), |one| pages::path(&one.id))))
}

pub fn show(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let id = visit.text("id");
    let transfer = service.transfer(&visit.call, &id)?;
    let destination = service.known_destinations().into_iter().find(|known| known.name == transfer.destination);
    Ok(Answer::Page(pages::one(&visit.viewer, &transfer, destination.map(|known| known.protocol))))
}

pub fn package(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let id = visit.text("id");
    let (bytes, extension) = service.transfer_package(&visit.call, &id)?;
    Ok(Answer::File { name: format!("{id}.{extension}"), media_type: "application/octet-stream", bytes })
}

pub fn retry(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let request =
        Retry { solicitud: visit.optional("solicitud"), not_received: visit.upload.query.flag("not_received")? };
    let id = visit.text("id");
    service.retry(&visit.call, &id, &request).map(|_| Answer::GoTo(pages::path(&id)))
}
