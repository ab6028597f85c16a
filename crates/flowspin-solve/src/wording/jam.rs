//! Whether a floor can jam, in words.

use flowspin_model::fault::printable;
use flowspin_model::{Plant, StoppedBy};

use super::table::counted;
use crate::options::Engine;
use crate::verify::{Verdict, Verification};

fn why_safe(answer: &Verification) -> String {
    match answer.smallest_ring {
        _ if !answer.safe_by_counting => {
            let searcher = if answer.engine == Engine::Spin { "Spin" } else { "flowspin" };
            format!("{searcher} searched every order of moves.")
        }
        Some(places) => format!("A jam needs a full ring of tracks, and the smallest has {places} places."),
        None => "The floor has no ring of tracks that items could fill.".into(),
    }
}

pub fn story(plant: &Plant, answer: &Verification) -> String {
    let carriers =
        if plant.carriers_bind() { format!(" and {}", counted(plant.carriers, "carrier")) } else { String::new() };
    let subject = format!("{}, with {}{carriers},", printable(&plant.layout.name), counted(answer.items, "item"));
    let waits: String = answer.waits.iter().map(|wait| format!("  {wait}\n")).collect();
    let mut text = match (answer.verdict, answer.stopped_by) {
        (Verdict::Safe, _) => format!("{subject} cannot jam, under any control.\n{}\n", why_safe(answer)),
        (Verdict::Unknown, stopped_by) => format!(
            "{subject} showed no jam before the search was stopped ({}). To finish it, raise the limit or try fewer --items.\n",
            stopped_by.unwrap_or(StoppedBy::Time)
        ),
        (Verdict::Jam, _) if answer.moves.is_empty() => format!("{subject} is jammed as it stands:\n{waits}"),
        (Verdict::Jam, _) => {
            let shortest = if answer.shortest { "the fewest possible" } else { "there may be a shorter way" };
            let mut text = format!("{subject} can jam after {} ({shortest}):\n", counted(answer.moves.len(), "move"));
            for (number, found) in (1..).zip(&answer.moves) {
                let product = printable(&plant.layout.products[plant.items[found.item].product].id);
                text += &format!("{number:4}. item {} ({product}) {}\n", found.item, found.action());
            }
            text + "Then, for good:\n" + &waits
        }
    };
    if answer.safe_carriers == 0 {
        text += "No carrier limit is proved free of jams, given the items that are on the floor.\n";
    } else if answer.verdict != Verdict::Safe || plant.carriers_bind() {
        text += &format!("It is proved free of jams with up to {}.\n", counted(answer.safe_carriers, "carrier"));
    }
    text
}
