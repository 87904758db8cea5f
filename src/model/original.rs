//! The ENI bytes a unit was read from, kept so that they can be passed on as they arrived.

use std::io::{self, Write};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::bytes::Blob;
use crate::report::Source;

/// A way in which ENI bytes depart from their schema.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Slip {
    pub source: Source,
    pub detail: String,
    pub is_date: bool,
}

/// A value outside the index and the content, respelt as the schema demands.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Repair {
    pub source: Source,
    pub range: Range<u64>,
    pub found: String,
    pub text: String,
}

/// Where an ENI element lies in its file, and what it needs in order to stand elsewhere.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Layout {
    pub element: Range<u64>,
    /// Where declarations go: after the element's name, over the `xmlns=""` of an earlier wrapping.
    pub declarations: Range<u64>,
    /// The namespace declarations it inherits from a wrapper, as attributes.
    pub inherited: String,
    pub has_default_namespace: bool,
    /// The namespace of the root that wraps it.
    pub wrapper: Option<String>,
    /// Its signature holds only once it is cut out of that wrapper.
    pub broken_by_wrapper: bool,
    pub version: String,
    /// The XML declaration of the file is wrong: it names another encoding, or something comes before it.
    pub mislabelled: bool,
    /// Large payloads outside the index, which need not be loaded to verify its signature.
    pub bulk: Vec<Range<u64>>,
    pub slips: Vec<Slip>,
    pub repairs: Vec<Repair>,
}

/// The ENI bytes of an expediente or documento.
#[derive(Clone, Debug)]
pub struct Original {
    /// The file as it arrived.
    pub file: Blob,
    /// The file in UTF-8, which `layout` measures.
    pub(crate) text: Blob,
    pub(crate) layout: Layout,
}

impl Original {
    /// Streams the ENI element so that it reads the same on its own or, if `wrapped`, under a root
    /// that declares only a default namespace.
    ///
    /// Inclusive canonicalisation signs every namespace in scope. So the declarations it inherited go
    /// with it, and `xmlns=""` shuts out the new wrapper's default. Nothing else is touched but the repairs.
    pub(crate) fn splice(&self, wrapped: bool, sink: &mut dyn Write) -> io::Result<()> {
        self.copy(wrapped, &[], sink)
    }

    /// Whether the file can stand for the element just as it arrived.
    pub(crate) fn is_whole_file(&self) -> bool {
        self.layout.wrapper.is_none() && self.layout.repairs.is_empty() && !self.layout.mislabelled
    }

    /// The element as [`Original::splice`] gives it, in memory, without its bulk if it is large.
    pub(crate) fn for_verifying(&self) -> io::Result<String> {
        let Range { start, end } = self.layout.element;
        let mut bytes = Vec::new();
        self.copy(
            false,
            if end - start > crate::limits::VERIFIED_IN_MEMORY / 4 { &self.layout.bulk } else { &[] },
            &mut bytes,
        )?;
        String::from_utf8(bytes).map_err(io::Error::other)
    }

    fn copy(&self, wrapped: bool, omitted: &[Range<u64>], sink: &mut dyn Write) -> io::Result<()> {
        let Layout { element, declarations: place, inherited, has_default_namespace, repairs, .. } = &self.layout;
        let declarations = format!("{inherited}{}", if wrapped && !has_default_namespace { " xmlns=\"\"" } else { "" });
        let mut edits = vec![(place.clone(), declarations.as_str())];
        edits.extend(repairs.iter().map(|repair| (repair.range.clone(), repair.text.as_str())));
        edits.extend(omitted.iter().map(|range| (range.clone(), "")));
        edits.sort_by_key(|(range, _)| range.start);
        let mut position = element.start;
        for (range, text) in edits {
            self.text.slice(position..range.start).copy_to(sink)?;
            sink.write_all(text.as_bytes())?;
            position = range.end;
        }
        self.text.slice(position..element.end).copy_to(sink)
    }
}

/// In JSON an original is only its digest, so reading JSON gives none.
pub(super) mod by_digest {
    use serde::{Deserialize, Deserializer, Serializer, ser};

    use super::Original;

    pub fn serialize<S: Serializer>(original: &Option<Box<Original>>, serializer: S) -> Result<S::Ok, S::Error> {
        match original {
            Some(original) => {
                serializer.serialize_str(&format!("sha256:{}", original.file.sha256().map_err(ser::Error::custom)?))
            }
            None => serializer.serialize_none(),
        }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Box<Original>>, D::Error> {
        Option::<String>::deserialize(deserializer).map(|_| None)
    }
}
