//! Replays a trail in pan and reads the moves that the model prints.

use std::path::Path;
use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::{Plan, Plant, Turn};

use crate::{Error, pan, process};

/// A replay takes milliseconds. It runs even past the time limit, or the last schedule would be lost.
const PATIENCE: Duration = Duration::from_secs(20);

pub fn unusable(message: String) -> Error {
    Error::Input { message, help: "use a whole cost_*.trail file that this folder's pan wrote" }
}

/// Checks the form of a trail's text, and returns the mark of its model if it has one.
pub fn inspect(name: &str, text: &str) -> Result<Option<u32>, Error> {
    let mut mark = None;
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let fields: Vec<Option<i32>> = line.trim().split(':').map(|field| field.parse().ok()).collect();
        match fields[..] {
            [Some(-9), Some(model), Some(_)] => mark = Some(model as u32),
            [Some(..0), Some(_), Some(_)] | [Some(_), Some(0..256), Some(0..)] => {}
            _ => {
                let line = index + 1;
                return Err(unusable(format!(
                    "{name} is cut off or is no trail: line {line} is not `depth:process:step`"
                )));
            }
        }
    }
    Ok(mark)
}

/// The numbers on each `MOVE` line that the replay of `folder/name` prints.
pub fn replay_lines(verifier: &Path, folder: &Path, name: &str, watch: &Watch) -> Result<Vec<[i64; 3]>, Error> {
    let mut command = pan::bare_command(verifier, folder);
    command.args(["-w10", "-m100", "-S", name]);
    let (mut moves, started) = (Vec::new(), Instant::now());
    process::run(command, watch, |line| {
        moves.extend(line.and_then(move_numbers));
        started.elapsed() < PATIENCE
    })?;
    Ok(moves)
}

pub fn move_numbers(line: &str) -> Option<[i64; 3]> {
    let numbers: Option<Vec<i64>> = line.strip_prefix("MOVE ")?.split(' ').map(|word| word.parse().ok()).collect();
    numbers?.try_into().ok()
}

/// The plan in a replay's `[time, item, hop]` lines. pan ends a replay that does not fit without a word.
pub fn plan(plant: &Plant, name: &str, moves: &[[i64; 3]]) -> Result<Plan, Error> {
    let mut places: Vec<_> = plant.items.iter().map(|item| Some(item.origin)).collect();
    let mut turn = |&[time, item, hop]: &[i64; 3]| {
        let place = places.get_mut(usize::try_from(item).ok()?)?;
        let (from, hop) = (place.take()?, u32::try_from(hop).ok());
        match hop {
            Some(hop) => *place = Some(plant.routes.hop_ids(from).contains(&hop).then(|| plant.routes.hop(hop).next)?),
            None => plant.routes.finishes(from).then_some(())?,
        }
        (0..flowspin_model::plant::NEVER).contains(&time).then_some(Turn { time, item: item as u32, hop })
    };
    let turns: Vec<Turn> = moves.iter().map_while(&mut turn).collect();
    let finished = turns.iter().filter(|turn| turn.hop.is_none()).count();
    if finished < plant.items.len() || turns.len() < moves.len() {
        let (moves, items) = (turns.len(), plant.items.len());
        return Err(unusable(format!(
            "{name} is cut off or belongs to another model: it ends after {moves} moves, with {finished} of {items} items finished"
        )));
    }
    Ok(Plan { turns })
}

pub fn replay(plant: &Plant, verifier: &Path, folder: &Path, name: &str, watch: &Watch) -> Result<Plan, Error> {
    plan(plant, name, &replay_lines(verifier, folder, name, watch)?)
}

#[cfg(test)]
mod tests {
    use flowspin_model::Layout;
    use flowspin_testkit::{mutated, seeded};

    use super::*;

    const REPLAY: &[u8] = b"MOVE 0 0 0\nMOVE 1 0 -1\nMOVE 1 1 0\nMOVE 2 1 -1\n";

    fn read(replay: &[u8]) -> Result<Plan, Error> {
        let plant = Plant::new(Layout::parse("probe", include_str!("../templates/probe.json")).unwrap()).unwrap();
        plan(&plant, "trail", &String::from_utf8_lossy(replay).lines().filter_map(move_numbers).collect::<Vec<_>>())
    }

    #[test]
    fn a_replay_must_finish_every_item() {
        assert_eq!(read(REPLAY).unwrap().cost().makespan, 2);
        assert!(read(&REPLAY[..REPLAY.len() - 12]).is_err());
    }

    proptest::proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn a_damaged_trail_or_replay_is_refused_or_whole(bytes in mutated(&[REPLAY, b"-4:-4:-4\n1:1:12\n2:5:40\n-9:77:0\n"])) {
            let text = String::from_utf8_lossy(&bytes);
            if inspect("trail", &text).is_ok() {
                assert!(text.lines().all(|line| line.trim().is_empty() || line.matches(':').count() == 2));
            }
            if let Ok(plan) = read(&bytes) {
                assert_eq!(plan.turns.iter().map(|turn| turn.hop.is_some()).filter(|&hops| hops).count(), 2);
            }
        }
    }
}
