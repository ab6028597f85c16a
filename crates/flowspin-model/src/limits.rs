//! The largest inputs that flowspin accepts. `docs/layout.md` states them for users.

pub const ITEMS: usize = 2_000;
pub const TRACKS: usize = 5_000;
/// Steps of one product.
pub const STEPS: usize = 256;
/// Sets of finished steps that one product can be in. 16 unordered steps give half as many.
pub const STAGES: usize = 1 << 17;
/// Entries in the route tables of all products together.
pub const HOPS: usize = 20_000_000;
/// A single time in a layout, in the layout's unit.
pub const TIME: i64 = 1_000_000_000;
/// The pieces of one lot.
pub const PIECES: i64 = 1_000_000_000;
/// The weight of an order.
pub const WEIGHT: u64 = 1_000_000;
/// Open and closed periods. Those of a calendar count again for each track that adds closed periods of its own.
pub const PERIODS: usize = 1_000_000;
/// How far weekly shifts are followed through changes of daylight saving.
pub const YEARS: i16 = 100;
/// Any sum of ticks that an engine forms. It leaves room to add a few such sums in 64 bits.
pub const TICKS: i64 = 1 << 59;
