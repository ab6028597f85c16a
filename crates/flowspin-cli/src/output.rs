//! Standard output and standard error.

use std::io::{ErrorKind, Write};
use std::path::Path;

use flowspin_solve::Error;

/// Writes to standard output. A reader that has gone away is no error.
pub fn print(text: &str) -> Result<(), Error> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::system(format!("cannot write to standard output: {error}"), "check the free space"))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error.
pub fn note(text: &str) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}

pub fn note_written(path: &Path) {
    note(&format!("wrote {}", path.display()));
}

/// Says what was read, and what was assumed.
pub fn show_notes(notes: &[String]) {
    for text in notes {
        note(&if text.starts_with("read ") { text.clone() } else { format!("note: {text}") });
    }
}
