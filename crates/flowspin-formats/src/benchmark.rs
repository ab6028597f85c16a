//! The field's standard files: flow shops, job shops and flexible job shops.

mod format;
mod lines;
mod shop;
mod spellings;

use flowspin_model::fault::{printable, quoted, suggest};
use flowspin_model::{Fault, InputError};

pub use format::Format;
use lines::Block;
pub use shop::Shop;

/// One instance of a file.
pub struct Instance {
    pub name: Option<String>,
    /// From 1.
    pub number: usize,
    /// How many instances the file holds.
    pub of: usize,
    pub shop: Shop,
}

type Entry = (Option<String>, Result<Shop, Fault>);

/// Reads the instance that is `wanted` by name or number, or else the only one.
pub fn read(file: &str, text: &str, format: Option<Format>, wanted: Option<&str>) -> Result<Instance, InputError> {
    let mut entries: Vec<Entry> = Vec::new();
    for Block { mut name, rows } in lines::blocks(text) {
        match spellings::shops(&rows, format) {
            Ok(shops) => entries.extend(shops.into_iter().map(|shop| (name.take(), Ok(shop)))),
            Err(fault) => entries.push((name, Err(fault))),
        }
    }
    let of = entries.len();
    let chosen = choose(text, &entries, wanted).and_then(|index| {
        let (name, shop) = entries.swap_remove(index);
        Ok(Instance { name, number: index + 1, of, shop: shop? })
    });
    chosen.map_err(|fault| InputError::new(file, text, vec![fault]))
}

fn choose(text: &str, entries: &[Entry], wanted: Option<&str>) -> Result<usize, Fault> {
    if entries.is_empty() {
        let help = "a benchmark file starts with the numbers of jobs and machines";
        return Err(match text.trim().chars().next() {
            None => Fault::new("the file is empty", help),
            Some('{') => {
                Fault::new("this is JSON, not a benchmark file", "a layout needs no import: give it to `solve`")
            }
            Some(_) => Fault::new("the file holds no line of numbers", help),
        });
    }
    let Some(wanted) = wanted.map(str::trim) else {
        // Without names, a broken line makes one instance look like two. Its fault is the better message.
        let broken = entries.iter().position(|(name, shop)| name.is_none() && shop.is_err());
        let message = format!("the file holds {} instances:\n{}", entries.len(), list(entries));
        let help = "choose one with --instance NAME or --instance NUMBER";
        return broken.or((entries.len() == 1).then_some(0)).ok_or_else(|| Fault::new(message, help));
    };
    let named = |entry: &Entry| entry.0.as_ref().is_some_and(|name| name.to_lowercase() == wanted.to_lowercase());
    let by_name: Vec<usize> = (0..entries.len()).filter(|&index| named(&entries[index])).collect();
    let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=entries.len()).contains(number));
    match (&by_name[..], by_number) {
        ([index], _) => Ok(*index),
        (_, Some(number)) => Ok(number - 1),
        ([], None) => {
            let names: Vec<&str> = entries.iter().filter_map(|entry| entry.0.as_deref()).collect();
            let numbers = format!("give a number from 1 to {}", entries.len());
            let help = if names.is_empty() { numbers } else { format!("{} Or {numbers}", suggest(wanted, names)) };
            Err(Fault::new(format!("the file has no instance {}", quoted(wanted)), help))
        }
        _ => Err(Fault::new(
            format!("several instances are called {}:\n{}", quoted(wanted), list(entries)),
            "give a number",
        )),
    }
}

fn list(entries: &[Entry]) -> String {
    let line = |(number, (name, shop)): (usize, &Entry)| {
        let name = name.as_ref().map(|name| printable(name) + ": ").unwrap_or_default();
        format!("{number:3}  {name}{}", shop.as_ref().map_or_else(|fault| fault.message.clone(), Shop::to_string))
    };
    (1..).zip(entries).map(line).collect::<Vec<_>>().join("\n")
}
