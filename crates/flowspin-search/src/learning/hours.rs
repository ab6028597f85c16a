//! The open time of a machine, forwards or with time running backwards.

use flowspin_model::Tick;
use flowspin_model::timetable::Timetable;

use super::trail::{LARGEST, Value};

#[derive(Clone, Copy)]
pub struct Hours<'a> {
    timetable: &'a Timetable,
    /// Whether all times are negated, as upper bounds are.
    is_mirrored: bool,
}

impl<'a> Hours<'a> {
    pub fn new(timetable: &'a Timetable) -> Hours<'a> {
        Hours { timetable, is_mirrored: false }
    }

    pub fn mirrored(self) -> Hours<'a> {
        Hours { is_mirrored: !self.is_mirrored, ..self }
    }

    /// The open time from 0 to `time`. It is closed before 0.
    pub fn open_time(self, time: Value) -> Value {
        let forwards = |time: Value| self.timetable.open_before(Tick::from(time).max(0)) as Value;
        if self.is_mirrored { -forwards(-time) } else { forwards(time) }
    }

    /// The first time whose open time is at least `open`.
    pub fn first_with(self, open: Value) -> Value {
        let forwards = |open: Value| match open {
            ..=0 => -LARGEST,
            _ => self.timetable.reaches(open.into()).min(LARGEST.into()) as Value,
        };
        if self.is_mirrored { 1 - forwards(1 - open) } else { forwards(open) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::events::fixtures::booth;

    #[test]
    fn the_first_time_with_an_open_time_is_found_in_both_directions() {
        let plant = booth(r#""closed": [[4, 10], [13, 15]]"#, &["red"]);
        let forwards = Hours::new(plant.timetables.of(0).unwrap());
        for (hours, opens) in [(forwards, 1..12), (forwards.mirrored(), -11..1)] {
            for open in opens {
                let first = (-40..40).find(|&time| hours.open_time(time) >= open);
                assert_eq!(Some(hours.first_with(open)), first);
            }
        }
    }
}
