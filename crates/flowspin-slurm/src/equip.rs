//! Puts into the folder what the nodes need: this program, the job script and, for a solve, the verifiers.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use flowspin_model::Progress;
use flowspin_model::board::Watch;
use flowspin_solve::Error;

use crate::folder::{Folder, io_error};
use crate::program::Program;

const SCRIPT: &str = include_str!("../templates/job.sh");
/// Anyone may run the program, and its owner may replace it.
const EXECUTABLE: u32 = 0o755;

/// While the folder `is_in_use` by tasks, its program and verifiers stay: on NFS, replacing a program kills
/// those who run it on other nodes.
pub fn equip(folder: &Folder, program: &Program, is_in_use: bool, watch: Watch) -> Result<(), Error> {
    // sbatch takes a copy of the script, so no task reads this file.
    folder.write(&folder.script(), SCRIPT)?;

    let program = program.content()?;
    let copy = folder.program();
    let is_current = fs::read(&copy).is_ok_and(|existing| existing == program);
    if is_in_use && copy.exists() {
        if !is_current {
            let notice = "tasks in the queue use another build of flowspin, so the new tasks use that one too";
            (watch.report)(Progress::Notice(notice.into()));
        }
        return Ok(());
    }
    if !is_current {
        folder.write(&copy, program)?;
    }
    fs::set_permissions(&copy, PermissionsExt::from_mode(EXECUTABLE)).map_err(io_error(&copy))?;
    if !folder.is_sweep() {
        flowspin_solve::build_verifiers(&folder.grid.layout(0)?.plant, &folder.options, &folder.verifiers(), watch)?;
    }
    Ok(())
}
