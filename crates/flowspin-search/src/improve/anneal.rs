//! Simulated annealing over launch order, routes and holds. Unlike a beam, it sees what a choice does much later.

use fastrand::Rng;
use flowspin_model::plant::{HopId, NEVER, Place};
use flowspin_model::{Board, Cost, Objective, Plan, Plant, Tick};

use super::dispatch::{Dispatcher, Leg, Script};
use super::method::Method;

/// The weight of the mean finish time beside the makespan. It rewards gains that do not yet reach the last item.
const SMOOTHING: f64 = 0.35;
/// The first and the last temperature of a round, as shares of an item's time alone.
const HEAT: [f64; 2] = [0.025, 0.002];
/// The trials of the first round, for each item.
const FIRST_ROUND: u64 = 200;

pub struct Annealing<'a> {
    plant: &'a Plant,
    objective: Objective,
    dispatcher: Dispatcher<'a>,
    random: Rng,
    /// The mean time of an item alone.
    scale: f64,
    script: Script,
    energy: f64,
    /// The script before the last change; only the launches and the touched routes are kept up to date.
    before: Script,
    touched: Vec<usize>,
    /// Legs of an adopted plan whose hold, or else whose insisting, may not be needed.
    doubtful: Vec<(usize, usize, bool)>,
    trial: u64,
    round_length: u64,
    heat: f64,
    smoothing: f64,
    mind_the_time: bool,
    trials: u64,
}

impl<'a> Annealing<'a> {
    pub fn new(plant: &'a Plant, objective: Objective, seed: u64, mind_the_time: bool) -> Annealing<'a> {
        let script = Script::of(plant, &Plan::serial(plant));
        Annealing {
            plant,
            objective,
            dispatcher: Dispatcher::new(plant),
            random: Rng::with_seed(seed),
            scale: plant.mean_alone(),
            before: script.clone(),
            script,
            energy: f64::MAX,
            touched: Vec::new(),
            doubtful: Vec::new(),
            trial: 0,
            round_length: 0,
            heat: 0.0,
            smoothing: 0.0,
            mind_the_time,
            trials: 0,
        }
    }

    fn energy_of(&self, cost: Cost) -> f64 {
        let mean = cost.total as f64 / self.plant.items.len() as f64;
        if self.objective == Objective::Total { mean } else { cost.makespan as f64 + self.smoothing * mean }
    }

    /// Each round starts from the best schedule of all methods, and is longer than the one before.
    fn begin_round(&mut self, board: &Board) {
        let mut length = (FIRST_ROUND * self.plant.items.len() as u64).max(self.trials / 2);
        if self.mind_the_time && self.trials > 0 {
            let left = self.trials as f64 * board.watch.left().div_duration_f64(board.watch.started.elapsed());
            length = length.min((0.8 * left) as u64).max(FIRST_ROUND);
        }
        (self.trial, self.round_length) = (0, length);
        self.heat = HEAT[0] * self.scale * 0.5f64.powf(2.0 * self.random.f64());
        self.smoothing = SMOOTHING * 2.0 * self.random.f64();
        if let Some(script) = board.best().map(|plan| Script::of(self.plant, &plan)) {
            // Moves of one instant may come out in another order, and jam. Then the old script goes on.
            if self.dispatcher.run(&script, NEVER, drop).is_some() {
                self.script = script;
            }
        }
        self.energy = self.dispatcher.run(&self.script, NEVER, drop).map_or(f64::MAX, |cost| self.energy_of(cost));
        self.doubtful.clear();
        let routes = &self.plant.routes;
        for (item, route) in self.script.routes.iter_mut().enumerate() {
            let mut place = self.plant.items[item].origin;
            for (number, leg) in route.iter_mut().enumerate() {
                let next = routes.hop(leg.hop).next;
                leg.insists &= routes.hops(place).iter().filter(|hop| hop.next == next).count() > 1;
                self.doubtful.extend((leg.hold > 0).then_some((item, number, true)));
                self.doubtful.extend(leg.insists.then_some((item, number, false)));
                place = next;
            }
        }
        self.before.clone_from(&self.script);
        self.random.shuffle(&mut self.doubtful);
    }

    /// A hop from a place other than `except`, the likelier the less time it loses.
    fn pick_hop(&mut self, place: Place, except: Option<HopId>, tolerance: f64) -> Option<HopId> {
        let routes = &self.plant.routes;
        let noisy = |id: HopId| {
            let hop = routes.hop(id);
            ((hop.time + routes.remaining(hop.next)) as f64 + tolerance * (-self.random.f64().ln()).ln(), id)
        };
        routes
            .hop_ids(place)
            .filter(|&id| Some(id) != except)
            .map(noisy)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|best| best.1)
    }

