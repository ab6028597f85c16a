//! `--vary WHAT=VALUES`.

use flowspin_model::fault::{quoted, suggest};
use flowspin_model::layout::Capacity;
use flowspin_model::sweep::Setting;
use flowspin_model::{Layout, Time, decimal, limits};

/// More could not be solved in any useful time, nor read.
pub const MOST_ROWS: usize = 10_000;
/// For `calendar:TRACK`, unless the layout has a calendar of that name: the track never closes by calendar.
const ALWAYS: &str = "always";
const FORM: &str =
    "write items, carriers, capacity:TRACK, time:TRACK, setup:TRACK or calendar:TRACK, then =2..6 or =2,4,8";

#[derive(Clone, Copy, PartialEq)]
pub enum What {
    Items,
    Carriers,
    Capacity(usize),
    Time(usize),
    /// A factor on all set-up times of a station.
    Setup(usize),
    Calendar(usize),
}

pub struct Axis {
    pub name: String,
    pub what: What,
    pub settings: Vec<Setting>,
}

/// A message and its help.
pub type Problem = (String, String);

fn what(layout: &Layout, name: &str) -> Result<What, Problem> {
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
        Some(("calendar", id)) => track(id).map(What::Calendar),
        Some(("setup", id)) => match track(id)? {
            number if layout.tracks[number].setup.is_some() => Ok(What::Setup(number)),
            _ => Err((format!("{} has no set-up times", quoted(id)), "give it a `setup` in the layout".into())),
        },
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
    let number = text.parse::<Time>();
    let is_time = matches!(what, What::Time(_) | What::Setup(_));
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

fn calendar(layout: &Layout, text: &str) -> Result<Setting, Problem> {
    let known = || layout.calendars.keys().map(String::as_str).chain([ALWAYS]);
    match known().find(|&name| name == text).or_else(|| known().find(|&name| name == text.trim())) {
        Some(name) => Ok(Setting::Name(name.into())),
        None => Err((format!("the calendar {} is unknown", quoted(text)), suggest(text, known()))),
    }
}

pub fn axis(layout: &Layout, text: &str) -> Result<Axis, Problem> {
    let (name, values) = text.rsplit_once('=').ok_or_else(|| ("it has no values".to_string(), FORM.into()))?;
    let what = what(layout, name)?;
    let mut settings = Vec::new();
    for part in values.split(',') {
        if let What::Calendar(_) = what {
            settings.push(calendar(layout, part)?);
            continue;
        }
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

impl What {
    pub fn set(self, layout: &mut Layout, setting: &Setting) {
        let number = if let Setting::Number(number) = *setting { Some(number) } else { None };
        let count = number.and_then(Time::to_whole);
        match self {
            What::Items => layout.set_items(count.unwrap_or(1) as usize),
            What::Carriers => layout.carriers = count,
            What::Capacity(track) => {
                layout.tracks[track].capacity = count.map_or(Capacity::Unlimited, Capacity::Places)
            }
            What::Time(track) => layout.tracks[track].time = number,
            What::Setup(track) => {
                let factor = number.unwrap_or_default().thousandths();
                for time in layout.tracks[track].setup.iter_mut().flat_map(|setup| setup.times_mut()) {
                    let scaled = decimal::divide(time.thousandths() * factor, Time::whole(1).thousandths());
                    *time = Time::from_thousandths(scaled).min(Time::whole(limits::TIME));
                }
            }
            What::Calendar(track) => {
                layout.calendars.entry(setting.to_string()).or_default();
                layout.tracks[track].calendar = Some(setting.to_string());
            }
        }
    }
}
