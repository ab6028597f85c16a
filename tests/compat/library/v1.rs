//! Uses all that the library of commit a0429c8 offers. If this fails, mend the library and not this file.
//!
//! It runs in `tests/compat/v1`, and prints each schedule file that it is given as the library writes it back.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use flowspin::{
    BoundRise, Engine, Error, Fault, Improvement, InputError, ItemTimes, Layout, Model, Move, Objective, Options,
    Progress, Schedule, Search, Stats, Status, StoppedBy, Time, TimeError, Violation,
};

/// Compiles only if each of the types has all the traits.
macro_rules! have {
    ([$($traits:tt)+]: $($type:ty),+) => {{
        fn has<T: $($traits)+>() {}
        $(has::<$type>();)+
    }};
}

/// Compiles only if the value has each field, of that very type, and lets its owner assign to it.
macro_rules! fields {
    ($value:expr, { $($field:ident: $type:ty),+ $(,)? }) => {{
        let mut owned = $value.clone();
        $(let _: &mut $type = &mut owned.$field;)+
    }};
}

/// Checks the word of each variant in `WORDS`, in `Display` and in JSON.
macro_rules! words {
    ($type:ident: $($variant:ident = $word:literal),+) => {{
        have!([Copy + Debug + Eq + Display + Plain]: $type);
        let all: &[(&str, $type)] = $type::WORDS;
        $(
            assert!(all.contains(&($word, $type::$variant)));
            assert_eq!($type::$variant.to_string(), $word);
            assert_eq!(serde_json::to_value($type::$variant).unwrap(), $word);
            assert!(matches!(serde_json::from_value($word.into()), Ok($type::$variant)));
        )+
    }};
}

/// The traits that the compiler grants, and that a private field can take away unnoticed.
trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Plain for T {}

fn traits() {
    have!([Clone + Debug + Plain]: Layout, Options, Progress, InputError);
    have!([Clone + Debug + PartialEq + Plain]: Schedule, ItemTimes, Move, Improvement, BoundRise, Stats);
    have!([Clone + Debug + Eq + Plain]: Violation, Fault, TimeError);
    have!([Copy + Debug + Display + Ord + Hash + Plain]: Time);
    have!([Copy]: TimeError);
    have!([Display]: Move);
    have!([Default]: Options, Stats, Fault, Time, Objective, Model, Search);
    have!([std::error::Error + Plain]: Error, InputError, Violation, TimeError);
}

fn enums() {
    words!(Engine: Spin = "spin", Native = "native", Agents = "agents");
    words!(Model: Des = "des", Lvt = "lvt");
    words!(Search: Dfs = "dfs", Bitstate = "bitstate", Swarm = "swarm", Bfs = "bfs");
    words!(Objective: Makespan = "makespan", Total = "total", MakespanThenTotal = "makespan-then-total");
    words!(Status: Optimal = "optimal", Feasible = "feasible");
    words!(StoppedBy: Proof = "proof", Time = "time", Memory = "memory", Depth = "depth");
    words!(StoppedBy: Interrupt = "interrupt", Heuristic = "heuristic");
    assert!(Objective::Total.counts_total() && !Objective::Makespan.counts_total());
}

fn times() {
    const HALF: Time = Time::from_thousandths(500_i128);
    const TWO: Time = Time::whole(2_i64);
    const THOUSANDTHS: i128 = HALF.thousandths();
    assert_eq!(THOUSANDTHS, 500);
    let mut time = TWO - HALF + Time::ZERO;
    time += TWO;
    assert_eq!(time.to_f64(), 3.5_f64);
    assert_eq!(time.to_string(), "3.5");
    assert_eq!(serde_json::to_string(&time).unwrap(), "3.5");
    assert_eq!([time, HALF].into_iter().sum::<Time>().to_whole(), Some(4_u64));
    assert!(matches!("0".parse(), Ok(Time::ZERO)));
    assert_eq!("soon".parse::<Time>(), Err(TimeError::NotANumber));
    assert_eq!("-1".parse::<Time>(), Err(TimeError::Negative));
    assert_eq!("0.0001".parse::<Time>(), Err(TimeError::TooPrecise));
    assert_eq!("1e99".parse::<Time>(), Err(TimeError::TooLarge));
    let help: &'static str = TimeError::Negative.help();
    assert!(!help.is_empty());
}

