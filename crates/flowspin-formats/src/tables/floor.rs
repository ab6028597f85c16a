//! Builds a layout's products, orders and tracks: stations around a store.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use flowspin_model::fault::quoted;
use flowspin_model::layout::{Capacity, Discipline, Product, Setup, Step, Track};
use flowspin_model::{Fault, Layout, Pieces, Time};

use super::field::Field;
use super::meaning::orders::{Line, Lots};
use super::meaning::setups::Families;
use super::meaning::stations::Stations;
use super::meaning::steps::Operation;
use super::table::Table;
use super::values::time;

pub const NODE: &str = "shop";

/// A routing that is ordered.
pub struct Recipe<'a> {
    /// What the orders call its product.
    pub product: String,
    /// Its order, if it is for that one only.
    pub order: Option<String>,
    pub operations: Vec<Operation<'a>>,
    pub sizes: BTreeSet<Pieces>,
}

/// An order with its routing and its lots.
pub struct Demand<'a> {
    pub line: Line<'a>,
    pub recipe: usize,
    pub lots: Vec<Lots>,
}

fn unique(mut name: String, taken: &mut HashSet<String>) -> String {
    while !taken.insert(name.clone()) {
        name.push('\'');
    }
    name
}

/// Gives each step its family, and each station the set-up times of its routings' rows.
pub fn set_families<'a>(
    table: &Table<'a, '_>,
    recipes: &mut [Recipe<'a>],
    stations: &mut Stations,
    families: &mut Families,
) {
    for recipe in recipes {
        for operation in &mut recipe.operations {
            let name = families.spelling(operation.family.as_ref().unwrap_or(&recipe.product));
            let is_own = operation.family.is_none() && table.has(Field::Setup);
            let owner = recipe
                .order
                .iter()
                .filter(|order| **order != name)
                .fold(name.clone(), |name, order| format!("{name} ({order})"));
            let family = if is_own { format!("{owner}, step {}", operation.id) } else { name.clone() };
            for alternative in &operation.alternatives {
                families.add(&name, alternative.station, &family);
                let setup = table.checked(alternative.row, Field::Setup, alternative.times.setup.map(time).transpose());
                let Some(setup) = setup else { continue };
                let longest = stations.all[alternative.station].setup.to.entry(family.clone()).or_insert(setup);
                if *longest != setup {
                    table.note(&format!(
                        "the set-ups to {} differ at one station, so the longest is taken",
                        quoted(&family)
                    ));
                    *longest = setup.max(*longest);
                }
            }
            operation.family = Some(family);
        }
    }
}

/// Adds the tracks, and gives the ids of each station's machines.
pub fn add_tracks(layout: &mut Layout, stations: &Stations, buffer: Capacity) -> Vec<Vec<String>> {
    let mut taken: HashSet<String> = stations.all.iter().map(|station| station.name.clone()).collect();
    let track = |id: String| Track { id, from: NODE.into(), to: NODE.into(), ..Track::default() };
    let mut machines = Vec::new();
    for station in &stations.all {
        let ids: Vec<String> = match station.count {
            _ if !station.is_used || layout.tracks.len() > flowspin_model::limits::TRACKS => Vec::new(),
            1 => vec![station.name.clone()],
            count => (1..=count).map(|number| unique(format!("{} #{number}", station.name), &mut taken)).collect(),
        };
        layout.tracks.extend(ids.iter().map(|id| Track {
            setup: Some(&station.setup).filter(|setup| Setup::times(setup).any(|time| time > Time::ZERO)).cloned(),
            calendar: station.calendar.clone(),
            closed: station.closed.clone(),
            pauses: (!station.pauses).then_some(false),
            ..track(id.clone())
        }));
        machines.push(ids);
    }
    if buffer.places() > 0 {
        let store = track(unique("store".into(), &mut taken));
        layout.tracks.push(Track { time: Some(Time::ZERO), capacity: buffer, discipline: Discipline::Any, ..store });
    }
    machines
}

/// Whether a layout can hold a step's times for lots of any size: all for a lot, or all for a piece and with three decimals.
fn scales(operation: &Operation) -> bool {
    let times = || operation.alternatives.iter().map(|alternative| alternative.times);
    let is_exact = |each: f64| time(each).is_ok_and(|time| (time.to_f64() - each).abs() < 1e-15 + each * 1e-14);
    times().all(|times| times.each == 0.0) || times().all(|times| times.per_lot == 0.0 && is_exact(times.each))
}

/// With `pieces`, the steps that do not scale get the time of a lot of that size.
fn product<'a>(
    table: &Table<'a, '_>,
    id: String,
    recipe: &Recipe<'a>,
    pieces: Option<Pieces>,
    machines: &[Vec<String>],
) -> Product {
    let step = |operation: &Operation<'a>| {
        let is_per_piece =
            scales(operation) && operation.alternatives.iter().any(|alternative| alternative.times.each > 0.0);
        let count = pieces.filter(|_| !is_per_piece).map_or(1.0, Pieces::to_f64);
        let mut at = BTreeMap::new();
        for alternative in &operation.alternatives {
            let too_long = |rest: Fault| {
                table.fault(
                    alternative.row,
                    Field::Each,
                    Fault::new(format!("the time of a lot {}", rest.message), rest.help),
                )
            };
            let time =
                time(alternative.times.per_lot + alternative.times.each * count).map_err(too_long).unwrap_or_default();
            at.extend(machines[alternative.station].iter().map(|machine| (machine.clone(), time)));
        }
        let family = operation.family.clone().filter(|family| *family != id);
        Step {
            id: operation.id.clone(),
            at: Some(at),
            family,
            fixed: !is_per_piece,
            route: operation.route.clone(),
            ..Step::default()
        }
    };
    let steps = recipe.operations.iter().map(step).collect();
    Product { id, family: None, ordered: true, steps }
}

/// A routing whose times must be multiplied before they are rounded becomes a product for each size of lot.
pub fn add_orders<'a>(
    table: &Table<'a, '_>,
    layout: &mut Layout,
    recipes: &[Recipe<'a>],
    demands: &[Demand],
    machines: &[Vec<String>],
) {
    let mut namesakes: HashMap<&str, usize> = HashMap::new();
    recipes.iter().for_each(|recipe| *namesakes.entry(&recipe.product).or_default() += 1);
    let mut taken = HashSet::new();
    let mut ids: HashMap<(usize, Option<Pieces>), String> = HashMap::new();
    for demand in demands {
        let recipe = &recipes[demand.recipe];
        let is_scalable = recipe.operations.iter().all(scales);
        for lots in &demand.lots {
            let size = (!is_scalable).then_some(lots.pieces);
            let id = ids.entry((demand.recipe, size)).or_insert_with(|| {
                let order = recipe.order.clone().filter(|_| namesakes[recipe.product.as_str()] > 1);
                let lot = size.filter(|_| recipe.sizes.len() > 1).map(|size| format!("lot of {size}"));
                let id = unique(
                    order.into_iter().chain(lot).fold(recipe.product.clone(), |id, more| format!("{id} ({more})")),
                    &mut taken,
                );
                layout.products.push(product(table, id.clone(), recipe, size, machines));
                id
            });
            let pieces = Some(lots.pieces).filter(|&pieces| pieces != Pieces::ONE);
            layout.orders.push(demand.line.order(id, lots.count, pieces));
        }
    }
}
