//! bytes → reader → crosswalk → model → crosswalk → writer → bytes, with the account kept throughout.

use std::io::{self, Write};

use indexmap::IndexMap;
use md5::Digest;

use super::detect::{Detected, detect};
use super::supplement::Supplement;
use super::{Format, Options, bounds};
use crate::bytes::{self, File, Input};
use crate::crosswalk::{Export, Import, Ledger, Pages, carry};
use crate::error::{Error, Result};
use crate::formats::{Packaging, Text};
use crate::model::{Records, assign_ids};
use crate::report::{Finding, Outcome, Report, Source};
use crate::rules::{self, Gap, Layout, RuleSet, View};

/// A finished conversion.
#[derive(Debug)]
#[non_exhaustive]
pub struct Converted {
    /// What became of every value.
    pub report: Report,
    /// Whether the output is one file or a zip.
    pub packaging: Packaging,
}

/// Records that have been read, with the account so far.
pub struct Reading {
    /// The model. It may be changed before it is written.
    pub records: Records,
    report: Report,
    ledger: Ledger,
}

/// Converts the input and streams the result into `sink`.
///
/// When the records break a rule of the target, or a strict conversion would lose something, nothing
/// is written and the error is [`Error::Refused`] with the report. After any other error, discard `sink`.
pub fn convert(input: &Input, to: Format, options: &Options, sink: &mut dyn Write) -> Result<Converted> {
    load(input, options, to.splices())?.write(to, options, sink)
}

/// Finds every reason that a conversion to `target` would be refused, and writes nothing.
///
/// With no target, it checks that the input can be read and that ENI records hold together.
/// A SIP checked for `archiva-sip` with no values added is judged as it stands: no default is
/// supplied and no file renamed.
pub fn check(input: &Input, target: Option<Format>, options: &Options) -> Result<Report> {
    let reading = load(input, options, target.is_none_or(Format::splices))?;
    let Some(target) = target else { return reading.verify(options) };
    let adds_nothing = options.set.is_empty() && options.metadata.is_empty() && options.document_metadata.is_empty();
    let as_it_stands = Layout::of(input)
        .filter(|_| adds_nothing && target == Format::ArchivaSip && reading.report.from == target.name());
    reading.run(target, options, as_it_stands.as_ref(), None, None).map(|converted| converted.report)
}

/// Reads the input into the model.
pub fn read(input: &Input, options: &Options) -> Result<Reading> {
    load(input, options, true)
}

/// Whether the format has required values that a person may have to give.
pub(super) fn asks(format: Format) -> bool {
    matches!(format, Format::ArchivaSip | Format::Caib | Format::Eni)
}

/// The values that `to` wants and that the input does not give itself.
pub(super) fn gaps(input: &Input, to: Format, options: &Options) -> Result<Vec<Gap>> {
    let rule_sets = rule_sets_of(to);
    let Reading { mut records, ledger, .. } = load(input, options, to.splices())?;
    rule_sets.iter().for_each(|rule_set| rule_set.supply(options.crosswalks.get(&rule_set.standard), &mut records));
    let export = export_of(&records, &ledger, to, options);
    Ok(rule_sets.iter().flat_map(|rule_set| rule_set.gaps(&export)).collect())
}

fn rule_sets_of(format: Format) -> Vec<RuleSet> {
    format.definition().rules.iter().map(|name| RuleSet::named(name)).collect()
}

fn decoded(file: &File, import: &mut Import) -> Result<Text> {
    let decoded = bytes::decode(&file.blob).map_err(|error| Error::in_file(&file.name, error))?;
    import.findings.extend(
        decoded
            .mislabelled
            .map(|line| Finding::new("read.encoding", &[]).at(&Source::file(file.name.clone()).at_line(line))),
    );
    Ok(Text { file: file.clone(), text: decoded.text, mislabelled: decoded.belies_declaration })
}

