//! Lower bounds on any schedule that goes on from a state.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use flowspin_model::plant::{Demand, NEVER};
use flowspin_model::{Cost, Key, Objective, Tick};

use super::NO_LIMIT;
use super::floor::Floor;
use super::outlook::Outlook;

/// Above this many jobs, one place is weighed with the whole set only, not with its subsets.
const FEW_JOBS: usize = 12;

/// Scratch space, kept so that a bound allocates nothing.
#[derive(Default)]
pub struct Bounds {
    /// Work for a group, with `head` as a time on the clock.
    jobs: Vec<Demand>,
    worst: Vec<Demand>,
    first: Vec<Tick>,
    second: Vec<Tick>,
    carriers: BinaryHeap<Reverse<Tick>>,
}

/// When `work` can end if k places share it and lose the first k of the sorted `idle` times, for the best k.
fn shared_end(idle: impl Iterator<Item = Tick>, mut work: Tick) -> Tick {
    let mut end = NEVER;
    for (places, idle) in (1..).zip(idle) {
        if idle >= end {
            break;
        }
        work = work.saturating_add(idle).min(NEVER);
        end = (work + places - 1) / places;
    }
    end
}

/// Leaves the `count` smallest values, sorted.
fn keep_smallest(values: &mut Vec<Tick>, count: usize) {
    if values.len() > count {
        values.select_nth_unstable(count - 1);
        values.truncate(count);
    }
    values.sort_unstable();
}

impl Bounds {
    /// A bound that reaches `limit` if any of ours does. With [`NO_LIMIT`], the best of them.
    pub fn key(&mut self, floor: &Floor, outlook: &Outlook, limit: Key) -> Key {
        let tables = floor.tables;
        let (objective, mut cost) = (tables.objective, floor.cost);
        for &item in &outlook.items {
            cost.finish(if tables.rules.item_bound { outlook.finish[item] } else { floor.clock });
        }
        if outlook.items.len() > tables.plant.carriers && tables.rules.carrier_bound {
            self.carriers(floor, outlook, &mut cost);
        }
        self.survey(floor, outlook);
        for (group, &capacity) in tables.loads.capacity.iter().enumerate() {
            if cost.key(objective) >= limit {
                break;
            }
            let Demand { head, work, tail } = self.worst[group];
            if objective != Objective::Total && (limit == NO_LIMIT || head + work + tail >= limit.0) {
                self.jobs.clear();
                outlook.items.iter().for_each(|&item| outlook.add_jobs(floor, item, group, &mut self.jobs));
                cost.makespan = cost.makespan.max(self.group_end(capacity));
            }
            if objective.counts_total() {
                cost.total = cost.total.max(self.group_total(floor, outlook, group));
            }
        }
        cost.key(objective)
    }

    /// For each group, the latest head, all the work and the longest tail. A group that passes even so needs no bound.
    fn survey(&mut self, floor: &Floor, outlook: &Outlook) {
        let tables = floor.tables;
        self.worst.clear();
        self.worst.resize(tables.loads.capacity.len(), Demand { head: floor.clock, work: 0, tail: 0 });
        for &item in &outlook.items {
            let (spot, earliest) = (floor.spots[item], outlook.earliest[item]);
            for (worst, demand) in self.worst.iter_mut().zip(tables.loads.demands(spot.place)) {
                worst.head = worst.head.max(if demand.work > 0 { earliest + demand.head } else { 0 });
                (worst.work, worst.tail) = (worst.work + demand.work, worst.tail.max(demand.tail));
            }
            let mut groups = tables.loads.membership.get(spot.on as usize).copied().unwrap_or(0);
            while groups != 0 {
                let worst = &mut self.worst[groups.trailing_zeros() as usize];
                (worst.work, worst.tail) =
                    (worst.work + earliest - floor.clock, worst.tail.max(tables.plant.routes.remaining(spot.place)));
                groups &= groups - 1;
            }
        }
    }

