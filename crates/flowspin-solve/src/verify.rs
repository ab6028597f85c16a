//! Can a floor jam, under any control?

mod native;

use flowspin_model::board::Watch;
use flowspin_model::jam::Standing;
use flowspin_model::schedule::Move;
use flowspin_model::{Plant, Progress, StoppedBy};
use flowspin_spin::{Finding, Tools};
use serde::Serialize;

use crate::error::Error;
use crate::lock::waits;
use crate::options::{Engine, Options};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Safe,
    Jam,
    Unknown,
}

#[derive(Serialize)]
pub struct Verification {
    pub verdict: Verdict,
    pub items: usize,
    pub moves: Vec<Move>,
    pub jammed: Vec<usize>,
    pub waits: Vec<String>,
    pub shortest: bool,
    /// Whether the verdict is safe because too few items are ever on the floor to fill a ring of tracks.
    pub safe_by_counting: bool,
    /// The places in the smallest ring that items could fill.
    #[serde(skip)]
    pub smallest_ring: Option<u64>,
    pub safe_carriers: usize,
    pub stopped_by: Option<StoppedBy>,
    /// What searched, if counting was not enough.
    #[serde(skip)]
    pub engine: Engine,
}

/// Of the options, only the memory limit and the depth limit count.
pub fn verify(plant: &Plant, options: &Options, watch: Watch) -> Result<Verification, Error> {
    let tools = Tools::find()?;
    let finding = match flowspin_spin::find_jam(plant, &tools, watch, options.memory_limit_mb, options.max_depth) {
        Err(error @ flowspin_spin::Error::BeyondLimits(_)) => {
            return Err(Error::usage(error.to_string(), "verify a part of the floor, or fewer --items"));
        }
        finding => finding?,
    };
    checked(plant, finding, Engine::Spin)
}

/// As [`verify`], but where Spin or a compiler is missing, a built-in search takes over.
pub fn verify_anywhere(plant: &Plant, options: &Options, watch: Watch) -> Result<Verification, Error> {
    let Err(missing @ flowspin_spin::Error::Missing { .. }) = Tools::find() else {
        return verify(plant, options, watch);
    };
    let finding = native::find_jam(plant, watch, options.memory_limit_mb);
    if !finding.safe_by_counting {
        (watch.report)(Progress::Notice(format!("{missing}; using the built-in search for jams")));
    }
    checked(plant, finding, Engine::Native)
}

/// Replays the way to a jam, and tells who waits for whom.
fn checked(plant: &Plant, finding: Finding, engine: Engine) -> Result<Verification, Error> {
    let plan = finding.jam.clone().unwrap_or_default();
    let moves = plan.to_moves(plant);
    flowspin_model::schedule::replay(&plant.layout, &moves)
        .map_err(|violation| Error::illegal_result(&engine.to_string(), &violation))?;
    let standing = Standing::after(plant, &plan);
    let jammed = standing.jammed();
    Ok(Verification {
        verdict: match finding.jam {
            Some(_) => Verdict::Jam,
            None if finding.safe => Verdict::Safe,
            None => Verdict::Unknown,
        },
        items: plant.items.len(),
        moves,
        jammed: jammed.iter().map(|&(item, _)| item).collect(),
        waits: waits(plant, &standing),
        shortest: finding.shortest,
        safe_by_counting: finding.safe_by_counting,
        smallest_ring: finding.smallest_ring,
        safe_carriers: finding.safe_carriers,
        stopped_by: finding.stopped_by,
        engine,
    })
}
