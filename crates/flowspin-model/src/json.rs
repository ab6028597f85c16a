//! Reads JSON as people type it, collecting every fault with its place.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use jsonc_parser::ast::Value;
use jsonc_parser::common::Ranged;
use jsonc_parser::errors::ParseErrorKind;
use jsonc_parser::{CollectOptions, ParseOptions};
use rustc_hash::FxHashSet;

use crate::Time;
use crate::fault::{Fault, InputError, quoted, suggest};

/// A parsed document and the faults found in it so far.
pub struct Document<'a> {
    file: &'a str,
    text: &'a str,
    root: Value<'a>,
    faults: RefCell<Vec<Fault>>,
    /// How many times had more than three decimals.
    rounded: Cell<usize>,
}

/// A value, with the words that a message uses for it.
#[derive(Clone)]
pub struct Node<'d, 'a> {
    document: &'d Document<'a>,
    value: &'d Value<'a>,
    label: String,
}

fn span(ranged: &impl Ranged) -> Range<usize> {
    ranged.start()..ranged.end()
}

impl<'a> Document<'a> {
    pub fn parse(file: &'a str, text: &'a str) -> Result<Document<'a>, InputError> {
        // A missing comma stays an error: in `[1 500]` it would split one number in two.
        let options = ParseOptions { allow_missing_commas: false, ..ParseOptions::default() };
        let fault = match jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &options) {
            Ok(parsed) => match parsed.value {
                Some(root) => {
                    return Ok(Document { file, text, root, faults: RefCell::default(), rounded: Cell::new(0) });
                }
                None => Fault::new("the file is empty", "`flowspin example first` prints a layout to start from"),
            },
            Err(error) => {
                let (range, end) = (error.range(), text.trim_end().len());
                let open = matches!(
                    error.kind(),
                    ParseErrorKind::UnterminatedArray
                        | ParseErrorKind::UnterminatedObject
                        | ParseErrorKind::UnterminatedCommentBlock
                );
                if open || (range.end >= end && !text.trim_end().ends_with(['}', ']'])) && text.contains('{') {
                    Fault::new("the file ends early", "it may be cut off; close every open \", [ and {")
                        .spanning(text.floor_char_boundary(end.saturating_sub(1))..end)
                } else {
                    let help = if text.contains(['“', '”', '„']) {
                        "JSON needs straight quotes (\"), which word processors replace with curly ones"
                    } else if text.contains('{') {
                        "look for a missing comma, quote or bracket here or just before"
                    } else {
                        "a benchmark file needs `flowspin import` first, and an order list goes in --orders"
                    };
                    Fault::new(format!("this is not JSON: {}", error.kind().to_string().to_lowercase()), help)
                        .spanning(range.start..range.end)
                }
            }
        };
        Err(InputError::new(file, text, vec![fault]))
    }

    pub fn root(&self, label: &str) -> Node<'_, 'a> {
        Node { document: self, value: &self.root, label: label.into() }
    }

    /// Gives a fault the span of its path, or of as much of the path as exists.
    pub fn locate(&self, fault: Fault) -> Fault {
        let mut value = &self.root;
        for part in &fault.path {
            let inner = match value {
                Value::Object(object) => object.get(part).map(|property| &property.value),
                Value::Array(array) => part.parse().ok().and_then(|index: usize| array.elements.get(index)),
                _ => None,
            };
            let Some(inner) = inner else { break };
            value = inner;
        }
        if fault.path.is_empty() { fault } else { fault.spanning(span(value)) }
    }

    /// Adds faults of meaning, except those that only repeat a fault of form in the same value.
    pub fn add(&self, found: Vec<Fault>) {
        let mut faults = self.faults.borrow_mut();
        let known: Vec<usize> = faults.iter().filter_map(|fault| Some(fault.span.as_ref()?.start)).collect();
        let repeats = |span: &Range<usize>| known.iter().any(|start| span.contains(start));
        faults.extend(found.into_iter().map(|f| self.locate(f)).filter(|f| !f.span.as_ref().is_some_and(repeats)));
    }

    /// The one note for all the times that were rounded.
    pub fn rounding_note(&self) -> Option<String> {
        match self.rounded.get() {
            0 => None,
            1 => Some("a time has more than three decimals, and was rounded to three".into()),
            count => Some(format!("{count} times have more than three decimals, and were rounded to three")),
        }
    }

    /// `value`, unless a fault was found.
    pub fn finish<T>(self, value: T) -> Result<T, InputError> {
        let mut faults = self.faults.into_inner();
        faults.sort_by_key(|fault| fault.span.as_ref().map(|span| span.start));
        if faults.is_empty() { Ok(value) } else { Err(InputError::new(self.file, self.text, faults)) }
    }
}

