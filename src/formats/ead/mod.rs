//! Finding aids: EAD 2002, EAD3 and apeEAD. One table serves all three, by EAD 2002's names.

mod attributes;
mod did;
mod header;
mod importers;
mod inline;
mod read_did;
mod read_header;
mod reader;
mod writer;

pub use importers::Importer;
pub use reader::read;
pub use writer::{write, write_for};

use super::prose::NAMES;
use crate::crosswalk::Row;

const STANDARD: &str = "ead";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Ead2002,
    Ead3,
    Ape,
}

/// Elements that hold a heading and paragraphs.
const NOTES: [&str; 21] = [
    "accessrestrict",
    "accruals",
    "acqinfo",
    "altformavail",
    "appraisal",
    "arrangement",
    "bibliography",
    "bioghist",
    "custodhist",
    "fileplan",
    "legalstatus",
    "odd",
    "originalsloc",
    "otherfindaid",
    "phystech",
    "prefercite",
    "processinfo",
    "relatedmaterial",
    "scopecontent",
    "separatedmaterial",
    "userestrict",
];
/// Children of `did` that hold one run of text.
const PHRASES: [&str; 8] =
    ["unitid", "unittitle", "unitdate", "abstract", "container", "physloc", "materialspec", "physdesc"];
const PHYSICAL: [&str; 3] = ["extent", "physfacet", "dimensions"];
const HEADER: [&str; 21] = [
    "eadid",
    "otherrecordid",
    "titleproper",
    "subtitle",
    "author",
    "sponsor",
    "editionstmt",
    "publisher",
    "date",
    "address",
    "publicationstmt",
    "seriesstmt",
    "notestmt",
    "frontmatter",
    "creation",
    "change",
    "language",
    "langusage",
    "descrules",
    "agencycode",
    "agencyname",
];
/// The `encodinganalog` of a `unitdate` that holds a start and an end date as `start / end`.
const DATE_PAIR: &str = "eEMGDE4";
/// The `encodinganalog` of an `archdesc` that only holds several top units together.
const WRAPPER: &str = "pasarela:wrapper";
/// Before the name of an element that EAD lacks, in the `type` of the `odd` that holds its text.
const FOREIGN: &str = "x-";

/// Before the name of an element of the header, in the `type` of the `odd` that holds it for a unit below the top.
const OF_HEADER: &str = "header-";

/// Whether the writer has a place for the row's field.
pub fn can_write(row: &Row) -> bool {
    let term = row.term.as_str();
    let placed = match row.path.as_str() {
        "" => {
            NOTES.contains(&term)
                || PHRASES.contains(&term)
                || ["id", "audience", "head", "note", "dao", "langmaterial", "dsc"].contains(&term)
        }
        "." => {
            attributes::is_known(term)
                || ["head", "text", "daodesc", "extref", "emph", "mention", "block"].contains(&term)
        }
        "origination" => NAMES[..4].contains(&term),
        "repository" => ["corpname", "address"].contains(&term),
        "controlaccess" => NAMES.contains(&term) || ["head", "p"].contains(&term),
        "physdesc" => PHYSICAL.contains(&term),
        "langmaterial" => term == "language",
        "unitdate" => ["from", "to"].contains(&term),
        "header" => HEADER.contains(&term),
        _ => false,
    };
    let takes = |name: &str| {
        (name == "head" && NOTES.contains(&term)) || attributes::name_in(Dialect::Ead2002, term, name).is_some()
    };
    placed && row.conditions.iter().all(|(name, _)| takes(name))
}
