//! The small random changes that lead from a script to its neighbours.

use fastrand::Rng;
use flowspin_model::plant::{Assumption, HopId, Place};
use flowspin_model::{Measure, Objective, Plant, Tick};

use super::families::families;
use super::launch_order::{hasten, join_family, move_run};
use crate::improve::dispatch::{Leg, Script, parallel_hops, place_after};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Change {
    /// Two items trade their positions in the launch order.
    SwapLaunches,
    /// An item moves to another position in the launch order.
    Reinsert,
    /// Two items with one origin trade their routes.
    SwapRoutes,
    LengthenHold,
    /// A leg loses its pin, and some or all of its hold.
    ShortenHold,
    Reroute,
    /// Two items often gain only by changing together, as when they trade stations.
    RerouteBoth,
    /// A late item launches earlier.
    Hasten,
    JoinFamily,
    MoveRun,
    /// A leg is pinned to a parallel track, which may be set up for it or stay open for longer.
    SwitchStation,
}

/// How often each change is drawn. One that does not apply to the items drawn gives way to [`Change::Reroute`].
const WEIGHTS: [(Change, u8); 7] = [
    (Change::SwapLaunches, 3),
    (Change::Reinsert, 3),
    (Change::SwapRoutes, 1),
    (Change::LengthenHold, 3),
    (Change::ShortenHold, 3),
    (Change::Reroute, 4),
    (Change::RerouteBoth, 3),
];

/// The weight of each further change, on a plant that has a use for it.
const DAY_WEIGHT: u8 = 2;

/// How many launches apart the two items of a change may be: near ones meet on the floor, far ones mix the order.
const NEAR: usize = 3;
const FAR: usize = 20;
/// The most that a hold grows at once, as a share of an item's time alone: enough to let another item by.
const LONGEST_HOLD: f64 = 0.2;
/// One hold in so many goes before the launch, where waiting blocks nobody.
const LAUNCH_HOLD_ODDS: u8 = 4;
/// One detour in so many is pinned, since the dispatcher could otherwise undo it by a parallel track.
const PIN_ODDS: u8 = 4;
/// How many legs are drawn in search of a fork, before the route is taken to have none.
const FORK_DRAWS: usize = 8;
/// The noise on the time of a detour's hops, as shares of an item's time alone: much at the fork, less after it.
const FORK_NOISE: f64 = 0.2;
const ONWARD_NOISE: f64 = 0.1;
/// Far less than a tick, so it only breaks ties.
const LEAST_NOISE: f64 = 1e-3;
/// A detour that is longer than twice the old route and these legs is going round in circles.
const SPARE_LEGS: usize = 8;

/// A position in the launch order, and the item there.
#[derive(Clone, Copy)]
struct Launch {
    position: usize,
    item: usize,
}

pub struct Neighbourhood<'a> {
    plant: &'a Plant,
    may_reorder: bool,
    /// Each change as often as its weight says.
    changes: Vec<Change>,
    /// By item.
    families: Vec<usize>,
    mean_alone: f64,
    /// The route that is being replaced; kept to reuse its memory.
    old_route: Vec<Leg>,
}

