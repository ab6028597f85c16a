//! What a user can tell the reader, where a table does not.

use flowspin_model::Fault;
use flowspin_model::fault::{quoted, suggest};
use flowspin_model::layout::Capacity;

use super::field::{Field, Kind};

flowspin_model::words! {
    /// How a date such as 1/5/2027 is written.
    DateOrder {
        DayFirst = "dmy",
        MonthFirst = "mdy",
    }
}

flowspin_model::words! {
    /// What the rows of one product's routing are.
    Steps {
        Rows = "rows",
        Alternatives = "alternatives",
    }
}

/// `[TABLE.]FIELD=HEADER`. With no header, the field is left out.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnChoice {
    pub(super) table: Option<Kind>,
    pub(super) field: Field,
    pub(super) header: String,
}

/// `TABLE=NAME`. With no name, the table is left out.
#[derive(Clone, Debug, PartialEq)]
pub struct SheetChoice {
    pub(super) table: Kind,
    pub(super) name: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub columns: Vec<ColumnChoice>,
    pub sheets: Vec<SheetChoice>,
    pub begins: Option<String>,
    pub time_zone: Option<String>,
    pub time_unit: Option<String>,
    pub dates: Option<DateOrder>,
    pub lot_size: Option<f64>,
    pub steps: Option<Steps>,
    pub buffer: Option<Capacity>,
}

impl Options {
    /// For a plan whose orders come from another file: the options for the plan, and those for that file.
    pub fn split_orders(&self) -> (Options, Options) {
        let is_for_orders = |choice: &ColumnChoice| match choice.table {
            Some(table) => table == Kind::Orders,
            None => Kind::Orders.fields().contains(&choice.field) && !Kind::Routings.fields().contains(&choice.field),
        };
        let (mut plan, mut orders) = (self.clone(), self.clone());
        (orders.columns, plan.columns) = self.columns.iter().cloned().partition(is_for_orders);
        (orders.sheets, plan.sheets) = self.sheets.iter().cloned().partition(|choice| choice.table == Kind::Orders);
        (plan, orders)
    }
}

fn word<T: Copy>(what: &str, words: &[(&str, T)], text: &str) -> Result<T, Fault> {
    let found = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(text.trim()));
    let unknown =
        || Fault::new(format!("there is no {what} {}", quoted(text)), suggest(text, words.iter().map(|entry| entry.0)));
    found.map(|entry| entry.1).ok_or_else(unknown)
}

impl ColumnChoice {
    pub fn parse(text: &str) -> Result<ColumnChoice, Fault> {
        let help = "write FIELD=HEADER, such as quantity=Pcs or routings.each=Minutes";
        let (place, header) = text.split_once('=').ok_or_else(|| Fault::new("it has no `=`", help))?;
        let (table, field) = match place.split_once('.') {
            Some((table, field)) => (Some(word("table", Kind::WORDS, table)?), field),
            None => (None, place),
        };
        let field = word("field", Field::WORDS, field)?;
        if let Some(table) = table.filter(|table| !table.fields().contains(&field)) {
            let fields: Vec<String> = table.fields().iter().map(Field::to_string).collect();
            return Err(Fault::new(
                format!("{table} have no field `{field}`"),
                format!("choose from {}", fields.join(", ")),
            ));
        }
        Ok(ColumnChoice { table, field, header: header.trim().into() })
    }
}

impl SheetChoice {
    pub fn parse(text: &str) -> Result<SheetChoice, Fault> {
        let help = "write TABLE=NAME, such as orders=Week3";
        let (table, name) = text.split_once('=').ok_or_else(|| Fault::new("it has no `=`", help))?;
        Ok(SheetChoice { table: word("table", Kind::WORDS, table)?, name: name.trim().into() })
    }
}
