//! The layout of a floor as a schedule leaves it at some moment.

use std::collections::BTreeMap;

use flowspin_model::clock::DayEnd;
use flowspin_model::fault::quoted;
use flowspin_model::layout::{FloorItem, Order, State, StationState};
use flowspin_model::schedule::{Timeline, check, replay};
use flowspin_model::timetable::Timetables;
use flowspin_model::{Layout, Moment, Schedule, Time, limits};

use crate::error::Error;

pub struct Snapshot {
    pub layout: Layout,
    /// By item: its id in the schedule.
    pub old_ids: Vec<usize>,
}

/// Reads a number or, on a layout with `begins`, a date.
pub fn moment(layout: &Layout, text: &str) -> Result<Moment, Error> {
    let refuse = |problem: &str, help: &str| Error::usage(format!("the moment {} {problem}", quoted(text)), help);
    let moment = match (Time::rounded(text), layout.clock()) {
        (Ok((time, _)), Some(clock)) => clock.as_moment(time),
        (Ok((time, _)), None) => time.into(),
        (Err(_), Some(clock)) => {
            clock.moment(text, DayEnd::Start).map_err(|fault| refuse(&fault.message, &fault.help))?
        }
        (Err(_), None) => return Err(refuse("is not a number", "a date needs a layout with `begins`")),
    };
    if moment.time < layout.now() {
        let start = layout.clock().map_or(layout.now().to_string(), |clock| clock.show(layout.now()));
        return Err(refuse("lies before the plan", &format!("give {start} or later")));
    }
    if moment.time > Time::whole(limits::TIME) {
        return Err(refuse(&format!("is above the limit of {}", limits::TIME), "give a moment within the plan"));
    }
    Ok(moment)
}

/// The state after all moves before `now`. Finished items are dropped, and those not launched yet stay orders.
pub fn snapshot(layout: &Layout, schedule: &Schedule, now: Moment) -> Result<Snapshot, Error> {
    let made = &schedule.moves[..schedule.moves.iter().take_while(|made| made.time < now.time).count()];
    let help = "mend it, or check that it was made for this layout and these --items";
    let timeline = (check(layout, schedule).and_then(|_| replay(layout, made)))
        .map_err(|violation| Error::usage(format!("the schedule is illegal: {violation}"), help))?;

    // In order of entry, each track's front item comes first.
    let mut old_ids: Vec<usize> = timeline.queues.iter().flatten().copied().collect();
    old_ids.sort_by_key(|&item| timeline.visits[item].last().map(|visit| visit.rank));
    let timetables = Timetables::new(layout);
    let all_orders: Vec<&Order> = layout.items().collect();
    let on_floor = |&item: &usize| floor_item(layout, &timeline, &timetables, item, all_orders[item], now.time);
    let items = old_ids.iter().map(on_floor).collect();

    let mut orders = Vec::new();
    let mut first = layout.floor_items().len();
    for order in &layout.orders {
        let ids = first..first + order.count as usize;
        first = ids.end;
        let outside: Vec<usize> = ids.filter(|&item| timeline.visits[item].is_empty()).collect();
        if !outside.is_empty() {
            orders.push(Order { count: outside.len() as u64, ..order.clone() });
        }
        old_ids.extend(outside);
    }

    let clock = layout.clock();
    let as_moment = |time: Time| clock.as_ref().map_or(time.into(), |clock| clock.as_moment(time));
    let mut stations = BTreeMap::new();
    for ((track, station), queue) in layout.tracks.iter().zip(&timeline.stations).zip(&timeline.queues) {
        // Where an item is still at work, the end of that says when the next set-up can begin.
        let is_at_work = queue
            .iter()
            .filter_map(|&item| timeline.visits[item].last())
            .any(|visit| visit.step.is_some() && visit.ready > now.time);
        if track.setup.is_some() {
            let since = (!is_at_work).then(|| as_moment(station.since));
            stations.insert(track.id.clone(), StationState { set_for: station.family.clone(), since });
        }
    }
    let state = State { stations, now, items };
    Ok(Snapshot { layout: Layout { state: Some(state), orders, ..layout.clone() }, old_ids })
}

fn floor_item(
    layout: &Layout,
    timeline: &Timeline,
    timetables: &Timetables,
    item: usize,
    order: &Order,
    now: Time,
) -> FloorItem {
    let (present, earlier) = timeline.visits[item].split_last().expect("an item on the floor has a visit");
    let steps = &layout.products[timeline.products[item]].steps;
    let name = |step: usize| steps[step].id.clone();
    let step = present.step.map(name);
    let mut done = layout.floor_items().get(item).map(|first| first.done.clone()).unwrap_or_default();
    done.extend(
        earlier.iter().filter_map(|visit| visit.step).map(name).filter(|name| !done.contains(name)).collect::<Vec<_>>(),
    );
    done.retain(|done| Some(done) != step.as_ref());
    let open_before = |time: Time| match timetables.of(present.track) {
        Some(timetable) => Time::from_thousandths(timetable.open_before(time.thousandths() as i64).into()),
        None => time,
    };
    FloorItem {
        order: Order { count: 1, release: Moment::default(), ..order.clone() },
        track: layout.tracks[present.track].id.clone(),
        done,
        step,
        left: (open_before(present.ready) - open_before(now)).max(Time::ZERO),
    }
}
