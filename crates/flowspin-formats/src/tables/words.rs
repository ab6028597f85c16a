//! The words of `words.txt`, and how text is cut into words to compare with them.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// No phrase in the list has more words, or more Chinese characters.
const LONGEST_PHRASE: usize = 6;
/// Longer text is a sentence, and no header or name.
const LONGEST_TEXT: usize = 200;

/// How well a header fits a field. Of rival columns the highest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// It has a telling word among unknown ones.
    Partial,
    /// It is the description beside a number.
    Label,
    Weak,
    Usual,
    /// It is the field's own name.
    Exact,
    Preferred,
    /// `--column` names it.
    Told,
}

struct Meaning {
    section: &'static str,
    fit: Fit,
}

/// By phrase, with no spaces.
static MEANINGS: LazyLock<HashMap<String, Vec<Meaning>>> = LazyLock::new(|| {
    let mut meanings: HashMap<String, Vec<Meaning>> = HashMap::new();
    let mut section = "";
    for line in include_str!("words.txt").lines().filter(|line| !line.starts_with('#')) {
        if let Some(name) = line.strip_prefix('[') {
            section = name.trim_end_matches(']');
        }
        for phrase in line.split_once(": ").iter().flat_map(|(_, phrases)| phrases.split(", ")) {
            let fit = match phrase.chars().next() {
                Some('!') => Fit::Preferred,
                Some('?') => Fit::Weak,
                _ => Fit::Usual,
            };
            meanings.entry(runs(phrase).concat()).or_default().push(Meaning { section, fit });
        }
    }
    meanings
});

fn is_chinese(c: char) -> bool {
    ('\u{3400}'..='\u{9fff}').contains(&c)
}

/// Runs of letters, of digits or of Chinese characters, in lower case and with no accents. `dueDate` is two.
fn runs(text: &str) -> Vec<String> {
    let mut runs = vec![String::new()];
    let mut before = ' ';
    for c in text.nfkd().filter(|&c| !is_combining_mark(c)).take(LONGEST_TEXT) {
        let is_new_kind = c.is_numeric() != before.is_numeric() || is_chinese(c) != is_chinese(before);
        if !before.is_alphanumeric() || is_new_kind || (before.is_lowercase() && c.is_uppercase()) {
            runs.push(String::new());
        }
        let last = runs.last_mut().expect("there is a first run");
        match c {
            'ß' => last.push_str("ss"),
            'ł' | 'Ł' => last.push('l'),
            _ if c.is_alphanumeric() => last.extend(c.to_lowercase()),
            _ => {}
        }
        before = c;
    }
    runs.retain(|run| !run.is_empty());
    runs
}

/// Chinese has no spaces, so it is cut at the longest known words.
pub fn split(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    for run in runs(text) {
        let characters: Vec<char> = run.chars().collect();
        if !is_chinese(characters[0]) {
            words.push(run);
            continue;
        }
        let mut rest = &characters[..];
        while !rest.is_empty() {
            let is_word = |&length: &usize| MEANINGS.contains_key(&String::from_iter(&rest[..length]));
            let length = (2..=rest.len().min(LONGEST_PHRASE)).rev().find(is_word).unwrap_or(1);
            words.push(rest[..length].iter().collect());
            rest = &rest[length..];
        }
    }
    words
}

/// How well a phrase with no spaces fits a section, if it is listed there.
pub fn fit(section: &str, phrase: &str) -> Option<Fit> {
    MEANINGS.get(phrase)?.iter().filter(|meaning| meaning.section == section).map(|meaning| meaning.fit).max()
}

pub fn is(section: &str, phrase: &str) -> bool {
    fit(section, phrase).is_some()
}

/// Whether the whole of some text is listed in a section.
pub fn means(section: &str, text: &str) -> bool {
    is(section, &runs(text).concat())
}

/// Whether some of the words, one after another, are listed in a section.
pub fn has(section: &str, words: &[String]) -> bool {
    (1..=LONGEST_PHRASE).any(|length| words.windows(length).any(|phrase| is(section, &phrase.concat())))
}

pub const SECONDS_PER_DAY: i64 = 86_400;

/// The seconds in a unit of time.
pub fn unit(word: &str) -> Option<i64> {
    let units =
        [("second", 1), ("minute", 60), ("hour", 3600), ("day", SECONDS_PER_DAY), ("week", 7 * SECONDS_PER_DAY)];
    units.into_iter().find(|(section, _)| is(section, word)).map(|(_, seconds)| seconds)
}

/// From 0 for Monday.
pub fn weekday(word: &str) -> Option<usize> {
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"].iter().position(|day| is(day, word))
}

/// From 1 for January.
pub fn month(word: &str) -> Option<i8> {
    let months = "january february march april may june july august september october november december";
    (1..).zip(months.split(' ')).find(|(_, month)| is(month, word)).map(|(number, _)| number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_into_plain_words() {
        assert_eq!(split("dueDate_2 (Größe/Ilość)"), ["due", "date", "2", "grosse", "ilosc"]);
        assert_eq!(split("产品编号ＩＤ"), ["产品", "编号", "id"]);
    }
}
