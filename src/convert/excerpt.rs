//! The lines of the input around a finding.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::{self, BufRead, BufReader, Read};

use crate::bytes::{self, File, Input};
use crate::report::Source;

/// How much of a line is searched. A document's content may be one line of many megabytes.
const READ: u64 = 256 << 10;
const SHOWN: usize = 170;

/// Line numbers and their text.
pub type Excerpt = Vec<(u32, String)>;

/// For each place, its line with the one before and the one after. Empty where there is no text to show.
pub fn excerpts(input: &Input, places: &[Option<&Source>]) -> Vec<Excerpt> {
    let around = |line: u32| line.saturating_sub(1).max(1)..=line.saturating_add(1);
    let mut wanted = HashMap::<&str, BTreeSet<u32>>::new();
    for place in places.iter().flatten() {
        wanted.entry(&place.file).or_default().extend(place.line.into_iter().flat_map(around));
    }
    let read = |file: &File| Some((file.name.clone(), lines(file, wanted.get(&*file.name)?).ok()?));
    let found: HashMap<_, _> = input.files.iter().filter_map(read).collect();
    let excerpt = |place: &Source| {
        let (lines, line) = (found.get(&place.file)?, place.line?);
        let step = place.path.as_deref().and_then(|path| path.rsplit('/').next()?.split('[').next());
        let shown = lines.range(around(line)).map(|(at, text)| (*at, window(text, step.filter(|_| *at == line))));
        Some(shown.collect())
    };
    places.iter().map(|place| place.and_then(excerpt).unwrap_or_default()).collect()
}

fn lines(file: &File, wanted: &BTreeSet<u32>) -> io::Result<BTreeMap<u32, String>> {
    let mut found = BTreeMap::new();
    let text = bytes::decode(&file.blob).map_err(io::Error::other)?.text;
    if text.head(512)?.contains(&0) {
        return Ok(found);
    }
    let mut reader = BufReader::new(text.open()?);
    for number in 1..=wanted.last().copied().unwrap_or_default() {
        let mut line = Vec::new();
        if reader.by_ref().take(READ).read_until(b'\n', &mut line)? == 0 {
            break;
        } else if !line.ends_with(b"\n") {
            reader.skip_until(b'\n')?;
        }
        if wanted.contains(&number) {
            found.insert(number, String::from_utf8_lossy(&line).trim().to_owned());
        }
    }
    Ok(found)
}

/// A long line is cut, from the tag named `step` if that is far into it.
fn window(line: &str, step: Option<&str>) -> String {
    let tag = |step| line.find(&format!("<{step}")).or_else(|| line[..line.find(&format!(":{step}"))?].rfind('<'));
    let start = step.filter(|_| line.len() > SHOWN).and_then(tag).unwrap_or_default();
    let mut rest = line[start..].chars();
    let shown: String = rest.by_ref().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("{}{shown}{}", if start > 0 { "…" } else { "" }, if rest.next().is_some() { "…" } else { "" })
}
