//! Small workbooks, and short names for what is read from them.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::grid::sheet::{Cell, Flaw, Sheet};
use crate::grid::workbook::workbook;

pub const XLS: &[u8] = include_bytes!("from-1900.xls");
pub const UNCALCULATED: Cell = Cell::Unusable(Flaw::Uncalculated);
pub const ERROR: Cell = Cell::Unusable(Flaw::Error);

pub fn text(text: &str) -> Cell {
    Cell::Text(text.into())
}

pub fn date(iso: &str) -> Cell {
    Cell::Date(iso.parse().unwrap())
}

pub fn read(bytes: &[u8]) -> Vec<Sheet> {
    workbook("plan", bytes).unwrap()
}

pub fn first_row(bytes: &[u8]) -> Vec<Cell> {
    read(bytes).remove(0).rows.remove(0).cells
}

pub fn numbers(sheet: &Sheet) -> Vec<u32> {
    sheet.rows.iter().map(|row| row.number).collect()
}

pub fn hidden_numbers(sheet: &Sheet) -> Vec<u32> {
    sheet.rows.iter().filter(|row| row.is_hidden).map(|row| row.number).collect()
}

#[track_caller]
pub fn assert_refused(bytes: &[u8], cause: &str) {
    let Err(error) = workbook("plan", bytes) else { panic!("it was read") };
    assert!(error.faults[0].message.contains(cause), "{error:?}");
}

pub fn zipped(parts: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn compound_file(name: &str, stream: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream(name).unwrap().write_all(stream).unwrap();
    file.into_inner().into_inner()
}

/// The parts of an `.xlsx` file with one sheet, whose stated sizes are all false.
pub fn xlsx_parts(settings: &str, texts: &str, rows: &str) -> Vec<(&'static str, String)> {
    let links = r#"<Relationships>
        <Relationship Id="a" Type="x/worksheet" Target="/xl/Sheet.xml"/>
        <Relationship Id="b" Type="x/sharedStrings" Target="texts.xml"/>
        <Relationship Id="c" Type="x/styles" Target="../xl/styles.xml"/>
        <Relationship Id="d" Type="x/calcChain" Target="calcChain.xml"/></Relationships>"#;
    let styles = r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;
    vec![
        ("xl/workbook.xml", format!(r#"<workbook><sheets><sheet name="S" r:id="a"/></sheets>{settings}</workbook>"#)),
        ("xl/_rels/workbook.xml.rels", links.into()),
        ("xl/styles.xml", styles.into()),
        ("xl/texts.xml", format!(r#"<sst uniqueCount="4000000000">{texts}</sst>"#)),
        (
            "xl/sheet.xml",
            format!(r#"<worksheet><dimension ref="A1:XFD1048576"/><sheetData>{rows}</sheetData></worksheet>"#),
        ),
    ]
}

pub fn xlsx(settings: &str, texts: &str, rows: &str) -> Vec<u8> {
    zipped(&xlsx_parts(settings, texts, rows))
}

/// The content of an `.ods` file with a sheet of these rows, and an empty hidden one.
pub fn ods_content(rows: &str) -> String {
    format!(
        r#"<office:document-content><office:automatic-styles>
        <style:style style:name="ta2"><style:table-properties table:display="false"/></style:style>
        </office:automatic-styles><office:body><office:spreadsheet>
        <table:table table:name="R&amp;D">{rows}</table:table><table:table table:name="Old" table:style-name="ta2"/>
        </office:spreadsheet></office:body></office:document-content>"#
    )
}

pub fn ods(rows: &str) -> Vec<u8> {
    zipped(&[("content.xml", ods_content(rows))])
}
