//! The options of a request: those of the command line, as query parameters or form fields.

use actix_web::{HttpRequest, web};
use utoipa::IntoParams;

use crate::convert::{Format, Options};
use crate::error::{Error, Result};
use crate::report::Language;
use crate::service::Service;

/// The options that every conversion takes.
#[derive(Default, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Shared {
    /// The input's format; detected from its content if not given
    from: Option<String>,
    /// `NAME=VALUE`, by any standard's name for an element
    #[param(required = false)]
    set: Vec<String>,
    /// `NAME@VERSION` of a built-in, published or draft crosswalk
    #[param(required = false)]
    crosswalk: Vec<String>,
    /// Put what the target has no place for in its extension mechanism
    #[param(required = false)]
    carry: bool,
    /// Refuse if anything is dropped or approximate
    #[param(required = false)]
    strict: bool,
    /// List exact values in the report too
    #[param(required = false)]
    explain: bool,
    /// Write only what a portal may show
    #[param(required = false)]
    public: bool,
    /// What the IRIs of units start with in RiC-O
    base_iri: Option<String>,
    /// The language of findings
    #[param(required = false)]
    lang: Language,
}

/// Parameters by name. Each must be taken: a misspelt `public` must not pass for an absent one.
pub struct Query(pub Vec<(String, String)>);

impl Query {
    pub fn of(request: &HttpRequest) -> Result<Self> {
        Self::parse(request.query_string())
    }

    /// From the text of a query or a form.
    pub fn parse(text: &str) -> Result<Self> {
        web::Query::from_query(text).map(|pairs| Self(pairs.0)).map_err(|error| Error::Usage(error.to_string()))
    }

    pub fn all(&mut self, name: &str) -> Vec<String> {
        self.0.extract_if(.., |(known, _)| known.replace('-', "_") == name).map(|(_, value)| value).collect()
    }

    pub fn take(&mut self, name: &str) -> Option<String> {
        self.all(name).pop()
    }

    pub fn format(&mut self, name: &str) -> Result<Option<Format>> {
        self.take(name).map(|format| format.parse()).transpose()
    }

    /// A value of an enumeration, by its name.
    pub fn named<T: serde::de::DeserializeOwned>(&mut self, name: &str) -> Result<Option<T>> {
        let value = self.take(name).map(|value| serde_json::from_value(value.trim().to_lowercase().into()));
        value.transpose().map_err(|error| Error::Usage(format!("{name}: {error}")))
    }

    /// The parameters of a route that takes only `version`.
    pub fn only_version(request: &HttpRequest) -> Result<Option<i64>> {
        let mut query = Self::of(request)?;
        let version = query
            .take("version")
            .map(|version| version.parse().map_err(|_| Error::Usage("version is a number".into())));
        query.must_be_spent().and(version.transpose())
    }

    /// Refuses whatever has not been taken.
    pub fn must_be_spent(&self) -> Result<()> {
        self.0.first().map_or(Ok(()), |(name, _)| Err(Error::Usage(format!("this route has no parameter {name:?}"))))
    }

    pub fn flag(&mut self, name: &str) -> Result<bool> {
        match self.take(name).map(|value| value.to_lowercase()).as_deref() {
            Some("" | "true" | "1" | "on" | "yes") => Ok(true),
            None | Some("false" | "0" | "off" | "no") => Ok(false),
            Some(other) => Err(Error::Usage(format!("{name} is true or false, not {other:?}"))),
        }
    }

    /// Takes the shared options, and refuses whatever is left.
    pub fn finish(mut self) -> Result<Shared> {
        let lang = self
            .take("lang")
            .map(|tag| clap::ValueEnum::from_str(&tag, true).map_err(|_| Error::Usage("lang is en or es".into())));
        let shared = Shared {
            from: self.take("from"),
            set: self.all("set"),
            crosswalk: self.all("crosswalk"),
            carry: self.flag("carry")?,
            strict: self.flag("strict")?,
            explain: self.flag("explain")?,
            public: self.flag("public")?,
            base_iri: self.take("base_iri"),
            lang: lang.transpose()?.unwrap_or_default(),
        };
        self.must_be_spent().map(|()| shared)
    }
}

impl Shared {
    pub fn options(self, service: &Service) -> Result<Options> {
        let Self { carry, strict, explain, public, lang: language, .. } = self;
        let (from, usual) = (self.from.map(|format| format.parse()).transpose()?, service.options()?);
        let base_iri = self.base_iri.or(usual.base_iri.clone());
        let mut options = Options { from, carry, strict, explain, public, base_iri, language, ..usual };
        self.set.iter().try_for_each(|assignment| options.assign(assignment))?;
        for name in &self.crosswalk {
            options.crosswalks.pin(service.crosswalk(name)?);
        }
        Ok(options)
    }
}
