//! Workbooks of Excel 5 to 2003. Records go by their names in Microsoft's [MS-XLS].

use std::io::{Cursor, Read};

use cfb::CompoundFile;
use encoding_rs::{Encoding, WINDOWS_1252};

use super::biff::Record;
use super::draft::{Area, Draft, Place};
use super::limits::{Allowance, Budget};
use super::refusal::{Refusal, Result, damaged};
use super::times::{Shown, Styles};
use crate::grid::sheet::{Cell, Flaw, Sheet};

const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000a;
const DATE_1904: u16 = 0x0022;
const FILE_PASS: u16 = 0x002f;
const CODE_PAGE: u16 = 0x0042;
const BOUND_SHEET: u16 = 0x0085;
const MUL_RK: u16 = 0x00bd;
const RSTRING: u16 = 0x00d6;
const XF: u16 = 0x00e0;
const MERGE_CELLS: u16 = 0x00e5;
const SST: u16 = 0x00fc;
const LABEL_SST: u16 = 0x00fd;
const EXT_SST: u16 = 0x00ff;
const RECALC_ID: u16 = 0x01c1;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const BOOL_ERR: u16 = 0x0205;
const STRING: u16 = 0x0207;
const ROW: u16 = 0x0208;
const RK: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
const BOF: u16 = 0x0809;

/// The version in the first record, from Excel 97 on.
const BIFF8: u16 = 0x0600;

struct Tab {
    name: String,
    /// Where its records begin in the stream.
    offset: usize,
    is_hidden: bool,
}

/// What the sheets of a workbook share.
#[derive(Default)]
struct Book {
    tabs: Vec<Tab>,
    styles: Styles,
    texts: Vec<String>,
    /// Nothing where texts are in Unicode.
    code_page: Option<&'static Encoding>,
    /// Excel and LibreOffice name the engine that calculated the file.
    names_its_calculator: bool,
    /// Spreadsheets index their shared texts, and most libraries do not.
    has_text_index: bool,
}

pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let stream = stream(bytes)?;
    let mut budget = Budget::new();
    let mut parsed = Allowance::unpacked();
    let book = book(&stream, &mut budget)?;
    let mut sheets = Vec::new();
    for tab in &book.tabs {
        let records = stream.get(tab.offset..).ok_or_else(|| damaged("a sheet is missing"))?;
        let draft = read_sheet(records, &book, &mut parsed, &mut budget)?;
        sheets.push(draft.finish(tab.name.clone(), tab.is_hidden, &mut budget)?);
    }
    Ok(sheets)
}

fn stream(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut file = CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    if file.is_stream("EncryptedPackage") {
        return Err(Refusal::Password);
    }
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name)).ok_or(Refusal::NoWorkbook)?;
    let source = file.open_stream(name).map_err(damaged)?;
    let mut stream = Vec::new();
    // Nothing is compressed, so a stream that is longer than its file runs in a circle.
    source.take(bytes.len() as u64).read_to_end(&mut stream).map_err(damaged)?;
    Ok(stream)
}

fn book(stream: &[u8], budget: &mut Budget) -> Result<Book> {
    let mut record = Record::first_of(stream)?;
    if record.kind != BOF {
        return Err(Refusal::Unsupported("a workbook from before Excel 5"));
    }
    let mut book = Book { code_page: (record.u16()? < BIFF8).then_some(WINDOWS_1252), ..Book::default() };
    while record.kind != EOF {
        record = record.following()?;
        match record.kind {
            FILE_PASS => return Err(Refusal::Password),
            DATE_1904 => book.styles.counts_from_1904 = record.u16()? == 1,
            RECALC_ID => book.names_its_calculator = true,
            EXT_SST => book.has_text_index = true,
            CODE_PAGE if book.code_page.is_some() => {
                book.code_page = codepage::to_encoding_no_replacement(record.u16()?).or(book.code_page);
            }
            FORMAT => {
                let id = record.u16()?;
                let code =
                    if book.code_page.is_some() { record.short_text(book.code_page) } else { record.long_text(None) };
                book.styles.formats.insert(id.into(), Shown::of_code(&code?));
            }
            XF => {
                let _font = record.u16()?;
                book.styles.format_ids.push(record.u16()?.into());
            }
            BOUND_SHEET => {
                let offset = record.u32()? as usize;
                let is_hidden = record.byte()? & 3 != 0;
                let is_worksheet = record.byte()? == 0;
                let name = record.short_text(book.code_page)?;
                budget.sheets.spend(1)?;
                book.tabs.extend(is_worksheet.then_some(Tab { name, offset, is_hidden }));
            }
            SST => {
                let _uses = record.u32()?;
                let count = record.u32()? as usize;
                while book.texts.len() < count && !record.is_finished() {
                    budget.entries.spend(1)?;
                    book.texts.push(record.long_text(None)?);
                }
            }
            _ => {}
        }
    }
    Ok(book)
}

