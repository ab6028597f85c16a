//! From a plant to Promela and its C headers.

mod calendars;
mod filling;
mod horizon;
mod limits;
mod lots;
mod net;
mod rules;
mod setups;
mod source;
mod tables;
#[cfg(test)]
mod tests;
mod text;
mod untimed;
mod variant;
mod ways;

use flowspin_model::Plant;
use tera::Context;

use crate::cache;
use crate::error::Error;
use net::{Choosing, Net};
use rules::Rules;
use source::Templates;

pub use horizon::time_needed;
pub use source::{MODEL_FILE, Source};
pub use variant::{Model, Question, Variant};

/// The timed model, with every bound and shortcut whose assumptions the plant grants.
pub fn render(plant: &Plant, variant: Variant) -> Result<Source, Error> {
    if variant.model == Model::Lvt {
        limits::admit_lvt(plant)?;
    }
    let net = Net::new(plant, if variant.plain { Choosing::Freely(variant.objective) } else { Choosing::ByOffer })?;
    let rules = Rules::granted_by(plant);
    let templates = Templates::timed(variant.plain);
    let fingerprint = fingerprint(plant, variant, &rules, &templates);

    let mut context = Context::new();
    net.describe(plant, &mut context);
    filling::describe(plant, &mut context);
    rules.describe(&mut context);
    let floor_bytes = tables::describe(plant, variant, &net.ways, &mut context)?;
    context.insert("fingerprint", &fingerprint);
    context.insert("plain", &variant.plain);
    context.insert("lvt", &(variant.model == Model::Lvt));
    Ok(Source { files: templates.fill(context), fingerprint, vector_size: vector_size(net.bytes + floor_bytes) })
}

/// The model in which time plays no part.
pub fn render_untimed(plant: &Plant, question: Question) -> Result<Source, Error> {
    let net = Net::new(plant, Choosing::Untimed)?;
    let mut context = Context::new();
    net.describe(plant, &mut context);
    filling::describe(plant, &mut context);
    untimed::describe(plant, &mut context);
    context.insert("seeks_way_out", &(question == Question::WayOut));
    let counter_bytes = size_of::<i16>() * plant.kinds(flowspin_model::Objective::Makespan).launch_queues.len();
    let files = Templates::untimed(question).fill(context);
    Ok(Source { files, fingerprint: 0, vector_size: vector_size(net.bytes + counter_bytes) })
}

/// A digest of what gives a trail its meaning.
fn fingerprint(plant: &Plant, variant: Variant, rules: &Rules, templates: &Templates) -> u32 {
    /// pan reads the numbers of a trail as `int`s, which hold this many hexadecimal digits.
    const DIGITS: usize = 7;
    let identity = [plant.layout.to_json(), format!("{variant:?}"), format!("{rules:?}")];
    let digest = cache::digest(identity.iter().map(String::as_str).chain(templates.header_texts()));
    u32::from_str_radix(&digest[..DIGITS], 16).expect("a digest is hexadecimal")
}

fn vector_size(estimate: usize) -> usize {
    /// For pan's own fields and the model's few variables.
    const MARGIN: usize = 128;
    /// The estimate is rough, and one that proves too small costs another compilation.
    const STEP: usize = 256;
    (estimate + MARGIN).next_multiple_of(STEP)
}
