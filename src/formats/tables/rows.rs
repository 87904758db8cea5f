//! Slots as the cells of a row.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::LEVEL_ID;
use super::definition::{Column, Kind, Table};
use crate::crosswalk::Slot;
use crate::model::date::Date;

pub struct Row {
    table: Table,
    pub key: u32,
    /// In the order of the table's columns, and then of its extra ones.
    pub cells: Vec<String>,
}

impl Row {
    pub fn get(&self, column: &str) -> &str {
        self.table.position(column).map_or("", |position| &self.cells[position])
    }

    pub fn set(&mut self, column: &str, text: impl ToString) {
        self.table.position(column).inspect(|position| self.cells[*position] = text.to_string());
    }
}

/// The rows of one table.
#[derive(Default)]
pub struct Rows {
    pub rows: Vec<Row>,
    /// Columns that a source table had beyond the standard ones.
    pub extra: IndexSet<String>,
    keys: HashSet<u32>,
    /// The highest key that any record has, or that has been minted.
    pub last: u32,
}

/// A value as a column holds it, and what that loses; or why it cannot go there.
fn spelt(column: &Column, text: &str, longest: usize) -> Result<(String, Option<&'static str>), String> {
    let date = || Date::parse(text);
    Ok(match column.kind {
        Kind::Year => (date()?.first_day().year().to_string(), (text.len() > 4).then_some("the field holds a year")),
        Kind::Date => match date()? {
            day if day.first_day() != day.last_day() => return Err("the field needs a day".into()),
            day if day.has_time() => (
                format!("{} {}", day.day_first(), &day.date_time()[11..19]),
                day.has_offset().then_some("the field has no offset"),
            ),
            day => (day.day_first(), None),
        },
        Kind::Text(most) if text.chars().count() > most && !column.is_required => {
            return Err(format!("{} takes {most} characters", column.name));
        }
        Kind::Text(_) | Kind::Memo => {
            let most = if let Kind::Text(most) = column.kind { most } else { longest };
            match text.char_indices().nth(most.saturating_sub(1)).filter(|_| text.chars().count() > most) {
                Some((end, _)) => (format!("{}…", &text[..end]), Some("it was cut to the length of the field")),
                None => (text.to_owned(), None),
            }
        }
        _ => (column.plain(text).map_err(|finding| finding.message)?.into_owned(), None),
    })
}

pub struct Filler {
    pub tables: [Rows; 6],
    /// Whether each level of the cuadro that kept its own key is a serie.
    pub levels: HashMap<u32, bool>,
    /// Characters in one cell.
    pub longest: usize,
}

impl Filler {
    /// A row with a key of its own: the one that it had, if no other has taken it.
    pub fn row<'s>(&mut self, table: Table, slots: impl IntoIterator<Item = &'s Slot<'s>>) -> Row {
        let mut row = Row { table, key: 0, cells: vec![String::new(); table.columns().len()] };
        // What fits a field exactly has the first claim to it.
        let (exact, others): (Vec<_>, Vec<_>) = slots.into_iter().partition(|slot| slot.is_faithful());
        exact.into_iter().chain(others).for_each(|slot| self.put(&mut row, slot));
        let rows = &mut self.tables[table as usize];
        row.key = row.cells[0].parse().unwrap_or_else(|_| {
            rows.last = rows.last.saturating_add(1);
            rows.last
        });
        rows.keys.insert(row.key);
        row.cells[0] = row.key.to_string();
        row
    }

    pub fn push(&mut self, row: Row) {
        self.tables[row.table as usize].rows.push(row);
    }

    fn put(&mut self, row: &mut Row, slot: &Slot) {
        let (columns, rows) = (row.table.columns(), &mut self.tables[row.table as usize]);
        let own = slot.term.strip_prefix(row.table.name()).and_then(|rest| rest.strip_prefix('.'));
        let position = row.table.position(own.unwrap_or(slot.term));
        let Some((position, column)) = position.map(|position| (position, &columns[position])) else {
            if let Some(name) = own.filter(|_| slot.peek().chars().count() <= self.longest && rows.extra.len() < 1000) {
                let position = columns.len() + rows.extra.insert_full(name.into()).0;
                row.cells.resize(row.cells.len().max(position + 1), String::new());
                row.cells[position] = slot.take().into();
            }
            return;
        };
        let (cell, level) = (&mut row.cells[position], slot.part(LEVEL_ID));
        let found = match column.values_from == Table::Cuadro.name() {
            _ if slot.peek().is_empty() => return,
            true => level
                .filter(|id| {
                    id.peek().parse().ok().and_then(|id| self.levels.get(&id))
                        == Some(&(column.rule.2 == super::definition::YES))
                })
                .map(|id| (id.peek().to_owned(), None))
                .ok_or("it names no fitting level of the cuadro that is written".to_owned()),
            false => spelt(column, slot.peek(), self.longest),
        };
        let is_taken =
            |text: &String| column.kind == Kind::Key && text.parse().is_ok_and(|key| rows.keys.contains(&key));
        match found {
            Err(reason) => slot.refuse(&reason),
            Ok((text, _)) if is_taken(&text) => slot.refuse("another row has that key"),
            Ok((text, _))
                if !cell.is_empty() && (column.kind != Kind::Memo || cell.len() + text.len() + 2 > self.longest) =>
            {
                slot.refuse(&format!("{} takes one value", column.name))
            }
            Ok((text, loss)) => {
                match (loss, level.filter(|_| column.values_from == Table::Cuadro.name())) {
                    (_, Some(id)) => _ = (slot.take(), id.take()),
                    (Some(reason), _) => slot.take_approximately(&text, reason),
                    (None, _) => slot.take_respelt(&text),
                }
                cell.extend([if cell.is_empty() { "" } else { "\n\n" }, &text]);
            }
        }
    }
}
