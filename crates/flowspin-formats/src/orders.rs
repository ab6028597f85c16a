//! Order lists from spreadsheets.

mod delimited;
mod numbers;
mod table;
mod workbook;

use flowspin_model::fault::{listed, quoted, suggest};
use flowspin_model::layout::Order;
use flowspin_model::{Fault, InputError, Time, limits};
use unicode_normalization::UnicodeNormalization;

use numbers::Notation;
use table::{Cell, Column, HEADINGS, Problem, Row, Table, no_header, trim};

/// Nobody reads more faults than this.
const MOST_FAULTS: usize = 200;

/// Orders, and what the user should know about how they were read.
#[derive(Debug)]
pub struct Orders {
    pub orders: Vec<Order>,
    pub notes: Vec<String>,
}

/// Reads a CSV file or an .xlsx workbook, whichever the bytes are.
pub fn read(file: &str, bytes: &[u8], products: &[&str]) -> Result<Orders, InputError> {
    let is_workbook = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0");
    let text = if is_workbook { String::new() } else { crate::text::decode(file, bytes)? };
    let table = if is_workbook { workbook::table(bytes) } else { delimited::table(&text) };
    table
        .map_err(|fault| vec![fault])
        .and_then(|table| orders(&table, products))
        .map_err(|faults| InputError::new(file, &text, faults))
}

fn orders(table: &Table, products: &[&str]) -> Result<Orders, Vec<Fault>> {
    let start = table.header().ok_or_else(|| vec![no_header()])?;
    let header = &table.rows[start];
    let find = |wanted: Column| {
        let found: Vec<usize> =
            (0..header.cells.len()).filter(|&index| header.cells[index].column() == Some(wanted)).collect();
        let message =
            format!("the columns {} mean the same", listed(found.iter().map(|&index| header.cells[index].text())));
        if found.len() > 1 {
            Err(vec![header.fault(message, "rename or remove one")])
        } else {
            Ok(found.first().copied())
        }
    };
    let columns @ [product, count, release] = [find(Column::Product)?, find(Column::Count)?, find(Column::Release)?];
    let is_order = |row: &&Row| {
        let first = row.cells.first().map_or("", Cell::text);
        let is_comment = first.starts_with("# ") && product_named(row.cell(product), products).is_err();
        !is_comment && row.headings() < header.headings() && columns.iter().any(|&index| !row.cell(index).is_empty())
    };
    let mut rows: Vec<&Row> = table.rows[start + 1..].iter().filter(is_order).collect();
    let mut notes = near_misses(header, columns);
    let is_sum = |row: &mut &Row| {
        let label = row.cell(product).text().trim_end_matches(':').to_lowercase();
        ["total", "grand total", "sum"].contains(&label.as_str()) && product_named(row.cell(product), products).is_err()
    };
    notes.extend(rows.pop_if(is_sum).map(|_| "the last row is a sum, and is ignored".into()));
    let notation = Notation::of(rows.iter().flat_map(|row| [row.cell(count), row.cell(release)]), table.usual_mark);

    let (mut orders, mut faults) = (Vec::new(), Vec::new());
    for row in rows {
        let mut report = |(message, help): (String, String)| faults.push(row.fault(message, help));
        // An unquoted decimal comma splits a number, and pushes all that follows one column on.
        let is_digits = |index: Option<usize>| row.cell(index).text().parse::<u32>().is_ok();
        let shifted = table.usual_mark == '.' && is_digits(release) && is_digits(release.map(|index| index + 1));
        let extra = row.cells.get(header.cells.len()..).filter(|_| row.span.is_some()).unwrap_or_default();
        if extra.iter().any(|cell| shifted || !cell.is_empty()) {
            report((
                "this row has more cells than the header".into(),
                "put quotes round a name or number with a comma".into(),
            ));
            continue;
        }
        let order = (
            product_named(row.cell(product), products).map_err(&mut report),
            whole_count(row.cell(count), notation).map_err(&mut report),
            release_time(row.cell(release), notation).map_err(&mut report),
        );
        if let (Ok(product), Ok(count), Ok(release)) = order {
            orders.push(Order { release: release.into(), ..Order::of(product, count) });
        } else if faults.len() >= MOST_FAULTS {
            break;
        }
    }
    if faults.is_empty() && orders.iter().all(|order| order.count == 0) {
        faults.push(header.fault("there is nothing to make: no orders".into(), "add a row below the header"));
    }
    if faults.is_empty() { Ok(Orders { orders, notes }) } else { Err(faults) }
}

/// Other columns are ignored, but one that looks like a missing known column deserves a word.
fn near_misses(header: &Row, [_, count, release]: [Option<usize>; 3]) -> Vec<String> {
    let missing = |column: Column| {
        (column == Column::Count && count.is_none()) || (column == Column::Release && release.is_none())
    };
    let note = |cell: &Cell| {
        let text = cell.text().to_lowercase();
        let is_near = |name: &str| text.contains(name) || strsim::damerau_levenshtein(&text, name) <= name.len() / 4;
        let (name, _) = HEADINGS.iter().find(|&&(name, column)| missing(column) && is_near(name))?;
        Some(format!("the column {} is ignored; call it `{name}` if it should count", quoted(cell.text())))
    };
    header.cells.iter().filter_map(note).collect()
}

fn product_named<'a>(cell: &Cell, products: &[&'a str]) -> Result<&'a str, Problem> {
    let name = cell.text();
    if name.is_empty() {
        return Err(("this row has no product".into(), "name one as text, or remove the row".into()));
    }
    let as_typed = if let Cell::Text(text) = cell { text } else { name };
    if let Some(exact) = [as_typed, name].iter().find_map(|name| products.iter().find(|product| *product == name)) {
        return Ok(exact);
    }
    let fold = |text: &str| trim(text).nfkc().collect::<String>().to_lowercase();
    let wanted = fold(name);
    match products.iter().copied().filter(|product| fold(product) == wanted).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        [] => Err((format!("the product {} is unknown", quoted(name)), suggest(name, products.iter().copied()))),
        ref several => {
            Err((format!("{} could be {}", quoted(name), listed(several.iter().copied())), "write it exactly".into()))
        }
    }
}

fn whole_count(cell: &Cell, notation: Notation) -> Result<u64, Problem> {
    let not_whole = || (format!("the count {} is not a whole number", quoted(cell.text())), "items come whole".into());
    notation.number("count", cell)?.map_or(Ok(1), |count| count.to_whole().ok_or_else(not_whole))
}

fn release_time(cell: &Cell, notation: Notation) -> Result<Time, Problem> {
    let time = notation.number("release", cell)?.unwrap_or_default();
    let too_large = || {
        (format!("the release {time} is above the limit of {}", limits::TIME), "count from the batch's start".into())
    };
    if time > Time::whole(limits::TIME) { Err(too_large()) } else { Ok(time) }
}
