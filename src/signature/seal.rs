//! The key and certificate that indexes are signed with.

use std::path::Path;
use std::time::Duration;

use p12_keystore::{KeyStore, Pkcs12ImportPolicy};
use p256::ecdsa::signature::Signer;
use rsa::Generate;
use rsa::pkcs8::DecodePrivateKey;
use x509_cert::builder::profile::BuilderProfile;
use x509_cert::builder::{Builder, CertificateBuilder};
use x509_cert::der::Decode;
use x509_cert::ext::Extension;
use x509_cert::name::Name;
use x509_cert::spki::{SubjectPublicKeyInfoOwned, SubjectPublicKeyInfoRef};
use x509_cert::time::Validity;
use x509_cert::{Certificate, TbsCertificate};

use super::xades::Unsigned;
use crate::error::{Error, Result};

const THROWAWAY: &str = "CN=SELLO DE PRUEBA SIN VALIDEZ,O=Pasarela";

enum Key {
    Rsa(Box<rsa::pkcs1v15::SigningKey<sha2::Sha256>>),
    P256(p256::ecdsa::SigningKey),
}

pub struct Seal {
    key: Key,
    /// Its own certificate first.
    chain: Vec<Certificate>,
    pub is_throwaway: bool,
}

/// A certificate that issues itself and has no extensions.
struct SelfSigned(Name);

impl BuilderProfile for SelfSigned {
    fn get_issuer(&self, subject: &Name) -> Name {
        subject.clone()
    }

    fn get_subject(&self) -> Name {
        self.0.clone()
    }

    fn build_extensions(
        &self,
        _: SubjectPublicKeyInfoRef,
        _: SubjectPublicKeyInfoRef,
        _: &TbsCertificate,
    ) -> x509_cert::builder::Result<Vec<Extension>> {
        Ok(Vec::new())
    }
}

fn failed(error: impl ToString) -> Error {
    std::io::Error::other(error.to_string()).into()
}

impl Seal {
    /// The seal in a PKCS#12 file, of the current kind or the legacy one.
    pub fn open(path: &Path, password: &str) -> Result<Self> {
        let unusable = |cause: String| Error::in_file(&path.to_string_lossy(), cause);
        let bytes = std::fs::read(path).map_err(|error| unusable(error.to_string()))?;
        let store = KeyStore::from_pkcs12(&bytes, password, Pkcs12ImportPolicy::Relaxed).map_err(|error| {
            unusable(format!("it is not a PKCS#12 file, or PASARELA_SEAL_PASSWORD is wrong ({error})"))
        })?;
        let (_, entry) = store.private_key_chain().ok_or_else(|| unusable("it holds no private key".into()))?;
        let der = entry.key().as_der();
        let rsa =
            rsa::PrivateKey::from_pkcs8_der(der).map(|key| Key::Rsa(Box::new(rsa::pkcs1v15::SigningKey::new(key))));
        let key = rsa.or_else(|_| p256::ecdsa::SigningKey::from_pkcs8_der(der).map(Key::P256));
        let chain = entry.certs().iter().map(|certificate| Certificate::from_der(certificate.as_der()));
        Ok(Self {
            key: key.map_err(|_| unusable("its key is neither RSA nor P-256".into()))?,
            chain: chain.collect::<Result<_, _>>().map_err(|error| unusable(error.to_string()))?,
            is_throwaway: false,
        })
    }

    /// A new key that is never saved, whose certificate says that it is worth nothing.
    pub fn throwaway() -> Result<Self> {
        let private = rsa::PrivateKey::try_generate().map_err(failed)?;
        let public = SubjectPublicKeyInfoOwned::from_key(&private.to_public_key()).map_err(failed)?;
        let key = rsa::pkcs1v15::SigningKey::<sha2::Sha256>::new(private);
        let validity = Validity::from_now(Duration::from_secs(365 * 24 * 3600)).map_err(failed)?;
        let builder =
            CertificateBuilder::new(SelfSigned(THROWAWAY.parse().map_err(failed)?), 1u32.into(), validity, public);
        let certificate = builder.map_err(failed)?.build::<_, rsa::pkcs1v15::Signature>(&key).map_err(failed)?;
        Ok(Self { key: Key::Rsa(Box::new(key)), chain: vec![certificate], is_throwaway: true })
    }

    /// The XAdES signature of an index in its canonical form.
    pub fn sign(&self, index: &[u8], time: &str) -> Result<String> {
        let unsigned = Unsigned::new(index, &self.chain, time)?;
        let value = match &self.key {
            Key::Rsa(key) => key.try_sign(&unsigned.signed_info).map(|value| Box::<[u8]>::from(value).into_vec()),
            Key::P256(key) => key.try_sign(&unsigned.signed_info).map(|value: p256::ecdsa::Signature| value.to_vec()),
        };
        Ok(unsigned.with_value(&value.map_err(failed)?))
    }
}
