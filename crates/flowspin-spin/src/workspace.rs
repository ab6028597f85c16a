//! A scratch folder in which one model is translated by Spin and compiled into verifiers.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use flowspin_model::StoppedBy;
use flowspin_model::board::Watch;
use tempfile::TempDir;

use crate::error::Error;
use crate::process::Role;
use crate::render::{MODEL_FILE, Source};
use crate::tools::{COMPILER_HELP, SPIN_HELP, Tools};
use crate::verifier::Build;
use crate::{cache, process};

/// What `spin -a` writes.
pub const PAN_FILES: [&str; 6] = ["pan.b", "pan.c", "pan.h", "pan.m", "pan.p", "pan.t"];

const SPIN: Role = Role { what: "Spin", help: SPIN_HELP };
const COMPILER: Role = Role { what: "the C compiler", help: COMPILER_HELP };

/// One model's files and verifiers. The folder is removed with it.
pub struct Workspace<'a> {
    pub source: Source,
    pub watch: Watch<'a>,
    tools: &'a Tools,
    scratch: TempDir,
    translated: Mutex<bool>,
    /// How many names of files and folders have been given out.
    names: AtomicUsize,
}

impl<'a> Workspace<'a> {
    pub fn new(source: Source, tools: &'a Tools, watch: Watch<'a>) -> Result<Workspace<'a>, Error> {
        let temp = std::path::absolute(std::env::temp_dir()).unwrap_or_else(|_| std::env::temp_dir());
        let scratch = TempDir::with_prefix_in("flowspin-", &temp).map_err(Error::io(&temp))?;
        for (name, text) in &source.files {
            fs::write(scratch.path().join(name), text).map_err(Error::io(scratch.path()))?;
        }
        Ok(Workspace { source, watch, tools, scratch, translated: false.into(), names: 0.into() })
    }

    pub fn path(&self) -> &Path {
        self.scratch.path()
    }

    fn fresh_path(&self, kind: &str) -> PathBuf {
        self.path().join(format!("{kind}{}", self.names.fetch_add(1, Relaxed)))
    }

    /// A new folder, so that verifiers that run side by side keep their trails apart.
    pub fn new_run_folder(&self) -> Result<PathBuf, Error> {
        let path = self.fresh_path("run");
        fs::create_dir(&path).map_err(Error::io(&path))?;
        Ok(path)
    }

    /// Runs a tool that must succeed and leave `product` behind.
    fn make(&self, mut command: Command, product: &Path, role: Role, wanted: &dyn Fn() -> bool) -> Result<(), Error> {
        if let Some(stopped_by) = self.watch.expired() {
            return Err(Error::Stopped(stopped_by));
        }
        command.current_dir(self.path()).env("TMPDIR", self.path());
        let exit = process::run(command, &self.watch, |_| self.watch.expired().is_none() && wanted())?;
        if exit.cancelled {
            Err(Error::Stopped(self.watch.expired().unwrap_or(StoppedBy::Heuristic)))
        } else if exit.status.success() && product.exists() {
            Ok(())
        } else {
            Err(exit.failure(role, &self.watch))
        }
    }

    /// Runs `spin -a`, once.
    pub fn translate(&self) -> Result<(), Error> {
        let mut translated = self.translated.lock().expect("translating does not panic");
        if !*translated {
            let mut command = self.tools.spin.command();
            // The model has no macros, and Spin's own preprocessor command would need gcc on PATH.
            let cat = if Path::new("/bin/cat").exists() { "-P/bin/cat" } else { "-Pcat" };
            command.args([cat, "-a", MODEL_FILE]);
            self.make(command, &self.path().join("pan.c"), SPIN, &|| true)?;
            *translated = true;
        }
        Ok(())
    }

    /// Names a verifier by its content, whichever programs make it.
    pub fn content_key(&self, build: Build) -> String {
        let arguments = build.arguments().join(" ");
        let files = self.source.files.iter().map(|(_, text)| text.as_str());
        cache::digest(files.chain([arguments.as_str(), std::env::consts::ARCH]))
    }

    fn cache_key(&self, build: Build) -> String {
        cache::digest(
            [self.content_key(build), self.tools.spin.identity(), self.tools.compiler.identity()]
                .iter()
                .map(String::as_str),
        )
    }

    /// Makes a program of bytes that were compiled earlier.
    fn install(&self, program: &[u8]) -> Result<PathBuf, Error> {
        let path = self.fresh_path("pan");
        let written =
            fs::write(&path, program).and_then(|()| fs::set_permissions(&path, PermissionsExt::from_mode(0o700)));
        written.map_err(Error::io(&path))?;
        Ok(path)
    }

    pub fn cached(&self, build: Build) -> Option<PathBuf> {
        let prebuilt =
            self.tools.prebuilt.as_ref().and_then(|folder| fs::read(folder.join(self.content_key(build))).ok());
        self.install(&prebuilt.or_else(|| cache::load(&self.cache_key(build)))?).ok()
    }

    /// A verifier, from the cache if it is there. Compiling ends early once `wanted` turns false.
    pub fn compile(&self, build: Build, wanted: &dyn Fn() -> bool) -> Result<PathBuf, Error> {
        if let Some(path) = self.cached(build) {
            return Ok(path);
        }
        self.translate()?;
        let path = self.fresh_path("pan");
        let mut command = self.tools.compiler.command();
        command.args(build.arguments()).arg("-o").arg(path.file_name().unwrap_or_default()).arg("pan.c");
        self.make(command, &path, COMPILER, wanted)?;
        cache::store(&self.cache_key(build), &fs::read(&path).map_err(Error::io(&path))?);
        Ok(path)
    }
}
