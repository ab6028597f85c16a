//! The sends that fill the channels of a running floor.

use flowspin_model::Plant;
use serde::Serialize;
use tera::Context;

use super::text::comment;

/// One item that stands on the floor at the start.
#[derive(Serialize)]
struct Send {
    item: usize,
    place: u32,
    track: usize,
    /// Whether the order on its track matters.
    in_order: bool,
    product: String,
    track_name: String,
    /// The tick from which it may leave.
    ready: i64,
}

pub fn describe(plant: &Plant, context: &mut Context) {
    let mut sends = Vec::new();
    for (number, item) in plant.items.iter().enumerate() {
        let Some(start) = item.start else { break };
        sends.push(Send {
            item: number,
            place: item.origin,
            track: start.track,
            in_order: plant.tracks[start.track].fifo,
            product: comment(&plant.layout.products[item.product].id),
            track_name: comment(&plant.layout.tracks[start.track].id),
            ready: start.ready,
        });
    }
    context.insert("on_floor", &sends);
}
