//! The ways in which rows of numbers spell a shop. Each is tried, and exactly one meaning must remain.

use flowspin_model::{Fault, limits};

use super::format::Format;
use super::lines::{Row, Word};
use super::shop::{Operation, PAIRS, Shop};

type Spelling = fn(&mut Reader, [usize; 2]) -> Result<Shop, Fault>;

/// Each spelling with the formats that it can be.
const SPELLINGS: [(Spelling, &[Format]); 5] = [
    (pairs, &[Format::Flowshop, Format::Jobshop]),
    (flexible, &[Format::Fjsp]),
    (matrix, &[Format::Flowshop]),
    (matrix_with_machines_first, &[Format::Flowshop]),
    (two_matrices, &[Format::Jobshop]),
];

struct Reader<'r, 'a> {
    rows: &'r [Row<'a>],
    next: usize,
    /// The row that holds the numbers of jobs and machines.
    header: usize,
    /// Whether one record may go on over several rows.
    wraps: bool,
    format: Option<Format>,
    /// Whether machine 0 was seen, and whether the one numbered like the machine count was.
    bases: [bool; 2],
    /// How many records had the right length. The spelling that gets furthest explains a failure.
    fitting: usize,
}

/// The instances in some rows.
pub fn shops(rows: &[Row], format: Option<Format>) -> Result<Vec<Shop>, Fault> {
    let mut furthest: Option<(usize, Fault)> = None;
    for wraps in [false, true] {
        let mut readings: Vec<Vec<Shop>> = Vec::new();
        for (spelling, _) in
            SPELLINGS.iter().filter(|(_, formats)| format.is_none_or(|format| formats.contains(&format)))
        {
            let mut reader = Reader { rows, next: 0, header: 0, wraps, format, bases: [false; 2], fitting: 0 };
            match reader.all(*spelling) {
                Ok(shops) => readings.push(shops),
                Err(fault) if !wraps && furthest.as_ref().is_none_or(|best| best.0 < reader.fitting) => {
                    furthest = Some((reader.fitting, fault));
                }
                Err(_) => {}
            }
        }
        let meaning = |shops: &[Shop]| shops.iter().map(|shop| (shop.format, shop.jobs.clone())).collect::<Vec<_>>();
        if let Some(other) = readings.iter().skip(1).find(|other| meaning(other) != meaning(&readings[0])) {
            let [a, b] = [&readings[0][0], &other[0]];
            let message = format!("these numbers fit both {} and {}, which differ", a.spelling, b.spelling);
            let help = if a.format == b.format {
                "put each job or machine on a line of its own".into()
            } else {
                format!("choose with --format {} or --format {}", a.format, b.format)
            };
            return Err(rows[0][0].fault(message, help));
        }
        if let Some(shops) = readings.into_iter().next() {
            return Ok(shops);
        }
    }
    Err(furthest.expect("every format has a spelling").1)
}

impl<'a> Reader<'_, 'a> {
    fn all(&mut self, spelling: Spelling) -> Result<Vec<Shop>, Fault> {
        let mut shops: Vec<Shop> = Vec::new();
        while let Some(header) = self.rows.get(self.next) {
            if let Some(last) =
                shops.last().filter(|_| header.len() != self.rows[0].len() || self.next + 1 == self.rows.len())
            {
                let message = format!("this line is left over after the {} jobs that were announced", last.jobs.len());
                return Err(header[0].fault(message, "correct the header, or remove the line"));
            }
            if !(2..=6).contains(&header.len()) {
                return Err(header[0]
                    .fault("this line is no header", "an instance starts with its numbers of jobs and machines"));
            }
            let sizes = [header[0].whole("the number of jobs")?, header[1].whole("the number of machines")?];
            (self.header, self.next, self.bases) = (self.next, self.next + 1, [false; 2]);
            shops.push(spelling(self, sizes)?);
        }
        Ok(shops)
    }

    fn within_limits(&self, jobs: usize, machines: usize) -> Result<(), Fault> {
        let header = self.rows[self.header][0];
        for (count, what, limit) in [(jobs, "jobs", limits::ITEMS), (machines, "machines", limits::STEPS)] {
            if count == 0 {
                return Err(header.fault(format!("the header announces no {what}"), "correct the header"));
            } else if count > limit {
                return Err(
                    header.fault(format!("{count} {what} are more than the limit of {limit}"), "check the header")
                );
            }
        }
        Ok(())
    }

    /// The next of `count` records. `length` tells, from the words so far, how many it must have at least.
    fn record(
        &mut self,
        [index, count]: [usize; 2],
        what: &str,
        length: impl Fn(&[Word]) -> usize,
    ) -> Result<Row<'a>, Fault> {
        let Some(mut words) = self.rows.get(self.next).cloned() else {
            let message = format!("{count} {what}s are announced and {index} given");
            return Err(
                self.rows[self.header][0].fault(message, "the file may be cut off; otherwise correct the header")
            );
        };
        self.next += 1;
        while self.wraps && self.next < self.rows.len() && words.len() < length(&words) {
            words.extend(&self.rows[self.next]);
            self.next += 1;
        }
        let (found, wanted) = (words.len(), length(&words));
        if found != wanted {
            let message = format!("{what} {} has {found} numbers where {wanted} are expected", index + 1);
            return Err(
                words[wanted.min(found - 1)].fault(message, "complete the line, correct the header, or give --format")
            );
        }
        self.fitting += 1;
        Ok(words)
    }

    fn records(&mut self, count: usize, what: &str, length: usize) -> Result<Vec<Row<'a>>, Fault> {
        (0..count).map(|index| self.record([index, count], what, |_| length)).collect()
    }

    fn machine(&mut self, word: Word, machines: usize) -> Result<usize, Fault> {
        let number = word.whole("the machine")?;
        self.bases = [self.bases[0] || number == 0, self.bases[1] || number == machines];
        let help = format!("number them from 0 to {} or from 1 to {machines}", machines - 1);
        if number > machines {
            Err(word.fault(format!("there is no machine {number} in a shop of {machines}"), help))
        } else if self.bases == [true; 2] {
            Err(word.fault(format!("machines 0 and {machines} both occur in a shop of {machines}"), help))
        } else {
            Ok(number)
        }
    }

    fn option(&mut self, pair: &[Word], machines: usize) -> Result<(usize, flowspin_model::Time), Fault> {
        Ok((self.machine(pair[0], machines)?, pair[1].time()?))
    }
}

