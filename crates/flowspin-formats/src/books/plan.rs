//! A schedule as a workbook: its orders, a work list for the stations, and a summary.

use std::collections::{BTreeSet, HashMap};

use flowspin_model::schedule::{ItemTimes, Timeline, Visit, gap_text};
use flowspin_model::{Clock, Layout, Schedule, Status, Time};

use super::table::{Cell, Row, Shape, Table, Unwritable, fact, facts, with_unit, workbook};

/// When the set-up for a visit begins, if it has one.
pub type SetupStart<'a> = &'a dyn Fn(&Visit) -> Option<Time>;

/// The bytes of the `.xlsx` file. `timeline` is what checking `schedule` gave.
pub fn plan(
    layout: &Layout,
    schedule: &Schedule,
    timeline: &Timeline,
    setup_start: SetupStart,
) -> Result<Vec<u8>, Unwritable> {
    let plan = Plan { layout, timeline, clock: layout.clock(), items: timeline.item_times(layout) };
    let orders = orders(&plan.items);
    workbook(&[plan.orders_sheet(&orders), plan.work_list(setup_start), plan.summary(schedule, &orders)])
}

struct Plan<'a> {
    layout: &'a Layout,
    timeline: &'a Timeline,
    clock: Option<Clock>,
    items: Vec<ItemTimes>,
}

/// The items with one order number, or one item with none.
struct Order<'a>(Vec<&'a ItemTimes>);

/// One step of one item.
struct Operation<'a> {
    item: &'a ItemTimes,
    step: usize,
    visit: &'a Visit,
}

/// Its header, whether the layout has a use for it, and its cell.
struct Column<'a, T>(String, bool, &'a dyn Fn(&T) -> Cell);

fn headers<T>(columns: &[Column<T>]) -> Vec<String> {
    columns.iter().filter(|Column(_, applies, _)| *applies).map(|Column(header, ..)| header.clone()).collect()
}

fn cells<T>(columns: &[Column<T>], of: &T) -> Vec<Cell> {
    columns.iter().filter(|Column(_, applies, _)| *applies).map(|Column(.., cell)| cell(of)).collect()
}

fn orders(items: &[ItemTimes]) -> Vec<Order<'_>> {
    let mut orders: Vec<Order> = Vec::new();
    let mut places: HashMap<&str, usize> = HashMap::new();
    for item in items {
        let next = orders.len();
        let place = item.order.as_deref().map_or(next, |number| *places.entry(number).or_insert(next));
        if place == next {
            orders.push(Order(Vec::new()));
        }
        orders[place].0.push(item);
    }
    orders
}

fn order_name(item: &ItemTimes) -> Cell {
    item.order.as_ref().map_or_else(|| Cell::text(format!("item {}", item.id)), Cell::text)
}

fn pieces(item: &ItemTimes) -> f64 {
    item.pieces.map_or(1.0, |pieces| pieces.to_f64())
}

impl Order<'_> {
    fn products(&self) -> String {
        let products: BTreeSet<&str> = self.0.iter().map(|item| item.product.as_str()).collect();
        Vec::from_iter(products).join(", ")
    }

    /// The item that is latest against its due date, or has least to spare.
    fn tightest(&self) -> Option<&ItemTimes> {
        let dated = self.0.iter().filter(|item| item.due.is_some());
        dated.max_by_key(|item| item.due.map(|due| item.finish - due)).copied()
    }

    fn lateness(&self) -> Option<Time> {
        self.tightest().map(|item| item.lateness().unwrap_or_default())
    }

    fn is_late(&self) -> bool {
        self.lateness().is_some_and(|lateness| lateness > Time::ZERO)
    }

    fn verdict(&self) -> Cell {
        match self.tightest() {
            None => Cell::Blank,
            Some(_) if self.is_late() => Cell::text("LATE"),
            Some(_) => Cell::text("on time"),
        }
    }
}

