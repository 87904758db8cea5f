//! Checking a signature value against the key in a certificate.

use p256::ecdsa::signature::hazmat::PrehashVerifier;
use rsa::pkcs8::DecodePublicKey;
use x509_cert::Certificate;
use x509_cert::der::{Decode, Encode};

use super::{Failure, Signer, broken, unchecked};
use crate::bytes::Algorithm;

/// Tries each certificate, since signers list their chain in any order.
pub fn verify<'a>(
    certificates: impl Iterator<Item = &'a [u8]>,
    algorithm: Algorithm,
    digest: &[u8],
    value: &[u8],
) -> Result<Signer, Failure> {
    let read: Vec<_> = certificates.map(|der| Certificate::from_der(der).ok()).collect();
    let mut all_tried = true;
    for certificate in &read {
        match certificate
            .as_ref()
            .and_then(|certificate| Some((matches(certificate, algorithm, digest, value)?, certificate)))
        {
            Some((true, own)) => return Ok(Signer::new(own.clone(), read.iter().flatten().cloned().collect())),
            tried => all_tried &= tried.is_some(),
        }
    }
    match all_tried {
        _ if read.is_empty() => unchecked("it holds no certificate"),
        true => broken("the signature value does not match the certificate's key"),
        false => unchecked("its certificate is unreadable, or its key is neither RSA, P-256 nor P-384"),
    }
}

/// None for a key or digest that is not supported.
pub fn matches(certificate: &Certificate, algorithm: Algorithm, digest: &[u8], value: &[u8]) -> Option<bool> {
    let key = &certificate.tbs_certificate().subject_public_key_info().to_der().ok()?;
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
