//! The rows as a tree of units with their events, and the archive as its holder.
//!
//! No row is lost for being faulty. A cell that cannot be understood is kept as an extension, `TABLE.COLUMN`, and a row
//! whose reference leads nowhere hangs from the top.

use super::checks::{self, Keys};
use super::cuadro::{self, COLECCION, TYPE};
use super::definition::{Kind, Table, is_year};
use super::loading::{Database, Row};
use super::{LEVEL_ID, STANDARD};
use crate::crosswalk::{Field, Import};
use crate::error::{Error, Result};
use crate::formats::Text;
use crate::model::{Level, Origin, Records, Statement, Unit};
use crate::text::short_hash;

struct Builder<'a, 'i> {
    database: &'a Database,
    keys: &'a Keys,
    import: &'a mut Import<'i>,
}

pub fn read(texts: &[Text], import: &mut Import) -> Result<Records> {
    let mut findings = Vec::new();
    let database = Database::load(texts.iter().map(|text| &text.file), &mut findings)?;
    if Table::ALL.iter().all(|table| database.rows(*table).is_empty()) {
        return Err(Error::input(texts[0].source(), "it holds no row of any of the six migration tables"));
    }
    let keys = Keys::of(&database);
    checks::check(&database, &keys, &mut findings);
    let hierarchy = cuadro::hierarchy(database.rows(Table::Cuadro), &mut findings);
    findings.sort_by_key(|finding| {
        finding.incident.as_ref().map(|at| (Table::named(&at.table).map(|table| table as u8), at.row))
    });
    import.findings.extend(findings);
    Ok(Builder { database: &database, keys: &keys, import }.build(&hierarchy))
}

fn supplied(element: &'static str, value: &str, reason: &str) -> Statement {
    Statement { origin: Origin::Supplied(reason.into()), ..Statement::new(element, value) }
}

impl Builder<'_, '_> {
    /// The cells of a row, but for the one that `placed` names, which the unit's place or level says.
    fn fields(&self, row: &Row, placed: &str) -> Vec<Field> {
        let table = row.origin.table;
        let kept = |name: &str, text: &str| Field::new(format!("{}.{name}", table.name()), text, row.source(name));
        let known =
            table.columns().iter().zip(&row.cells).filter(|(column, text)| !text.is_empty() && column.name != placed);
        let known = known.map(|(column, text)| {
            let Ok(plain) = column.plain(text) else { return kept(column.name, text) };
            let source = row.source(column.name);
            let value = match (column.kind, column.words(&plain)) {
                (_, Some(words)) => words.to_owned(),
                (Kind::Year, _) if !is_year(&plain) => return kept(column.name, text),
                (Kind::Year, _) => format!("{plain:0>4}"),
                _ if column.values_from == Table::Cuadro.name() => {
                    let level =
                        self.keys.named_by(row, column.name, Table::Cuadro).filter(|_| table == Table::Ingresos);
                    let title = level.map(|level| self.database.rows(Table::Cuadro)[level].text("D_CUADRO"));
                    let Some(title) = title.filter(|title| !title.is_empty()) else { return kept(column.name, text) };
                    let key = Field::new(LEVEL_ID, &*plain, source.clone());
                    return Field::new(column.name, title, source).with_parts(vec![key]);
                }
                _ => plain.into_owned(),
            };
            Field { spelling: (value != *text).then(|| text.clone()), ..Field::new(column.name, value, source) }
        });
        let extra =
            row.origin.extra.iter().zip(&row.cells[table.columns().len()..]).filter(|(_, text)| !text.is_empty());
        known.chain(extra.map(|(name, text)| kept(name, text))).collect()
    }

    fn class(&mut self, row: &Row) -> Unit {
        let level = row.number(TYPE).map(|kind| Field::new(TYPE, cuadro::type_name(kind), row.source(TYPE)));
        let fields = self.fields(row, if level.is_some() { TYPE } else { "" });
        let mut unit = self.import.unit(STANDARD, level, &row.source(""));
        self.import.fill(STANDARD, &mut unit, fields);
        unit
    }

    fn archive(&mut self, row: &Row) -> Unit {
        let (mut agent, fields) = (Unit { source: row.source(""), ..Unit::new(Level::Agent) }, self.fields(row, ""));
        self.import.fill(STANDARD, &mut agent, fields);
        let reason = "it is the archive that hands over the tables";
        for (element, value) in [("agentType", "institucion"), ("holdsRecords", "si"), ("country", "España")] {
            agent.add(supplied(element, value, reason));
        }
        let column = Table::Archivo.position("C_MUNICIPIO").map(|position| &Table::Archivo.columns()[position]);
        let name = column
            .and_then(|column| checks::supplied_name(self.database, row, column))
            .filter(|_| row.plain("C_PROVINCIA").is_some());
        name.filter(|name| !name.is_empty())
            .inspect(|name| agent.add(supplied("municipality", name, "its name in MUNICIPIOS")));
        agent
    }

