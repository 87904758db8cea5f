//! Dates that keep the precision and the offset they were given with.

use std::fmt;
use std::sync::LazyLock;

use jiff::tz::{Offset, TimeZone};
use jiff::{Timestamp, civil};
use regex_lite::Regex;

const MONTHS: [&str; 12] = [
    "enero",
    "febrero",
    "marzo",
    "abril",
    "mayo",
    "junio",
    "julio",
    "agosto",
    "septiembre",
    "octubre",
    "noviembre",
    "diciembre",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Date {
    year: i16,
    month: Option<i8>,
    day: Option<i8>,
    time: Option<civil::Time>,
    /// Decimals of the second as written, with their dot.
    fraction: String,
    /// `Z` or `±hh:mm`.
    offset: Option<String>,
}

/// A time with no offset is taken to be that of mainland Spain and the Balearics.
fn home_zone() -> TimeZone {
    TimeZone::get("Europe/Madrid").unwrap_or(TimeZone::UTC)
}

/// This second, on the clock of mainland Spain and with its offset.
pub fn now() -> String {
    Timestamp::now().to_zoned_datetime(home_zone()).strftime("%Y-%m-%dT%H:%M:%S%:z").to_string()
}

impl Date {
    /// Reads ISO 8601, the compact spellings of the @rchivA manual, and day-first Spanish dates.
    pub fn parse(text: &str) -> Result<Self, String> {
        if let Some(date) = Self::plain(text.trim()) {
            return Ok(date);
        }
        static SPELLINGS: LazyLock<[Regex; 4]> = LazyLock::new(|| {
            let time = r"(?:[ ,]*T? *(?<h>\d\d?):(?<n>\d\d)(?::(?<s>\d\d)(?<f>[.,]\d{1,9})?)?| *T? *(?<c>\d{6}))? *(?<z>Z|[+-]\d\d(?::?\d\d)?)?";
            [
                format!(r"(?<y>\d{{4}})[-/.](?<m>\d\d?)[-/.](?<d>\d\d?){time}"),
                format!(r"(?<y>\d{{4}})(?<m>\d\d)(?<d>\d\d){time}"),
                format!(r"(?<d>\d\d?)(?:[-/.]| de )(?<m>\d\d?|[a-z]+)(?:[-/.]| del? )(?<y>\d{{4}}|\d\d){time}"),
                r"(?<y>\d{4})(?:-(?<m>\d\d))?".to_owned(),
            ]
            .map(|pattern| Regex::new(&format!("(?i)^{pattern}$")).expect("a fixed pattern"))
        });
        let found = SPELLINGS.iter().find_map(|spelling| spelling.captures(text.trim()));
        let found = found.ok_or("it is not a date; write it as 2024-06-10T12:00:00")?;
        let part = |name| found.name(name).map(|part| part.as_str());
        let number = |digits: &str| digits.parse::<i8>().unwrap_or(-1);
        let year = part("y").filter(|year| year.len() == 4).and_then(|year| year.parse().ok());
        let year = year.ok_or("a year of two digits is ambiguous; write all four")?;
        let named = |month| MONTHS.iter().position(|name| name.eq_ignore_ascii_case(month));
        let month = part("m").map(|month| named(month).map_or_else(|| number(month), |index| index as i8 + 1));
        let day = part("d").map(number);
        if civil::Date::new(year, month.unwrap_or(1), day.unwrap_or(1)).is_err() {
            let swapped = month.zip(day).is_some_and(|(month, day)| civil::Date::new(year, day, month).is_ok());
            return Err(match swapped {
                true => "there is no such day; the month and the day seem to be swapped".into(),
                false => "there is no such day in the calendar".into(),
            });
        }
        let clock = match (part("c"), part("h")) {
            (Some(digits), _) => Some([&digits[..2], &digits[2..4], &digits[4..]]),
            (None, Some(hour)) => Some([hour, part("n").unwrap_or("0"), part("s").unwrap_or("0")]),
            (None, None) => None,
        };
        let time = clock
            .map(|clock| clock.map(number))
            .map(|[hour, minute, second]| civil::Time::new(hour, minute, second, 0));
        let time = time.transpose().map_err(|_| "there is no such time of day")?;
        let offset = part("z").map(parse_offset).transpose()?;
        Ok(Self { year, month, day, time, fraction: part("f").unwrap_or_default().replace(',', "."), offset })
    }

    /// `YYYY` or `YYYY-MM-DD`, of which a finding aid has thousands.
    fn plain(text: &str) -> Option<Self> {
        let digits = |range| {
            text.get(range)
                .filter(|digits: &&str| digits.bytes().all(|byte| byte.is_ascii_digit()))?
                .parse::<i16>()
                .ok()
        };
        let (month, day) = match text.as_bytes() {
            [_, _, _, _] => (None, None),
            [_, _, _, _, b'-', _, _, b'-', _, _] => (Some(digits(5..7)? as i8), Some(digits(8..10)? as i8)),
            _ => return None,
        };
        let year = civil::Date::new(digits(0..4)?, month.unwrap_or(1), day.unwrap_or(1)).ok()?.year();
        Some(Self { year, month, day, time: None, fraction: String::new(), offset: None })
    }

    pub fn has_time(&self) -> bool {
        self.time.is_some()
    }

    pub fn has_offset(&self) -> bool {
        self.offset.is_some()
    }

    /// The local name of the XML Schema type of its spelling.
    pub fn datatype(&self) -> &'static str {
        match (self.month, self.day, self.time) {
            (None, ..) => "gYear",
            (_, None, _) => "gYearMonth",
            (.., None) => "date",
            _ => "dateTime",
        }
    }

    /// Without time or offset: `YYYY`, `YYYY-MM` or `YYYY-MM-DD`.
    pub fn calendar(&self) -> String {
        let rest = [self.month, self.day].into_iter().flatten().map(|number| format!("-{number:02}"));
        format!("{:04}{}", self.year, rest.collect::<String>())
    }

    /// `10/06/2024`, or the year alone if the day is not known.
    pub fn day_first(&self) -> String {
        let day = self.first_day();
        day.strftime(if day == self.last_day() { "%d/%m/%Y" } else { "%Y" }).to_string()
    }

    /// As `xs:dateTime`, with the start of the period where precision is missing.
    pub fn date_time(&self) -> String {
        format!(
            "{}{}{}",
            self.civil().strftime("%Y-%m-%dT%H:%M:%S"),
            self.fraction,
            self.offset.as_deref().unwrap_or_default()
        )
    }

    /// Its first instant.
    pub fn instant(&self) -> Option<Timestamp> {
        let zone = match self.offset.as_deref() {
            None => home_zone(),
            Some("Z") => TimeZone::UTC,
            Some(offset) => {
                let seconds = offset[1..3].parse::<i32>().ok()? * 3600 + offset[4..].parse::<i32>().ok()? * 60;
                Offset::from_seconds(if offset.starts_with('-') { -seconds } else { seconds }).ok()?.to_time_zone()
            }
        };
        let nanoseconds = format!("{:0<9}", self.fraction.trim_start_matches('.')).parse().ok()?;
        zone.to_timestamp(self.civil().with().subsec_nanosecond(nanoseconds).build().ok()?).ok()
    }

    /// On the clock of mainland Spain, by a `strftime` pattern.
    pub fn at_home(&self, pattern: &str) -> Option<String> {
        let local = if self.has_offset() { home_zone().to_datetime(self.instant()?) } else { self.civil() };
        Some(local.strftime(pattern).to_string())
    }

    /// The first day that it covers.
    pub fn first_day(&self) -> civil::Date {
        self.civil().date()
    }

    /// The last day that it covers.
    pub fn last_day(&self) -> civil::Date {
        match (self.month, self.day) {
            (None, _) => self.first_day().last_of_year(),
            (_, None) => self.first_day().last_of_month(),
            _ => self.first_day(),
        }
    }

    /// Whether it starts after `end` is over, at the precision both have.
    pub fn is_after(&self, end: &Self) -> bool {
        if self.has_time() && end.has_time() {
            return self.instant() > end.instant();
        }
        let (start, end) = (self.calendar(), end.calendar());
        let shared = start.len().min(end.len());
        start[..shared] > end[..shared]
    }

    fn civil(&self) -> civil::DateTime {
        let day = civil::Date::new(self.year, self.month.unwrap_or(1), self.day.unwrap_or(1)).unwrap_or_default();
        day.to_datetime(self.time.unwrap_or_default())
    }
}

