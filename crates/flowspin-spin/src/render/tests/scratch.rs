//! A rendered model in a scratch folder.

use std::fs;
use std::process::Command;

use flowspin_model::{Cost, Layout, Plant};
use tempfile::TempDir;

use crate::output::{Event, Transcript};
use crate::render::source::{MODEL_FILE, Source};

pub const LINE: &str = include_str!("../../../templates/tests/line.json");
pub const MERGE: &str = include_str!("../../../templates/tests/merge.json");

/// Far above what the floors of these tests need. [`Scratch::search`] checks that.
const MAX_DEPTH: usize = 20_000;

pub fn plant(layout: &str) -> Plant {
    Plant::new(Layout::parse("test", layout).unwrap()).unwrap()
}

pub struct Scratch {
    folder: TempDir,
}

/// What a complete search printed.
pub struct Outcome {
    pub best: Cost,
    pub trail: String,
    /// The first part of the lower bound at the start.
    pub bound: i64,
    pub states: u64,
}

/// The words after the keyword, for each line that begins with it.
fn lines_of<'a>(output: &'a str, keyword: &str) -> Vec<Vec<&'a str>> {
    output.lines().filter_map(|line| Some(line.strip_prefix(keyword)?.split_whitespace().collect())).collect()
}

impl Scratch {
    pub fn new(source: &Source) -> Scratch {
        let scratch = Scratch { folder: TempDir::new().unwrap() };
        for (name, text) in &source.files {
            scratch.write(name, text);
        }
        scratch
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    /// Runs a command that must succeed, and returns its output.
    fn run(&self, command: &mut Command) -> String {
        let output = command.current_dir(self.folder.path()).output().unwrap();
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{command:?}\n{text}{}", String::from_utf8_lossy(&output.stderr));
        text
    }

    fn program(&self) -> Command {
        Command::new(self.folder.path().join("program"))
    }

    pub fn run_c_file(&self, compiler: &str, name: &str) {
        self.run(Command::new(compiler).args(["-o", "program", name]));
        self.run(&mut self.program());
    }

    pub fn build_pan(&self) {
        // tcc compiles pan some twenty times faster.
        let compiler = if which::which("tcc").is_ok() { "tcc" } else { "gcc" };
        self.run(Command::new("spin").args(["-Pcat", "-a", MODEL_FILE]));
        self.run(Command::new(compiler).args(["-w", "-DSAFETY", "-DNOREDUCE", "-o", "program", "pan.c"]));
    }

    /// Runs pan to its end.
    pub fn search(&self, flags: &[&str], settings: &[(&str, String)]) -> Outcome {
        let arguments = ["-n", "-E", "-w12", &format!("-m{MAX_DEPTH}")];
        let output = self.run(self.program().args(arguments).args(flags).envs(settings.iter().cloned()));
        assert!(output.contains("Full statespace"), "{output}");
        assert!(!output.contains("Search not completed") && !output.contains("too small"), "{output}");
        let announcement = |line| match Transcript::default().read(line) {
            Some(Event::Best(announcement)) => Some(announcement),
            _ => None,
        };
        let best = output.lines().rev().find_map(announcement).unwrap_or_else(|| panic!("no schedule\n{output}"));
        let stored = output.lines().find_map(|line| line.split_once(" states, stored")).unwrap().0;
        Outcome {
            best: best.cost,
            trail: best.file,
            bound: lines_of(&output, "BOUND ")[0][0].parse().unwrap(),
            states: stored.trim().parse().unwrap(),
        }
    }

    /// Whether pan finds that the assertion on `variable` can fail. If not, its search must be complete.
    pub fn violates(&self, variable: &str) -> bool {
        let output = self.run(self.program().args(["-n", "-E", "-w12", &format!("-m{MAX_DEPTH}")]));
        let is_violated = output.lines().any(|line| line.contains("assertion violated") && line.contains(variable));
        assert!(is_violated || (output.contains("errors: 0") && !output.contains("too small")), "{output}");
        is_violated
    }

    /// The finish times in a trail, replayed with no settings.
    pub fn finishes(&self, trail: &str) -> Vec<i64> {
        let output = self.run(self.program().args(["-w10", "-S", trail]));
        let moves = lines_of(&output, "MOVE ");
        moves.iter().filter(|words| words[2] == "-1").map(|words| words[0].parse().unwrap()).collect()
    }
}
