//! Reads keyword arguments, and lists all that are wrong.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use flowspin_model::fault::{listed, quoted, suggest};
use flowspin_model::{Fault, InputError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};

use crate::errors::raised;

/// A keyword that is `None` counts as left out. A reader gives nothing for one that is left out or wrong.
pub struct Keywords<'a, 'py> {
    given: &'a Bound<'py, PyDict>,
    known: Vec<&'static str>,
    faults: Vec<Fault>,
}

impl<'a, 'py> Keywords<'a, 'py> {
    pub fn new(given: &'a Bound<'py, PyDict>) -> Self {
        Keywords { given, known: Vec::new(), faults: Vec::new() }
    }

    /// `parse` gives the help if the value will not do.
    pub fn read<T>(
        &mut self,
        name: &'static str,
        parse: impl FnOnce(&Bound<'py, PyAny>) -> Result<T, String>,
    ) -> Option<T> {
        self.known.push(name);
        let value = self.given.get_item(name).ok().flatten().filter(|value| !value.is_none())?;
        let refuse = |help| {
            let shown = value.repr().map(|text| text.to_string()).unwrap_or_default();
            self.faults.push(Fault::new(format!("{name} cannot be {}", quoted(&shown)), help));
        };
        parse(&value).map_err(refuse).ok()
    }

    pub fn whole(&mut self, name: &'static str, range: RangeInclusive<u64>) -> Option<u64> {
        let end = if *range.end() == u64::MAX { String::new() } else { format!(" to {}", range.end()) };
        let help = || format!("give a whole number from {}{end}", range.start());
        self.read(name, |value| whole(value).filter(|number| range.contains(number)).ok_or_else(help))
    }

    pub fn word<T: Copy>(&mut self, name: &'static str, words: &[(&str, T)]) -> Option<T> {
        self.read(name, |value| {
            let text = value.extract::<String>().unwrap_or_default().replace('_', "-");
            let found = words.iter().find(|(word, _)| *word == text).map(|&(_, meaning)| meaning);
            found.ok_or_else(|| format!("choose from {}", listed(words.iter().map(|&(word, _)| word))))
        })
    }

    pub fn flag(&mut self, name: &'static str) -> bool {
        self.read(name, |value| value.extract().map_err(|_| "give True or False".into())).unwrap_or_default()
    }

    pub fn text(&mut self, name: &'static str) -> Option<String> {
        self.read(name, |value| value.extract().map_err(|_| "give a string".into()))
    }

    pub fn path(&mut self, name: &'static str) -> Option<PathBuf> {
        self.read(name, |value| value.extract().map_err(|_| "give a path".into()))
    }

    /// An option that the command line lets you repeat.
    pub fn list<T>(&mut self, name: &'static str, parse: impl Fn(&str) -> Result<T, Fault>) -> Vec<T> {
        let one = |text: &String| parse(text).map_err(|fault| format!("{}; {}", fault.message, fault.help));
        let all = |value: &Bound<PyAny>| {
            let texts = value.extract::<String>().map(|text| vec![text]).or_else(|_| value.extract::<Vec<String>>());
            texts.map_err(|_| "give a string, or a list of them")?.iter().map(one).collect()
        };
        self.read(name, all).unwrap_or_default()
    }

    pub fn refuse(&mut self, message: &str, help: &str) {
        self.faults.push(Fault::new(message, help));
    }

    /// Raises the faults so far, and one for each keyword that nobody has read.
    pub fn finish(mut self) -> PyResult<()> {
        for name in self.given.keys().iter().map(|name| name.to_string()) {
            if !self.known.contains(&name.as_str()) {
                let help = suggest(&name, self.known.iter().copied());
                self.faults.push(Fault::new(format!("there is no option {}", quoted(&name)), help));
            }
        }
        if self.faults.is_empty() {
            return Ok(());
        }
        Err(raised(self.given.py(), InputError::new("", "", self.faults).into()))
    }
}

/// Python counts `True` as a number, which here would be a slip.
pub fn number(value: &Bound<PyAny>) -> Option<f64> {
    value.extract().ok().filter(|_| !value.is_instance_of::<PyBool>())
}

pub fn whole(value: &Bound<PyAny>) -> Option<u64> {
    let from_float = |number: f64| Some(number as u64).filter(|&whole| whole as f64 == number);
    number(value).and_then(|number| value.extract().ok().or_else(|| from_float(number)))
}
