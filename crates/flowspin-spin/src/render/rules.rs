//! The bounds and shortcuts of the timed model, and what each assumes of a plant.

use flowspin_model::Plant;
use flowspin_model::plant::Assumption::{self, AlwaysOpen, NoSetups};
use serde::Serialize;
use tera::Context;

use super::text::list;

/// A way to search less that loses no optimum, as long as its assumptions hold.
pub struct Rule {
    /// The macro of `fs_rules.h` that switches it.
    pub switch: &'static str,
    pub assumes: &'static [Assumption],
}

/// Each rule is sound whichever of the others are on. All take for granted that no answer of `fs_timing.h` falls as
/// time grows, and that the times in the tables are lower bounds.
pub const RULES: &[Rule] = &[
    // An item needs its fastest route, once the line ahead, a full track or a sleeping move lets it go.
    Rule { switch: "FS_USE_ITEM_BOUNDS", assumes: &[] },
    // A group of tracks must do its remaining work. Set-ups and closures only add to that.
    Rule { switch: "FS_USE_GROUP_BOUNDS", assumes: &[] },
    // A station needs the least set-up into each family that must still come, and works only while it is open.
    Rule { switch: "FS_USE_DELAY_BOUNDS", assumes: &[] },
    // Items that share a group or the carriers are through one after another, and at best in order of due date.
    Rule { switch: "FS_USE_TARDINESS_BOUNDS", assumes: &[] },
    // The items outside share the carriers. Of more items on the floor than carriers, the first to finish free none.
    Rule { switch: "FS_USE_CARRIER_BOUNDS", assumes: &[] },
    // A sleeping move needs a rival first.
    Rule { switch: "FS_USE_WAKE_TIMES", assumes: &[] },
    // A state is known by its items' places, kinds and ready times, and by what its stations are set up for.
    Rule { switch: "FS_USE_DOMINANCE", assumes: &[] },
    // An item with one way to go and no rival moves at once.
    Rule { switch: "FS_USE_FORCED_MOVES", assumes: &[] },
    // A store has room for all that can be on the floor, so entering it wakes no move.
    Rule { switch: "FS_USE_STORES", assumes: &[] },
    // An item steps into a store that never closes, if that takes no time and keeps every option.
    Rule { switch: "FS_USE_PARKING", assumes: &[] },
    // An item visits a station at once if it can be parked before a rival arrives, and the visit needs no set-up.
    Rule { switch: "FS_USE_QUICK_VISITS", assumes: &[] },
    // A hop back to the same place is not tried from a store, nor into the item's own track if any item may leave that.
    // It is tried where it lets a set-up begin.
    Rule { switch: "FS_USE_IDLE_LOOP_CUTS", assumes: &[] },
    // Full tracks that wait for each other end a branch. Times play no part in that.
    Rule { switch: "FS_USE_JAM_CUTS", assumes: &[] },
    // A ready item may enter wherever there is room, so the clock stops only where a stay ends or an item is released.
    Rule { switch: "FS_USE_PROMPT_ENTRY", assumes: &[NoSetups, AlwaysOpen] },
];

/// Which rules a model uses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rules {
    /// The switches that are on.
    pub on: Vec<&'static str>,
}

/// A line of `fs_rules.h`.
#[derive(Serialize)]
struct Line {
    switch: &'static str,
    value: u8,
    assumes: String,
}

impl Rules {
    pub fn granted_by(plant: &Plant) -> Rules {
        Rules { on: RULES.iter().filter(|rule| plant.grants(rule.assumes)).map(|rule| rule.switch).collect() }
    }

    pub fn describe(&self, context: &mut Context) {
        let line = |rule: &Rule| Line {
            switch: rule.switch,
            value: self.on.contains(&rule.switch).into(),
            assumes: match rule.assumes {
                [] => "nothing".into(),
                assumptions => list(assumptions.iter().map(|assumption| format!("{assumption:?}"))),
            },
        };
        context.insert("rules", &RULES.iter().map(line).collect::<Vec<_>>());
    }
}