    fn group_end(&mut self, capacity: usize) -> Tick {
        let jobs = &mut self.jobs;
        if capacity == 1 && jobs.len() <= FEW_JOBS {
            // The worst set of jobs whose heads and tails lie above two thresholds.
            jobs.sort_unstable_by_key(|job| Reverse(job.head));
            let mut end = 0;
            for (index, &Demand { tail, .. }) in jobs.iter().enumerate() {
                if jobs[..index].iter().all(|job| job.tail != tail) {
                    let mut work = 0;
                    for job in jobs.iter().filter(|job| job.tail >= tail) {
                        work += job.work;
                        end = end.max(job.head + work + tail);
                    }
                }
            }
            return end;
        }
        // At any time, no more places are busy than jobs have arrived, or than jobs may still end.
        for (values, part) in
            [(&mut self.first, (|job| job.head) as fn(&Demand) -> Tick), (&mut self.second, |job| job.tail)]
        {
            values.clear();
            values.extend(jobs.iter().map(part));
            keep_smallest(values, capacity);
        }
        let idle = self.first.iter().zip(&self.second).map(|(head, tail)| head + tail);
        if jobs.is_empty() { 0 } else { shared_end(idle, jobs.iter().map(|job| job.work).sum()) }
    }

    /// The k-th item to end its work in a group has waited for the k shortest pieces of work.
    fn group_total(&mut self, floor: &Floor, outlook: &Outlook, group: usize) -> Tick {
        let (works, finishes) = (&mut self.first, &mut self.second);
        works.clear();
        finishes.clear();
        let (mut head, mut tail, mut cost) = (NEVER, NEVER, floor.cost);
        for &item in &outlook.items {
            let demand = floor.tables.loads.demands(floor.spots[item].place)[group];
            if demand.work == 0 {
                cost.finish(outlook.finish[item]);
            } else {
                (head, tail) = (head.min(outlook.earliest[item] + demand.head), tail.min(demand.tail));
                works.push(demand.work);
                finishes.push(outlook.finish[item]);
            }
        }
        works.sort_unstable();
        finishes.sort_unstable();
        let (capacity, mut done) = (floor.tables.loads.capacity[group] as Tick, 0);
        for (work, &finish) in works.iter().zip(finishes.iter()) {
            done += work;
            cost.finish(finish.max(head + (done + capacity - 1) / capacity + tail));
        }
        cost.total
    }

    /// The items outside must share the carriers, which come free as the items on the floor finish.
    fn carriers(&mut self, floor: &Floor, outlook: &Outlook, bound: &mut Cost) {
        let plant = floor.tables.plant;
        let (afloat, outside) = outlook.items.split_at(floor.afloat.len());
        let (free_at, trips) = (&mut self.first, &mut self.second);
        free_at.clear();
        free_at.extend(afloat.iter().map(|&item| outlook.finish[item]));
        let mut shortest_first = floor.cost;
        free_at.iter().for_each(|&finish| shortest_first.finish(finish));
        free_at.resize(plant.carriers, floor.clock);
        free_at.sort_unstable();
        trips.clear();
        trips.extend(outside.iter().map(|&item| plant.alone(item)));
        trips.sort_unstable();

        let mut deal = |trips: &mut dyn Iterator<Item = Tick>, cost: &mut Cost| {
            self.carriers.clear();
            self.carriers.extend(free_at.iter().copied().map(Reverse));
            for trip in trips {
                let mut soonest = self.carriers.peek_mut().expect("there is a carrier");
                soonest.0 += trip;
                cost.finish(soonest.0);
            }
        };
        // Trips come whole: even if all were the shortest, some carrier must make the last one.
        let mut whole = Cost::default();
        deal(&mut trips.iter().map(|_| trips[0]), &mut whole);
        let evenly = shared_end(free_at.iter().copied(), trips.iter().sum());
        bound.makespan = bound.makespan.max(whole.makespan).max(evenly);
        if floor.tables.objective.counts_total() {
            deal(&mut trips.iter().copied(), &mut shortest_first);
            bound.total = bound.total.max(shortest_first.total);
        }
    }
}
