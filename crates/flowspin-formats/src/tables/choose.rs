//! Tells which sheet is which table: by `--sheet`, by its name, or else by its columns.

use std::path::Path;

use flowspin_model::Fault;
use flowspin_model::fault::{listed, quoted, suggest};

use super::field::{Field, Kind};
use super::header::{Header, Top};
use super::log::{Log, called};
use super::names::fold;
use super::options::Options;
use super::words;
use crate::grid::Sheet;

/// How surely a sheet is meant as a table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Naming {
    AsAnother,
    Not,
    InPart,
    Wholly,
    /// By the table's own name.
    Exactly,
}

pub struct Chooser<'a, 'b> {
    tops: Vec<Top<'a>>,
    is_taken: Vec<bool>,
    options: &'b Options,
    log: &'b Log<'a>,
}

fn stem(sheet: &Sheet) -> String {
    Path::new(&sheet.file).file_stem().unwrap_or_default().to_string_lossy().into()
}

fn answers_to(sheet: &Sheet, name: &str) -> bool {
    let file_name = Path::new(&sheet.file).file_name().unwrap_or_default().to_string_lossy().into();
    let names = sheet.name.clone().map_or_else(|| vec![stem(sheet), file_name, sheet.file.clone()], |own| vec![own]);
    names.iter().any(|own| fold(own) == fold(name))
}

fn naming_by(name: &str, kind: Kind) -> Naming {
    let all = words::split(name);
    let section = |kind: Kind| format!("~{kind}-table");
    let is_whole = |kind: Kind| words::is(&section(kind), &all.concat());
    let is_part = |kind: Kind| words::has(&section(kind), &all);
    match () {
        () if all.concat() == kind.to_string() => Naming::Exactly,
        () if is_whole(kind) => Naming::Wholly,
        () if Kind::WORDS.iter().any(|&(_, other)| is_whole(other)) => Naming::AsAnother,
        () if is_part(kind) => Naming::InPart,
        () if Kind::WORDS.iter().any(|&(_, other)| is_part(other)) => Naming::AsAnother,
        () => Naming::Not,
    }
}

/// Whether its columns alone show a sheet to be an optional table.
fn is_telling(kind: Kind, header: &Header) -> bool {
    match kind {
        Kind::Orders | Kind::Routings | Kind::Shifts => true,
        Kind::Stations => [Field::Count, Field::Calendar, Field::Pauses].iter().any(|&field| header.has(field)),
        Kind::Setups | Kind::Closed => header.has(Field::From) && header.has(Field::To),
    }
}

impl<'a, 'b> Chooser<'a, 'b> {
    pub fn new(sheets: &'a [Sheet], options: &'b Options, log: &'b Log<'a>) -> Chooser<'a, 'b> {
        for choice in options.sheets.iter().filter(|choice| !choice.name.is_empty()) {
            if !sheets.iter().any(|sheet| answers_to(sheet, &choice.name)) {
                let names: Vec<String> =
                    sheets.iter().map(|sheet| sheet.name.clone().unwrap_or_else(|| stem(sheet))).collect();
                let help = suggest(&choice.name, names.iter().map(String::as_str));
                log.fault(Fault::new(format!("--sheet: there is no sheet or file {}", quoted(&choice.name)), help));
            }
        }
        Chooser { tops: sheets.iter().map(Top::new).collect(), is_taken: vec![false; sheets.len()], options, log }
    }

    /// A workbook of one sheet may have the table's name as a file.
    fn naming(&self, sheet: &Sheet, kind: Kind) -> Naming {
        let is_alone = || self.tops.iter().filter(|top| top.sheet.file == sheet.file).count() == 1;
        match sheet.name.as_ref().map(|name| naming_by(name, kind)) {
            Some(naming) if naming != Naming::Not || !is_alone() => naming,
            _ => naming_by(&stem(sheet), kind),
        }
    }

    /// The sheets that may be a table, by their numbers.
    fn free(&self, kind: Kind) -> Vec<usize> {
        let told = self.options.sheets.iter().rfind(|choice| choice.table == kind);
        let may_be = |&number: &usize| {
            let sheet = self.tops[number].sheet;
            let is_told_as_another = self.options.sheets.iter().any(|choice| answers_to(sheet, &choice.name));
            match told {
                Some(choice) => answers_to(sheet, &choice.name),
                None => !self.is_taken[number] && !sheet.is_hidden && !is_told_as_another && !sheet.rows.is_empty(),
            }
        };
        (0..self.tops.len()).filter(may_be).collect()
    }

    fn is_told(&self, kind: Kind) -> bool {
        self.options.sheets.iter().any(|choice| choice.table == kind)
    }

