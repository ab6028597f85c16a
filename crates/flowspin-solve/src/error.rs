//! The errors of the library.

use flowspin_model::schedule::Violation;
use flowspin_model::{InputError, NoSchedule};

/// Why there is no result. Reaching a limit is no error once there is a schedule: it gives the best so far.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A layout, a schedule or an option cannot be used.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The items of a running floor cannot all finish, or a limit came before a way was found.
    #[error("{0}")]
    NoSchedule(Box<NoSchedule>),
    /// An outside program is missing or failed, or a file could not be written.
    #[error("{message}")]
    #[non_exhaustive]
    System { message: String, help: String },
}

impl Error {
    /// An input fault that has no place in a file.
    #[doc(hidden)]
    pub fn usage(message: impl Into<String>, help: impl Into<String>) -> Error {
        InputError::plain("", message, help).into()
    }

    #[doc(hidden)]
    pub fn system(message: impl Into<String>, help: impl Into<String>) -> Error {
        Error::System { message: message.into(), help: help.into() }
    }

    /// The checker refused what an engine found.
    #[doc(hidden)]
    pub fn illegal_result(engine: &str, violation: &Violation) -> Error {
        let message = format!("the {engine} engine found a schedule that breaks the rules: {violation}");
        Error::system(
            message,
            "this is a fault in flowspin: please report it with the layout, and try another --engine",
        )
    }
}

impl From<flowspin_spin::Error> for Error {
    fn from(error: flowspin_spin::Error) -> Error {
        use flowspin_spin::Error::{BeyondLimits, Input};
        match error {
            BeyondLimits(_) | Input { .. } => Error::usage(error.to_string(), error.help()),
            _ => Error::system(error.to_string(), error.help()),
        }
    }
}
