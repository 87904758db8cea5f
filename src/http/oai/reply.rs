//! The answer to each verb.

use std::io::{self, Write};

use super::request::{FORMATS, MetadataFormat, Refusal, Request, identifier, set_spec};
use crate::bytes::{Blob, Spool};
use crate::convert::Format;
use crate::error::{Error, Result};
use crate::service::{Harvested, SET_LEVELS, Service, is_only_for_tops};
use crate::store::{Selection, datestamp};
use crate::xml::Writer;

const RECORDS: usize = 100;
const HEADERS: usize = 500;
const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

enum Stop {
    Refused(Refusal),
    Failed(Error),
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

struct Reply<'a> {
    service: &'a Service,
    xml: Writer<'a>,
    base_url: &'a str,
    /// The middle of every identifier: the host of the base IRI.
    repository: String,
}

pub fn write(service: &Service, base_url: &str, arguments: Vec<(String, String)>) -> Result<Blob> {
    let (mut spool, request) = (Spool::default(), Request::of(arguments));
    let host = service.base_iri.as_deref().unwrap_or(crate::formats::HOME).parse::<reqwest::Url>().ok();
    let repository = host
        .as_ref()
        .and_then(|url| url.domain())
        .filter(|host| host.contains('.'))
        .unwrap_or("pasarela.example")
        .into();
    let mut reply = Reply { service, xml: Writer::new(&mut spool), base_url, repository };
    reply.xml.start("OAI-PMH").attribute("xmlns", "http://www.openarchives.org/OAI/2.0/").attribute("xmlns:xsi", XSI);
    reply.xml.attribute(
        "xsi:schemaLocation",
        "http://www.openarchives.org/OAI/2.0/ http://www.openarchives.org/OAI/2.0/OAI-PMH.xsd",
    );
    reply.xml.leaf("responseDate", &datestamp()).start("request");
    if let Ok(request) = &request {
        reply.xml.attribute("verb", request.verb);
        request.arguments.iter().for_each(|(name, value)| _ = reply.xml.attribute(name, value));
    }
    reply.xml.text(base_url).end();
    match request.map_err(Stop::from).and_then(|request| reply.verb(&request.resumed()?)) {
        Err(Stop::Failed(error)) => return Err(error),
        Err(Stop::Refused(Refusal(code, cause))) => _ = reply.xml.start("error").attribute("code", code).text(&cause),
        Ok(()) => {}
    }
    reply.xml.finish()?;
    Ok(spool.finish()?)
}

