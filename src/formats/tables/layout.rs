//! Any description as rows that pass the checks. What the tables demand and it lacks is supplied, and reported.

use std::collections::{HashMap, HashSet};

use super::STANDARD;
use super::cuadro::{self, FONDO, POSITION, SERIE, Steps, TYPE, VACIO};
use super::definition::{LISTS, NO, Table, YES};
use super::rows::{Filler, Row, Rows};
use crate::crosswalk::{Export, Slot};
use crate::formats::dating;
use crate::model::{Level, Unit};
use crate::report::Finding;
use crate::text::fold;

/// A level of the cuadro that has been written.
#[derive(Clone, Default)]
struct Above {
    position: String,
    /// 0 above the top.
    kind: u32,
    /// Its key, if it is a serie.
    serie: Option<u32>,
    /// The key of the nearest level that is not.
    office: u32,
    year: Option<String>,
}

struct Layout<'a> {
    export: &'a Export<'a>,
    filler: Filler,
    /// The ingreso that has been made up for what hangs from each level.
    made_up: HashMap<u32, u32>,
    /// The keys of those that the levels have.
    ingresos: HashSet<u32>,
    flattened: usize,
}

/// The rows of each table, by their keys.
pub fn rows(export: &Export, longest: usize) -> [Rows; 6] {
    let filler = Filler { tables: Default::default(), levels: Default::default(), longest };
    let mut layout = Layout { export, filler, made_up: Default::default(), ingresos: HashSet::new(), flattened: 0 };
    layout.survey();
    let name = layout.archives();
    let units = &export.records.units;
    match &units[..] {
        [top] if is_the_archives_own(top) => {
            for statement in ["title", "identifier", "repository"].iter().filter_map(|element| top.first(element)) {
                let archive = &layout.filler.tables[Table::Archivo as usize].rows[0];
                if let Some(column) =
                    ["D_NOMBRE", "D_CODIGO"].iter().find(|column| archive.get(column) == statement.value)
                {
                    export.written_as(statement, column, &statement.value, None);
                }
            }
            layout.children(top, &top.children, &Above::default());
        }
        _ if units.iter().all(|unit| !unit.is_item() && !is_serie(unit)) => {
            layout.classes(units.iter().collect(), &Above::default(), 0)
        }
        [first, ..] => {
            let fondo = layout.made_up_level(first, &name, FONDO, "1".into(), &Above::default());
            layout.children(first, units, &fondo);
        }
        [] => {}
    }
    if layout.flattened > 0 {
        export.find(Finding::new("tables.flattened", &[&layout.flattened.to_string()]));
    }
    layout.filler.tables.iter_mut().for_each(|table| table.rows.sort_by_key(|row| row.key));
    layout.filler.tables
}

/// Whether it is the fondo that a reader put over the levels of a cuadro, and has no row.
fn is_the_archives_own(top: &Unit) -> bool {
    let is_from_a_row = |unit: &Unit| unit.first("legacyId").is_some();
    matches!(top.level, Level::Fondo | Level::Grupo)
        && !is_from_a_row(top)
        && top.children.iter().any(is_from_a_row)
        && top.first("ingreso").is_none()
        && top.children.iter().all(|child| !child.is_item())
        && top.children.iter().any(|child| !is_serie(child))
}

fn is_serie(unit: &Unit) -> bool {
    unit.value("isSerie").map_or(matches!(unit.level, Level::Serie | Level::Subserie), |flag| flag == "si")
}

