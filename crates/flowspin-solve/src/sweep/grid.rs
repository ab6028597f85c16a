//! The layouts that several `--vary` multiply to.

use flowspin_model::fault::quoted;
use flowspin_model::sweep::Values;

use super::vary::{Axis, MOST_ROWS, Problem, axis};
use crate::error::Error;
use crate::layout::Layout;

/// How many of the nearest rows are asked for a schedule to start from.
const NEIGHBOURS: usize = 12;

/// The rows of a sweep. The last axis changes fastest.
pub struct Grid {
    pub base: flowspin_model::Layout,
    axes: Vec<Axis>,
}

impl Grid {
    /// `base` has its orders as listed, so that `items` can repeat them.
    pub fn new(base: flowspin_model::Layout, varied: &[String]) -> Result<Grid, Error> {
        let mut grid = Grid { base, axes: Vec::new() };
        for text in varied {
            let refuse = |(message, help): Problem| Error::usage(format!("--vary {}: {message}", quoted(text)), help);
            let axis = axis(&grid.base, text).map_err(refuse)?;
            if grid.axes.iter().any(|other| other.what == axis.what) {
                return Err(refuse(("this is varied twice".into(), "list all its values in one --vary".into())));
            }
            grid.axes.push(axis);
            if grid.row_count() > MOST_ROWS {
                return Err(refuse((format!("this makes more than {MOST_ROWS} rows"), "use fewer values".into())));
            }
        }
        Ok(grid)
    }

    pub fn row_count(&self) -> usize {
        self.axes.iter().map(|axis| axis.settings.len()).product()
    }

    fn positions(&self, mut row: usize) -> Vec<usize> {
        let mut positions = vec![0; self.axes.len()];
        for (position, axis) in positions.iter_mut().zip(&self.axes).rev() {
            (*position, row) = (row % axis.settings.len(), row / axis.settings.len());
        }
        positions
    }

    /// The rows nearest to one, among those that have a schedule.
    pub fn nearest(&self, row: usize, has_schedule: impl Fn(usize) -> bool) -> Vec<usize> {
        let (own, mut others) = (self.positions(row), (0..self.row_count()).collect::<Vec<_>>());
        others.sort_by_cached_key(|&other| {
            own.iter().zip(self.positions(other)).map(|(a, b)| a.abs_diff(b)).sum::<usize>()
        });
        others.into_iter().take(NEIGHBOURS * NEIGHBOURS).filter(|&other| has_schedule(other)).take(NEIGHBOURS).collect()
    }

    pub fn values(&self, row: usize) -> Values {
        Values(
            self.axes
                .iter()
                .zip(self.positions(row))
                .map(|(axis, at)| (axis.name.clone(), axis.settings[at].clone()))
                .collect(),
        )
    }

    pub fn description(&self, row: usize) -> flowspin_model::Layout {
        let mut layout = self.base.clone();
        for (axis, at) in self.axes.iter().zip(self.positions(row)) {
            axis.what.set(&mut layout, &axis.settings[at]);
        }
        layout
    }

    pub fn layout(&self, row: usize) -> Result<Layout, Error> {
        Layout::compile(self.description(row), &format!("the row {}", self.values(row)), "")
    }
}