impl<'d, 'a> Node<'d, 'a> {
    fn report(&self, span: Range<usize>, message: String, help: &str) {
        self.document.faults.borrow_mut().push(Fault::new(message, help).spanning(span));
    }

    /// Records a fault, worded as the rest of a sentence about this value.
    pub fn fail<T>(&self, problem: &str, help: &str) -> Option<T> {
        self.report(span(self.value), format!("{} {problem}", self.label), help);
        None
    }

    pub fn labelled(self, label: String) -> Self {
        Node { label, ..self }
    }

    pub fn label(&self) -> &str {
        &self.label
    }

    pub fn is_object(&self) -> bool {
        matches!(self.value, Value::Object(_))
    }

    /// Checks that this is an object with no repeated key and, if `known` is given, no unknown one.
    pub fn object(&self, known: Option<&[&str]>) -> Option<&Self> {
        let Value::Object(object) = self.value else {
            return self.fail("must be an object", "write it as {\"key\": value, …}");
        };
        let mut seen = FxHashSet::default();
        for property in &object.properties {
            let (key, place) = (property.name.as_str(), span(&property.name));
            if !seen.insert(key) {
                self.report(place, format!("{} is given twice in {}", quoted(key), self.label), "keep one of the two");
            } else if let Some(known) = known.filter(|known| !known.contains(&key)) {
                let help = suggest(key, known.iter().copied());
                self.report(place, format!("the key {} is unknown in {}", quoted(key), self.label), &help);
            }
        }
        Some(self)
    }

    fn child(&self, value: &'d Value<'a>, label: String) -> Self {
        Node { document: self.document, value, label }
    }

    /// The value of a key. `null` counts as absent.
    pub fn get(&self, key: &str) -> Option<Self> {
        let value = &self.value.as_object()?.get(key)?.value;
        (!matches!(value, Value::NullKeyword(_))).then(|| self.child(value, format!("the {key} of {}", self.label)))
    }

    pub fn require(&self, key: &str) -> Option<Self> {
        self.get(key).or_else(|| {
            let start = self.value.start();
            self.report(start..start + 1, format!("{} has no `{key}`", self.label), &format!("add \"{key}\": …"));
            None
        })
    }

    pub fn entries(&self) -> Vec<(String, Self)> {
        let Some(object) = self.object(None).and(self.value.as_object()) else { return Vec::new() };
        let entry =
            |key: &str, value| (key.to_string(), self.child(value, format!("{} in {}", quoted(key), self.label)));
        object.properties.iter().map(|property| entry(property.name.as_str(), &property.value)).collect()
    }

    pub fn list(&self) -> Vec<Self> {
        let Value::Array(array) = self.value else {
            return self.fail("must be a list", "put it in square brackets: […]").unwrap_or_default();
        };
        let entry = |(index, value)| self.child(value, format!("entry {} of {}", index + 1usize, self.label));
        array.elements.iter().enumerate().map(entry).collect()
    }

