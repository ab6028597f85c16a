use flowspin_solve::Error;

use crate::context::Exit;
use crate::output::print;

pub fn run() -> Result<Exit, Error> {
    print(&format!("{:#}\n", flowspin_model::layout::schema().as_value()))?;
    Ok(Exit::Done)
}
