//! Reads what pan prints. Its exit code does not tell whether a search was complete.

use std::sync::LazyLock;

use flowspin_model::{Cost, Key};
use regex::Regex;

/// A schedule whose trail is whole on disk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Announcement {
    /// Its tardiness is 0 unless the objective counts it.
    pub cost: Cost,
    /// The trail's name in the run's folder.
    pub file: String,
}

/// A line that our own C code printed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Best(Announcement),
    Bound(Key),
    /// So many more states were visited.
    States(u64),
}

/// How a run of pan ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Every state was visited, and none was lost.
    Complete,
    /// An assertion failed.
    Violated,
    /// The depth limit cut a branch.
    Depth,
    /// A state did not fit the vector size.
    Vector,
    Memory,
    /// The system gave the parallel search no shared segment.
    NoSharedMemory,
    /// It ran to its end, but may have lost states.
    Lossy,
    /// We stopped it, or it used up its budget.
    Partial,
    /// Someone else told it to stop.
    Interrupted,
}

/// From pan's closing statistics.
#[derive(Clone, Copy, Debug)]
struct Summary {
    depth_reached: u64,
    errors: u64,
}

/// The evidence in one run's output.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    /// Whether the search kept whole states.
    lossless: bool,
    incomplete: bool,
    interrupted: bool,
    too_deep: bool,
    too_wide: bool,
    out_of_memory: bool,
    no_shared_memory: bool,
    /// The first assertion that failed, as pan words it.
    pub violation: Option<String>,
    summary: Option<Summary>,
    /// The states by pan's closing count, and those that [`Event::States`] has reported.
    stored: u64,
    counted: u64,
}

const OUT_OF_MEMORY: &[&str] =
    &["reached -DMEMLIM bound", "out of memory", "out of shared memory", "hash table is full", "states lost"];
const NO_SHARED_MEMORY: &[&str] = &["no shared memory", "shmget: ", "shmat: "];

static OURS: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(BEST|BOUND|STATES) ([0-9]+)(?: ([0-9]+))?(?: ([0-9]+))?(?: (cost_[0-9._]+\.trail))?$")
        .expect("a valid pattern")
});
static SUMMARY: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"depth reached ([0-9]+), errors: ([0-9]+)").expect("a valid pattern"));

/// Whether our own C code printed this line.
pub fn is_ours(line: &str) -> bool {
    OURS.is_match(line)
}

/// Whether pan says that it has caught SIGINT. The second wording is that of the parallel search.
pub fn tells_of_interrupt(line: &str) -> bool {
    line.contains("Interrupted") || line.contains("stop (interrupted)")
}

impl Event {
    fn parse(line: &str) -> Option<Event> {
        let parts = OURS.captures(line)?;
        let first = parts[2].parse().ok()?;
        let second = parts.get(3).and_then(|part| part.as_str().parse().ok());
        Some(match &parts[1] {
            "BEST" => {
                let tardiness = parts.get(4).map_or(Some(0), |part| part.as_str().parse().ok())?;
                let cost = Cost { makespan: first, total: second?, tardiness };
                Event::Best(Announcement { cost, file: parts.get(5)?.as_str().into() })
            }
            "BOUND" => Event::Bound((first, second?)),
            _ => Event::States(first as u64),
        })
    }
}

impl Summary {
    fn parse(line: &str) -> Option<Summary> {
        let parts = SUMMARY.captures(line)?;
        Some(Summary { depth_reached: parts[1].parse().ok()?, errors: parts[2].parse().ok()? })
    }
}

impl Transcript {
    /// Takes in one line, and returns its news if it is one of ours.
    pub fn read(&mut self, line: &str) -> Option<Event> {
        let event = Event::parse(line);
        match event {
            Some(Event::States(states)) => self.counted = self.counted.saturating_add(states),
            Some(_) => {}
            None => self.read_pans_own(line),
        }
        event
    }

