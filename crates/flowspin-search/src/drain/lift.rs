//! The fewest items to lift off a locked floor, so that the rest can finish.
//!
//! Lifting an item never hurts the others. So any cure takes an item out of every set that is locked by itself, and the
//! search branches on the members of a smallest such set.

use flowspin_model::jam::Standing;

use super::search::{Drain, Drainer};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lift {
    pub items: Vec<usize>,
    /// Whether no fewer will do.
    pub is_fewest: bool,
}

/// A limit has come.
struct Stopped;

/// Nothing if a limit comes before any cure is found.
pub fn fewest_to_lift(drainer: &Drainer, floor: &Standing) -> Option<Lift> {
    let mut items = Vec::new();
    while let Some(core) = locked_core(drainer, floor, &items).ok()? {
        items.push(core[0]);
    }
    let is_fewest = loop {
        let mut fewer = Vec::new();
        match cure(drainer, floor, &mut fewer, items.len().saturating_sub(1)) {
            Ok(true) if fewer.len() < items.len() => items = fewer,
            outcome => break outcome.is_ok(),
        }
    };
    items.sort_unstable();
    Some(Lift { items, is_fewest })
}

/// Adds to `lifted` until the floor is cured, if that takes no more than `most` in all.
fn cure(drainer: &Drainer, floor: &Standing, lifted: &mut Vec<usize>, most: usize) -> Result<bool, Stopped> {
    let Some(core) = locked_core(drainer, floor, lifted)? else { return Ok(true) };
    // Cores that share no item each need one of their own.
    let mut apart = [&lifted[..], &core].concat();
    for _ in lifted.len()..most {
        match locked_core(drainer, floor, &apart)? {
            Some(other) => apart.extend(other),
            None => return branch(drainer, floor, lifted, most, &core),
        }
    }
    Ok(false)
}

fn branch(
    drainer: &Drainer,
    floor: &Standing,
    lifted: &mut Vec<usize>,
    most: usize,
    core: &[usize],
) -> Result<bool, Stopped> {
    for &item in core {
        lifted.push(item);
        if cure(drainer, floor, lifted, most)? {
            return Ok(true);
        }
        lifted.pop();
    }
    Ok(false)
}

/// Items that are locked by themselves, but not without any one of them. Nothing if all but `lifted` can finish.
fn locked_core(drainer: &Drainer, floor: &Standing, lifted: &[usize]) -> Result<Option<Vec<usize>>, Stopped> {
    let is_locked = |standing: &Standing| match drainer.drain(standing) {
        Drain::Emptied(_) => Ok(false),
        Drain::Locked(_) => Ok(true),
        Drain::Stopped(_) => Err(Stopped),
    };
    let mut standing = floor.clone();
    lifted.iter().for_each(|&item| standing.apply(item, None));
    if !is_locked(&standing)? {
        return Ok(None);
    }
    let jammed: Vec<usize> = standing.jammed().into_iter().map(|(item, _)| item).collect();
    let mut core = Vec::new();
    for item in standing.queues.iter().flatten().copied().collect::<Vec<usize>>() {
        let mut without = standing.clone();
        without.apply(item, None);
        let is_bystander = !jammed.is_empty() && jammed.binary_search(&item).is_err();
        if is_bystander || is_locked(&without)? {
            standing = without;
        } else {
            core.push(item);
        }
    }
    Ok(Some(core))
}
