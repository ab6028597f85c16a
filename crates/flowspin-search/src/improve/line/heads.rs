//! The earliest time of each move of a launch order, which is called its head.

use flowspin_model::Tick;
use flowspin_model::plant::Setup;

use super::flow::{Delays, FlowShop};

/// By position and move: the heads of a whole order.
pub fn fill_all_heads(shop: &FlowShop, order: &[usize], heads: &mut [Tick]) {
    for (position, &item) in order.iter().enumerate() {
        let (ahead, own) = heads.split_at_mut(position * shop.moves);
        fill_heads(shop, &order[..position], item, ahead, &mut own[..shop.moves]);
    }
}

/// The heads of an item that follows the items `before`, whose heads are `ahead`.
#[inline]
pub fn fill_heads(shop: &FlowShop, before: &[usize], item: usize, ahead: &[Tick], heads: &mut [Tick]) {
    match &shop.delays {
        Delays::None => fill_regular(shop, before.len(), item, ahead, heads, |_| 0),
        Delays::Changeovers(changeovers) => {
            fill_regular(shop, before.len(), item, ahead, heads, changeovers.between(before.last().copied(), item));
        }
        Delays::Irregular => fill_irregular(shop, before, item, ahead, heads),
    }
}

/// The head of a move of the item that is some `places` ahead of `position`, or 0 if there is none.
#[inline]
fn head_ahead(shop: &FlowShop, ahead: &[Tick], position: usize, places: usize, index: usize) -> Tick {
    position.checked_sub(places).map_or(0, |other| ahead[other * shop.moves + index])
}

/// `setup` gives the set-up before each move. It begins when the item ahead leaves.
#[inline]
fn fill_regular(
    shop: &FlowShop,
    position: usize,
    item: usize,
    ahead: &[Tick],
    heads: &mut [Tick],
    setup: impl Fn(usize) -> Tick,
) {
    let head_ahead = |places, index| head_ahead(shop, ahead, position, places, index);
    let mut time = shop.releases[item].max(head_ahead(shop.carriers, shop.moves - 1));
    for (index, (&capacity, &stay)) in shop.capacities.iter().zip(shop.stays(item)).enumerate() {
        time = time.max(head_ahead(1, index));
        if let Some(capacity) = capacity {
            time = time.max(head_ahead(capacity, index + 1) + setup(index));
        }
        heads[index] = time;
        time += stay;
    }
}

fn fill_irregular(shop: &FlowShop, before: &[usize], item: usize, ahead: &[Tick], heads: &mut [Tick]) {
    let plant = shop.plant;
    let finish = shop.moves - 1;
    let head_ahead = |places, index| head_ahead(shop, ahead, before.len(), places, index);
    let mut time = head_ahead(shop.carriers, finish);
    for (index, &id) in shop.routes[item].iter().enumerate() {
        let hop = plant.routes.hop(id);
        let room = shop.capacities[index].map_or(0, |capacity| head_ahead(capacity, index + 1));
        let station = hop.family().and_then(|_| last_work(shop, before, ahead, index)).unwrap_or(Setup::FRESH);
        heads[index] = plant.earliest_entry(item, hop, time.max(head_ahead(1, index)).max(room), station);
        time = plant.ready(item, hop, heads[index]);
    }
    heads[finish] = time.max(head_ahead(1, finish));
}

/// What the station of a move is set up for, if any of the items `before` has worked there.
fn last_work(shop: &FlowShop, before: &[usize], ahead: &[Tick], index: usize) -> Option<Setup> {
    before.iter().enumerate().rev().find_map(|(position, &item)| {
        let family = shop.plant.routes.hop(shop.routes[item][index]).family()?;
        Some(Setup { family, since: ahead[position * shop.moves + index + 1], is_held: false })
    })
}
