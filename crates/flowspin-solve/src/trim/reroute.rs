//! Finds one item's way through the windows of a span, breadth first, and so by the fewest moves.

use flowspin_model::plant::{Hop, HopId, Place, Setup};
use flowspin_model::{Plant, Tick, Turn};
use rustc_hash::FxHashMap;

use super::windows::{Span, Window};

/// What trimming may do to an item's finish time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Finish {
    NoLater,
    /// For a baseline, whose costs must stay its own.
    Same,
}

/// A point in a span. Several gaps may share a time, and several times a gap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Moment {
    time: Tick,
    gap: usize,
}

/// One way to have got somewhere.
#[derive(Clone, Copy)]
struct Label {
    place: Place,
    /// The first moment at which the item may move on.
    free: Moment,
    /// The last gap at which it may.
    leave_by: usize,
    /// How it got here; nothing before the launch.
    entry: Option<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    hop: HopId,
    at: Moment,
    /// The index of the label before.
    from: usize,
}

/// Two labels with the same stay differ only in when they may move on.
#[derive(PartialEq, Eq, Hash)]
struct Stay {
    place: Place,
    track: usize,
    window: usize,
}

pub struct Router<'a> {
    plant: &'a Plant,
    finish: Finish,
    /// By place: the fewest hops to the finish.
    hops_left: Vec<Tick>,
    effort: usize,
    labels: Vec<Label>,
    earliest: FxHashMap<Stay, Moment>,
}

/// The first moment with at least this time and this gap, if the span has one.
fn first_moment(span: &Span, time: Tick, gap: usize) -> Option<Moment> {
    let time = time.max(span.turns.get(gap.saturating_sub(1))?.time);
    let gap = gap.max(span.turns.partition_point(|turn| turn.time < time));
    (gap < span.turns.len()).then_some(Moment { time, gap })
}

