//! Reads what pan prints. Its exit code does not tell whether a search was complete.

use std::sync::LazyLock;

use flowspin_model::{Cost, Key};
use regex::Regex;

/// A line that our own C code printed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A schedule's trail is now whole in this file.
    Best(Cost, String),
    Bound(Key),
    States(u64),
}

/// How a run of pan ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Every state was visited, and none was lost.
    Complete,
    /// An assertion failed.
    Violated,
    Depth,
    Vector,
    Memory,
    /// It ran to its end, but may have lost states.
    Lossy,
    /// It was stopped, or used up its budget.
    Partial,
}

/// The evidence in one run's output.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    full: bool,
    incomplete: bool,
    too_deep: bool,
    too_wide: bool,
    out_of_memory: bool,
    /// The first assertion that failed, as pan words it.
    pub violation: Option<String>,
    /// Depth reached and errors, from the closing statistics.
    summary: Option<(u64, u64)>,
    stored: u64,
    counted: u64,
}

static OURS: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(BEST|BOUND|STATES) ([0-9]+)(?: ([0-9]+))?(?: (cost_[0-9._]+\.trail))?$").expect("a valid pattern")
});
static SUMMARY: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"depth reached ([0-9]+), errors: ([0-9]+)").expect("a valid pattern"));

pub fn is_ours(line: &str) -> bool {
    OURS.is_match(line)
}

impl Transcript {
    pub fn read(&mut self, line: &str) -> Option<Event> {
        if let Some(parts) = OURS.captures(line) {
            let number = |group| parts.get(group)?.as_str().parse().ok();
            return match &parts[1] {
                "BEST" => {
                    Some(Event::Best(Cost { makespan: number(2)?, total: number(3)? }, parts.get(4)?.as_str().into()))
                }
                "BOUND" => Some(Event::Bound((number(2)?, number(3)?))),
                _ => {
                    self.counted = self.counted.saturating_add(number(2)? as u64);
                    Some(Event::States(number(2)? as u64))
                }
            };
        }
        let has = |markers: &[&str]| markers.iter().any(|marker| line.contains(marker));
        self.full |= has(&["Full statespace"]);
        self.incomplete |= has(&["Search not completed", "Search incomplete", "Interrupted"]);
        self.too_deep |= has(&["max search depth too small"]);
        self.too_wide |= has(&["VECTORSZ"]);
        self.out_of_memory |= has(&[
            "reached -DMEMLIM bound",
            "out of memory",
            "out of shared memory",
            "hash table is full",
            "states lost",
        ]);
        if has(&["assertion violated"]) && !has(&["invalid array index"]) && self.violation.is_none() {
            self.violation = Some(line.into());
        }
        if let Some(parts) = SUMMARY.captures(line) {
            self.summary = parts[1].parse().ok().zip(parts[2].parse().ok());
        }
        if let Some((count, _)) = line.split_once(" states, stored") {
            self.stored = count.trim().parse::<f64>().unwrap_or(0.0) as u64;
        }
        None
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
        self.full && !self.incomplete && self.summary.is_some()
    }

    /// Nothing if pan reported an error that the model never raises on purpose.
    pub fn ending(&self, max_depth: u64) -> Option<Ending> {
        Some(match self.summary {
            _ if self.too_wide => Ending::Vector,
            _ if self.out_of_memory => Ending::Memory,
            _ if self.violation.is_some() => Ending::Violated,
            Some((_, 1..)) => return None,
            _ if self.too_deep => Ending::Depth,
            // A `timeout` that falls due at the last depth is lost without a word.
            Some((depth, _)) if depth >= max_depth.saturating_sub(1) => Ending::Depth,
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

    fn ending(output: &str, max_depth: u64) -> Option<Ending> {
        let mut transcript = Transcript::default();
        output.lines().for_each(|line| drop(transcript.read(line)));
        transcript.ending(max_depth)
    }

    #[test]
    fn only_positive_evidence_is_a_complete_search() {
        assert_eq!(ending(COMPLETE, 1000), Some(Ending::Complete));
        assert_eq!(ending(COMPLETE, 81), Some(Ending::Depth));
        assert_eq!(ending("", 1000), Some(Ending::Partial));
        assert_eq!(ending("Full statespace search for:", 1000), Some(Ending::Partial));
        assert_eq!(ending(&COMPLETE.replace("Full", "Bit"), 1000), Some(Ending::Lossy));
        assert_eq!(ending(&COMPLETE.replace("errors: 0", "errors: 1"), 1000), None);
        for (marker, expected) in [
            ("Warning: Search not completed", Ending::Partial),
            ("error: max search depth too small", Ending::Depth),
            ("pan: reached -DMEMLIM bound", Ending::Memory),
            ("pan: error, VECTORSZ too small, recompile", Ending::Vector),
        ] {
            assert_eq!(ending(&format!("{marker}\n{COMPLETE}"), 1000), Some(expected), "{marker}");
        }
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

    #[test]
    fn a_trail_is_announced_by_our_line_alone() {
        let mut transcript = Transcript::default();
        assert_eq!(transcript.read("pan: wrote model.pml.trail"), None);
        let best = Event::Best(Cost { makespan: 51, total: 150 }, "cost_25.5.trail".into());
        assert_eq!(transcript.read("BEST 51 150 cost_25.5.trail"), Some(best));
    }
}