fn read_sheet(records: &[u8], book: &Book, parsed: &mut Allowance, budget: &mut Budget) -> Result<Draft> {
    let mut draft = Draft::default();
    let mut record = Record::first_of(records)?;
    if record.kind != BOF {
        return Err(damaged("a sheet is missing"));
    }
    // A chart in the sheet has a BOF and an EOF of its own, with records between them that look like cells.
    let mut depth = 1;
    let mut last_formula = Place::default();
    while depth > 0 {
        record = record.following()?;
        parsed.spend(size_of::<u32>() + record.left())?;
        match record.kind {
            BOF => depth += 1,
            EOF => depth -= 1,
            _ if depth > 1 => {}
            ROW => {
                let row = record.u16()?.into();
                let _columns_and_height = record.bytes::<10>()?;
                let is_hidden = record.byte()? & 0x20 != 0;
                if is_hidden {
                    draft.hide(row..=row, budget)?;
                }
            }
            MERGE_CELLS => {
                for _ in 0..record.u16()? {
                    draft.merge(area(&mut record)?, budget)?;
                }
            }
            MUL_RK => {
                let mut place = place(&mut record)?;
                // The number of the last column follows the cells.
                while record.left() > size_of::<u16>() {
                    let style = record.u16()?.into();
                    draft.put(place, book.styles.cell(record.short_number()?, style), budget)?;
                    place.column += 1;
                }
            }
            LABEL_SST => {
                let place = place(&mut record)?;
                let _style = record.u16()?;
                let text = book.texts.get(record.u32()? as usize);
                draft.put_shared(place, text.ok_or_else(|| damaged("the text of a cell is missing"))?, budget)?;
            }
            FORMULA => {
                last_formula = place(&mut record)?;
                draft.put(last_formula, formula_result(&mut record, book)?, budget)?;
            }
            STRING => draft.put(last_formula, Cell::of_text(&record.long_text(book.code_page)?), budget)?,
            NUMBER | RK | LABEL | RSTRING | BOOL_ERR => {
                let place = place(&mut record)?;
                draft.put(place, constant(&mut record, book)?, budget)?;
            }
            _ => {}
        }
    }
    Ok(draft)
}

fn place(record: &mut Record) -> Result<Place> {
    Ok(Place { row: record.u16()?.into(), column: record.u16()?.into() })
}

fn area(record: &mut Record) -> Result<Area> {
    let top = record.u16()?.into();
    let bottom = record.u16()?.into();
    let left = record.u16()?.into();
    let right = record.u16()?.into();
    Ok(Area { first: Place { row: top, column: left }, last: Place { row: bottom, column: right } })
}

fn constant(record: &mut Record, book: &Book) -> Result<Cell> {
    let style = record.u16()?.into();
    Ok(match record.kind {
        NUMBER => book.styles.cell(f64::from_le_bytes(record.bytes()?), style),
        RK => book.styles.cell(record.short_number()?, style),
        BOOL_ERR => match record.bytes()? {
            [value, 0] => Cell::Text((value != 0).to_string()),
            _ => Cell::Unusable(Flaw::Error),
        },
        _ => Cell::of_text(&record.long_text(book.code_page)?),
    })
}

/// A result that is text is empty here, and follows in a STRING record.
fn formula_result(record: &mut Record, book: &Book) -> Result<Cell> {
    let style = record.u16()?.into();
    let result = record.bytes::<8>()?;
    let asks_for_calculation = record.u16()? & 2 != 0;
    let may_be_placeholder =
        book.code_page.is_none() && !book.names_its_calculator && (asks_for_calculation || !book.has_text_index);
    // Results other than numbers end in two full bytes, and begin with their kind: text, boolean, error or empty text.
    Ok(match result {
        [0, 0, 0, 0, 0, 0, 0, 0] | [3, .., 0xff, 0xff] if may_be_placeholder => Cell::Unusable(Flaw::Uncalculated),
        [0 | 3, .., 0xff, 0xff] => Cell::Empty,
        [1, _, value, .., 0xff, 0xff] => Cell::Text((value != 0).to_string()),
        [.., 0xff, 0xff] => Cell::Unusable(Flaw::Error),
        _ => book.styles.cell(f64::from_le_bytes(result), style),
    })
}