    /// The text of a string or a number, if this is one.
    pub fn scalar(&self) -> Option<&'d str> {
        match self.value {
            Value::StringLit(text) => Some(&text.value),
            Value::NumberLit(number) => Some(number.value),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<String> {
        self.scalar().map(String::from).or_else(|| self.fail("must be text", "put it in double quotes"))
    }

    /// Text that is not empty.
    pub fn name(&self) -> Option<String> {
        self.text().and_then(|text| if text.is_empty() { self.fail("is empty", "give it a name") } else { Some(text) })
    }

    pub fn time(&self) -> Option<Time> {
        let parsed = self.scalar().unwrap_or_default().parse::<Time>();
        parsed.map_or_else(|error| self.fail(&error.to_string(), error.help()), Some)
    }

    /// A time that may be negative, rounded to three decimals.
    pub fn rounded_time(&self) -> Option<Time> {
        match Time::rounded(self.scalar().unwrap_or_default()) {
            Ok((time, is_exact)) => {
                self.document.rounded.update(|count| count + usize::from(!is_exact));
                Some(time)
            }
            Err(error) => self.fail(&error.to_string(), error.help()),
        }
    }

    pub fn whole(&self) -> Option<u64> {
        let number = self.scalar().and_then(|text| text.parse::<Time>().ok()?.to_whole());
        number.or_else(|| self.fail("must be a whole number, and not negative", "write a number such as 2"))
    }

    pub fn float(&self) -> Option<f64> {
        let number = self.scalar().and_then(|text| text.trim().parse::<f64>().ok()).filter(|number| number.is_finite());
        number.or_else(|| self.fail("is not a number", "write a number such as 4 or -1.5"))
    }

    pub fn flag(&self) -> Option<bool> {
        match self.value {
            Value::BooleanLit(flag) => Some(flag.value),
            _ => self.choice(&[("true", true), ("false", false)]),
        }
    }

    /// One of some fixed words, in any letter case.
    pub fn choice<T: Copy>(&self, words: &[(&str, T)]) -> Option<T> {
        let text = self.scalar().unwrap_or_default().trim();
        let found = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(text)).map(|&(_, value)| value);
        found.or_else(|| self.fail("has an unknown value", &suggest(text, words.iter().map(|&(word, _)| word))))
    }

    /// Refuses a document of another format version, whose other keys could mean anything.
    pub fn has_version_one(&self) -> bool {
        let Some(node) = self.get("version") else { return true };
        let (message, help) = match node.whole() {
            None | Some(1) => return true,
            Some(0) => ("there is no version 0".into(), "write \"version\": 1"),
            Some(newer) => (format!("version {newer} needs a newer flowspin"), "upgrade; this one reads version 1"),
        };
        self.report(span(node.value), message, help);
        false
    }
}

/// JSON with one line for each entry of a top-level list, which suits both people and `diff`.
/// So have the lists of a top-level object, such as the items of a state.
pub fn to_lines(value: &impl serde::Serialize) -> String {
    let compact = serde_json::to_string(value).expect("flowspin's own types serialise");
    let mut out = String::with_capacity(compact.len() * 5 / 4);
    // For each bracket that is open: whether its entries get a line each.
    let mut open: Vec<bool> = Vec::new();
    let mut in_text = false;
    let mut escaped = false;
    let new_line = |out: &mut String, open: &[bool]| {
        out.push('\n');
        out.extend(open.iter().filter(|&&is_broken| is_broken).map(|_| "  "));
    };
    for (index, c) in compact.char_indices() {
        if in_text {
            in_text = escaped || c != '"';
            escaped = !escaped && c == '\\';
            out.push(c);
            continue;
        }
        in_text = c == '"';
        if matches!(c, '}' | ']') && open.pop() == Some(true) {
            new_line(&mut out, &open);
        }
        out.push(c);
        let rest = &compact[index + c.len_utf8()..];
        match (c, &open[..]) {
            ('{', []) => open.push(true),
            ('[', [true]) => open.push(rest.starts_with(['{', '['])),
            ('[', [true, false]) => open.push(rest.starts_with('{')),
            ('{' | '[', _) => open.push(false),
            _ => {}
        }
        match c {
            '{' | '[' | ',' if open.last() == Some(&true) => new_line(&mut out, &open),
            ',' | ':' => out.push(' '),
            '}' if open.is_empty() => out.push('\n'),
            _ => {}
        }
    }
    out
}
