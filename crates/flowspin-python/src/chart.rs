//! The figures behind a Gantt chart.

use flowspin_model::schedule::{Timeline, Visit};
use flowspin_model::timetable::{Timetable, Timetables};
use flowspin_model::{Layout, Tick, Time};
use flowspin_report::OpenTime;
use serde::Serialize;

/// A chart has fewer pixels across than this, so a track that closes more often shows no closed time.
const MOST_CLOSURES: usize = 2000;

#[derive(Serialize)]
pub struct Row<'a> {
    track: &'a str,
    is_station: bool,
    closed: Vec<[Time; 2]>,
    /// In order of entry.
    stays: Vec<Stay>,
}

#[derive(Serialize)]
struct Stay {
    item: usize,
    is_work: bool,
    setup: Option<[Time; 2]>,
    entered: Time,
    ready: Time,
    left: Time,
}

fn closures(timetable: &Timetable, end: Time) -> Vec<[Time; 2]> {
    let time = |thousandths: Tick| Time::from_thousandths(thousandths.into());
    let mut closed = Vec::new();
    let mut from = Time::ZERO;
    for open in timetable.periods_from(0).take(MOST_CLOSURES) {
        if from < time(open.start) {
            closed.push([from, time(open.start).min(end)]);
        }
        from = time(open.end);
        if from >= end {
            return closed;
        }
    }
    Vec::new()
}

/// A row for each track.
pub fn chart<'a>(layout: &'a Layout, timeline: &Timeline) -> Vec<Row<'a>> {
    let of_item = |(item, visits): (usize, &Vec<Visit>)| visits.clone().into_iter().map(move |visit| (item, visit));
    let mut visits: Vec<(usize, Visit)> = timeline.visits.iter().enumerate().flat_map(of_item).collect();
    visits.sort_by_key(|(_, visit)| visit.rank);
    let end = visits.iter().map(|(_, visit)| visit.left).max().unwrap_or_default();
    let timetables = Timetables::new(layout);
    let mut rows = Vec::new();
    for (number, (track, is_station)) in layout.tracks.iter().zip(layout.stations()).enumerate() {
        let closed = timetables.of(number).map(|timetable| closures(timetable, end)).unwrap_or_default();
        rows.push(Row { track: &track.id, is_station, closed, stays: Vec::new() });
    }
    let open = OpenTime::new(layout);
    for (item, visit) in visits {
        let Visit { track, step, entered, ready, left, .. } = visit;
        let setup = open.setup_before(&visit).map(|span| [span.from, span.until]);
        rows[track].stays.push(Stay { item, is_work: step.is_some(), setup, entered, ready, left });
    }
    rows
}
