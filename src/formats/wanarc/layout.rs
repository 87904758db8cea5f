//! Which units a request lists, what each of their fields holds, and why @rchivA would refuse it.

use indexmap::{IndexMap, IndexSet};

use super::{BOX, CHANNEL, DATES, FIELDS, REQUEST, STANDARD};
use crate::crosswalk::{Export, Ledger, Slot};
use crate::formats::dating::{self, expressed, own_dates};
use crate::model::date::Date;
use crate::model::{Level, Unit};
use crate::report::{Finding, Source};

pub type Fields = IndexMap<&'static str, String>;

#[derive(Default)]
pub struct Request {
    pub fields: Fields,
    pub level: String,
    pub units: Vec<Fields>,
    faults: Vec<Finding>,
}

/// The errors 022 to 024 that can be foreseen.
pub fn faults(export: &Export) -> Vec<Finding> {
    Request::of(&export.with_ledger(&Ledger::unkept())).faults
}

/// The topmost expedientes and documentos, and any other unit with nothing under it that is no class of a scheme.
fn listed<'a>(units: &'a [Unit], found: &mut IndexMap<&'a str, (&'a Unit, bool)>) {
    for unit in units {
        let is_listed = unit.is_item();
        found.insert(&unit.id, (unit, is_listed));
        if !is_listed {
            listed(&unit.children, found);
        }
    }
}

struct Layout<'a> {
    export: &'a Export<'a>,
    request: Request,
    /// The last box, and the container that it stands for.
    last_box: (i64, Option<String>),
}

impl Request {
    pub fn of(export: &Export) -> Self {
        let mut found = IndexMap::new();
        listed(&export.records.units, &mut found);
        let mut units: Vec<_> = found.values().filter(|(_, is_listed)| *is_listed).map(|(unit, _)| *unit).collect();
        if units.is_empty() {
            units.extend(found.values().map(|(unit, _)| *unit).filter(|unit| unit.children.is_empty()));
        }
        let mut layout = Layout { export, request: Self::default(), last_box: (0, None) };
        let slots: Vec<_> = found
            .values()
            .flat_map(|(unit, _)| export.slots(STANDARD, unit))
            .filter(|slot| slot.path() == REQUEST)
            .collect();
        layout.whole(&slots, &units);
        let are_numbered = units.iter().any(|unit| unit.first("boxNumber").is_some());
        for unit in units {
            let fields = layout.unit(unit, are_numbered);
            layout.request.units.push(fields);
        }
        layout.request
    }
}

/// The texts of a field's slots as one. A field that holds one value takes the first.
fn joined<'s>(slots: impl Iterator<Item = &'s Slot<'s>>, term: &str) -> Option<String> {
    let slots: Vec<_> =
        slots.filter(|slot| slot.term == term && !slot.is_extension() && !slot.peek().is_empty()).collect();
    let (first, is_prose) = (slots.first()?.peek(), term.starts_with("ISADG") || term == "observaciones");
    let takes_several = is_prose || ["terceros", "signaturaRemisor", "descripcion"].contains(&term);
    let mut texts = IndexSet::new();
    for slot in &slots {
        if !takes_several && slot.peek() != first {
            slot.refuse(&format!("{term} takes one value"));
        } else {
            texts.insert(slot.take().to_owned());
        }
    }
    Some(Vec::from_iter(texts).join(if is_prose { "\n\n" } else { "; " }))
}

