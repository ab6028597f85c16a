//! The user's arguments for sbatch, read as far as they bear on ours.

use std::ffi::OsString;

use flowspin_solve::Error;

/// An option of sbatch, which accepts any start of a long name that no other option shares.
struct Flag {
    long: &'static str,
    shortest: &'static str,
    letter: Option<char>,
}

const ARRAY: Flag = Flag { long: "--array", shortest: "--ar", letter: Some('a') };
const DEPENDENCY: Flag = Flag { long: "--dependency", shortest: "--dep", letter: Some('d') };
/// sbatch refuses any two of these together.
const MEMORY: [Flag; 3] = [
    Flag { long: "--mem", shortest: "--mem", letter: None },
    Flag { long: "--mem-per-cpu", shortest: "--mem-per-c", letter: None },
    Flag { long: "--mem-per-gpu", shortest: "--mem-per-g", letter: None },
];
/// The short options that take no value, and so may stand before another in one word, as in `-Ha%4`.
const SWITCHES: [char; 6] = ['H', 'O', 'Q', 's', 'v', 'W'];

/// Where an option's value is.
enum Value<'a> {
    Attached(&'a str),
    NextWord,
}

impl Flag {
    fn read<'a>(&self, word: &'a str) -> Option<Value<'a>> {
        if word.starts_with("--") {
            let mut parts = word.splitn(2, '=');
            let name = parts.next()?;
            let is_this = name.starts_with(self.shortest) && self.long.starts_with(name);
            return is_this.then(|| parts.next().map_or(Value::NextWord, Value::Attached));
        }
        let rest = word.strip_prefix('-')?.trim_start_matches(SWITCHES).strip_prefix(self.letter?)?;
        Some(if rest.is_empty() { Value::NextWord } else { Value::Attached(rest) })
    }

    /// Its last value among `words`, which is the one that sbatch uses.
    fn value(&self, words: &[OsString]) -> Option<String> {
        let value_at = |place: usize| match self.read(words[place].to_str()?)? {
            Value::Attached(value) => Some(value.to_string()),
            Value::NextWord => Some(words.get(place + 1)?.to_string_lossy().into()),
        };
        (0..words.len()).rev().find_map(value_at)
    }
}

pub struct SbatchArgs {
    pub(crate) words: Vec<OsString>,
    pub(crate) names_memory: bool,
    /// How many of the run's tasks may run at once.
    pub(crate) throttle: Option<u32>,
    dependency: Option<String>,
}

impl SbatchArgs {
    pub fn new(words: &[OsString]) -> Result<SbatchArgs, Error> {
        let array = ARRAY.value(words).or_else(|| std::env::var("SBATCH_ARRAY_INX").ok());
        Ok(SbatchArgs {
            words: words.to_vec(),
            names_memory: MEMORY.iter().any(|flag| flag.value(words).is_some()),
            throttle: throttle(&array.unwrap_or_default())?,
            dependency: DEPENDENCY.value(words),
        })
    }

    /// The option that holds an array back until the `earlier` ones have ended, with the user's own condition.
    pub(crate) fn after(&self, earlier: &[u64]) -> String {
        let ids: Vec<String> = earlier.iter().map(u64::to_string).collect();
        // Slurm cannot mix "any of" (`?`) with "all of" (`,`). The run's first array has waited for such a condition.
        let theirs = self.dependency.as_ref().filter(|condition| !condition.is_empty() && !condition.contains('?'));
        let theirs = theirs.map(|condition| format!("{condition},")).unwrap_or_default();
        format!("--dependency={theirs}afterany:{}", ids.join(":"))
    }
}

/// The `%N` of an `--array`. To Slurm, 0 means no limit.
fn throttle(array: &str) -> Result<Option<u32>, Error> {
    let Some((_, count)) = array.split_once('%') else { return Ok(None) };
    match count.parse() {
        Ok(0) => Ok(None),
        Ok(count) => Ok(Some(count)),
        Err(_) => Err(Error::usage(
            format!("sbatch's --array is {array:?}, which has no whole number after its %"),
            "to run at most 4 tasks at once, give --sbatch-arg=--array=%4",
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> Result<SbatchArgs, Error> {
        SbatchArgs::new(&line.split(' ').map(OsString::from).collect::<Vec<_>>())
    }

    #[test]
    fn memory_is_found_in_every_spelling() {
        for line in ["--mem=1G", "--mem 1G", "--mem-per-cpu=9", "--mem-per-c 9", "-H --mem-per-gpu 9", "--mem-per-g=9"]
        {
            assert!(read(line).unwrap().names_memory, "{line}");
        }
        for line in ["--mem-bind=local", "--comment=--mem=1G", "-m block"] {
            assert!(!read(line).unwrap().names_memory, "{line}");
        }
    }

    #[test]
    fn a_throttle_is_found_in_every_spelling() {
        for line in ["--array=0-9%3", "--array %3", "--arr=%3", "-a 1%3", "-a%3", "-Ha%3", "-a%7 --array=%3"] {
            assert_eq!(read(line).unwrap().throttle, Some(3), "{line}");
        }
        for line in ["--array=0-9", "--array=%0", "-Ja%3", "--account=a%3"] {
            assert_eq!(read(line).unwrap().throttle, None, "{line}");
        }
        assert!(read("--array=%many").is_err());
    }

    #[test]
    fn the_users_dependency_joins_ours() {
        assert_eq!(read("-d afterok:5").unwrap().after(&[7, 8]), "--dependency=afterok:5,afterany:7:8");
        assert_eq!(read("--dep=afterok:5?afterok:6").unwrap().after(&[7]), "--dependency=afterany:7");
    }
}