/// Copies a file of ours without its declaration, and says on its root where its schema is.
fn embed(file: &Blob, format: &MetadataFormat, sink: &mut dyn Write) -> io::Result<()> {
    let head = file.head(200)?;
    let root = head.windows(2).position(|pair| pair[0] == b'<' && pair[1] != b'?').unwrap_or_default();
    let end_of_name = root + head[root..].iter().position(|byte| b" \n>".contains(byte)).unwrap_or_default();
    sink.write_all(&head[root..end_of_name])?;
    if format.format == Format::RicoXml {
        // The protocol's schema wants a type for the root. RDF/XML allows no attribute there, but passes over any whose prefix starts with xml.
        write!(sink, r#" xmlns:xmlsi="{XSI}" xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlsi:type="xs:anyType""#)?;
    } else {
        write!(sink, r#" xmlns:xsi="{XSI}" xsi:schemaLocation="{} {}""#, format.namespace, format.schema)?;
    }
    file.slice(end_of_name as u64..file.len()).copy_to(sink)
}

impl Reply<'_> {
    /// Writes nothing unless it succeeds.
    fn verb(&mut self, request: &Request) -> Result<(), Stop> {
        match request.verb {
            "Identify" => self.identify()?,
            "ListMetadataFormats" => {
                let is_top = request.get("identifier").is_none() || self.one(request, None)?.item.parent.is_none();
                self.xml.start(request.verb);
                for known in FORMATS.iter().filter(|known| is_top || !is_only_for_tops(known.format)) {
                    self.xml.start("metadataFormat").leaf("metadataPrefix", known.prefix).leaf("schema", known.schema);
                    self.xml.leaf("metadataNamespace", known.namespace).end();
                }
            }
            "GetRecord" => {
                let format = request.format()?;
                let found = self.one(request, Some(format.format))?;
                if found.metadata.is_none() && !found.item.is_deleted {
                    return Err(Refusal(
                        "cannotDisseminateFormat",
                        "Only the top of a finding aid has that format".into(),
                    )
                    .into());
                }
                self.xml.start(request.verb);
                self.record(&found, format);
            }
            "ListSets" => self.sets(request)?,
            _ => self.list(request)?,
        }
        Ok(())
    }

    fn one(&self, request: &Request, format: Option<Format>) -> Result<Harvested, Stop> {
        let found = self.service.harvest_one(&request.id(&self.repository), format)?;
        Ok(found.ok_or_else(|| Refusal("idDoesNotExist", "There is no such item".into()))?)
    }

    fn identify(&mut self) -> Result<()> {
        let (about, earliest) = (&self.service.about, self.service.earliest_datestamp()?);
        self.xml
            .start("Identify")
            .leaf("repositoryName", &about.name)
            .leaf("baseURL", self.base_url)
            .leaf("protocolVersion", "2.0");
        self.xml.leaf("adminEmail", &about.email).leaf("earliestDatestamp", &earliest);
        self.xml.leaf("deletedRecord", "persistent").leaf("granularity", "YYYY-MM-DDThh:mm:ssZ");
        Ok(())
    }

    fn sets(&mut self, request: &Request) -> Result<(), Stop> {
        let selection = Selection { after: request.after.clone(), levels: SET_LEVELS.into(), ..Selection::default() };
        let (sets, has_more) = self.service.harvest(&selection, None, HEADERS)?;
        if sets.is_empty() {
            return Err(Refusal("noSetHierarchy", "No fondo or serie has been published".into()).into());
        }
        self.xml.start(request.verb);
        for Harvested { item, title, .. } in &sets {
            self.xml
                .start("set")
                .leaf("setSpec", &set_spec(&item.id))
                .leaf("setName", title.as_ref().unwrap_or(&item.id))
                .end();
        }
        self.token(request, &sets, has_more);
        Ok(())
    }

    fn list(&mut self, request: &Request) -> Result<(), Stop> {
        let (format, is_whole) = (request.format()?, request.verb == "ListRecords");
        let (selection, limit) = (request.selection(format.format), if is_whole { RECORDS } else { HEADERS });
        let (page, has_more) = self.service.harvest(&selection, is_whole.then_some(format.format), limit)?;
        if page.is_empty() {
            return Err(Refusal("noRecordsMatch", "No item fits".into()).into());
        }
        self.xml.start(request.verb);
        page.iter().for_each(|found| if is_whole { self.record(found, format) } else { self.header(found) });
        self.token(request, &page, has_more);
        Ok(())
    }

    /// The last page of several has an empty one.
    fn token(&mut self, request: &Request, page: &[Harvested], has_more: bool) {
        let next = page.last().filter(|_| has_more).map(|last| request.token(&last.item.id));
        if has_more || request.after.is_some() {
            self.xml.leaf("resumptionToken", &next.unwrap_or_default());
        }
    }

    fn header(&mut self, Harvested { item, sets, .. }: &Harvested) {
        self.xml.start("header");
        if item.is_deleted {
            self.xml.attribute("status", "deleted");
        }
        self.xml.leaf("identifier", &identifier(&self.repository, &item.id)).leaf("datestamp", &item.changed);
        sets.iter().for_each(|set| _ = self.xml.leaf("setSpec", &set_spec(set)));
        self.xml.end();
    }

    fn record(&mut self, found: &Harvested, format: &MetadataFormat) {
        self.xml.start("record");
        self.header(found);
        if let Some(file) = &found.metadata {
            self.xml.start("metadata").on_a_new_line(|sink| embed(file, format, sink)).end();
        }
        self.xml.end();
    }
}