    /// Leaves a route at a fork, and goes on until the old route is met again.
    fn reroute(&mut self, item: usize) -> Option<()> {
        let (routes, old) = (&self.plant.routes, std::mem::take(&mut self.before.routes[item]));
        let origin = self.plant.items[item].origin;
        let place_before = |leg: usize| leg.checked_sub(1).map_or(origin, |last| routes.hop(old[last].hop).next);
        let tolerance = self.scale * 0.1 * self.random.f64().powi(2) + 1e-3;
        let fork =
            (0..8).map(|_| self.random.usize(..old.len())).find(|&leg| routes.hop_ids(place_before(leg)).len() > 1);
        let rerouted = fork.and_then(|fork| {
            self.script.routes[item].truncate(fork);
            let mut hop = self.pick_hop(place_before(fork), Some(old[fork].hop), self.scale * 0.2)?;
            for _ in 0..2 * old.len() + 8 {
                let (route, place) = (&mut self.script.routes[item], routes.hop(hop).next);
                route.push(Leg {
                    hop,
                    hold: if route.len() == fork { old[fork].hold } else { 0 },
                    insists: route.len() == fork && self.random.u8(..4) == 0,
                });
                if let Some(met) = (fork + 1..=old.len()).rfind(|&leg| place_before(leg) == place) {
                    route.extend(&old[met..]);
                    return Some(());
                } else if routes.finishes(place) {
                    return Some(());
                }
                hop = self.pick_hop(place, None, tolerance)?;
            }
            None
        });
        self.before.routes[item] = old;
        rerouted
    }

    /// Changes the script a little. Nothing if the change that was drawn cannot be made.
    fn change(&mut self) -> Option<()> {
        let count = self.script.launches.len();
        let position = self.random.usize(..count);
        let reach = if self.random.bool() { 3 } else { 20 };
        let other = self.random.usize(position.saturating_sub(reach)..count.min(position + reach + 1));
        let [item, neighbour] = [position, other].map(|position| self.script.launches[position]);
        self.touched.extend([item, neighbour]);
        let is_alike = self.plant.items[item].product == self.plant.items[neighbour].product;
        let kind = self.random.u8(..20);
        if kind < 6 && self.random.bool() {
            // What an item waited for in its old position is unlikely to be there in the new one.
            for moved in [item, neighbour] {
                self.script.routes[moved].iter_mut().for_each(|leg| (leg.hold, leg.insists) = (0, false));
            }
        }
        match kind {
            0..3 if !self.plant.listed && position != other => self.script.launches.swap(position, other),
            3..6 if !self.plant.listed && position != other => {
                self.script.launches.remove(position);
                self.script.launches.insert(other, item);
            }
            6 if is_alike && item != neighbour => self.script.routes.swap(item, neighbour),
            7..10 => {
                let route = &mut self.script.routes[item];
                let leg = if self.random.u8(..4) == 0 { 0 } else { self.random.usize(..route.len()) };
                let step = 1 + (self.scale * 0.2 * self.random.f64().powi(2)) as Tick;
                route[leg].hold += step;
            }
            10..13 => {
                let held = self.script.routes[item].iter_mut().filter(|leg| leg.hold > 0 || leg.insists);
                let leg = held.min_by_key(|_| self.random.u16(..))?;
                (leg.hold, leg.insists) = (if self.random.bool() { 0 } else { self.random.i64(0..=leg.hold) }, false);
            }
            kind => {
                self.reroute(item)?;
                // Two items often gain only by changing together, as when they trade stations.
                if kind > 16 && item != neighbour {
                    self.reroute(neighbour)?;
                }
            }
        }
        Some(())
    }

    fn try_a_change(&mut self, board: &Board, limit: &mut flowspin_model::Key) {
        let progress = self.trial as f64 / self.round_length as f64;
        let mut allowed = self.energy;
        let changed = if let Some((item, number, is_hold)) = self.doubtful.pop() {
            let leg = &mut self.script.routes[item][number];
            if is_hold {
                leg.hold = 0
            } else {
                leg.insists = false
            }
            self.touched.push(item);
            Some(())
        } else {
            self.trial += 1;
            allowed -= self.heat * (HEAT[1] * self.scale / self.heat).powf(progress) * self.random.f64().ln();
            self.change()
        };
        let latest =
            if self.objective == Objective::Total { self.plant.serial.total } else { (allowed as Tick).min(NEVER) };
        let cost = changed.and_then(|()| self.dispatcher.run(&self.script, latest, drop));
        if cost.is_some_and(|cost| cost.key(self.objective) < *limit) {
            let mut turns = Vec::new();
            self.dispatcher.run(&self.script, latest, |turn| turns.push(turn));
            board.offer(&Plan { turns }.compacted(self.plant), None);
            *limit = board.limit();
        }
        let energy = cost.map(|cost| self.energy_of(cost)).filter(|&energy| energy <= allowed);
        self.energy = energy.unwrap_or(self.energy);
        let (to, from) =
            if energy.is_some() { (&mut self.before, &self.script) } else { (&mut self.script, &self.before) };
        to.launches.clone_from(&from.launches);
        self.touched.drain(..).for_each(|item| to.routes[item].clone_from(&from.routes[item]));
    }
}

impl Method for Annealing<'_> {
    fn slice(&mut self, board: &Board) -> u64 {
        if self.trial >= self.round_length {
            self.begin_round(board);
        }
        let trials = (25_000 / self.script.routes.iter().map(Vec::len).sum::<usize>()).clamp(1, 500) as u64;
        let mut limit = board.limit();
        (0..trials).for_each(|_| self.try_a_change(board, &mut limit));
        self.trials += trials;
        trials
    }
}
