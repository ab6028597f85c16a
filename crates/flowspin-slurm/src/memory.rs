//! How a search's memory limit and Slurm's allotment follow from each other. All amounts are megabytes.

/// Slurm charges a job for its slurmstepd too, which grows with the plugins that a site loads.
const SLURMSTEPD_MB: u64 = 96;
/// flowspin's own code, layout and schedules, beside the search.
const PROGRAM_MB: u64 = 32;
/// A search measures itself only now and then, so it may pass its limit by one part in this many.
const OVERSHOOT_PARTS: u64 = 8;
/// For a task that was given no limit, by the user or by Slurm. Any node has this much.
const USUAL_MB: u64 = 2048;
/// The most that a task takes unasked: a cluster may report a whole node's memory to each task on it.
const MOST_UNASKED_MB: u64 = 4096;
/// A cluster that does not count memory reports a token amount, below this.
const LEAST_REAL_MB: u64 = 64;

/// The variables in which Slurm tells a job its memory. It sets those that apply and lets inherited ones through.
pub const ALLOTMENT_VARIABLES: [&str; 5] =
    ["SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_MEM_PER_GPU", "SLURM_CPUS_PER_TASK", "SLURM_GPUS_ON_NODE"];

/// What to ask of Slurm for a search with this limit.
pub fn request_for(limit: u64) -> u64 {
    limit.saturating_add(limit / OVERSHOOT_PARTS + PROGRAM_MB + SLURMSTEPD_MB)
}

/// The inverse of `request_for`. An allotment too small for the margins is split in half.
fn limit_within(allotted: u64) -> u64 {
    let for_search = allotted.saturating_sub(PROGRAM_MB + SLURMSTEPD_MB);
    let limit = for_search - for_search / (OVERSHOOT_PARTS + 1);
    limit.max(allotted / 2)
}

/// What Slurm has given this job, by the numbers in its variables. Where they disagree, the least is safe.
fn allotment(threads: usize, variable: impl Fn(&str) -> Option<u64>) -> Option<u64> {
    let cpus = variable("SLURM_CPUS_PER_TASK").unwrap_or(threads as u64);
    let gpus = variable("SLURM_GPUS_ON_NODE").unwrap_or(1);
    let amounts = [
        variable("SLURM_MEM_PER_NODE"),
        variable("SLURM_MEM_PER_CPU").map(|each| each.saturating_mul(cpus)),
        variable("SLURM_MEM_PER_GPU").map(|each| each.saturating_mul(gpus)),
    ];
    amounts.into_iter().flatten().filter(|&amount| amount >= LEAST_REAL_MB).min()
}

/// The limit of the task that this process runs. It stays within the allotment, whatever the user `asked` for.
pub fn task_limit(asked: Option<u64>, threads: usize) -> u64 {
    let variable = |name: &str| std::env::var(name).ok()?.parse().ok();
    match allotment(threads, variable) {
        Some(allotted) => limit_within(allotted).min(asked.unwrap_or(MOST_UNASKED_MB)),
        None => asked.unwrap_or(USUAL_MB),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_leaves_the_whole_limit_and_an_allotment_leaves_the_margins() {
        assert_eq!(request_for(400), 578);
        assert_eq!(limit_within(500), 331);
        assert_eq!(limit_within(100), 50);
        for limit in 200..5000 {
            assert_eq!(limit_within(request_for(limit)), limit);
        }
    }

    #[test]
    fn the_least_real_allotment_counts() {
        let given = |variables: &[(&str, u64)]| {
            allotment(2, |wanted| variables.iter().find(|(name, _)| *name == wanted).map(|&(_, value)| value))
        };
        assert_eq!(given(&[("SLURM_MEM_PER_NODE", 64000), ("SLURM_MEM_PER_CPU", 300)]), Some(600));
        assert_eq!(given(&[("SLURM_MEM_PER_CPU", 300), ("SLURM_CPUS_PER_TASK", 1)]), Some(300));
        assert_eq!(given(&[("SLURM_MEM_PER_GPU", 500), ("SLURM_GPUS_ON_NODE", 3)]), Some(1500));
        assert_eq!(given(&[("SLURM_MEM_PER_NODE", 1)]), None);
    }
}
