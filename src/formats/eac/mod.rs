//! EAC-CPF authority records. Reads 2010 and 2.0, and writes 2.0, by whose names the table goes.

mod reader;
mod writer;

pub use reader::read;
pub use writer::write;

const STANDARD: &str = "eac-cpf";

/// The lists of a description, in the schema's order, and the element of their items.
const LISTS: [(&str, &str); 7] = [
    ("functions", "function"),
    ("languagesUsed", "language"),
    ("legalStatuses", "legalStatus"),
    ("localDescriptions", "localDescription"),
    ("mandates", "mandate"),
    ("occupations", "occupation"),
    ("places", "place"),
];
const NARRATIVES: [&str; 3] = ["biogHist", "generalContext", "structureOrGenealogy"];

pub fn can_write(path: &str, term: &str) -> bool {
    match path {
        "" => {
            NARRATIVES.contains(&term)
                || ["audience", "entityType", "nameEntry", "identityId", "otherRecordId", "descriptiveNote"]
                    .contains(&term)
        }
        "." => [
            "head",
            "localType",
            "targetRole",
            "valueURI",
            "vocabularySource",
            "standardDate",
            "text",
            "descriptiveNote",
            "reference",
        ]
        .contains(&term),
        "control" => ["recordId", "agencyCode", "agencyName", "source", "conventionDeclaration", "maintenanceEvent"]
            .contains(&term),
        "existDates" => ["fromDate", "toDate", "date"].contains(&term),
        "relations" => term == "relation",
        _ => LISTS.contains(&(path, term)),
    }
}
