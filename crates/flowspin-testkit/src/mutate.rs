//! Damaged copies of good input.

use proptest::prelude::*;
use proptest::sample::{Index, select};

const INSERTS: &[&[u8]] = &[
    b"0",
    b"1",
    b"-",
    b" ",
    b"\n",
    b"\r",
    b",",
    b";",
    b".",
    b"\"",
    b"#",
    b":",
    b"[",
    b"}",
    b"e",
    b"\0",
    b"\xff",
    b"\xc3\xb6",
    b"99999999999999999999",
    b"1e400",
    b"null",
    b"\ninstance x\n",
];

/// One of the samples with a few bytes changed, added, removed or repeated, or with its end cut off.
pub fn mutated(samples: &[&[u8]]) -> impl Strategy<Value = Vec<u8>> + use<> {
    let edits = prop::collection::vec((0..6u8, any::<Index>(), 1..12usize, select(INSERTS)), 1..4);
    (select(samples.iter().map(|sample| sample.to_vec()).collect::<Vec<_>>()), edits).prop_map(|(mut bytes, edits)| {
        for (kind, at, length, insert) in edits {
            let at = at.index(bytes.len() + 1);
            let end = |length: usize| (at + length).min(bytes.len());
            let (end, replacement) = match kind {
                0 => (bytes.len(), Vec::new()),
                1 => (end(length), Vec::new()),
                2 => (at, bytes[at..end(length)].to_vec()),
                3 => (at, insert.to_vec()),
                _ => (end(1), insert.to_vec()),
            };
            bytes.splice(at..end, replacement);
        }
        bytes
    })
}
