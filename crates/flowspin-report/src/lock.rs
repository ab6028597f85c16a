//! The report of a search that has no schedule: where the floor locks, and what to lift off. It needs no scripts.

use flowspin_model::jam::{Standing, Wait};
use flowspin_model::{NoSchedule, Plan, Plant, Status};
use serde_json::{Value, json};

use crate::drawing::{draw, shows_a_flow};
use crate::lock_picture::{Scene, circle, floor};
use crate::page::render;
use crate::wording::Wording;

fn product(plant: &Plant, item: usize) -> &str {
    &plant.layout.products[plant.items[item].product].id
}

/// What an item of a jam waits for, and who is in its way.
fn wait_text(scene: &Scene, wait: &Wait) -> String {
    /// So many of the items on a full track are named.
    const NAMED: usize = 4;
    let room = |&track: &usize| {
        let queue = &scene.standing.queues[track];
        let mut names: Vec<String> = queue.iter().take(NAMED).map(|&other| scene.words.item(other)).collect();
        names.extend((queue.len() > NAMED).then(|| format!("and {} more", queue.len() - NAMED)));
        format!("{} (held by {})", scene.layout.tracks[track].id, names.join(", "))
    };
    match wait {
        Wait::Behind(other) => format!("{}, ahead of it, to move on", scene.words.item(*other)),
        Wait::ForRoom(tracks) => format!("room on {}", tracks.iter().map(room).collect::<Vec<_>>().join(" or ")),
    }
}

fn item_row(plant: &Plant, scene: &Scene, item: usize) -> Value {
    json!({
        "tag": item,
        "name": scene.words.item(item),
        "product": product(plant, item),
        "track": scene.standing.on[item].map(|track| &plant.layout.tracks[track].id),
        "wait": scene.jam.get(&item).map(|wait| wait_text(scene, wait)),
        "lift": scene.lift_off.contains(&item),
    })
}

/// The picture and the table of the floor at one moment.
fn section(plant: &Plant, scene: &Scene) -> Value {
    let picture = if shows_a_flow(&plant.layout) { Some(floor(scene, draw(&plant.layout))) } else { circle(scene) };
    let rows: Vec<Value> = scene.on_floor().map(|item| item_row(plant, scene, item)).collect();
    json!({"picture": picture, "rows": rows, "jammed": scene.jam.len()})
}

/// `found` comes from a search on `plant`.
pub fn lock_page(plant: &Plant, found: &NoSchedule) -> String {
    let layout = &plant.layout;
    let words = Wording::new(layout);
    let lift_off = found.lift_off.as_deref().unwrap_or_default();
    let now = Scene::new(layout, &words, Standing::new(plant), lift_off);
    let way_in = Plan::from_moves(plant, &found.moves_to_lock).filter(|plan| !plan.turns.is_empty());
    let later = way_in.map(|plan| Scene::new(layout, &words, Standing::after(plant, &plan), lift_off));
    let moves = found.moves_to_lock.iter().map(|step| {
        json!({
            "time": words.moment_with_unit(step.time),
            "name": words.item(step.item),
            "product": product(plant, step.item),
            "action": step.action(),
        })
    });
    let mut sections = vec![section(plant, &now)];
    sections.extend(later.as_ref().map(|scene| section(plant, scene)));
    let values = json!({
        "name": layout.name,
        "now": words.moment_with_unit(layout.now()),
        "proved": found.status == Status::Infeasible,
        "on_floor": plant.on_floor,
        "locked": !now.jam.is_empty(),
        "jammed": later.as_ref().unwrap_or(&now).jam.len(),
        "lift_off": lift_off.iter().map(|&item| item_row(plant, &now, item)).collect::<Vec<_>>(),
        "fewest": found.lift_off_is_fewest,
        "moves": moves.collect::<Vec<_>>(),
        "sections": sections,
        "engine": found.engine,
        "stopped_by": found.stopped_by,
        "seconds": format!("{:.1}", found.stats.seconds),
    });
    render(include_str!("../templates/lock.html.tera"), &values)
}
