//! The dates of a unit, for formats that want only its first and its last.

use crate::crosswalk::Export;
use crate::model::date::{Date, interval};
use crate::model::{Statement, Unit};

/// The ends of the dates that a unit expresses, each with its statement.
pub fn expressed(unit: &Unit) -> impl Iterator<Item = (&Statement, Option<Date>, Option<Date>)> {
    unit.all("dates").map(|dates| {
        let (start, end) = interval(&dates.part("normal").unwrap_or(dates).value);
        (dates, start, end)
    })
}

/// Every date that the unit itself states or expresses.
pub fn own_dates(unit: &Unit) -> Vec<Date> {
    let stated = ["startDate", "endDate", "attributedDate"].map(|element| Date::parse(unit.value(element)?).ok());
    stated.into_iter().chain(expressed(unit).flat_map(|(_, start, end)| [start, end])).flatten().collect()
}

/// Records that the dates which the unit expresses went to a field as their ends alone.
pub fn written_as_ends(export: &Export, unit: &Unit, field: &str, written: &str) {
    for (dates, ..) in expressed(unit).filter(|(_, start, _)| start.is_some()) {
        dates.walk(&mut |part| export.written_as(part, field, written, Some("only the first and last dates are kept")));
    }
}
