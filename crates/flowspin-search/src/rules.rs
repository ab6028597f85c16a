//! Switches for the pruning rules, so that tests can show that none of them changes an optimum.

macro_rules! rules {
    ($($(#[$doc:meta])* $name:ident,)+) => {
        #[derive(Clone, Copy, Debug)]
        pub struct Rules { $($(#[$doc])* pub $name: bool,)+ }

        impl Rules {
            pub const ALL: Rules = Rules { $($name: true,)+ };
            pub const NONE: Rules = Rules { $($name: false,)+ };

            /// For each rule, its name and `self` with that rule switched the other way.
            pub fn each_flipped(self) -> Vec<(&'static str, Rules)> {
                vec![$((stringify!($name), Rules { $name: !self.$name, ..self }),)+]
            }
        }
    };
}

rules! {
    /// Each item needs its fastest remaining route.
    item_bound,
    /// A sleeping move waits for another item to reach its track.
    wake_times,
    /// A group of stations must do its remaining work.
    group_bound,
    /// Items outside must share the carriers.
    carrier_bound,
    /// An earlier state with the same queues replaces a later one. Without this, only equal states do.
    dominance,
    /// An item with one way to go and no rival does not wait.
    forced_moves,
    /// An item steps into an open store if that is free, and does not circle there.
    parking,
    /// Full tracks that wait for each other in a circle end a branch.
    jams,
    /// Items of one product launch in order of release.
    equal_items,
    /// Of several equal, empty stations, only one is tried.
    equal_stations,
    /// An item does not wait if it can be through a station and in a store before a rival could arrive.
    quick_visits,
    /// Searches under low limits raise the lower bound.
    probes,
}
