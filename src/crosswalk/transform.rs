//! The named transforms of the `ext_transform` column: how a standard spells a value.

use crate::model::date::Date;
use crate::model::{Element, Kind, Profile, language, period};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transform {
    None,
    /// `2024-06-10T12:00:00+02:00`
    DateTime,
    /// `20240610 T 12:00:00`, on the Spanish clock.
    PgdejaDate,
    /// `20240610120000`, on the Spanish clock.
    CompactDate,
    /// `2024-06-10T10:00:00.000Z`
    UtcMillis,
    /// `10/06/2024`, or `2024` if the day is not known.
    DayFirst,
    Years,
    Days,
    /// For people to read: `Solicitud (TD14)`, `5 años`.
    Label,
    /// The IRI of the code in our vocabulary.
    Concept,
    Iso639_2,
    /// The heading of a note becomes its first paragraph.
    WithHeading,
    /// The members of a group as one text, each after its label, without the personal ones.
    Summary,
}

const NAMES: [(&str, Transform); 12] = [
    ("date-time", Transform::DateTime),
    ("pgdeja-date", Transform::PgdejaDate),
    ("compact-date", Transform::CompactDate),
    ("utc-millis", Transform::UtcMillis),
    ("day-first", Transform::DayFirst),
    ("years", Transform::Years),
    ("days", Transform::Days),
    ("label", Transform::Label),
    ("concept", Transform::Concept),
    ("iso-639-2", Transform::Iso639_2),
    ("with-heading", Transform::WithHeading),
    ("summary", Transform::Summary),
];

impl Transform {
    /// The transform of that name, or the names that suit the kind of value.
    pub fn named(name: &str, kind: Option<Kind>) -> Result<Self, String> {
        let suitable = || NAMES.iter().filter(|(_, transform)| kind.is_some_and(|kind| transform.suits(kind)));
        match suitable().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            Some((_, transform)) => Ok(*transform),
            None if name.is_empty() => Ok(Self::None),
            None => Err(suitable().map(|(name, _)| *name).chain(["(empty)"]).collect::<Vec<_>>().join(", ")),
        }
    }

    fn suits(self, kind: Kind) -> bool {
        match self {
            Self::None => true,
            Self::DateTime | Self::PgdejaDate | Self::CompactDate | Self::UtcMillis | Self::DayFirst => {
                kind == Kind::Date
            }
            Self::Years | Self::Days => kind == Kind::Period,
            Self::Label => matches!(kind, Kind::Code(_) | Kind::Period),
            Self::Concept => matches!(kind, Kind::Code(_)),
            Self::Iso639_2 => kind == Kind::Language,
            Self::WithHeading => kind == Kind::Text,
            Self::Summary => kind == Kind::Group,
        }
    }

    /// The model's spelling of a standard's text, or why it has none.
    pub fn read(self, element: &Element, text: &str) -> Result<String, String> {
        match (self, element.kind) {
            (Self::Years | Self::Days, _) => {
                let (unit, word) = if self == Self::Years { ('Y', "years") } else { ('D', "days") };
                let period =
                    text.parse::<u32>().map_or_else(|_| period::canonical(text), |count| format!("P{count}{unit}"));
                let sound = period == period::INDEFINITE || period::split(&period).is_some();
                sound.then_some(period).ok_or_else(|| format!("it is not a number of {word}"))
            }
            (Self::Concept, Kind::Code(list)) => {
                element.canonical(text.strip_prefix(&format!("voc:{list}.")).unwrap_or(text))
            }
            _ => element.canonical(text),
        }
    }

    /// A standard's spelling of the model's value, or why it has none.
    pub fn write(self, element: &Element, value: &str) -> Result<String, String> {
        let date = || Date::parse(value);
        let out_of_range = || "the date is out of range".to_owned();
        match (self, element.kind) {
            (Self::DateTime, _) => Ok(date()?.date_time()),
            (Self::PgdejaDate, _) => date()?.at_home("%Y%m%d T %H:%M:%S").ok_or_else(out_of_range),
            (Self::CompactDate, _) => date()?.at_home("%Y%m%d%H%M%S").ok_or_else(out_of_range),
            (Self::UtcMillis, _) => date()?.instant().map(|instant| format!("{instant:.3}")).ok_or_else(out_of_range),
            (Self::DayFirst, _) => Ok(date()?.day_first()),
            (Self::Years, _) if value == period::INDEFINITE => Ok(value.to_owned()),
            (Self::Years | Self::Days, _) => self.count(value).map(|count| count.to_string()),
            (Self::Label, Kind::Code(list)) => Ok(Profile::code(list, value).map_or_else(
                || value.to_owned(),
                |code| {
                    // An official code has a capital; the others are only our names for the label.
                    match code.code.starts_with(|c: char| c.is_ascii_uppercase()) && code.code != code.spanish {
                        true => format!("{} ({})", code.spanish, code.code),
                        false => code.spanish.to_owned(),
                    }
                },
            )),
            (Self::Label, _) => Ok(period::in_spanish(value)),
            (Self::Concept, Kind::Code(list)) => Ok(format!("voc:{list}.{value}")),
            (Self::Iso639_2, _) => Ok(language::iso_639_2(value).unwrap_or(value).to_owned()),
            _ => Ok(value.to_owned()),
        }
    }

    /// Rounds up, so that nothing falls due early.
    fn count(self, value: &str) -> Result<u64, String> {
        let bare =
            || value.parse::<u32>().ok().map(|count| (count.into(), if self == Self::Years { 'Y' } else { 'D' }));
        Ok(
            match (
                self,
                period::split(value).or_else(bare).ok_or("the field takes a number, and this period is not one")?,
            ) {
                (Self::Years, (count, 'Y')) | (Self::Days, (count, 'D')) => count,
                (Self::Years, (months, 'M')) => months.div_ceil(12),
                (Self::Years, (days, _)) => (days * 4).div_ceil(1461),
                (_, (months, 'M')) => (months * 1461).div_ceil(48),
                (_, (years, _)) => (years * 1461).div_ceil(4),
            },
        )
    }

    /// What is lost in spelling `value` as `text`, if anything is.
    pub fn loss(self, element: &Element, value: &str, text: &str) -> Option<&'static str> {
        if self == Self::None {
            return None;
        }
        let back = self.read(element, text).ok().filter(|back| back != value)?;
        match (element.kind, Date::parse(value), Date::parse(&back)) {
            _ if self == Self::DayFirst => Some("the field holds a day or a year"),
            (Kind::Date, Ok(given), _) if !given.has_time() => {
                Some("the field needs a time of day, so the start of the period was written")
            }
            (Kind::Date, Ok(given), Ok(back)) if back.has_offset() && !given.has_offset() => {
                Some("the source gives no offset, so the time was taken to be that of mainland Spain")
            }
            (Kind::Date, Ok(given), Ok(back)) => {
                (given.instant() != back.instant()).then_some("the field holds a less precise time")
            }
            (Kind::Period, ..) => Some("the field counts in another unit of time"),
            _ => Some("the field holds a less precise form of the value"),
        }
    }
}
