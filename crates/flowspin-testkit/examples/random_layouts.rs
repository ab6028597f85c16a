//! Writes seeded random layouts for `ci/diff`. Usage: random_layouts FOLDER FIRST_SEED COUNT
//!
//! Three in four have keys of a working day.

use std::error::Error;
use std::path::Path;

use flowspin_testkit::{Size, layout, with_day};

fn main() -> Result<(), Box<dyn Error>> {
    let [folder, first, count]: [String; 3] =
        std::env::args().skip(1).collect::<Vec<_>>().try_into().map_err(|_| "usage: FOLDER FIRST_SEED COUNT")?;
    for seed in (first.parse::<u64>()?..).take(count.parse()?) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut roll = |choices| random.usize(..choices);
        let mut draws = std::iter::repeat_with(|| {
            let floor = layout(Size::SMALL, &mut roll)?;
            if seed % 4 == 0 { Some(floor) } else { with_day(floor, &mut roll) }
        });
        let drawn = draws.find_map(|drawn| drawn).expect("the draws never end");
        std::fs::write(Path::new(&folder).join(format!("random-{seed}.json")), drawn.to_json())?;
    }
    Ok(())
}
