//! Walks from trail to trail. Each run of pan tries deviations from the present one, and the best of them is the next;
//! see `templates/spin/fs_guide.h`. The next may be a little worse, which lets the walk out of a dead end.

use std::fmt::Write;
use std::path::Path;

use fastrand::Rng;
use flowspin_model::plant::NEVER;
use flowspin_model::{Cost, Key, Objective, Plant, Tick};

use super::session::{Session, lock};
use crate::error::Error;
use crate::pan::Run;
use crate::trail::Trail;

/// The weight of the mean finish time beside the makespan. It rewards gains that do not yet reach the last item.
const SMOOTHING: f64 = 0.35;
/// How much worse the next trail usually may be, as a share of an item's time alone. Each walk draws one.
const HEATS: [f64; 3] = [0.003, 0.01, 0.025];
/// About this many first deviations are tried in one run.
const SAMPLE: usize = 12;
/// Runs with no new best, over which the walk cools down, and after which it goes back to the best trail.
const PATIENCE: u32 = 200;

#[derive(Default)]
pub struct Walk {
    present: Trail,
    /// The board's limit when this walk last set it or started from it.
    known_best: Key,
    fruitless: u32,
    heat: f64,
}

fn guide(plant: &Plant, trail: &Trail) -> String {
    let mut places: Vec<_> = plant.items.iter().map(|item| item.origin).collect();
    let mut text = format!("{}\n", trail.plan.turns.len());
    for (turn, &put_off) in trail.plan.turns.iter().zip(&trail.put_off) {
        if let Some(hop) = turn.hop {
            let place = std::mem::replace(&mut places[turn.item as usize], plant.routes.hop(hop).next);
            let _ = writeln!(text, "{} {place} {hop} {} {}", turn.item, turn.time, u8::from(put_off));
        }
    }
    text
}

impl Walk {
    /// Makes one run, while `wanted` holds.
    pub fn step(
        &mut self,
        session: &Session,
        folder: &Path,
        run: &dyn Fn() -> Run,
        random: &mut Rng,
        wanted: &dyn Fn() -> bool,
    ) -> Result<(), Error> {
        let (board, plant) = (session.board, session.board.plant);
        if self.known_best != board.limit() || self.fruitless > PATIENCE || self.present.plan.turns.is_empty() {
            *self = Walk {
                present: lock(&session.best_trail).clone(),
                known_best: board.limit(),
                fruitless: 0,
                heat: HEATS[random.usize(..HEATS.len())],
            };
        }
        // A schedule from another task has no trail. It is followed by its times alone.
        if let Some(plan) = board
            .best()
            .filter(|_| self.fruitless == 0 && self.present.plan.cost().key(board.objective) > board.limit())
        {
            (self.present.put_off, self.present.plan) = (vec![true; plan.turns.len()], (*plan).clone());
        }
        let (path, Cost { makespan, total }) = (folder.join("guide"), self.present.plan.cost());
        std::fs::write(&path, guide(plant, &self.present)).map_err(Error::io(&path))?;

        // Under the total objective the makespan all but vanishes beside the total.
        let smoothing = if board.objective == Objective::Total { 1000.0 } else { SMOOTHING } / plant.items.len() as f64;
        let slack = -self.heat * f64::from(PATIENCE + 1 - self.fruitless) / f64::from(PATIENCE)
            * plant.mean_alone()
            * random.f64().max(1e-9).ln();
        let (energy, limit) = match board.objective {
            Objective::Total => (1000.0 * slack, total + (slack * plant.items.len() as f64) as Tick + 1),
            _ => (slack, makespan + (2.0 * slack) as Tick + 2),
        };
        let energy = energy + makespan as f64 + smoothing * total as f64;
        let (seed, deviations) = (random.u32(..), (1000 * SAMPLE / self.present.answers.len().max(1)).max(1));
        let more = [3, 15, 40][random.usize(..3)];
        let run = || {
            let run = run().below((limit.min(NEVER), 0)).set("FS_GUIDE", path.display()).set("FS_SEED", seed);
            run.set("FS_DEVIATIONS", deviations)
                .set("FS_ENERGY", energy)
                .set("FS_SMOOTHING", smoothing)
                .set("FS_MORE", more)
        };
        self.fruitless += 1;
        let Some((trail, name)) = session.last_trail(folder, &run, wanted)? else { return Ok(()) };
        self.present = trail;
        if session.post_trail(&self.present, folder, &name)? {
            (self.known_best, self.fruitless) = (board.limit(), 0);
        }
        Ok(())
    }
}
