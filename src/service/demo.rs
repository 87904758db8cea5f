//! The invented records of `seed/`.

use include_dir::{Dir, include_dir};

use super::Service;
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
    /// Stores the fondo, then each expediente under the serie of its procedure. Gives the ids of all those.
    /// Doing it again changes nothing.
    pub fn load_demo(&self) -> Result<Vec<String>> {
        let (options, fondo) = (Options::default(), input(&SEED)?);
        self.import(&fondo, &options, None)?;
        let scheme = convert::read(&fondo, &options)?.records;
        let mut ids: Vec<_> = scheme.units.iter().map(|unit| unit.id.clone()).collect();
        for folder in SEED.dirs() {
            let input = input(folder)?;
            let records = convert::read(&input, &options)?.records;
            let is_its_serie = |serie: &&Unit| {
                serie.level == Level::Serie
                    && records.units.iter().any(|unit| unit.value("procedure") == serie.value("procedure"))
            };
            self.import(&input, &options, scheme.iter().find(is_its_serie).map(|serie| serie.id.as_str()))?;
            ids.extend(records.units.iter().map(|unit| unit.id.clone()));
        }
        Ok(ids)
    }
}
