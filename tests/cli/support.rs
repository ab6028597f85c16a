//! Runs the program in a folder of its own.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// A working folder that holds the examples, with its own folders for scratch files and the cache.
pub struct Desk(TempDir);

pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Desk {
        let desk = Desk(TempDir::new().unwrap());
        fs::create_dir(desk.path("scratch")).unwrap();
        let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap().flatten();
        for example in files.filter(|file| file.path().extension() == Some("json".as_ref())) {
            fs::copy(example.path(), desk.path(example.file_name())).unwrap();
        }
        desk
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn save(&self, name: &str, value: &Value) {
        self.write(name, serde_json::to_string_pretty(value).unwrap());
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn load(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// A stand-in for an outside program.
    pub fn script(&self, name: &str, body: &str) -> PathBuf {
        self.write(name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(name), PermissionsExt::from_mode(0o755)).unwrap();
        self.path(name)
    }

    /// `line` is split as a shell would split it.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flowspin"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path()).stdin(Stdio::null());
        command
            .env("TMPDIR", self.path("scratch"))
            .env("XDG_CACHE_HOME", self.path("cache"))
            .env("HOME", self.0.path());
        command.env("CC", "gcc").stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        Ran::of(&mut self.command(line))
    }

    /// The JSON of a command that must succeed.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).exits(0).json()
    }

    #[track_caller]
    pub fn assert_no_scratch_left(&self) {
        assert_eq!(fs::read_dir(self.path("scratch")).unwrap().count(), 0);
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, Some(code), "{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Ran {
        assert!(self.out.contains(words) || self.err.contains(words), "no {words:?} in\n{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}\n{}\n{}", self.out, self.err))
    }
}

/// Sends Ctrl-C once standard error has shown `cue`.
pub fn interrupt_after(child: Child, cue: &str) -> Ran {
    interrupt_when(child, |line| line.contains(cue))
}

pub fn interrupt_when(mut child: Child, mut is_cue: impl FnMut(&str) -> bool) -> Ran {
    use std::io::{BufRead, BufReader};
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok);
    assert!(lines.any(|line| is_cue(&line)), "the program ended before its cue");
    // SAFETY: `kill` touches no memory, and the child has not been waited for.
    unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
    let err = std::thread::spawn(move || lines.collect::<Vec<_>>().join("\n"));
    let ran = Ran::from(child.wait_with_output().unwrap());
    Ran { err: err.join().unwrap(), ..ran }
}

/// `slow` can start first, but `urgent` has a long way to go after the shared mill.
/// The optimum of 12 keeps the mill idle until `urgent` is released; starting at once gives 16.
pub fn needs_waiting() -> Value {
    json!({
        "start": "in", "goal": "out",
        "tracks": [
            {"id": "mill", "from": "in", "to": "mid"},
            {"id": "exit", "from": "mid", "to": "out", "time": 0},
            {"id": "oven", "from": "mid", "to": "out"}
        ],
        "products": [
            {"id": "slow", "steps": [{"id": "mill", "at": {"mill": 5}}]},
            {"id": "urgent", "ordered": true, "steps": [{"id": "mill", "at": {"mill": 1}}, {"id": "bake", "at": {"oven": 10}}]}
        ],
        "orders": [{"product": "slow"}, {"product": "urgent", "release": 1}]
    })
}
