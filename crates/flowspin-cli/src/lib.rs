//! The command line. Its flags, exit codes and JSON are stable; this crate is not.

mod args;
mod commands;
mod diagnostic;
mod input;
mod output;
mod progress;
mod summary;

use std::process::ExitCode;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use clap::Parser;
use flowspin_model::Progress;
use flowspin_model::board::Watch;

use args::{Cli, Command};
use flowspin_solve::Error;

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    No = 1,
    BadInput = 2,
    Failed = 3,
    NoVerdict = 4,
}

/// What every command knows.
struct Context {
    json: bool,
    verbose: bool,
    started: Instant,
}

/// Set by Ctrl-C and its like. Until its first use, those signals end the program as usual.
static INTERRUPT: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let flag = Arc::default();
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        // If this fails, the signal simply keeps its usual effect.
        let _ = signal_hook::flag::register(signal, Arc::clone(&flag));
    }
    flag
});

impl Context {
    /// A watch whose limit counts from the start of the command.
    fn watch<'a>(&self, limit: Duration, report: &'a (dyn Fn(Progress) + Sync)) -> Watch<'a> {
        Watch { started: self.started, limit, interrupt: &INTERRUPT, report }
    }
}

pub fn run() -> ExitCode {
    let started = Instant::now();
    let cli = Cli::parse();
    let context = Context { json: cli.json, verbose: cli.verbose, started };
    let outcome = match cli.command {
        Command::Solve(args) => commands::solve::run(&context, &args),
        Command::Generate(args) => commands::generate::run(&context, &args),
        Command::Trail(args) => commands::trail::run(&context, &args),
        Command::Check(args) => commands::check::run(&context, &args),
        Command::Diff(args) => commands::diff::run(&context, &args),
        Command::Verify(args) => commands::verify::run(&context, &args),
        Command::Import(args) => commands::import::run(&args),
        Command::Schema => commands::schema::run(),
        Command::Report(args) => commands::report::run(&context, &args),
        Command::Sweep(args) => commands::sweep::run(&context, &args),
        Command::Completions(args) => commands::shell::completions(&args),
        Command::Man(args) => commands::shell::man(&args),
        Command::Collect(args) => commands::cluster::collect(&context, &args),
        Command::Task(args) => commands::cluster::task(&context, &args),
        Command::Example(args) => commands::example::run(&context, &args),
        Command::Doctor => commands::doctor::run(&context),
    };
    let exit = outcome.unwrap_or_else(|error| {
        diagnostic::show_error(&error);
        if matches!(error, Error::Input(_)) { Exit::BadInput } else { Exit::Failed }
    });
    ExitCode::from(exit as u8)
}
