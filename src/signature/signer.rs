//! Who made a signature, as its certificate says.

use x509_cert::Certificate;
use x509_cert::der::{Tag, Tagged};

/// One whose signature verified.
#[derive(Clone, Debug)]
pub struct Signer {
    pub(super) certificate: Certificate,
    /// Every certificate that came with the signature.
    pub(super) chain: Vec<Certificate>,
    /// When the signer claims to have signed.
    pub time: Option<jiff::Timestamp>,
    /// `BES`, `EPES` or `T`. The long-term profiles count as `T`.
    pub profile: &'static str,
}

impl Signer {
    pub(super) fn new(certificate: Certificate, chain: Vec<Certificate>) -> Self {
        Self { certificate, chain, time: None, profile: "BES" }
    }

    pub(super) fn set_profile(&mut self, has_policy: bool, has_time_stamp: bool) {
        self.profile = match (has_policy, has_time_stamp) {
            (_, true) => "T",
            (true, false) => "EPES",
            (false, false) => "BES",
        };
    }

    pub fn subject(&self) -> String {
        self.certificate.tbs_certificate().subject().to_string()
    }

    /// Given name and surnames, or else the common name.
    pub fn name(&self) -> Option<String> {
        let personal = self.attribute("2.5.4.42").zip(self.attribute("2.5.4.4"));
        personal.map(|(given, surnames)| format!("{given} {surnames}")).or_else(|| self.attribute("2.5.4.3"))
    }

    /// The DNI, NIE or NIF, without the prefix that says which it is.
    pub fn id(&self) -> Option<String> {
        let id = self.attribute("2.5.4.5").or_else(|| self.attribute("2.5.4.97"))?;
        Some(
            ["IDCES-", "VATES-", "PASES-", "TINES-"]
                .iter()
                .find_map(|prefix| id.strip_prefix(prefix))
                .unwrap_or(&id)
                .into(),
        )
    }

    /// The post that the signer holds.
    pub fn capacity(&self) -> Option<String> {
        self.attribute("2.5.4.12")
    }

    fn attribute(&self, oid: &str) -> Option<String> {
        let subject = self.certificate.tbs_certificate().subject();
        let value = &subject.iter().find(|attribute| attribute.oid.to_string() == oid)?.value;
        let encoding = match value.tag() {
            Tag::BmpString => encoding_rs::UTF_16BE,
            Tag::TeletexString if std::str::from_utf8(value.value()).is_err() => encoding_rs::WINDOWS_1252,
            _ => encoding_rs::UTF_8,
        };
        Some(encoding.decode_without_bom_handling(value.value()).0.replace(char::is_control, " "))
    }
}
