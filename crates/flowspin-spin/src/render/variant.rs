//! The models that a plant has.

use flowspin_model::Objective;
use serde::{Deserialize, Serialize};

flowspin_model::words! {
    /// How time passes in the Promela model.
    #[derive(Default)]
    Model {
        /// Discrete events: the clock jumps to the next one.
        #[default]
        Des = "des",
        /// Local virtual time: each item counts down, one tick at a time.
        Lvt = "lvt",
    }
}

/// Which model of a plant to render.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variant {
    pub objective: Objective,
    pub model: Model,
    /// The paper's own set-up, which proves nothing.
    pub plain: bool,
}

/// What an untimed model is to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// Moves that end in a jam.
    Jam,
    /// Moves that finish the items on the floor, with no launch.
    WayOut,
}
