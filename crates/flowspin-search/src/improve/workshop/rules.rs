//! First schedules, by dispatch rules of the kind "apparent tardiness cost with set-ups".

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use flowspin_model::plant::{NEVER, Setup};
use flowspin_model::{Measure, Tick};

use super::floor::{Floor, Room, Visit};

/// A machine looks at no more of its waiting items than this, the most pressing first, so that no run is quadratic.
const MOST_CANDIDATES: usize = 400;
/// Events between two looks at the clock.
const EVENTS_PER_CHECK: u64 = 256;
/// An item without a due date weighs this much: it goes last, but still by its set-up.
const LEAST_WEIGHT: f64 = 1e-6;

/// A free machine takes the waiting item that is most urgent for the time that it takes.
#[derive(Clone, Copy)]
pub struct Rule {
    /// The slack, in mean steps, that makes an item less urgent by a factor of e.
    patience: f64,
    /// How much it shuns set-ups.
    thrift: f64,
    /// How much an item's later work on busy machines counts beside this step.
    foresight: f64,
    /// The time that an item is expected to need, as a multiple of its remaining work.
    lead: f64,
    /// Whether an item may leave its fastest route for a machine that is free.
    roams: bool,
}

impl Rule {
    /// A middling rule to start from.
    pub const USUAL: Rule = Rule { patience: 10.0, thrift: 3.0, foresight: 1.0, lead: 2.0, roams: false };

    /// A rule whose settings differ by a factor of up to e to the power of `spread`.
    pub fn varied(self, spread: f64, random: &mut Rng) -> Rule {
        let mut vary = |setting: f64| setting * (spread * (2.0 * random.f64() - 1.0)).exp();
        Rule {
            patience: vary(self.patience),
            thrift: vary(self.thrift),
            foresight: vary(self.foresight),
            lead: vary(self.lead),
            roams: random.bool(),
        }
    }
}

/// What lies ahead of an item on its fastest route.
#[derive(Clone, Copy, Default)]
struct Outlook {
    work: f64,
    /// The same, with each step weighed by how busy its machine is.
    burden: f64,
}

#[derive(Clone, Copy)]
struct Waiting {
    visit: Visit,
    /// The item's count of steps when it came. If that has grown, another machine took it.
    steps_done: u32,
    /// Its urgency with no set-up, at the time when it came.
    pressure: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Arrives { item: u32, stage: u32 },
    Free { machine: u32 },
}

pub struct Dispatcher {
    measure: Measure,
    /// By stage.
    outlooks: Vec<Outlook>,
    pub mean_step: f64,
}

impl Dispatcher {
    pub fn new(floor: &Floor, measure: Measure) -> Dispatcher {
        let fastest = |stage: u32| floor.choice(floor.choices_at(stage).start);
        let route = |stage: u32| std::iter::successors(Some(stage), |&stage| fastest(stage).next);
        let mut loads = vec![0.0; floor.machines.len()];
        let mut steps = 0.0;
        for stage in floor.first_stage.iter().flat_map(|&stage| route(stage)) {
            let choices = floor.choices_at(stage);
            for choice in choices.clone().map(|choice| floor.choice(choice)) {
                loads[choice.machine as usize] += choice.duration as f64 / choices.len() as f64;
            }
            steps += 1.0;
        }
        let mean_step = (loads.iter().sum::<f64>() / steps).max(1.0);
        let busy_until = |machine: usize| match floor.machines[machine].room {
            Room::Single => floor.time(machine as u32, (loads[machine] as Tick).min(NEVER)) as f64,
            Room::Queue(places) => loads[machine] / places as f64,
            Room::Unlimited => 0.0,
        };
        let busiest = (0..loads.len()).map(busy_until).fold(1.0, f64::max);
        let mut outlooks: Vec<Option<Outlook>> = vec![None; floor.stages.len()];
        for first in 0..floor.stages.len() as u32 {
            let unknown: Vec<u32> = route(first).take_while(|&stage| outlooks[stage as usize].is_none()).collect();
            for &stage in unknown.iter().rev() {
                let choice = fastest(stage);
                let mut outlook = choice.next.and_then(|next| outlooks[next as usize]).unwrap_or_default();
                outlook.work += choice.duration as f64;
                outlook.burden += choice.duration as f64 * (busy_until(choice.machine as usize) / busiest).powi(2);
                outlooks[stage as usize] = Some(outlook);
            }
        }
        Dispatcher { measure, outlooks: outlooks.into_iter().flatten().collect(), mean_step }
    }

