//! Solves one plant with each engine, for `diff`.

use std::sync::atomic::Ordering::Relaxed;

use flowspin_model::Plant;
use flowspin_model::board::Watch;

use crate::answer::Answer;
use crate::error::Error;
use crate::job::Job;
use crate::options::{Engine, Options};

/// Spin's answer and the native engine's. They share the threads and the memory, but each has a board of its own,
/// so that neither sees the other's schedules or bounds. `on_result` gets each as soon as it is there.
pub fn solve_with_both(
    plant: &Plant,
    options: &Options,
    watch: Watch,
    on_result: &(dyn Fn(Engine, &Answer) -> Result<(), Error> + Sync),
) -> Result<[Answer; 2], Error> {
    flowspin_spin::Tools::find()?;
    let solve = |engine: Engine| {
        let half = Options {
            engine: Some(engine),
            threads: (options.threads / 2).max(1),
            memory_limit_mb: options.memory_limit_mb.div_ceil(2),
            keep: options.keep.clone().filter(|_| engine == Engine::Spin),
            ..options.clone()
        };
        let answer = Answer::of(Job::new(plant, &half, watch)?.run())?;
        on_result(engine, &answer).map(|()| answer)
    };
    std::thread::scope(|scope| {
        let native = scope.spawn(|| solve(Engine::Native));
        let spin = solve(Engine::Spin);
        if spin.is_err() {
            watch.interrupt.store(true, Relaxed);
        }
        Ok([spin?, native.join().expect("the native engine does not panic")?])
    })
}
