//! The arguments of an OAI-PMH request, checked as the protocol demands.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::convert::Format;
use crate::service::is_only_for_tops;
use crate::store::Selection;

/// An error code of the protocol, and why.
pub struct Refusal(pub &'static str, pub String);

pub struct MetadataFormat {
    pub prefix: &'static str,
    pub format: Format,
    pub schema: &'static str,
    pub namespace: &'static str,
}

const EAD: &str = "urn:isbn:1-931666-22-9";
pub const FORMATS: [MetadataFormat; 5] = [
    MetadataFormat {
        prefix: "oai_dc",
        format: Format::Dc,
        schema: "http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
        namespace: "http://www.openarchives.org/OAI/2.0/oai_dc/",
    },
    MetadataFormat {
        prefix: "oai_ead",
        format: Format::Ead2002,
        schema: "http://www.loc.gov/ead/ead.xsd",
        namespace: EAD,
    },
    MetadataFormat {
        prefix: "oai_ead3",
        format: Format::Ead3,
        schema: "https://www.loc.gov/ead/ead3.xsd",
        namespace: "http://ead3.archivists.org/schema/",
    },
    MetadataFormat {
        prefix: "ape_ead",
        format: Format::ApeEad,
        schema: "https://www.archivesportaleurope.net/schemas/ead/apeEAD.xsd",
        namespace: EAD,
    },
    MetadataFormat {
        prefix: "oai_rico",
        format: Format::RicoXml,
        schema: "http://www.openarchives.org/OAI/2.0/rdf.xsd",
        namespace: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    },
];

/// Each verb, the arguments that it needs, and those that it may have.
const VERBS: [(&str, &str, &str); 6] = [
    ("Identify", "", ""),
    ("ListMetadataFormats", "", "identifier"),
    ("GetRecord", "identifier metadataPrefix", ""),
    ("ListSets", "", "resumptionToken"),
    ("ListIdentifiers", "metadataPrefix", "from until set resumptionToken"),
    ("ListRecords", "metadataPrefix", "from until set resumptionToken"),
];
const KEPT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

fn is_spec(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_.!~*'()".contains(c))
}

pub fn identifier(repository: &str, id: &str) -> String {
    format!("oai:{repository}:{}", utf8_percent_encode(id, KEPT))
}

/// A setSpec has no percent sign, so an exclamation mark stands for it.
pub fn set_spec(id: &str) -> String {
    utf8_percent_encode(id, KEPT).to_string().replace('%', "!")
}

fn decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

/// A day or a second as a datestamp. `time` completes a day.
fn datestamp(text: &str, time: &str) -> Option<String> {
    let whole = if text.len() == 10 { format!("{text}T{time}Z") } else { text.to_owned() };
    (format!("{:.0}", whole.parse::<jiff::Timestamp>().ok()?) == whole && !whole.starts_with("0000")).then_some(whole)
}

#[derive(Clone)]
pub struct Request {
    pub verb: &'static str,
    /// All but the verb.
    pub arguments: Vec<(String, String)>,
    /// The last id of the page before.
    pub after: Option<String>,
}

impl Request {
    pub fn of(mut arguments: Vec<(String, String)>) -> Result<Self, Refusal> {
        let verbs: Vec<_> = arguments.extract_if(.., |(name, _)| name == "verb").collect();
        let known = VERBS.iter().find(|(verb, ..)| matches!(&verbs[..], [(_, given)] if given == verb));
        let &(verb, needed, allowed) =
            known.ok_or_else(|| Refusal("badVerb", "Give one of the six verbs, once".into()))?;
        let (request, bad) =
            (Self { verb, arguments, after: None }, |cause: String| Err(Refusal("badArgument", cause)));
        for (position, (name, value)) in request.arguments.iter().enumerate() {
            let is_sound = match name.as_str() {
                _ if !needed.split_whitespace().chain(allowed.split_whitespace()).any(|known| known == name) => {
                    return bad(format!("{verb} takes no {name}"));
                }
                "from" | "until" => datestamp(value, "00:00:00").is_some(),
                "metadataPrefix" => is_spec(value),
                "set" => value.split(':').all(is_spec),
                "identifier" => {
                    oxrdf::NamedNodeRef::new(&format!("x:{value}")).is_ok()
                        && !value.is_empty()
                        && !value.starts_with(':')
                }
                _ => request.arguments.len() == 1,
            };
            if !is_sound || request.arguments[..position].iter().any(|(earlier, _)| earlier == name) {
                return bad(format!("{name} is malformed, repeated, or must come alone"));
            }
        }
        if let Some(name) =
            needed.split_whitespace().find(|name| request.get(name).or(request.get("resumptionToken")).is_none())
        {
            return bad(format!("{verb} needs {name}"));
        }
        match request.get("from").zip(request.get("until")) {
            Some((from, until)) if from.len() != until.len() || from > until => {
                bad("from and until must be alike, and in that order".into())
            }
            _ => Ok(request),
        }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.arguments.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    /// The token holds the whole request and the last id sent. So it never expires, and no write disturbs it.
    pub fn token(&self, last: &str) -> String {
        base64_simd::URL_SAFE_NO_PAD.encode_to_string(serde_json::json!([self.verb, self.arguments, last]).to_string())
    }

    /// The request that its token stands for, or itself.
    pub fn resumed(&self) -> Result<Self, Refusal> {
        let Some(token) = self.get("resumptionToken") else { return Ok(self.clone()) };
        let held = base64_simd::URL_SAFE_NO_PAD
            .decode_to_vec(token)
            .ok()
            .and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let request = held.and_then(|(verb, arguments, last): (String, Vec<_>, String)| {
            let request = Self::of([arguments, vec![("verb".into(), verb)]].concat()).ok()?;
            (request.verb == self.verb && request.get("resumptionToken").is_none())
                .then_some(Self { after: Some(last), ..request })
        });
        request.ok_or_else(|| Refusal("badResumptionToken", "That is not a token that this verb gave".into()))
    }

    pub fn format(&self) -> Result<&'static MetadataFormat, Refusal> {
        let found = FORMATS.iter().find(|known| Some(known.prefix) == self.get("metadataPrefix"));
        found.ok_or_else(|| Refusal("cannotDisseminateFormat", "ListMetadataFormats gives the prefixes".into()))
    }

    /// The id in its identifier, which is that of no item if the identifier is not ours.
    pub fn id(&self, repository: &str) -> String {
        self.get("identifier")
            .and_then(|given| given.strip_prefix(&identifier(repository, "")))
            .map(decoded)
            .unwrap_or_default()
    }

    pub fn selection(&self, format: Format) -> Selection {
        Selection {
            after: self.after.clone(),
            from: self.get("from").and_then(|from| datestamp(from, "00:00:00")),
            until: self.get("until").and_then(|until| datestamp(until, "23:59:59")),
            class: self.get("set").map(|spec| decoded(&spec.replace('!', "%"))),
            levels: Vec::new(),
            only_tops: is_only_for_tops(format),
        }
    }
}
