//! The command line's options, from keywords of the same names.

use flowspin_formats::benchmark::{self, Format, Rows};
use flowspin_formats::tables::{self, ColumnChoice, DateOrder, SheetChoice, Steps};
use flowspin_model::Objective;
use flowspin_model::layout::Capacity;
use flowspin_solve::{Engine, Model, Options, Search};
use pyo3::prelude::*;

use crate::keywords::{Keywords, number, whole};

/// The limits as they were given, since a cluster has other defaults than this machine.
pub struct Limits {
    pub options: Options,
    pub memory_mb: Option<u64>,
    pub threads: Option<usize>,
}

pub fn limits(keywords: &mut Keywords) -> Limits {
    let seconds = |value: &Bound<PyAny>| {
        number(value).and_then(Options::limit_of).ok_or("give a number of seconds, such as 30 or 0.5".into())
    };
    let mut options = Options::default();
    options.time_limit = keywords.read("time_limit", seconds).unwrap_or(options.time_limit);
    let memory_mb = keywords.whole("memory_limit", Options::MEMORY_LIMITS);
    options.memory_limit_mb = memory_mb.unwrap_or(options.memory_limit_mb);
    let threads = keywords.whole("threads", Options::THREADS).map(|threads| threads as usize);
    options.threads = threads.unwrap_or(options.threads);
    options.max_depth = keywords.whole("max_depth", Options::DEPTHS);
    Limits { options, memory_mb, threads }
}

/// Adds all but the limits and the schedules to start from. `own` is the layout's objective.
pub fn search(keywords: &mut Keywords, own: Option<Objective>, options: &mut Options) {
    options.engine = keywords.word("engine", Engine::WORDS);
    options.objective = keywords.word("objective", Objective::WORDS).or(own).unwrap_or_default();
    options.seed = keywords.whole("seed", 0..=u64::MAX).unwrap_or_default();
    options.node_limit = keywords.whole("node_limit", 0..=u64::MAX);
    options.model = keywords.word("model", Model::WORDS).unwrap_or_default();
    options.search = keywords.word("search", Search::WORDS).unwrap_or_default();
    options.plain = keywords.flag("plain");
    options.keep = keywords.path("keep");
}

fn places(value: &Bound<PyAny>) -> Result<Capacity, String> {
    if value.extract::<String>().is_ok_and(|text| text.eq_ignore_ascii_case("unlimited")) {
        return Ok(Capacity::Unlimited);
    }
    whole(value).map(Capacity::Places).ok_or("give a whole number from 0, or \"unlimited\"".into())
}

pub fn tables(keywords: &mut Keywords) -> tables::Options {
    let lot_size = |value: &Bound<PyAny>| {
        number(value).filter(|size| size.is_finite() && *size > 0.0).ok_or("give a number above 0".into())
    };
    tables::Options {
        columns: keywords.list("column", ColumnChoice::parse),
        sheets: keywords.list("sheet", SheetChoice::parse),
        begins: keywords.text("begins"),
        time_zone: keywords.text("time_zone"),
        time_unit: keywords.word("time_unit", &["s", "min", "h"].map(|unit| (unit, unit))).map(String::from),
        dates: keywords.word("dates", DateOrder::WORDS),
        lot_size: keywords.read("lot_size", lot_size),
        steps: keywords.word("steps", Steps::WORDS),
        buffer: keywords.read("buffer", places),
    }
}

/// Nothing unless some keyword says that the file is a benchmark.
pub fn benchmark(keywords: &mut Keywords, for_tables: &tables::Options) -> Option<benchmark::Options> {
    let format = keywords.word("format", Format::WORDS);
    let rows = keywords.word("rows", Rows::WORDS);
    let instance = keywords.read("instance", |value| Ok(value.to_string()));
    if format.is_none() && rows.is_none() && instance.is_none() {
        return None;
    }
    if *for_tables != (tables::Options { buffer: for_tables.buffer, ..Default::default() }) {
        let message = "format, rows and instance are for a benchmark file, and some other options are for tables";
        keywords.refuse(message, "leave out one of the two");
    }
    let buffer = for_tables.buffer.unwrap_or(benchmark::Options::default().buffer);
    Some(benchmark::Options { format, rows, instance, buffer })
}
