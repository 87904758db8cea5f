//! The files of the repository that are made from the code and the tables. A test fails when one is stale.

use std::fmt::Write;

use serde_json::{Value, json};

use crate::crosswalk::{Crosswalks, coverage, side_by_side};
use crate::error::Result;
use crate::formats::rico;
use crate::report::findings_page;

const REGENERATE: &str = "Generated; `UPDATE=1 cargo test generated` rewrites it.";

/// Path and content of each generated file.
pub fn generated_files() -> Result<Vec<(&'static str, String)>> {
    let openapi = serde_json::to_value(crate::http::openapi()).map_err(std::io::Error::from)?;
    let findings = format!(
        "# Findings\n\n{REGENERATE} The wording is in `schemas/findings.tsv`.\n\nAn error stops a conversion. \
         A `rule.` code takes the name of the destination, as in `caib.required`.\nFor a SIP, a finding takes @rchivA's own \
         number where it has one. For a descriptive format, a schema fault is only a warning.\n\n{}",
        findings_page()
    );
    Ok(vec![
        (
            "schemas/records.schema.json",
            format!("{:#}\n", records_schema(&openapi)).replace("#/components/schemas/", "#/$defs/"),
        ),
        ("openapi/pasarela.json", format!("{openapi:#}\n")),
        ("schemas/vocabulary.ttl", format!("# {REGENERATE}\n{}", vocabulary()?)),
        ("docs/findings.md", findings),
        ("docs/coverage.md", coverage_page()?),
    ])
}

fn vocabulary() -> Result<String> {
    let mut turtle = rico::iris::Names::fixed().serializer(oxrdfio::RdfFormat::Turtle).for_writer(Vec::new());
    rico::vocabulary().iter().try_for_each(|triple| turtle.serialize_triple(triple))?;
    Ok(String::from_utf8_lossy(&turtle.finish()?).into())
}

fn records_schema(openapi: &Value) -> Value {
    let definitions: serde_json::Map<_, _> = ["Unit", "Statement", "Level", "Origin", "Source"]
        .iter()
        .map(|name| (name.to_string(), openapi["components"]["schemas"][name].clone()))
        .collect();
    let units = json!({ "type": "array", "items": { "$ref": "#/$defs/Unit" } });
    json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Pasarela's json format",
        "description": REGENERATE,
        "type": "object",
        "properties": { "pasarela": { "const": 1 }, "units": units, "context": units },
        "additionalProperties": false,
        "$defs": definitions,
    })
}

fn coverage_page() -> Result<String> {
    let tables = Crosswalks::standards().into_iter().map(Crosswalks::find).collect::<Result<Vec<_>>>()?;
    let mut page = format!(
        "# Coverage\n\n{REGENERATE}\n\nOf the profile elements that the row's standard has, how many the column's holds: \
         **exact / approximate / no place**.\nIt counts rows of the latest built-in tables, not values of real records; a code or a date may still be approximate in an exact field.\n\
         `pasarela crosswalk show FROM TO --values` lists them.\n\n| from \\ to |"
    );
    tables.iter().for_each(|to| _ = write!(page, " {} |", to.standard()));
    _ = write!(page, "\n|---|{}", "---|".repeat(tables.len()));
    let sources = || tables.iter().filter(|table| !["dc", "eag"].contains(&table.standard()));
    for from in sources() {
        _ = write!(page, "\n| **{}** |", from.standard());
        for (to, counts) in tables.iter().map(|to| (to, coverage(from, to))) {
            _ = if to.standard() == from.standard() {
                write!(page, " |")
            } else {
                write!(page, " {} / {} / {} |", counts.exact, counts.approximate, counts.no_place)
            };
        }
    }
    page.push_str("\n\n## What an expediente loses without `--carry`\n\nThe elements of ENI and PGDEJA that have no place in each standard.\n\n| standard | elements |\n|---|---|\n");
    for to in tables.iter().filter(|table| ["caib", "ead", "emgde", "neda", "rico"].contains(&table.standard())) {
        let lines = sources()
            .filter(|from| ["eni", "pgdeja"].contains(&from.standard()))
            .flat_map(|from| side_by_side(from, to, false));
        let lost: indexmap::IndexSet<_> =
            lines.filter(|line| line.fit == "no place").map(|line| line.element).collect();
        _ = writeln!(
            page,
            "| {} | {} |",
            to.standard(),
            if lost.is_empty() { "none".into() } else { Vec::from_iter(lost).join(", ") }
        );
    }
    Ok(page)
}
