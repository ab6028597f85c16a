//! Writes seeded random layouts for `ci/diff`. Usage: random_layouts FOLDER FIRST_SEED COUNT
//!
//! Three in four have keys of a working day, and one in three has a state. With `running` as a last argument, all have.

use std::error::Error;
use std::path::Path;

use flowspin_testkit::{Size, crowded_floor, layout, with_day, with_state};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let all_running = arguments.pop_if(|last| last == "running").is_some();
    let [folder, first, count]: [String; 3] =
        arguments.try_into().map_err(|_| "usage: FOLDER FIRST_SEED COUNT [running]")?;
    for seed in (first.parse::<u64>()?..).take(count.parse()?) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut roll = |choices| random.usize(..choices);
        let mut draws = std::iter::repeat_with(|| {
            let floor = layout(Size::SMALL, &mut roll)?;
            if seed % 4 == 0 { Some(floor) } else { with_day(floor, &mut roll) }
        });
        let mut drawn = draws.find_map(|drawn| drawn).expect("the draws never end");
        if all_running || seed % 3 == 0 {
            drawn = if seed % 7 == 0 { crowded_floor(&mut roll) } else { with_state(drawn, &mut roll) };
        }
        std::fs::write(Path::new(&folder).join(format!("random-{seed}.json")), drawn.to_json())?;
    }
    Ok(())
}
