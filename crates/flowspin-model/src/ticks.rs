//! Time as the engines count it.

use crate::limits;

/// A time in units of the greatest common divisor of the layout's times.
pub type Tick = i64;

/// Later than any schedule, yet safe to add a few ticks sums to.
pub const NEVER: Tick = 2 * limits::TICKS;