fn parse_offset(text: &str) -> Result<String, &'static str> {
    if text.eq_ignore_ascii_case("z") {
        return Ok("Z".into());
    }
    let digits = format!("{:0<4}", text[1..].replace(':', ""));
    match digits.as_str() <= "1400" && &digits[2..] < "60" {
        true => Ok(format!("{}{}:{}", &text[..1], &digits[..2], &digits[2..])),
        false => Err("there is no such offset from UTC"),
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.time {
            Some(_) => f.write_str(&self.date_time()),
            None => write!(f, "{}{}", self.calendar(), self.offset.as_deref().unwrap_or_default()),
        }
    }
}

/// The ISO 8601 spelling of a date or interval that is all but that: `1901 / 1936`, `1901-1936`, `190105`, `1901xxxx`.
pub fn mended(text: &str) -> Option<String> {
    let end = |text: &str| {
        let text = text.trim().trim_end_matches(['x', 'X']);
        let is_month = text.len() == 6 && text.bytes().all(|byte| byte.is_ascii_digit());
        let date =
            Date::parse(&if is_month { format!("{}-{}", &text[..4], &text[4..]) } else { text.to_owned() }).ok()?;
        (!date.has_time() && !date.has_offset()).then(|| date.calendar())
    };
    let halves = || text.split_once('-').filter(|(start, end)| start.trim().len() == end.trim().len());
    match text.split_once('/').or_else(halves) {
        Some((start, finish)) => Some(format!("{}/{}", end(start)?, end(finish)?)),
        None => end(text),
    }
}

