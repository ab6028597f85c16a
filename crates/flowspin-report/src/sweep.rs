//! The plot and the table of a sweep.

use flowspin_model::Status;
use flowspin_model::schedule::gap_text;
use flowspin_model::sweep::{Entry, Setting, Sweep, Values};
use serde_json::{Value, json};

use crate::page::render;

/// The plot's left, top, right and bottom edges in the template's picture.
const FRAME: [f64; 4] = [70.0, 20.0, 880.0, 340.0];

/// Round numbers from 0 to at least `top`.
fn ticks(top: f64) -> Vec<f64> {
    let rough = top.max(0.005) / 5.0;
    let power = 10f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= rough).unwrap_or(10.0 * power);
    (0..=(top / step).ceil().max(1.0) as usize).map(|count| (count as f64 * step * 1000.0).round() / 1000.0).collect()
}

/// The first thing varied runs along the bottom. Each combination of the others is a line.
/// Names have no order, so no line joins their dots.
pub fn sweep_page(sweep: &Sweep) -> String {
    let [left, top, right, bottom] = FRAME;
    let (mut columns, mut lines): (Vec<String>, Vec<(String, Vec<Value>)>) = (Vec::new(), Vec::new());
    for row in &sweep.rows {
        let first = row.values.0[0].1.to_string();
        columns.extend((!columns.contains(&first)).then_some(first));
    }
    let ticks = ticks(sweep.rows.iter().map(|row| row.value(sweep.objective).to_f64()).fold(0.0, f64::max));
    let x = |column: usize| left + (right - left) * (column as f64 + 0.5) / columns.len() as f64;
    let y = |value: f64| bottom - (bottom - top) * value / ticks[ticks.len() - 1];
    for row in &sweep.rows {
        let (first, value) = (row.values.0[0].1.to_string(), row.value(sweep.objective));
        let name =
            row.values.0[1..].iter().map(|(what, value)| format!("{what} = {value}")).collect::<Vec<_>>().join(", ");
        let line = lines.iter().position(|line| line.0 == name).unwrap_or_else(|| {
            lines.push((name, Vec::new()));
            lines.len() - 1
        });
        lines[line].1.push(json!({
            "x": x(columns.iter().position(|column| *column == first).unwrap_or(0)), "y": y(value.to_f64()),
            "bound": y(row.lower_bound.to_f64()), "proved": row.status == Status::Optimal, "value": value.to_string(),
            "title": format!("{}: {value}, bound {}", row.values, row.lower_bound),
        }));
    }
    let cells = |values: &Values| values.0.iter().map(|(_, value)| value.to_string()).collect::<Vec<_>>();
    let row = |entry: Entry| {
        let row = match entry {
            Entry::Solved(row) => row,
            Entry::Unsolved(row) => {
                return json!({
                    "cells": cells(&row.values), "makespan": "", "total": "", "bound": "", "status": row.status,
                    "tardiness": "", "late": "", "gap": "",
                });
            }
        };
        let [makespan, total, bound] = [row.makespan, row.total, row.lower_bound].map(|time| time.to_string());
        json!({
            "cells": cells(&row.values), "makespan": makespan, "total": total, "bound": bound, "status": row.status,
            "tardiness": row.tardiness.unwrap_or_default().to_string(), "late": row.late.unwrap_or(0),
            "gap": gap_text(row.gap(sweep.objective)),
        })
    };
    let line = |(number, (name, points)): (usize, &(String, Vec<Value>))| json!({"name": name, "points": points, "colour": number % 8});
    let every = columns.len().div_ceil(20).max(1);
    let values = json!({
        "name": sweep.layout, "unit": sweep.time_unit.as_deref().unwrap_or_default(), "varied": sweep.varied, "frame": FRAME,
        "measure": sweep.objective.first(), "dated": sweep.has_tardiness(),
        "named": sweep.rows.iter().any(|row| matches!(row.values.0[0].1, Setting::Name(_))),
        "columns": columns.iter().enumerate().step_by(every).map(|(index, text)| json!({"x": x(index), "text": text})).collect::<Vec<_>>(),
        "ticks": ticks.iter().map(|&tick| json!({"y": y(tick), "text": tick.to_string()})).collect::<Vec<_>>(),
        "lines": lines.iter().enumerate().map(line).collect::<Vec<_>>(), "labelled": lines.len() == 1 && every == 1,
        "rows": sweep.entries().into_iter().map(row).collect::<Vec<_>>(),
    });
    render(include_str!("../templates/sweep.html.tera"), &values)
}
