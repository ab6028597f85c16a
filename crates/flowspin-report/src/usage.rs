//! How each track spends its time, and what holds the batch back.

use flowspin_model::Time;

use crate::open_time::Span;
use crate::page::{percent, share};
use crate::run::Run;

/// The first five add up to the time that the report covers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Usage {
    /// While some item's time runs here.
    pub busy: Time,
    /// While it is being set up, and no item's time runs.
    pub setup: Time,
    /// While it is open, and holds only items whose time is over.
    pub blocked: Time,
    pub closed: Time,
    pub idle: Time,
    /// The sum of all items' times here.
    pub load: Time,
    /// The sum of all items' waiting here.
    pub waited: Time,
    pub visits: usize,
    pub most_at_once: usize,
    /// The most items that wait here at once.
    pub longest_queue: usize,
}

/// What an item does on a track, or has done to it. It indexes the counts of a sweep through time.
#[derive(Clone, Copy)]
enum Activity {
    Running,
    Setup,
    Waiting,
}

struct Change {
    time: Time,
    activity: Activity,
    by: i64,
}

fn usage_of(run: &Run, track: usize) -> Usage {
    let mut usage = Usage::default();
    let mut changes = Vec::new();
    let mut add = |activity: Activity, span: Span| {
        changes.push(Change { time: span.from, activity, by: 1 });
        changes.push(Change { time: span.until, activity, by: -1 });
    };
    for visit in run.stays[track].iter().map(|stay| stay.visit) {
        usage.visits += 1;
        usage.load += visit.stay;
        usage.waited += visit.left - visit.ready;
        usage.most_at_once = usage.most_at_once.max(visit.position + 1);
        add(Activity::Running, Span { from: visit.entered, until: visit.ready });
        add(Activity::Waiting, Span { from: visit.ready, until: visit.left });
        run.open.setup_before(visit).into_iter().for_each(|span| add(Activity::Setup, span));
    }
    changes.sort_unstable_by_key(|change| change.time);
    let mut counts = [0; 3];
    for pair in changes.windows(2) {
        counts[pair[0].activity as usize] += pair[0].by;
        let span = Span { from: pair[0].time.max(run.span.from), until: pair[1].time };
        if span.length() <= Time::ZERO {
            continue;
        }
        let [running, setups, waiting] = counts;
        let open = run.open.within(track, span);
        usage.longest_queue = usage.longest_queue.max(waiting as usize);
        if running > 0 {
            usage.busy += open;
        } else if setups > 0 {
            usage.setup += open;
        } else if waiting > 0 {
            usage.blocked += open;
        }
    }
    let open = run.open.within(track, run.span);
    usage.closed = run.span.length() - open;
    usage.idle = open - usage.busy - usage.setup - usage.blocked;
    usage
}

/// By track.
pub fn usage(run: &Run) -> Vec<Usage> {
    (0..run.layout.tracks.len()).map(|track| usage_of(run, track)).collect()
}

/// The bottleneck in one sentence: the resource that is used to the fullest.
pub fn bottleneck(run: &Run, usage: &[Usage]) -> String {
    let layout = run.layout;
    let fullness = |track: usize| {
        let Usage { load, setup, closed, .. } = usage[track];
        share(load + setup, run.span.length() - closed) / layout.tracks[track].capacity.places() as f64
    };
    let busiest = (0..usage.len()).rev().max_by(|&a, &b| fullness(a).total_cmp(&fullness(b))).unwrap_or(0);
    let name = &layout.tracks[busiest].id;
    let used = percent(fullness(busiest));
    let kind = if layout.stations()[busiest] { "station" } else { "track" };
    if let Some(carriers) = layout.carriers.filter(|&carriers| carriers < run.orders.len() as u64) {
        let carried: Time = (0..run.orders.len()).map(|item| run.on_floor(item).length()).sum();
        let in_use = (share(carried, run.span.length()) / carriers as f64).min(1.0);
        if in_use > fullness(busiest) {
            let in_use = percent(in_use);
            return format!(
                "The bottleneck is the carrier limit of {carriers}: carriers are in use {in_use} of the time, and the busiest {kind}, {name}, {used}."
            );
        }
    }
    let time = if usage[busiest].closed > Time::ZERO { "its open time" } else { "the time" };
    let setups = if usage[busiest].setup > Time::ZERO { ", set-ups included" } else { "" };
    match fullness(busiest) {
        0.5.. => format!("The bottleneck is {name}: this {kind} is in use {used} of {time}{setups}."),
        0.001.. => format!(
            "The busiest {kind} is {name}, in use only {used} of {time}{setups}, so the length of the routes matters more than any one bottleneck."
        ),
        _ => "Nothing on the floor is a bottleneck.".into(),
    }
}
