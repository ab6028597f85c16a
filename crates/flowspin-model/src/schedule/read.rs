//! From JSON text to a [`Schedule`]. Unknown keys pass, since other programs may add their own.

use super::{BoundRise, Improvement, ItemTimes, Move, Previous, Replan, Schedule, Stats, Status, StoppedBy};
use crate::json::{Document, Node};
use crate::{InputError, Objective, Pieces, Time};

impl Schedule {
    /// Reads a schedule without checking it. Only `moves` is required. `file` names it in messages.
    pub fn parse(file: &str, text: &str) -> Result<Schedule, InputError> {
        let document = Document::parse(file, text)?;
        let root = document.root("the schedule");
        if root.get("tracks").is_some() && root.get("moves").is_none() {
            return Err(InputError::plain(
                file,
                "this is a layout, not a schedule",
                "`solve --output FILE.json` writes one",
            ));
        }
        if root.get("lift_off").or(root.get("waits")).is_some() && root.get("moves").is_none() {
            return Err(InputError::plain(file, "this says that no schedule was found", "name a file that holds one"));
        }
        let readable = root.has_version_one() && root.object(None).is_some();
        let schedule = if readable { top_level(&root) } else { Schedule::bare(Vec::new()) };
        document.finish(schedule)
    }
}

fn top_level(root: &Node) -> Schedule {
    let mut schedule = Schedule::bare(objects(root.require("moves"), one_move));
    let text = |key| root.get(key)?.text();
    let time = |key| root.get(key)?.time();
    schedule.layout = text("layout").unwrap_or_default();
    schedule.engine = text("engine").unwrap_or(schedule.engine);
    schedule.objective = root.get("objective").and_then(|node| node.choice(Objective::WORDS)).unwrap_or_default();
    schedule.status = root
        .get("status")
        .and_then(|node| node.choice(&[("optimal", Status::Optimal), ("feasible", Status::Feasible)]))
        .unwrap_or(schedule.status);
    schedule.makespan = time("makespan").unwrap_or(schedule.makespan);
    schedule.total = time("total").unwrap_or(schedule.total);
    schedule.begins = text("begins");
    schedule.time_zone = text("time_zone");
    schedule.tardiness = time("tardiness");
    schedule.late = root.get("late").and_then(index);
    if schedule.status == Status::Optimal {
        schedule.lower_bound = schedule.value();
        schedule.stopped_by = StoppedBy::Proof;
    }
    schedule.lower_bound = time("lower_bound").unwrap_or(schedule.lower_bound);
    let stopped_by = root.get("stopped_by").and_then(|node| node.choice(StoppedBy::WORDS));
    schedule.stopped_by = stopped_by.unwrap_or(schedule.stopped_by);
    schedule.items = objects(root.get("items"), |node| item(node, &schedule.moves));
    schedule.improvements = objects(root.get("improvements"), |node| {
        Some(Improvement {
            seconds: node.get("seconds")?.float()?,
            makespan: node.get("makespan")?.time()?,
            total: node.get("total")?.time()?,
            tardiness: node.get("tardiness").and_then(|node| node.time()),
            late: node.get("late").and_then(index),
            trail: node.get("trail").and_then(|node| node.text()),
        })
    });
    schedule.bounds = objects(root.get("bounds"), |node| {
        Some(BoundRise { seconds: node.get("seconds")?.float()?, lower_bound: node.get("lower_bound")?.time()? })
    });
    schedule.replan = root.get("replan").filter(|node| node.get("previous").is_some()).map(|node| replan(&node));
    let stat = |key| root.get("stats")?.get(key);
    schedule.stats = Stats {
        seconds: stat("seconds").and_then(|node| node.float()).unwrap_or_default(),
        states: stat("states").and_then(|node| node.whole()).unwrap_or_default(),
    };
    schedule
}

fn replan(node: &Node) -> Replan {
    let list = |key| node.get(key).as_ref().map(Node::list).unwrap_or_default().into_iter();
    let previous = |node: &Node| {
        Some(Previous {
            item: index(node.get("item")?)?,
            start: node.get("start")?.time()?,
            finish: node.get("finish")?.time()?,
        })
    };
    Replan {
        previous: objects(node.get("previous"), previous),
        moved: list("moved").filter_map(index).collect(),
        newly_late: list("newly_late").filter_map(index).collect(),
        added: list("added").filter_map(index).collect(),
        dropped: list("dropped").filter_map(|node| node.text()).collect(),
    }
}

fn objects<T>(list: Option<Node>, read: impl Fn(&Node) -> Option<T>) -> Vec<T> {
    list.iter().flat_map(Node::list).filter_map(|node| read(node.object(None)?)).collect()
}

fn index(node: Node) -> Option<usize> {
    Some(usize::try_from(node.whole()?).unwrap_or(usize::MAX))
}

fn one_move(node: &Node) -> Option<Move> {
    let (time, item) = (node.require("time").and_then(|node| node.time()), node.require("item").and_then(index));
    Some(Move {
        track: node.get("track").and_then(|node| node.name()),
        position: node.get("position").and_then(index),
        step: node.get("step").and_then(|node| node.name()),
        time: time?,
        item: item?,
    })
}

fn item(node: &Node, moves: &[Move]) -> Option<ItemTimes> {
    let id = index(node.require("id")?)?;
    let time = |key| node.get(key)?.time();
    let scalar = |key| node.get(key)?.scalar();
    let own_times = || moves.iter().filter(|found| found.item == id).map(|found| found.time);
    Some(ItemTimes {
        id,
        product: node.require("product")?.name()?,
        release: node.get("release").and_then(|node| node.rounded_time()).unwrap_or_default(),
        // Other programs' schedules may use these keys in their own way, and nothing is worked out from them.
        order: scalar("order").map(String::from),
        due: scalar("due").and_then(|text| Time::rounded(text).ok()).map(|(due, _)| due),
        weight: scalar("weight").and_then(|text| text.parse().ok()),
        pieces: scalar("pieces").and_then(Pieces::parse),
        start: time("start").or_else(|| own_times().next()).unwrap_or_default(),
        finish: time("finish").or_else(|| own_times().next_back()).unwrap_or_default(),
    })
}