fn load(input: &Input, options: &Options, keeps_bytes: bool) -> Result<Reading> {
    if let Some(from) = options.from.filter(|from| !from.is_readable()) {
        return Err(Error::Usage(format!("{from} can be written but not read")));
    }
    let mut import = Import::new(&options.crosswalks);
    let (mut families, mut metadata) = (IndexMap::<Format, (Format, Vec<Text>)>::new(), Vec::new());
    for file in &input.files {
        let format = match (detect(file).map_err(|error| Error::in_file(&file.name, error))?, options.from) {
            (Detected::Metadata, _) => {
                metadata.push(decoded(file, &mut import)?);
                continue;
            }
            (Detected::Records(found), Some(from)) if file.named || found.family() == from.family() => from,
            (Detected::Unknown, Some(from)) if file.named && !file.blob.is_empty() => from,
            (Detected::Records(found), None) => found,
            _ if file.named => return Err(unrecognised(file)),
            _ => {
                import.findings.push(Finding::new("read.ignored/unknown", &[]).at(&Source::file(file.name.clone())));
                continue;
            }
        };
        // A table declares no encoding, and may not be text at all.
        let as_it_is = || Ok(Text { file: file.clone(), text: file.blob.clone(), mislabelled: false });
        let text = if format.family() == Format::ArchivaTables { as_it_is() } else { decoded(file, &mut import) }?;
        if format.family() != Format::ArchivaTables {
            bounds::number_of_values(&text)?;
        }
        families.entry(format.family()).or_insert((format, Vec::new())).1.push(text);
    }
    let Some((from, _)) = families.values().next() else {
        let name = input.files.first().map_or("the input", |file| &file.name);
        return Err(Error::in_file(
            name,
            if metadata.is_empty() {
                "there is no record in a format that Pasarela reads"
            } else {
                "this is a metadata file; give it with the records it describes"
            },
        ));
    };
    let mut records = Records::default();
    for (format, texts) in families.values() {
        let found = format.definition().read.map_or(Ok(Records::default()), |read| read(texts, &mut import))?;
        if found.iter().next().is_none() {
            return Err(Error::input(texts[0].source(), format!("it is {format}, but holds no record")));
        }
        records.units.extend(found.units);
        records.context.extend(found.context);
    }
    records.iter().try_for_each(bounds::length_of_values)?;
    carry::restore(&mut records, &mut import.findings);
    Reading::supplemented(records, *from, import, metadata, options, keeps_bytes)
}

fn unrecognised(file: &File) -> Error {
    let cause = match xml_root(file) {
        _ if file.blob.is_empty() => "the file is empty".to_owned(),
        Some(root) => format!("it is XML, but <{root}> starts no format that Pasarela reads"),
        None => "its format is not recognised; if it is one that Pasarela reads, name it with --from".to_owned(),
    };
    Error::in_file(&file.name, cause)
}

fn xml_root(file: &File) -> Option<String> {
    crate::xml::root_name(&bytes::decode(&file.blob.slice(0..32 << 10)).ok()?.text).map(|(_, name)| name)
}

impl Reading {
    /// Records that come from no file, with the options' values added, ready to be written as `to`.
    pub fn of(records: Records, options: &Options, to: Format) -> Result<Self> {
        Self::supplemented(records, Format::Json, Import::new(&options.crosswalks), Vec::new(), options, to.splices())
    }

    fn supplemented(
        mut records: Records,
        from: Format,
        mut import: Import,
        found: Vec<Text>,
        options: &Options,
        keeps_bytes: bool,
    ) -> Result<Self> {
        assign_ids(&mut records);
        let ledger = Ledger::new(options.explain);
        for value in std::mem::take(&mut import.envelope) {
            ledger.remove("", &value, Outcome::Dropped, "it belongs to the envelope, and to no record");
        }
        let mut given =
            |input: &Input| input.files.iter().map(|file| decoded(file, &mut import)).collect::<Result<Vec<_>>>();
        let given = [given(&options.metadata)?, given(&options.document_metadata)?];
        Supplement { import: &mut import, ledger: &ledger, keeps_bytes }.apply(&mut records, given, found, options)?;
        let report = Report {
            from: from.name().into(),
            crosswalks: import.used,
            findings: import.findings,
            ..Report::default()
        };
        Ok(Self { records, report, ledger })
    }

