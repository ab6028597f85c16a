//! Tries every move at every whole time. It has no bound and no route table, so that it is right by inspection.

use flowspin_model::layout::{Discipline, Launch};
use flowspin_model::{Layout, Objective, Time};
use rustc_hash::FxHashMap;

/// The makespan and total of each schedule that may be best for some objective.
#[derive(Debug)]
pub struct Optima(Vec<(i64, i64)>);

impl Optima {
    /// In the form of `Schedule::rank`.
    pub fn rank(&self, objective: Objective) -> (Time, Time) {
        let key = |&(makespan, total): &(i64, i64)| flowspin_model::Cost { makespan, total }.key(objective);
        let (first, second) = self.0.iter().map(key).min().expect("a sound layout has a schedule");
        (Time::whole(first), Time::whole(second))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Where {
    Outside,
    On(u8),
    Finished,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    at: Where,
    /// How many are ahead of it on its track.
    position: u8,
    done: u8,
    wait: u8,
}

fn whole(time: Time) -> u8 {
    time.to_whole().and_then(|time| time.try_into().ok()).expect("the brute force needs small whole times")
}

/// Every state one move on, and whether that move was a finish.
fn moves(layout: &Layout, crossing: &[Option<Time>], state: &[Item]) -> Vec<(Vec<Item>, bool)> {
    let mut found = Vec::new();
    for (id, (order, item)) in layout.items().zip(state).enumerate().filter(|(_, (_, item))| item.wait == 0) {
        let mut rest = state.to_vec();
        rest[id] = Item { at: Where::Finished, position: 0, done: 0, wait: 0 };
        let from = match item.at {
            Where::Finished => continue,
            Where::Outside => {
                let afloat = state.iter().filter(|other| matches!(other.at, Where::On(_))).count() as u64;
                let early =
                    layout.launch == Launch::Listed && state[..id].iter().any(|other| other.at == Where::Outside);
                if early || layout.carriers.is_some_and(|carriers| afloat >= carriers) {
                    continue;
                }
                None
            }
            Where::On(track) if item.position > 0 && layout.tracks[track as usize].discipline == Discipline::Fifo => {
                continue;
            }
            Where::On(track) => {
                let behind = rest.iter_mut().filter(|other| other.at == item.at && other.position > item.position);
                behind.for_each(|other| other.position -= 1);
                Some(&layout.tracks[track as usize])
            }
        };
        let product = layout.products.iter().find(|product| product.id == order.product).expect("a known product");
        if item.done.count_ones() as usize == product.steps.len() && from.is_some_and(|from| from.to == layout.goal) {
            found.push((rest.clone(), true));
        }
        for (number, track) in layout.tracks.iter().enumerate() {
            let at = Where::On(number as u8);
            let others = rest.iter().filter(|other| other.at == at).count();
            let forbidden =
                layout.forbidden_turns.iter().any(|[a, b]| from.is_some_and(|from| from.id == *a) && track.id == *b);
            if track.from != *from.map_or(&layout.start, |from| &from.to)
                || forbidden
                || others as u64 >= track.capacity.places()
            {
                continue;
            }
            let is_done = |step: usize| item.done >> step & 1 == 1;
            let works = (product.predecessors().into_iter().enumerate())
                .filter(|(step, before)| !is_done(*step) && before.iter().all(|&before| is_done(before)))
                .filter_map(|(step, _)| Some((1 << step, product.steps[step].time_on(track)?)));
            for (step, time) in works.chain(crossing[number].map(|time| (0, time))) {
                let mut next = rest.clone();
                next[id] = Item { at, position: others as u8, done: item.done | step, wait: whole(time) };
                found.push((next, false));
            }
        }
    }
    found
}

/// Nothing if that takes more than `most_states`.
pub fn optima(layout: &Layout, most_states: usize) -> Option<Optima> {
    let crossing = layout.crossing_times();
    let outside = |release| Item { at: Where::Outside, position: 0, done: 0, wait: whole(release) };
    // Each state that can be reached by the present time, with the least total of the finishes so far.
    let mut reached: FxHashMap<Vec<Item>, i64> = FxHashMap::default();
    reached.insert(layout.items().map(|order| outside(order.release)).collect(), 0);
    let (mut ends, mut states) = (Vec::new(), 0);
    for time in 0.. {
        let mut open: Vec<Vec<Item>> = reached.keys().cloned().collect();
        while let Some(state) = open.pop() {
            let so_far = reached[&state];
            for (next, finishes) in moves(layout, &crossing, &state) {
                let total = so_far + if finishes { time } else { 0 };
                if reached.get(&next).is_none_or(|&known| total < known) {
                    reached.insert(next.clone(), total);
                    open.push(next);
                }
            }
        }
        states += reached.len();
        if states > most_states {
            return None;
        }
        let unfinished = |state: &[Item]| state.iter().filter(|item| item.at != Where::Finished).count() as i64;
        ends.extend(reached.iter().filter(|(state, _)| unfinished(state) == 0).map(|(_, &total)| (time, total)));
        let least_total = ends.iter().map(|end| end.1).min().unwrap_or(i64::MAX);
        for (mut state, total) in std::mem::take(&mut reached) {
            if unfinished(&state) > 0 && total + unfinished(&state) * (time + 1) < least_total {
                state.iter_mut().for_each(|item| item.wait = item.wait.saturating_sub(1));
                reached.entry(state).and_modify(|known| *known = total.min(*known)).or_insert(total);
            }
        }
        if reached.is_empty() {
            break;
        }
    }
    Some(Optima(ends))
}
