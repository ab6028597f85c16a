//! Items, moments and lengths of time, as a planner reads them. `templates/report/clock.js` writes times alike.

use std::collections::HashMap;

use flowspin_model::{Clock, Layout, Time, clock};

pub struct Wording {
    pub clock: Option<Clock>,
    unit: String,
    /// By item: its order's number, if it has one. Items that share one are counted, as in `SO-7 #2`.
    pub numbers: Vec<Option<String>>,
}

fn numbers(layout: &Layout) -> Vec<Option<String>> {
    let mut sizes: HashMap<&str, usize> = HashMap::new();
    for id in layout.items().filter_map(|order| order.id.as_deref()) {
        *sizes.entry(id).or_default() += 1;
    }
    let mut seen: HashMap<&str, usize> = HashMap::new();
    let mut numbers = Vec::new();
    for order in layout.items() {
        numbers.push(order.id.as_deref().map(|id| {
            let count = seen.entry(id).or_default();
            *count += 1;
            if sizes[id] > 1 { format!("{id} #{count}") } else { id.into() }
        }));
    }
    numbers
}

impl Wording {
    pub fn new(layout: &Layout) -> Wording {
        Wording { clock: layout.clock(), unit: layout.time_unit.clone().unwrap_or_default(), numbers: numbers(layout) }
    }

    /// An item within a sentence.
    pub fn item(&self, item: usize) -> String {
        self.numbers[item].clone().unwrap_or_else(|| format!("item {item}"))
    }

    /// A date with its weekday, or else a bare number.
    pub fn moment(&self, time: Time) -> String {
        match self.clock.as_ref().and_then(|clock| clock.local(time)) {
            Some(local) => format!("{} {}", local.strftime("%a"), clock::written(local)),
            None => time.to_string(),
        }
    }

    /// `2 d 3 h 10 min` where there is a clock, or else a bare number.
    pub fn length(&self, time: Time) -> String {
        let Some(clock) = &self.clock else { return time.to_string() };
        let mut seconds = (time.thousandths() * i128::from(clock.seconds_per_unit) + 500) / 1000;
        // A thousandth of an hour is 3.6 s, so a whole minute that fits the time wins.
        let whole_minutes = (seconds + 30) / 60 * 60;
        if i64::try_from(whole_minutes).is_ok_and(|whole| clock.duration(whole) == time) {
            seconds = whole_minutes;
        }
        if seconds == 0 || (clock.seconds_per_unit == 1 && seconds < 60) {
            return self.in_unit(time);
        }
        let mut parts = Vec::new();
        for (size, unit) in [(86_400, "d"), (3600, "h"), (60, "min"), (1, "s")] {
            if seconds >= size {
                parts.push(format!("{} {unit}", seconds / size));
            }
            seconds %= size;
        }
        parts.join(" ")
    }

    /// The same, but never without the layout's unit.
    pub fn length_with_unit(&self, time: Time) -> String {
        if self.clock.is_some() { self.length(time) } else { self.in_unit(time) }
    }

    /// The same as [`Self::moment`], but never without the layout's unit.
    pub fn moment_with_unit(&self, time: Time) -> String {
        if self.clock.is_some() { self.moment(time) } else { self.in_unit(time) }
    }

    fn in_unit(&self, time: Time) -> String {
        format!("{time} {}", self.unit).trim_end().into()
    }
}
