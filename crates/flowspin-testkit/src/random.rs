//! Small layouts that use every key of a floor.

use flowspin_model::layout::{Capacity, Discipline, Launch, Order, Product, Step, Track};
use flowspin_model::{Layout, Plant, Time};
use proptest::prelude::*;

use crate::dice::Dice;

#[derive(Clone, Copy)]
pub struct Size {
    pub items: usize,
    pub nodes: usize,
    pub longest_time: usize,
}

impl Size {
    /// Within reach of the brute force.
    pub const TINY: Size = Size { items: 3, nodes: 4, longest_time: 4 };
    /// Within quick reach of both engines.
    pub const SMALL: Size = Size { items: 5, nodes: 6, longest_time: 9 };
}

/// Sound layouts, each drawn from a list of numbers that proptest can shrink.
pub fn layouts(size: Size) -> impl Strategy<Value = Layout> {
    proptest::collection::vec(any::<u8>(), 220).prop_filter_map("no way through", move |tape| {
        let mut tape = tape.into_iter();
        layout(size, &mut |choices| usize::from(tape.next().unwrap_or(0)) % choices)
    })
}

impl Dice<'_> {
    fn track(&mut self, number: usize, [from, to]: [usize; 2], on_main_line: bool) -> Track {
        let station = self.one_in(2);
        let actions = ["a", "b", "c"].into_iter().filter(|_| station && self.one_in(2)).map(String::from).collect();
        let places = [1, 1, 1, 2, 2, 3, 0][self.below(7)];
        Track {
            id: format!("t{number}"),
            from: format!("n{from}"),
            to: format!("n{to}"),
            time: Some(if places == 0 && self.one_in(2) { Time::ZERO } else { self.time() }),
            capacity: if places == 0 { Capacity::Unlimited } else { Capacity::Places(places) },
            discipline: if self.one_in(if places == 0 { 2 } else { 4 }) { Discipline::Any } else { Discipline::Fifo },
            actions,
            pass_time: (self.below(4) < if on_main_line { 3 } else { 1 }).then(|| self.time()),
            ..Track::default()
        }
    }

    fn step(&mut self, number: usize, tracks: &[Track]) -> Step {
        let offered: Vec<&String> = tracks.iter().flat_map(|track| &track.actions).collect();
        let after = (0..number).filter(|_| self.one_in(3)).map(|before| format!("s{before}")).collect();
        let step = Step { id: format!("s{number}"), after, ..Step::default() };
        if offered.is_empty() || self.one_in(3) {
            let at = (0..=self.below(2)).map(|_| (tracks[self.below(tracks.len())].id.clone(), self.time())).collect();
            return Step { at: Some(at), ..step };
        }
        Step {
            action: Some(offered[self.below(offered.len())].clone()),
            time: self.one_in(2).then(|| self.time()),
            ..step
        }
    }
}

/// A layout drawn with `roll`, which picks a number below its argument. Nothing if a product cannot get through.
pub fn layout(size: Size, roll: &mut dyn FnMut(usize) -> usize) -> Option<Layout> {
    let mut dice = Dice { roll, longest_time: size.longest_time };
    let (nodes, ring) = (1 + dice.below(size.nodes), dice.one_in(2));
    let mut ends: Vec<[usize; 2]> = (1..nodes).map(|node| [node - 1, node]).collect();
    ends.extend((ring || nodes == 1).then_some([nodes - 1, 0]));
    let main_line = ends.len();
    for _ in 0..=dice.below(3) {
        // A twin of another track tests the symmetry between equal stations.
        ends.push(if dice.one_in(4) { ends[dice.below(ends.len())] } else { [dice.below(nodes), dice.below(nodes)] });
    }
    let mut tracks: Vec<Track> = Vec::new();
    for (number, &pair) in ends.iter().enumerate() {
        let twin = ends[..number].iter().position(|&other| other == pair).filter(|_| dice.one_in(2));
        let track = dice.track(number, pair, number < main_line);
        tracks.push(twin.map_or(track.clone(), |twin| Track { id: track.id, ..tracks[twin].clone() }));
    }
    let turn = |dice: &mut Dice| [(); 2].map(|()| tracks[dice.below(tracks.len())].id.clone());
    let forbidden_turns = (0..dice.below(4)).map(|_| turn(&mut dice)).collect();
    let products: Vec<Product> = (0..=dice.below(3))
        .map(|number| {
            let steps = (0..[0, 1, 1, 2, 2, 2, 3][dice.below(7)]).map(|step| dice.step(step, &tracks)).collect();
            Product { id: format!("p{number}"), family: None, ordered: dice.one_in(3), steps }
        })
        .collect();
    let (mut orders, mut left) = (Vec::new(), size.items - usize::from(dice.one_in(3)));
    while left > 0 {
        let count = (1 + usize::from(dice.one_in(3))).min(left);
        let (product, release) = (products[dice.below(products.len())].id.clone(), dice.one_in(3).then(|| dice.time()));
        orders.push(Order { release: release.unwrap_or_default().into(), ..Order::of(product, count as u64) });
        left -= count;
    }
    let layout = Layout {
        name: "random".into(),
        time_unit: dice.one_in(2).then(|| "s".into()),
        start: "n0".into(),
        goal: format!("n{}", if ring && dice.one_in(2) { 0 } else { nodes - 1 }),
        forbidden_turns,
        tracks,
        products,
        orders,
        launch: if dice.one_in(3) { Launch::Listed } else { Launch::Any },
        carriers: dice.one_in(3).then(|| 1 + dice.below(size.items) as u64),
        nodes: (0..nodes).filter(|_| dice.one_in(4)).map(|node| (format!("n{node}"), [node as f64, 0.5])).collect(),
        ..Layout::default()
    };
    Plant::new(layout).ok().map(|plant| plant.layout)
}
