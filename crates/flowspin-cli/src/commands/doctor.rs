use std::time::Duration;

use flowspin_spin::{Program, Tools};
use serde_json::json;

use crate::context::{Context, Exit};
use crate::progress::Display;
use flowspin_solve::Error;

pub fn run(context: &Context) -> Result<Exit, Error> {
    let display = Display::quiet(context);
    let report = |progress| display.show(progress);
    let watch = context.watch(Duration::from_secs(60), &report);
    let (mut answer, mut text) = (json!({}), String::new());
    let programs =
        [("spin", "Spin", Program::spin(), "-V"), ("compiler", "C compiler", Program::compiler(), "--version")];
    for (key, label, program, version_flag) in programs {
        match program {
            Ok(program) => {
                let (path, version) = (program.path.display().to_string(), program.version(version_flag, &watch));
                text += &format!("{label}: {path} ({})\n", version.as_deref().unwrap_or("version unknown"));
                answer[key] = json!({"found": true, "path": path, "version": version});
            }
            Err(error) => {
                text += &format!("{label}: {error}\n  {}\n", error.help());
                answer[key] = json!({"found": false, "problem": error.to_string(), "help": error.help()});
            }
        }
    }
    let tested = Tools::find().ok().map(|tools| flowspin_spin::self_test(&tools, watch));
    let works = matches!(tested, Some(Ok(())));
    answer["works"] = works.into();
    text +=
        if works { "A small model was compiled, searched and replayed.\n" } else { "The Spin engine cannot run.\n" };
    context.answer(&answer, || text)?;
    tested.transpose()?;
    Ok(if works { Exit::Done } else { Exit::Failed })
}
