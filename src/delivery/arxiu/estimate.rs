//! The estimate of load that the Arxiu asks of a new application: documents by format, on a day, in a month and in a year.

use std::collections::BTreeMap;

use crate::model::date::Date;
use crate::model::{Level, Records};

/// Documentos and bytes, by format.
type Load = BTreeMap<String, (u64, u64)>;

/// A table in tab-separated lines. Each load is that of the busiest such period, by the documentos' own dates.
pub fn estimate(records: &Records) -> String {
    let mut periods = [("puntual", 10), ("mensual", 7), ("anual", 4), ("total", 0)]
        .map(|kind| (kind, BTreeMap::<String, Load>::new()));
    for unit in records.iter().filter(|unit| unit.level == Level::Documento) {
        let payload = ["content", "signatureValue"]
            .iter()
            .filter_map(|element| Some(unit.first(element)?.payload.as_ref()?.size()))
            .max();
        let size = payload.or_else(|| unit.value("size")?.parse().ok()).unwrap_or_default();
        let day = unit
            .value("startDate")
            .and_then(|date| Date::parse(date).ok())
            .map(|date| date.calendar())
            .unwrap_or_default();
        for ((_, length), loads) in &mut periods {
            let Some(period) = day.get(..*length) else { continue };
            let format = unit.value("formatName").unwrap_or("?").replace(char::is_control, " ").to_uppercase();
            let load = loads.entry(period.to_owned()).or_default().entry(format).or_default();
            *load = (load.0 + 1, load.1.saturating_add(size));
        }
    }
    let mut table = String::from("load\tperiod\tformat\tdocuments\tmean KB\ttotal MB\n");
    for ((kind, _), loads) in &periods {
        let Some((period, load)) =
            loads.iter().max_by_key(|(_, load)| load.values().map(|(count, _)| count).sum::<u64>())
        else {
            continue;
        };
        for (format, (count, bytes)) in load {
            table += &format!(
                "{kind}\t{period}\t{format}\t{count}\t{:.1}\t{:.2}\n",
                *bytes as f64 / *count as f64 / 1e3,
                *bytes as f64 / 1e6
            );
        }
    }
    table
}
