//! Units as rows. An import only adds: it never takes away or changes what is stored.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};
use sqlx::SqliteConnection;

use super::{Store, storage};
use crate::bytes::Payload;
use crate::error::{Error, Result};
use crate::model::{Layout, Level, Original, Records, Unit};

/// The `body` column.
#[derive(Serialize, Deserialize)]
struct Body {
    unit: Unit,
    /// The references whose bytes came with it. Any other is only a digest that its source stated,
    /// and must not unlock bytes that someone else stored.
    payloads: Vec<String>,
}

/// The `original` column.
#[derive(Serialize, Deserialize)]
struct StoredOriginal {
    file: String,
    text: String,
    layout: Layout,
}

struct NewRow<'a> {
    unit: &'a Unit,
    parent: Option<&'a str>,
    body: String,
    original: Option<String>,
    file: Option<String>,
}

/// Id, parent, body and original.
type Row = (String, Option<String>, String, Option<String>);

impl Store {
    /// Stores all of the records or none. The top units go under `parent`, if one is given.
    pub fn insert(&self, records: &Records, parent: Option<&str>) -> Result<()> {
        let mut rows = Vec::new();
        let mut waiting: Vec<_> = records
            .units
            .iter()
            .map(|unit| (unit, parent))
            .chain(records.context.iter().map(|unit| (unit, None)))
            .rev()
            .collect();
        while let Some((unit, parent)) = waiting.pop() {
            rows.push(self.prepare(unit, parent)?);
            waiting.extend(unit.children.iter().rev().map(|child| (child, Some(unit.id.as_str()))));
        }
        self.runtime.block_on(async {
            let mut transaction = self.pool.begin_with("BEGIN IMMEDIATE").await?;
            if let Some(parent) = parent {
                check_parent(&mut transaction, parent, records).await?;
            }
            for row in &rows {
                upsert(&mut transaction, row).await?;
            }
            Ok(transaction.commit().await?)
        })
    }

    /// Stores the unit's bytes, and makes its row.
    fn prepare<'a>(&self, unit: &'a Unit, parent: Option<&'a str>) -> Result<NewRow<'a>> {
        let mut payloads = Vec::new();
        unit.each_statement(|statement| payloads.extend(&statement.payload));
        for payload in &payloads {
            self.put_blob(payload.reference().trim_start_matches("sha256:"), |sink| payload.copy_to(sink))?;
        }
        let stored = unit.original.as_ref().map(|original| -> Result<_> {
            let file = original.file.sha256()?;
            let text = if original.text.is_same_as(&original.file) { file.clone() } else { original.text.sha256()? };
            self.put_blob(&file, |sink| original.file.copy_to(sink))?;
            self.put_blob(&text, |sink| original.text.copy_to(sink))?;
            Ok(StoredOriginal { file, text, layout: original.layout.clone() })
        });
        let stored = stored.transpose()?;
        let body = Body { unit: unit.alone(), payloads: payloads.into_iter().map(Payload::reference).collect() };
        let original = stored.as_ref().map(serde_json::to_string).transpose().map_err(storage)?;
        Ok(NewRow {
            unit,
            parent,
            body: serde_json::to_string(&body).map_err(storage)?,
            original,
            file: stored.map(|stored| stored.file),
        })
    }

    /// The unit with all that is under it, and the units above it from the top.
    pub fn tree(&self, id: &str) -> Result<Option<(Unit, Vec<Unit>)>> {
        let (below, above): (Vec<Row>, Vec<Row>) = self.runtime.block_on(async {
            let mut snapshot = self.pool.begin().await?;
            let below = sqlx::query_as(
                "WITH RECURSIVE below (id) AS (SELECT $1 UNION SELECT units.id FROM units JOIN below ON units.parent = below.id)
                 SELECT units.id, parent, body, original FROM below JOIN units ON units.id = below.id ORDER BY position",
            );
            Ok::<_, Error>((below.bind(id).fetch_all(&mut *snapshot).await?, above(&mut snapshot, id).await?))
        })?;
        let (mut top, mut children) = (None, HashMap::<_, Vec<_>>::new());
        for row in below {
            let (parent, unit) = (row.1.clone(), self.unit(row)?);
            if unit.id == id {
                top = Some(unit)
            } else {
                children.entry(parent.unwrap_or_default()).or_default().push(unit)
            }
        }
        top.iter_mut()
            .for_each(|top| top.walk_mut(&mut |unit| unit.children = children.remove(&unit.id).unwrap_or_default()));
        let above = above.into_iter().filter(|row| row.0 != id).map(|row| self.unit(row)).collect::<Result<_>>()?;
        Ok(top.map(|top| (top, above)))
    }

    /// The agents with this id or this name.
    pub fn agents(&self, id: &str, name: &str) -> Result<Vec<Unit>> {
        let query = sqlx::query_as(
            "SELECT id, parent, body, original FROM units WHERE id = $1 OR (level = 'agent' AND name = $2) ORDER BY id",
        );
        let rows: Vec<Row> = self.runtime.block_on(query.bind(id).bind(name).fetch_all(&self.pool))?;
        let mut agents = rows.into_iter().map(|row| self.unit(row)).collect::<Result<Vec<_>>>()?;
        agents.retain(|agent| agent.level == Level::Agent);
        Ok(agents)
    }

