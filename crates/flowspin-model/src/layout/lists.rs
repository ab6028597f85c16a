//! Small helpers for the parts of a layout.

use rustc_hash::FxHashMap;

pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The position of each name in a list.
pub fn index_by<'a, T>(list: &'a [T], name: impl Fn(&'a T) -> &'a String) -> FxHashMap<&'a str, usize> {
    list.iter().enumerate().map(|(index, entry)| (name(entry).as_str(), index)).collect()
}
