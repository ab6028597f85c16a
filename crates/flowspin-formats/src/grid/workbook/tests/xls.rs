use super::files::*;
use crate::grid::sheet::Cell::{Empty, Number, Seconds};

#[test]
fn a_workbook_reads_the_same_in_both_date_systems() {
    for bytes in [XLS, include_bytes!("from-1904.xls")] {
        let sheets = read(bytes);
        let tabs: Vec<_> = sheets.iter().map(|sheet| (sheet.name.as_deref().unwrap(), sheet.is_hidden)).collect();
        assert_eq!(tabs, [("Aufträge", false), ("Old", true)]);
        assert_eq!(numbers(&sheets[0]), [1, 2, 3, 65_536]);
        assert_eq!(hidden_numbers(&sheets[0]), [2]);
        let rows = &sheets[0].rows;
        assert_eq!(rows[0].cells, [text("Tür"), Number(-4.0), Number(2.5), Number(0.07), Number(1.0 / 3.0)]);
        assert_eq!(rows[1].cells, [text("Tür"), date("2027-01-04 14:30"), Seconds(108_000.0)]);
        assert_eq!(rows[2].cells, [text("true"), UNCALCULATED, ERROR]);
        assert_eq!(rows[3].cell(255), &text("stray"));
        assert_eq!(sheets[1].rows[0].cells, [text(&"门".repeat(4200)), text("after")]);
    }
}

fn record(kind: u16, data: &[u8]) -> Vec<u8> {
    [&kind.to_le_bytes(), &(data.len() as u16).to_le_bytes(), data].concat()
}

/// A workbook with one more global record, whose formulas give 0, an empty text and `x`.
fn with_formulas(global: &[u8]) -> Vec<u8> {
    let begin = record(0x0809, &[0, 6]);
    let end = record(0x000a, &[]);
    let tab = |offset: usize| record(0x0085, &[offset as u8, 0, 0, 0, 0, 0, 1, 0, b'S']);
    let globals = |offset| [&begin, global, &tab(offset), &end].concat();
    let formula =
        |column: u8, result: [u8; 8]| record(0x0006, &[&[0, 0, column, 0, 0, 0], &result[..], &[2, 0]].concat());
    let stream = [
        globals(globals(0).len()),
        begin.clone(),
        formula(0, [0; 8]),
        formula(1, [3, 0, 0, 0, 0, 0, 0xff, 0xff]),
        formula(2, [0, 0, 0, 0, 0, 0, 0xff, 0xff]),
        record(0x0207, &[1, 0, 0, b'x']),
        end.clone(),
    ];
    compound_file("Workbook", &stream.concat())
}

#[test]
fn a_zero_is_a_result_if_a_spreadsheet_saved_it() {
    let names_calculator = record(0x01c1, &[0; 8]);
    assert_eq!(first_row(&with_formulas(&names_calculator)), [Number(0.0), Empty, text("x")]);
    assert_eq!(first_row(&with_formulas(&[])), [UNCALCULATED, UNCALCULATED, text("x")]);
}

#[test]
fn a_password_is_named() {
    assert_refused(&with_formulas(&record(0x002f, &[0; 6])), "password");
}
