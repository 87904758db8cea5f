//! Bounds on input, set well above what real records need. `docs/formats.md` lists them.

/// Nesting of XML elements, and of units in any format.
pub const DEPTH: usize = 120;
/// Bytes that the entities of one XML file may expand to.
pub const ENTITY_EXPANSION: usize = 8 << 20;
/// Elements in one XML file, triples in one graph, and values in one JSON or Turtle file.
pub const ELEMENTS: usize = 5_000_000;
/// Bytes of one value, and of any one text, tag or comment in XML. The content of a documento is not held to it.
pub const TEXT: usize = 64 << 20;
/// Files in one zip.
pub const ZIP_ENTRIES: usize = 200_000;
/// How many times its own size a zip may unpack to, beyond [`ZIP_ALLOWANCE`].
pub const ZIP_RATIO: u64 = 200;
/// Bytes any zip may unpack to, whatever its size.
pub const ZIP_ALLOWANCE: u64 = 256 << 20;
/// Bytes of a signature, or of XML to be canonicalised, that are held in memory to be verified.
pub const VERIFIED_IN_MEMORY: u64 = 32 << 20;
/// Bytes of one HTTP request body.
pub const REQUEST_BODY: u64 = 4 << 30;

/// How long a client may send nothing of a body that it has begun.
pub const SILENCE: std::time::Duration = std::time::Duration::from_secs(120);
/// Bytes of a request body that is JSON.
pub const JSON_BODY: u64 = 1 << 20;

/// Bytes that an xlsx workbook may unpack to.
pub const WORKBOOK: u64 = 1 << 30;
/// Cells that hold something, in one CSV, xlsx or Access file. Each 256 bytes of text count as one more.
pub const CELLS: usize = 20_000_000;

/// Bytes of the id of a stored record.
pub const ID: usize = 600;

/// Bytes of the result of a SPARQL query.
pub const SPARQL_RESULT: u64 = 512 << 20;

/// Units of a class that is exported in a format that is not written a page at a time: with a key, and without one.
pub const EXPORT: usize = 100_000;
pub const PUBLIC_EXPORT: usize = 10_000;

/// Anonymous exports, harvests and linked-data requests in hand at once.
pub const VISITORS: usize = 4;
