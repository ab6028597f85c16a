//! The settings of a dispatch rule. They are tuned by trial, as the best ones differ from shop to shop.

use fastrand::Rng;
use flowspin_model::plant::NEVER;
use flowspin_model::{Measure, Tick};

use super::floor::{Choice, Floor, Room};

/// Even an idle machine's time has this price, so that short steps go first there too.
const LEAST_PRICE: f64 = 0.02;
/// One variation changes the settings of about this many machines.
const MACHINES_VARIED: usize = 4;

#[derive(Clone, Copy)]
pub struct MachineSettings {
    /// What its time is worth. That of the busiest machine starts at 1.
    pub price: f64,
    /// A factor on the rule's thrift.
    pub thrift: f64,
}

#[derive(Clone)]
pub struct Rule {
    pub measure: Measure,
    /// The mean time of a step, at least 1: the yardstick for the other settings.
    pub mean_step: f64,
    /// The slack, in mean steps, that makes an item less urgent by a factor of e.
    pub patience: f64,
    /// How much it shuns set-ups.
    pub thrift: f64,
    /// How much it shuns a step that another machine does more cheaply.
    pub fussiness: f64,
    /// How much an item's later work counts beside this step.
    pub foresight: f64,
    /// The time that an item is expected to need, as a multiple of its remaining work.
    pub lead: f64,
    /// Whether an item may leave its fastest route for a machine that is free.
    pub roams: bool,
    pub machines: Vec<MachineSettings>,
}

impl Rule {
    /// A middling rule to start from, which prices each machine by how long its share of the work would take it.
    pub fn usual(floor: &Floor, measure: Measure) -> Rule {
        let mut loads = vec![0.0; floor.machines.len()];
        let mut steps = 0.0;
        for stage in floor.first_stage.iter().flatten().flat_map(|&stage| floor.fastest_route(stage)) {
            let choices = floor.choices_at(stage);
            for choice in choices.clone().map(|choice| floor.choice(choice)) {
                loads[choice.machine as usize] += choice.duration as f64 / choices.len() as f64;
            }
            steps += 1.0;
        }
        let busy_until = |machine: usize| match floor.machines[machine].room {
            Room::Single => floor.time(machine as u32, (loads[machine] as Tick).min(NEVER)) as f64,
            Room::Queue(places) => loads[machine] / places as f64,
            Room::Unlimited => 0.0,
        };
        let busiest = (0..loads.len()).map(busy_until).fold(1.0, f64::max);
        let settings =
            |machine| MachineSettings { price: (busy_until(machine) / busiest).powi(2).max(LEAST_PRICE), thrift: 1.0 };
        Rule {
            measure,
            mean_step: (loads.iter().sum::<f64>() / steps).max(1.0),
            patience: 10.0,
            thrift: 3.0,
            fussiness: 1.0,
            foresight: 1.0,
            lead: 2.0,
            roams: false,
            machines: (0..loads.len()).map(settings).collect(),
        }
    }

    /// What a choice costs in machine time.
    #[inline]
    pub fn burden(&self, choice: &Choice) -> f64 {
        self.machines[choice.machine as usize].price * (choice.duration + 1) as f64
    }

    /// A rule in which some settings differ, by a factor of up to e to the power of `spread`.
    /// With `in_detail`, they may be those of single machines.
    pub fn varied(&self, spread: f64, in_detail: bool, random: &mut Rng) -> Rule {
        let factor = |random: &mut Rng| if random.bool() { (spread * (2.0 * random.f64() - 1.0)).exp() } else { 1.0 };
        let mut rule = self.clone();
        if in_detail {
            for _ in 0..MACHINES_VARIED {
                let machine = &mut rule.machines[random.usize(..self.machines.len())];
                machine.price *= factor(random);
                machine.thrift *= factor(random);
            }
        } else {
            for setting in
                [&mut rule.patience, &mut rule.thrift, &mut rule.fussiness, &mut rule.foresight, &mut rule.lead]
            {
                *setting *= factor(random);
            }
            rule.roams = random.bool();
        }
        rule
    }
}