    fn read_pans_own(&mut self, line: &str) {
        self.lossless |= line.contains("Full statespace");
        self.interrupted |= tells_of_interrupt(line);
        self.incomplete |=
            self.interrupted || line.contains("Search not completed") || line.contains("Search incomplete");
        self.too_deep |= line.contains("max search depth too small");
        self.too_wide |= line.contains("VECTORSZ");
        self.out_of_memory |= OUT_OF_MEMORY.iter().any(|marker| line.contains(marker));
        self.no_shared_memory |= NO_SHARED_MEMORY.iter().any(|marker| line.contains(marker));
        if line.contains("assertion violated") && !line.contains("invalid array index") {
            self.violation.get_or_insert_with(|| line.into());
        }
        self.summary = Summary::parse(line).or(self.summary);
        if let Some((count, _)) = line.split_once(" states, stored") {
            // pan prints large counts with an exponent.
            self.stored = count.trim().parse::<f64>().unwrap_or(0.0) as u64;
        }
    }

    pub fn is_too_deep(&self) -> bool {
        self.too_deep
    }

    /// The states that no [`Event::States`] has reported.
    pub fn uncounted_states(&self) -> u64 {
        self.stored.saturating_sub(self.counted)
    }

    /// Whether pan's search ran to its end with all states kept, whatever errors it found.
    pub fn ran_to_end(&self) -> bool {
        self.lossless && !self.incomplete && self.summary.is_some()
    }

