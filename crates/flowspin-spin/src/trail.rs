//! Replays a trail in pan and reads the moves that the model prints.

use std::collections::HashMap;
use std::path::Path;
use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::{Plan, Plant, Turn};

use crate::error::Error;
use crate::{pan, process};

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

/// What a trail of a timed model replays to.
#[derive(Clone, Default)]
pub struct Trail {
    pub plan: Plan,
    /// The carrier limit of its run.
    pub carriers: usize,
    /// For each choice of the model: true to move, false to wait.
    pub answers: Vec<bool>,
    /// For each move: whether its item had put it off. For a launch, only since the launch before it counts.
    pub put_off: Vec<bool>,
}

/// What the replay of a trail prints.
#[derive(Default)]
pub struct Replay {
    pub moves: Vec<[i64; 3]>,
    /// Carriers, item, hop and answer, after so many moves.
    choices: Vec<(usize, [i64; 4])>,
}

fn numbers<const N: usize>(line: &str, keyword: &str) -> Option<[i64; N]> {
    let numbers: Option<Vec<i64>> = line.strip_prefix(keyword)?.split(' ').map(|word| word.parse().ok()).collect();
    numbers?.try_into().ok()
}

impl Replay {
    /// Replays the trail `folder/name`.
    pub fn of(verifier: &Path, folder: &Path, name: &str, watch: &Watch) -> Result<Replay, Error> {
        let mut command = pan::bare_command(verifier, folder);
        command.args(["-w10", "-m100", "-S", name]);
        let (mut replay, started) = (Replay::default(), Instant::now());
        process::run(command, watch, |line| {
            line.into_iter().for_each(|line| replay.read(line));
            started.elapsed() < PATIENCE
        })?;
        Ok(replay)
    }

    fn read(&mut self, line: &str) {
        self.moves.extend(numbers(line, "MOVE "));
        self.choices.extend(numbers(line, "CHOICE ").map(|choice| (self.moves.len(), choice)));
    }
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

pub fn replay(plant: &Plant, verifier: &Path, folder: &Path, name: &str, watch: &Watch) -> Result<Trail, Error> {
    let Replay { moves, choices } = Replay::of(verifier, folder, name, watch)?;
    let plan = plan(plant, name, &moves)?;
    let mut waits: HashMap<[i64; 2], Vec<usize>> = HashMap::new();
    for &(before, [_, item, hop, _]) in choices.iter().filter(|(_, choice)| choice[3] == 0) {
        waits.entry([item, hop]).or_default().push(before);
    }
    let (mut arrived, mut last_launch) = (vec![None; plant.items.len()], 0);
    let put_off = |(index, &[_, item, hop]): (usize, &[i64; 3])| {
        let since =
            arrived[item as usize].replace(index + 1).unwrap_or_else(|| std::mem::replace(&mut last_launch, index + 1));
        waits.get(&[item, hop]).is_some_and(|waits| waits.iter().any(|before| (since..=index).contains(before)))
    };
    Ok(Trail {
        plan,
        put_off: moves.iter().enumerate().map(put_off).collect(),
        carriers: choices.first().map_or(plant.carriers, |(_, choice)| choice[0] as usize),
        answers: choices.iter().map(|(_, choice)| choice[3] == 1).collect(),
    })
}

#[cfg(test)]
mod tests {
    use flowspin_model::Layout;
    use flowspin_testkit::{mutated, seeded};

    use super::*;

    const REPLAY: &[u8] = b"MOVE 0 0 0\nMOVE 1 0 -1\nMOVE 1 1 0\nMOVE 2 1 -1\n";

    fn read(replay: &[u8]) -> Result<Plan, Error> {
        let plant = Plant::new(Layout::parse("probe", include_str!("../templates/probe.json")).unwrap()).unwrap();
        let mut printed = Replay::default();
        String::from_utf8_lossy(replay).lines().for_each(|line| printed.read(line));
        plan(&plant, "trail", &printed.moves)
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
