//! The invented records of `seed/`.

use include_dir::{Dir, include_dir};

use super::{Call, Service};
use crate::bytes::Input;
use crate::convert::{self, Options};
use crate::error::Result;
use crate::model::{Level, Unit};

static SEED: Dir = include_dir!("$CARGO_MANIFEST_DIR/seed");

fn input(folder: &Dir) -> Result<Input> {
    let mut input = Input::default();
    for file in folder.files().filter(|file| file.path().extension().is_some_and(|extension| extension != "md")) {
        input.add_blob(&format!("seed/{}", file.path().display()), file.contents().to_vec().into())?;
    }
    Ok(input)
}

impl Service {
    /// The records of each folder, with its name.
    pub fn demo_samples() -> Result<Vec<(String, Input)>> {
        let named = |folder: &Dir| Ok((format!("seed/{}", folder.path().display()), input(folder)?));
        [&SEED].into_iter().chain(SEED.dirs()).map(named).collect()
    }

    /// Stores the fondo, then each expediente under the serie of its procedure, and publishes them. Gives their ids.
    /// Doing it again changes nothing.
    pub fn load_demo(&self) -> Result<Vec<String>> {
        let (call, options, fondo) = (Call::internal("demo"), Options::default(), input(&SEED)?);
        // Its records may have been edited since, which would make importing them again a conflict.
        let is_loaded = |id: &str| self.store.read(|tx| tx.get(id)).map(|found| found.is_some());
        let scheme = convert::read(&fondo, &options)?.records;
        let is_new = !is_loaded(&scheme.units[0].id)?;
        if is_new {
            self.import(&call, &fondo, &options, None)?;
        }
        let mut ids: Vec<_> = scheme.units.iter().map(|unit| unit.id.clone()).collect();
        for folder in SEED.dirs() {
            let input = input(folder)?;
            let records = convert::read(&input, &options)?.records;
            let is_its_serie = |serie: &&Unit| {
                serie.level == Level::Serie
                    && records.units.iter().any(|unit| unit.value("procedure") == serie.value("procedure"))
            };
            if !is_loaded(&records.units[0].id)? {
                self.import(&call, &input, &options, scheme.iter().find(is_its_serie).map(|serie| serie.id.as_str()))?;
            }
            ids.extend(records.units.iter().map(|unit| unit.id.clone()));
        }
        for unit in scheme.units.iter().chain(&scheme.context).filter(|_| is_new) {
            self.publish(&call, &unit.id)?;
        }
        Ok(ids)
    }
}
