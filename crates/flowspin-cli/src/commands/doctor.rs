use std::time::Duration;

use flowspin_solve::Error;
use flowspin_solve::spin::{Lookup, look_up_compiler, look_up_spin, self_test};
use serde_json::json;

use crate::context::{Context, Exit};
use crate::progress::Display;

pub fn run(context: &Context) -> Result<Exit, Error> {
    let display = Display::quiet(context);
    let report = |progress| display.show(progress);
    let watch = context.watch(Duration::from_secs(60), &report);
    let mut answer = json!({});
    let mut text = String::new();
    let programs = [("spin", "Spin", look_up_spin(&watch)), ("compiler", "C compiler", look_up_compiler(&watch))];
    for (key, label, lookup) in programs {
        match lookup {
            Lookup::Found { path, version } => {
                let path = path.display().to_string();
                text += &format!("{label}: {path} ({})\n", version.as_deref().unwrap_or("version unknown"));
                answer[key] = json!({"found": true, "path": path, "version": version});
            }
            Lookup::Missing { problem, help } => {
                text += &format!("{label}: {problem}\n  {help}\n");
                answer[key] = json!({"found": false, "problem": problem, "help": help});
            }
        }
    }
    let tested = self_test(watch);
    let works = matches!(tested, Some(Ok(())));
    answer["works"] = works.into();
    text +=
        if works { "A small model was compiled, searched and replayed.\n" } else { "The Spin engine cannot run.\n" };
    context.answer(&answer, || text)?;
    tested.transpose()?;
    Ok(if works { Exit::Done } else { Exit::Failed })
}
