use super::files::*;
use crate::grid::sheet::Cell::Number;

#[test]
fn a_stray_cell_in_the_last_corner_is_left_out_with_a_note() {
    let in_xlsx = r#"<row><c><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>2</v></c></row>"#;
    let in_ods = r#"<table-row><table-cell value-type="float" value="1"/></table-row>
        <table-row number-rows-repeated="1048574"><table-cell number-columns-repeated="16384"/></table-row>
        <table-row><table-cell number-columns-repeated="16383"/><table-cell><p>x</p></table-cell></table-row>"#;
    for bytes in [xlsx("", "", in_xlsx), ods(in_ods)] {
        let sheet = read(&bytes).remove(0);
        assert_eq!(numbers(&sheet), [1]);
        assert_eq!(sheet.rows[0].cells, [Number(1.0)]);
        assert!(sheet.notes[0].ends_with("right of column SR are left out, such as XFD1048576"), "{:?}", sheet.notes);
    }
}

#[test]
fn repeats_and_gaps_count_as_cells() {
    let repeated = r#"<table-row number-rows-repeated="1048576">
        <table-cell number-columns-repeated="400"/><table-cell value-type="float" value="1"/></table-row>"#;
    assert_refused(&ods(repeated), "limit of 5000000 cells");
}

#[test]
fn a_shared_text_counts_each_time_it_is_used() {
    let texts = format!("<si><t>{}</t></si>", "x".repeat(1_000_000));
    let rows = r#"<row><c t="s"><v>0</v></c></row>"#.repeat(300);
    assert_refused(&xlsx("", &texts, &rows), "limit of 200 MB of text");
}

/// Changes the unpacked size that the zip's directory gives for its last part.
fn claiming(size: u32, mut bytes: Vec<u8>) -> Vec<u8> {
    let entry = bytes.windows(4).rposition(|window| window == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
    bytes
}

#[test]
fn a_zip_is_not_unpacked_without_end() {
    assert_refused(&claiming(3_000_000_000, xlsx("", "", "")), "limit of 500 MB when unpacked");
    let endless = xlsx("", "", &" ".repeat(5_000_000));
    assert_refused(&endless, "limit of 4 MB in one piece of text");
    assert!(crate::grid::workbook("plan", &claiming(100, endless)).is_err());
    assert_refused(&xlsx("", "", &"<a>".repeat(1000)), "nested too deeply");
}
