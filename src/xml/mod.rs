//! Reading and writing XML. No external entity, DTD or schema is ever fetched.

mod entities;
mod parser;
mod skip;
pub mod soap;
mod tree;
mod writer;

pub use parser::{parse, root_name};
pub use tree::{Element, Node};
pub use writer::{Writer, escape_attribute, is_name_token, is_ncname, ncname};
