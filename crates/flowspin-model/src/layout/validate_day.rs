//! Faults of meaning in the clock, the calendars, the set-ups and the weights of a layout.

use std::collections::BTreeSet;
use std::fmt::Display;

use super::{Calendar, Capacity, Layout, Opening, Setup, Track};
use crate::fault::{Fault, MOST_FAULTS, quoted, suggest};
use crate::{Clock, Moment, Time, limits};

type Path<'p> = &'p [&'p dyn Display];

struct Validator<'a> {
    layout: &'a Layout,
    families: BTreeSet<&'a str>,
    faults: Vec<Fault>,
}

pub fn faults(layout: &Layout) -> Vec<Fault> {
    if period_count(layout) > limits::PERIODS {
        let message = format!("the calendars have more periods than the limit of {}", limits::PERIODS);
        return vec![Fault::new(message, "write what recurs as weekly shifts, or with `every`").at(&[&"calendars"])];
    }
    let families = layout.products.iter().flat_map(|product| {
        let own = product.family.as_ref().unwrap_or(&product.id).as_str();
        (0..product.steps.len()).map(|step| product.family_of(step)).chain([own])
    });
    let mut validator = Validator { layout, families: families.collect(), faults: Vec::new() };
    validator.clock();
    validator.calendar_name(&[&"calendar"], layout.calendar.as_ref());
    for (name, calendar) in &layout.calendars {
        validator.calendar(name, calendar);
    }
    for (index, (track, is_station)) in layout.tracks.iter().zip(layout.stations()).enumerate() {
        validator.calendar_name(&[&"tracks", &index, &"calendar"], track.calendar.as_ref());
        validator.closed(&[&"tracks", &index], &format!("track {}", quoted(&track.id)), &track.closed);
        if let Some(setup) = &track.setup {
            validator.setup(&[&"tracks", &index, &"setup"], track, is_station, setup);
        }
    }
    for (name, station) in layout.state.iter().flat_map(|state| &state.stations) {
        if let Some(family) = &station.set_for {
            validator.family(&[&"state", &"stations", name, &"set_for"], family);
        }
    }
    validator.weights();
    validator.faults
}

fn period_count(layout: &Layout) -> usize {
    let in_calendar = |calendar: &Calendar| calendar.open.as_ref().map_or(0, Vec::len) + calendar.closed.len();
    let added = |track: &Track| {
        let calendar = track.calendar.as_ref().or(layout.calendar.as_ref()).and_then(|name| layout.calendars.get(name));
        track.closed.len() + calendar.map_or(0, |calendar| calendar.closed.len())
    };
    let with_own = layout.tracks.iter().filter(|track| !track.closed.is_empty());
    layout.calendars.values().map(in_calendar).chain(with_own.map(added)).sum()
}

impl Validator<'_> {
    fn report(&mut self, path: Path, message: String, help: &str) {
        if self.faults.len() < MOST_FAULTS {
            self.faults.push(Fault::new(message, help).at(path));
        }
    }

    fn clock(&mut self) {
        let Layout { begins, time_zone, time_unit, .. } = self.layout;
        match begins {
            Some(begins) => self.faults.extend(Clock::new(begins, time_zone.as_deref(), time_unit.as_deref()).err()),
            None if time_zone.is_some() => {
                self.report(&[&"time_zone"], "there is a time zone, but no `begins`".into(), "add the date of time 0");
            }
            None => {}
        }
    }

    fn calendar_name(&mut self, path: Path, name: Option<&String>) {
        let calendars = &self.layout.calendars;
        if let Some(name) = name.filter(|name| !calendars.contains_key(*name) && self.faults.len() < MOST_FAULTS) {
            let help = suggest(name, calendars.keys().map(String::as_str));
            self.report(path, format!("the calendar {} is unknown", quoted(name)), &help);
        }
    }

    fn calendar(&mut self, name: &str, calendar: &Calendar) {
        let called = format!("calendar {}", quoted(name));
        self.closed(&[&"calendars", &name], &called, &calendar.closed);
        let open = calendar.open.as_deref().unwrap_or_default();
        let takes_time = |opening: &Opening| !matches!(opening, Opening::Period([from, to]) if from == to);
        if (calendar.open.is_some() || calendar.every.is_some()) && !open.iter().any(takes_time) {
            let help = "list its periods in `open`; a calendar with neither `open` nor `every` is always open";
            self.report(&[&"calendars", &name, &"open"], format!("{called} is never open"), help);
        }
        for (index, opening) in open.iter().enumerate() {
            let (problem, help) = match (opening, calendar.every) {
                (Opening::Shift(_), Some(_)) => {
                    ("a weekly shift beside `every`", "leave out `every`, or write [from, to]")
                }
                (Opening::Shift(_), None) if self.layout.begins.is_none() => {
                    ("a weekly shift, but the layout has no `begins`", "add \"begins\": the date of time 0")
                }
                (Opening::Period(_), None) => ("an open period, but no `every`", "add the length of the cycle"),
                (Opening::Period([from, to]), _) if to < from => {
                    ("an open period that ends before it begins", "write one that spans the cycle's end as two")
                }
                (Opening::Period([_, to]), Some(every)) if *to > every || every == Time::ZERO => {
                    ("an open period that does not lie within `every`", "write one that spans the cycle's end as two")
                }
                _ => continue,
            };
            self.report(&[&"calendars", &name, &"open", &index], format!("{called} has {problem}"), help);
        }
    }

    fn closed(&mut self, owner: Path, called: &str, closed: &[[Moment; 2]]) {
        for (index, _) in closed.iter().enumerate().filter(|(_, [from, to])| to.time < from.time) {
            let message = format!("a closed period of {called} ends before it begins");
            self.report(&[owner, &[&"closed", &index]].concat(), message, "write it as [from, to]");
        }
    }

    fn setup(&mut self, path: Path, track: &Track, is_station: bool, setup: &Setup) {
        let name = quoted(&track.id);
        if !is_station {
            self.report(path, format!("track {name} has a `setup`, but is no station"), "remove it, or add `actions`");
        } else if track.capacity != Capacity::Places(1) {
            let message = format!("station {name} has a `setup`, so its capacity must be 1");
            self.report(path, message, "write each of its places as a station of its own");
        }
        for family in setup.to.keys() {
            self.family(&[path, &[&"to", family]].concat(), family);
        }
        for (old, row) in &setup.from {
            self.family(&[path, &[&"from", old]].concat(), old);
            for new in row.keys() {
                self.family(&[path, &[&"from", old, new]].concat(), new);
            }
        }
    }

    fn family(&mut self, path: Path, name: &str) {
        if !self.families.contains(name) && self.faults.len() < MOST_FAULTS {
            let help = suggest(name, self.families.iter().copied());
            self.report(path, format!("no product or step has the family {}", quoted(name)), &help);
        }
    }

    fn weights(&mut self) {
        for (index, order) in self.layout.orders.iter().enumerate() {
            if let Some(weight) = order.weight.filter(|weight| !(1..=limits::WEIGHT).contains(weight)) {
                let message = format!("the weight {weight} is not from 1 to {}", limits::WEIGHT);
                self.report(&[&"orders", &index, &"weight"], message, "an order that is never late needs no `due`");
            }
        }
    }
}
