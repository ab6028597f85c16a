//! Random layouts and a brute force, for flowspin's tests.

mod brute;
mod day;
mod dice;
mod mutate;
mod random;
mod running;
mod shops;

use proptest::test_runner::{Config, RngSeed};

pub use brute::{Optima, can_empty, optima};
pub use day::{on_a_working_day, with_day};
pub use mutate::mutated;
pub use random::{Size, layout, layouts};
pub use running::{crowded, crowded_floor, running, with_state};
pub use shops::{shops, workshops};

/// A seeded run of `cases` cases. PROPTEST_CASES and PROPTEST_RNG_SEED ask for a longer or another one.
pub fn seeded(cases: u32) -> Config {
    let default = Config::default();
    let given = |name| std::env::var_os(name).is_some();
    Config {
        cases: if given("PROPTEST_CASES") { default.cases } else { cases },
        rng_seed: if given("PROPTEST_RNG_SEED") { default.rng_seed } else { RngSeed::Fixed(2016) },
        failure_persistence: None,
        max_shrink_iters: 300,
        ..default
    }
}
