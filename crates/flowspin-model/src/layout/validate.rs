//! Faults of meaning in a layout. An empty name stands for a value that the reader has already refused.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Capacity, Layout, Product, index_by, validate_day, validate_state};
use crate::fault::{Fault, MOST_FAULTS, quoted, suggest};
use crate::limits;

impl Layout {
    /// Every fault of meaning, except in the number of items and in routes, which [`crate::Plant::new`] finds.
    pub fn faults(&self) -> Vec<Fault> {
        faults(self)
    }
}

fn faults(layout: &Layout) -> Vec<Fault> {
    if layout.tracks.len() > limits::TRACKS {
        let message = format!("{} tracks are more than the limit of {}", layout.tracks.len(), limits::TRACKS);
        return vec![Fault::new(message, "join tracks that follow each other without a switch").at(&[&"tracks"])];
    }
    let mut offers: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, track) in layout.tracks.iter().enumerate() {
        track.actions.iter().for_each(|action| offers.entry(action).or_default().push(index));
    }
    let tracks = index_by(&layout.tracks, |track| &track.id);
    let mut validator = Validator { layout, tracks, offers, untimed: FxHashSet::default(), faults: Vec::new() };
    validator.floor();
    for (index, product) in layout.products.iter().enumerate() {
        validator.product(index, product);
    }
    validator.orders();
    validator.faults.extend(validate_day::faults(layout));
    validator.faults.extend(validate_state::faults(layout));
    validator.faults
}

struct Validator<'a> {
    layout: &'a Layout,
    tracks: FxHashMap<&'a str, usize>,
    offers: FxHashMap<&'a str, Vec<usize>>,
    /// Stations whose missing time has been reported.
    untimed: FxHashSet<usize>,
    faults: Vec<Fault>,
}

