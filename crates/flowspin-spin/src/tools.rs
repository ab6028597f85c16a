//! Finds Spin and a C compiler.

use std::path::PathBuf;
use std::process::Command;

use flowspin_model::board::Watch;

use crate::error::Error;
use crate::process;

pub(crate) const SPIN_HELP: &str =
    "install Spin (`apt install spin` or `brew install spin`), or set SPIN to its path; `flowspin doctor` tests it";
pub(crate) const COMPILER_HELP: &str = "install a C compiler (`apt install gcc libc6-dev` or `xcode-select --install`), \
                                        or set CC to one; `flowspin doctor` tests it";

/// A program, with any arguments that came with it, as in `CC="ccache gcc"`.
#[derive(Clone, Debug)]
pub struct Program {
    pub path: PathBuf,
    pub args: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Tools {
    pub spin: Program,
    pub compiler: Program,
    /// A folder of verifiers that were compiled for this search on another machine.
    pub prebuilt: Option<PathBuf>,
}

impl Tools {
    pub fn find() -> Result<Tools, Error> {
        Ok(Tools { spin: Program::spin()?, compiler: Program::compiler()?, prebuilt: None })
    }

    /// With prebuilt verifiers the programs may be missing. They are needed only if a vector size has to be raised.
    pub fn prebuilt(folder: PathBuf) -> Tools {
        let named = |name: &str| Program { path: name.into(), args: Vec::new() };
        let spin = Program::spin().unwrap_or_else(|_| named("spin"));
        let compiler = Program::compiler().unwrap_or_else(|_| named("cc"));
        Tools { spin, compiler, prebuilt: Some(folder) }
    }
}

impl Program {
    pub fn spin() -> Result<Program, Error> {
        Program::find("Spin", "SPIN", &["spin"], SPIN_HELP)
    }

    pub fn compiler() -> Result<Program, Error> {
        Program::find("a C compiler", "CC", &["gcc", "cc", "clang", "tcc"], COMPILER_HELP)
    }

    /// An explicit choice is never replaced by a default.
    fn find(what: &'static str, variable: &str, names: &[&str], help: &'static str) -> Result<Program, Error> {
        // The path must hold in the scratch folder too.
        let locate = |name: &str| std::path::absolute(which::which(name).ok()?).ok();
        let bare = |path| Program { path, args: Vec::new() };
        let missing = |detail| Error::Missing { what, detail, help };
        let Some(choice) = std::env::var(variable).ok().filter(|choice| !choice.trim().is_empty()) else {
            let found = names.iter().find_map(|name| locate(name)).map(bare);
            return found.ok_or_else(|| missing(format!("no {} on PATH", names.join(" or "))));
        };
        let with_args = || {
            let words = shlex::split(&choice)?;
            Some(Program { path: locate(words.first()?)?, args: words[1..].to_vec() })
        };
        let found = locate(&choice).map(bare).or_else(with_args);
        found.ok_or_else(|| missing(format!("{variable} is `{choice}`, which is no program")))
    }

    /// The first line that the program prints for `flag`.
    pub fn version(&self, flag: &str, watch: &Watch) -> Option<String> {
        let mut command = self.command();
        let mut first = None;
        command.arg(flag);
        let exit = process::run(command, watch, |line| {
            first = first.take().or(line.map(String::from));
            watch.expired().is_none()
        });
        first.filter(|_| exit.is_ok_and(|exit| exit.status.success()))
    }

    pub(crate) fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command.args(&self.args);
        command
    }

    /// Text that changes when the program is replaced.
    pub(crate) fn identity(&self) -> String {
        let stamp = std::fs::metadata(&self.path).ok().map(|file| (file.len(), file.modified().ok()));
        format!("{self:?} {stamp:?}")
    }
}
