//! Opens the files and folders that hold tables.

use std::path::{Path, PathBuf};

use flowspin_model::InputError;

use super::heading::Heading;
use crate::grid::{self, Row, Sheet};
use crate::text::decode_noting;

const ENDINGS: [&str; 7] = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"];
/// Some fifty times a plan of the most items. Its cells take about ten times that in memory.
const MOST_TEXT_BYTES: usize = 100 << 20;

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    let unreadable = |error| {
        InputError::plain(
            &path.display().to_string(),
            format!("cannot read the file: {error}"),
            "check its name and folder",
        )
    };
    std::fs::read(path).map_err(unreadable)
}

/// A workbook's sheets, or a text file as one.
pub fn sheets(file: &str, bytes: &[u8]) -> Result<Vec<Sheet>, InputError> {
    if grid::is_workbook(bytes) {
        return grid::workbook(file, bytes);
    }
    if bytes.len() > MOST_TEXT_BYTES {
        return Err(InputError::plain(
            file,
            format!("it is larger than the limit of {} MB", MOST_TEXT_BYTES >> 20),
            "export the open orders only",
        ));
    }
    let decoded = decode_noting(file, bytes)?;
    let mut sheet = grid::delimited(file, decoded.text, &|text| Heading::new(text).is_known())?;
    sheet.notes.extend(decoded.note);
    Ok(vec![sheet])
}

/// The tables in a folder, by name. A spreadsheet's lock files start with `~` or a dot.
fn in_folder(folder: &Path) -> Result<Vec<PathBuf>, InputError> {
    let refuse = |message: String, help: &str| InputError::plain(&folder.display().to_string(), message, help);
    let entries = std::fs::read_dir(folder)
        .map_err(|error| refuse(format!("cannot read the folder: {error}"), "check its permissions"))?;
    let is_table = |path: &PathBuf| {
        let is_plain = path.file_name().is_some_and(|name| !name.to_string_lossy().starts_with(['.', '~']));
        is_plain
            && path.is_file()
            && path.extension().is_some_and(|own| ENDINGS.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
    };
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).filter(is_table).collect();
    paths.sort();
    if paths.is_empty() {
        return Err(refuse(
            "this folder holds no CSV file and no workbook".into(),
            "name a layout file, or a folder of tables",
        ));
    }
    Ok(paths)
}

/// Whether these are the sheets of a plan that flowspin wrote, which may lie beside the tables that it came from.
fn is_written_plan(sheets: &[Sheet]) -> bool {
    let is_moves = |sheet: &Sheet| sheet.text.starts_with("item,product,track,step,entered,");
    sheets.iter().any(|sheet| is_moves(sheet) || sheet.name.as_deref() == Some("Work list"))
}

/// Whether a file's name promises a table.
pub fn is_table_name(file: &str) -> bool {
    Path::new(file).extension().is_some_and(|own| own.eq_ignore_ascii_case("csv") || own.eq_ignore_ascii_case("tsv"))
}

/// Whether some row of a text names two fields. Such a file is no benchmark instance, though its numbers may fit one.
pub fn has_header(file: &str, bytes: &[u8]) -> bool {
    let is_header = |row: &Row| row.cells.iter().filter(|cell| Heading::new(&cell.shown()).is_known()).count() > 1;
    sheets(file, bytes).is_ok_and(|all| all.iter().flat_map(|sheet| &sheet.rows).any(is_header))
}

/// The files that [`open`] takes tables from, so that no output replaces one.
pub fn files_of(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.into()];
    }
    let is_plan = |file: &PathBuf| {
        read_bytes(file).and_then(|bytes| sheets("", &bytes)).is_ok_and(|found| is_written_plan(&found))
    };
    in_folder(path).unwrap_or_default().into_iter().filter(|file| !is_plan(file)).collect()
}

/// The sheets of some files and folders. All files that cannot be read are reported at once.
pub fn open(paths: &[PathBuf]) -> Result<Vec<Sheet>, InputError> {
    let mut all = Vec::new();
    let mut errors: Vec<InputError> = Vec::new();
    for path in paths {
        let files = if path.is_dir() { in_folder(path)? } else { vec![path.clone()] };
        for file in files {
            match read_bytes(&file).and_then(|bytes| sheets(&file.display().to_string(), &bytes)) {
                Ok(found) if path.is_dir() && is_written_plan(&found) => {}
                Ok(found) => all.extend(found),
                Err(error) => errors.push(error),
            }
        }
    }
    if errors.len() > 1 {
        let with_file = |error: &InputError| {
            error
                .faults
                .iter()
                .map(|fault| flowspin_model::Fault::new(format!("{}: {}", error.file, fault.message), &fault.help))
                .collect::<Vec<_>>()
        };
        return Err(InputError::new("", "", errors.iter().flat_map(with_file).collect()));
    }
    errors.pop().map_or(Ok(all), Err)
}
