//! Output files. The ending of a name chooses the format.

use std::path::{Path, PathBuf};

use flowspin_formats::books::{self, Unwritable};
use flowspin_model::schedule::{Timeline, Visit};
use flowspin_model::sweep::Sweep;
use flowspin_model::{Layout, NoSchedule, Plant, Schedule, write_atomically};
use flowspin_report::OpenTime;

use crate::error::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Json,
    Csv,
    Html,
    Workbook,
}

/// Files to write, which were found writable before any long work.
pub struct Outputs(Vec<(PathBuf, Format)>);

pub fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::system(
        format!("cannot write {}: {cause}", path.display()),
        "check that its folder exists, is writable and has room",
    )
}

impl Outputs {
    pub fn new(paths: &[PathBuf], inputs: &[PathBuf]) -> Result<Outputs, Error> {
        let checked = |path: &PathBuf| {
            let format = match path.extension().map(|ending| ending.to_ascii_lowercase()) {
                Some(ending) if ending == "json" => Format::Json,
                Some(ending) if ending == "csv" => Format::Csv,
                Some(ending) if ending == "html" || ending == "htm" => Format::Html,
                Some(ending) if ending == "xlsx" => Format::Workbook,
                _ => {
                    return Err(Error::usage(
                        format!("cannot tell the format of {}", path.display()),
                        "end its name in .xlsx, .json, .csv or .html",
                    ));
                }
            };
            check_target(path, inputs).map(|()| (path.clone(), format))
        };
        paths.iter().map(checked).collect::<Result<_, _>>().map(Outputs)
    }

    /// Writes every file that can be written, and then reports the first that could not.
    fn write(
        &self,
        content: impl Fn(Format) -> Result<Vec<u8>, Unwritable>,
        on_written: &dyn Fn(&Path),
    ) -> Result<(), Error> {
        let write = |(path, format): &(PathBuf, Format)| {
            let bytes = content(*format).map_err(|cause| {
                Error::system(format!("cannot write {}: {cause}", path.display()), "write a .csv file in its place")
            })?;
            write_atomically(path, &bytes).map_err(|error| cannot_write(path, error))?;
            on_written(path);
            Ok(())
        };
        self.0.iter().map(write).fold(Ok(()), Result::and)
    }

    pub fn write_schedule(
        &self,
        layout: &Layout,
        schedule: &Schedule,
        timeline: &Timeline,
        on_written: &dyn Fn(&Path),
    ) -> Result<(), Error> {
        let content = |format| match format {
            Format::Json => Ok(schedule.to_json().into_bytes()),
            Format::Csv => Ok(flowspin_formats::sheets::moves(layout, timeline).into_bytes()),
            Format::Html => Ok(flowspin_report::schedule_page(layout, schedule, timeline).into_bytes()),
            Format::Workbook => {
                let open = OpenTime::new(layout);
                let setup_start = |visit: &Visit| open.setup_before(visit).map(|span| span.from);
                books::plan(layout, schedule, timeline, &setup_start)
            }
        };
        self.write(content, on_written)
    }

    /// A CSV table gets its header alone, so that it cannot be taken for a plan that is still good.
    pub fn write_no_schedule(
        &self,
        plant: &Plant,
        found: &NoSchedule,
        on_written: &dyn Fn(&Path),
    ) -> Result<(), Error> {
        let content = |format| match format {
            Format::Json => Ok(found.to_json().into_bytes()),
            Format::Csv => Ok(flowspin_formats::sheets::moves(&plant.layout, &Timeline::default()).into_bytes()),
            Format::Html => Ok(flowspin_report::lock_page(plant, found).into_bytes()),
            Format::Workbook => books::no_schedule(found),
        };
        self.write(content, on_written)
    }

    pub fn write_sweep(&self, sweep: &Sweep, on_written: &dyn Fn(&Path)) -> Result<(), Error> {
        let content = |format| match format {
            Format::Json => Ok(flowspin_model::to_lines(sweep).into_bytes()),
            Format::Csv => Ok(flowspin_formats::sheets::sweep(sweep).into_bytes()),
            Format::Html => Ok(flowspin_report::sweep_page(sweep).into_bytes()),
            Format::Workbook => books::sweep(sweep),
        };
        self.write(content, on_written)
    }
}

/// Refuses a path that is one of the inputs or cannot be written.
pub fn check_target(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &Path| std::fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    let source = |input: &PathBuf| identity(if input == Path::new("-") { Path::new("/dev/stdin") } else { input });
    if identity(path).is_some_and(|file| inputs.iter().any(|input| source(input) == Some(file))) {
        return Err(Error::usage(
            format!("{} is an input of this command", path.display()),
            "choose another name for the output",
        ));
    }
    if path.is_dir() {
        return Err(cannot_write(path, "it is a folder"));
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    tempfile::tempfile_in(folder).map(drop).map_err(|error| cannot_write(path, error.kind()))
}
