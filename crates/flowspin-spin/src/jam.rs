//! Decides whether a plant can jam: by counting places where that is enough, and else by Spin's search.

mod checker;

use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::jam::{Standing, fewest_to_jam};
use flowspin_model::{Plan, Plant, StoppedBy};

use crate::error::Error;
use crate::tools::Tools;
use checker::{Answer, Checker};

/// Most searches that end at all do so within this time, on a verifier that compiles fast.
const SHORT_SEARCH: Duration = Duration::from_secs(2);
/// Under a tight time limit, the first search gets only one part in so many.
const FIRST_SEARCH_DIVISOR: u32 = 8;
/// -O2 takes some seconds, and doubles the speed.
const OPTIMISE_IF_LEFT: Duration = Duration::from_secs(15);

/// What is known about jams in a plant.
#[derive(Debug)]
pub struct Finding {
    /// Moves that lead to a jam within the plant's carrier limit.
    pub jam: Option<Plan>,
    /// Whether no jam takes fewer moves.
    pub shortest: bool,
    /// Whether it is proved that there is no jam within the plant's carrier limit.
    pub safe: bool,
    /// Whether the proof is that too few items are ever on the floor to fill a ring of tracks.
    /// If not, Spin searched the whole model.
    pub safe_by_counting: bool,
    /// The places in the smallest ring of tracks that items could fill, if there is such a ring.
    pub smallest_ring: Option<u64>,
    /// The largest carrier limit that was proved free of jams, by search or by counting places. 0 if none was.
    pub safe_carriers: usize,
    /// What cut a search short, if anything did.
    pub stopped_by: Option<StoppedBy>,
}

impl Finding {
    /// What counting places shows, with no search.
    pub fn by_counting(plant: &Plant) -> Finding {
        let fewest = fewest_to_jam(plant);
        let too_few = (fewest - 1).min(plant.items.len() as u64) as usize;
        // No carrier limit takes off the items that stand on the floor.
        let safe_carriers = if plant.on_floor <= too_few { too_few } else { 0 };
        let safe = plant.carriers <= safe_carriers;
        Finding {
            jam: None,
            shortest: false,
            safe,
            safe_by_counting: safe,
            smallest_ring: (fewest < u64::MAX).then_some(fewest),
            safe_carriers,
            stopped_by: None,
        }
    }
}

/// `max_depth` is pan's `-m`; without it, the depth is raised as needed.
pub fn find_jam(
    plant: &Plant,
    tools: &Tools,
    watch: Watch,
    memory_mb: u64,
    max_depth: Option<u64>,
) -> Result<Finding, Error> {
    let mut finding = Finding::by_counting(plant);
    if finding.safe_carriers == plant.items.len() {
        return Ok(finding);
    }
    if !Standing::new(plant).jammed().is_empty() {
        return Ok(Finding { jam: Some(Plan::default()), shortest: true, ..finding });
    }
    let checker = Checker::new(plant, tools, watch, memory_mb, max_depth);
    match checker.and_then(|checker| search(checker, plant.carriers, &mut finding)) {
        Err(Error::Stopped(stopped_by)) => finding.stopped_by = Some(stopped_by),
        Err(Error::BeyondLimits(_)) if finding.safe => {}
        other => other?,
    }
    Ok(finding)
}

/// Settles the plant's own limit of `carriers`, and then raises the number that is known to be safe.
fn search(mut checker: Checker, carriers: usize, finding: &mut Finding) -> Result<(), Error> {
    if !finding.safe {
        match search_own_limit(&mut checker, carriers, finding)? {
            Answer::Safe => {
                finding.safe = true;
                finding.safe_carriers = carriers;
            }
            Answer::Jam(jam) => record_jam(&checker, jam.plan, carriers, finding)?,
            Answer::Unknown(StoppedBy::Interrupt) => return Err(Error::Stopped(StoppedBy::Interrupt)),
            Answer::Unknown(stopped_by) => finding.stopped_by = Some(stopped_by),
        }
    }
    raise_safe_carriers(&checker, carriers, finding)
}

fn search_own_limit(checker: &mut Checker, carriers: usize, finding: &Finding) -> Result<Answer, Error> {
    let watch = checker.watch;
    let answer = checker.any_jam(carriers, SHORT_SEARCH.min(watch.left() / FIRST_SEARCH_DIVISOR))?;
    if !matches!(answer, Answer::Unknown(StoppedBy::Time)) {
        return Ok(answer);
    }
    checker.optimised = watch.left() > OPTIMISE_IF_LEFT;
    // If this limit is too large to settle, smaller ones may still be, so they keep half of the time.
    let smaller_limits_are_open = finding.safe_carriers + 1 < carriers;
    checker.any_jam(carriers, if smaller_limits_are_open { watch.left() / 2 } else { watch.left() })
}

/// Tries one carrier limit after another, until one jams or is known to.
fn raise_safe_carriers(checker: &Checker, carriers: usize, finding: &mut Finding) -> Result<(), Error> {
    let most = match &finding.jam {
        Some(plan) => Standing::after(&checker.plant, plan).most_afloat - 1,
        None => checker.plant.items.len(),
    };
    // Where counting has given the verdict at once, this detail is not worth a long wait.
    let allowed = if finding.safe_by_counting { SHORT_SEARCH } else { Duration::MAX };
    let started = Instant::now();
    for limit in finding.safe_carriers + 1..=most {
        match checker.any_jam(limit, allowed.saturating_sub(started.elapsed()))? {
            Answer::Safe => {
                finding.safe |= limit >= carriers;
                finding.safe_carriers = limit;
            }
            Answer::Jam(jam) if limit <= carriers && finding.jam.is_none() => {
                return record_jam(checker, jam.plan, carriers, finding);
            }
            Answer::Jam(_) => break,
            Answer::Unknown(stopped_by) => return Err(Error::Stopped(stopped_by)),
        }
    }
    Ok(())
}

/// Records a jam, and then spends up to half of the time left on finding the shortest.
fn record_jam(checker: &Checker, plan: Plan, carriers: usize, finding: &mut Finding) -> Result<(), Error> {
    let moves = plan.turns.len();
    finding.jam = Some(plan);
    match checker.shortest_jam(carriers, moves, checker.watch.left() / 2)? {
        Answer::Jam(jam) => {
            finding.shortest = jam.search_ended;
            if jam.plan.turns.len() <= moves {
                finding.jam = Some(jam.plan);
            }
            Ok(())
        }
        Answer::Unknown(StoppedBy::Interrupt) => Err(Error::Stopped(StoppedBy::Interrupt)),
        Answer::Safe | Answer::Unknown(_) => Ok(()),
    }
}