    fn unit(&self, (_, _, body, original): Row) -> Result<Unit> {
        let Body { mut unit, payloads } = serde_json::from_str(&body).map_err(storage)?;
        for reference in payloads {
            let digest = reference.trim_start_matches("sha256:");
            let payload = Payload::stored(self.blob(digest)?, hex::decode(digest).map_err(storage)?);
            let attach = &mut |statement: &mut crate::model::Statement| {
                if statement.value == reference
                    && statement.definition().is_some_and(|element| element.kind == crate::model::Kind::Payload)
                {
                    statement.payload = Some(payload.clone());
                }
            };
            unit.statements.iter_mut().for_each(|statement| statement.walk_mut(attach));
        }
        if let Some(original) = original {
            let StoredOriginal { file, text, layout } = serde_json::from_str(&original).map_err(storage)?;
            unit.original = Some(Box::new(Original { file: self.blob(&file)?, text: self.blob(&text)?, layout }));
        }
        Ok(unit)
    }
}

/// The unit and those above it, from the top.
async fn above(connection: &mut SqliteConnection, id: &str) -> Result<Vec<Row>> {
    let query = sqlx::query_as(
        "WITH RECURSIVE above (id, parent, body, height) AS (SELECT id, parent, body, 0 FROM units WHERE id = $1
         UNION ALL SELECT units.id, units.parent, units.body, height + 1 FROM units JOIN above ON units.id = above.parent WHERE height < 1000)
         SELECT id, parent, body, NULL FROM above ORDER BY height DESC",
    );
    Ok(query.bind(id).fetch_all(connection).await?)
}

async fn check_parent(connection: &mut SqliteConnection, parent: &str, records: &Records) -> Result<()> {
    let chain = above(connection, parent).await?;
    let Some((_, _, body, _)) = chain.last() else {
        return Err(Error::NotFound(format!("there is no record {parent}")));
    };
    let level = serde_json::from_str::<Body>(body).map_err(storage)?.unit.level;
    if !level.is_in_tree() || matches!(level, Level::Expediente | Level::Carpeta | Level::Documento) {
        return Err(Error::Conflict(format!(
            "{parent} is at the level {}; records are imported under a fondo, a serie or the like",
            level.name()
        )));
    }
    match records.iter().find(|unit| chain.iter().any(|(id, ..)| *id == unit.id)) {
        Some(unit) => Err(Error::Conflict(format!("{} would be under itself", unit.id))),
        None if chain.len() > crate::limits::DEPTH => {
            Err(Error::Conflict(format!("units are nested more than {} deep", crate::limits::DEPTH)))
        }
        None => Ok(()),
    }
}

/// Every value of a unit, with the members of groups each on its own.
fn values(unit: &Unit) -> HashSet<String> {
    let leaves = unit.statements.iter().flat_map(|statement| {
        if statement.value.is_empty() { statement.parts.as_slice() } else { std::slice::from_ref(statement) }
    });
    leaves.map(|statement| statement.meaning()).collect()
}

/// Adds the row. A stored unit stays if it says all that the new one does, and yields to one that says all it does and more.
async fn upsert(connection: &mut SqliteConnection, row: &NewRow<'_>) -> Result<()> {
    let NewRow { unit, parent, .. } = *row;
    let stored: Option<Row> = sqlx::query_as("SELECT id, parent, body, original FROM units WHERE id = $1")
        .bind(&unit.id)
        .fetch_optional(&mut *connection)
        .await?;
    let (mut places, mut replaces) = (true, true);
    if let Some((_, stored_parent, body, original)) = stored {
        let old = serde_json::from_str::<Body>(&body).map_err(storage)?;
        let old_file = original
            .map(|original| serde_json::from_str::<StoredOriginal>(&original))
            .transpose()
            .map_err(storage)?
            .map(|original| original.file);
        let conflict = |what: &str| Err(Error::Conflict(format!("{} is already stored {what}", unit.id)));
        let (old_values, new_values) = (values(&old.unit), values(unit));
        let has_bytes = old_file.is_some() || !old.payloads.is_empty();
        replaces = old_values.is_subset(&new_values) && (row.file.is_some() || !has_bytes);
        places = stored_parent.is_none() && parent.is_some();
        if old_file.is_some() && row.file.is_some() && old_file != row.file {
            return conflict("with other bytes");
        } else if old.unit.level != unit.level || !(replaces || new_values.is_subset(&old_values)) {
            return conflict("with other values");
        } else if let Some(other) = stored_parent.filter(|stored| parent.is_some_and(|parent| parent != stored)) {
            return conflict(&format!("under {other}"));
        } else if places && above(connection, parent.unwrap_or_default()).await?.iter().any(|(id, ..)| *id == unit.id) {
            return conflict("above the unit that it would go under");
        }
    }
    if replaces {
        let query = sqlx::query(
            "INSERT INTO units (id, position, level, name, body, original) VALUES ($1, 0, $2, $3, $4, $5)
             ON CONFLICT (id) DO UPDATE SET name = excluded.name, body = excluded.body, original = excluded.original",
        );
        query
            .bind(&unit.id)
            .bind(unit.level.name())
            .bind(unit.value("title").or(unit.value("name")))
            .bind(&row.body)
            .bind(&row.original)
            .execute(&mut *connection)
            .await?;
    }
    if places && parent.is_some() {
        let query = sqlx::query(
            "UPDATE units SET parent = $2, position = (SELECT COALESCE(MAX(position), 0) + 1 FROM units WHERE parent = $2) WHERE id = $1",
        );
        query.bind(&unit.id).bind(parent).execute(connection).await?;
    }
    Ok(())
}
