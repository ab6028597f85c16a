//! Spin beyond a search: models to run by hand, their trails, and a test of the programs.

use std::path::{Path, PathBuf};

use flowspin_model::board::Watch;
use flowspin_model::{Layout, Plant, Schedule, StoppedBy};
use flowspin_spin::{Folder, Program, Tools, Variant};

use crate::claims::{schedule_of, settle};
use crate::error::Error;
use crate::options::Options;

/// Writes the model that `options` describe to `folder`, and returns the shell commands that search it from there.
pub fn generate(plant: &Plant, options: &Options, folder: &Path, watch: Watch) -> Result<Vec<String>, Error> {
    options.fit(plant)?;
    let variant = Variant { objective: options.objective, model: options.model, plain: options.plain };
    Ok(flowspin_spin::generate(plant, variant, folder, watch)?)
}

/// A folder that [`generate`] or a search with `keep` has written.
pub struct KeptModel(Folder);

impl KeptModel {
    pub fn open(path: &Path) -> Result<KeptModel, Error> {
        Ok(KeptModel(Folder::open(path)?))
    }

    pub fn layout(&self) -> &Layout {
        &self.0.plant.layout
    }

    pub fn manifest_path(&self) -> PathBuf {
        self.0.manifest_path()
    }

    /// The schedule in a trail, move for move.
    pub fn read_trail(&self, trail: &Path, watch: Watch) -> Result<Schedule, Error> {
        let plan = self.0.replay(trail, &Tools::find()?, watch)?;
        let plant = &self.0.plant;
        let objective = self.0.variant.objective;
        let mut schedule = schedule_of(plant, &plan, "spin", objective)?;
        // A trail says nothing of the search around it, so only a bound can prove it.
        let bound = plant.unhindered().key(objective);
        settle(&mut schedule, (plant.time(bound.0), plant.time(bound.1)), StoppedBy::Heuristic)?;
        schedule.stats.seconds = watch.seconds();
        Ok(schedule)
    }
}

/// What looking for one of the programs that Spin's engine needs came to.
pub enum Lookup {
    Found { path: PathBuf, version: Option<String> },
    Missing { problem: String, help: &'static str },
}

fn look_up(program: Result<Program, flowspin_spin::Error>, version_flag: &str, watch: &Watch) -> Lookup {
    match program {
        Ok(program) => Lookup::Found { version: program.version(version_flag, watch), path: program.path },
        Err(error) => Lookup::Missing { problem: error.to_string(), help: error.help() },
    }
}

pub fn look_up_spin(watch: &Watch) -> Lookup {
    look_up(Program::spin(), "-V", watch)
}

pub fn look_up_compiler(watch: &Watch) -> Lookup {
    look_up(Program::compiler(), "--version", watch)
}

/// Takes both programs through their whole job on a tiny floor. Nothing if one is missing.
pub fn self_test(watch: Watch) -> Option<Result<(), Error>> {
    let tools = Tools::find().ok()?;
    Some(flowspin_spin::self_test(&tools, watch).map_err(Error::from))
}
