//! The faults and notes of one reading, each with its place.

use std::cell::RefCell;

use flowspin_model::fault::{printable, quoted};
use flowspin_model::{Fault, InputError};

use crate::grid::{Row, Sheet};

/// Nobody reads more faults than this, and suggestions are slow to find.
const MOST_FAULTS: usize = 200;

struct Placed<'a> {
    sheet: Option<&'a Sheet>,
    fault: Fault,
}

#[derive(Default)]
pub struct Log<'a> {
    faults: RefCell<Vec<Placed<'a>>>,
    notes: RefCell<Vec<String>>,
}

/// `orders.csv`, or ``week.xlsx, sheet `Orders` ``.
pub fn called(sheet: &Sheet) -> String {
    let file = printable(&sheet.file);
    sheet.name.as_ref().map_or(file.clone(), |name| format!("{file}, sheet {}", quoted(name)))
}

/// A column as a spreadsheet names it.
pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

impl<'a> Log<'a> {
    pub fn is_full(&self) -> bool {
        self.faults.borrow().len() >= MOST_FAULTS
    }

    pub fn has_faults(&self) -> bool {
        !self.faults.borrow().is_empty()
    }

    fn add(&self, sheet: Option<&'a Sheet>, fault: Fault) {
        let is_same =
            |other: &Placed| other.fault == fault && other.sheet.map(|it| &it.file) == sheet.map(|it| &it.file);
        if !self.is_full() && !self.faults.borrow().iter().any(is_same) {
            self.faults.borrow_mut().push(Placed { sheet, fault });
        }
    }

    /// A fault that lies in no one sheet.
    pub fn fault(&self, fault: Fault) {
        self.add(None, fault);
    }

    pub fn fault_in(&self, sheet: &'a Sheet, row: Option<&Row>, column: Option<usize>, mut fault: Fault) {
        let name = sheet.name.iter().map(|name| format!("sheet {}", quoted(name)));
        let place: Vec<String> = name
            .chain(row.map(|row| format!("row {}", row.number)))
            .chain(column.map(|column| format!("column {}", letters(column))))
            .collect();
        if !place.is_empty() {
            fault.message = format!("{}: {}", place.join(", "), fault.message);
        }
        fault.span = row.and_then(|row| row.span.clone());
        self.add(Some(sheet), fault);
    }

    pub fn note(&self, text: String) {
        if !self.notes.borrow().contains(&text) {
            self.notes.borrow_mut().push(text);
        }
    }

    pub fn note_on(&self, sheet: &Sheet, text: &str) {
        self.note(format!("{}: {text}", called(sheet)));
    }

    /// The notes, if there is no fault. Those that say what was read come first.
    pub fn finish(&self) -> Result<Vec<String>, InputError> {
        let placed = self.faults.take();
        let Some(first) = placed.first() else {
            let mut notes = self.notes.take();
            notes.sort_by_key(|note| !note.starts_with("read "));
            return Ok(notes);
        };
        let in_file =
            |sheet: &&Sheet| placed.iter().all(|other| other.sheet.is_some_and(|other| other.file == sheet.file));
        if let Some(sheet) = first.sheet.filter(in_file) {
            return Err(InputError::new(
                &sheet.file,
                &sheet.text,
                placed.into_iter().map(|placed| placed.fault).collect(),
            ));
        }
        let with_file = |Placed { sheet, fault }: Placed| match sheet {
            Some(sheet) => Fault::new(format!("{}: {}", printable(&sheet.file), fault.message), fault.help),
            None => fault,
        };
        Err(InputError::new("", "", placed.into_iter().map(with_file).collect()))
    }
}