/// The ends of an ISO 8601 date or interval. An end is `None` when it is open, is not a date,
/// or is one of the years that finding aids use for "unknown".
pub fn interval(text: &str) -> (Option<Date>, Option<Date>) {
    let end = |text: &str| Date::parse(text).ok().filter(|date| (1..3000).contains(&date.year));
    let mended = mended(text);
    let text = mended.as_deref().unwrap_or(text);
    match text.split_once('/') {
        Some((start, finish)) => (end(start), end(finish)),
        None => (end(text), end(text)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn iso(text: &str) -> Result<String, String> {
        Date::parse(text).map(|date| date.to_string())
    }

    #[test]
    fn every_spelling_gives_the_same_date() {
        let spellings = [
            "20240610 T 12:00:00",
            "20240610120000",
            "10/06/2024 12:00:00",
            "2024-06-10 12:00",
            "10-6-2024 12:00",
            "20240610T120000",
        ];
        for text in spellings {
            assert_eq!(iso(text).unwrap(), "2024-06-10T12:00:00", "{text}");
        }
        assert_eq!(iso("10 de Junio de 2024").unwrap(), "2024-06-10");
    }

    #[test]
    fn precision_and_offset_are_kept() {
        for text in [
            "2024",
            "2024-06",
            "2024-06-10",
            "2024-06-10+02:00",
            "2024-06-10T12:00:00.000+02:00",
            "2024-06-10T12:00:00Z",
        ] {
            assert_eq!(iso(text).unwrap(), text);
        }
    }

    #[test]
    fn what_is_ambiguous_or_impossible_says_why() {
        assert!(iso("10/06/24").unwrap_err().contains("ambiguous"));
        assert!(iso("06/23/2024").unwrap_err().contains("swapped"));
        assert!(iso("2023-02-29").unwrap_err().contains("no such day"));
        assert!(iso("2024-06-10T25:00:00").unwrap_err().contains("time of day"));
    }

    #[test]
    fn an_interval_is_mended_only_where_its_meaning_is_plain() {
        let cases = [
            ("1901-01-01 / 1936-12-31", "1901-01-01/1936-12-31"),
            ("1901-1936", "1901/1936"),
            ("190105xx-1936xxxx", "1901-05/1936"),
        ];
        for (text, iso) in cases {
            assert_eq!(mended(text).as_deref(), Some(iso));
        }
        assert_eq!(["190xxxxx", "1901/", "1901-36", "1901/1902,1910/1911"].map(mended), [None, None, None, None]);
    }

    #[test]
    fn the_home_clock_follows_summer_time() {
        let at_home = |text| Date::parse(text).unwrap().at_home("%H:%M").unwrap();
        assert_eq!([at_home("2024-06-10T10:00:00Z"), at_home("2024-01-10T10:00:00Z")], ["12:00", "11:00"]);
    }
}
