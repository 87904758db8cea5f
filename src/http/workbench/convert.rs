//! Converting and checking what a person drops.

use std::sync::Arc;

use super::visit::{Answer, Visit};
use crate::convert::desk::{Choices, Desk};
use crate::error::{Error, Result};
use crate::service::Service;
use crate::text::random_hex;
use crate::web::{self as pages, account};

pub fn start(_: &Service, visit: &mut Visit) -> Result<Answer> {
    Ok(Answer::Page(pages::convert::start(&visit.viewer, &visit.desks.of(&visit.call.key.id))))
}

pub fn open(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let (name, input) = visit.upload.take_picked()?;
    if input.is_empty() {
        return Err(
            visit.usage("Choose a file, a folder or a zip first.", "Elija antes un fichero, una carpeta o un zip.")
        );
    }
    Ok(keep(visit, &random_hex(12)?, Desk::open(name, input, &visit.options(service)?)?))
}

fn keep(visit: &Visit, id: &str, desk: Desk) -> Answer {
    visit.desks.put(&visit.call.key.id, id, desk);
    Answer::GoTo(pages::convert::path(id))
}

fn desk(visit: &mut Visit) -> Result<(String, Arc<Desk>)> {
    let id = visit.text("desk");
    let gone = visit.viewer.say(
        "This conversion is no longer open. Drop its files again.",
        "Esta conversión ya no está abierta. Vuelva a soltar sus ficheros.",
    );
    let desk = visit.desks.get(&visit.call.key.id, &id).ok_or_else(|| Error::NotFound(gone.into()))?;
    Ok((id, desk))
}

pub fn show(_: &Service, visit: &mut Visit) -> Result<Answer> {
    let ((id, desk), first) = (desk(visit)?, visit.text("first").parse().unwrap_or_default());
    Ok(Answer::Page(pages::convert::desk(&visit.viewer, &id, &desk, first)))
}

pub fn choose(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let (id, desk) = desk(visit)?;
    let (to, query) = (visit.text("to").parse()?, &mut visit.upload.query);
    let choices = Choices { carry: query.flag("carry")?, public: query.flag("public")?, ..desk.choices.clone() };
    Ok(keep(visit, &id, desk.with(choices, to, visit.options(service)?)?))
}

/// The form may show only some units: the answers for the others stay.
pub fn fill(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let (id, desk) = desk(visit)?;
    let to = desk.choices.target.ok_or_else(|| visit.usage("Choose a target first.", "Elija antes un destino."))?;
    let (mut choices, fields) = (desk.choices.clone(), std::mem::take(&mut visit.upload.query.0));
    choices.answers.retain(|name, _| fields.iter().all(|(sent, _)| sent != name));
    for (name, value) in fields.into_iter().filter(|(_, value)| !value.trim().is_empty()) {
        choices.answers.entry(name).or_default().push(value.trim().to_owned());
    }
    Ok(keep(visit, &id, desk.with(choices, to, visit.options(service)?)?))
}

pub fn download(_: &Service, visit: &mut Visit) -> Result<Answer> {
    let (_, desk) = desk(visit)?;
    let Some((to, (bytes, packaging))) = desk.choices.target.zip(desk.output.clone()) else {
        return Err(visit.usage("There is no result yet.", "Aún no hay resultado."));
    };
    let stem = desk.name.rsplit_once('.').map_or(desk.name.as_str(), |(stem, _)| stem);
    let name = format!("{}-{to}.{}", stem.chars().take(60).collect::<String>(), to.extension(packaging));
    Ok(Answer::File { name, media_type: to.media_type(packaging), bytes })
}

pub fn account(_: &Service, visit: &mut Visit) -> Result<Answer> {
    let (id, desk) = desk(visit)?;
    let (outcome, text) = (visit.text("outcome"), visit.text("text"));
    let shown = account::Shown { outcome, text, first: visit.text("first").parse().unwrap_or_default() };
    Ok(Answer::Page(account::page(&visit.viewer, &id, &desk, &shown)))
}

pub fn incidents(_: &Service, visit: &mut Visit) -> Result<Answer> {
    let (mut report, mut bytes) = (desk(visit)?.1.report.clone(), Vec::new());
    report.translate(visit.viewer.language);
    report.write_incidents(visit.viewer.language, &mut bytes)?;
    Ok(Answer::File { name: "incidencias.xlsx".into(), media_type: crate::convert::XLSX, bytes: bytes.into() })
}

pub fn store(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let ((_, desk), parent, mut options) = (desk(visit)?, visit.optional("parent"), visit.options(service)?);
    options.set.clone_from(&desk.settings);
    let imported = service.import(&visit.call, &desk.input, &options, parent.as_deref())?;
    Ok(Answer::GoTo(imported.records.first().map_or("/ui/records".into(), |id| pages::record_path(id))))
}

pub fn close(_: &Service, visit: &mut Visit) -> Result<Answer> {
    let id = visit.text("desk");
    visit.desks.remove(&visit.call.key.id, &id);
    Ok(Answer::GoTo("/ui/convert".into()))
}
