//! Changes of the launch order that know about due dates and set-ups.

use fastrand::Rng;
use flowspin_model::{Plant, Tick};

/// How many launches an item or a run moves at most. Further on, little of the schedule would still fit.
const REACH: usize = 20;
/// The latest of so many items is moved forward.
const CONTENDERS: usize = 3;
/// The longest run that is drawn without regard to families.
const LONGEST_RUN: usize = 5;

/// Moves a late item forward. False if none was found.
pub fn hasten(plant: &Plant, launches: &mut [usize], finishes: &[Tick], random: &mut Rng) -> bool {
    let tardiness = |&position: &usize| plant.tardiness(launches[position], finishes[launches[position]]);
    let drawn = (0..CONTENDERS).map(|_| random.usize(1..launches.len()));
    let Some(from) = drawn.max_by_key(tardiness).filter(|position| tardiness(position) > 0) else { return false };
    let to = random.usize(from.saturating_sub(REACH)..from);
    launches[to..=from].rotate_right(1);
    true
}

/// Moves an item next to another of its family. False if there is none within reach.
pub fn join_family(launches: &mut [usize], families: &[usize], random: &mut Rng) -> bool {
    let from = random.usize(..launches.len());
    let near = from.saturating_sub(REACH)..launches.len().min(from + REACH);
    let kin = near.filter(|&other| other.abs_diff(from) > 1 && families[launches[other]] == families[launches[from]]);
    let Some(to) = kin.min_by_key(|_| random.u16(..)) else { return false };
    if to < from {
        launches[to + 1..=from].rotate_right(1);
    } else {
        launches[from..to].rotate_left(1);
    }
    true
}

/// Moves a run of launches as a whole: those of one family, or any few. False if it had nowhere to go.
pub fn move_run(launches: &mut [usize], families: &[usize], random: &mut Rng) -> bool {
    let mut start = random.usize(..launches.len());
    let mut end = launches.len().min(start + random.usize(2..=LONGEST_RUN));
    if random.bool() {
        let family = families[launches[start]];
        let is_kin = |item: &&usize| families[**item] == family;
        end = start + launches[start..].iter().take_while(is_kin).count();
        start -= launches[..start].iter().rev().take_while(is_kin).count();
    }
    let to = random.usize(start.saturating_sub(REACH)..=launches.len().min(end + REACH));
    if to < start {
        launches[to..end].rotate_right(end - start);
    } else if to > end {
        launches[start..to].rotate_left(end - start);
    }
    to < start || to > end
}
