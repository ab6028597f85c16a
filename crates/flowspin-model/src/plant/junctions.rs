//! The floor as all products see it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::Track;
use crate::layout::index_by;
use crate::{Layout, Time};

/// A node as seen from a track that ends there: forbidden turns give one node several junctions.
pub struct Junction {
    pub exits: Vec<usize>,
    pub at_goal: bool,
}

/// The junction of an item that is outside, before the start.
pub const OUTSIDE: u32 = 0;

pub struct Floor<'a> {
    pub layout: &'a Layout,
    pub junctions: Vec<Junction>,
    /// By track: the time to cross it without work.
    pub crossing: Vec<Option<Time>>,
    /// By track: the junction at its end.
    pub junction_after: Vec<u32>,
}

/// A place as the search for routes met it.
#[derive(Clone, Copy)]
pub struct Reached {
    pub stage: u32,
    pub junction: u32,
    pub by_track: Option<u16>,
}

impl<'a> Floor<'a> {
    pub fn new(layout: &'a Layout, tracks: &[Track], [start, goal]: [usize; 2]) -> Floor<'a> {
        let index = index_by(&layout.tracks, |track| &track.id);
        let forbidden: FxHashSet<[usize; 2]> =
            layout.forbidden_turns.iter().map(|[a, b]| [index[a.as_str()], index[b.as_str()]]).collect();
        let mut leaving = vec![Vec::new(); 2 * tracks.len()];
        tracks.iter().enumerate().for_each(|(number, track)| leaving[track.from].push(number));
        let mut junctions = vec![Junction { exits: leaving[start].clone(), at_goal: false }];
        let mut numbers = FxHashMap::default();
        let junction_after = (tracks.iter().enumerate())
            .map(|(number, track)| {
                let (barred, exits): (Vec<usize>, Vec<usize>) =
                    leaving[track.to].iter().partition(|&&exit| forbidden.contains(&[number, exit]));
                *numbers.entry((track.to, barred)).or_insert_with(|| {
                    junctions.push(Junction { exits, at_goal: track.to == goal });
                    junctions.len() as u32 - 1
                })
            })
            .collect();
        Floor { layout, junctions, crossing: layout.crossing_times(), junction_after }
    }
}
