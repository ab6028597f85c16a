//! First schedules, by dispatch rules of the kind "apparent tardiness cost with set-ups".

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use flowspin_model::plant::Setup;
use flowspin_model::{Measure, Tick};

use super::floor::{Floor, Machine, Room, Visit};
use super::rule::Rule;

/// A machine looks at no more of its waiting items than this, the most pressing first, so that no run is quadratic.
const MOST_CANDIDATES: usize = 400;
/// Events between two looks at the clock.
const EVENTS_PER_CHECK: u64 = 256;
/// An item without a due date weighs this much: it goes last, but still by its set-up.
const LEAST_WEIGHT: f64 = 1e-6;

/// What lies ahead of an item on its fastest route.
#[derive(Clone, Copy, Default)]
struct Outlook {
    work: f64,
    /// The same, with each step weighed by the price of its machine.
    burden: f64,
    /// That of the next step alone.
    least_burden: f64,
}

#[derive(Clone, Copy)]
struct Waiting {
    stage: u32,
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

/// One rule at work: a free machine takes the waiting item that is most urgent for the time that it takes.
pub struct Dispatcher<'d> {
    floor: &'d Floor<'d>,
    rule: &'d Rule,
    /// By stage.
    outlooks: Vec<Outlook>,
}

impl<'d> Dispatcher<'d> {
    pub fn new(floor: &'d Floor<'d>, rule: &'d Rule) -> Dispatcher<'d> {
        let mut outlooks: Vec<Option<Outlook>> = vec![None; floor.stages.len()];
        for first in 0..floor.stages.len() as u32 {
            let unknown: Vec<u32> =
                floor.fastest_route(first).take_while(|&stage| outlooks[stage as usize].is_none()).collect();
            for &stage in unknown.iter().rev() {
                let fastest = floor.fastest(stage);
                let mut outlook = fastest.next.and_then(|next| outlooks[next as usize]).unwrap_or_default();
                let choices = floor.choices_at(stage).map(|choice| floor.choice(choice));
                let burdens = choices.filter(|choice| choice.next == fastest.next).map(|choice| rule.burden(choice));
                outlook.work += fastest.duration as f64;
                outlook.least_burden = burdens.fold(f64::INFINITY, f64::min);
                outlook.burden += outlook.least_burden;
                outlooks[stage as usize] = Some(outlook);
            }
        }
        Dispatcher { floor, rule, outlooks: outlooks.into_iter().flatten().collect() }
    }

    /// The logarithm of how urgent a visit is.
    fn urgency(&self, stage: u32, visit: Visit, now: Tick, setup: Tick) -> f64 {
        let Dispatcher { floor, rule, .. } = *self;
        let choice = floor.choice(visit.choice);
        let item = &floor.plant.items[visit.item as usize];
        let later = choice.next.map_or(Outlook::default(), |next| self.outlooks[next as usize]);
        let machine = rule.machines[choice.machine as usize];
        let effort = machine.price * (choice.duration + setup + 1) as f64 + rule.foresight * later.burden;
        let gain = match rule.measure {
            Measure::Makespan => ((rule.lead * later.work + rule.mean_step) / effort).ln(),
            Measure::Total => -effort.ln(),
            _ if item.weight == 0 => (LEAST_WEIGHT / effort).ln(),
            _ => {
                let slack = (item.due - now) as f64 - rule.lead * (choice.duration as f64 + later.work);
                (item.weight as f64 / effort).ln() - slack.max(0.0) / (rule.patience * rule.mean_step)
            }
        };
        let waste = rule.burden(choice) / self.outlooks[stage as usize].least_burden;
        gain - rule.thrift * machine.thrift * setup as f64 / rule.mean_step
            - rule.fussiness * (waste - 1.0).clamp(0.0, 1.0)
    }

    /// The schedule of a rule, or nothing if it `must_stop` first.
    pub fn run(&self, must_stop: &dyn Fn() -> bool) -> Option<Vec<Visit>> {
        let Dispatcher { floor, rule, .. } = *self;
        let items = &floor.plant.items;
        let arrival = |item: usize| {
            Some((
                floor.clearing.free_from[item],
                Event::Arrives { item: item as u32, stage: floor.first_stage[item]? },
            ))
        };
        let mut events: BinaryHeap<_> = (0..items.len()).filter_map(arrival).map(Reverse).collect();
        // The most pressing item of each queue comes last.
        let mut queues: Vec<Vec<Waiting>> = vec![Vec::new(); floor.machines.len()];
        let first_state = |(number, machine): (u32, &Machine)| {
            let since = if machine.room == Room::Single { floor.first_times(number).freed } else { 0 };
            Setup { since, ..machine.first_setup }
        };
        let first_states: Vec<Setup> = (0..).zip(&floor.machines).map(first_state).collect();
        let mut stations = first_states.clone();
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
                    let usual = floor.fastest(stage).next;
                    for choice in
                        floor.choices_at(stage).filter(|&choice| rule.roams || floor.choice(choice).next == usual)
                    {
                        let machine = floor.choice(choice).machine;
                        let visit = Visit { item, choice };
                        let pressure = self.urgency(stage, visit, now, 0);
                        let queue = &mut queues[machine as usize];
                        let position = queue.partition_point(|other| other.pressure < pressure);
                        queue.insert(
                            position,
                            Waiting { stage, visit, steps_done: steps_done[item as usize], pressure },
                        );
                        if !std::mem::replace(&mut will_look[machine as usize], true) {
                            let free = floor.open_time(machine, now).max(first_states[machine as usize].since);
                            let opens = floor.time(machine, free);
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
                        let Waiting { stage, visit, steps_done: steps, .. } = queue[position];
                        if steps != steps_done[visit.item as usize] {
                            queue.remove(position);
                            continue;
                        }
                        let urgency = self.urgency(stage, visit, now, setup(visit));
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