    /// Adds each row of a table of events to the unit that its `column` names.
    fn events(&mut self, table: Table, (column, of): (&str, Table), units: &mut [Unit], top: &mut Unit) {
        for row in self.database.rows(table) {
            let holder = self.keys.named_by(row, column, of);
            let event = Field::new(table.name(), "", row.source(""))
                .with_parts(self.fields(row, holder.map_or("", |_| column)));
            self.import.fill(STANDARD, holder.map_or(&mut *top, |index| &mut units[index]), [event]);
        }
    }

    fn build(&mut self, hierarchy: &[(usize, Option<usize>)]) -> Records {
        let (database, mut top) = (self.database, Unit::new(Level::Fondo));
        let context: Vec<_> = database.rows(Table::Archivo).iter().map(|row| self.archive(row)).collect();
        let [name, code] =
            ["name", "identifier"].map(|element| context.first().and_then(|archive| archive.value(element)));
        let mut classes: Vec<_> = database.rows(Table::Cuadro).iter().map(|row| self.class(row)).collect();
        let scope = match code {
            Some(code) => code.replace('~', "-"),
            None => format!(
                "archivo-{}",
                short_hash(name.or(classes.first().and_then(|first| first.value("title"))).unwrap_or_default())
            ),
        };
        let id = |letter: char, row: &Row, key: &str| {
            row.plain(key)
                .map_or_else(|| format!("{scope}~{letter}-fila-{}", row.number), |key| format!("{scope}~{letter}{key}"))
        };
        classes.iter_mut().zip(database.rows(Table::Cuadro)).for_each(|(class, row)| class.id = id('n', row, LEVEL_ID));

        let stated = Field::new("", Table::Documentos.name(), Default::default());
        let level = self.import.unit(STANDARD, Some(stated), &Default::default()).level;
        let series: Vec<_> = database
            .rows(Table::Documentos)
            .iter()
            .map(|row| self.keys.named_by(row, "ID_CUADROSERIE", Table::Cuadro))
            .collect();
        let document = |(row, serie): (&Row, &Option<usize>)| {
            let fields = self.fields(row, serie.map_or("", |_| "ID_CUADROSERIE"));
            let mut unit = Unit { id: id('d', row, "ID_DOCUMENTO"), source: row.source(""), ..Unit::new(level) };
            unit.statements.reserve_exact(fields.len());
            self.import.fill(STANDARD, &mut unit, fields);
            unit
        };
        let mut documents: Vec<_> = database.rows(Table::Documentos).iter().zip(&series).map(document).collect();
        self.events(Table::Ingresos, ("ID_CUADRO", Table::Cuadro), &mut classes, &mut top);
        for table in [Table::Servicios, Table::Salidas] {
            self.events(table, ("ID_DOCUMENTOINGRESO", Table::Documentos), &mut documents, &mut top);
        }

        let mut below: Vec<Vec<Unit>> = classes.iter().map(|_| Vec::new()).collect();
        let (mut classes, mut tops): (Vec<_>, _) = (classes.into_iter().map(Some).collect(), Vec::new());
        for (document, serie) in documents.into_iter().zip(series) {
            serie.and_then(|serie| classes[serie].as_mut()).unwrap_or(&mut top).children.push(document);
        }
        for (index, above) in hierarchy.iter().rev() {
            let Some(mut class) = classes[*index].take() else { continue };
            class.children.splice(0..0, std::mem::take(&mut below[*index]).into_iter().rev());
            above.map_or(&mut tops, |above| &mut below[above]).push(class);
        }
        let has_fondos = hierarchy.iter().any(|(index, above)| {
            above.is_none() && database.rows(Table::Cuadro)[*index].number(TYPE).is_some_and(|kind| kind <= COLECCION)
        });
        let stands_alone = has_fondos && tops.len() == 1 && top.children.is_empty() && top.statements.is_empty();
        match tops.pop_if(|_| stands_alone) {
            Some(only) => top = only,
            None => {
                top.children.splice(0..0, tops.into_iter().rev());
                (top.id, top.source) =
                    (scope.clone(), context.first().map(|archive| archive.source.clone()).unwrap_or_default());
                top.level = if has_fondos { Level::Grupo } else { Level::Fondo };
                for (element, value) in [("title", name), ("identifier", code)] {
                    value.inspect(|value| top.add(supplied(element, value, "the fondo is that of the archive")));
                }
            }
        }
        name.inspect(|name| top.add(supplied("repository", name, "it is the archive that hands over the tables")));
        Records { units: vec![top], context }
    }
}
