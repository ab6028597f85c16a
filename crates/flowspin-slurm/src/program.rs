//! What the tasks of a run start as flowspin.

use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use flowspin_solve::Error;

use crate::folder::io_error;

#[derive(Clone, Debug)]
pub enum Program {
    /// A copy of the running program.
    Running,
    /// The package in this Python interpreter. A copy of an interpreter would not find its packages.
    InPython(PathBuf),
}

impl Program {
    /// The content of an executable file that takes flowspin's arguments.
    pub(crate) fn content(&self) -> Result<Vec<u8>, Error> {
        match self {
            Program::Running => {
                let running = std::env::current_exe().map_err(io_error("the running program".as_ref()))?;
                fs::read(&running).map_err(io_error(&running))
            }
            Program::InPython(interpreter) => {
                let word = shlex::bytes::try_quote(interpreter.as_os_str().as_bytes()).unwrap_or_default();
                Ok([b"#!/bin/sh\nexec ", &*word, b" -m flowspin \"$@\"\n"].concat())
            }
        }
    }
}
