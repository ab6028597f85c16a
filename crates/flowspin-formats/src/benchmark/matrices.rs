//! The spellings that are matrices of times.

use flowspin_model::{Fault, Time, limits};

use super::format::{Format, Rows};
use super::reader::{Lines, Reader};
use super::shop::{Choice, Job, Setups, Shop, Sizes};

/// The times of each job, and how they were found.
struct Matrix {
    rows: Rows,
    jobs: Vec<Vec<Time>>,
    note: Option<String>,
}

fn matrix(reader: &mut Reader, sizes: Sizes) -> Result<Matrix, Fault> {
    let labels = usize::from(reader.lines == Lines::Numbered);
    let fits = |length: usize| reader.rest().first().is_some_and(|row| row.len() == length + labels);
    let is_square = sizes.jobs == sizes.machines;
    let has_job_rows = !is_square && reader.lines != Lines::Wrapped && fits(sizes.machines);
    let rows = reader.told.unwrap_or(if has_job_rows { Rows::Jobs } else { Rows::Machines });
    let jobs = match rows {
        Rows::Jobs => reader.times(sizes.jobs, "job", sizes.machines)?,
        Rows::Machines => {
            let machines = reader.times(sizes.machines, "machine", sizes.jobs)?;
            (0..sizes.jobs).map(|job| machines.iter().map(|times| times[job]).collect()).collect()
        }
    };
    let reason = if is_square {
        "the matrix is square"
    } else if reader.lines == Lines::Wrapped {
        "the rows go on over several lines"
    } else {
        "the header is read as jobs and then machines"
    };
    let taken = match rows {
        Rows::Jobs => "a job; if it is a machine, give --rows machines",
        Rows::Machines => "a machine; if it is a job, give --rows jobs",
    };
    // Seeds and bounds after the sizes show Taillard's own header, which is known to name the jobs first.
    let is_open = reader.told.is_none()
        && (is_square || has_job_rows || reader.lines == Lines::Wrapped || reader.header.len() == 2);
    Ok(Matrix { rows, jobs, note: is_open.then(|| format!("{reason}, so a row is taken as {taken}")) })
}

/// A flow shop or an open shop.
pub fn plain(reader: &mut Reader, sizes: Sizes) -> Result<Shop, Fault> {
    let matrix = matrix(reader, sizes)?;
    let spelling = match matrix.rows {
        Rows::Jobs => "a matrix with a row for each job",
        Rows::Machines => "a matrix with a row for each machine",
    };
    let job = |times: Vec<Time>| (1..).zip(times).map(|(machine, time)| vec![Choice { machine, time }]).collect();
    let jobs = matrix.jobs.into_iter().map(job).collect();
    let mut shop = Shop::new(reader.format.unwrap_or(Format::Flowshop), spelling, sizes.machines, jobs);
    shop.notes.extend(matrix.note);
    if reader.format.is_none() && !has_setups(reader, &shop) {
        shop.notes.push(
            "a matrix could also be an open shop, whose steps have no order; if so, give --format openshop".into(),
        );
    }
    Ok(shop)
}

/// A line with the machines of each stage, and then times by stage or, in a row for each job, by machine.
pub fn hybrid(reader: &mut Reader, sizes: Sizes) -> Result<Shop, Fault> {
    let lines = std::mem::replace(&mut reader.lines, Lines::Plain);
    let row = reader.record(0, 1, "stage line", |_| sizes.machines)?;
    reader.lines = lines;
    let mut stages = Vec::new();
    let mut machines = 0;
    for word in row {
        let count = word.whole("the number of machines")?;
        if count == 0 || count > limits::STEPS - machines {
            let help = format!("a stage needs a machine, and all stages together may have {}", limits::STEPS);
            return Err(word.fault(format!("this stage has {count} machines"), help));
        }
        stages.push(machines + 1..=machines + count);
        machines += count;
    }
    let width = reader.rest().first().map_or(0, Vec::len);
    let could_be_stage_row =
        width == sizes.jobs && reader.told != Some(Rows::Jobs) && reader.rest().len() != sizes.jobs;
    let by_machine = lines == Lines::Plain && machines > sizes.machines && width == machines && !could_be_stage_row;
    let matrix = if by_machine {
        Matrix { rows: Rows::Jobs, jobs: reader.times(sizes.jobs, "job", machines)?, note: None }
    } else {
        matrix(reader, sizes)?
    };
    let job = |times: &Vec<Time>| -> Job {
        let choice = |stage: usize, machine: usize| Choice {
            machine,
            time: times[if by_machine { machine - 1 } else { stage }],
        };
        let stages = stages.iter().cloned().enumerate();
        stages.map(|(stage, machines)| machines.map(|machine| choice(stage, machine)).collect()).collect()
    };
    let spelling = match matrix.rows {
        Rows::Jobs => "machines per stage and a row for each job",
        Rows::Machines => "machines per stage and a row for each stage",
    };
    let mut shop = Shop::new(Format::Hybrid, spelling, machines, matrix.jobs.iter().map(job).collect());
    shop.notes.extend(matrix.note.filter(|_| sizes.jobs == sizes.machines || lines == Lines::Wrapped));
    Ok(shop)
}

/// Whether the next row could begin a matrix of set-up times.
pub fn has_setups(reader: &Reader, shop: &Shop) -> bool {
    let labels = usize::from(reader.lines == Lines::Numbered);
    reader.rest().first().is_some_and(|row| row.len() == shop.setup_size() + labels)
}

/// Reads a matrix of set-up times for each machine.
pub fn add_setups(reader: &mut Reader, shop: &mut Shop) -> Result<(), Fault> {
    let size = shop.setup_size();
    let mut matrices = Vec::new();
    for index in 0..shop.machines {
        if reader.rest().is_empty() {
            let message = format!("there are set-up times for {index} of {} machines", shop.machines);
            return Err(reader.header[0].fault(message, "the file may be cut off; each machine needs a matrix"));
        }
        matrices.push(reader.times(size, "set-up row", size)?);
    }
    let first_machine = usize::from(!reader.saw_machine_zero);
    shop.notes.push(format!(
        "the further matrices are the set-up times of M{first_machine} to M{}, from row to column, with none before the first job",
        first_machine + shop.machines - 1
    ));
    shop.setups = Some(Setups { first_machine, matrices });
    Ok(())
}
