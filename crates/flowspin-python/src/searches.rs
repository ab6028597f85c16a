//! The calls that take long: `solve`, `sweep` and `verify`.

use std::path::PathBuf;

use flowspin_model::to_lines;
use flowspin_slurm::{Outcome, Work};
use flowspin_solve::outputs::Outputs;
use flowspin_solve::sweep::Grid;
use flowspin_solve::verify::verify_anywhere;
use flowspin_solve::wording::{jam, running};
use flowspin_solve::{Answer, Job};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::cluster::Cluster;
use crate::keywords::Keywords;
use crate::layout::Layout;
use crate::options::{self, Limits};
use crate::schedule::Schedule;
use crate::sweep::Sweep;
use crate::worker::{Ending, run};

/// An answer as JSON, and in words.
type Told = (String, String);

#[derive(IntoPyObject)]
pub enum Found {
    Schedule(Schedule),
    None(Told),
}

/// What `solve` and `sweep` share.
struct Request {
    limits: Limits,
    cluster: Option<Cluster>,
    output: Vec<PathBuf>,
}

impl Request {
    fn read(py: Python, layout: &Layout, keywords: &mut Keywords) -> PyResult<Request> {
        let mut limits = options::limits(keywords);
        let options = &mut limits.options;
        options::search(keywords, layout.description().objective, options);
        let schedule = |value: &Bound<PyAny>| match value.extract::<Schedule>() {
            Ok(given) => Ok(flowspin_model::Schedule::clone(&given.0)),
            Err(_) => Err("give a plan".to_string()),
        };
        options.start_from = keywords.read("start_from", schedule);
        options.replan = keywords.read("replan", schedule);
        if options.start_from.is_some() && options.replan.is_some() {
            keywords.refuse("--start-from does not go with --replan", "leave out one of the two");
        }
        let paths = |value: &Bound<PyAny>| {
            let one = value.extract().map(|path| vec![path]);
            one.or_else(|_| value.extract()).map_err(|_| "give a path, or a list of them".into())
        };
        let output = keywords.read("output", paths).unwrap_or_default();
        let cluster = Cluster::asked_for(py, keywords, &limits)?;
        Ok(Request { limits, cluster, output })
    }
}

/// Writes the `output` files only if there is no schedule. A schedule is saved once Python holds it safely.
#[pyfunction]
pub fn solve(layout: &Layout, keywords: &Bound<PyDict>, listener: &Bound<PyAny>) -> PyResult<Ending<Found>> {
    let mut keywords = Keywords::new(keywords);
    let Request { limits, cluster, output } = Request::read(listener.py(), layout, &mut keywords)?;
    let tasks = keywords.whole("tasks", Work::TASKS);
    if tasks.is_some() && cluster.is_none() {
        keywords.refuse("--tasks is for a cluster", "name a shared folder in --slurm");
    }
    keywords.finish()?;
    run(listener, |line| {
        let plant = layout.plant()?;
        let outputs = Outputs::new(&output, &layout.inputs)?;
        let report = |progress| line.report(progress);
        let watch = line.watch(limits.options.time_limit, &report);
        let job = Job::new(plant, &limits.options, watch)?;
        let answer = match &cluster {
            None => Answer::of(job.run())?,
            Some(cluster) => match cluster.run(Work::solve(tasks), &plant.layout, &limits, line)? {
                (folder, Outcome::Solve(Some(Answer::None(mut found)))) => {
                    folder.explain(plant, &mut found, watch)?;
                    Answer::None(found)
                }
                (_, Outcome::Solve(Some(answer))) => answer,
                (folder, _) => return Err(folder.no_result()),
            },
        };
        Ok(match answer {
            Answer::Schedule(schedule) => Found::Schedule(Schedule(schedule.into())),
            Answer::None(found) => {
                outputs.write_no_schedule(plant, &found, &|_| {})?;
                Found::None((found.to_json(), running::no_schedule(&plant.layout, &found)))
            }
        })
    })
}

/// The `output` files are only tested here.
#[pyfunction]
pub fn sweep(
    layout: &Layout,
    vary: Vec<String>,
    keywords: &Bound<PyDict>,
    listener: &Bound<PyAny>,
) -> PyResult<Ending<Sweep>> {
    let mut keywords = Keywords::new(keywords);
    let Request { limits, cluster, output } = Request::read(listener.py(), layout, &mut keywords)?;
    if vary.is_empty() {
        keywords.refuse("nothing is varied", "give values, such as carriers=range(1, 5)");
    }
    keywords.finish()?;
    run(listener, |line| {
        let options = &limits.options;
        let grid = Grid::new(layout.description().clone(), &vary)?;
        options.fit(&grid.layout(0)?.plant)?;
        Outputs::new(&output, &layout.inputs)?;
        let report = |progress| line.report(progress);
        let table = match &cluster {
            None => {
                let watch = line.watch(options.time_limit, &report);
                flowspin_solve::sweep::solve(&grid, options, watch, |values| line.tell("row", values.to_string()))?
            }
            Some(cluster) => match cluster.run(Work::Sweep { vary }, &grid.base, &limits, line)? {
                (_, Outcome::Sweep(table)) => table,
                (folder, Outcome::Solve(_)) => return Err(folder.no_result()),
            },
        };
        Ok(Sweep { table, inputs: layout.inputs.clone() })
    })
}

#[pyfunction]
pub fn verify(layout: &Layout, keywords: &Bound<PyDict>, listener: &Bound<PyAny>) -> PyResult<Ending<Told>> {
    let mut keywords = Keywords::new(keywords);
    let options = options::limits(&mut keywords).options;
    keywords.finish()?;
    run(listener, |line| {
        let plant = layout.plant()?;
        let report = |progress| line.report(progress);
        let answer = verify_anywhere(plant, &options, line.watch(options.time_limit, &report))?;
        Ok((to_lines(&answer), jam::story(plant, &answer)))
    })
}