    /// The logarithm of how urgent a visit is.
    fn urgency(&self, floor: &Floor, rule: Rule, visit: Visit, now: Tick, setup: Tick) -> f64 {
        let choice = floor.choice(visit.choice);
        let item = &floor.plant.items[visit.item as usize];
        let later = choice.next.map_or(Outlook::default(), |next| self.outlooks[next as usize]);
        let effort = (choice.duration + setup + 1) as f64 + rule.foresight * later.burden;
        let gain = match self.measure {
            Measure::Makespan => ((rule.lead * later.work + self.mean_step) / effort).ln(),
            Measure::Total => -effort.ln(),
            _ if item.weight == 0 => (LEAST_WEIGHT / effort).ln(),
            _ => {
                let slack = (item.due - now) as f64 - rule.lead * (choice.duration as f64 + later.work);
                (item.weight as f64 / effort).ln() - slack.max(0.0) / (rule.patience * self.mean_step)
            }
        };
        gain - rule.thrift * setup as f64 / self.mean_step
    }

    /// The schedule of a rule, or nothing if it `must_stop` first.
    pub fn run(&self, floor: &Floor, rule: Rule, must_stop: &dyn Fn() -> bool) -> Option<Vec<Visit>> {
        let items = &floor.plant.items;
        let arrival =
            |item: usize| (items[item].release, Event::Arrives { item: item as u32, stage: floor.first_stage[item] });
        let mut events: BinaryHeap<_> = (0..items.len()).map(arrival).map(Reverse).collect();
        // The most pressing item of each queue comes last.
        let mut queues: Vec<Vec<Waiting>> = vec![Vec::new(); floor.machines.len()];
        let mut stations = vec![Setup::FRESH; floor.machines.len()];
        let mut will_look = vec![false; floor.machines.len()];
        let mut steps_done = vec![0; items.len()];
        let mut visits = Vec::new();
        let mut handled = 0;
        while let Some(Reverse((now, event))) = events.pop() {
            handled += 1;
            if handled % EVENTS_PER_CHECK == 0 && must_stop() {
                return None;
            }
            match event {
                Event::Arrives { item, stage } => {
                    let usual = floor.choice(floor.choices_at(stage).start).next;
                    for choice in
                        floor.choices_at(stage).filter(|&choice| rule.roams || floor.choice(choice).next == usual)
                    {
                        let machine = floor.choice(choice).machine;
                        let visit = Visit { item, choice };
                        let pressure = self.urgency(floor, rule, visit, now, 0);
                        let queue = &mut queues[machine as usize];
                        let position = queue.partition_point(|other| other.pressure < pressure);
                        queue.insert(position, Waiting { visit, steps_done: steps_done[item as usize], pressure });
                        if !std::mem::replace(&mut will_look[machine as usize], true) {
                            let opens = floor.time(machine, floor.open_time(machine, now));
                            events.push(Reverse((opens, Event::Free { machine })));
                        }
                    }
                }
                Event::Free { machine } => {
                    let queue = &mut queues[machine as usize];
                    let station = &mut stations[machine as usize];
                    let setup = |visit: Visit| floor.setup(machine, station.family, floor.choice(visit.choice).family);
                    let mut best: Option<(f64, Visit)> = None;
                    let mut position = queue.len();
                    while position > 0 && queue.len() - position < MOST_CANDIDATES {
                        position -= 1;
                        let Waiting { visit, steps_done: steps, .. } = queue[position];
                        if steps != steps_done[visit.item as usize] {
                            queue.remove(position);
                            continue;
                        }
                        let urgency = self.urgency(floor, rule, visit, now, setup(visit));
                        if best.is_none_or(|(most, _)| urgency > most) {
                            best = Some((urgency, visit));
                        }
                    }
                    will_look[machine as usize] = best.is_some();
                    let Some((_, visit)) = best else { continue };
                    let choice = floor.choice(visit.choice);
                    let times = floor.work(choice, floor.open_time(machine, now).max(station.since + setup(visit)), 0);
                    // A machine with several places takes items at the pace that it can keep up.
                    station.since = match floor.machines[machine as usize].room {
                        Room::Single => times.freed,
                        Room::Queue(places) => times.begun + choice.duration / places as Tick,
                        Room::Unlimited => 0,
                    };
                    station.family = choice.family;
                    steps_done[visit.item as usize] += 1;
                    visits.push(visit);
                    events.push(Reverse((floor.time(machine, station.since).max(now), Event::Free { machine })));
                    events.extend(
                        choice.next.map(|stage| Reverse((times.end, Event::Arrives { item: visit.item, stage }))),
                    );
                }
            }
        }
        Some(visits)
    }
}