    /// Nothing if pan reported an error that the model never raises on purpose.
    pub fn ending(&self, max_depth: u64) -> Option<Ending> {
        Some(match self.summary {
            _ if self.too_wide => Ending::Vector,
            _ if self.out_of_memory => Ending::Memory,
            _ if self.no_shared_memory => Ending::NoSharedMemory,
            _ if self.interrupted => Ending::Interrupted,
            _ if self.violation.is_some() => Ending::Violated,
            Some(summary) if summary.errors > 0 => return None,
            _ if self.too_deep => Ending::Depth,
            // A `timeout` that falls due at the last depth is lost without a word.
            Some(summary) if summary.depth_reached >= max_depth.saturating_sub(1) => Ending::Depth,
            _ if self.ran_to_end() => Ending::Complete,
            Some(_) if !self.incomplete => Ending::Lossy,
            _ => Ending::Partial,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COMPLETE: &str = "Full statespace search for:\nState-vector 412 byte, depth reached 80, errors: 0\n";

    fn transcript(output: &str) -> Transcript {
        let mut transcript = Transcript::default();
        output.lines().for_each(|line| drop(transcript.read(line)));
        transcript
    }

    fn ending(output: &str, max_depth: u64) -> Option<Ending> {
        transcript(output).ending(max_depth)
    }

    #[test]
    fn only_positive_evidence_is_a_complete_search() {
        assert_eq!(ending(COMPLETE, 1000), Some(Ending::Complete));
        assert_eq!(ending("", 1000), Some(Ending::Partial));
        assert_eq!(ending("Full statespace search for:", 1000), Some(Ending::Partial));
        assert_eq!(ending(&COMPLETE.replace("Full", "Bit"), 1000), Some(Ending::Lossy));
        assert_eq!(ending(&COMPLETE.replace("Full statespace", "Hash-Compact 4"), 1000), Some(Ending::Lossy));
    }

    #[test]
    fn a_search_that_comes_within_one_step_of_its_depth_limit_is_cut() {
        assert_eq!(ending(COMPLETE, 80), Some(Ending::Depth));
        assert_eq!(ending(COMPLETE, 81), Some(Ending::Depth));
        assert_eq!(ending(COMPLETE, 82), Some(Ending::Complete));
    }

    #[test]
    fn each_warning_spoils_a_search_that_looks_complete() {
        for (marker, expected) in [
            ("Warning: Search not completed", Ending::Partial),
            ("Warning: Search incomplete", Ending::Partial),
            ("Interrupted", Ending::Interrupted),
            ("cpu01: stop (interrupted)", Ending::Interrupted),
            ("error: max search depth too small", Ending::Depth),
            ("pan: reached -DMEMLIM bound", Ending::Memory),
            ("pan: out of memory", Ending::Memory),
            ("cpu00: out of shared memory - losing states", Ending::Memory),
            ("cpu00: hash table is full", Ending::Memory),
            ("12 states lost (lack of queue memory)", Ending::Memory),
            ("cpu00: no shared memory n=0", Ending::NoSharedMemory),
            ("shmget: Invalid argument", Ending::NoSharedMemory),
            ("pan: error, VECTORSZ too small, recompile", Ending::Vector),
        ] {
            assert_eq!(ending(&format!("{marker}\n{COMPLETE}"), 1000), Some(expected), "{marker}");
            assert_eq!(ending(&format!("{COMPLETE}{marker}"), 1000), Some(expected), "{marker}");
        }
    }

    #[test]
    fn only_the_models_own_assertions_are_violations() {
        let one_error = COMPLETE.replace("errors: 0", "errors: 1");
        assert_eq!(ending(&one_error, 1000), None);
        assert_eq!(ending(&format!("pan:1: assertion violated - invalid array index\n{one_error}"), 1000), None);
        let found = transcript(&format!("pan:1: assertion violated !(jam)\npan:2: assertion violated 0\n{one_error}"));
        assert_eq!(found.ending(1000), Some(Ending::Violated));
        assert_eq!(found.violation.as_deref(), Some("pan:1: assertion violated !(jam)"));
        assert!(found.ran_to_end());
    }

    #[test]
    fn the_error_that_a_small_vector_raises_is_no_fault() {
        let output = format!("pan:1: VECTORSZ is too small\n{}", COMPLETE.replace("errors: 0", "errors: 1"));
        assert_eq!(ending(&output, 1000), Some(Ending::Vector));
    }

    #[test]
    fn our_lines_are_events() {
        let best =
            Announcement { cost: Cost { makespan: 51, total: 150, tardiness: 0 }, file: "cost_25.5.trail".into() };
        assert_eq!(Event::parse("BEST 51 150 cost_25.5.trail"), Some(Event::Best(best)));
        let late = Announcement { cost: Cost { makespan: 5, total: 9, tardiness: 7 }, file: "cost_7_5.trail".into() };
        assert_eq!(Event::parse("BEST 5 9 7 cost_7_5.trail"), Some(Event::Best(late)));
        assert_eq!(Event::parse("BOUND 9 0"), Some(Event::Bound((9, 0))));
        assert_eq!(Event::parse("STATES 16384"), Some(Event::States(16384)));
    }

    #[test]
    fn a_torn_or_foreign_line_is_no_event() {
        for line in [
            "pan: wrote model.pml.trail",
            "BEST 51 150",
            "BEST 51 cost_51.trail",
            "BEST 51 150 cost_25.5.tr",
            "BEST 51 150 ../cost_1.trail",
            "BOUND 9",
            "BOUND -9 0",
            "BOUND 99999999999999999999 0",
            "STATES",
        ] {
            assert_eq!(Event::parse(line), None, "{line}");
        }
    }

    #[test]
    fn no_state_is_counted_twice() {
        assert_eq!(transcript("STATES 100\nSTATES 20\n   150 states, stored").uncounted_states(), 30);
        assert_eq!(transcript("STATES 200\n   150 states, stored").uncounted_states(), 0);
        assert_eq!(transcript("1.25e+08 states, stored (2e+08 visited)").uncounted_states(), 125_000_000);
    }

    proptest::proptest! {
        #![proptest_config(flowspin_testkit::seeded(2000))]

        #[test]
        fn damaged_output_is_read_without_a_panic_and_proves_nothing_new(
            bytes in flowspin_testkit::mutated(&[b"BOUND 9 0\nSTATES 16384\nBEST 1 2 cost_1.trail\n  7 states, stored\n\
                State-vector 412 byte, depth reached 80, errors: 0\nWarning: Search not completed\n"])
        ) {
            assert_ne!(ending(&String::from_utf8_lossy(&bytes), 1000), Some(Ending::Complete));
        }
    }
}
