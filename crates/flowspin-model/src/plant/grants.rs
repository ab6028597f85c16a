//! Which assumptions a plant grants.

use super::Plant;
use super::assumptions::Assumption;

impl Plant {
    /// Whether all of `assumptions` hold here. Ask once, before a search, and not in its loops.
    pub fn grants(&self, assumptions: &[Assumption]) -> bool {
        assumptions.iter().all(|assumption| !self.withheld.contains(assumption) && self.holds(*assumption))
    }

    /// The same plant, which no longer grants an assumption. Tests use it to switch off all that relies on one.
    pub fn withholding(mut self, assumption: Assumption) -> Plant {
        self.withheld.push(assumption);
        self
    }

    fn holds(&self, assumption: Assumption) -> bool {
        match assumption {
            Assumption::FreeLaunchOrder => !self.listed,
            Assumption::SpareCarriers => !self.carriers_bind(),
            Assumption::NoSetups => self.setups.iter().all(Option::is_none),
            Assumption::AlwaysOpen => self.timetables.tables.is_empty(),
            Assumption::ExactHopTimes => self.piece_times.is_empty(),
            Assumption::AlikeItems => self.dated_kinds.follow_places,
            Assumption::EmptyStart => self.on_floor == 0,
        }
    }
}
