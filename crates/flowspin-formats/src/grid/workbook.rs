//! Workbooks (`.xlsx`, `.xlsm`, `.xls`, `.ods`) as sheets of cells.
//!
//! Each sheet is parsed once, and only filled cells are kept. The readers are our own because calamine tells neither
//! which rows are hidden nor which results are placeholders, and lays `.xls` and `.ods` sheets out as full rectangles.

mod archive;
mod biff;
mod draft;
mod limits;
mod ods;
mod refusal;
#[cfg(test)]
mod tests;
mod times;
mod xls;
mod xlsx;
mod xlsx_cells;

use flowspin_model::InputError;

use super::sheet::Sheet;
use archive::Archive;
use refusal::{Refusal, Result};

const ZIP: &[u8] = b"PK\x03\x04";
/// The container of `.xls` files, and of `.xlsx` files that have a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

/// Whether the bytes are in one of the containers that workbooks use. [`workbook`] says what is wrong with the rest.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// All worksheets, in the order of their tabs.
pub fn workbook(file: &str, bytes: &[u8]) -> std::result::Result<Vec<Sheet>, InputError> {
    let mut sheets = sheets(bytes).map_err(|refusal| refusal.about(file))?;
    for sheet in &mut sheets {
        sheet.file = file.into();
    }
    Ok(sheets)
}

fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    if bytes.starts_with(COMPOUND_FILE) {
        return xls::sheets(bytes);
    }
    if !bytes.starts_with(ZIP) {
        return Err(Refusal::NoWorkbook);
    }
    let mut archive = Archive::open(bytes)?;
    if archive.has(ods::CONTENT) || archive.has(ods::MANIFEST) {
        ods::sheets(&mut archive)
    } else {
        xlsx::sheets(&mut archive)
    }
}
