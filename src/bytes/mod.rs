//! Bytes that are streamed, never held whole: files, zip entries, payloads inside XML.

mod blob;
mod charset;
mod deflate;
mod digest;
mod files;
mod payload;

pub use blob::{Blob, Spool};
pub use charset::decode;
pub use deflate::Deflater;
pub use digest::Algorithm;
pub use files::{File, Input, unpacked_allowance};
pub use payload::{Encoding, Payload};
