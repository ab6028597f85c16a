//! Finds what rows of numbers mean. The likeliest spellings are tried first, and those of one rank must agree.

use flowspin_model::{Fault, Time, limits};

use super::format::Format::{Fjsp, Flowshop, Hybrid, Jobshop, Openshop};
use super::format::{Format, Rows};
use super::lines::Block;
use super::reader::{Lines, Reader};
use super::shop::{Shop, Sizes};
use super::word::Row;
use super::{matrices, routes};

#[derive(Clone, Copy)]
struct Spelling {
    read: fn(&mut Reader, Sizes) -> Result<Shop, Fault>,
    formats: &'static [Format],
}

const PAIRS: Spelling = Spelling { read: routes::pairs, formats: &[Flowshop, Jobshop, Openshop] };
const UNEVEN_PAIRS: Spelling = Spelling { read: routes::uneven_pairs, ..PAIRS };
const COUNTED_PAIRS: Spelling = Spelling { read: routes::counted_pairs, ..PAIRS };
const FLEXIBLE: Spelling = Spelling { read: routes::flexible, formats: &[Fjsp] };
const MATRIX: Spelling = Spelling { read: matrices::plain, formats: &[Flowshop, Openshop] };
const TWO_MATRICES: Spelling = Spelling { read: routes::two_matrices, formats: &[Jobshop, Openshop] };
const HYBRID: Spelling = Spelling { read: matrices::hybrid, formats: &[Hybrid] };
const USUAL: &[Spelling] = &[PAIRS, FLEXIBLE, MATRIX, TWO_MATRICES, HYBRID];

#[derive(Clone, Copy, PartialEq)]
enum Header {
    JobsFirst,
    MachinesFirst,
}

/// Spellings that are equally likely.
struct Rank {
    spellings: &'static [Spelling],
    header: Header,
    lines: Lines,
}

const RANKS: [Rank; 7] = [
    Rank { spellings: USUAL, header: Header::JobsFirst, lines: Lines::Plain },
    Rank { spellings: &[PAIRS, MATRIX, HYBRID], header: Header::MachinesFirst, lines: Lines::Plain },
    Rank { spellings: USUAL, header: Header::JobsFirst, lines: Lines::Wrapped },
    Rank { spellings: &[UNEVEN_PAIRS, COUNTED_PAIRS], header: Header::JobsFirst, lines: Lines::Plain },
    Rank { spellings: USUAL, header: Header::JobsFirst, lines: Lines::Numbered },
    Rank { spellings: &[UNEVEN_PAIRS], header: Header::JobsFirst, lines: Lines::Numbered },
    Rank { spellings: &[MATRIX], header: Header::MachinesFirst, lines: Lines::Wrapped },
];

/// Rows, and what is known about them.
#[derive(Clone, Copy)]
struct Numbers<'r, 'a> {
    rows: &'r [Row<'a>],
    format: Option<Format>,
    told: Option<Rows>,
}

/// Why a spelling does not fit, and how many records did.
struct Misfit {
    fault: Fault,
    fitting: usize,
}

/// The instances in a block.
pub fn shops(block: &Block, format: Option<Format>, rows: Option<Rows>) -> Result<Vec<Shop>, Fault> {
    let numbers = Numbers { rows: &block.rows, format, told: rows.or(block.labelled) };
    let mut shops = match block.sizes() {
        Some(sizes) => {
            let rows = [&[sizes][..], &block.rows].concat();
            // The labelled sizes may only repeat a header.
            let headed = Numbers { rows: &rows, ..numbers }.under_a_header();
            headed.or_else(|fault| numbers.under_a_header().map_err(|_| fault))?
        }
        None => numbers.under_a_header().or_else(|fault| numbers.without_sizes(fault).map(|shop| vec![shop]))?,
    };
    for shop in shops.iter_mut().filter(|shop| shop.format == Openshop) {
        drop_empty_steps(shop);
        let most = limits::STAGES.ilog2() as usize;
        if let Some(job) = shop.jobs.iter().find(|job| job.len() > most) {
            let message = format!("{} steps in any order are more than the limit of {most}", job.len());
            return Err(block.rows[0][0].fault(message, "use an open shop with fewer machines"));
        }
    }
    Ok(shops)
}

/// In an open shop a time of 0 is the only way to say that a job does not need a machine.
fn drop_empty_steps(shop: &mut Shop) {
    let steps = |shop: &Shop| shop.jobs.iter().map(Vec::len).sum::<usize>();
    let before = steps(shop);
    for job in &mut shop.jobs {
        if job.iter().any(|step| step[0].time > Time::ZERO) {
            job.retain(|step| step[0].time > Time::ZERO);
        }
    }
    if steps(shop) < before {
        shop.notes.push("a time of 0 is taken to mean that the job does not visit that machine".into());
    }
}

impl<'r, 'a> Numbers<'r, 'a> {
    fn reader(&self, lines: Lines) -> Reader<'r, 'a> {
        Reader::new(self.rows, lines, self.format, self.told)
    }

    /// A hybrid shop must be asked for, since a matrix with a row too many looks the same.
    fn allows(&self, spelling: &Spelling) -> bool {
        self.format.map_or(spelling.formats != [Hybrid], |format| spelling.formats.contains(&format))
    }

