//! Finds a name that another table may spell a little differently.

use std::collections::HashMap;

use flowspin_model::Fault;
use flowspin_model::fault::{listed, quoted, suggest};
use unicode_normalization::UnicodeNormalization;

use crate::grid::trim;

/// A name without what spreadsheets and typists change: letter case, width, spaces, a full stop, and a number's zeros.
pub fn fold(name: &str) -> String {
    let plain = trim(name).nfkc().collect::<String>().to_lowercase();
    let plain = plain.strip_suffix('.').filter(|rest| !rest.is_empty()).unwrap_or(&plain);
    let digits = plain.strip_suffix(".0").unwrap_or(plain);
    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return format!("{:0>1}", digits.trim_start_matches('0'));
    }
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The two parts of `[code] name`.
fn parts(name: &str) -> impl Iterator<Item = String> {
    let split = trim(name).strip_prefix('[').and_then(|rest| rest.split_once(']'));
    split.into_iter().flat_map(|(code, name)| [fold(code), fold(name)])
}

#[derive(Default)]
pub struct Names {
    pub all: Vec<String>,
    exact: HashMap<String, usize>,
    folded: HashMap<String, Vec<usize>>,
    by_part: HashMap<String, Vec<usize>>,
}

impl Names {
    pub fn of<'a>(names: impl IntoIterator<Item = &'a str>) -> Names {
        let mut known = Names::default();
        for name in names {
            known.add(name);
        }
        known
    }

    /// Its number, which is new unless just this spelling is known.
    pub fn add(&mut self, name: &str) -> usize {
        if let Some(&number) = self.exact.get(name) {
            return number;
        }
        let number = self.all.len();
        self.all.push(name.into());
        self.exact.insert(name.into(), number);
        self.folded.entry(fold(name)).or_default().push(number);
        parts(name).for_each(|part| self.by_part.entry(part).or_default().push(number));
        number
    }

    /// The known names that differ from it only in what [`fold`] drops.
    pub fn spellings(&self, name: &str) -> &[usize] {
        self.folded.get(&fold(name)).map_or(&[], Vec::as_slice)
    }

    fn candidates(&self, name: &str) -> &[usize] {
        if let Some(number) = self.exact.get(name).or_else(|| self.exact.get(trim(name))) {
            return std::slice::from_ref(number);
        }
        let folded = fold(name);
        let by_own_part = || parts(name).find_map(|part| self.folded.get(&part));
        self.folded.get(&folded).or_else(|| self.by_part.get(&folded)).or_else(by_own_part).map_or(&[], Vec::as_slice)
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        match self.candidates(name) {
            [only] => Some(*only),
            _ => None,
        }
    }

    /// `unknown` is the message for a name that is like none.
    pub fn why_not(&self, name: &str, unknown: String) -> Fault {
        match self.candidates(name) {
            [] => Fault::new(unknown, suggest(name, self.all.iter().map(String::as_str))),
            several => {
                let names = listed(several.iter().map(|&number| self.all[number].as_str()));
                Fault::new(format!("{} could be {names}", quoted(name)), "write it exactly")
            }
        }
    }
}
