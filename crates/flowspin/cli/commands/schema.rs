use crate::Error;
use crate::cli::Exit;
use crate::cli::output::print;

pub fn run() -> Result<Exit, Error> {
    print(&format!("{:#}\n", flowspin_model::layout::schema().as_value()))?;
    Ok(Exit::Done)
}