    /// The sheet that is most surely this table. `accepts` may ask more of its header.
    pub fn take(&mut self, kind: Kind, fields: &[Field], accepts: fn(&Header) -> bool) -> Option<(&'a Sheet, Header)> {
        let mut found = Vec::new();
        for number in self.free(kind) {
            let top = &self.tops[number];
            let naming = if self.is_told(kind) { Naming::Exactly } else { self.naming(top.sheet, kind) };
            let fits = |header: &Header| match naming {
                Naming::AsAnother => kind == Kind::Routings || (kind == Kind::Orders && self.tops.len() == 1),
                Naming::Not => is_telling(kind, header),
                _ => true,
            };
            let header = top.header(kind, fields, self.options);
            if let Some(header) =
                header.filter(|header| header.lacks(kind).is_none() && accepts(header) && fits(header))
            {
                let has_own_names = header.columns.iter().filter(|column| column.fit >= words::Fit::Exact).count() > 1;
                found.push(((naming, header.columns.len() > 1, has_own_names), number, header));
            }
        }
        let best = found.iter().map(|entry| entry.0).max();
        found.retain(|entry| Some(entry.0) == best);
        if found.len() > 1 {
            let names: Vec<String> = found.iter().map(|entry| called(self.tops[entry.1].sheet)).collect();
            let help = format!("choose one with --sheet {kind}=NAME, or call it `{kind}`");
            self.log.fault(Fault::new(format!("{} all look like {kind}", names.join(" and ")), help));
        }
        found.iter().for_each(|entry| self.is_taken[entry.1] = true);
        found.pop().map(|(_, number, header)| (self.tops[number].sheet, header))
    }

    /// A sheet that has the table's name, whatever its columns.
    pub fn take_named(&mut self, kind: Kind) -> Option<&'a Sheet> {
        let is_named =
            |&number: &usize| self.is_told(kind) || self.naming(self.tops[number].sheet, kind) >= Naming::Wholly;
        let number = self.free(kind).into_iter().find(is_named)?;
        self.is_taken[number] = true;
        Some(self.tops[number].sheet)
    }

    /// The header of a sheet that serves as a second table.
    pub fn header_of(&self, sheet: &Sheet, kind: Kind, fields: &[Field]) -> Option<Header> {
        self.tops.iter().find(|top| std::ptr::eq(top.sheet, sheet))?.header(kind, fields, self.options)
    }

    /// Says which column keeps a sheet from being a table.
    pub fn explain(&self, sheet: &'a Sheet, kind: Kind) {
        let header = self.header_of(sheet, kind, kind.fields());
        let missing = header.as_ref().and_then(|header| header.lacks(kind)).unwrap_or(kind.needs()[0]);
        let widest = || self.tops.iter().find(|top| std::ptr::eq(top.sheet, sheet)).and_then(Top::widest);
        let row = header.map(|header| &sheet.rows[header.row]).or_else(widest);
        let cells: Vec<_> =
            row.iter().flat_map(|row| &row.cells).filter(|cell| !cell.is_empty()).map(|cell| cell.shown()).collect();
        let names: Vec<String> = missing.iter().map(|field| format!("`{field}`")).collect();
        let message = match cells.is_empty() {
            true => "the file is empty".into(),
            false => format!(
                "no column is headed {}, or has a usual name for that; there are {}",
                names.join(" or "),
                listed(cells.iter().map(|cell| &**cell))
            ),
        };
        let help = format!("name the right one with --column {kind}.{}=HEADER, or add a header row", missing[0]);
        self.log.fault_in(sheet, row, None, Fault::new(message, help));
    }

    /// Reports that a table is missing, at the sheet that comes nearest to being it.
    pub fn miss(&mut self, kind: Kind) {
        let likeness = |&number: &usize| {
            let top = &self.tops[number];
            (
                self.naming(top.sheet, kind),
                top.header(kind, kind.fields(), self.options).map(|header| header.columns.len()),
            )
        };
        let lone = (self.tops.len() == 1 && !self.tops[0].sheet.is_hidden).then_some(0);
        let nearest = self
            .free(kind)
            .into_iter()
            .rev()
            .max_by_key(likeness)
            .filter(|number| likeness(number).0 > Naming::AsAnother);
        match nearest.or(lone.filter(|_| kind == Kind::Orders)) {
            Some(number) => self.explain(self.tops[number].sheet, kind),
            None => {
                let first = |group: &&[Field]| format!("`{}`", group[0]);
                let columns = kind.needs().iter().map(first).collect::<Vec<_>>().join(", ");
                let help =
                    format!("add a sheet or file with the columns {columns}; a hidden sheet needs --sheet {kind}=NAME");
                self.log.fault(Fault::new(format!("there is no table of {kind}"), help));
            }
        }
    }

    pub fn note_the_rest(&self) {
        for (top, _) in
            self.tops.iter().zip(&self.is_taken).filter(|(top, taken)| !**taken && !top.sheet.rows.is_empty())
        {
            let hidden = if top.sheet.is_hidden { ", as it is hidden" } else { "" };
            self.log.note_on(top.sheet, &format!("left out{hidden}; --sheet TABLE=NAME would read it"));
        }
    }
}