fn errors() {
    let fault = Fault::new("wrong", String::from("mend it")).at(&[&"tracks", &0]).spanning(2..3);
    fields!(fault, { message: String, help: String, path: Vec<String>, span: Option<Range<usize>> });
    assert_eq!(fault.path, ["tracks", "0"]);
    let error = InputError::new("file", "a\nb", vec![fault.clone()]);
    fields!(error, { file: String, text: String, faults: Vec<Fault> });
    assert_eq!(error.line(&fault), Some(2_usize));
    assert!(Error::from(InputError::plain("file", "wrong", "mend it")).to_string().contains("wrong"));
    assert!(Error::Input(error).to_string().contains("wrong"));
    match Layout::parse("empty", "{}") {
        Err(Error::Input(error)) => assert_eq!(error.file, "empty"),
        Err(Error::System { message, help, .. }) => panic!("{}", [message, help].join(": ")),
        other => panic!("{other:?}"),
    }
}

fn options() -> Options {
    let mut options = Options::default();
    fields!(options, {
        engine: Option<Engine>, objective: Objective, time_limit: Duration, memory_limit_mb: u64, threads: usize,
        seed: u64, node_limit: Option<u64>, start_from: Option<Schedule>, model: Model, search: Search, plain: bool,
        max_depth: Option<u64>, keep: Option<PathBuf>,
    });
    assert!(options.engine.is_none() && options.objective == Objective::Makespan);
    options.threads = 1;
    options.time_limit = Duration::from_secs(600);
    options
}

fn schedule_parts(schedule: &Schedule) -> serde_json::Result<()> {
    fields!(schedule, {
        layout: String, engine: String, objective: Objective, status: Status, stopped_by: StoppedBy, makespan: Time,
        total: Time, lower_bound: Time, items: Vec<ItemTimes>, moves: Vec<Move>, improvements: Vec<Improvement>,
        bounds: Vec<BoundRise>, stats: Stats,
    });
    fields!(schedule.items[0], { id: usize, product: String, release: Time, start: Time, finish: Time });
    fields!(schedule.moves[0], {
        time: Time, item: usize, track: Option<String>, position: Option<usize>, step: Option<String>,
    });
    fields!(schedule.improvements[0], { seconds: f64, makespan: Time, total: Time, trail: Option<String> });
    fields!(schedule.bounds[0], { seconds: f64, lower_bound: Time });
    fields!(schedule.stats, { seconds: f64, states: u64 });
    let whole = serde_json::to_value(schedule)?;
    assert_eq!(whole["items"], serde_json::to_value(&schedule.items)?);
    assert_eq!(whole["moves"], serde_json::to_value(&schedule.moves)?);
    assert_eq!(whole["improvements"], serde_json::to_value(&schedule.improvements)?);
    assert_eq!(whole["bounds"], serde_json::to_value(&schedule.bounds)?);
    assert_eq!(whole["stats"], serde_json::to_value(&schedule.stats)?);
    Ok(())
}

fn describe(progress: Progress) -> String {
    match progress {
        Progress::Improved(Improvement { makespan, .. }) => format!("makespan {makespan}"),
        Progress::Bound(BoundRise { lower_bound, .. }) => format!("bound {lower_bound}"),
        Progress::States(count) => u64::to_string(&count),
        Progress::Notice(text) | Progress::Command(text) => text,
        _ => String::new(),
    }
}

fn solving() -> Result<(), Box<dyn std::error::Error>> {
    let layout = Layout::load("layouts/example-first.json")?.with_items(2_usize)?;
    assert_eq!(layout.name(), "Two benches");
    assert_eq!(layout.item_count(), 2_usize);
    let mut options = options();
    let mut schedule: Schedule = flowspin::solve(&layout, &options)?;
    let best: Time = "15.5".parse()?;
    assert_eq!(schedule.status, Status::Optimal);
    assert_eq!(schedule.value(), best);
    assert_eq!(schedule.rank(Objective::MakespanThenTotal), (best, schedule.total));
    assert_eq!(schedule.gap(), 0.0_f64);
    assert_eq!(schedule.item_count(), 2_usize);
    flowspin::check(&layout, &schedule)?;

    options.engine = Some(Engine::Native);
    let news = Mutex::new(Vec::new());
    let listen = |progress| news.lock().unwrap().push(describe(progress));
    flowspin::solve_with(&layout, &options, &AtomicBool::new(false), listen)?;
    assert!(news.lock().unwrap().contains(&format!("makespan {best}")));

    schedule.moves[0].track = Some("belt".into());
    let violation: Violation = flowspin::check(&layout, &schedule).unwrap_err();
    fields!(violation, { move_index: Option<usize>, message: String });
    assert_eq!(violation.move_index, Some(0));
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    traits();
    enums();
    times();
    errors();
    solving()?;
    let mut written_back = Vec::new();
    for file in std::env::args().skip(1) {
        let parsed: Result<Schedule, InputError> = Schedule::parse(&file, &std::fs::read_to_string(&file)?);
        written_back.push(parsed?.to_json());
    }
    let stored = std::fs::read_to_string("schedules/native-makespan.json")?;
    schedule_parts(&Schedule::parse("stored", &stored)?)?;
    println!("[{}]", written_back.join(","));
    Ok(())
}
