//! How promising a state is. A bound cannot tell, since it is the same for most states until late.
//!
//! The score is a soft maximum of when each group of stations and each item can end, so that all of them count and
//! the latest counts most. A second term rewards overall progress.

use flowspin_model::{Objective, Tick};
use wide::f32x8;

use crate::events::{Floor, OUTSIDE, Outlook, Tables};

/// The free choices in a score. No one setting suits all floors, so each search tries several.
#[derive(Clone, Copy, Debug)]
pub struct Taste {
    /// The most items let onto the floor. A full floor has no room to sort its items, and jams.
    pub carriers: usize,
    /// How far below the latest end an end still counts, as a share of an item's time alone.
    pub softness: f64,
    /// The weight of the time that all items still need.
    pub progress: f64,
    /// The weight of a group's work as such, beside its end, which hides it while the group is starved.
    pub backlog: f64,
    /// The cost of an item that waits by choice, as a share of its time alone. Such waits often last longer than they look.
    pub impatience: f64,
}

/// Lower is better. States stand at different times, so a score is a line, to be compared at one time.
#[derive(Clone, Copy)]
pub struct Score {
    base: f64,
    slope: f64,
}

impl Score {
    pub fn at(self, time: Tick) -> f64 {
        self.base + self.slope * time as f64
    }
}

/// Groups are weighed this many at a time, in vector registers.
const LANES: usize = 8;
/// The head and the tail of no job.
const FAR: f32 = 1e30;

/// What an item asks of each of some groups. Work is divided by the group's capacity.
#[derive(Clone, Copy)]
struct Job {
    head: f32x8,
    work: f32x8,
    tail: f32x8,
}

impl Job {
    const NONE: Job =
        Job { head: f32x8::from_array([FAR; LANES]), work: f32x8::ZERO, tail: f32x8::from_array([FAR; LANES]) };

    #[inline]
    fn after(&self, delay: f32) -> Job {
        Job { head: self.head + delay, ..*self }
    }

    #[inline]
    fn joined(&self, other: &Job) -> Job {
        Job { head: self.head.fast_min(other.head), work: self.work + other.work, tail: self.tail.fast_min(other.tail) }
    }

    /// Adds a piece of work for one group.
    fn add(&mut self, lane: usize, [head, work, tail]: [f32; 3]) {
        let only = |value: f32, rest: f32| {
            f32x8::from_array(std::array::from_fn(|other| if other == lane { value } else { rest }))
        };
        *self = self.joined(&Job { head: only(head, FAR), work: only(work, 0.0), tail: only(tail, FAR) });
    }
}

/// When each group can end: the worst set of jobs whose `own` times, heads or tails, lie above a threshold.
#[inline]
fn latest_end(jobs: &[Job], own: impl Fn(&Job) -> f32x8, other: impl Fn(&Job) -> f32x8) -> f32x8 {
    let mut end = f32x8::ZERO;
    for threshold in jobs.iter().map(&own) {
        let (mut work, mut least) = (f32x8::ZERO, Job::NONE.tail);
        for job in jobs {
            let is_below = own(job).simd_lt(threshold);
            work += !is_below & job.work;
            least = least.fast_min(other(job) + (is_below & Job::NONE.tail));
        }
        end = end.fast_max(work.simd_gt(f32x8::ZERO) & (threshold + work + least));
    }
    end
}

/// The tables for one set of [`LANES`] groups.
struct Bundle {
    first_group: usize,
    by_place: Vec<Job>,
    /// By launch queue, and then by how many of it have entered: the rest as one job.
    outside: Vec<Vec<Job>>,
}

pub struct Scorer {
    bundles: Vec<Bundle>,
    /// The mean time of an item alone.
    scale: f64,
    jobs: Vec<Job>,
    /// Times from now.
    ends: Vec<f32>,
}

impl Bundle {
    fn new(tables: &Tables, first_group: usize) -> Bundle {
        let (plant, loads) = (tables.plant, &tables.loads);
        let job = |place| {
            let mut job = Job::NONE;
            let demands = loads.demands(place).iter().zip(&loads.capacity).skip(first_group).take(LANES);
            for (g, (demand, &capacity)) in demands.enumerate().filter(|(_, (demand, _))| demand.work > 0) {
                job.add(g, [demand.head as f32, demand.work as f32 / capacity as f32, demand.tail as f32]);
            }
            job
        };
        let by_place: Vec<Job> = (0..plant.routes.place_count() as u32).map(job).collect();
        let rests = |queue: &Vec<usize>| {
            let mut rests = vec![Job::NONE; queue.len() + 1];
            for (position, &item) in queue.iter().enumerate().rev() {
                rests[position] = by_place[plant.items[item].origin as usize].joined(&rests[position + 1]);
            }
            rests
        };
        Bundle { first_group, outside: tables.launch_queues.iter().map(rests).collect(), by_place }
    }

