//! Making the XAdES signature of an index, in two steps so that the key may be elsewhere.
//!
//! Canonicalisation is exclusive, so the signature holds in any wrapper.

use bergshamra_c14n::C14nMode;
use x509_cert::Certificate;
use x509_cert::der::Encode;

use super::{canonical_forms, trust, xmldsig};
use crate::bytes::Algorithm;
use crate::error::{Error, Result};
use crate::xml::escape_attribute;

const DSIG: &str = r#"xmlns:ds="http://www.w3.org/2000/09/xmldsig#""#;
const XADES: &str = r#"xmlns:xades="http://uri.etsi.org/01903/v1.3.2#""#;
const EXCLUSIVE: &str = r#"Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#""#;

/// The `IndiceContenido` of an expediente in its canonical form, which is what gets signed.
pub fn canonical_index(expediente: &str) -> Option<Vec<u8>> {
    let document = xmldsig::parse(expediente).ok()?;
    let index = xmldsig::named(&document, document.root(), "IndiceContenido").next()?;
    xmldsig::canonical(&document, index, C14nMode::Exclusive).ok()
}

fn base64(bytes: &[u8]) -> String {
    base64_simd::STANDARD.encode_to_string(bytes)
}

fn digest(bytes: &[u8]) -> String {
    let method = r#"<ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>"#;
    format!("{method}<ds:DigestValue>{}</ds:DigestValue>", base64(&Algorithm::Sha256.of(bytes)))
}

fn canonical(xml: &str) -> Result<Vec<u8>> {
    canonical_forms(xml).pop().ok_or_else(|| Error::Usage("the certificate's names cannot be written as XML".into()))
}

/// A signature that lacks only its value.
pub struct Unsigned {
    /// The bytes to sign with SHA-256: by RSA PKCS#1 v1.5 or ECDSA, as the certificate's key is.
    pub signed_info: Vec<u8>,
    rest: String,
}

impl Unsigned {
    /// `chain` starts with the signer's certificate. The index has the id `INDICE`.
    pub fn new(index: &[u8], chain: &[Certificate], time: &str) -> Result<Self> {
        let unusable = |cause: &str| Error::Usage(format!("the certificate cannot sign: {cause}"));
        let own = chain.first().ok_or_else(|| unusable("there is none"))?;
        let encoded =
            chain.iter().map(Encode::to_der).collect::<Result<Vec<_>, _>>().map_err(|_| unusable("it is malformed"))?;
        let body = own.tbs_certificate();
        let method = match body.subject_public_key_info().algorithm.oid.to_string().as_str() {
            "1.2.840.113549.1.1.1" => "rsa-sha256",
            "1.2.840.10045.2.1" => "ecdsa-sha256",
            _ => return Err(unusable("its key is neither RSA nor elliptic")),
        };
        if !time.parse().is_ok_and(|time| trust::is_valid_at(own, time)) {
            return Err(unusable(&format!(
                "it is valid from {} to {}",
                body.validity().not_before,
                body.validity().not_after
            )));
        }
        let serial = rsa::BoxedUint::from_be_slice_vartime(body.serial_number().as_bytes()).to_string_radix_vartime(10);
        let (certificate, issuer) = (digest(&encoded[0]), escape_attribute(&body.issuer().to_string()).into_owned());
        let properties = format!(
            "<xades:SignedProperties {XADES} {DSIG} Id=\"FIRMA-propiedades\"><xades:SignedSignatureProperties>\
             <xades:SigningTime>{time}</xades:SigningTime><xades:SigningCertificate><xades:Cert>\
             <xades:CertDigest>{certificate}</xades:CertDigest><xades:IssuerSerial>\
             <ds:X509IssuerName>{issuer}</ds:X509IssuerName><ds:X509SerialNumber>{serial}</ds:X509SerialNumber>\
             </xades:IssuerSerial></xades:Cert></xades:SigningCertificate></xades:SignedSignatureProperties>\
             <xades:SignedDataObjectProperties><xades:DataObjectFormat ObjectReference=\"#FIRMA-indice\">\
             <xades:MimeType>text/xml</xades:MimeType></xades:DataObjectFormat></xades:SignedDataObjectProperties>\
             </xades:SignedProperties>"
        );
        let reference = |attributes: &str, bytes: &[u8]| {
            format!(
                "<ds:Reference {attributes}><ds:Transforms><ds:Transform {EXCLUSIVE}/></ds:Transforms>{}</ds:Reference>",
                digest(bytes)
            )
        };
        let signed_info = format!(
            "<ds:SignedInfo {DSIG}><ds:CanonicalizationMethod {EXCLUSIVE}/>\
             <ds:SignatureMethod Algorithm=\"http://www.w3.org/2001/04/xmldsig-more#{method}\"/>{}{}</ds:SignedInfo>",
            reference("Id=\"FIRMA-indice\" URI=\"#INDICE\"", index),
            reference(
                "Type=\"http://uri.etsi.org/01903#SignedProperties\" URI=\"#FIRMA-propiedades\"",
                &canonical(&properties)?
            ),
        );
        let chain: String =
            encoded.iter().map(|der| format!("<ds:X509Certificate>{}</ds:X509Certificate>", base64(der))).collect();
        let rest = format!(
            "<ds:KeyInfo><ds:X509Data>{chain}</ds:X509Data></ds:KeyInfo><ds:Object>\
             <xades:QualifyingProperties {XADES} Target=\"#FIRMA\">{properties}</xades:QualifyingProperties></ds:Object>"
        );
        Ok(Self { signed_info: canonical(&signed_info)?, rest })
    }

    /// The `ds:Signature` element. An ECDSA value may be in DER, as most tools give it.
    pub fn with_value(&self, value: &[u8]) -> String {
        let p256 = || p256::ecdsa::Signature::from_der(value).map(|value| value.to_vec());
        let side_by_side = p256().or_else(|_| p384::ecdsa::Signature::from_der(value).map(|value| value.to_vec()));
        let (signed_info, value) =
            (String::from_utf8_lossy(&self.signed_info), base64(side_by_side.as_deref().unwrap_or(value)));
        format!(
            "<ds:Signature {DSIG} Id=\"FIRMA\">{signed_info}<ds:SignatureValue>{value}</ds:SignatureValue>{}</ds:Signature>",
            self.rest
        )
    }
}