impl<'a> Neighbourhood<'a> {
    pub fn new(plant: &'a Plant, objective: Objective) -> Neighbourhood<'a> {
        let may_reorder = plant.grants(&[Assumption::FreeLaunchOrder]);
        let changes = changes(plant, objective);
        Neighbourhood {
            plant,
            may_reorder,
            changes,
            families: families(plant),
            mean_alone: plant.mean_alone(),
            old_route: Vec::new(),
        }
    }

    /// Changes a script with these `finishes` a little, and adds to `touched` the items whose routes may differ.
    /// False if the change could not be made; the caller must then restore those routes.
    pub fn change(
        &mut self,
        script: &mut Script,
        finishes: &[Tick],
        touched: &mut Vec<usize>,
        random: &mut Rng,
    ) -> bool {
        let [first, second] = draw_launches(script, random);
        touched.extend([first.item, second.item]);
        let change = self.changes[usize::from(random.u8(..self.changes.len() as u8))];
        if matches!(change, Change::SwapLaunches | Change::Reinsert) && random.bool() {
            // What an item waited for in its old position is unlikely to be there in the new one.
            clear_holds(&mut script.routes[first.item]);
            clear_holds(&mut script.routes[second.item]);
        }
        let are_two = first.item != second.item;
        let may_trade = are_two && self.may_reorder && first.position.min(second.position) >= self.plant.on_floor;
        let outside = self.plant.on_floor..;
        let same_origin = self.plant.items[first.item].origin == self.plant.items[second.item].origin;
        match change {
            Change::SwapLaunches if may_trade => script.launches.swap(first.position, second.position),
            Change::Reinsert if may_trade => {
                script.launches.remove(first.position);
                script.launches.insert(second.position, first.item);
            }
            Change::SwapRoutes if are_two && same_origin => script.routes.swap(first.item, second.item),
            Change::LengthenHold if !script.routes[first.item].is_empty() => {
                self.lengthen_hold(&mut script.routes[first.item], random)
            }
            Change::ShortenHold => return shorten_hold(&mut script.routes[first.item], random),
            Change::RerouteBoth if are_two => {
                return self.reroute(script, first.item, random) && self.reroute(script, second.item, random);
            }
            Change::Hasten => return hasten(self.plant, &mut script.launches[outside], finishes, random),
            Change::JoinFamily => return join_family(&mut script.launches[outside], &self.families, random),
            Change::MoveRun => return move_run(&mut script.launches[outside], &self.families, random),
            Change::SwitchStation => return self.switch_station(&mut script.routes[first.item], first.item, random),
            _ => return self.reroute(script, first.item, random),
        }
        true
    }

    fn lengthen_hold(&self, route: &mut [Leg], random: &mut Rng) {
        let leg = if random.u8(..LAUNCH_HOLD_ODDS) == 0 { 0 } else { random.usize(..route.len()) };
        route[leg].hold += 1 + (self.mean_alone * LONGEST_HOLD * random.f64().powi(2)) as Tick;
    }

    /// False if no leg of the route has a parallel track.
    fn switch_station(&self, route: &mut [Leg], item: usize, random: &mut Rng) -> bool {
        let others = |leg: usize| {
            let planned = route[leg].hop;
            let parallel = parallel_hops(self.plant, place_after(self.plant, item, &route[..leg]), planned);
            parallel.filter(move |&hop| hop != planned).map(move |hop| (leg, hop))
        };
        let Some((leg, hop)) = (0..route.len()).flat_map(others).min_by_key(|_| random.u16(..)) else { return false };
        route[leg] = Leg { hop, hold: 0, pinned: true };
        true
    }

    /// Leaves an item's route at a fork, and goes on until the old route or the finish is met.
    fn reroute(&mut self, script: &mut Script, item: usize, random: &mut Rng) -> bool {
        let plant = self.plant;
        let route = &mut script.routes[item];
        if route.is_empty() {
            return false;
        }
        self.old_route.clone_from(route);
        let old = &self.old_route;
        let place_before = |leg: usize| place_after(plant, item, &old[..leg]);
        let noise = self.mean_alone * ONWARD_NOISE * random.f64().powi(2) + LEAST_NOISE;
        let is_fork = |&leg: &usize| plant.routes.hop_ids(place_before(leg)).len() > 1;
        let Some(fork) = (0..FORK_DRAWS).map(|_| random.usize(..old.len())).find(is_fork) else { return false };

        route.truncate(fork);
        let mut next = draw_hop(plant, place_before(fork), Some(old[fork].hop), self.mean_alone * FORK_NOISE, random);
        for _ in 0..2 * old.len() + SPARE_LEGS {
            let Some(hop) = next else { break };
            if route.len() == fork {
                route.push(Leg { hop, hold: old[fork].hold, pinned: random.u8(..PIN_ODDS) == 0 });
            } else {
                route.push(Leg { hop, hold: 0, pinned: false });
            }
            let place = plant.routes.hop(hop).next;
            if let Some(met) = (fork + 1..=old.len()).rfind(|&leg| place_before(leg) == place) {
                route.extend(&old[met..]);
                return true;
            }
            if plant.routes.finishes(place) {
                return true;
            }
            next = draw_hop(plant, place, None, noise, random);
        }
        false
    }
}

/// Two launches that are not far apart, and may be the same.
fn draw_launches(script: &Script, random: &mut Rng) -> [Launch; 2] {
    let count = script.launches.len();
    let first = random.usize(..count);
    let distance = if random.bool() { NEAR } else { FAR };
    let second = random.usize(first.saturating_sub(distance)..count.min(first + distance + 1));
    [first, second].map(|position| Launch { position, item: script.launches[position] })
}

/// Each change that suits a plant, as often as its weight says.
fn changes(plant: &Plant, objective: Objective) -> Vec<Change> {
    let may_reorder = plant.grants(&[Assumption::FreeLaunchOrder]) && plant.items.len() > plant.on_floor + 1;
    let minds_due_dates = objective.counts(Measure::Tardiness);
    let has_setups = !plant.grants(&[Assumption::NoSetups]);
    let has_delays = has_setups || !plant.grants(&[Assumption::AlwaysOpen]);
    let further = [
        (may_reorder && minds_due_dates).then_some(Change::Hasten),
        (may_reorder && has_setups).then_some(Change::JoinFamily),
        (may_reorder && (has_delays || minds_due_dates)).then_some(Change::MoveRun),
        has_delays.then_some(Change::SwitchStation),
    ];
    let weights = WEIGHTS.into_iter().chain(further.into_iter().flatten().map(|change| (change, DAY_WEIGHT)));
    weights.flat_map(|(change, weight)| std::iter::repeat_n(change, weight.into())).collect()
}

/// A hop from `place` other than `except`. Gumbel noise makes a hop the likelier, the less time it loses.
fn draw_hop(plant: &Plant, place: Place, except: Option<HopId>, noise: f64, random: &mut Rng) -> Option<HopId> {
    let mut best = None;
    let mut least = f64::INFINITY;
    for id in plant.routes.hop_ids(place).filter(|&id| Some(id) != except) {
        let hop = plant.routes.hop(id);
        let time_to_finish = hop.time + plant.routes.remaining(hop.next);
        let noisy = time_to_finish as f64 + noise * (-random.f64().ln()).ln();
        if noisy < least {
            least = noisy;
            best = Some(id);
        }
    }
    best
}

fn clear_holds(route: &mut [Leg]) {
    for leg in route {
        leg.hold = 0;
        leg.pinned = false;
    }
}

/// False if the route has no hold and no pin.
fn shorten_hold(route: &mut [Leg], random: &mut Rng) -> bool {
    let held = route.iter_mut().filter(|leg| leg.hold > 0 || leg.pinned);
    let Some(leg) = held.min_by_key(|_| random.u16(..)) else { return false };
    leg.hold = if random.bool() { 0 } else { random.i64(0..=leg.hold) };
    leg.pinned = false;
    true
}

#[cfg(test)]
mod tests {
    use flowspin_model::Plan;