    /// The items on the floor, their present stays as one job, and all items outside as another.
    fn gather(&self, floor: &Floor, outlook: &Outlook, jobs: &mut Vec<Job>) {
        let (tables, wait) = (floor.tables, |item: usize| (outlook.earliest[item] - floor.clock) as f32);
        let (mut outside, mut present) = (Job::NONE, Job::NONE);
        for ((queue, rests), &launched) in tables.launch_queues.iter().zip(&self.outside).zip(&floor.launched) {
            if let Some(&first) = queue.get(launched as usize) {
                outside = outside.joined(&rests[launched as usize].after(wait(first)));
            }
        }
        jobs.clear();
        for item in floor.afloat.iter().map(|&item| item as usize) {
            let spot = floor.spots[item];
            jobs.push(self.by_place[spot.place as usize].after(wait(item)));
            let mut groups = (tables.loads.membership[spot.on as usize] >> self.first_group) as u8;
            while groups != 0 {
                let g = groups.trailing_zeros() as usize;
                let work = wait(item) / tables.loads.capacity[self.first_group + g] as f32;
                present.add(g, [0.0, work, tables.plant.routes.remaining(spot.place) as f32]);
                groups &= groups - 1;
            }
        }
        jobs.extend([outside, present]);
    }
}

impl Scorer {
    pub fn new(tables: &Tables) -> Scorer {
        let bundles = (0..tables.loads.capacity.len()).step_by(LANES).map(|first| Bundle::new(tables, first)).collect();
        Scorer { bundles, scale: tables.plant.mean_alone(), jobs: Vec::new(), ends: Vec::new() }
    }

    /// How far apart in time states may be for their scores to compare fairly.
    pub fn comparable_span(&self) -> Tick {
        (self.scale / 10.0) as Tick
    }

    /// `pace` is how many items, on average, a good schedule keeps moving.
    pub fn score(&mut self, floor: &Floor, outlook: &Outlook, taste: &Taste, pace: f64) -> Score {
        let (tables, clock) = (floor.tables, floor.clock);
        self.ends.clear();
        let (mut left, mut sleepers) = (0.0, 0.0);
        for &item in &outlook.items {
            let is_outside = floor.spots[item].on == OUTSIDE;
            // An item outside loses nothing by waiting, as long as the floor is busy.
            left += (outlook.finish[item] - if is_outside { outlook.earliest[item] } else { 0 }) as f64;
            if !is_outside || outlook.items.len() <= 2 * floor.carriers {
                self.ends.push((outlook.finish[item] - clock) as f32);
            }
            sleepers += f64::from(u8::from(floor.sleeping(item)[0] & 1 == 1));
        }
        let is_late = outlook.items.len() <= floor.afloat.len() + 2;
        for bundle in &self.bundles {
            bundle.gather(floor, outlook, &mut self.jobs);
            let all = self.jobs.iter().fold(Job::NONE, |all, job| all.joined(job));
            let by_head = latest_end(&self.jobs, |job| job.head, |job| job.tail);
            // Which items come last is open until nearly all are on the floor.
            let by_tail = if is_late { latest_end(&self.jobs, |job| job.tail, |job| job.head) } else { by_head };
            let end = by_head.fast_max(by_tail);
            let ends = (end + (all.tail + all.work - end) * taste.backlog as f32).to_array();
            self.ends
                .extend(ends.into_iter().zip(all.work.to_array()).filter(|&(_, work)| work > 0.0).map(|(end, _)| end));
        }
        let (latest, softness) = (self.ends.iter().copied().fold(0.0, f32::max), (taste.softness * self.scale) as f32);
        let weights: f32 =
            self.ends.iter().map(|end| (end - latest) / softness).filter(|&power| power > -8.0).map(f32::exp).sum();
        let end = clock as f64 + f64::from(latest + softness * weights.max(1.0).ln());
        let progress = taste.progress / pace;
        let base = end + progress * (left + taste.impatience * self.scale * sleepers);
        let score = Score { base, slope: -progress * floor.afloat.len() as f64 };
        if tables.objective == Objective::Makespan {
            return score;
        }
        let total =
            floor.cost.total as f64 + outlook.items.iter().map(|&item| outlook.finish[item] as f64).sum::<f64>();
        let weight = if tables.objective == Objective::Total { 1.0 } else { 0.2 };
        Score { base: score.base + weight * total / floor.spots.len() as f64, ..score }
    }
}