impl Plan<'_> {
    fn length_header(&self, header: &str) -> String {
        with_unit(header, self.layout.time_unit.as_deref())
    }

    fn moment_header(&self, header: &str) -> String {
        if self.clock.is_some() { header.into() } else { self.length_header(header) }
    }

    fn moment(&self, time: impl Into<Option<Time>>) -> Cell {
        let Some(time) = time.into() else { return Cell::Blank };
        let Some(clock) = &self.clock else { return Cell::time(time) };
        let unit = self.layout.time_unit.as_deref().unwrap_or_default();
        // As a bare number, it would pass for a date among dates.
        clock.local(time).map_or_else(|| Cell::text(format!("{time} {unit} from the start")), Cell::date)
    }

    fn orders_sheet<'a>(&self, orders: &[Order<'a>]) -> Table {
        let is_dated = self.layout.has_due_dates();
        let start = |order: &Order| order.0.iter().map(|item| item.start).min();
        let finish = |order: &Order| order.0.iter().map(|item| item.finish).max();
        let due = |order: &Order| order.tightest().and_then(|item| item.due);
        let columns: &[Column<Order<'a>>] = &[
            Column("order".into(), true, &|order| order_name(order.0[0])),
            Column("product".into(), true, &|order| Cell::text(order.products())),
            Column("pieces".into(), true, &|order| sum_of_pieces(&order.0)),
            Column(self.moment_header("start"), true, &|order| self.moment(start(order))),
            Column(self.moment_header("finish"), true, &|order| self.moment(finish(order))),
            Column(self.moment_header("due"), is_dated, &|order| self.moment(due(order))),
            Column(self.length_header("lateness"), is_dated, &|order| order.lateness().map_or(Cell::Blank, Cell::time)),
            Column("status".into(), is_dated, &Order::verdict),
        ];
        let row = |order| Row { cells: cells(columns, order), is_alert: order.is_late(), starts_page: false };
        Table { name: "Orders", shape: Shape::List, headers: headers(columns), rows: orders.iter().map(row).collect() }
    }

    /// By station, and there in the order of entry.
    fn operations(&self) -> Vec<Operation<'_>> {
        let mut operations = Vec::new();
        for (item, visits) in self.items.iter().zip(&self.timeline.visits) {
            operations.extend(visits.iter().filter_map(|visit| Some(Operation { item, step: visit.step?, visit })));
        }
        operations.sort_by_key(|work| (work.visit.track, work.visit.rank));
        operations
    }

    fn work_list(&self, setup_start: SetupStart) -> Table {
        let operations = self.operations();
        let has_setups = self.layout.tracks.iter().any(|track| track.setup.is_some());
        let has_numbers = self.items.iter().any(|item| item.order.is_some());
        let product = |work: &Operation| &self.layout.products[self.timeline.products[work.item.id]];
        let setup = |work: &Operation| Some(work.visit.setup).filter(|&length| length > Time::ZERO);
        let columns: &[Column<Operation>] = &[
            Column("station".into(), true, &|work| Cell::text(&self.layout.tracks[work.visit.track].id)),
            Column("order".into(), true, &|work| order_name(work.item)),
            Column("item".into(), has_numbers, &|work| Cell::count(work.item.id)),
            Column("product".into(), true, &|work| Cell::text(&work.item.product)),
            Column("step".into(), true, &|work| Cell::text(&product(work).steps[work.step].id)),
            Column("pieces".into(), true, &|work| Cell::Number(pieces(work.item))),
            Column(self.length_header("set-up"), has_setups, &|work| setup(work).map_or(Cell::Blank, Cell::time)),
            Column(self.moment_header("set-up start"), has_setups, &|work| self.moment(setup_start(work.visit))),
            Column(self.moment_header("start"), true, &|work| self.moment(work.visit.entered)),
            Column(self.moment_header("end"), true, &|work| self.moment(work.visit.ready)),
            Column(self.moment_header("leaves"), true, &|work| self.moment(work.visit.left)),
        ];
        let mut rows = Vec::new();
        for at_station in operations.chunk_by(|one, next| one.visit.track == next.visit.track) {
            for (place, work) in at_station.iter().enumerate() {
                rows.push(Row { cells: cells(columns, work), is_alert: false, starts_page: place == 0 });
            }
        }
        Table { name: "Work list", shape: Shape::List, headers: headers(columns), rows }
    }

    fn summary(&self, schedule: &Schedule, orders: &[Order]) -> Table {
        let verdict = if schedule.status == Status::Optimal { "optimal" } else { "feasible, not proved optimal" };
        let length = |label: &str, time| fact(&self.length_header(label), Cell::time(time));
        let mut rows = vec![
            fact("layout", Cell::text(&self.layout.name)),
            fact("status", Cell::text(verdict)),
            fact("stopped by", Cell::text(schedule.stopped_by)),
            fact("objective", Cell::text(schedule.objective)),
            fact("orders", Cell::count(orders.len())),
        ];
        if let Some(tardiness) = schedule.tardiness {
            rows.push(fact("late orders", Cell::count(orders.iter().filter(|order| order.is_late()).count())));
            rows.push(length("weighted tardiness", tardiness));
        }
        rows.push(length("makespan", schedule.makespan));
        rows.push(length("total of finish times", schedule.total));
        rows.push(length(&format!("lower bound on the {}", schedule.objective.first()), schedule.lower_bound));
        rows.push(fact("gap", Cell::text(gap_text(schedule.gap()))));
        if self.clock.is_some() {
            rows.push(fact("begins", self.moment(Time::ZERO)));
            rows.push(fact("ends", self.moment(schedule.makespan)));
        }
        if self.layout.state.is_some() {
            rows.push(fact(&self.moment_header("now"), self.moment(self.layout.now())));
        }
        rows.extend(self.layout.time_zone.iter().map(|zone| fact("time zone", Cell::text(zone))));
        facts("Summary", rows)
    }
}

fn sum_of_pieces(items: &[&ItemTimes]) -> Cell {
    let sum: f64 = items.iter().copied().map(pieces).sum();
    // Twelve digits drop the noise of adding binary fractions, as in 0.1 + 0.2.
    Cell::Number(format!("{sum:.11e}").parse().unwrap_or(sum))
}
