//! CAdES: a CMS SignedData, attached or detached.

use x509_cert::der::Decode;

use super::ber::Value;
use super::{Failure, Signer, Verdict, broken, key, unchecked};
use crate::bytes::Algorithm;

const SIGNED_DATA: &[u8] = &[0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 7, 2];
const MESSAGE_DIGEST: &[u8] = &[0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 9, 4];
const SIGNING_TIME: &[u8] = &[0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 9, 5];
const TIME_STAMP: &[u8] = &[0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 9, 16, 2, 14];
const POLICY: &[u8] = &[0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 9, 16, 2, 15];
const OCTET_STRING: u8 = 0x04;
const SET: u8 = 0x31;
const FIRST_OPTION: u8 = 0xa0;

pub struct Cms<'a> {
    /// What it signs, when it is attached.
    pub content: Option<Vec<u8>>,
    certificates: Vec<&'a [u8]>,
    signers: Vec<Value<'a>>,
}

impl<'a> Cms<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let info = Value::read(bytes)?;
        let data = info.child(1).filter(|_| info.child(0).is_some_and(|kind| kind.content == SIGNED_DATA))?.child(0)?;
        Some(Self {
            content: data.child(2)?.tagged(FIRST_OPTION).and_then(|content| content.child(0)).map(Value::octets),
            certificates: data
                .tagged(FIRST_OPTION)
                .into_iter()
                .flat_map(Value::children)
                .map(|certificate| certificate.raw)
                .collect(),
            signers: data.children().last().filter(|signers| signers.tag == SET)?.children().collect(),
        })
    }

    /// Verifies every signer. `digests` gives the digests of what may have been signed.
    pub fn verify(&self, digests: impl Fn(Algorithm) -> Vec<Vec<u8>>) -> Verdict {
        if self.signers.is_empty() {
            return broken("it has no signer");
        }
        self.signers.iter().map(|signer| self.verify_signer(*signer, &digests)).collect()
    }

    fn verify_signer(&self, signer: Value, digests: impl Fn(Algorithm) -> Vec<Vec<u8>>) -> Result<Signer, Failure> {
        let algorithm =
            signer.child(2).and_then(|algorithm| algorithm.child(0)).and_then(|oid| digest_algorithm(oid.content));
        let (Some(algorithm), Some(value)) = (algorithm, signer.tagged(OCTET_STRING)) else {
            return unchecked("its digest function is not supported");
        };
        let check = |digest: &[u8]| key::verify(self.certificates.iter().copied(), algorithm, digest, value.content);
        let Some(attributes) = signer.tagged(FIRST_OPTION) else {
            let verdicts = digests(algorithm).into_iter().map(|digest| check(&digest));
            return verdicts.reduce(Result::or).unwrap_or_else(|| unchecked("what it signs is not at hand"));
        };
        // The attributes are signed under the tag of a SET, not the one they are stored with.
        let mut found = check(&algorithm.of(&[&[SET], &attributes.raw[1..]].concat()))?;
        let time = attribute(attributes, SIGNING_TIME).and_then(|time| x509_cert::time::Time::from_der(time.raw).ok());
        found.time = time.and_then(|time| jiff::Timestamp::from_second(time.to_unix_duration().as_secs() as i64).ok());
        let is_stamped = signer.tagged(FIRST_OPTION + 1).and_then(|unsigned| attribute(unsigned, TIME_STAMP)).is_some();
        found.set_profile(attribute(attributes, POLICY).is_some(), is_stamped);
        match (attribute(attributes, MESSAGE_DIGEST), digests(algorithm)) {
            (_, digests) if digests.is_empty() => unchecked("what it signs is not at hand"),
            (Some(stated), digests) if digests.iter().any(|digest| digest == stated.content) => Ok(found),
            _ => broken("it signs other content: the digest does not match"),
        }
    }
}

/// The first value of the attribute of this kind.
fn attribute<'a>(attributes: Value<'a>, kind: &[u8]) -> Option<Value<'a>> {
    attributes
        .children()
        .find(|attribute| attribute.child(0).is_some_and(|oid| oid.content == kind))?
        .child(1)?
        .child(0)
}

fn digest_algorithm(oid: &[u8]) -> Option<Algorithm> {
    match oid {
        [0x2b, 0x0e, 3, 2, 0x1a] => Some(Algorithm::Sha1),
        [0x60, 0x86, 0x48, 1, 0x65, 3, 4, 2, number @ 1..=4] => {
            Some([Algorithm::Sha256, Algorithm::Sha384, Algorithm::Sha512, Algorithm::Sha224][usize::from(*number) - 1])
        }
        _ => None,
    }
}
