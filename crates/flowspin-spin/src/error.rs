//! What can go wrong between a plant and a trail.

use std::path::{Path, PathBuf};

use flowspin_model::StoppedBy;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{what} was not found: {detail}")]
    Missing { what: &'static str, detail: String, help: &'static str },
    #[error("{what} failed ({status}): {command}\n{output}")]
    Failed { what: &'static str, command: String, status: String, output: String, help: &'static str },
    #[error("this layout is beyond Spin's limits: {0}")]
    BeyondLimits(String),
    /// A trail, a folder or a mix of options that cannot be used.
    #[error("{message}")]
    Input { message: String, help: &'static str },
    #[error("cannot use {}: {source}", path.display())]
    Io { path: PathBuf, source: std::io::Error },
    /// A limit came while a program was running. A search turns this into its outcome.
    #[error("stopped by {0}")]
    Stopped(StoppedBy),
}

impl Error {
    pub fn help(&self) -> &'static str {
        match self {
            Error::Missing { help, .. } | Error::Failed { help, .. } | Error::Input { help, .. } => help,
            Error::BeyondLimits(_) => "use --engine native",
            Error::Io { .. } => "check the path, its permissions and the free space; scratch files go to $TMPDIR",
            Error::Stopped(_) => "run it again, with a longer --time-limit if need be",
        }
    }

    pub(crate) fn io(path: &Path) -> impl FnOnce(std::io::Error) -> Error {
        move |source| Error::Io { path: path.into(), source }
    }
}
