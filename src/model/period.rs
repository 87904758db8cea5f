//! Retention and transfer periods. @rchivA counts years and CAIB days, so the model keeps the unit:
//! `P5Y`, `P6M`, `P90D` or `Indefinido`. A period in other words stays as it came.

use crate::text::fold;

pub const INDEFINITE: &str = "Indefinido";

const UNITS: [(char, &str, &str); 3] = [('Y', "año", "años"), ('M', "mes", "meses"), ('D', "día", "días")];

pub fn canonical(text: &str) -> String {
    if fold(text) == fold(INDEFINITE) {
        return INDEFINITE.into();
    }
    let in_words = text.split_once(' ').and_then(|(count, word)| {
        let (unit, ..) = UNITS.iter().find(|(_, one, many)| [fold(one), fold(many)].contains(&fold(word)))?;
        Some(format!("P{}{unit}", count.parse::<u32>().ok()?))
    });
    in_words.unwrap_or_else(|| text.to_owned())
}

/// The count and the ISO 8601 letter of its unit.
pub fn split(period: &str) -> Option<(u64, char)> {
    let unit = period.chars().last().filter(|unit| "YMD".contains(*unit))?;
    Some((period.strip_prefix('P')?.strip_suffix(unit)?.parse::<u32>().ok()?.into(), unit))
}

/// The day on which a period that starts on `day` is over. None if it never is.
pub fn after(day: jiff::civil::Date, period: &str) -> Option<jiff::civil::Date> {
    let span = match split(period)? {
        (count, 'Y') => jiff::Span::new().try_years(count as i64),
        (count, 'M') => jiff::Span::new().try_months(count as i64),
        (count, _) => jiff::Span::new().try_days(count as i64),
    };
    day.checked_add(span.ok()?).ok()
}

pub fn in_spanish(period: &str) -> String {
    let worded = split(period).and_then(|(count, unit)| {
        let (_, one, many) = UNITS.iter().find(|known| known.0 == unit)?;
        Some(format!("{count} {}", if count == 1 { one } else { many }))
    });
    worded.unwrap_or_else(|| period.to_owned())
}
