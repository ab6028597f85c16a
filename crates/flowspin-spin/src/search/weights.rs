//! The weights of the beam search's score, and how they vary from run to run.
//! `templates/spin/fs_neighbourhood.h` says what each one weighs.

use fastrand::Rng;

use crate::pan::Run;

/// A weight's starting point, and the range that it may drift in.
struct Span {
    usual: f64,
    least: f64,
    most: f64,
}

const SOFTNESS: Span = Span { usual: 0.04, least: 0.005, most: 0.4 };
const PROGRESS: Span = Span { usual: 0.7, least: 0.02, most: 20.0 };
const BACKLOG: Span = Span { usual: 0.6, least: 0.0, most: 1.0 };
const IMPATIENCE: Span = Span { usual: 0.15, least: 0.003, most: 1.0 };
const DUE_DATES: Span = Span { usual: 4.0, least: 0.1, most: 100.0 };

/// The largest factor by which a weight changes: from the usual weights, and from a set that has done well.
const WIDE_SPREAD: f64 = 3.0;
const NARROW_SPREAD: f64 = 1.7;
/// The result is most sensitive to the carriers, so their spread is taken to this power.
const CARRIER_DAMPING: f64 = 0.4;
/// The carriers drift upwards, since a search starts from dives with few of them.
const CARRIER_DRIFT: f64 = 1.05;
/// The backlog is a share that may be 0, so it moves by steps: this much of the factor's logarithm.
const BACKLOG_STEP: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct Weights {
    /// The carrier limit, unrounded so that small changes add up.
    carriers: f64,
    softness: f64,
    progress: f64,
    backlog: f64,
    impatience: f64,
    due_dates: f64,
}

impl Span {
    fn clamp(&self, value: f64) -> f64 {
        value.clamp(self.least, self.most)
    }
}

impl Weights {
    /// A wide variation of the usual weights.
    pub fn any(carriers: usize, most_carriers: usize, random: &mut Rng) -> Weights {
        let usual = Weights {
            carriers: carriers.max(1) as f64,
            softness: SOFTNESS.usual,
            progress: PROGRESS.usual,
            backlog: BACKLOG.usual,
            impatience: IMPATIENCE.usual,
            due_dates: DUE_DATES.usual,
        };
        usual.varied(WIDE_SPREAD, most_carriers, random)
    }

    /// A narrow variation of these weights.
    pub fn nearby(self, most_carriers: usize, random: &mut Rng) -> Weights {
        self.varied(NARROW_SPREAD, most_carriers, random)
    }

    fn varied(self, spread: f64, most_carriers: usize, random: &mut Rng) -> Weights {
        let mut factor = || spread.powf(2.0 * random.f64() - 1.0);
        Weights {
            carriers: (self.carriers * CARRIER_DRIFT * factor().powf(CARRIER_DAMPING)).clamp(1.0, most_carriers as f64),
            softness: SOFTNESS.clamp(self.softness * factor()),
            progress: PROGRESS.clamp(self.progress * factor()),
            backlog: BACKLOG.clamp(self.backlog + BACKLOG_STEP * factor().ln()),
            impatience: IMPATIENCE.clamp(self.impatience * factor()),
            due_dates: DUE_DATES.clamp(self.due_dates * factor()),
        }
    }

    pub fn carriers(self) -> usize {
        self.carriers.round() as usize
    }

    /// Sets the score of a run. `pace` is the number of items that should be under way at once.
    pub fn apply(self, run: Run, pace: f64) -> Run {
        let thousandths = |value: f64| (1000.0 * value).round() as i64;
        run.set("FS_SOFTNESS", thousandths(self.softness))
            .set("FS_PROGRESS", thousandths(self.progress))
            .set("FS_BACKLOG", thousandths(self.backlog))
            .set("FS_IMPATIENCE", thousandths(self.impatience))
            .set("FS_DUE_DATES", thousandths(self.due_dates))
            .set("FS_PACE", thousandths(pace))
    }
}
