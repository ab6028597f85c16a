//! Methods that find good schedules and prove nothing.

mod anneal;
mod beam;
mod blocking;
mod dispatch;
mod energy;
mod group_ends;
mod line;
mod method;
mod round;
mod score;
mod shop;
mod tuner;
mod workshop;

pub use anneal::Annealing;
pub use blocking::Blocking;
pub use line::Line;
pub use method::Method;
pub use shop::Shop;
pub use tuner::Beams;
pub use workshop::Workshop;