    pub(crate) fn add_findings(&mut self, findings: impl IntoIterator<Item = Finding>) {
        self.report.findings.extend(findings);
    }

    /// Writes the records as [`convert`] does.
    pub fn write(self, to: Format, options: &Options, sink: &mut dyn Write) -> Result<Converted> {
        self.write_with(None, to, options, sink)
    }

    /// The same, taking the children of paged units from `pages`.
    pub(super) fn write_with(
        self,
        pages: Option<Pages>,
        to: Format,
        options: &Options,
        sink: &mut dyn Write,
    ) -> Result<Converted> {
        let converted = self.run(to, options, None, pages, Some(sink))?;
        if converted.report.passed() { Ok(converted) } else { Err(Error::Refused(Box::new(converted.report))) }
    }

    fn verify(self, options: &Options) -> Result<Report> {
        let (_, mut report) = self.keep(options, std::convert::identity)?;
        report.to.clear();
        Ok(report)
    }

    /// The records, and the report of keeping them whole. `weigh` sets the severity of what is wrong in ENI bytes or in tables.
    pub(crate) fn keep(mut self, options: &Options, weigh: fn(Finding) -> Finding) -> Result<(Records, Report)> {
        let has_bytes = self.records.iter().any(|unit| unit.original.is_some());
        weigh_incidents(&mut self.report, weigh);
        self.report.findings.extend(rules::notes(&self.records, has_bytes));
        if has_bytes {
            self.report.findings.extend(rules::integrity(&self.records, false, &options.trust)?.into_iter().map(weigh));
        }
        let export = Export::new(&self.records, &options.crosswalks, &self.ledger);
        export.keep_everything();
        self.report.to = Format::Json.name().into();
        self.ledger.settle(&self.records, &mut self.report);
        Ok((self.records, finished(self.report, options)))
    }

    fn run(
        self,
        to: Format,
        options: &Options,
        as_it_stands: Option<&Layout>,
        pages: Option<Pages>,
        sink: Option<&mut dyn Write>,
    ) -> Result<Converted> {
        let Self { mut records, mut report, ledger } = self;
        report.to = to.name().into();
        if to.family() != Format::ArchivaTables {
            weigh_incidents(&mut report, Finding::at_most_a_warning);
        }
        if options.public && to.splices() {
            return Err(Error::Usage(format!("{to} passes on signed bytes whole, so it has no public form")));
        }
        report.findings.extend(rules::notes(&records, to.splices()));
        if let Some(view) = view_for(to, options) {
            view.apply(&mut records, &ledger);
            assign_ids(&mut records);
            report.findings.extend(records.iter().next().is_none().then(|| Finding::new("write.nothing/public", &[])));
        }
        let rule_sets = rule_sets_of(to);
        for rule_set in rule_sets.iter().filter(|_| as_it_stands.is_none()) {
            rule_set.supply(options.crosswalks.get(&rule_set.standard), &mut records);
        }
        let base_iri = options.checked_base_iri()?;
        let mut export = export_of(&records, &ledger, to, options);
        (export.base_iri, export.pages) = (&base_iri, pages);
        report.findings.extend(broken_rules(&export, to, &rule_sets, as_it_stands, options)?);
        if to == Format::ArchivaWanarc {
            // Its faults are found in laying it out, and nothing may be written before they are known.
            report.findings.extend(crate::formats::wanarc::faults(&export));
        }
        let sink = sink.filter(|_| report.passed());
        export.rehearsal = sink.is_none();
        // Strictness is known only at the end, so a strict conversion is held back until then.
        let mut held = bytes::Spool::default();
        let (packaging, sink) = match sink {
            Some(sink) if options.strict => (write_hashing(&export, to, &mut held, &mut report)?, Some(sink)),
            Some(sink) => (write_hashing(&export, to, sink, &mut report)?, None),
            None => ((to.definition().write)(&export, &mut io::sink())?, None),
        };
        let (findings, used) = export.finish();
        report.findings.extend(findings);
        report.crosswalks.extend(used);
        ledger.settle(&records, &mut report);
        let (dropped, approximate) = (report.totals.dropped, report.totals.approximate);
        if options.strict && dropped + approximate > 0 {
            report.findings.push(Finding::new("write.strict", &[&dropped.to_string(), &approximate.to_string()]));
        }
        match sink {
            _ if !report.passed() => report.huella = None,
            Some(sink) => held.finish()?.copy_to(sink)?,
            None => {}
        }
        Ok(Converted { report: finished(report, options), packaging })
    }
}

