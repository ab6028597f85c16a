//! Turns orders of the day into a schedule: each item follows a set route, and moves as soon as it can.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use flowspin_model::plant::HopId;
use flowspin_model::{Cost, Plan, Plant, Tick, Turn};

/// One move of a route.
#[derive(Clone, Copy, PartialEq)]
pub struct Leg {
    pub hop: HopId,
    /// How long the item stays by choice before it. At a launch, that counts from the launch before.
    pub hold: Tick,
    /// Whether it waits for this very track, although one beside it leads to the same place and has room.
    pub insists: bool,
}

/// Every schedule has a script, given the right holds.
#[derive(Clone)]
pub struct Script {
    pub launches: Vec<usize>,
    /// By item.
    pub routes: Vec<Vec<Leg>>,
}

impl Script {
    /// The script of a plan, with all its waiting as holds, insisting on every track.
    pub fn of(plant: &Plant, plan: &Plan) -> Script {
        let mut script = Script { launches: Vec::new(), routes: vec![Vec::new(); plant.items.len()] };
        let (mut ready, mut last_launch) = (vec![0; plant.items.len()], 0);
        for turn in &plan.turns {
            let (item, Some(hop)) = (turn.item as usize, turn.hop) else { continue };
            if script.routes[item].is_empty() {
                ready[item] = std::mem::replace(&mut last_launch, turn.time).max(plant.items[item].release);
                script.launches.push(item);
            }
            script.routes[item].push(Leg { hop, hold: turn.time - ready[item], insists: true });
            ready[item] = turn.time + plant.routes.hop(hop).time;
        }
        script
    }
}

const OUTSIDE: usize = usize::MAX;

/// An item, known by its position among the launches.
#[derive(Clone, Copy)]
struct Runner {
    leg: usize,
    on: usize,
    /// Its time is over, and it waits for the item ahead.
    is_queued: bool,
}

#[derive(Clone, Default)]
struct Lane {
    load: usize,
    /// In order of entry, on a FIFO track only.
    queue: VecDeque<usize>,
}

pub struct Dispatcher<'a> {
    plant: &'a Plant,
    runners: Vec<Runner>,
    lanes: Vec<Lane>,
    /// By node: those who wait there for room, first come first served.
    waiting: Vec<Vec<usize>>,
    /// A time in the high bits, and a runner in the low ones.
    events: BinaryHeap<Reverse<u128>>,
    /// Runners that can try to move at this instant.
    freed: Vec<usize>,
}

impl<'a> Dispatcher<'a> {
    pub fn new(plant: &'a Plant) -> Dispatcher<'a> {
        Dispatcher {
            plant,
            runners: Vec::new(),
            lanes: vec![Lane::default(); plant.tracks.len()],
            waiting: vec![Vec::new(); plant.node_count],
            events: BinaryHeap::new(),
            freed: Vec::new(),
        }
    }

    fn at(&mut self, time: Tick, runner: usize) {
        self.events.push(Reverse((time as u128) << 64 | runner as u128));
    }

    /// The cost of a script, or nothing if it jams or runs past `latest`. `record` gets each move.
    pub fn run(&mut self, script: &Script, latest: Tick, mut record: impl FnMut(Turn)) -> Option<Cost> {
        let (plant, count) = (self.plant, script.launches.len());
        self.runners.clear();
        self.runners.resize(count, Runner { leg: 0, on: OUTSIDE, is_queued: false });
        for lane in &mut self.lanes {
            lane.load = 0;
            lane.queue.clear();
        }
        self.waiting.iter_mut().for_each(Vec::clear);
        self.events.clear();
        self.freed.clear();
        let launch_time = |runner: usize, after: Tick| {
            let item = script.launches[runner];
            after.max(plant.items[item].release) + script.routes[item][0].hold
        };
        self.at(launch_time(0, 0), 0);
        let (mut cost, mut clock, mut afloat, mut wants_carrier) = (Cost::default(), 0, 0, None);
        loop {
            let runner = match self.freed.pop() {
                Some(runner) => runner,
                None => {
                    let Some(Reverse(event)) = self.events.pop() else { break };
                    clock = (event >> 64) as Tick;
                    event as usize
                }
            };
            let (Runner { leg, on, .. }, item) = (self.runners[runner], script.launches[runner]);
            if on == OUTSIDE && afloat == plant.carriers {
                wants_carrier = Some(runner);
                continue;
            }
            if on != OUTSIDE && self.lanes[on].queue.front().is_some_and(|&front| front != runner) {
                self.runners[runner].is_queued = true;
                continue;
            }
            let route = &script.routes[item];
            let mut id = route.get(leg).map(|leg| leg.hop);
            let has_room = |track: usize| track == on || self.lanes[track].load < plant.tracks[track].capacity;
            if let Some(wanted) = id.map(|id| plant.routes.hop(id)).filter(|wanted| !has_room(wanted.track())) {
                let place =
                    leg.checked_sub(1).map_or(plant.items[item].origin, |last| plant.routes.hop(route[last].hop).next);
                let serves =
                    |&id: &HopId| plant.routes.hop(id).next == wanted.next && has_room(plant.routes.hop(id).track());
                id = if route[leg].insists { None } else { plant.routes.hop_ids(place).find(serves) };
                if id.is_none() {
                    self.waiting[plant.tracks[wanted.track()].from].push(runner);
                    continue;
                }
            }
            let hop = id.map(|id| plant.routes.hop(id));
            record(Turn { time: clock, item: item as u32, hop: id });
            if on == OUTSIDE {
                afloat += 1;
                if runner + 1 < count {
                    self.at(launch_time(runner + 1, clock), runner + 1);
                }
            } else {
                let lane = &mut self.lanes[on];
                lane.load -= 1;
                lane.queue.pop_front();
                self.freed
                    .extend(lane.queue.front().filter(|&&next| std::mem::take(&mut self.runners[next].is_queued)));
                if lane.load + 1 == plant.tracks[on].capacity {
                    self.freed.extend(self.waiting[plant.tracks[on].from].drain(..).rev());
                }
            }
            let Some(hop) = hop else {
                cost.finish(clock);
                afloat -= 1;
                self.freed.extend(wants_carrier.take());
                continue;
            };
            if clock + hop.time + plant.routes.remaining(hop.next) > latest {
                return None;
            }
            let lane = &mut self.lanes[hop.track()];
            lane.load += 1;
            lane.queue.extend(plant.tracks[hop.track()].fifo.then_some(runner));
            self.runners[runner] = Runner { leg: leg + 1, on: hop.track(), is_queued: false };
            self.at(clock + hop.time + route.get(leg + 1).map_or(0, |next| next.hold), runner);
        }
        (afloat == 0).then_some(cost)
    }
}
