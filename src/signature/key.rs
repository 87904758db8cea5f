//! Checking a signature value against the key in a certificate.

use p256::ecdsa::signature::hazmat::PrehashVerifier;
use rsa::pkcs8::DecodePublicKey;
use x509_cert::Certificate;
use x509_cert::der::{Decode, Encode};

use super::{Verdict, broken, unchecked};
use crate::bytes::Algorithm;

/// Tries each certificate, since signers list their chain in any order.
pub fn verify<'a>(
    certificates: impl Iterator<Item = &'a [u8]>,
    algorithm: Algorithm,
    digest: &[u8],
    value: &[u8],
) -> Verdict {
    let mut all_tried = None;
    for der in certificates {
        let verdict = Certificate::from_der(der).ok().and_then(|certificate| {
            let body = certificate.tbs_certificate();
            Some((
                matches(&body.subject_public_key_info().to_der().ok()?, algorithm, digest, value)?,
                body.subject().to_string(),
            ))
        });
        match verdict {
            Some((true, subject)) => return Ok(subject),
            _ => all_tried = Some(verdict.is_some() && all_tried != Some(false)),
        }
    }
    match all_tried {
        Some(true) => broken("the signature value does not match the certificate's key"),
        Some(false) => unchecked("its certificate is unreadable, or its key is neither RSA, P-256 nor P-384"),
        None => unchecked("it holds no certificate"),
    }
}

/// None for a key or digest that is not supported.
fn matches(key: &[u8], algorithm: Algorithm, digest: &[u8], value: &[u8]) -> Option<bool> {
    if let Ok(key) = rsa::PublicKey::from_public_key_der(key) {
        macro_rules! by {
            ($hash:ty) => {
                key.pkcs1v15_verify_prehash::<$hash>(digest, value).is_ok()
                    || key.pss_verify_prehash::<$hash>(digest, value).is_ok()
            };
        }
        return match algorithm {
            Algorithm::Md5 => None,
            Algorithm::Sha1 => Some(by!(sha1::Sha1)),
            Algorithm::Sha224 => Some(by!(sha2::Sha224)),
            Algorithm::Sha256 => Some(by!(sha2::Sha256)),
            Algorithm::Sha384 => Some(by!(sha2::Sha384)),
            Algorithm::Sha512 => Some(by!(sha2::Sha512)),
        };
    }
    // XML signatures give r and s side by side, and CMS gives them in DER.
    macro_rules! on {
        ($curve:ident) => {
            $curve::ecdsa::VerifyingKey::from_public_key_der(key).ok().map(|key| {
                let signature =
                    $curve::ecdsa::Signature::from_slice(value).or_else(|_| $curve::ecdsa::Signature::from_der(value));
                signature.is_ok_and(|signature| key.verify_prehash(digest, &signature).is_ok())
            })
        };
    }
    on!(p256).or_else(|| on!(p384))
}
