//! Compiled verifiers, kept by content in the user's cache folder. The cache only saves time, so its faults are ignored.

use std::fs;
use std::path::PathBuf;

use sha2::{Digest, Sha256};

/// The least recently used verifiers beyond this many are removed.
const MOST_ENTRIES: usize = 200;

/// A digest of some texts, in hexadecimal.
pub fn digest<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

fn folder() -> Option<PathBuf> {
    Some(dirs::cache_dir()?.join("flowspin").join("verifiers"))
}

/// An entry is a checksum and then the program, so that a damaged one counts as absent.
pub fn load(key: &str) -> Option<Vec<u8>> {
    let path = folder()?.join(key);
    let entry = fs::read(&path).ok()?;
    let (checksum, program) = entry.split_at_checked(Sha256::output_size())?;
    let _ = fs::File::open(&path).and_then(|file| file.set_modified(std::time::SystemTime::now()));
    (Sha256::digest(program).as_slice() == checksum).then(|| program.to_vec())
}

/// Parallel runs need no lock: each entry appears whole, by a rename.
pub fn store(key: &str, program: &[u8]) -> Option<()> {
    let folder = folder()?;
    fs::create_dir_all(&folder).ok()?;
    flowspin_model::write_atomically(&folder.join(key), &[Sha256::digest(program).as_slice(), program].concat())
        .ok()?;
    let dated = |entry: fs::DirEntry| Some((entry.metadata().ok()?.modified().ok()?, entry.path()));
    let mut entries: Vec<_> = fs::read_dir(&folder).ok()?.flatten().filter_map(dated).collect();
    entries.sort();
    for (_, path) in entries.iter().rev().skip(MOST_ENTRIES) {
        let _ = fs::remove_file(path);
    }
    Some(())
}