type Path<'p> = &'p [&'p dyn std::fmt::Display];

impl<'a> Validator<'a> {
    fn report(&mut self, path: Path, message: String, help: &str) {
        self.faults.push(Fault::new(message, help).at(path));
    }

    fn unknown(&mut self, path: Path, kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) {
        if !name.is_empty() && self.faults.len() < MOST_FAULTS {
            self.report(path, format!("the {kind} {} is unknown", quoted(name)), &suggest(name, known));
        }
    }

    fn track_name(&mut self, path: Path, name: &str) {
        if !self.tracks.contains_key(name) {
            self.unknown(path, "track", name, self.layout.tracks.iter().map(|track| track.id.as_str()));
        }
    }

    fn repeats(&mut self, path: Path, kind: &str, ids: impl Iterator<Item = &'a String>) {
        let mut seen = FxHashSet::default();
        for (index, id) in ids.enumerate().filter(|(_, id)| !id.is_empty() && !seen.insert(*id)) {
            let message = format!("two {kind} are called {}", quoted(id));
            self.report(&[path, &[&index, &"id"]].concat(), message, "give each its own id");
        }
    }

    fn floor(&mut self) {
        let layout = self.layout;
        self.repeats(&[&"tracks"], "tracks", layout.tracks.iter().map(|track| &track.id));
        self.repeats(&[&"products"], "products", layout.products.iter().map(|product| &product.id));
        for (index, (track, station)) in layout.tracks.iter().zip(layout.stations()).enumerate() {
            if track.capacity == Capacity::Places(0) {
                let message = format!("the capacity of track {} is 0", quoted(&track.id));
                self.report(&[&"tracks", &index, &"capacity"], message, "write 1 or more, or remove the track");
            }
            if !station && track.time.is_none() {
                let message = format!("track {} has no `time`", quoted(&track.id));
                self.report(&[&"tracks", &index], message, "add its travel time, such as \"time\": 4");
            }
        }
        let nodes = layout.node_names();
        let known: FxHashSet<&str> = nodes.iter().copied().collect();
        for (key, name) in [("start", &layout.start), ("goal", &layout.goal)] {
            if !known.contains(name.as_str()) {
                self.unknown(&[&key], "node", name, nodes.iter().copied());
            }
        }
        for name in layout.nodes.keys().filter(|name| !known.contains(name.as_str())) {
            self.unknown(&[&"nodes", name], "node", name, nodes.iter().copied());
        }
        for (index, turn) in layout.forbidden_turns.iter().enumerate() {
            for (side, name) in turn.iter().enumerate() {
                self.track_name(&[&"forbidden_turns", &index, &side], name);
            }
        }
        if layout.carriers == Some(0) {
            self.report(&[&"carriers"], "there are 0 carriers".into(), "write 1 or more, or leave it out for no limit");
        }
    }

    fn product(&mut self, index: usize, product: &'a Product) {
        let steps: Path = &[&"products", &index, &"steps"];
        if product.steps.len() > limits::STEPS {
            let (name, count) = (quoted(&product.id), product.steps.len());
            let message = format!("product {name} has {count} steps, more than the limit of {}", limits::STEPS);
            return self.report(steps, message, "join steps that follow each other at one station");
        }
        self.repeats(steps, &format!("steps of {}", quoted(&product.id)), product.steps.iter().map(|step| &step.id));
        let ids = index_by(&product.steps, |step| &step.id);
        for (number, step) in product.steps.iter().enumerate() {
            let path = &[steps, &[&number]].concat();
            let called = || format!("step {} of product {}", quoted(&step.id), quoted(&product.id));
            for (position, id) in step.after.iter().enumerate().filter(|(_, id)| !ids.contains_key(id.as_str())) {
                let known = product.steps.iter().map(|step| step.id.as_str());
                self.unknown(&[path, &[&"after" as _, &position as _][..]].concat(), "step", id, known);
            }
            if let Some(at) = &step.at {
                if step.action.is_some() || step.time.is_some() {
                    let message = format!("{} has `at` beside `action` or `time`", called());
                    self.report(path, message, "`at` gives both the stations and their times: remove the other key");
                } else if at.is_empty() {
                    self.report(path, format!("{} names no station", called()), "write \"at\": {\"station\": time}");
                }
                at.keys().for_each(|id| self.track_name(&[path, &[&"at" as _, id as _][..]].concat(), id));
            } else if let Some(stations) = self.offers.get(step.action()) {
                for &track in stations.iter().filter(|&&track| self.layout.tracks[track].time.or(step.time).is_none()) {
                    if self.untimed.insert(track) {
                        let station = quoted(&self.layout.tracks[track].id);
                        let message = format!("station {station} has no `time`, and neither has {}", called());
                        self.faults.push(Fault::new(message, "give one of them a time").at(&[&"tracks", &track]));
                    }
                }
            } else if !step.action().is_empty() && self.faults.len() < MOST_FAULTS {
                let mut actions: Vec<&str> = self.offers.keys().copied().collect();
                actions.sort_unstable();
                let other = if actions.is_empty() {
                    String::new()
                } else {
                    format!(", or {}", suggest(step.action(), actions))
                };
                let message = format!("no station offers {}, which {} needs", quoted(step.action()), called());
                self.report(path, message, &format!("add it to a track's `actions`{other}"));
            }
        }
        if let Some(cycle) = cycle_on_some_route(product) {
            let names: Vec<String> = cycle.iter().chain(&cycle[..1]).map(|&s| quoted(&product.steps[s].id)).collect();
            let message = format!("the steps of {} form a cycle: {}", quoted(&product.id), names.join(" comes after "));
            let ordered =
                if product.ordered { "; `ordered` puts each step after the one listed before it" } else { "" };
            self.report(&[steps, &[&cycle[0]]].concat(), message, &format!("remove one of them from `after`{ordered}"));
        }
    }

    fn orders(&mut self) {
        let products = &self.layout.products;
        let ids = index_by(products, |product| &product.id);
        for (index, order) in self.layout.orders.iter().enumerate() {
            if !ids.contains_key(order.product.as_str()) {
                let known = products.iter().map(|product| product.id.as_str());
                self.unknown(&[&"orders", &index, &"product"], "product", &order.product, known);
            }
        }
    }
}

/// A cycle among the steps that one item may have to do.
fn cycle_on_some_route(product: &Product) -> Option<Vec<usize>> {
    let before = product.predecessors();
    let mut routes = FxHashSet::default();
    let mut firsts = product.steps.iter().filter(|step| routes.insert(&step.route));
    let has_routes = product.steps.iter().any(|step| step.route.is_some());
    firsts.find_map(|first| {
        let counts = |&step: &usize| !first.excludes(&product.steps[step]);
        let kept: Vec<Vec<usize>> = before.iter().map(|steps| steps.iter().copied().filter(counts).collect()).collect();
        cycle(&kept).filter(|_| first.route.is_some() || !has_routes)
    })
}

/// Steps of which each comes after the next, and the last after the first.
fn cycle(before: &[Vec<usize>]) -> Option<Vec<usize>> {
    let mut possible = vec![false; before.len()];
    while let Some(step) = (0..before.len()).find(|&s| !possible[s] && before[s].iter().all(|&b| possible[b])) {
        possible[step] = true;
    }
    let mut walk = vec![possible.iter().position(|&possible| !possible)?];
    loop {
        let next = *before[*walk.last()?].iter().find(|&&step| !possible[step])?;
        if let Some(first) = walk.iter().position(|&step| step == next) {
            return Some(walk.split_off(first));
        }
        walk.push(next);
    }
}
