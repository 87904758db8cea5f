//! Making signatures, and whether one matches what it signs. Whose it is to be trusted is a separate
//! question, for [`Trust`]. No URL is ever followed, so revocation is not checked.

mod ber;
mod cms;
mod index;
mod key;
pub mod pades;
mod seal;
mod signer;
mod trust;
pub mod xades;
mod xmldsig;

pub use cms::Cms;
pub use index::verify_index;
pub use seal::Seal;
pub use signer::Signer;
pub use trust::{Trust, certificates};
pub use xmldsig::{signs, verify_all};

/// Why a signature was not found sound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// It does not match.
    Broken(String),
    /// It may be sound, but that cannot be established here.
    Unchecked(String),
}

/// Who signed, or why that is not established.
pub type Verdict = Result<Vec<Signer>, Failure>;

fn broken<T>(cause: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Broken(cause.into()))
}

fn unchecked<T>(cause: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Unchecked(cause.into()))
}

/// Decodes base64 that may be broken into lines.
fn base64(text: &str) -> Option<Vec<u8>> {
    base64_simd::forgiving_decode_to_vec(text.as_bytes()).ok()
}

/// The inclusive and the exclusive canonical form of a whole XML text.
pub fn canonical_forms(xml: &str) -> Vec<Vec<u8>> {
    use bergshamra_c14n::C14nMode::{Exclusive, Inclusive};
    let Ok(document) = xmldsig::parse(xml) else { return Vec::new() };
    let root = document.document_element();
    [Inclusive, Exclusive].into_iter().filter_map(|mode| xmldsig::canonical(&document, root?, mode).ok()).collect()
}
