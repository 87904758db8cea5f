//! What must hold of any records, tried on seeded random ones.

use pasarela::{Error, Format, Input, Outcome, Records};

use crate::generator::{Generator, markers, seeds};
use crate::support::{convert, convert_with, input, lacking, meaning, options, read, try_convert};

const CARRIERS: [Format; 8] = [
    Format::Emgde,
    Format::Neda,
    Format::Rico,
    Format::RicoJsonLd,
    Format::RicoXml,
    Format::RicoNt,
    Format::Ead2002,
    Format::Ead3,
];

fn context(records: &Records) -> Vec<String> {
    let lines = records.context.iter().flat_map(|unit| {
        unit.statements.iter().map(|statement| format!("{} {}", unit.level.name(), statement.meaning()))
    });
    lines.collect()
}

/// How the records differ after going through the format with `carry`.
fn changes(source: &Input, through: Format) -> Vec<String> {
    let output = convert_with(source, through, &options(|options| options.carry = true));
    let (before, after) = (read(source), output.records());
    let mut found: Vec<_> = output.values(Outcome::Dropped).iter().map(|value| format!("dropped {value:?}")).collect();
    let (old, new) = (meaning(&before), meaning(&after));
    found.extend(lacking(&old, &new).iter().map(|line| format!("lost {line}")));
    found.extend(lacking(&context(&before), &context(&after)).iter().map(|line| format!("lost {line}")));
    // What a writer had to make up is in the report, and so is no surprise on reading back.
    let on_one_line = |value: &&str| value.split_whitespace().collect::<Vec<_>>().join(" ");
    let supplied: Vec<_> = output.values(Outcome::Supplied).iter().map(on_one_line).collect();
    let is_made_up = |line: &&&String| {
        line.contains(" localId=") || supplied.iter().any(|value| line.contains(&format!("{value:?}")))
    };
    found.extend(lacking(&new, &old).iter().filter(|line| !is_made_up(line)).map(|line| format!("gained {line}")));
    found
}

