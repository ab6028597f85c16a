//! Which legacy code page a text is in. Nothing in the file says so.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_JP, Encoding, GBK, WINDOWS_1252};
use flowspin_model::fault::quoted;

/// The letters beyond ASCII in German, French, Spanish, Portuguese, Italian, and the Nordic languages.
const ALPHABETS: [&str; 6] = ["äöüßé", "àâçéèêëîïôùûüœ", "áéíóúñü", "áàâãçéêíóôõúü", "àèéìòù", "åäöæøé"];
/// Signs that Western text may have anywhere, also inside a word.
const PUNCTUATION: &str = "\u{a0}\u{ad}€‘’“”„«»–—…•·´°±×÷§©®™µØ";
/// Signs that no letter follows, as in `m³` or `nº`. Inside a word they are letters of another code page.
const CLOSING_SIGNS: &str = "²³ºª¼½¾£¥¢‰";
/// Signs that follow no letter.
const OPENING_SIGNS: &str = "¿¡";
/// How many bytes the detector sees, of lines that are not plain ASCII. It is slow, and sure long before this.
const SAMPLE: usize = 100_000;
/// The length of the example in a note, in characters.
const EXAMPLE: usize = 30;

/// The detector needs more than a few accents to go by, so it is asked only if the text does not look Western.
pub fn guess(bytes: &[u8]) -> &'static Encoding {
    let lines = bytes.split_inclusive(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_ascii());
    let mut sample: Vec<u8> = lines.flatten().copied().collect();
    let is_whole = sample.len() <= SAMPLE;
    if words(&WINDOWS_1252.decode_without_bom_handling(&sample).0).all(is_western) {
        return WINDOWS_1252;
    }
    sample.truncate(SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, is_whole);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A few words of Chinese pass for EUC-JP, but real Japanese has kana, and its spreadsheets write Shift_JIS.
    let has_kana = || EUC_JP.decode_without_bom_handling(&sample).0.contains(|c| ('ぁ'..='ヿ').contains(&c));
    if guess == EUC_JP && !has_kana() { GBK } else { guess }
}

/// Shows a word that depends on the guess, so that the reader can judge it.
pub fn note(encoding: &'static Encoding, text: &str) -> String {
    let example: String = words(text).next().unwrap_or_default().chars().take(EXAMPLE).collect();
    let name = encoding.name().replace("windows", "Windows");
    format!("not UTF-8, so it was read as {name}, as in {}; if that looks wrong, save it as UTF-8", quoted(&example))
}

/// The words that are not plain ASCII.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic()).filter(|word| !word.is_ascii())
}

fn is_western(word: &str) -> bool {
    // Other scripts come out as runs of accents and signs. Western words have a plain letter, or are as short as `à`.
    let is_anchored = word.chars().any(|c| c.is_ascii()) || word.chars().filter(|&c| c != '\u{a0}').count() <= 1;
    let is_only_punctuation = word.chars().all(|c| PUNCTUATION.contains(c)) && word.chars().count() <= 2;
    (is_anchored || is_only_punctuation) && word.split(|c| PUNCTUATION.contains(c)).all(is_western_spelling)
}

fn is_western_spelling(word: &str) -> bool {
    let word = word.trim_start_matches(|c| OPENING_SIGNS.contains(c));
    let stem = word.trim_end_matches(|c| CLOSING_SIGNS.contains(c));
    // A sign ends a unit or an abbreviation. After a longer word it is a letter, as the Polish `ł` that reads as `³`.
    if stem.len() < word.len() && (stem.len() > 3 || !stem.is_ascii()) {
        return false;
    }
    let letters: Vec<char> = stem.to_lowercase().chars().collect();
    let fits = |alphabet: &&str| letters.iter().all(|&c| c.is_ascii() || alphabet.contains(c));
    ALPHABETS.iter().any(fits)
        && !letters.windows(4).any(|run| run.iter().all(|c| !c.is_ascii()))
        && letters.iter().enumerate().all(|(at, &letter)| may_precede(letter, &letters[at + 1..]))
}

/// Where Western spelling puts the letters that share their byte with a common Central European one.
fn may_precede(letter: char, rest: &[char]) -> bool {
    match letter {
        'ñ' => rest.first().is_some_and(|&next| "aeiouáéíóú".contains(next)),
        'œ' => matches!(rest, ['u' | 'i' | 'd' | 'l' | 's', ..]),
        'õ' => matches!(rest, ['e', ..]),
        'ì' | 'ò' | 'ù' => rest.is_empty(),
        'ê' => !matches!(rest, ['c', 'i' | 'z', ..] | ['b' | 'd' | 'g' | 'k' | 'z', ..]),
        _ => true,
    }
}
