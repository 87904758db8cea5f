//! Any bytes as a crosswalk's table. One that loads is then used.
#![no_main]

use std::sync::{Arc, LazyLock};

use pasarela::{Format, Input, Options, TableFile};

static RECORDS: LazyLock<Input> =
    LazyLock::new(|| Input::from_bytes("fondo.json", *include_bytes!("../../seed/fondo.json")).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(crosswalk) = pasarela::load_tables(vec![TableFile::new("elements.sssom.tsv", bytes)]) else { return };
    let to = match crosswalk.standard() {
        "ead" => Format::Ead3,
        other => other.parse().unwrap_or(Format::Json),
    };
    let mut options = Options::default();
    options.crosswalks.pin(Arc::new(crosswalk));
    _ = pasarela::convert(&RECORDS, to, &options, &mut std::io::sink());
});
