//! The spellings that name the machine of each step.

use flowspin_model::{Fault, limits};

use super::format::Format;
use super::reader::Reader;
use super::shop::{Job, Operation, Shop, Sizes};
use super::word::Word;

/// Machine-time pairs, as many to a job as there are machines.
pub fn pairs(reader: &mut Reader, sizes: Sizes) -> Result<Shop, Fault> {
    let rows = reader.records(sizes.jobs, "job", 2 * sizes.machines)?;
    let jobs = rows.iter().map(|row| job(reader, row, sizes)).collect::<Result<_, _>>()?;
    shop_of_pairs(reader, sizes, jobs)
}

/// Any number of pairs to a line, which may end in -1 or be filled up with it.
pub fn uneven_pairs(reader: &mut Reader, sizes: Sizes) -> Result<Shop, Fault> {
    let steps_end = |row: &[Word]| row.iter().rposition(|word| word.plain() != "-1").map_or(0, |last| last + 1);
    let mut jobs = Vec::new();
    for index in 0..sizes.jobs {
        let fitting = reader.fitting;
        let row = reader.record(index, sizes.jobs, "job", |row| row.len() + steps_end(row) % 2)?;
        if !(1..=limits::STEPS).contains(&(steps_end(&row) / 2)) {
            let help = format!("a job has from 1 to {} steps", limits::STEPS);
            return Err(row[0].fault(format!("job {} has {} steps", index + 1, steps_end(&row) / 2), help));
        }
        // Half of all lines have an even length, so only sound pairs speak for this spelling.
        jobs.push(job(reader, &row[..steps_end(&row)], sizes).inspect_err(|_| reader.fitting = fitting)?);
    }
    let mut shop = shop_of_pairs(reader, sizes, jobs)?;
    let lengths = || shop.jobs.iter().map(Vec::len);
    let fewest = lengths().min().unwrap_or_default();
    let most = lengths().max().unwrap_or_default();
    if fewest < most {
        let shortest = 1 + lengths().take_while(|&length| length > fewest).count();
        shop.notes.push(format!("the jobs differ in length, from {fewest} (job {shortest}) to {most} steps"));
    }
    Ok(shop)
}

/// For each job the number of its steps, and then a pair for each.
pub fn counted_pairs(reader: &mut Reader, sizes: Sizes) -> Result<Shop, Fault> {
    let mut jobs = Vec::new();
    for index in 0..sizes.jobs {
        let row = reader.record(index, sizes.jobs, "job", |row| 1 + 2 * likely_count(row, 0))?;
        count(row[0], "the number of steps")?;
        jobs.push(job(reader, &row[1..], sizes)?);
    }
    Ok(Shop { spelling: "machine-time pairs after their count", ..shop_of_pairs(reader, sizes, jobs)? })
}

fn job<'a>(reader: &mut Reader<'_, 'a>, pairs: &[Word<'a>], sizes: Sizes) -> Result<Job, Fault> {
    pairs.chunks(2).map(|pair| Ok(vec![reader.choice(pair[0], pair[1], sizes.machines)?])).collect()
}

fn shop_of_pairs(reader: &Reader, sizes: Sizes, jobs: Vec<Job>) -> Result<Shop, Fault> {
    let mut shop = Shop::new(reader.format.unwrap_or(Format::Jobshop), "machine-time pairs", sizes.machines, jobs);
    if reader.format.is_none() && shop.has_one_route() {
        shop.format = Format::Flowshop;
        shop.notes.push("all jobs take one route, so they keep one order; --format jobshop lets them overtake".into());
    } else if shop.format == Format::Flowshop && !shop.has_one_route() {
        return Err(
            reader.header[0].fault("the jobs do not all visit the machines in one order", "use --format jobshop")
        );
    }
    Ok(shop)
}

/// A matrix of times and then one of machines, both with a row for each job.
pub fn two_matrices(reader: &mut Reader, sizes: Sizes) -> Result<Shop, Fault> {
    let times = reader.records(sizes.jobs, "job", sizes.machines)?;
    let routes = reader.records(sizes.jobs, "machine order", sizes.machines)?;
    let mut jobs = Vec::new();
    for (route, times) in routes.iter().zip(&times) {
        let steps =
            route.iter().zip(times).map(|(&machine, &time)| Ok(vec![reader.choice(machine, time, sizes.machines)?]));
        jobs.push(steps.collect::<Result<Job, Fault>>()?);
    }
    let mut shop =
        Shop::new(reader.format.unwrap_or(Format::Jobshop), "Taillard's Times and Machines", sizes.machines, jobs);
    // Taillard spells his open shops in the same way, and they are all square.
    if reader.format.is_none() && sizes.jobs == sizes.machines && shop.has_full_routes() {
        shop.notes.push("if a job may visit its machines in any order, give --format openshop".into());
    }
    Ok(shop)
}

fn count(word: Word, what: &str) -> Result<usize, Fault> {
    match word.whole(what)? {
        count @ 1..=limits::STEPS => Ok(count),
        count => Err(word.fault(format!("{what} is {count}"), format!("it must be from 1 to {}", limits::STEPS))),
    }
}

/// A count that is good enough to find the end of a record. A bad one is refused afterwards.
fn likely_count(words: &[Word], at: usize) -> usize {
    words.get(at).and_then(|word| word.whole("").ok()).unwrap_or(1).clamp(1, limits::STEPS + 1)
}

/// How many words a flexible job must have at least, going by the counts among `words`.
fn flexible_length(words: &[Word]) -> usize {
    (0..likely_count(words, 0)).fold(1, |at, _| at + 1 + 2 * likely_count(words, at))
}

/// The `.fjs` spelling: for each job its steps, and for each step its machines with their times.
pub fn flexible(reader: &mut Reader, sizes: Sizes) -> Result<Shop, Fault> {
    let mut shop = Shop::new(Format::Fjsp, "steps with machine options", sizes.machines, Vec::new());
    for index in 0..sizes.jobs {
        let row = reader.record(index, sizes.jobs, "job", flexible_length)?;
        let mut steps = Vec::new();
        let mut at = 1;
        for step in 1..=count(row[0], "the number of steps")? {
            let end = at + 1 + 2 * count(row[at], "the number of machines for a step")?;
            let mut choices: Operation = Vec::new();
            for pair in row[at + 1..end].chunks(2) {
                let choice = reader.choice(pair[0], pair[1], sizes.machines)?;
                let Some(known) = choices.iter_mut().find(|known| known.machine == choice.machine) else {
                    choices.push(choice);
                    continue;
                };
                if known.time != choice.time && shop.notes.is_empty() {
                    shop.notes.push(format!(
                        "step {step} of job {} lists machine {} twice; in such steps the shorter time is taken",
                        index + 1,
                        choice.machine
                    ));
                }
                known.time = known.time.min(choice.time);
            }
            steps.push(choices);
            at = end;
        }
        shop.jobs.push(steps);
    }
    Ok(shop)
}