#[track_caller]
fn assert_round_trips(cases: impl Iterator<Item = (u64, String)>, formats: &[Format]) {
    let mut faults = Vec::new();
    for (seed, records) in cases {
        for through in formats {
            faults.extend(
                changes(&input(&*records), *through).iter().map(|change| format!("{through}, seed {seed}: {change}")),
            );
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_description_is_carried_through_any_format_and_back() {
    assert_round_trips(seeds(12).map(|seed| (seed, Generator::new(seed).description())), &CARRIERS);
}

#[test]
fn an_expediente_is_carried_through_eni_and_back() {
    assert_round_trips(seeds(20).map(|seed| (seed, Generator::new(seed).expediente())), &[Format::Eni]);
}

#[test]
fn every_element_of_the_profile_is_carried() {
    assert_round_trips(seeds(1).map(|seed| (seed, Generator::new(seed).everything())), &CARRIERS);
}

#[test]
fn the_seed_is_carried_through_any_format_and_back() {
    for name in ["subvencion", "sancion", "llicencia", "fondo.json"] {
        let source = Input::from_path(crate::support::repository("seed").join(name)).unwrap();
        for through in CARRIERS.into_iter().chain((name != "fondo.json").then_some(Format::Eni)) {
            assert_eq!(changes(&source, through), [""; 0], "{name} through {through}");
        }
    }
}

#[test]
fn json_is_the_model_itself() {
    for seed in seeds(20) {
        let once = convert(&input(Generator::new(seed).description()), Format::Json);
        assert_eq!(once.text(), convert(&input(&*once.bytes), Format::Json).text(), "seed {seed}");
    }
}

/// The markers are counted in the bytes on both sides, so the check does not lean on the product's own account.
#[test]
fn between_any_two_formats_every_value_is_written_or_reported() {
    let (mut faults, mut pairs) = (Vec::new(), std::collections::HashSet::new());
    for seed in seeds(2) {
        let records = input(Generator::new(seed).expediente());
        let sip = || crate::support::Files::seed().edit(crate::support::METADATA, "Ayuda", "mk1k Ayuda").input();
        for from in Format::all().filter(|format| format.is_readable()) {
            let source =
                if from.name().starts_with("archiva") { convert(&sip(), from) } else { convert(&records, from) };
            let (wanted, source) = (markers(&source.text()), input(source.bytes));
            assert!(!wanted.is_empty() || from == Format::EacCpf, "{from}");
            for to in Format::all() {
                let (written, report) = match try_convert(&source, to, &crate::support::setting(&["idIngSisExt=7"])) {
                    Ok(output) => (markers(&output.text()), output.report),
                    Err(Error::Refused(report)) => {
                        assert!(!report.passed());
                        pairs.insert((from, to));
                        continue;
                    }
                    Err(error) => panic!("{from} to {to}, seed {seed}: {error}"),
                };
                let is_left_out =
                    |outcome| matches!(outcome, Outcome::Dropped | Outcome::Withheld | Outcome::Approximate);
                let left_out = report.entries.iter().filter(|entry| is_left_out(entry.outcome));
                let told =
                    markers(&left_out.map(|entry| format!("{} {} ", entry.unit, entry.value)).collect::<String>());
                let lost = wanted.iter().filter(|marker| !written.contains(*marker) && !told.contains(*marker));
                faults.extend(lost.map(|marker| format!("{from} to {to}, seed {seed}: {marker} is lost silently")));
                pairs.insert((from, to));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert_eq!(pairs.len(), 16 * 21);
}

#[test]
fn what_is_internal_or_personal_is_in_no_public_output() {
    let personal = ["interesado", "contact", "csv", "signerName", "signerId", "signerNote", "actionUser"];
    for seed in seeds(6) {
        let source = input(
            Generator::new(seed).everything().replace("accessType", "origin").replace("limitationCause", "origin"),
        );
        let mut secret = String::new();
        for statement in read(&source).iter().flat_map(|unit| &unit.statements) {
            let members = std::iter::once(statement).chain(&statement.parts);
            let hidden =
                members.filter(|member| statement.internal || member.internal || personal.contains(&&*member.element));
            secret.extend(hidden.map(|member| member.meaning()));
        }
        let public = options(|options| (options.public, options.carry) = (true, true));
        for to in Format::all().filter(|to| ![Format::Eni, Format::ArchivaSip, Format::Caib].contains(to)) {
            let Ok(output) = try_convert(&source, to, &public) else { continue };
            let written = markers(&output.text());
            assert!(!written.is_empty() || to.name().starts_with("archiva-tables"), "{to}");
            assert_eq!(written.intersection(&markers(&secret)).next(), None, "{to}, seed {seed}");
        }
    }
}

#[test]
fn damaged_input_is_an_error_or_a_result_and_never_a_panic() {
    let (mut read, mut refused) = (0, 0);
    for seed in seeds(3) {
        let (records, mut rng) = (input(Generator::new(seed).expediente()), fastrand::Rng::with_seed(seed));
        for from in Format::all().filter(|format| format.is_readable() && *format != Format::ArchivaSip) {
            let output = convert(&records, from);
            let whole = if output.bytes.starts_with(b"PK") {
                crate::support::Files::unzip(&output.bytes).0.into_values().next().unwrap()
            } else {
                output.bytes
            };
            for _ in 0..6 {
                let (mut bytes, at) = (whole.clone(), rng.usize(..whole.len()));
                match rng.u8(0..4) {
                    0 => bytes.truncate(at),
                    1 => bytes[at] = rng.u8(..),
                    2 => drop(bytes.drain(at..(at + rng.usize(..40)).min(whole.len()))),
                    _ => drop(bytes.splice(at..at, "ñ0".bytes())),
                }
                let to = rng.choice(Format::all().collect::<Vec<_>>()).unwrap();
                match try_convert(&input(bytes), to, &options(|options| options.carry = true)) {
                    Ok(_) | Err(Error::Refused(_)) => read += 1,
                    Err(Error::Input { place, .. }) if &*place.file == "input" => refused += 1,
                    Err(other) => panic!("{from} to {to}, seed {seed}: {other}"),
                }
            }
        }
    }
    assert!(read > 0 && refused > 0);
}
