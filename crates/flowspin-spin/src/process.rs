//! Every child process starts and ends here.

use std::io::{self, BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use flowspin_model::Progress;
use flowspin_model::board::Watch;

use crate::error::Error;

/// How long a child gets to tidy up after SIGINT.
const GRACE: Duration = Duration::from_millis(400);
const POLL: Duration = Duration::from_millis(10);
const KEPT_LINES: usize = 20;

/// How a child ended.
pub struct Exit {
    pub status: ExitStatus,
    /// Whether we ended it.
    pub cancelled: bool,
    command: String,
    /// The first lines, where programs give the cause.
    output: Vec<String>,
}

impl Exit {
    pub fn failure(&self, what: &'static str, help: &'static str) -> Error {
        let output = self.output.join("\n");
        Error::Failed { what, command: self.command.clone(), status: self.status.to_string(), output, help }
    }
}

/// A child in a process group of its own, so that ending it ends the compiler's stages and pan's workers too.
struct Group(Child);

impl Group {
    fn signal(&self, signal: i32) {
        // SAFETY: `kill` touches no memory. The leader has not been waited for, so the id is still this group's.
        unsafe { libc::kill(-(self.0.id() as i32), signal) };
    }
}

fn shown(command: &Command) -> String {
    let quote = |word: &std::ffi::OsStr| shlex::try_quote(&word.to_string_lossy()).unwrap_or_default().into_owned();
    let settings = command.get_envs().filter_map(|(name, value)| Some(format!("{}={}", name.display(), quote(value?))));
    let words = std::iter::once(command.get_program()).chain(command.get_args()).map(quote);
    settings.chain(words).collect::<Vec<_>>().join(" ")
}

fn spawn(mut command: Command) -> io::Result<(Group, io::PipeReader)> {
    let (reader, writer) = io::pipe()?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).process_group(0);
    #[cfg(target_os = "linux")]
    // SAFETY: `prctl` is async-signal-safe. It makes the child die with us, even if we are killed outright.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    // A verifier that was just written stays busy while another thread's child, not yet started, holds it open.
    for _ in 0..100 {
        match command.spawn() {
            Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy => std::thread::sleep(POLL),
            spawned => return Ok((Group(spawned?), reader)),
        }
    }
    Err(io::ErrorKind::ExecutableFileBusy.into())
}

/// Runs a command to its end. `keep_going` gets each line of output as it comes, and `None` in quiet spells.
pub fn run(command: Command, watch: &Watch, mut keep_going: impl FnMut(Option<&str>) -> bool) -> Result<Exit, Error> {
    let text = shown(&command);
    (watch.report)(Progress::Command(text.clone()));
    let not_started = |error: io::Error| Error::Failed {
        what: "starting a program",
        command: text.clone(),
        status: error.to_string(),
        output: String::new(),
        help: "check that it can be run, and that $TMPDIR allows running programs",
    };
    let (mut group, reader) = spawn(command).map_err(not_started)?;
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        let mut lines = BufReader::new(reader).split(b'\n').map_while(Result::ok);
        lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
    });
    let mut cancelled: Option<Instant> = None;
    let mut output = Vec::new();
    while cancelled.is_none_or(|since| since.elapsed() < GRACE) {
        let line = match lines.recv_timeout(POLL) {
            Ok(line) => Some(line),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => break,
        };
        if !keep_going(line.as_deref()) && cancelled.is_none() {
            group.signal(libc::SIGINT);
            cancelled = Some(Instant::now());
        }
        let telling = |line: &String| !line.trim().is_empty() && !crate::output::is_ours(line);
        output.extend(line.filter(|line| output.len() < KEPT_LINES && telling(line)));
    }
    if cancelled.is_some() {
        group.signal(libc::SIGKILL);
    }
    let status = group.0.wait().map_err(not_started)?;
    Ok(Exit { status, cancelled: cancelled.is_some(), command: text, output })
}
