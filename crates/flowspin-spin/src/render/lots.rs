//! The stays of lots that share their routes with lots of other sizes.

use std::collections::{BTreeMap, HashMap};

use flowspin_model::plant::{Hop, Place};
use flowspin_model::{Plant, Tick};
use tera::Context;

use super::text::{NUMBERS_PER_LINE, entries, row_or_none};

#[derive(Default)]
pub struct Lots {
    /// By item: where the stays of its lot begin.
    pub first_stay: Vec<usize>,
    /// By hop: which of a lot's stays it takes. Empty if no hop depends on the item.
    stay_of_hop: Vec<Option<usize>>,
    stays: Vec<Tick>,
}

impl Lots {
    pub fn new(plant: &Plant) -> Lots {
        let mut lots = Lots { first_stay: vec![0; plant.items.len()], ..Lots::default() };
        if plant.piece_times.is_empty() {
            return lots;
        }
        let mut items_by_graph: BTreeMap<Place, Vec<usize>> = BTreeMap::new();
        for (number, item) in plant.items.iter().enumerate() {
            items_by_graph.entry(plant.routes.graph_of(item.origin).start).or_default().push(number);
        }
        for graph in plant.routes.graphs() {
            let items = items_by_graph.remove(&graph.start).unwrap_or_default();
            let samples = lots.add_hops(graph.flat_map(|place| plant.routes.hops(place)));
            let mut first_by_size = BTreeMap::new();
            for item in items {
                lots.first_stay[item] = *first_by_size.entry(plant.items[item].pieces).or_insert_with(|| {
                    let first = lots.stays.len();
                    lots.stays.extend(samples.iter().map(|hop| plant.stay(item, hop)));
                    first
                });
            }
        }
        lots
    }

    /// Numbers the times per piece in one graph, and returns a hop for each.
    fn add_hops<'a>(&mut self, hops: impl Iterator<Item = &'a Hop>) -> Vec<&'a Hop> {
        let mut numbers = HashMap::new();
        let mut samples = Vec::new();
        for hop in hops {
            let number = |work| {
                *numbers.entry(work).or_insert_with(|| {
                    samples.push(hop);
                    samples.len() - 1
                })
            };
            self.stay_of_hop.push(hop.piece_work().map(number));
        }
        samples
    }

    pub fn describe(&self, context: &mut Context) {
        let stay_of_hop = self.stay_of_hop.iter().map(|&stay| row_or_none(stay).to_string());
        context.insert("has_shared_lots", &u8::from(!self.stays.is_empty()));
        context.insert("hop_lot_stays", &entries(stay_of_hop, NUMBERS_PER_LINE));
        context.insert("lot_stays", &entries(self.stays.iter().map(Tick::to_string), NUMBERS_PER_LINE));
    }
}