    use super::*;
    use crate::samples;

    /// The scripts along a random walk that accepts every change.
    fn walk(plant: &Plant) -> Vec<Script> {
        let mut neighbourhood = Neighbourhood::new(plant, Objective::Tardiness);
        let finishes = vec![0; plant.items.len()];
        let mut random = Rng::with_seed(1);
        let mut scripts = vec![Script::of(plant, &Plan::default().then_the_rest(plant))];
        for _ in 0..500 {
            let mut script = scripts[scripts.len() - 1].clone();
            if neighbourhood.change(&mut script, &finishes, &mut Vec::new(), &mut random) {
                scripts.push(script);
            }
        }
        scripts
    }

    #[test]
    fn every_changed_route_leads_from_the_origin_to_the_finish() {
        let plant = samples::job_shop();
        for script in walk(&plant) {
            for (item, route) in script.routes.iter().enumerate() {
                for (number, leg) in route.iter().enumerate() {
                    assert!(plant.routes.hop_ids(place_after(&plant, item, &route[..number])).contains(&leg.hop));
                }
                assert!(plant.routes.finishes(place_after(&plant, item, route)));
            }
        }
    }

    #[test]
    fn launches_are_reordered_only_where_the_plant_allows_it() {
        let reorders = |plant: &Plant| walk(plant).iter().any(|script| !script.launches.is_sorted());
        assert!(reorders(&samples::job_shop()));
        assert!(!reorders(&samples::job_shop().withholding(Assumption::FreeLaunchOrder)));
    }
}
