use super::files::*;
use crate::grid::sheet::Cell::{Empty, Number, Seconds};

#[test]
fn cells_of_each_kind() {
    let row = r##"<table:table-row>
        <table:table-cell office:value-type="string"><office:annotation><text:p>comment</text:p></office:annotation>
          <text:p>a<text:s text:c="2"/><text:span>b</text:span></text:p><text:p>c</text:p></table:table-cell>
        <table:table-cell office:value-type="float" office:value="2.5"><text:p>2,50</text:p></table:table-cell>
        <table:table-cell office:value-type="date" office:date-value="2027-01-04"/>
        <table:table-cell office:value-type="time" office:time-value="PT30H15M00S"/>
        <table:table-cell office:value-type="boolean" office:boolean-value="false"/>
        <table:table-cell table:formula="of:=1-1" office:value-type="float" office:value="0"><text:p>0</text:p>
          </table:table-cell>
        <table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>
        <table:table-cell table:formula="of:=1+2"/>
        <table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error"/>
        <table:table-cell table:formula="of:=1/0" office:value-type="float" office:value="0"><text:p>#DIV/0!</text:p>
          </table:table-cell></table:table-row>"##;
    let plain = [text("a  b\nc"), Number(2.5), date("2027-01-04"), Seconds(108_900.0), text("false")];
    assert_eq!(first_row(&ods(row)), [plain, [Number(0.0), Empty, UNCALCULATED, ERROR, ERROR]].concat());
}

#[test]
fn repeated_merged_and_hidden_rows() {
    let rows = r#"<table:table-row><table:table-cell table:number-rows-spanned="9"><text:p>door</text:p>
        </table:table-cell></table:table-row>
        <table:table-row table:number-rows-repeated="2" table:visibility="filter"><table:covered-table-cell/>
        <table:table-cell table:number-columns-repeated="2" office:value-type="float" office:value="1"/></table:table-row>
        <table:table-row table:number-rows-repeated="1048573"><table:table-cell table:number-columns-repeated="16384"/>
        </table:table-row>"#;
    let sheets = read(&ods(rows));
    let tabs: Vec<_> = sheets.iter().map(|sheet| (sheet.name.as_deref().unwrap(), sheet.is_hidden)).collect();
    assert_eq!(tabs, [("R&D", false), ("Old", true)]);
    assert_eq!(numbers(&sheets[0]), [1, 2, 3]);
    assert_eq!(hidden_numbers(&sheets[0]), [2, 3]);
    assert_eq!(sheets[0].rows[2].cells, [text("door"), Number(1.0), Number(1.0)]);
    assert!(sheets[0].notes.is_empty());
}
