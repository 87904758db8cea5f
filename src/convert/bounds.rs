//! The limits that no one reader enforces.

use std::io::BufRead;

use crate::error::{Error, Result};
use crate::formats::Text;
use crate::model::Unit;
use crate::{limits, xml};

/// Refuses JSON or Turtle with too many values before any is held. They are counted by the marks between them.
pub fn number_of_values(text: &Text) -> Result<()> {
    if text.text.len() <= limits::ELEMENTS as u64 || xml::root_name(&text.text).is_some() {
        return Ok(());
    }
    let (mut reader, mut count) = (std::io::BufReader::with_capacity(128 << 10, text.text.open()?), 0);
    while count <= limits::ELEMENTS {
        let chunk = reader.fill_buf()?;
        if chunk.is_empty() {
            return Ok(());
        }
        let length = chunk.len();
        count += memchr::memchr2_iter(b',', b';', chunk).count();
        reader.consume(length);
    }
    Err(Error::input(text.source(), format!("it has more than {} values; split it", limits::ELEMENTS)))
}

pub fn length_of_values(top: &Unit) -> Result<()> {
    let mut too_long = None;
    for unit in top.tree() {
        unit.each_statement(|statement| {
            if statement.value.len() > limits::TEXT {
                too_long = Some(statement.source.clone());
            }
        });
    }
    too_long.map_or(Ok(()), |place| {
        Err(Error::input(place, format!("a value is longer than the limit of {} MiB", limits::TEXT >> 20)))
    })
}
