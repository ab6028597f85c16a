//! The field's standard files: flow shops, job shops, open shops and their flexible kinds.

mod floor;
mod format;
mod labels;
mod lines;
mod matrices;
mod reader;
mod readings;
mod routes;
mod shop;
mod word;

use std::path::Path;

use flowspin_model::fault::{printable, quoted, suggest};
use flowspin_model::layout::Capacity;
use flowspin_model::{Fault, InputError, Layout};

pub use format::{Format, Rows};
use shop::Shop;

/// How to read a benchmark file.
#[derive(Clone, Debug)]
pub struct Options {
    /// The kind of shop. The default is told from the content.
    pub format: Option<Format>,
    /// What a row of a matrix is. The default is told from the sizes.
    pub rows: Option<Rows>,
    /// Which instance of several: its name, or its number from 1.
    pub instance: Option<String>,
    /// The places in each buffer of a line, or in a shop's one store. The default is unlimited.
    pub buffer: Capacity,
}

impl Default for Options {
    fn default() -> Options {
        Options { format: None, rows: None, instance: None, buffer: Capacity::Unlimited }
    }
}

/// An instance of a file, which may be broken without spoiling the others.
struct Entry {
    name: Option<String>,
    shop: Result<Shop, Fault>,
}

/// The layout for the `text` of a benchmark `file`. Its first note says what was read, and the others what was assumed.
pub fn import(file: &str, text: &str, options: &Options) -> Result<Layout, InputError> {
    let refuse = |fault| InputError::new(file, text, vec![fault]);
    let mut entries = entries(file, text, options);
    let count = entries.len();
    let index = choose(text, &entries, options.instance.as_deref()).map_err(refuse)?;
    let number = index + 1;
    let entry = entries.swap_remove(index);
    let shop = entry.shop.map_err(refuse)?;
    let stem = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
    let name = entry.name.unwrap_or_else(|| if count > 1 { format!("{stem} #{number}") } else { stem.into() });
    let mut layout = floor::layout(&shop, &name, options.buffer);
    let read =
        format!("read instance {} ({number} of {count}): {shop}, written as {}", printable(&name), shop.spelling);
    layout.notes.push(read);
    layout.notes.extend(shop.notes);
    Ok(layout)
}

fn entries(file: &str, text: &str, options: &Options) -> Vec<Entry> {
    let is_fjs = Path::new(file).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fjs"));
    let read = |block: &lines::Block| {
        let read_as = |format| readings::shops(block, format, options.rows);
        match options.format {
            None if is_fjs => read_as(Some(Format::Fjsp)).or_else(|_| read_as(None)),
            format => read_as(format),
        }
    };
    let mut entries = Vec::new();
    let mut blocks = lines::blocks(text).into_iter().peekable();
    while let Some(mut block) = blocks.next() {
        // Prose may stand between a header and its numbers.
        let joined = blocks.peek().and_then(|next| block.as_header_of(next)).and_then(|both| read(&both).ok());
        if joined.is_some() {
            blocks.next();
        }
        match joined.map_or_else(|| read(&block), Ok) {
            Ok(shops) => {
                entries.extend(shops.into_iter().map(|shop| Entry { name: block.name.take(), shop: Ok(shop) }))
            }
            Err(fault) => entries.push(Entry { name: block.name, shop: Err(fault) }),
        }
    }
    entries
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
        let broken = entries.iter().position(|entry| entry.name.is_none() && entry.shop.is_err());
        let message = format!("the file holds {} instances:\n{}", entries.len(), list(entries));
        let help = "choose one with --instance NAME or --instance NUMBER";
        return broken.or((entries.len() == 1).then_some(0)).ok_or_else(|| Fault::new(message, help));
    };
    let named = |entry: &Entry| entry.name.as_ref().is_some_and(|name| name.to_lowercase() == wanted.to_lowercase());
    let by_name: Vec<usize> = (0..entries.len()).filter(|&index| named(&entries[index])).collect();
    let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=entries.len()).contains(number));
    match (&by_name[..], by_number) {
        ([index], _) => Ok(*index),
        (_, Some(number)) => Ok(number - 1),
        ([], None) => {
            let names: Vec<&str> = entries.iter().filter_map(|entry| entry.name.as_deref()).collect();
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
    let line = |(number, Entry { name, shop }): (usize, &Entry)| {
        let name = name.as_ref().map(|name| printable(name) + ": ").unwrap_or_default();
        format!("{number:3}  {name}{}", shop.as_ref().map_or_else(|fault| fault.message.clone(), Shop::to_string))
    };
    (1..).zip(entries).map(line).collect::<Vec<_>>().join("\n")
}
