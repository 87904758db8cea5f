//! Any bytes, through format detection and whichever reader takes them, and on through one writer.
#![no_main]

use pasarela::{Format, Input, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(input) = Input::from_bytes("input", bytes) else { return };
    // The length picks the rest, so that ordinary files serve as a corpus.
    let formats: Vec<_> = Format::all().collect();
    let mut options = Options::default();
    options.carry = bytes.len() / formats.len() % 2 == 1;
    _ = pasarela::convert(&input, formats[bytes.len() % formats.len()], &options, &mut std::io::sink());
});
