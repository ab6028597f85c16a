//! Reads a layout from a file, a text, tables or another layout, with the orders that were asked for.

use std::path::PathBuf;

use flowspin_formats::grid::Sheet;
use flowspin_formats::{benchmark, tables};
use flowspin_solve::reading::{OrderList, Reading};
use flowspin_solve::{Error, examples};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::cells::{Table, sheet};
use crate::errors::guarded;
use crate::keywords::Keywords;
use crate::layout::{Layout, sentence};
use crate::options;

enum Content {
    Path(PathBuf),
    Json { file: String, text: String },
    Sheets(Vec<Sheet>),
    Layout(Layout),
}

/// What a layout or a list of orders is read from.
#[pyclass(frozen, module = "flowspin._native")]
pub struct Source(Content);

#[pymethods]
impl Source {
    #[staticmethod]
    fn path(path: PathBuf) -> Source {
        Source(Content::Path(path))
    }

    #[staticmethod]
    fn json(file: String, text: String) -> Source {
        Source(Content::Json { file, text })
    }

    #[staticmethod]
    fn example(py: Python, name: &str) -> PyResult<Source> {
        let found = guarded(py, || examples::find(name))?;
        Ok(Source::json(format!("{}.json", found.name), found.text.into()))
    }

    #[staticmethod]
    fn tables(tables: Vec<Table>) -> Source {
        Source(Content::Sheets(tables.into_iter().map(sheet).collect()))
    }

    #[staticmethod]
    fn layout(layout: Layout) -> Source {
        Source(Content::Layout(layout))
    }

    /// The layout, and what to tell the user that is new.
    fn read(&self, orders: Option<&Source>, keywords: &Bound<PyDict>) -> PyResult<(Layout, Vec<String>)> {
        let py = keywords.py();
        let mut keywords = Keywords::new(keywords);
        let items = keywords.whole("items", 1..=u64::MAX);
        let name = keywords.text("name");
        let for_tables = options::tables(&mut keywords);
        let is_file = matches!(self.0, Content::Path(_));
        let as_benchmark = is_file.then(|| options::benchmark(&mut keywords, &for_tables)).flatten();
        if matches!(self.0, Content::Layout(_)) && orders.is_none() && for_tables != Default::default() {
            keywords.refuse("some of the options are for reading tables", "give them where the layout is read");
        }
        keywords.finish()?;
        guarded(py, || {
            let list = orders.map(|orders| || orders.sheets());
            let read = |options: &tables::Options| self.reading(options, as_benchmark.as_ref());
            let mut reading = Reading::with_list(read, list.as_ref().map(|list| list as OrderList), &for_tables)?;
            reading.description.name = name.unwrap_or(reading.description.name);
            reading.choose_items(items, None)?;
            if orders.is_some() {
                reading.check_list("orders")?;
            }
            let inputs = [self].into_iter().chain(orders).flat_map(Source::files).collect();
            let layout = Layout::new(reading, inputs);
            let notes = self.news(&layout)?;
            Ok((layout, notes))
        })
    }
}

impl Source {
    fn reading(&self, options: &tables::Options, as_benchmark: Option<&benchmark::Options>) -> Result<Reading, Error> {
        match (&self.0, as_benchmark) {
            (Content::Path(path), Some(options)) => {
                Reading::of_benchmark(&path.display().to_string(), &tables::read_bytes(path)?, options)
            }
            (Content::Path(path), None) => Reading::open_any(path, options),
            (Content::Json { file, text }, _) => Reading::of_bytes(file, text.as_bytes(), options),
            (Content::Sheets(sheets), _) => {
                let description = tables::read_plan("plan", sheets, options)?;
                Ok(Reading { description, file: String::new(), text: String::new() })
            }
            (Content::Layout(layout), _) => Ok(layout.reading().clone()),
        }
    }

    fn sheets(&self) -> Result<Vec<Sheet>, Error> {
        match &self.0 {
            Content::Path(path) => Ok(tables::sheets(&path.display().to_string(), &tables::read_bytes(path)?)?),
            Content::Sheets(sheets) => Ok(sheets.clone()),
            _ => Err(Error::usage("the orders are no table", "give a file, a DataFrame or a list of dicts")),
        }
    }

    /// Whole paths, as the working folder may change before an output is written.
    fn files(&self) -> Vec<PathBuf> {
        match &self.0 {
            Content::Path(path) => tables::files_of(path).iter().flat_map(std::path::absolute).collect(),
            Content::Layout(layout) => layout.inputs.clone(),
            _ => Vec::new(),
        }
    }

    /// Validates a layout that was read from here, and gives the notes that the user has not had yet.
    fn news(&self, layout: &Layout) -> Result<Vec<String>, Error> {
        let plant = layout.plant()?;
        let notes = plant.layout.notes.iter().cloned();
        Ok(match &self.0 {
            Content::Layout(old) => notes.skip(old.description().notes.len()).collect(),
            _ => notes.chain(plant.likely_typos().iter().map(sentence)).collect(),
        })
    }
}
