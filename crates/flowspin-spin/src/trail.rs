//! Trails of the timed model: their form, and the plan that they replay to.

use std::collections::HashMap;

use flowspin_model::plant::{NEVER, Place};
use flowspin_model::{Plan, Plant, Turn};

use crate::error::Error;
use crate::replay::{Printout, TimedMove};

/// The first field of the line in which our C code puts the model's fingerprint.
const MARK: i32 = -9;
/// pan has at most this many processes.
const PROCESSES: i32 = 256;

pub fn unusable(message: String) -> Error {
    Error::Input { message, help: "use a whole cost_*.trail file that this folder's pan wrote" }
}

/// Checks the form of a trail's text, and returns the mark of its model if it has one.
pub fn inspect(name: &str, text: &str) -> Result<Option<u32>, Error> {
    let mut mark = None;
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let fields: Vec<Option<i32>> = line.trim().split(':').map(|field| field.parse().ok()).collect();
        match fields[..] {
            [Some(MARK), Some(model), Some(_)] => mark = Some(model as u32),
            [Some(..0), Some(_), Some(_)] | [Some(_), Some(0..PROCESSES), Some(0..)] => {}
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

impl Trail {
    /// Reads what the replay of the trail `name` printed.
    pub fn of(plant: &Plant, name: &str, printout: &Printout<TimedMove>) -> Result<Trail, Error> {
        Ok(Trail {
            plan: plan(plant, name, &printout.moves)?,
            put_off: put_off(plant, printout),
            carriers: printout.choices.first().map_or(plant.carriers, |choice| choice.carriers as usize),
            answers: printout.choices.iter().map(|choice| choice.moves).collect(),
        })
    }
}

/// The turn for a printed move, if it fits its item's route. `places` has nothing for an item that has finished.
fn follow(plant: &Plant, places: &mut [Option<Place>], printed: &TimedMove) -> Option<Turn> {
    let place = places.get_mut(usize::try_from(printed.item).ok()?)?;
    let from = place.take()?;
    let hop = u32::try_from(printed.hop).ok();
    let fits = match hop {
        Some(hop) => plant.routes.hop_ids(from).contains(&hop),
        None => plant.routes.finishes(from),
    };
    if !fits || !(0..NEVER).contains(&printed.time) {
        return None;
    }
    *place = hop.map(|hop| plant.routes.hop(hop).next);
    Some(Turn { time: printed.time, item: printed.item as u32, hop })
}

/// Every item must finish, because pan ends a replay that does not fit without a word.
fn plan(plant: &Plant, name: &str, moves: &[TimedMove]) -> Result<Plan, Error> {
    let mut places: Vec<_> = plant.items.iter().map(|item| Some(item.origin)).collect();
    let turns: Vec<Turn> = moves.iter().map_while(|printed| follow(plant, &mut places, printed)).collect();
    let finished = turns.iter().filter(|turn| turn.hop.is_none()).count();
    let items = plant.items.len();
    if finished < items || turns.len() < moves.len() {
        let moves = turns.len();
        return Err(unusable(format!(
            "{name} is cut off or belongs to another model: it ends after {moves} moves, with {finished} of {items} items finished"
        )));
    }
    Ok(Plan { turns })
}

/// See [`Trail::put_off`]. Points in the replay are counted in moves made.
fn put_off(plant: &Plant, printout: &Printout<TimedMove>) -> Vec<bool> {
    let mut waits = printout.choices.iter().filter(|choice| !choice.moves).peekable();
    let mut last_wait = HashMap::new();
    let mut arrivals = vec![None; plant.items.len()];
    let mut last_launch = 0;
    let mut put_off = Vec::new();
    for (moves_before, printed) in printout.moves.iter().enumerate() {
        while let Some(wait) = waits.next_if(|wait| wait.moves_before <= moves_before) {
            last_wait.insert((wait.item, wait.hop), wait.moves_before);
        }
        let arrival = arrivals[printed.item as usize].replace(moves_before + 1);
        let since = arrival.unwrap_or(last_launch);
        if arrival.is_none() {
            last_launch = moves_before + 1;
        }
        put_off.push(last_wait.get(&(printed.item, printed.hop)).is_some_and(|&wait| wait >= since));
    }
    put_off
}

#[cfg(test)]
mod tests {
    use flowspin_model::Layout;
    use flowspin_testkit::{mutated, seeded};

    use super::*;

    const REPLAY: &[u8] = b"MOVE 0 0 0\nMOVE 1 0 -1\nMOVE 1 1 0\nMOVE 2 1 -1\n";

    fn read(replay: &[u8]) -> Result<Plan, Error> {
        read_trail(replay).map(|trail| trail.plan)
    }

    fn read_trail(replay: &[u8]) -> Result<Trail, Error> {
        let plant = Plant::new(Layout::parse("probe", include_str!("../templates/probe.json")).unwrap()).unwrap();
        let mut printed = Printout::default();
        String::from_utf8_lossy(replay).lines().for_each(|line| printed.read(line));
        Trail::of(&plant, "trail", &printed)
    }

    #[test]
    fn a_replay_must_finish_every_item() {
        assert_eq!(read(REPLAY).unwrap().turns.last().unwrap().time, 2);
        assert!(read(&REPLAY[..REPLAY.len() - 12]).is_err());
    }

    #[test]
    fn a_launch_is_put_off_only_by_a_wait_since_the_launch_before_it() {
        let early =
            read_trail(b"CHOICE 2 1 0 0\nCHOICE 2 0 0 1\nMOVE 0 0 0\nMOVE 1 0 -1\nMOVE 1 1 0\nMOVE 2 1 -1").unwrap();
        assert_eq!(early.put_off, [false; 4]);
        assert_eq!(early.answers, [false, true]);
        let late = read_trail(b"MOVE 0 0 0\nMOVE 1 0 -1\nCHOICE 1 1 0 0\nMOVE 1 1 0\nMOVE 2 1 -1").unwrap();
        assert_eq!(late.put_off, [false, false, true, false]);
        assert_eq!(late.carriers, 1);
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
