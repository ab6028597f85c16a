use rust_xlsxwriter::{Chart, ChartType, FilterCondition, Format, Formula, Workbook};

use super::files::*;
use crate::grid::sheet::Cell::{Empty, Number, Seconds};

#[test]
fn worksheets_come_in_order_with_what_is_hidden() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().set_name("R&D").unwrap();
    sheet.write_column(0, 0, ["product", "door", "frame", "door"]).unwrap();
    sheet.autofilter(0, 0, 3, 0).unwrap();
    sheet.filter_column(0, &FilterCondition::new().add_list_filter("door")).unwrap();
    sheet.write(6, 0, true).unwrap().set_row_hidden(6).unwrap().set_row_hidden(5).unwrap();
    let mut chart = Chart::new(ChartType::Bar);
    chart.add_series().set_values(("Old", 0, 0, 1, 0));
    book.add_chartsheet().insert_chart(0, 0, &chart).unwrap();
    book.add_worksheet().set_name("Old").unwrap().set_very_hidden(true);
    let sheets = read(&book.save_to_buffer().unwrap());
    let tabs: Vec<_> = sheets.iter().map(|sheet| (sheet.name.as_deref().unwrap(), sheet.is_hidden)).collect();
    assert_eq!(tabs, [("R&D", false), ("Old", true)]);
    assert_eq!(sheets[0].file, "plan");
    assert_eq!(numbers(&sheets[0]), [1, 2, 3, 4, 7]);
    assert_eq!(hidden_numbers(&sheets[0]), [3, 7]);
    assert_eq!(sheets[0].rows[4].cells, [text("true")]);
}

#[test]
fn a_merged_value_goes_into_the_rows_that_hold_something() {
    let rows = r#"<row><c><v>1</v></c><c><v>9</v></c><c><v>2</v></c></row>
        <row r="5"><c r="C5"><v>3</v></c></row><row><c r="B6"><v>9</v></c></row>"#;
    let mut parts = xlsx_parts("", "", rows);
    let sheet = &mut parts.last_mut().unwrap().1;
    *sheet = sheet.replace("</sheetData>", r#"</sheetData><mergeCells><mergeCell ref="A1:B1048576"/></mergeCells>"#);
    let sheet = read(&zipped(&parts)).remove(0);
    assert_eq!(numbers(&sheet), [1, 5]);
    assert_eq!(sheet.rows[0].cells, [Number(1.0), Empty, Number(2.0)]);
    assert_eq!(sheet.rows[1].cells, [Number(1.0), Empty, Number(3.0)]);
}

#[test]
fn formats_tell_dates_and_times_from_numbers() {
    let cases = [
        ("yyyy-mm-dd", 46391.0, date("2027-01-04")),
        ("[$-407]d. mmm;@", 46391.0, date("2027-01-04")),
        ("dd/mm/yy hh:mm", 46_391.604_166_66, date("2027-01-04 14:30")),
        ("dd/mm/yy hh:mm", 46_391.999_999_9, date("2027-01-05")),
        ("yyyy-mm-dd", 59.0, date("1900-02-28")),
        ("yyyy-mm-dd", 1e30, ERROR),
        ("hh:mm", 46391.25, date("2027-01-04 06:00")),
        ("h:mm AM/PM", 0.333_333_333_333, Seconds(28_800.0)),
        ("hh:mm", 1.0, Seconds(86_400.0)),
        ("[h]:mm", 1.25, Seconds(108_000.0)),
        ("mm:ss.0", 1.5 / 86_400.0, Seconds(1.5)),
        ("00000", 42.0, Number(42.0)),
        ("0.0 \"days\"", 1.5, Number(1.5)),
        ("[Red]General\\ \\h", 1.5, Number(1.5)),
    ];
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    for (column, (code, number, _)) in (0..).zip(&cases) {
        sheet.write_with_format(0, column, *number, &Format::new().set_num_format(*code)).unwrap();
    }
    assert_eq!(first_row(&book.save_to_buffer().unwrap()), cases.map(|case| case.2));
}

#[test]
fn dates_count_from_1904_or_are_spelt_out() {
    let row = r#"<row><c s="1"><v>44929</v></c><c t="d"><v>2027-01-04T14:29:59.9Z</v></c>
        <c t="d"><v>06:30:00</v></c></row>"#;
    let cells = first_row(&xlsx(r#"<workbookPr date1904="1"/>"#, "", row));
    assert_eq!(cells, [date("2027-01-04"), date("2027-01-04 14:30"), Seconds(23_400.0)]);
}

#[test]
fn texts_are_joined_and_unescaped() {
    let texts = "<si/><si><r><t>A &amp; </t></r><r><t>&#66;_x000A__x005F_x0041_</t></r><rPh><t>aid</t></rPh></si>";
    let row = r#"<x:row><x:c t="s"><x:v>1</x:v></x:c><c t="s"><v>0</v></c>
        <c t="inlineStr"><is><t>007_x</t></is></c><c t="e"><v>#N/A</v></c></x:row>"#;
    assert_eq!(first_row(&xlsx("", texts, row)), [text("A & B\n_x0041_"), Empty, text("007_x"), ERROR]);
}

#[test]
fn a_placeholder_is_no_result() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write(0, 0, Formula::new("=1+2")).unwrap();
    sheet.write(0, 1, Formula::new("=1+2").set_result("3")).unwrap();
    sheet.write(0, 2, 0).unwrap();
    sheet.write_array_formula(0, 3, 0, 4, "{=A1:B1}").unwrap();
    let cells = first_row(&book.save_to_buffer().unwrap());
    assert_eq!(cells, [UNCALCULATED, Number(3.0), Number(0.0), UNCALCULATED, UNCALCULATED]);
}

#[test]
fn a_calculated_zero_or_empty_text_is_a_result() {
    let row = r#"<row><c><f>1-1</f><v>0</v></c><c t="str"><f>""</f><v></v></c>
        <c><f>1+2</f><v/></c><c><f t="shared" si="0"/></c></row>"#;
    let expected = [Number(0.0), Empty, UNCALCULATED, UNCALCULATED];
    assert_eq!(first_row(&xlsx("", "", row)), expected);
    let mut parts = xlsx_parts(r#"<calcPr fullCalcOnLoad="1"/>"#, "", row);
    assert_eq!(first_row(&zipped(&parts)), [UNCALCULATED; 4]);
    parts.push(("xl/calcChain.xml", "<calcChain/>".into()));
    assert_eq!(first_row(&zipped(&parts)), expected);
}
