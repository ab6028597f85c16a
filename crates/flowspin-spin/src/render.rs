//! From a plant to Promela and its C headers.

mod net;
mod tables;
mod untimed;

use flowspin_model::{Objective, Plant, Tick};
use serde::{Deserialize, Serialize};
use tera::{Context, Tera};

use crate::{Error, cache};
use net::Choosing;

pub const MODEL_FILE: &str = "model.pml";

macro_rules! template {
    ($name:literal) => {
        ($name, include_str!(concat!("../templates/", $name)))
    };
}

type Template = (&'static str, &'static str);

/// The headers of every timed model, in the order of inclusion.
const TIMED_HEADERS: &[Template] = &[
    template!("fs_pan.h"),
    template!("fs_floor.h"),
    template!("fs_costs.h"),
    template!("fs_workers.h"),
    template!("fs_record.h"),
    template!("fs_waiting.h"),
    template!("fs_bounds.h"),
];
const EXACT_HEADERS: &[Template] =
    &[template!("fs_dominance.h"), template!("fs_neighbourhood.h"), template!("fs_guide.h"), template!("fs_offer.h")];
const PLAIN_HEADERS: &[Template] = &[template!("fs_plain.h")];

/// Under LVT every tick is a step of the search, and a saved state on its stack.
const LVT_TICKS: Tick = 200_000;

flowspin_model::words! {
    /// How time passes in the Promela model.
    #[derive(Default)]
    Model {
        /// Discrete events: the clock jumps to the next one.
        #[default]
        Des = "des",
        /// Local virtual time: each item counts down, one tick at a time.
        Lvt = "lvt",
    }
}

/// Which model of a plant to render.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variant {
    pub objective: Objective,
    pub model: Model,
    /// The paper's own set-up, which proves nothing.
    pub plain: bool,
}

/// The files of one model.
#[derive(Clone, Debug)]
pub struct Source {
    pub files: Vec<(String, String)>,
    /// Marks the model's trails.
    pub fingerprint: u32,
    /// Enough bytes for a state, by our estimate.
    pub vector_size: usize,
}

pub fn render(plant: &Plant, variant: Variant) -> Result<Source, Error> {
    let ticks = plant.serial.makespan;
    if variant.model == Model::Lvt && ticks > LVT_TICKS {
        let tick = plant.time(1);
        return Err(Error::Input {
            message: format!(
                "--model lvt counts every tick of {tick}: this batch may take {ticks}, and {LVT_TICKS} fit"
            ),
            help: "use --model des, which jumps from event to event and finds the same optimum",
        });
    }
    let mut context = Context::new();
    let net = net::describe(plant, if variant.plain { Choosing::Freely } else { Choosing::ByOffer }, &mut context)?;
    let floor_bytes = tables::describe(plant, variant, &net, &mut context)?;
    let headers = [TIMED_HEADERS, if variant.plain { PLAIN_HEADERS } else { EXACT_HEADERS }].concat();
    let identity = [plant.layout.to_json(), format!("{variant:?}")];
    let digest = cache::digest(identity.iter().map(String::as_str).chain(headers.iter().map(|header| header.1)));
    let fingerprint = u32::from_str_radix(&digest[..7], 16).expect("a digest is hexadecimal");
    context.insert("fingerprint", &fingerprint);
    context.insert("plain", &variant.plain);
    context.insert("lvt", &(variant.model == Model::Lvt));
    let files = fill(context, template!("model.pml.tera"), template!("fs_tables.h.tera"), &headers);
    Ok(Source { files, fingerprint, vector_size: vector_size(net.bytes + floor_bytes) })
}

/// The model for `verify`.
pub fn render_untimed(plant: &Plant) -> Result<Source, Error> {
    let mut context = Context::new();
    let net = net::describe(plant, Choosing::Untimed, &mut context)?;
    untimed::describe(plant, &mut context);
    let headers = [template!("fs_pan.h"), template!("fs_jam.h")];
    let files = fill(context, template!("jam.pml.tera"), template!("fs_routes.h.tera"), &headers);
    Ok(Source { files, fingerprint: 0, vector_size: vector_size(net.bytes + 2 * plant.launch_queues.len()) })
}

fn vector_size(bytes: usize) -> usize {
    (bytes + 128).next_multiple_of(256)
}

fn fill(mut context: Context, model: Template, tables: Template, headers: &[Template]) -> Vec<(String, String)> {
    let mut tera = Tera::new();
    tera.add_raw_templates([template!("fs_common.h"), model, tables]).expect("the built-in templates parse");
    context.insert("headers", &headers.iter().map(|header| header.0).collect::<Vec<_>>());
    let render = |name: &str| tera.render(name, &context).expect("the built-in templates render");
    let rendered =
        [(MODEL_FILE.into(), render(model.0)), (tables.0.trim_end_matches(".tera").into(), render(tables.0))];
    headers.iter().map(|&(name, text)| (name.into(), text.into())).chain(rendered).collect()
}

/// A user's name for a comment. Only characters that mean nothing to Spin or to C's preprocessor are kept.
fn comment(name: &str) -> String {
    const LONGEST: usize = 60;
    let kept = |c: char| if c.is_alphanumeric() || " -_.,:+=&()[]<>".contains(c) { c } else { '_' };
    name.chars().take(LONGEST).map(kept).chain(name.chars().nth(LONGEST).map(|_| '~')).collect()
}

fn within(count: usize, limit: usize, what: &str) -> Result<(), Error> {
    if count > limit { Err(Error::BeyondLimits(format!("it needs {count} {what}, and {limit} fit"))) } else { Ok(()) }
}
