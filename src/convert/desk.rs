//! A conversion that a person works on: the same input, tried again as they choose a target and fill in values.

use std::collections::HashMap;

use super::{Format, Options, check, pipeline};
use crate::bytes::{Blob, Input, Spool};
use crate::error::{Error, Result};
use crate::formats::Packaging;
use crate::report::Report;
use crate::rules::Gap;

/// What the person has chosen.
#[derive(Clone, Default)]
pub struct Choices {
    /// With none, the input is only read and checked.
    pub target: Option<Format>,
    pub carry: bool,
    pub public: bool,
    /// By the name of the form's field.
    pub answers: HashMap<String, Vec<String>>,
}

pub struct Desk {
    /// What was handed over, in a few words.
    pub name: String,
    pub input: Input,
    pub choices: Choices,
    /// The answers, as [`Options::set`] takes them.
    pub settings: Vec<(String, String)>,
    pub gaps: Vec<Gap>,
    pub report: Report,
    /// Absent with no target, and when the conversion is refused.
    pub output: Option<(Blob, Packaging)>,
}

/// The name of the form's field for this gap alone.
pub fn own_field(gap: &Gap) -> String {
    format!("{}@{}", gap.term, gap.unit)
}

/// The name of the field for every unit of the gap's level that has the gap, and no answer of its own.
pub fn shared_field(gap: &Gap) -> String {
    format!("{}.{}", gap.level.name(), gap.term)
}

impl Choices {
    pub fn answer(&self, field: &str) -> &[String] {
        self.answers.get(field).map_or(&[], Vec::as_slice)
    }

    fn settings(&self, gaps: &[Gap]) -> Vec<(String, String)> {
        let of = |gap| {
            let own = self.answer(&own_field(gap));
            let values = if own.is_empty() { self.answer(&shared_field(gap)) } else { own };
            values.iter().map(move |value| (own_field(gap), value.clone()))
        };
        gaps.iter().flat_map(of).collect()
    }
}

impl Desk {
    pub fn open(name: String, input: Input, options: &Options) -> Result<Self> {
        let report = check(&input, None, options)?;
        Ok(Self {
            name,
            input,
            choices: Choices::default(),
            settings: Vec::new(),
            gaps: Vec::new(),
            report,
            output: None,
        })
    }

    /// The same input with other choices.
    pub fn with(&self, choices: Choices, to: Format, mut options: Options) -> Result<Self> {
        (options.explain, options.carry, options.public) = (true, choices.carry, choices.public);
        // A target that asks for nothing gets the values that were given for the last that did.
        let asks = pipeline::asks(to);
        options.set = match self.choices.target {
            _ if !asks => self.settings.clone(),
            Some(before) if before == to => choices.settings(&self.gaps),
            _ => Vec::new(),
        };
        // An answer may open further gaps, which answers for all fill at once, or close some, whose answers then go.
        let mut gaps = if asks { pipeline::gaps(&self.input, to, &options)? } else { Vec::new() };
        for _ in 0..2 {
            let settings = choices.settings(&gaps);
            if asks && settings != options.set {
                options.set = settings;
                gaps = pipeline::gaps(&self.input, to, &options)?;
            }
        }
        let mut spool = Spool::default();
        let (report, output) = match pipeline::convert(&self.input, to, &options, &mut spool) {
            Ok(converted) => (converted.report, Some((spool.finish()?, converted.packaging))),
            Err(Error::Refused(report)) => (*report, None),
            Err(other) => return Err(other),
        };
        let (name, input, choices) = (self.name.clone(), self.input.clone(), Choices { target: Some(to), ..choices });
        Ok(Self { name, input, choices, settings: options.set, gaps, report, output })
    }
}