impl Layout<'_> {
    /// Notes the keys that the records bring, so that none is minted twice.
    fn survey(&mut self) {
        for unit in self.export.records.iter() {
            let own = match unit.level {
                Level::Agent => Table::Archivo,
                _ if unit.is_item() => Table::Documentos,
                _ => Table::Cuadro,
            };
            let keyed = [
                (own, "legacyId"),
                (Table::Ingresos, "ingresoId"),
                (Table::Servicios, "servicioId"),
                (Table::Salidas, "salidaId"),
            ];
            for (table, element) in keyed {
                for key in unit.all(element).filter_map(|key| u32::try_from(key.value.parse::<i32>().ok()?).ok()) {
                    let last = &mut self.filler.tables[table as usize].last;
                    *last = key.max(*last);
                    match (table, own) {
                        (Table::Cuadro, _) => _ = self.filler.levels.entry(key).or_insert(is_serie(unit)),
                        (Table::Ingresos, Table::Cuadro) => _ = self.ingresos.insert(key),
                        _ => {}
                    }
                }
            }
        }
    }

    fn supply(&self, row: &mut Row, unit: &Unit, column: &str, value: impl FnOnce() -> String, reason: &str) {
        if row.get(column).is_empty() {
            let value = value();
            self.export.ledger.supply(unit, column, &value, reason);
            row.set(column, value);
        }
    }

    /// Gives the name of the first.
    fn archives(&mut self) -> String {
        let (records, nobody) = (self.export.records, Unit::new(Level::Agent));
        let implied = crate::model::context::implied(records);
        let mut holders =
            records.context.iter().chain(&implied).filter(|unit| unit.value("holdsRecords") == Some("si"));
        let first = holders.next().unwrap_or(&nobody);
        for archive in [first].into_iter().chain(holders.filter(|other| other.first("legacyId").is_some())) {
            let mut row = self.filler.row(Table::Archivo, &self.export.slots(STANDARD, archive));
            self.supply(
                &mut row,
                archive,
                "D_NOMBRE",
                || "Archivo".into(),
                "the records name no archive; name it with --set repository=…",
            );
            let implicit = [("holdsRecords", "si"), ("agentType", "institucion"), ("country", "España")];
            for (element, value) in implicit {
                let said = archive.first(element).filter(|said| said.value == value);
                said.inspect(|said| self.export.written_as(said, Table::Archivo.name(), value, None));
            }
            for holder in records
                .iter()
                .flat_map(|unit| unit.all("repository"))
                .filter(|holder| holder.value == row.get("D_NOMBRE"))
            {
                self.export.written_as(holder, "D_NOMBRE", &holder.value, None);
            }
            self.filler.push(row);
        }
        self.filler.tables[Table::Archivo as usize].rows[0].get("D_NOMBRE").into()
    }

    /// Writes the classes under `holder`, and then its items, in a serie that is made up if it is none.
    fn children(&mut self, holder: &Unit, units: &[Unit], above: &Above) {
        let (items, classes): (Vec<_>, Vec<_>) = units.iter().partition(|unit| unit.is_item());
        let needs_serie = !items.is_empty() && above.serie.is_none();
        self.classes(classes, above, usize::from(needs_serie));
        let title = items
            .first()
            .and_then(|first| first.value("seriesName"))
            .or(holder.value("title").filter(|_| !holder.is_item()));
        let made_up = needs_serie.then(|| {
            self.made_up_level(holder, title.unwrap_or("Documentos"), SERIE, format!("{}.1", above.position), above)
        });
        for item in items {
            self.flattened += item.tree().count() - 1;
            item.tree().for_each(|unit| self.document(unit, made_up.as_ref().unwrap_or(above)));
        }
    }

    /// Siblings keep their identifiers as positions if all can. Otherwise they are numbered, after `taken` others.
    fn classes(&mut self, units: Vec<&Unit>, above: &Above, taken: usize) {
        let (prefix, mut seen) = (cuadro::steps(&above.position).unwrap_or_default(), HashSet::<Steps>::new());
        let keep_their_own = taken == 0
            && units.iter().all(|unit| {
                let steps = unit.value("identifier").filter(|code| code.len() < 200).and_then(cuadro::steps);
                steps.is_some_and(|steps| {
                    steps.split_last().is_some_and(|(_, start)| start == prefix) && seen.insert(steps)
                })
            });
        for (unit, number) in units.into_iter().zip(taken + 1..) {
            let numbered = format!("{}.{number}", above.position.trim_end_matches('.'));
            self.class(unit, (!keep_their_own).then(|| numbered.trim_start_matches('.').to_owned()), above);
        }
    }

    /// The type of a level: its own, if that may hang from the one above.
    fn kind(&self, unit: &Unit, above: &Above) -> u32 {
        let row = self.export.crosswalk(STANDARD).levels().find(|(row, level)| row.writes && *level == unit.level);
        let name = row.map(|(row, _)| row.term.as_str()).or(unit.value("levelName")).map(fold).unwrap_or_default();
        let own = LISTS["TIPOS NIVELES CUADRO"]
            .iter()
            .find(|(_, words)| fold(words) == name)
            .and_then(|(id, _)| id.parse().ok());
        let others = if is_serie(unit) || above.serie.is_some() {
            [SERIE, 14, 14]
        } else {
            [if above.kind == 0 { FONDO } else { 10 }, 10, 11]
        };
        let kind = own.into_iter().chain(others).find(|kind| cuadro::may_hang(*kind, above.kind)).unwrap_or(VACIO);
        let loss = (Some(kind) != own).then_some("the tables have no such level in that place").map(str::to_owned);
        let (written, loss) = (cuadro::type_name(kind), loss.or(row.and_then(|(row, _)| row.caveat())));
        self.export.level_as(unit, written, loss.as_deref());
        unit.first("levelName").inspect(|name| self.export.written_as(name, TYPE, written, loss.as_deref()));
        kind
    }

    fn class(&mut self, unit: &Unit, position: Option<String>, above: &Above) {
        let mut slots = self.export.slots(STANDARD, unit);
        if position.is_some() {
            slots
                .extract_if(.., |slot| slot.term == POSITION)
                .for_each(|slot| slot.refuse("it is not a position under the level above"));
        }
        let mut row = self.filler.row(Table::Cuadro, &slots);
        let kind = self.kind(unit, above);
        row.set(TYPE, kind);
        self.supply(&mut row, unit, POSITION, || position.unwrap_or_default(), "its place in the tree");
        self.supply(
            &mut row,
            unit,
            "D_CUADRO",
            || format!("{:.255}", unit.value("identifier").unwrap_or("Sin título")),
            "the level has no title",
        );
        if unit.first("legacyId").is_none() || is_serie(unit) {
            let flag = if (SERIE..VACIO).contains(&kind) || is_serie(unit) || above.serie.is_some() { YES } else { NO };
            self.supply(&mut row, unit, "L_SERIE", || flag.into(), "it follows from its level");
        }
        self.years(&mut row, unit);
        let this = self.finish_level(row, unit, kind, above);
        for ingreso in slots.iter().filter(|slot| slot.term == Table::Ingresos.name()) {
            self.ingreso(unit, &ingreso.parts, this.office);
        }
        self.children(unit, &unit.children, &this);
    }

    fn made_up_level(&mut self, unit: &Unit, title: &str, kind: u32, position: String, above: &Above) -> Above {
        let mut row = self.filler.row(Table::Cuadro, []);
        row.set("L_SERIE", if kind == SERIE { YES } else { NO });
        let kind = if cuadro::may_hang(kind, above.kind) { kind } else { VACIO };
        row.set(TYPE, kind);
        row.set(POSITION, position);
        let reason = "every document needs a serie, and every serie a level above it";
        self.supply(&mut row, unit, "D_CUADRO", || format!("{title:.255}"), reason);
        self.finish_level(row, unit, kind, above)
    }

    fn finish_level(&mut self, mut row: Row, unit: &Unit, kind: u32, above: &Above) -> Above {
        let year = || {
            let first = unit.tree().flat_map(dating::own_dates).map(|date| date.first_day().year()).min();
            first.map(|year| year.to_string()).or(above.year.clone()).unwrap_or("0".into())
        };
        self.supply(
            &mut row,
            unit,
            "F_INICIO",
            year,
            "it is required: the first year under or above the level, or 0 if none is known",
        );
        let serie = (row.get("L_SERIE") == YES).then_some(row.key);
        let this = Above {
            position: row.get(POSITION).into(),
            kind,
            serie,
            office: if serie.is_some() { above.office } else { row.key },
            year: Some(row.get("F_INICIO").into()),
        };
        self.filler.push(row);
        this
    }

    /// Takes the years from dates as they are expressed, where there are no others.
    fn years(&self, row: &mut Row, unit: &Unit) {
        let (starts, ends): (Vec<_>, Vec<_>) = dating::expressed(unit).map(|(_, start, end)| (start, end)).unzip();
        let years = |dates: Vec<Option<crate::model::date::Date>>| {
            dates.into_iter().flatten().map(|date| date.first_day().year())
        };
        if let Some(first) = years(starts).min().filter(|_| row.get("F_INICIO").is_empty()) {
            row.set("F_INICIO", first);
            years(ends).max().filter(|_| row.get("F_FIN").is_empty()).inspect(|last| row.set("F_FIN", last));
            dating::written_as_ends(self.export, unit, "F_INICIO", &format!("{first}/{}", row.get("F_FIN")));
        }
    }

    fn ingreso(&mut self, unit: &Unit, slots: &[Slot], office: u32) -> u32 {
        let mut row = self.filler.row(Table::Ingresos, slots);
        // A serie at the top of a cuadro has no office above it, and any other will do.
        let any = || self.filler.levels.iter().filter(|(_, is_serie)| !**is_serie).map(|(key, _)| *key).min();
        row.set("ID_CUADRO", Some(office).filter(|office| *office > 0).or_else(any).unwrap_or_default());
        self.supply(&mut row, unit, "ID_TITULAR", || "2".into(), "an ingreso needs an owner, and Autonomía is assumed");
        self.supply(
            &mut row,
            unit,
            "ID_ESTADOINGRESO",
            || "4".into(),
            "an ingreso needs a state, and Registrado is assumed",
        );
        let key = row.key;
        self.filler.push(row);
        key
    }

    fn document(&mut self, unit: &Unit, above: &Above) {
        let level = if unit.level.is_class() { Level::Expediente } else { unit.level };
        let mut slots = self.export.slots_at(STANDARD, unit, level);
        let own = unit.value("ofIngreso").and_then(|key| self.ingresos.get(&key.parse().ok()?)).copied();
        if own.is_none() {
            slots
                .extract_if(.., |slot| slot.term == "ID_INGRESO")
                .for_each(|slot| slot.refuse("that ingreso is not among the records"));
        }
        let mut row = self.filler.row(Table::Documentos, &slots);
        row.set("ID_CUADROSERIE", above.serie.unwrap_or_default());
        if own.is_none() {
            let key = self.made_up.get(&above.office).copied().unwrap_or_else(|| self.ingreso(unit, &[], above.office));
            self.made_up.insert(above.office, key);
            row.set("ID_INGRESO", key);
        }
        self.years(&mut row, unit);
        self.export.level_as(unit, Table::Documentos.name(), Some("the tables have one level for all documents"));
        for (table, slot) in
            [Table::Servicios, Table::Salidas].into_iter().flat_map(|table| slots.iter().map(move |slot| (table, slot)))
        {
            if slot.term != table.name() {
                continue;
            }
            let stated = |column: &&super::definition::Column| {
                slot.part(column.name).is_some_and(|part| column.plain(part.peek()).is_ok())
            };
            let required = table
                .columns()
                .iter()
                .skip(1)
                .filter(|column| column.is_required && column.values_from != Table::Documentos.name());
            match required.into_iter().find(|column| !stated(column)) {
                Some(column) => slot.refuse(&format!("it has no valid {}, which is required", column.name)),
                None if row.get("L_REGISTRADO") == NO => {
                    slot.refuse("only a registered document can be lent or sent out")
                }
                None => {
                    let mut event = self.filler.row(table, &slot.parts);
                    event.set("ID_DOCUMENTOINGRESO", row.key);
                    self.filler.push(event);
                }
            }
        }
        self.filler.push(row);
    }
}
