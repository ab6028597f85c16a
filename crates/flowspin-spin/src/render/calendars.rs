//! The rows of the timetables, which `fs_calendars.h` reads.

use std::collections::HashMap;
use std::sync::Arc;

use flowspin_model::Plant;
use flowspin_model::plant::{Loads, NEVER};
use flowspin_model::timetable::{Cycle, Regime, Stretch, Timetable};
use tera::Context;

use super::text::{NONE, entries, list, row_or_none};

/// This keeps a line of the header about as wide as a screen.
const ROWS_PER_LINE: usize = 4;

/// A track's row of `fs_timetables`, or `FS_NONE`.
pub fn of_track(plant: &Plant, track: usize) -> i64 {
    row_or_none(plant.timetables.of_track[track])
}

pub fn describe(plant: &Plant, loads: &Loads, context: &mut Context) {
    let mut periods = Vec::new();
    let mut stretches = Vec::new();
    let mut timetables = Vec::new();
    let mut cycles = HashMap::new();
    for table in &plant.timetables.tables {
        let cycle = cycles.entry(Arc::as_ptr(&table.cycle)).or_insert_with(|| add_cycle(&table.cycle, &mut periods));
        timetables.push(format!("{{{},{},{cycle}}}", stretches.len(), table.stretches.len()));
        let endless = Timetable::new(Arc::clone(&table.cycle), [(0, Regime::Cyclic { phase: 0 })]);
        stretches.extend(table.stretches.iter().map(|stretch| stretch_row(stretch, &endless)));
    }
    context.insert("has_calendars", &u8::from(!timetables.is_empty()));
    context.insert("periods", &entries(periods, ROWS_PER_LINE));
    context.insert("stretches", &entries(stretches, ROWS_PER_LINE));
    context.insert("timetables", &entries(timetables, 1));
    context.insert("group_timetables", &list((0..loads.capacity.len()).map(|group| of_group(plant, loads, group))));
}

/// Adds the rows of a cycle's periods, and returns its own.
fn add_cycle(cycle: &Cycle, periods: &mut Vec<String>) -> String {
    let first = periods.len();
    for (period, open_through) in cycle.periods.iter().zip(&cycle.open_through) {
        periods.push(format!("{{{},{},{}}}", period.start, period.end, open_through - (period.end - period.start)));
    }
    let most_repeats = NEVER / cycle.length.max(1);
    format!("{{{first},{},{},{},{most_repeats}}}", cycle.periods.len(), cycle.length, cycle.open())
}

/// `endless` follows the stretch's cycle from 0 on.
fn stretch_row(stretch: &Stretch, endless: &Timetable) -> String {
    let Stretch { start, open_before, regime } = *stretch;
    match regime {
        Regime::Open => format!("{{FS_OPEN,{start},{open_before}}}"),
        Regime::Closed => format!("{{FS_CLOSED,{start},{open_before}}}"),
        Regime::Cyclic { phase } => {
            format!("{{FS_CYCLIC,{start},{open_before},{phase},{}}}", endless.open_before(start + phase))
        }
    }
}

/// The timetable that all tracks of a group share, or `FS_NONE`.
fn of_group(plant: &Plant, loads: &Loads, group: usize) -> i64 {
    let members = (0..plant.tracks.len()).filter(|&track| loads.contains(group, track));
    let mut timetables = members.map(|track| of_track(plant, track));
    let first = timetables.next().unwrap_or(NONE);
    if timetables.all(|other| other == first) { first } else { NONE }
}
