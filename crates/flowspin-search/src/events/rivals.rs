//! How soon another item could use a track first, which is all that waiting can gain.

use flowspin_model::Tick;
use flowspin_model::plant::NEVER;

use super::state::{ItemState, State};

impl State<'_> {
    /// Whether an item that lets another go first could enter `track` before `time`.
    #[inline]
    pub(super) fn could_wake_before(&self, item: usize, track: usize, time: Tick) -> bool {
        self.wake_time(item, track, time - 1) < time
    }

    /// A lower bound on when an item could enter `track` if another must go first; [`NEVER`] or more if none can.
    /// The answer is never below `not_before`, so the first rival that is so early ends the search for one.
    pub(super) fn wake_time(&self, item: usize, track: usize, not_before: Tick) -> Tick {
        let tables = self.tables;
        let own_track = self.items[item].track as usize;
        let needs_carrier = self.needs_carrier(item);
        let cannot_be_passed = tables.plant.tracks.get(own_track).is_some_and(|own| own.fifo || own.capacity == 1);
        let holds_the_only_way = cannot_be_passed && tables.sole_feeder[track] == Some(own_track);
        let is_open = tables.open[track];
        if !needs_carrier && (is_open || holds_the_only_way) {
            return NEVER.max(not_before);
        }
        let stay = if tables.plant.tracks[track].capacity == 1 { tables.reach.least_stay[track] } else { 0 };
        let makes_room = |rival: &ItemState| rival.ready.max(self.clock) + tables.reach.time(rival.place, track) + stay;
        let least_possible = not_before.max(if needs_carrier { self.clock } else { self.clock + stay });

        let mut soonest = NEVER;
        if !is_open {
            for &other in &self.on_floor {
                let rival = &self.items[other as usize];
                let is_behind = cannot_be_passed && rival.track as usize == own_track;
                if other as usize != item && !is_behind {
                    soonest = soonest.min(makes_room(rival));
                    if soonest <= least_possible {
                        return least_possible;
                    }
                }
            }
        }
        // Unless launch is listed, a queue holds one kind, and its first item is its soonest.
        let rivals_per_queue = if tables.plant.listed { usize::MAX } else { 1 };
        for queue in self.queues().filter(|queue| queue[0] != item) {
            for rival in queue.iter().take(rivals_per_queue).map(|&other| &self.items[other]) {
                soonest = soonest.min(if needs_carrier { rival.ready.max(self.clock) } else { makes_room(rival) });
                if soonest <= least_possible {
                    return least_possible;
                }
            }
        }
        soonest.max(not_before)
    }
}
