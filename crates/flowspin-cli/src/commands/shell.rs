//! `completions` and `man`.

use std::path::PathBuf;

use flowspin_solve::Error;
use flowspin_solve::outputs::cannot_write;

use crate::context::Exit;
use crate::output::print;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  flowspin completions bash > ~/.local/share/bash-completion/completions/flowspin")]
pub struct CompletionArgs {
    shell: clap_complete::Shell,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  flowspin man | man -l -\n  flowspin man --out ~/.local/share/man/man1")]
pub struct ManArgs {
    /// Write a page for each command to this folder, instead of printing the main one
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn completions(args: &CompletionArgs, mut program: clap::Command) -> Result<Exit, Error> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "flowspin", &mut script);
    print(&String::from_utf8_lossy(&script)).map(|()| Exit::Done)
}

pub fn man(args: &ManArgs, program: clap::Command) -> Result<Exit, Error> {
    if let Some(folder) = &args.out {
        let written = std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(program, folder));
        return written.map(|()| Exit::Done).map_err(|error| cannot_write(folder, error));
    }
    let mut page = Vec::new();
    clap_mangen::Man::new(program).render(&mut page).expect("memory takes any page");
    print(&String::from_utf8_lossy(&page)).map(|()| Exit::Done)
}