fn pairs(reader: &mut Reader, [jobs, machines]: [usize; 2]) -> Result<Shop, Fault> {
    reader.within_limits(jobs, machines)?;
    let rows = reader.records(jobs, "job", 2 * machines)?;
    let mut job = |row: &Row| row.chunks(2).map(|pair| Ok(vec![reader.option(pair, machines)?])).collect();
    let jobs = rows.iter().map(&mut job).collect::<Result<_, Fault>>()?;
    let mut shop = Shop { format: Format::Jobshop, spelling: PAIRS, machines, jobs };
    match (shop.has_one_route(), reader.format) {
        (true, None | Some(Format::Flowshop)) => shop.format = Format::Flowshop,
        (false, Some(Format::Flowshop)) => {
            return Err(rows[0][0].fault("the jobs do not all visit the machines in one order", "use --format jobshop"));
        }
        _ => {}
    }
    Ok(shop)
}

fn matrix(reader: &mut Reader, [jobs, machines]: [usize; 2]) -> Result<Shop, Fault> {
    reader.within_limits(jobs, machines)?;
    let rows = reader.records(machines, "machine", jobs)?;
    let job = |job: usize| (1..).zip(&rows).map(|(machine, row)| Ok(vec![(machine, row[job].time()?)])).collect();
    let jobs = (0..jobs).map(job).collect::<Result<_, Fault>>()?;
    Ok(Shop { format: Format::Flowshop, spelling: "a matrix with a row for each machine", machines, jobs })
}

fn matrix_with_machines_first(reader: &mut Reader, [machines, jobs]: [usize; 2]) -> Result<Shop, Fault> {
    if reader.rows[reader.header].len() > 2 {
        return Err(reader.rows[reader.header][2].fault("this header has too many numbers", "keep the first two"));
    }
    let spelling = "a matrix with a row for each machine, under a header of machines and then jobs";
    Ok(Shop { spelling, ..matrix(reader, [jobs, machines])? })
}

fn two_matrices(reader: &mut Reader, [jobs, machines]: [usize; 2]) -> Result<Shop, Fault> {
    reader.within_limits(jobs, machines)?;
    let (times, routes) = (reader.records(jobs, "job", machines)?, reader.records(jobs, "machine order", machines)?);
    let mut job = |(route, times): (&Row, &Row)| {
        route.iter().zip(times).map(|(&machine, &time)| Ok(vec![reader.option(&[machine, time], machines)?])).collect()
    };
    let jobs = routes.iter().zip(&times).map(&mut job).collect::<Result<_, Fault>>()?;
    Ok(Shop { format: Format::Jobshop, spelling: "Taillard's Times and Machines", machines, jobs })
}

/// How many words a flexible job must have at least, going by the counts among `words`.
fn flexible_length(words: &[Word]) -> usize {
    let count = |at: usize| words.get(at).and_then(|word| word.whole("").ok()).unwrap_or(1).clamp(1, limits::STEPS + 1);
    (0..count(0)).fold(1, |at, _| at + 1 + 2 * count(at))
}

fn flexible(reader: &mut Reader, [count, machines]: [usize; 2]) -> Result<Shop, Fault> {
    reader.within_limits(count, machines)?;
    let mut jobs = Vec::new();
    for index in 0..count {
        let row = reader.record([index, count], "job", flexible_length)?;
        let counted = |word: &Word, what: &str| match word.whole(what)? {
            count @ 1..=limits::STEPS => Ok(count),
            count => Err(word.fault(format!("{what} is {count}"), format!("it must be from 1 to {}", limits::STEPS))),
        };
        let (mut steps, mut at) = (Vec::new(), 1);
        for _ in 0..counted(&row[0], "the number of steps")? {
            let end = at + 1 + 2 * counted(&row[at], "the number of machines for a step")?;
            let mut options: Operation = Vec::new();
            for pair in row[at + 1..end].chunks(2) {
                let option = reader.option(pair, machines)?;
                if options.iter().any(|known| known.0 == option.0 && known.1 != option.1) {
                    return Err(pair[0].fault(format!("one step has two times for machine {}", option.0), "keep one"));
                }
                options.push(option);
            }
            steps.push(options);
            at = end;
        }
        jobs.push(steps);
    }
    Ok(Shop { format: Format::Fjsp, spelling: "steps with machine options", machines, jobs })
}
