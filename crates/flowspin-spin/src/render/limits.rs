//! How large a model may be.

use flowspin_model::{Plant, Tick};

use crate::error::Error;

pub struct Limit {
    pub most: usize,
    what: &'static str,
}

/// Spin has 255, and a byte must also say "outside" and "finished".
pub const CHANNELS: Limit = Limit { most: 254, what: "channels" };
/// Spin has 255, and the model needs a few of its own.
pub const PROCESSES: Limit = Limit { most: 250, what: "processes" };
/// Spin has about 2,040 `d_step`s for a whole model.
pub const OPTIONS: Limit = Limit { most: 2_000, what: "kinds of move" };
/// Every state holds every slot of every channel.
pub const QUEUE_BYTES: Limit = Limit { most: 60_000, what: "bytes for its queues" };
/// Larger tables take too long to compile.
pub const HOPS: Limit = Limit { most: 700_000, what: "route table entries" };
pub const SETUP_PAIRS: Limit = Limit { most: 700_000, what: "set-up times from one family to another" };

/// Under LVT every tick is a step of the search, and a saved state on its stack.
const LVT_TICKS: Tick = 200_000;

impl Limit {
    pub fn admit(&self, count: usize) -> Result<(), Error> {
        let Limit { most, what } = self;
        if count > *most {
            return Err(Error::BeyondLimits(format!("it needs {count} {what}, and {most} fit")));
        }
        Ok(())
    }
}

pub fn admit_lvt(plant: &Plant) -> Result<(), Error> {
    let ticks = plant.one_by_one.makespan - plant.now;
    if ticks <= LVT_TICKS {
        return Ok(());
    }
    let tick = plant.time(1);
    Err(Error::Input {
        message: format!("--model lvt counts every tick of {tick}: this batch may take {ticks}, and {LVT_TICKS} fit"),
        help: "use --model des, which jumps from event to event and finds the same optimum",
    })
}
