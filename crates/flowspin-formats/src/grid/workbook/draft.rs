//! A sheet while it is being read. Rows and columns count from 0.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use flowspin_model::fault::quoted;

use super::limits::{Budget, COLUMNS};
use super::refusal::{Result, damaged};
use crate::grid::sheet::{Cell, Flaw, Row, Sheet};

#[derive(Clone, Copy, Default)]
pub struct Place {
    pub row: u32,
    pub column: u32,
}

/// A rectangle, with both its corners.
#[derive(Clone, Copy)]
pub struct Area {
    pub first: Place,
    pub last: Place,
}

impl Area {
    fn rows(self) -> RangeInclusive<u32> {
        self.first.row..=self.last.row
    }

    fn is_sound(self) -> bool {
        self.first.row <= self.last.row && self.first.column <= self.last.column && self.first.column < COLUMNS
    }
}

#[derive(Default)]
pub struct Draft {
    rows: BTreeMap<u32, Vec<Cell>>,
    hidden: Vec<RangeInclusive<u32>>,
    merged: Vec<Area>,
    uncalculated: Vec<Area>,
    first_left_out: Option<Place>,
}

/// `A` for 0, `AA` for 26.
fn letters(column: u32) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

fn store(cells: &mut Vec<Cell>, column: u32, cell: Cell, budget: &mut Budget) -> Result<()> {
    let column = column as usize;
    if let Cell::Text(text) = &cell {
        budget.text.spend(text.len())?;
    }
    if column >= cells.len() {
        budget.cells.spend(column + 1 - cells.len())?;
        cells.resize(column + 1, Cell::Empty);
    } else {
        // Writing over a cell takes no memory, but must not go on without end.
        budget.entries.spend(1)?;
    }
    cells[column] = cell;
    Ok(())
}

impl Draft {
    pub fn put(&mut self, place: Place, cell: Cell, budget: &mut Budget) -> Result<()> {
        if cell.is_empty() {
            return Ok(());
        }
        if place.row == u32::MAX {
            return Err(damaged("a cell lies below the last row"));
        }
        if place.column >= COLUMNS {
            self.first_left_out.get_or_insert(place);
            return Ok(());
        }
        store(self.rows.entry(place.row).or_default(), place.column, cell, budget)
    }

    /// Puts a text that many cells may share. Looking at it is charged even where it is not kept.
    pub fn put_shared(&mut self, place: Place, text: &str, budget: &mut Budget) -> Result<()> {
        let cell = Cell::of_text(text);
        if cell.is_empty() || place.column >= COLUMNS {
            budget.text.spend(text.len())?;
        }
        self.put(place, cell, budget)
    }

    pub fn hide(&mut self, rows: RangeInclusive<u32>, budget: &mut Budget) -> Result<()> {
        self.hidden.push(rows);
        budget.entries.spend(1)
    }

    pub fn merge(&mut self, area: Area, budget: &mut Budget) -> Result<()> {
        self.merged.extend(area.is_sound().then_some(area));
        budget.entries.spend(1)
    }

    /// Marks the area that an array formula with no calculated value would fill.
    pub fn leave_uncalculated(&mut self, area: Area, budget: &mut Budget) -> Result<()> {
        self.uncalculated.extend(area.is_sound().then_some(area));
        budget.entries.spend(1)
    }

    fn mark_uncalculated(&mut self, budget: &mut Budget) -> Result<()> {
        for area in &self.uncalculated {
            for (_, cells) in self.rows.range_mut(area.rows()) {
                for column in area.first.column..=area.last.column.min(COLUMNS - 1) {
                    store(cells, column, Cell::Unusable(Flaw::Uncalculated), budget)?;
                }
            }
        }
        Ok(())
    }

    /// A merged cell may cover old values, which nobody sees.
    fn clear_covered_cells(&mut self, budget: &mut Budget) -> Result<()> {
        for area in &self.merged {
            for (&row, cells) in self.rows.range_mut(area.rows()) {
                let end = cells.len().min((area.last.column as usize).saturating_add(1));
                let start = end.min(area.first.column as usize + usize::from(row == area.first.row));
                budget.entries.spend((end - start).max(1))?;
                cells[start..end].fill(Cell::Empty);
                while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            }
        }
        self.rows.retain(|_, cells| !cells.is_empty());
        Ok(())
    }

    /// Only rows that hold something else get the value, so a tall merged cell makes no rows.
    fn copy_merged_values_down(&mut self, budget: &mut Budget) -> Result<()> {
        for area in &self.merged {
            let top = self.rows.get(&area.first.row).and_then(|cells| cells.get(area.first.column as usize));
            if let Some(value) = top.filter(|value| area.last.row > area.first.row && !value.is_empty()).cloned() {
                for (_, cells) in self.rows.range_mut(area.rows()) {
                    store(cells, area.first.column, value.clone(), budget)?;
                }
            }
        }
        Ok(())
    }

    pub fn finish(mut self, name: String, is_hidden: bool, budget: &mut Budget) -> Result<Sheet> {
        self.mark_uncalculated(budget)?;
        self.clear_covered_cells(budget)?;
        self.copy_merged_values_down(budget)?;
        self.hidden.sort_by_key(|rows| *rows.start());
        let mut hidden = self.hidden.iter().peekable();
        let row = |(row, cells): (u32, Vec<Cell>)| {
            while hidden.next_if(|rows| *rows.end() < row).is_some() {}
            Row { number: row + 1, cells, is_hidden: hidden.peek().is_some_and(|rows| rows.contains(&row)), span: None }
        };
        let rows = self.rows.into_iter().map(row).collect();
        let note = |place: Place| {
            format!(
                "sheet {}: cells to the right of column {} are left out, such as {}{}",
                quoted(&name),
                letters(COLUMNS - 1),
                letters(place.column),
                place.row + 1
            )
        };
        let notes = self.first_left_out.map(note).into_iter().collect();
        Ok(Sheet { name: Some(name), is_hidden, rows, notes, ..Sheet::default() })
    }
}
