//! The one way in which flowspin writes a file that others may read.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Writes beside `path` and renames, so that a reader sees the old content or the new, whole.
pub fn write_atomically(path: &Path, content: &[u8]) -> io::Result<()> {
    // A link stays a link: the file behind it is the one replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|file| !file.is_file()) {
        return fs::write(path, content);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().prefix(".flowspin-").make_in(folder, |name| fs::File::create_new(name))?;
    file.write_all(content)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.as_file().sync_data()?;
    file.persist(path).map(drop).map_err(|error| error.error)
}