    fn under_a_header(&self) -> Result<Vec<Shop>, Fault> {
        let mut furthest: Option<Misfit> = None;
        for rank in &RANKS {
            let explains = rank.header == Header::JobsFirst && rank.lines == Lines::Plain;
            let mut readings = Vec::new();
            for spelling in rank.spellings.iter().filter(|spelling| self.allows(spelling)) {
                match self.read(spelling, rank) {
                    Ok(shops) => readings.push(shops),
                    Err(misfit) if explains && furthest.as_ref().is_none_or(|best| best.fitting < misfit.fitting) => {
                        furthest = Some(misfit);
                    }
                    Err(_) => {}
                }
            }
            if !readings.is_empty() {
                return self.agreed(readings);
            }
        }
        if self.format.is_none() && (Numbers { format: Some(Hybrid), ..*self }).read(&HYBRID, &RANKS[0]).is_ok() {
            let help = "if the line after the sizes gives the machines per stage, give --format hybrid";
            return Err(self.rows[0][0].fault("there is one line more than these sizes announce", help));
        }
        Err(furthest.expect("every format has a spelling").fault)
    }

    fn agreed(&self, mut readings: Vec<Vec<Shop>>) -> Result<Vec<Shop>, Fault> {
        let mut shops = readings.remove(0);
        let same = |a: &Shop, b: &Shop| a.format == b.format && a.jobs == b.jobs;
        let differs =
            |other: &&Vec<Shop>| other.len() != shops.len() || !other.iter().zip(&shops).all(|(a, b)| same(a, b));
        if let Some(other) = readings.iter().find(differs) {
            let first = &shops[0];
            let second = &other[0];
            let message = format!("these numbers fit both {} and {}, which differ", first.spelling, second.spelling);
            let help = if first.format == second.format {
                "put each job or machine on a line of its own".into()
            } else {
                format!("choose with --format {} or --format {}", first.format, second.format)
            };
            return Err(self.rows[0][0].fault(message, help));
        }
        if let [shop] = &mut shops[..]
            && self.format.is_none()
            && shop.spelling.starts_with("a matrix")
            && self.read(&UNEVEN_PAIRS, &RANKS[0]).is_ok()
        {
            shop.notes.push("the rows could also be machine-time pairs; if so, give --format jobshop".into());
        }
        Ok(shops)
    }

    /// Further rows are further instances if they can be, and otherwise set-up times.
    fn read(&self, spelling: &Spelling, rank: &Rank) -> Result<Vec<Shop>, Misfit> {
        let attempt = |with_setups| {
            let mut reader = self.reader(rank.lines);
            let shops = instances(&mut reader, spelling, rank, with_setups);
            shops.map_err(|fault| Misfit { fault, fitting: reader.fitting })
        };
        attempt(false)
            .or_else(|plain| attempt(true).map_err(|other| if other.fitting > plain.fitting { other } else { plain }))
    }

    /// Reads all rows as one instance. `fault` is why they cannot be read under a header.
    fn without_sizes(&self, mut fault: Fault) -> Result<Shop, Fault> {
        let height = self.rows.len();
        let width = self.rows[0].len();
        let read = |spelling: &Spelling, sizes: Sizes| {
            let mut reader = self.reader(Lines::Plain);
            reader.within_limits(sizes).ok().filter(|()| self.allows(spelling))?;
            let mut shop = (spelling.read)(&mut reader, sizes).ok()?;
            shop.machines = shop.used_machines().len();
            shop.notes
                .insert(0, "the file gives no numbers of jobs and machines, so its first line is read as data".into());
            shop.notes.extend(reader.take_rounding_note());
            Some(shop)
        };
        let by_job = Sizes { jobs: height, machines: width };
        let by_machine = Sizes { jobs: width, machines: height };
        let any_machines = Sizes { jobs: height, machines: limits::STEPS };
        // Two numbers are more likely the header of a broken file than a job of one step.
        let routed = |spelling| read(spelling, any_machines).filter(|_| width > 2 && height > 1);
        let shop = match self.told {
            _ if matches!(self.format, Some(Jobshop | Fjsp)) => routed(&UNEVEN_PAIRS).or_else(|| routed(&FLEXIBLE)),
            Some(Rows::Jobs) => read(&MATRIX, by_job),
            Some(Rows::Machines) => read(&MATRIX, by_machine),
            None => routed(&UNEVEN_PAIRS).filter(|shop| shop.machines > 2 && shop.has_full_routes()),
        };
        let is_matrix =
            self.told.is_none() && self.allows(&MATRIX) && height > 1 && self.rows.iter().all(|row| row.len() == width);
        if is_matrix {
            fault.help += "; for a matrix with no sizes above it, give --rows jobs or --rows machines";
        }
        shop.ok_or(fault)
    }
}

fn instances(reader: &mut Reader, spelling: &Spelling, rank: &Rank, with_setups: bool) -> Result<Vec<Shop>, Fault> {
    let header_length = reader.header.len();
    let mut shops: Vec<Shop> = Vec::new();
    while let Some(row) = reader.rest().first() {
        if let Some(last) = shops.last().filter(|_| row.len() != header_length || reader.rest().len() == 1) {
            let message = format!("this line is left over after the {} jobs that were announced", last.jobs.len());
            return Err(row[0].fault(message, "correct the header, or remove the line"));
        }
        let mut sizes = reader.sizes()?;
        if rank.header == Header::MachinesFirst {
            if let Some(extra) = reader.header.get(2) {
                return Err(extra.fault("this header has too many numbers", "keep the first two"));
            }
            sizes = Sizes { jobs: sizes.machines, machines: sizes.jobs };
        }
        reader.within_limits(sizes)?;
        let mut shop = (spelling.read)(reader, sizes)?;
        if with_setups && matrices::has_setups(reader, &shop) {
            matrices::add_setups(reader, &mut shop)?;
        }
        if rank.header == Header::MachinesFirst {
            shop.notes.push("the header is read as machines and then jobs, as the rows fit only that".into());
        }
        if rank.lines == Lines::Numbered {
            shop.notes.push("the first number of each row counts the rows, and is left out".into());
        }
        shop.notes.extend(reader.take_rounding_note());
        shops.push(shop);
    }
    Ok(shops)
}