impl Layout<'_> {
    fn fault(&mut self, finding: Finding, term: &str, unit: &Unit, source: Option<&Source>) {
        self.request.faults.push(finding.about(term).on(&unit.id).at(source.unwrap_or(&unit.source)));
    }

    /// Checks a field that must be a number above 0.
    fn number(&mut self, term: &str, text: Option<&String>, unit: &Unit) -> Option<i64> {
        let finding = match text.map(|text| (text, text.parse::<i32>())) {
            Some((_, Ok(number))) if number > 0 => return Some(number.into()),
            Some((text, Ok(_))) => Finding::new("archiva.022/number", &[term, text]),
            Some((text, Err(_))) => Finding::new("archiva.024", &[term, text, "1, 2, 3…"]),
            None => Finding::new("archiva.023", &[term, &unit.id]),
        };
        self.fault(finding, term, unit, None);
        None
    }

    fn whole(&mut self, slots: &[Slot], units: &[&Unit]) {
        let Some(first) = units.first() else {
            return self.request.faults.push(Finding::new("archiva.022/empty", &[]));
        };
        self.request.fields = [CHANNEL, "observaciones"]
            .into_iter()
            .filter_map(|term| Some((term, joined(slots.iter(), term)?)))
            .collect();
        self.number(CHANNEL, self.request.fields.get(CHANNEL).cloned().as_ref(), first);
        let level =
            if units.iter().all(|unit| unit.level == Level::Documento) { Level::Documento } else { Level::Expediente };
        self.request.level = self.export.level(STANDARD, &Unit::new(level)).unwrap_or_default().to_owned();
        for unit in units {
            self.export.level_as(
                unit,
                &self.request.level,
                (unit.level != level).then_some("a request has one level for all its units"),
            );
        }
        if let Some(name) =
            first.value("levelName").filter(|name| first.first("boxNumber").is_some() && name.parse::<i64>().is_ok())
        {
            self.fault(Finding::new("archiva.022/level", &[name]), "idNivelDescripcion", first, None);
        }
    }

    fn unit(&mut self, unit: &Unit, are_numbered: bool) -> Fields {
        let slots = self.export.slots(STANDARD, unit);
        let own = || slots.iter().filter(|slot| slot.path().is_empty());
        let mut fields: Fields = FIELDS.into_iter().filter_map(|term| Some((term, joined(own(), term)?))).collect();
        // Units that come numbered are a request already, and are judged as they stand.
        if !are_numbered {
            self.complete(unit, &mut fields);
        }
        let mut unreadable = Vec::new();
        for row in self.export.crosswalk(STANDARD).rows.iter().filter(|row| DATES.contains(&row.term.as_str())) {
            for date in
                row.element().into_iter().flat_map(|element| unit.all(element.id)).filter(|date| date.fault.is_some())
            {
                self.fault(
                    Finding::new("archiva.024", &[&row.term, &date.value, "aaaa, dd/mm/aaaa"]),
                    &row.term,
                    unit,
                    Some(&date.source),
                );
                unreadable.push(row.term.as_str());
            }
        }
        for term in ["descripcion", "diddocumentoexterno", "fInicio"] {
            if !fields.contains_key(term) && !unreadable.contains(&term) {
                self.fault(Finding::new("archiva.023", &[term, &unit.id]), term, unit, None);
            }
        }
        if let Some(year) = fields.get("fechaAtribuida").filter(|date| !date.contains('/')).cloned() {
            match are_numbered {
                true => self.fault(
                    Finding::new("archiva.024", &["fechaAtribuida", &year, "dd/mm/aaaa"]),
                    "fechaAtribuida",
                    unit,
                    None,
                ),
                false => self.attributed_year(unit, &year, &mut fields),
            }
        }
        let [start, end] =
            ["fInicio", "fFin"].map(|term| fields.get(term).and_then(|text| Some((text, Date::parse(text).ok()?))));
        if let Some(((start, _), (end, _))) = start.zip(end).filter(|((_, start), (_, end))| start.is_after(end)) {
            self.fault(Finding::new("archiva.022/dates", &[start, end]), "fFin", unit, None);
        }
        let number = self.number(BOX, fields.get(BOX), unit);
        let last = std::mem::replace(&mut self.last_box.0, number.unwrap_or_default());
        if let Some(number) = number.filter(|number| last > 0 && !(0..=1).contains(&(number - last))) {
            self.fault(Finding::new("archiva.022/boxes", &[&last.to_string(), &number.to_string()]), BOX, unit, None);
        }
        fields
    }

    /// The field takes only a day, so a year becomes its first.
    fn attributed_year(&self, unit: &Unit, year: &str, fields: &mut Fields) {
        let day = format!("01/01/{year}");
        self.export.ledger.supply(unit, "fechaAtribuida", &day, "the field takes a day, and only the year is known");
        fields.insert("fechaAtribuida", day);
    }

    /// Supplies what is required and can be worked out.
    fn complete(&mut self, unit: &Unit, fields: &mut Fields) {
        let container = unit.all("container").next().map(|container| container.value.clone());
        let is_new_box = self.last_box.0 == 0 || (container.is_some() && container != self.last_box.1);
        self.last_box.1 = container.or(self.last_box.1.take());
        let known = Some(own_dates(unit))
            .filter(|own| !own.is_empty())
            .unwrap_or_else(|| unit.tree().flat_map(own_dates).collect());
        let (start, end) =
            (known.iter().min_by_key(|date| date.first_day()), known.iter().max_by_key(|date| date.last_day()));
        let end = end.filter(|_| {
            expressed(unit).any(|(_, _, end)| end.is_some()) || (!fields.contains_key("fInicio") && known.len() > 1)
        });
        if let Some(start) = start.filter(|_| !fields.contains_key("fInicio")) {
            dating::written_as_ends(self.export, unit, "fInicio", &start.day_first());
        }
        let supplied = [
            (
                BOX,
                Some((self.last_box.0 + i64::from(is_new_box)).to_string()),
                "boxes are numbered in the order of the units",
            ),
            ("diddocumentoexterno", Some(unit.id.clone()), "the unit has no identifier"),
            ("descripcion", unit.value("identifier").map(str::to_owned), "the unit has no title"),
            ("fInicio", start.map(Date::day_first), "the earliest of its dates"),
            ("fFin", end.map(Date::day_first), "the latest of its dates"),
        ];
        for (term, value, reason) in supplied {
            if let Some(value) = value.filter(|_| !fields.contains_key(term)) {
                self.export.ledger.supply(unit, term, &value, reason);
                fields.insert(term, value);
            }
        }
    }
}
