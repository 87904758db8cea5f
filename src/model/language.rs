//! Language codes. The model uses BCP 47 tags; finding aids use ISO 639-2.

/// Tag, then the bibliographic code, then the terminological one where it differs.
const CODES: &str = "es spa,ca cat,gl glg,eu baq eus,oc oci,an arg,en eng,fr fre fra,de ger deu,it ita,pt por,la lat,\
    ar ara,nl dut nld,ru rus,zh chi zho,ja jpn,he heb,el gre ell,pl pol,ro rum ron,sv swe,da dan,no nor,fi fin,cs cze ces,\
    hu hun,hr hrv,sr srp,uk ukr,tr tur,yi yid";

fn codes_of(code: &str) -> Option<Vec<&'static str>> {
    let mut languages = CODES.split(',').map(|codes| codes.split(' ').collect::<Vec<_>>());
    languages.find(|codes| codes.iter().any(|known| known.eq_ignore_ascii_case(code)))
}

/// The tag for a code this table knows; anything else, such as a language's name, as it came.
pub fn canonical(text: &str) -> String {
    let (language, region) = text.split_once(['-', '_']).unwrap_or((text, ""));
    match codes_of(language) {
        Some(codes) if region.is_empty() => codes[0].to_owned(),
        Some(codes) if region.len() == 2 => format!("{}-{}", codes[0], region.to_ascii_uppercase()),
        _ => text.to_owned(),
    }
}

pub fn iso_639_2(tag: &str) -> Option<&'static str> {
    codes_of(tag.split('-').next()?).map(|codes| codes[1])
}

/// Whether the text has the shape of a BCP 47 tag.
pub fn is_tag(text: &str) -> bool {
    let mut subtags = text.split('-');
    subtags.next().is_some_and(|language| {
        (2..=3).contains(&language.len()) && language.bytes().all(|byte| byte.is_ascii_alphabetic())
    }) && subtags
        .all(|subtag| (2..=8).contains(&subtag.len()) && subtag.bytes().all(|byte| byte.is_ascii_alphanumeric()))
}
