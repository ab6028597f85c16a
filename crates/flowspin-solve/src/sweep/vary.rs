//! `--vary WHAT=VALUES`, and the layouts that several of them multiply to.

use flowspin_model::fault::{quoted, suggest};
use flowspin_model::layout::Capacity;
use flowspin_model::sweep::{Setting, Values};
use flowspin_model::{Time, limits};

use crate::error::Error;
use crate::layout::Layout;

const MOST_ROWS: usize = 10_000;
/// How many of the nearest rows are asked for a schedule to start from.
const NEIGHBOURS: usize = 12;
const FORM: &str = "write items, carriers, capacity:TRACK or time:TRACK, then =2..6 or =2,4,8";

#[derive(Clone, Copy, PartialEq)]
enum What {
    Items,
    Carriers,
    Capacity(usize),
    Time(usize),
}

struct Axis {
    name: String,
    what: What,
    settings: Vec<Setting>,
}

/// The rows of a sweep. The last axis changes fastest.
pub struct Grid {
    pub base: flowspin_model::Layout,
    axes: Vec<Axis>,
}

/// A message and its help.
type Problem = (String, String);

fn what(layout: &flowspin_model::Layout, name: &str) -> Result<What, Problem> {
    let track = |id: &str| {
        let unknown = || {
            (
                format!("the track {} is unknown", quoted(id)),
                suggest(id, layout.tracks.iter().map(|track| track.id.as_str())),
            )
        };
        layout.tracks.iter().position(|track| track.id == id).ok_or_else(unknown)
    };
    match name.split_once(':') {
        None if name == "items" => Ok(What::Items),
        None if name == "carriers" => Ok(What::Carriers),
        Some(("capacity", id)) => track(id).map(What::Capacity),
        Some(("time", id)) => {
            let (number, mut steps) = (track(id)?, layout.products.iter().flat_map(|product| &product.steps));
            let offered = |step: &flowspin_model::layout::Step| {
                layout.tracks[number].actions.iter().any(|action| action == step.action())
            };
            if layout.stations()[number] && !steps.any(|step| step.at.is_none() && step.time.is_none() && offered(step))
            {
                return Err((
                    format!("every step at {} has a time of its own", quoted(id)),
                    "edit those times in the layout".into(),
                ));
            }
            Ok(What::Time(number))
        }
        _ => Err((format!("{} cannot be varied", quoted(name)), FORM.into())),
    }
}

fn setting(what: What, text: &str) -> Result<Setting, Problem> {
    let (number, is_time) = (text.parse::<Time>(), matches!(what, What::Time(_)));
    let largest = if what == What::Items { limits::ITEMS as i64 } else { limits::TIME };
    match number {
        Ok(number) if number > Time::whole(largest) => {
            Err((format!("{number} is above the limit of {largest}"), "use less".into()))
        }
        Ok(number) if is_time || number.to_whole().is_some_and(|count| count > 0) => Ok(Setting::Number(number)),
        Err(error) if is_time => Err((format!("{} {error}", quoted(text)), error.help().into())),
        _ if what != What::Items && text.trim().eq_ignore_ascii_case("unlimited") => Ok(Setting::Unlimited),
        _ => Err((format!("{} is not a whole number from 1", quoted(text)), FORM.into())),
    }
}

fn axis(layout: &flowspin_model::Layout, text: &str) -> Result<Axis, Problem> {
    let (name, values) = text.rsplit_once('=').ok_or_else(|| ("it has no values".to_string(), FORM.into()))?;
    let (what, mut settings) = (what(layout, name)?, Vec::new());
    for part in values.split(',') {
        match part.split_once("..").map(|(from, to)| (setting(what, from), setting(what, to))) {
            None => settings.push(setting(what, part)?),
            Some((Ok(Setting::Number(from)), Ok(Setting::Number(to)))) if from <= to => {
                let numbers = (0..).map(|step| from + Time::whole(step)).take_while(|&number| number <= to);
                settings.extend(numbers.take(MOST_ROWS + 1).map(Setting::Number));
            }
            Some((from, to)) => {
                from.and(to)?;
                return Err((format!("{} is no range", quoted(part)), "write two numbers, the smaller first".into()));
            }
        }
    }
    Ok(Axis { name: name.into(), what, settings })
}

impl Grid {
    /// `base` has its orders as listed, so that `items` can repeat them.
    pub fn new(base: flowspin_model::Layout, varied: &[String]) -> Result<Grid, Error> {
        let mut grid = Grid { base, axes: Vec::new() };
        for text in varied {
            let refuse = |(message, help): Problem| Error::usage(format!("--vary {}: {message}", quoted(text)), help);
            let axis = axis(&grid.base, text).map_err(refuse)?;
            if grid.axes.iter().any(|other| other.what == axis.what) {
                return Err(refuse(("this is varied twice".into(), "list all its values in one --vary".into())));
            }
            grid.axes.push(axis);
            if grid.row_count() > MOST_ROWS {
                return Err(refuse((format!("this makes more than {MOST_ROWS} rows"), "use fewer values".into())));
            }
        }
        Ok(grid)
    }

    pub fn row_count(&self) -> usize {
        self.axes.iter().map(|axis| axis.settings.len()).product()
    }

    fn positions(&self, mut row: usize) -> Vec<usize> {
        let mut positions = vec![0; self.axes.len()];
        for (position, axis) in positions.iter_mut().zip(&self.axes).rev() {
            (*position, row) = (row % axis.settings.len(), row / axis.settings.len());
        }
        positions
    }

    /// The rows nearest to one, among those that have a schedule.
    pub fn nearest(&self, row: usize, has_schedule: impl Fn(usize) -> bool) -> Vec<usize> {
        let (own, mut others) = (self.positions(row), (0..self.row_count()).collect::<Vec<_>>());
        others.sort_by_cached_key(|&other| {
            own.iter().zip(self.positions(other)).map(|(a, b)| a.abs_diff(b)).sum::<usize>()
        });
        others.into_iter().take(NEIGHBOURS * NEIGHBOURS).filter(|&other| has_schedule(other)).take(NEIGHBOURS).collect()
    }

    pub fn values(&self, row: usize) -> Values {
        Values(
            self.axes
                .iter()
                .zip(self.positions(row))
                .map(|(axis, at)| (axis.name.clone(), axis.settings[at]))
                .collect(),
        )
    }

    pub fn description(&self, row: usize) -> flowspin_model::Layout {
        let mut layout = self.base.clone();
        for (axis, at) in self.axes.iter().zip(self.positions(row)) {
            let number = if let Setting::Number(number) = axis.settings[at] { Some(number) } else { None };
            let count = number.and_then(Time::to_whole);
            match axis.what {
                What::Items => layout.set_items(count.unwrap_or(1) as usize),
                What::Carriers => layout.carriers = count,
                What::Capacity(track) => {
                    layout.tracks[track].capacity = count.map_or(Capacity::Unlimited, Capacity::Places)
                }
                What::Time(track) => layout.tracks[track].time = number,
            }
        }
        layout
    }

    pub fn layout(&self, row: usize) -> Result<Layout, Error> {
        Layout::compile(self.description(row), &format!("the row {}", self.values(row)), "")
    }
}