impl<'a> Router<'a> {
    pub fn new(plant: &'a Plant, finish: Finish, effort: usize) -> Router<'a> {
        let hops_left = plant.routes.reversed().to_finish(|_| 1);
        Router { plant, finish, hops_left, effort, labels: Vec::new(), earliest: FxHashMap::default() }
    }

    pub fn has_effort_left(&self) -> bool {
        self.effort > 0
    }

    /// The moves of an item alone on the floor, its finish included.
    pub fn fewest_moves(&self, item: usize) -> usize {
        self.hops_left[self.plant.items[item].origin as usize] as usize + 1
    }

    /// The turns of a span anew, if its item can do with fewer than its present `moves`.
    pub fn reroute(&mut self, span: &Span, moves: usize) -> Option<Vec<Turn>> {
        self.effort = self.effort.saturating_sub(span.turns.len() + span.aftermath.len() + span.windows.len());
        self.earliest.clear();
        self.labels.clear();
        // A launch that is no earlier than before needs no carrier that was not free.
        let free = Moment { time: span.turns[0].time, gap: 0 };
        let place = self.plant.items[span.item].origin;
        self.labels.push(Label { place, free, leave_by: span.last_launch, entry: None });
        let mut layer = 0..1;
        // The finish is a move too, and one move must be saved.
        for spare_hops in (0..moves.saturating_sub(2)).rev() {
            for index in layer.clone() {
                self.expand(span, index, spare_hops as Tick);
            }
            layer = layer.end..self.labels.len();
            let finishes = layer.clone().filter_map(|index| Some((self.finish_of(span, &self.labels[index])?, index)));
            if let Some((finish, index)) = finishes.min() {
                return Some(self.merged(span, index, finish));
            }
        }
        None
    }

    fn finish_of(&self, span: &Span, label: &Label) -> Option<Moment> {
        let not_before = if self.finish == Finish::Same { span.turns.last()?.time } else { 0 };
        let moment = first_moment(span, label.free.time.max(not_before), label.free.gap)?;
        (self.plant.routes.finishes(label.place) && self.may_leave(span, label, moment)).then_some(moment)
    }

    /// Whether the item may still be on its track at a moment, so that the next one finds it free and set up.
    fn may_leave(&self, span: &Span, label: &Label, moment: Moment) -> bool {
        let routes = &self.plant.routes;
        let leaves_time_to_set_up = |entry: Entry| {
            let own = routes.hop(entry.hop);
            let station = Setup { family: own.family()?, since: moment.time, is_held: false };
            let next = span.next_work(own.track(), entry.at.gap)?;
            Some(self.plant.set_up_by(routes.hop(next.hop?), station) <= next.time)
        };
        moment.gap <= label.leave_by && label.entry.and_then(leaves_time_to_set_up).unwrap_or(true)
    }

    /// What a hop's track is set up for when the item comes to it at a gap.
    fn station(&self, span: &Span, label: &Label, hop: &Hop, gap: usize) -> Setup {
        let mut station = span.setup_at(hop.track(), gap);
        if let Some(own) =
            label.entry.map(|entry| self.plant.routes.hop(entry.hop)).filter(|own| own.track() == hop.track())
        {
            station.enter(own, label.free.time);
        }
        station
    }

    /// Whether a hop only puts an item into a store.
    fn parks(&self, hop: &Hop) -> bool {
        hop.time == 0 && hop.step().is_none() && self.plant.is_open(hop.track())
    }

    /// Adds the labels one hop on, after which the finish is at most `spare_hops` away.
    fn expand(&mut self, span: &Span, index: usize, spare_hops: Tick) {
        let plant = self.plant;
        let routes = &plant.routes;
        let label = self.labels[index];
        // To wait in a station beside a store would save a move, but block the station for nothing.
        let is_in_station = label.entry.is_some_and(|entry| routes.hop(entry.hop).step().is_some());
        let must_move_on = is_in_station && routes.hops(label.place).iter().any(|hop| self.parks(hop));
        for id in routes.hop_ids(label.place) {
            let hop = routes.hop(id);
            if self.hops_left[hop.next as usize] > spare_hops {
                continue;
            }
            let windows = &span.windows[hop.track()];
            let first = windows.partition_point(|window| *window.entry.end() < label.free.gap);
            for (number, window) in windows.iter().enumerate().skip(first) {
                if *window.entry.start() > label.leave_by || !self.has_effort_left() {
                    break;
                }
                // A window costs about as much as ten turns.
                self.effort = self.effort.saturating_sub(10);
                let Some(next) = self.enter(span, index, id, window) else { continue };
                if must_move_on && next.entry.is_some_and(|entry| entry.at.time > label.free.time) {
                    break;
                }
                let stay = Stay { place: hop.next, track: hop.track(), window: number };
                if self.earliest.get(&stay).is_none_or(|&known| next.free < known) {
                    self.earliest.insert(stay, next.free);
                    self.labels.push(next);
                }
            }
        }
    }

    /// The label after taking a hop as early as a window allows, if the item could then still finish in time.
    fn enter(&self, span: &Span, from: usize, id: HopId, window: &Window) -> Option<Label> {
        let plant = self.plant;
        let hop = plant.routes.hop(id);
        let label = &self.labels[from];
        let wanted = first_moment(span, label.free.time, label.free.gap.max(*window.entry.start()))?;
        let station = self.station(span, label, hop, wanted.gap);
        let at = first_moment(span, plant.earliest_entry(span.item, hop, wanted.time, station), wanted.gap)?;
        let free = first_moment(span, plant.ready(span.item, hop, at.time), at.gap.max(*window.exit.start()))?;
        let fits = self.may_leave(span, label, at) && at.gap <= *window.entry.end() && free.gap <= *window.exit.end();
        let is_in_time = free.time + plant.routes.remaining(hop.next) <= span.turns.last()?.time;
        let entry = Some(Entry { hop: id, at, from });
        (fits && is_in_time).then_some(Label { place: hop.next, free, leave_by: *window.exit.end(), entry })
    }

    /// The turns of the others, with the way to a label and the finish among them.
    fn merged(&self, span: &Span, label: usize, finish: Moment) -> Vec<Turn> {
        let entries = std::iter::successors(self.labels[label].entry, |entry| self.labels[entry.from].entry);
        // The item's last move comes first.
        let mut own = vec![(finish, None)];
        own.extend(entries.map(|entry| (entry.at, Some(entry.hop))));
        let mut turns = Vec::with_capacity(span.turns.len());
        for (gap, turn) in span.turns.iter().enumerate() {
            while let Some((at, hop)) = own.pop_if(|(at, _)| at.gap == gap) {
                turns.push(Turn { time: at.time, item: span.item as u32, hop });
            }
            if turn.item as usize != span.item {
                turns.push(*turn);
            }
        }
        turns
    }
}
