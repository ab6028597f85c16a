//! The pruning rules, each with what it assumes of a plant.
//!
//! A rule is off on a plant that breaks one of its assumptions. Tests also switch each off by hand, to show that
//! none changes an optimum. Every rule may assume that no stay that begins with a hop is shorter
//! than that hop's `time`. What is left of a stay on a running floor may be.

use flowspin_model::Plant;
use flowspin_model::plant::Assumption;

macro_rules! rules {
    ($($(#[$doc:meta])* $name:ident assumes [$($assumption:ident),*],)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Rules { $($(#[$doc])* pub $name: bool,)+ }

        impl Rules {
            pub const ALL: Rules = Rules { $($name: true,)+ };
            pub const NONE: Rules = Rules { $($name: false,)+ };

            /// For each rule, its name and `self` with that rule switched the other way.
            pub fn each_flipped(self) -> Vec<(&'static str, Rules)> {
                vec![$((stringify!($name), Rules { $name: !self.$name, ..self }),)+]
            }

            /// These rules, less those that assume what the plant does not grant.
            pub fn granted_by(self, plant: &Plant) -> Rules {
                Rules { $($name: self.$name && plant.grants(&[$(Assumption::$assumption),*]),)+ }
            }
        }
    };
}

rules! {
    /// Each item needs its fastest remaining route.
    item_bound assumes [],
    /// A sleeping move waits for another item to reach its track. Rivals are expected on used tracks only, and
    /// none matters on a track with room for all.
    wake_times assumes [],
    /// A group of stations must do its remaining work.
    group_bound assumes [],
    /// Each item must get through the calendars and first set-ups on its way, even if it were alone.
    chain_bound assumes [],
    /// A group of stations must be set up for each family that is still to come.
    setup_bound assumes [],
    /// A group of stations works only while it is open.
    calendar_bound assumes [],
    /// The items that a group of stations ends first, second and so on must each meet some due date.
    due_date_bound assumes [],
    /// Some order of the few items that a station has left must keep the tardiness below the limit.
    sequence_bound assumes [],
    /// Items outside must share the carriers. Items on the floor beyond their number free none.
    carrier_bound assumes [],
    /// The carriers' first items must queue up for a group of stations, and so must their last.
    wave_bound assumes [EmptyStart],
    /// An earlier state with the same queues and set-ups replaces a later one. Without this, only equal states do.
    dominance assumes [],
    /// States are compared by the places and kinds of their items, whichever item is where.
    anonymous_items assumes [],
    /// An item with one way to go and no rival does not wait. It finds rivals as `wake_times` does.
    forced_moves assumes [],
    /// An item steps into an open store that never closes if that is free, and does not circle there.
    parking assumes [],
    /// Full tracks that wait for each other in a circle end a branch.
    jams assumes [],
    /// Items of one kind launch in order of release.
    equal_items assumes [FreeLaunchOrder],
    /// Of several equal, empty stations that are set up alike, only one is tried.
    equal_stations assumes [],
    /// An item does not wait if it can be through a station and in a store before a rival could arrive,
    /// unless its visit changes what the station is set up for.
    quick_visits assumes [],
    /// Searches under low limits raise the lower bound.
    probes assumes [],
    /// What is impossible if items meet only in single stations is impossible on the floor.
    learning assumes [],
}
