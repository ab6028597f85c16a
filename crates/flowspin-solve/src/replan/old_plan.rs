//! An old schedule, item by item, and cut at `now`.

use flowspin_model::clock::{DayEnd, local_time};
use flowspin_model::layout::index_by;
use flowspin_model::plant::{HopId, Place};
use flowspin_model::schedule::{ItemTimes, Move};
use flowspin_model::{Plant, Schedule};
use rustc_hash::FxHashMap;

use crate::error::Error;

#[derive(Clone, Copy)]
pub struct OldMove<'a> {
    /// Its position in the schedule.
    pub index: usize,
    pub made: &'a Move,
}

pub struct OldItem<'a> {
    pub times: &'a ItemTimes,
    pub moves: Vec<OldMove<'a>>,
    /// How many of them come before `now`.
    past: usize,
}

impl<'a> OldItem<'a> {
    /// The move that took it to where it should be now.
    pub fn last_move(&self) -> Option<OldMove<'a>> {
        self.moves[..self.past].last().copied()
    }

    /// Its moves from `now` on. None if it should have finished.
    pub fn rest(&self) -> &[OldMove<'a>] {
        &self.moves[self.past..]
    }
}

pub struct OldPlan<'a> {
    pub items: Vec<OldItem<'a>>,
    /// The number of each track in the new layout.
    tracks: FxHashMap<String, usize>,
}

impl<'a> OldPlan<'a> {
    pub fn new(plant: &Plant, schedule: &'a Schedule) -> Result<OldPlan<'a>, Error> {
        let help = "use a schedule that `flowspin solve` or `flowspin report` wrote as JSON";
        if schedule.items.is_empty() || schedule.items.iter().enumerate().any(|(id, item)| item.id != id) {
            return Err(Error::usage(
                "the plan to replan must list its `items` in order, so that they can be matched",
                help,
            ));
        }
        let begins = |text: &Option<String>| text.as_ref().map(|text| local_time(text, DayEnd::Start).ok());
        if schedule.begins.is_some() && begins(&schedule.begins) != begins(&plant.layout.begins) {
            let help = "keep `begins` as it was, and give the present time as the state's `now`";
            return Err(Error::usage(
                "the plan to replan counts its times from another `begins` than the layout",
                help,
            ));
        }
        let mut items: Vec<OldItem> =
            schedule.items.iter().map(|times| OldItem { times, moves: Vec::new(), past: 0 }).collect();
        for (index, made) in schedule.moves.iter().enumerate() {
            let unknown = || {
                Error::usage(format!("move {index} of the plan to replan is of an item that it does not list"), help)
            };
            let item = items.get_mut(made.item).ok_or_else(unknown)?;
            item.moves.push(OldMove { index, made });
            item.past += usize::from(made.time < plant.layout.now());
        }
        let tracks = index_by(&plant.layout.tracks, |track| &track.id);
        Ok(OldPlan { items, tracks: tracks.into_iter().map(|(id, number)| (id.into(), number)).collect() })
    }

    /// The track that a move enters, if the layout still has it.
    pub fn track(&self, made: &Move) -> Option<usize> {
        self.tracks.get(made.track.as_ref()?).copied()
    }

    /// The hops of some old moves, the finish included, if an item can make just these from where it stands.
    pub fn hops(&self, plant: &Plant, item: usize, moves: &[OldMove]) -> Option<Vec<Option<HopId>>> {
        let routes = &plant.routes;
        let steps = &plant.layout.products[plant.items[item].product].steps;
        let (finish, entries) = moves.split_last()?;
        let mut place: Place = plant.items[item].origin;
        let mut hops = Vec::new();
        for OldMove { made, .. } in entries {
            let track = self.track(made)?;
            let fits = |&id: &HopId| {
                let hop = routes.hop(id);
                hop.track() == track && hop.step().map(|step| &steps[step].id) == made.step.as_ref()
            };
            let id = routes.hop_ids(place).find(fits)?;
            place = routes.hop(id).next;
            hops.push(Some(id));
        }
        hops.push(None);
        (finish.made.track.is_none() && routes.finishes(place)).then_some(hops)
    }
}
