//! Passes over the content of an element without holding it.

use std::io::{self, BufRead};

/// Consumes up to the end tag of the element just opened, and not the tag itself.
///
/// Only nesting is followed here. Whoever decodes the content checks it.
pub fn content(reader: &mut impl Peek) -> io::Result<()> {
    let mut depth = 0usize;
    loop {
        let chunk = reader.fill_buf()?;
        if chunk.is_empty() {
            return Ok(());
        }
        let text = memchr::memchr(b'<', chunk).unwrap_or(chunk.len());
        if text > 0 {
            reader.consume(text);
            continue;
        }
        let ahead = reader.peek(9)?;
        if ahead.starts_with(b"<![CDATA[") {
            past(reader, b"]]>")?;
        } else if ahead.starts_with(b"<!--") {
            past(reader, b"-->")?;
        } else if ahead.starts_with(b"<?") {
            past(reader, b"?>")?;
        } else if !ahead.starts_with(b"</") {
            depth += usize::from(start_tag(reader)?);
        } else if depth == 0 {
            return Ok(());
        } else {
            depth -= 1;
            past(reader, b">")?;
        }
    }
}

fn past(reader: &mut impl Peek, end: &[u8]) -> io::Result<()> {
    loop {
        let chunk = reader.peek(end.len())?;
        let (step, done) = match memchr::memmem::find(chunk, end) {
            Some(at) => (at + end.len(), true),
            None if chunk.len() < end.len() => (chunk.len(), true),
            None => (chunk.len() + 1 - end.len(), false),
        };
        reader.consume(step);
        if done {
            return Ok(());
        }
    }
}

/// Consumes a start tag, and says whether it stays open.
fn start_tag(reader: &mut impl Peek) -> io::Result<bool> {
    let (mut quote, mut previous) = (None, 0);
    while let Some(&byte) = reader.fill_buf()?.first() {
        reader.consume(1);
        match (quote, byte) {
            (None, b'>') => return Ok(previous != b'/'),
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        previous = byte;
    }
    Ok(false)
}

pub trait Peek: BufRead {
    /// The buffered bytes: at least `wanted`, unless the input ends first.
    fn peek(&mut self, wanted: usize) -> io::Result<&[u8]>;
}

/// A buffered reader that knows its offset and line.
pub struct Tracked<R> {
    inner: R,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    pub offset: u64,
    pub line: u32,
    /// The offset past which it refuses to go on.
    pub until: u64,
}

impl<R> Tracked<R> {
    pub fn new(inner: R, size: u64) -> Self {
        Self {
            inner,
            buffer: vec![0; size.clamp(16, 128 << 10) as usize],
            start: 0,
            end: 0,
            offset: 0,
            line: 1,
            until: u64::MAX,
        }
    }
}

impl<R: io::Read> Peek for Tracked<R> {
    fn peek(&mut self, wanted: usize) -> io::Result<&[u8]> {
        while self.end - self.start < wanted {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            match self.inner.read(&mut self.buffer[self.end..])? {
                0 => break,
                read => self.end += read,
            }
        }
        Ok(&self.buffer[self.start..self.end])
    }
}

impl<R: io::Read> io::Read for Tracked<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(into)?;
        self.consume(read);
        Ok(read)
    }
}

impl<R: io::Read> BufRead for Tracked<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.offset > self.until { Err(io::ErrorKind::FileTooLarge.into()) } else { self.peek(1) }
    }

    fn consume(&mut self, amount: usize) {
        let lines = memchr::memchr_iter(b'\n', &self.buffer[self.start..self.start + amount]).count();
        self.line = self.line.saturating_add(lines as u32);
        self.start += amount;
        self.offset += amount as u64;
    }
}
