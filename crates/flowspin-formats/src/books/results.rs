//! Workbooks for the results that are no schedule: a sweep, and a floor that has none.

use flowspin_model::sweep::{Entry, Setting, Sweep, Values};
use flowspin_model::{NoSchedule, Status};

use super::table::{Cell, Row, Shape, Table, Unwritable, fact, facts, with_unit, workbook};

/// The bytes of an `.xlsx` file with a row for each row of the sweep.
pub fn sweep(sweep: &Sweep) -> Result<Vec<u8>, Unwritable> {
    let timed = |header: &str| with_unit(header, sweep.time_unit.as_deref());
    let bound = format!("lower bound on the {}", sweep.objective.first());
    let mut headers = sweep.varied.clone();
    headers.extend(["status".into(), timed("makespan"), timed("total"), timed(&bound)]);
    if sweep.has_tardiness() {
        headers.extend([timed("tardiness"), "late items".into()]);
    }
    let row = |entry| {
        let mut cells = match entry {
            Entry::Unsolved(row) => settings_and_status(&row.values, row.status),
            Entry::Solved(row) => {
                let mut cells = settings_and_status(&row.values, row.status);
                cells.extend([row.makespan, row.total, row.lower_bound].map(Cell::time));
                cells.extend(row.tardiness.map(Cell::time));
                cells.extend(row.late.map(Cell::count));
                cells
            }
        };
        cells.resize(headers.len(), Cell::Blank);
        Row::from(cells)
    };
    let rows = sweep.entries().into_iter().map(row).collect();
    workbook(&[Table { name: "Sweep", shape: Shape::List, headers, rows }])
}

fn settings_and_status(values: &Values, status: Status) -> Vec<Cell> {
    let settings = values.0.iter().map(|(_, setting)| match setting {
        Setting::Number(number) => Cell::time(*number),
        word => Cell::text(word),
    });
    settings.chain([Cell::text(status)]).collect()
}

/// The bytes of an `.xlsx` file that says why there is no plan, and who waits for whom.
pub fn no_schedule(found: &NoSchedule) -> Result<Vec<u8>, Unwritable> {
    let text = found.to_string();
    let verdict = text.lines().next().unwrap_or_default();
    let mut rows = vec![
        fact("layout", Cell::text(&found.layout)),
        fact("status", Cell::text(found.status)),
        Row { is_alert: true, ..fact("result", Cell::text(verdict)) },
    ];
    rows.extend(found.waits.iter().map(|wait| fact("waiting", Cell::text(wait))));
    let to_lift = found.lift_off.iter().flatten();
    rows.extend(to_lift.map(|item| fact("lift off, so that the rest can finish", Cell::text(format!("item {item}")))));
    workbook(&[facts("No schedule", rows)])
}
