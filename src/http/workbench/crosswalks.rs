//! Reading, drafting and publishing crosswalks.

use super::visit::{Answer, Visit};
use crate::bytes::Input;
use crate::crosswalk::Crosswalks;
use crate::error::{Error, Result};
use crate::service::Service;
use crate::web::{crosswalks as pages, versions};

fn standard(visit: &mut Visit, parameter: &str) -> Result<&'static str> {
    let name = visit.text(parameter);
    let known = Crosswalks::standards().into_iter().find(|standard| *standard == name);
    known.ok_or_else(|| Error::NotFound(format!("there is no standard {name:?}")))
}

fn version(visit: &mut Visit) -> Result<(&'static str, String)> {
    Ok((standard(visit, "standard")?, visit.text("version")))
}

pub fn overview(service: &Service, visit: &mut Visit) -> Result<Answer> {
    Ok(Answer::Page(pages::overview(&visit.viewer, &service.options()?.crosswalks, &service.crosswalk_versions()?)))
}

pub fn pair(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let (from, to) = (standard(visit, "from")?, standard(visit, "to")?);
    let pair = pages::Pair {
        from,
        to,
        text: visit.text("text"),
        fit: visit.text("fit"),
        codes: visit.upload.query.flag("codes")?,
    };
    Ok(Answer::Page(pages::pair(&visit.viewer, &service.options()?.crosswalks, &pair)))
}

pub fn draft(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let ((standard, number), (_, tables)) = (version(visit)?, visit.upload.take_picked()?);
    service.save_draft(standard, &number, &tables)?;
    Ok(Answer::GoTo(versions::path(standard, &number)))
}

/// Tries the version on the records sent or, with none, on the invented ones.
pub fn compare(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let ((standard, number), options) = (version(visit)?, visit.options(service)?);
    let known =
        service.crosswalk_versions()?.into_iter().find(|known| known.standard == standard && known.version == number);
    let known = known.ok_or_else(|| Error::NotFound(format!("there is no crosswalk {standard}@{number}")))?;
    let samples = match visit.upload.take_picked()? {
        _ if known.in_force => Vec::new(),
        (_, input) if input.is_empty() => Service::demo_samples()?,
        own => vec![own],
    };
    let diff = |sample: &Input| service.diff(standard, &number, None, sample, None, &options);
    let effects =
        samples.iter().map(|(name, sample)| Ok((name.clone(), diff(sample)?.values))).collect::<Result<_>>()?;
    let files =
        service.crosswalk(&format!("{standard}@{number}"))?.files().iter().map(|file| file.base_name()).collect();
    let comparison = versions::Comparison { version: known, files, rows: diff(&Input::default())?.rows, effects };
    Ok(Answer::Page(versions::page(&visit.viewer, &comparison)))
}

pub fn table(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let ((standard, number), name) = (version(visit)?, visit.text("name"));
    let crosswalk = service.crosswalk(&format!("{standard}@{number}"))?;
    let file = crosswalk.files().iter().find(|file| file.base_name() == name);
    let file = file.ok_or_else(|| Error::NotFound(format!("there is no table {name}")))?;
    Ok(Answer::File { name, media_type: "text/tab-separated-values; charset=utf-8", bytes: file.bytes.clone().into() })
}

pub fn publish(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let (standard, number) = version(visit)?;
    service.publish_crosswalk(standard, &number).map(|_| Answer::GoTo(versions::path(standard, &number)))
}

pub fn put_in_force(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let (standard, number) = version(visit)?;
    service.put_in_force(standard, &number).map(|_| Answer::GoTo(versions::path(standard, &number)))
}

pub fn discard(service: &Service, visit: &mut Visit) -> Result<Answer> {
    let (standard, number) = version(visit)?;
    service.delete_draft(standard, &number).map(|()| Answer::GoTo("/ui/crosswalks".into()))
}
