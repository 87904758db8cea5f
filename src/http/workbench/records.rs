//! Browsing, searching, downloading and publishing stored records.

use super::visit::{Answer, Visit};
use crate::bytes::Spool;
use crate::convert::Format;
use crate::error::{Error, Result};
use crate::http::query::Query;
use crate::http::search;
use crate::model::Level;
use crate::service::Service;
use crate::store::Stored;
use crate::web::record::{Details, Tab};
use crate::web::{self as pages, catalogue, record_path};

pub fn browse(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let asked = catalogue::FILTERS.map(|name| (name, visit.text(name)));
    let given = asked.iter().filter(|(_, value)| !value.is_empty());
    let mut query = Query(given.map(|(name, value)| (name.to_string(), value.clone())).collect());
    let is_search = !query.0.is_empty();
    query.0.extend(visit.optional("cursor").map(|cursor| ("cursor".to_owned(), cursor)));
    let level = query.take("level").and_then(|name| Level::named(&name));
    let (mut filter, limit) = search::filter(query)?;
    filter.levels.extend(level.or((!is_search).then_some(Level::Expediente)));
    let (found, tree) = (service.search(&visit.call, &filter, limit)?, service.branches(&visit.call, &[])?);
    Ok(Answer::Page(catalogue::page(&visit.viewer, &asked, &found, &tree)))
}

pub fn show(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let (id, after, tab) = (visit.text("id"), visit.optional("after"), Tab::named(&visit.text("tab")));
    let (call, around) = (&visit.call, service.surroundings(&visit.call, &id, after.as_deref())?);
    let classes = around.above.iter().chain([&around.stored]).filter(|unit| unit.file.is_none());
    let tree = service.branches(call, &classes.map(Stored::id).collect::<Vec<_>>())?;
    let details = match tab {
        // The graph may lag, be busy or be closed to this key: the page stands without its picture.
        Tab::Summary => Details::Summary(service.resource(call, &pages::resource_path(&id)).ok()),
        Tab::Standard(standard) => Details::Standard(service.view(call, &id, standard)?),
        _ if visit.viewer.key.is_none() => return Err(Error::NotFound("the public catalogue has no such page".into())),
        Tab::Signatures => Details::Signatures(service.verify(call, &id)?),
        Tab::History => Details::History(service.history(call, &id)?),
    };
    Ok(Answer::Page(pages::record::page(&visit.viewer, &around, &tree, tab, &details)))
}

pub fn download(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let (id, to, mut spool) = (visit.text("id"), visit.text("to").parse::<Format>()?, Spool::default());
    let packaging = service.export(&visit.call, &id, to, &visit.options(service)?, &mut spool)?.0.packaging;
    let name = format!("{}-{to}.{}", id.chars().take(70).collect::<String>(), to.extension(packaging));
    Ok(Answer::File { name, media_type: to.media_type(packaging), bytes: spool.finish()? })
}

pub fn content(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let id = visit.text("id");
    Ok(Answer::Content(service.content(&visit.call, &id, None)?))
}

pub fn preview(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let id = visit.text("id");
    Ok(Answer::Page(pages::publishing::preview(&visit.viewer, &service.preview(&visit.call, &id)?)))
}

pub fn publish(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let id = visit.text("id");
    Ok(Answer::Page(pages::publishing::done(&visit.viewer, &id, &service.publish(&visit.call, &id)?)))
}

pub fn withdraw(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let id = visit.text("id");
    service.unpublish(&visit.call, &id).map(|_| Answer::GoTo(record_path(&id)))
}

/// A resource of the graph: the page of its record, if it is one.
pub fn resource(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let path = visit.text("path");
    let id = percent_encoding::percent_decode_str(&path).decode_utf8_lossy();
    if service.surroundings(&visit.call, &id, None).is_ok() {
        return Ok(Answer::GoTo(record_path(&id)));
    }
    Ok(Answer::Page(pages::described(&visit.viewer, &service.resource(&visit.call, &path)?)))
}