/// A fault in a migration table stops only the tables themselves: every row is in the model all the same.
fn weigh_incidents(report: &mut Report, weigh: fn(Finding) -> Finding) {
    let findings = std::mem::take(&mut report.findings).into_iter();
    report.findings =
        findings.map(|finding| if finding.incident.is_some() { weigh(finding) } else { finding }).collect();
}

pub(super) fn view_for(to: Format, options: &Options) -> Option<View> {
    options.public.then_some(View::Public).or(to.is_for_portals().then_some(View::Portal))
}

pub(super) fn export_of<'a>(records: &'a Records, ledger: &'a Ledger, to: Format, options: &'a Options) -> Export<'a> {
    let mut export = Export::new(records, &options.crosswalks, ledger);
    (export.keeps, export.carry, export.public) = (to.definition().keeps, options.carry, options.public);
    export.id_suffix = &options.id_suffix;
    export
}

fn finished(mut report: Report, options: &Options) -> Report {
    // A value that a rule refuses needs no warning beside the error.
    let refused: Vec<_> =
        report.errors().filter(|error| error.element.is_some()).filter_map(|error| error.source.clone()).collect();
    report.findings.retain(|finding| {
        finding.code != "read.value" || finding.source.as_ref().is_none_or(|source| !refused.contains(source))
    });
    report.findings.sort_by_key(|finding| finding.severity);
    report.translate(options.language);
    report
}

fn broken_rules(
    export: &Export,
    to: Format,
    rule_sets: &[RuleSet],
    as_it_stands: Option<&Layout>,
    options: &Options,
) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    if to == Format::ArchivaSip {
        findings.extend(rules::package(export.records, as_it_stands));
    } else if matches!(to, Format::Eni | Format::Caib)
        && export.records.files().is_empty()
        && !export.records.units.iter().any(|unit| to == Format::Caib && unit.level == crate::model::Level::Carpeta)
    {
        findings.push(Finding::new("write.nothing/file", &[to.name()]));
    }
    findings.extend(rule_sets.iter().flat_map(|rule_set| rule_set.check(export)));
    if to.splices() {
        findings.extend(rules::integrity(export.records, to == Format::ArchivaSip || export.carry, &options.trust)?);
    }
    let destination = if to == Format::ArchivaSip { "archiva" } else { to.name() };
    Ok(findings.into_iter().map(|finding| finding.for_destination(destination)).collect())
}

/// Runs the writer, and gives a SIP its huella.
fn write_hashing(export: &Export, to: Format, sink: &mut dyn Write, report: &mut Report) -> Result<Packaging> {
    let mut sink =
        io::BufWriter::with_capacity(128 << 10, Hashing { sink, md5: (to == Format::ArchivaSip).then(md5::Md5::new) });
    let packaging = (to.definition().write)(export, &mut sink)?;
    report.huella =
        sink.into_inner().map_err(io::IntoInnerError::into_error)?.md5.map(|md5| hex::encode(md5.finalize()));
    Ok(packaging)
}

struct Hashing<'a> {
    sink: &'a mut dyn Write,
    md5: Option<md5::Md5>,
}

impl Write for Hashing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.sink.write(bytes)?;
        self.md5.iter_mut().for_each(|md5| md5.update(&bytes[..written]));
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
