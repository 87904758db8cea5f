//! Whether a signer's certificate leads to a trust anchor.

use std::sync::Arc;

use jiff::Timestamp;
use x509_cert::Certificate;
use x509_cert::der::{Decode, Encode};
use x509_cert::ext::pkix::{BasicConstraints, KeyUsage};

use super::{Signer, base64, key};
use crate::bytes::{Algorithm, Input};
use crate::error::{Error, Result};
use crate::report::Finding;

const LONGEST_CHAIN: u8 = 6;
/// Certificates of one signature that are tried as issuers.
const CANDIDATES: usize = 12;

/// The certificates that are trusted outright.
#[derive(Clone, Debug, Default)]
pub struct Trust(Arc<[Certificate]>);

/// The certificates in PEM, in base64 or in DER. None if there is none, or one cannot be read.
pub fn certificates(bytes: &[u8]) -> Option<Vec<Certificate>> {
    let text = String::from_utf8_lossy(bytes);
    let armoured = text.split("-----BEGIN CERTIFICATE-----").skip(1).map(|rest| base64(rest.split('-').next()?));
    let mut encoded: Vec<_> = armoured.collect::<Option<_>>()?;
    if encoded.is_empty() {
        encoded.push(base64(&text).unwrap_or_else(|| bytes.to_vec()));
    }
    encoded.iter().map(|der| Certificate::from_der(der).ok()).collect()
}

pub(super) fn is_valid_at(certificate: &Certificate, time: Timestamp) -> bool {
    let validity = certificate.tbs_certificate().validity();
    let [from, to] = [validity.not_before, validity.not_after].map(|end| end.to_unix_duration().as_secs() as i64);
    (from..=to).contains(&time.as_second())
}

fn is_issued_by(certificate: &Certificate, issuer: &Certificate) -> bool {
    let algorithm = match certificate.signature_algorithm().oid.to_string().as_str() {
        "1.2.840.113549.1.1.5" => Algorithm::Sha1,
        "1.2.840.113549.1.1.10" | "1.2.840.113549.1.1.11" | "1.2.840.10045.4.3.2" => Algorithm::Sha256,
        "1.2.840.113549.1.1.12" | "1.2.840.10045.4.3.3" => Algorithm::Sha384,
        "1.2.840.113549.1.1.13" | "1.2.840.10045.4.3.4" => Algorithm::Sha512,
        _ => return false,
    };
    let body = certificate.tbs_certificate();
    let matches =
        |signed: Vec<u8>| key::matches(issuer, algorithm, &algorithm.of(&signed), certificate.signature().raw_bytes());
    body.issuer() == issuer.tbs_certificate().subject() && body.to_der().ok().and_then(matches) == Some(true)
}

/// Whether it may issue certificates, with that many authorities below it.
fn is_authority(certificate: &Certificate, below: u8) -> bool {
    let body = certificate.tbs_certificate();
    let allows = |limits: BasicConstraints| limits.ca && limits.path_len_constraint.is_none_or(|most| below <= most);
    body.get_extension().is_ok_and(|limits| limits.is_some_and(|(_, limits)| allows(limits)))
        && body.get_extension::<KeyUsage>().is_ok_and(|usage| usage.is_none_or(|(_, usage)| usage.key_cert_sign()))
}

impl Trust {
    /// The anchors in files of certificates, in PEM or DER.
    pub fn from_input(input: &Input) -> Result<Self> {
        let mut anchors = Vec::new();
        for file in &input.files {
            let found = certificates(&file.blob.to_vec()?);
            anchors.extend(found.ok_or_else(|| Error::in_file(&file.name, "it is not a certificate in PEM or DER"))?);
        }
        Ok(Self(anchors.into()))
    }

    /// Says what is and is not checked.
    pub(crate) fn note(&self) -> Finding {
        match self.0.len() {
            0 => Finding::new("signature.trust", &[]),
            anchors => Finding::new("signature.trust/anchors", &[&anchors.to_string()]),
        }
    }

    /// A finding for each signer who is not trusted. With no anchors, nobody is doubted.
    pub(crate) fn doubts(&self, signers: &[Signer]) -> Vec<Finding> {
        let doubt = |signer: &Signer| {
            Some(Finding::new("signature.untrusted", &[&signer.subject(), self.check(signer).err()?]))
        };
        signers.iter().filter(|_| !self.0.is_empty()).filter_map(doubt).collect()
    }

    /// Records outlive certificates, so validity is judged at the time that the signer claims.
    fn check(&self, signer: &Signer) -> Result<(), &'static str> {
        let time = signer.time.unwrap_or_else(Timestamp::now);
        let mut certificate = &signer.certificate;
        for below in 0..LONGEST_CHAIN {
            if !is_valid_at(certificate, time) {
                return Err("it, or a certificate of its chain, was not valid at the time of signing");
            } else if self.0.contains(certificate) {
                return Ok(());
            }
            let candidates =
                self.0.iter().chain(signer.chain.iter().take(CANDIDATES)).filter(|issuer| *issuer != certificate);
            let issuers = candidates.filter(|issuer| is_authority(issuer, below) && is_issued_by(certificate, issuer));
            let Some(issuer) = issuers.min_by_key(|issuer| !is_valid_at(issuer, time)) else { break };
            certificate = issuer;
        }
        Err("no chain leads from it to a trust anchor")
    }
}
