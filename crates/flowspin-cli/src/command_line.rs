//! The commands.

use clap::{Parser, Subcommand};

use crate::commands;

/// Finds the fastest way to run a batch through a floor of queues and stations, and proves it.
#[derive(Parser)]
#[command(name = "flowspin", version, max_term_width = 110)]
#[command(after_help = "Examples:
  flowspin example z2 > z2.json
  flowspin solve z2.json --items 4 --output plan.html
  flowspin sweep z2.json --items 4 --vary carriers=1..4

Exit codes: 0 done; 1 the answer is no; 2 bad input; 3 a program failed or a file could not be written;
4 a limit came before a verdict. SPIN and CC choose the programs to use.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON document instead of a summary
    #[arg(long, global = true, display_order = 900)]
    pub json: bool,
    /// Show each outside command as it runs
    #[arg(long, short, global = true, display_order = 901)]
    pub verbose: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the best schedule for a layout
    Solve(commands::solve::Args),
    /// Tell whether a layout is sound, and whether a schedule is legal
    Check(commands::check::Args),
    /// Write an HTML report or a CSV table of a schedule
    Report(commands::report::Args),
    /// Print the layout of the running floor that a schedule leaves at some moment
    Snapshot(commands::snapshot::Args),
    /// Solve a layout with some of its numbers varied
    Sweep(commands::sweep::Args),
    /// Gather the result so far of a run on a Slurm cluster
    Collect(commands::cluster::CollectArgs),
    /// Run one task of such a run
    #[command(hide = true)]
    Task(commands::cluster::TaskArgs),
    /// Compare two schedules, or the results of both engines
    Diff(commands::diff::Args),
    /// Tell whether a layout can jam, under any control
    Verify(commands::verify::Args),
    /// Turn a benchmark file into a layout
    Import(commands::import::Args),
    /// Write a layout's Promela model, its headers and pan.c
    Generate(commands::generate::Args),
    /// Read the schedule in one of Spin's trail files
    Trail(commands::trail::Args),
    /// List the built-in layouts, or print one
    Example(commands::example::Args),
    /// Show which Spin and C compiler were found, and test them
    Doctor,
    /// Print the JSON Schema of a layout, for editors
    Schema,
    /// Print a completion script for a shell
    Completions(commands::shell::CompletionArgs),
    /// Print the manual page
    Man(commands::shell::ManArgs),
}
