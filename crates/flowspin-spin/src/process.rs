//! Every child process starts and ends here.

use std::io::{self, BufRead, BufReader};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use flowspin_model::board::Watch;
use flowspin_model::{Progress, StoppedBy};

use crate::error::Error;
use crate::output;

/// How long a child gets to tidy up after SIGINT.
const GRACE: Duration = Duration::from_millis(250);
/// How often the clock is read while a child is quiet.
const POLL: Duration = Duration::from_millis(10);
/// A child is gone about this soon after its output ends. Many runs take only milliseconds, so a [`POLL`] is too long.
const FIRST_PAUSE: Duration = Duration::from_micros(50);
/// Slurm and systemd signal the processes of a job one by one, so our signal may come this much after a child's.
const SIGNAL_LAG: Duration = Duration::from_millis(500);
/// The signals by which people and job managers ask a program to stop.
const STOP_SIGNALS: [i32; 3] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
/// A shell, such as a wrapper round the compiler, exits with this plus the signal that ended its command.
const SHELL_SIGNAL_BASE: i32 = 128;
/// A program file is busy only between another thread's fork and exec, so a second of attempts is plenty.
const SPAWN_ATTEMPTS: usize = 100;
/// Programs give the cause of a failure in their first lines.
const KEPT_LINES: usize = 20;

/// How an error names a program, and what it advises if that program fails.
#[derive(Clone, Copy)]
pub struct Role {
    pub what: &'static str,
    pub help: &'static str,
}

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
    /// The signal that ended the child, if one did.
    pub fn signal(&self) -> Option<i32> {
        let through_shell = self.status.code().map(|code| code - SHELL_SIGNAL_BASE);
        self.status.signal().or(through_shell.filter(|signal| STOP_SIGNALS.contains(signal)))
    }

    pub fn was_told_to_stop(&self) -> bool {
        self.signal().is_some_and(|signal| STOP_SIGNALS.contains(&signal))
    }

    /// The error for a child that did not do its job. If it was told to stop, that is an interrupt and no fault.
    ///
    /// The status does not always tell: gcc merely exits with 1 when a signal has ended one of its stages.
    pub fn failure(&self, role: Role, watch: &Watch) -> Error {
        if self.was_told_to_stop() || interrupt_follows(watch) {
            return Error::Stopped(StoppedBy::Interrupt);
        }
        Error::Failed {
            what: role.what,
            command: self.command.clone(),
            status: self.status.to_string(),
            output: self.output.join("\n"),
            help: role.help,
        }
    }
}

/// Waits briefly for our own interrupt, and tells whether it came.
fn interrupt_follows(watch: &Watch) -> bool {
    let started = Instant::now();
    while watch.expired().is_none() && started.elapsed() < SIGNAL_LAG {
        std::thread::sleep(POLL);
    }
    watch.expired() == Some(StoppedBy::Interrupt)
}

/// A child in a process group of its own, so that ending it ends the compiler's stages and pan's workers too.
struct Group(Child);

impl Group {
    fn signal(&self, signal: i32) {
        // SAFETY: `kill` touches no memory. The leader has not been reaped, so the id is still this group's.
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
    for _ in 0..SPAWN_ATTEMPTS {
        match command.spawn() {
            Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy => std::thread::sleep(POLL),
            spawned => return Ok((Group(spawned?), reader)),
        }
    }
    Err(io::ErrorKind::ExecutableFileBusy.into())
}

/// Reads on a thread of its own, so that waiting for a line can time out.
fn lines_of(reader: io::PipeReader) -> Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut lines = BufReader::new(reader).split(b'\n').map_while(Result::ok);
        lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
    });
    receiver
}

/// Runs a command to its end. `keep_going` gets each line of output as it comes, and `None` in quiet spells.
/// Once it returns false the child is ended, but it still gets all that the child has printed.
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
    let lines = lines_of(reader);
    let mut cancelled: Option<Instant> = None;
    let mut kept = Vec::new();
    let mut pause = FIRST_PAUSE;
    let status = loop {
        let is_overdue = |graces: u32| cancelled.is_some_and(|since| since.elapsed() >= graces * GRACE);
        if is_overdue(1) {
            group.signal(libc::SIGKILL);
        }
        let line = match lines.recv_timeout(POLL) {
            Ok(line) => Some(line),
            // Only a process that has left the group can still hold the pipe open.
            Err(RecvTimeoutError::Timeout) if is_overdue(2) => break group.0.wait().map_err(not_started)?,
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                if let Some(status) = group.0.try_wait().map_err(not_started)? {
                    break status;
                }
                std::thread::sleep(pause);
                pause = POLL.min(pause + pause / 4);
                None
            }
        };
        if !keep_going(line.as_deref()) && cancelled.is_none() {
            group.signal(libc::SIGINT);
            cancelled = Some(Instant::now());
        }
        let is_telling = |line: &String| !line.trim().is_empty() && !output::is_ours(line);
        kept.extend(line.filter(|line| kept.len() < KEPT_LINES && is_telling(line)));
    };
    Ok(Exit { status, cancelled: cancelled.is_some(), command: text, output: kept })
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    use super::*;

    const SHELL: Role = Role { what: "the shell", help: "" };

    fn watch(interrupt: &AtomicBool) -> Watch<'_> {
        Watch { started: Instant::now(), limit: Duration::MAX, interrupt, report: &|_| () }
    }

    fn shell(script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        command
    }

    #[test]
    fn a_child_that_was_told_to_stop_is_an_interrupt_and_no_fault() {
        let interrupt = AtomicBool::new(false);
        let watch = watch(&interrupt);
        let failure = |script| run(shell(script), &watch, |_| true).unwrap().failure(SHELL, &watch);
        assert!(matches!(failure("kill -TERM $$"), Error::Stopped(StoppedBy::Interrupt)));
        assert!(matches!(failure("exit 129"), Error::Stopped(StoppedBy::Interrupt)));
        assert!(matches!(failure("echo why; exit 1"), Error::Failed { output, .. } if output == "why"));
        interrupt.store(true, Relaxed);
        assert!(matches!(failure("exit 1"), Error::Stopped(StoppedBy::Interrupt)));
    }

    #[test]
    fn a_child_that_closes_its_output_and_ignores_sigint_is_still_ended() {
        let mut calls = 0;
        let exit = run(shell("trap '' INT; exec sleep 600 >&- 2>&-"), &watch(&AtomicBool::new(false)), |_| {
            calls += 1;
            calls < 40
        });
        assert!(exit.is_ok_and(|exit| exit.cancelled && exit.signal().is_some()));
    }

    #[test]
    fn a_slow_reader_gets_every_line_of_a_cancelled_child() {
        let mut lines = Vec::new();
        let exit = run(shell("printf 'a\\nb\\nc\\n'; exec sleep 600"), &watch(&AtomicBool::new(false)), |line| {
            if let Some(line) = line {
                lines.push(line.to_string());
                std::thread::sleep(GRACE);
            }
            lines.is_empty()
        });
        assert!(exit.unwrap().cancelled);
        assert_eq!(lines, ["a", "b", "c"]);
    }
}
