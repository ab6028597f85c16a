//! The command line. Its flags, exit codes and JSON are stable; this crate is not.

mod args;
mod command_line;
mod commands;
mod context;
mod deliver;
mod diagnostic;
mod input;
mod layout_args;
mod output;
mod progress;
mod table_args;
mod words;

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser};
use flowspin_slurm::Program;
use flowspin_solve::Error;

use command_line::{Cli, Command};
use context::{Context, Exit};

pub fn run() -> ExitCode {
    ExitCode::from(run_as(Program::Running, std::env::args_os()))
}

/// Runs a command line, whose first word is the program's name, and returns the exit code.
/// It may end the process, and takes over its signals.
pub fn run_as(program: Program, words: impl IntoIterator<Item = OsString>) -> u8 {
    let started = Instant::now();
    let cli = Cli::parse_from(words);
    let context = Context { json: cli.json, verbose: cli.verbose, started, program };
    let outcome = match cli.command {
        Command::Solve(args) => commands::solve::run(&context, &args),
        Command::Generate(args) => commands::generate::run(&context, &args),
        Command::Trail(args) => commands::trail::run(&context, &args),
        Command::Check(args) => commands::check::run(&context, &args),
        Command::Diff(args) => commands::diff::run(&context, &args),
        Command::Verify(args) => commands::verify::run(&context, &args),
        Command::Import(args) => commands::import::run(&args),
        Command::Snapshot(args) => commands::snapshot::run(&args),
        Command::Schema => commands::schema::run(),
        Command::Report(args) => commands::report::run(&context, &args),
        Command::Sweep(args) => commands::sweep::run(&context, &args),
        Command::Completions(args) => commands::shell::completions(&args, Cli::command()),
        Command::Man(args) => commands::shell::man(&args, Cli::command()),
        Command::Collect(args) => commands::cluster::collect(&context, &args),
        Command::Task(args) => commands::cluster::task(&context, &args),
        Command::Example(args) => commands::example::run(&context, &args),
        Command::Doctor => commands::doctor::run(&context),
    };
    let exit = outcome.unwrap_or_else(|error| {
        diagnostic::show_error(&error);
        if matches!(error, Error::Input(_)) { Exit::BadInput } else { Exit::Failed }
    });
    exit as u8
}
