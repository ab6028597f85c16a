//! From a plant to Promela and its C headers.

mod net;
mod tables;

use flowspin_model::{Objective, Plant};
use serde::{Deserialize, Serialize};
use tera::{Context, Tera};

use crate::{Error, cache};

pub const MODEL_FILE: &str = "model.pml";

macro_rules! template {
    ($name:literal) => {
        ($name, include_str!(concat!("../templates/", $name)))
    };
}

/// In the order of inclusion.
const HEADERS: &[(&str, &str)] = &[
    template!("fs_pan.h"),
    template!("fs_floor.h"),
    template!("fs_costs.h"),
    template!("fs_record.h"),
    template!("fs_waiting.h"),
    template!("fs_bounds.h"),
    template!("fs_dominance.h"),
    template!("fs_offer.h"),
];

/// Which model of a plant to render.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variant {
    pub objective: Objective,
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
    let mut context = Context::new();
    let net = net::describe(plant, &mut context)?;
    let floor_bytes = tables::describe(plant, variant, &net, &mut context)?;
    let identity = [plant.layout.to_json(), format!("{variant:?}")];
    let digest = cache::digest(identity.iter().map(String::as_str).chain(HEADERS.iter().map(|header| header.1)));
    let fingerprint = u32::from_str_radix(&digest[..7], 16).expect("a digest is hexadecimal");
    context.insert("fingerprint", &fingerprint);
    context.insert("headers", &HEADERS.iter().map(|header| header.0).collect::<Vec<_>>());

    let mut files: Vec<(String, String)> = HEADERS.iter().map(|&(name, text)| (name.into(), text.into())).collect();
    for (name, text) in [template!("model.pml.tera"), template!("fs_tables.h.tera")] {
        let rendered = Tera::one_off(text, &context, false).expect("the built-in templates render");
        files.push((name.trim_end_matches(".tera").into(), rendered));
    }
    Ok(Source { files, fingerprint, vector_size: (net.bytes + floor_bytes + 128).next_multiple_of(256) })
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
