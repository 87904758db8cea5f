//! Deflate for files that are mostly base64, on every core.
//!
//! Base64 of a PDF or a scan repeats nothing, so looking for repeats only costs time; coding its 64 letters in six bits
//! saves all that can be saved. Each block is compressed on its own, in the way that suits it, and the blocks join into
//! one stream. The output does not depend on the number of cores.

use std::io::{self, Write};

use rayon::prelude::*;
use zlib_rs::{Deflate, DeflateConfig, DeflateFlush, Strategy};

const BLOCK: usize = 256 << 10;
const BLOCKS_AT_ONCE: usize = 4;
/// A block is judged by four pieces of this size.
const SAMPLE: usize = 2 << 10;

pub struct Deflater<W> {
    sink: W,
    waiting: Vec<u8>,
    /// Written while the next blocks are being compressed.
    done: Vec<Vec<u8>>,
}

fn deflate(bytes: &[u8], strategy: Strategy, flush: DeflateFlush) -> io::Result<Vec<u8>> {
    // Level 1 uses fixed codes, which leave base64 as large as it was.
    let config = DeflateConfig { level: 2, window_bits: -15, strategy, ..DeflateConfig::default() };
    let (mut stream, mut packed) =
        (Deflate::new_with_config(config), vec![0; zlib_rs::compress_bound(bytes.len()) + 64]);
    stream.compress(bytes, &mut packed, flush).map_err(|error| io::Error::other(error.as_str()))?;
    packed.truncate(stream.total_out() as usize);
    Ok(packed)
}

fn pack(block: &[u8], flush: DeflateFlush) -> io::Result<Vec<u8>> {
    let mut strategy = Strategy::Default;
    if block.len() >= 16 * SAMPLE {
        let sample = block.chunks_exact(block.len() / 4).map(|quarter| &quarter[..SAMPLE]).collect::<Vec<_>>().concat();
        let size = |strategy| deflate(&sample, strategy, DeflateFlush::Finish).map(|packed| packed.len());
        if size(Strategy::HuffmanOnly)? <= size(Strategy::Default)? * 21 / 20 {
            strategy = Strategy::HuffmanOnly;
        }
    }
    deflate(block, strategy, flush)
}

impl<W: Write> Deflater<W> {
    pub fn new(sink: W) -> Self {
        Self { sink, waiting: Vec::new(), done: Vec::new() }
    }

    fn pack_waiting(&mut self) -> io::Result<()> {
        let (waiting, mut packed) = (&self.waiting, Ok(Vec::new()));
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                packed = waiting.par_chunks(BLOCK).map(|block| pack(block, DeflateFlush::SyncFlush)).collect()
            });
            self.done.iter().try_for_each(|block| self.sink.write_all(block))
        })?;
        self.done = packed?;
        self.waiting.clear();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<W> {
        if self.waiting.len() > BLOCK {
            self.pack_waiting()?;
        }
        self.done.push(pack(&self.waiting, DeflateFlush::Finish)?);
        self.done.iter().try_for_each(|block| self.sink.write_all(block))?;
        Ok(self.sink)
    }
}

impl<W: Write> Write for Deflater<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.waiting.len() == BLOCK * BLOCKS_AT_ONCE {
            self.pack_waiting()?;
        }
        let taken = bytes.len().min(BLOCK * BLOCKS_AT_ONCE - self.waiting.len());
        self.waiting.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_size_and_kind_of_content_comes_back_and_is_smaller() {
        let mut random = fastrand::Rng::with_seed(7);
        let base64: Vec<_> = (0..BLOCK * BLOCKS_AT_ONCE).map(|_| random.alphanumeric() as u8).collect();
        let mixed = [&base64[..], "<a>texto</a>".repeat(BLOCK / 4).as_bytes()].concat();
        for (size, percent) in [(0, 100), (9, 100), (BLOCK, 78), (BLOCK + 1, 78), (base64.len(), 78), (mixed.len(), 50)]
        {
            let mut deflater = Deflater::new(Vec::new());
            deflater.write_all(&mixed[..size]).unwrap();
            let (packed, mut back) = (deflater.finish().unwrap(), vec![0; size + 1]);
            let mut inflate = zlib_rs::Inflate::new(false, 15);
            let status = inflate.decompress(&packed, &mut back, zlib_rs::InflateFlush::Finish).unwrap();
            assert!(status == zlib_rs::Status::StreamEnd && back[..inflate.total_out() as usize] == mixed[..size]);
            assert!(packed.len() <= size * percent / 100 + 8, "{size}: {}", packed.len());
        }
    }
}
