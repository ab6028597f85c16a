//! Can a floor jam, under any control?

use flowspin_model::board::Watch;
use flowspin_model::jam::Standing;
use flowspin_model::schedule::Move;
use flowspin_model::{Plant, StoppedBy};
use flowspin_spin::Tools;
use serde::Serialize;

use crate::error::Error;
use crate::lock::waits;
use crate::options::Options;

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
    let plan = finding.jam.clone().unwrap_or_default();
    let moves = plan.to_moves(plant);
    flowspin_model::schedule::replay(&plant.layout, &moves)
        .map_err(|violation| Error::illegal_result("spin", &violation))?;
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
    })
}
