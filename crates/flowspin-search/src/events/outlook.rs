//! How long queues, full tracks and sleeping moves must keep each item waiting.

use flowspin_model::Tick;
use flowspin_model::plant::{Demand, HopId, NEVER};

use super::Tables;
use super::floor::{Floor, OUTSIDE, Spot};

pub struct Outlook {
    /// The unfinished items: those on the floor, then those outside.
    pub items: Vec<usize>,
    /// By item: no earlier can it make its next move.
    pub earliest: Vec<Tick>,
    /// By item: no earlier can it finish.
    pub finish: Vec<Tick>,
    /// By track that holds items: no earlier can one leave.
    vacated: Vec<Tick>,
}

impl Outlook {
    pub fn new(tables: &Tables) -> Outlook {
        let by_item = vec![0; tables.plant.items.len()];
        Outlook {
            items: Vec::new(),
            earliest: by_item.clone(),
            finish: by_item,
            vacated: vec![0; tables.plant.tracks.len()],
        }
    }

    /// Looks at the floor anew. False if some item can never move again.
    pub fn estimate(&mut self, floor: &Floor) -> bool {
        let plant = floor.tables.plant;
        self.items.clear();
        self.items.extend(floor.afloat.iter().map(|&item| item as usize));
        let mut last = None;
        for &item in &self.items {
            let Spot { ready, on, .. } = floor.spots[item];
            let vacated = &mut self.vacated[on as usize];
            if last.replace(on) != Some(on) {
                *vacated = ready;
            } else if !plant.tracks[on as usize].fifo {
                *vacated = ready.min(*vacated);
            }
        }
        let mut carrier_free = if floor.afloat.len() < floor.carriers { floor.clock } else { NEVER };
        for position in 0..floor.afloat.len() {
            let item = self.items[position];
            let on = floor.spots[item].on as usize;
            if floor.is_queued(position) {
                self.follow(floor, item, self.earliest[self.items[position - 1]]);
            } else if !self.lead(floor, item, floor.clock) {
                return false;
            } else if plant.tracks[on].fifo || floor.load[on] == 1 {
                self.vacated[on] = self.earliest[item];
            }
            carrier_free = carrier_free.min(self.finish[item]);
        }
        for queue in floor.queues() {
            if !self.lead(floor, queue[0], carrier_free) {
                return false;
            }
            queue.windows(2).for_each(|pair| self.follow(floor, pair[1], self.earliest[pair[0]]));
            self.items.extend(queue);
        }
        true
    }

    #[inline]
    fn follow(&mut self, floor: &Floor, item: usize, not_before: Tick) {
        let spot = floor.spots[item];
        self.earliest[item] = spot.ready.max(not_before);
        self.finish[item] = self.earliest[item] + floor.tables.plant.routes.remaining(spot.place);
    }

    #[inline]
    fn lead(&mut self, floor: &Floor, item: usize, not_before: Tick) -> bool {
        let (tables, Spot { ready, place, on }) = (floor.tables, floor.spots[item]);
        let (routes, start) = (&tables.plant.routes, ready.max(not_before));
        if routes.finishes(place) {
            self.follow(floor, item, not_before);
            return true;
        }
        let (mut moves, mut finishes) = (NEVER, NEVER);
        for (index, hop) in routes.hops(place).iter().enumerate() {
            if tables.is_pointless(place, on as usize, hop) {
                continue;
            }
            let mut at = start;
            if !floor.has_room(item, hop.track()) {
                at = at.max(self.vacated[hop.track()]);
            }
            if floor.is_asleep(item, index) && tables.rules.wake_times {
                at = at.max(floor.wake_time(item, hop.track()));
            }
            moves = moves.min(at);
            finishes = finishes.min(at + hop.time + routes.remaining(hop.next));
            if at == start {
                // The hops are sorted, so none of the rest can do better.
                break;
            }
        }
        (self.earliest[item], self.finish[item]) = (moves, finishes);
        finishes < NEVER
    }

    /// Adds what an item asks of a group: the rest of its stay there, and its later visits. Heads are times on the clock.
    #[inline(always)]
    pub fn add_jobs(&self, floor: &Floor, item: usize, group: usize, jobs: &mut Vec<Demand>) {
        let (tables, spot, earliest) = (floor.tables, floor.spots[item], self.earliest[item]);
        if spot.on != OUTSIDE && tables.loads.membership[spot.on as usize] >> group & 1 == 1 {
            jobs.push(Demand {
                head: floor.clock,
                work: earliest - floor.clock,
                tail: tables.plant.routes.remaining(spot.place),
            });
        }
        let demand = tables.loads.demands(spot.place)[group];
        if demand.work > 0 {
            jobs.push(Demand { head: earliest + demand.head, ..demand });
        }
    }

    /// Whether a better way, full at present, opens sooner than the move on offer would pay off.
    pub fn better_way_opens_soon(&self, floor: &Floor, item: usize, offer: HopId) -> bool {
        let routes = &floor.tables.plant.routes;
        let length = |hop: &flowspin_model::plant::Hop| hop.time + routes.remaining(hop.next);
        let offered = floor.clock + length(routes.hop(offer));
        routes.hops(floor.spots[item].place).iter().enumerate().any(|(index, hop)| {
            !floor.is_asleep(item, index)
                && !floor.has_room(item, hop.track())
                && self.vacated[hop.track()].max(floor.clock) + length(hop) < offered
        })
    }
}
