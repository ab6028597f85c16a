//! Things in a layout that are legal but probably not meant.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Plant;
use crate::fault::{Fault, quoted};
use crate::layout::index_by;

/// A name without what a slip of the hand changes: case, spaces, punctuation and full-width letters.
fn skeleton(name: &str) -> String {
    let narrow = |c: char| char::from_u32((c as u32).wrapping_sub(0xfee0)).filter(char::is_ascii_graphic).unwrap_or(c);
    name.chars().map(narrow).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Plant {
    /// Actions and nodes come to exist by being named, so a misspelt one changes the floor without an error.
    pub fn likely_typos(&self) -> Vec<Fault> {
        let (layout, mut typos) = (&self.layout, Vec::new());
        let steps = layout.products.iter().flat_map(|product| &product.steps);
        let needed: FxHashSet<&str> = steps.filter(|step| step.at.is_none()).map(|step| step.action()).collect();
        let left: FxHashSet<&str> =
            layout.tracks.iter().map(|track| track.from.as_str()).chain([&*layout.goal]).collect();
        let reached: FxHashSet<&str> =
            layout.tracks.iter().map(|track| track.to.as_str()).chain([&*layout.start]).collect();
        let [needed, left, reached] = [needed, left, reached].map(|names| {
            let by_skeleton: FxHashMap<String, &str> = names.iter().map(|&name| (skeleton(name), name)).collect();
            move |name: &str| by_skeleton.get(&skeleton(name)).copied().filter(|_| !names.contains(name))
        });
        for (index, track) in layout.tracks.iter().enumerate() {
            let actions =
                track.actions.iter().map(|action| ("actions", "no step needs the action", action, needed(action)));
            let from = ("from", "no track leads to the node", &track.from, reached(&track.from));
            for (key, words, name, meant) in
                actions.chain([from, ("to", "no track leaves the node", &track.to, left(&track.to))])
            {
                let fault =
                    |meant| Fault::new(format!("{words} {}", quoted(name)), format!("did you mean {}?", quoted(meant)));
                typos.extend(meant.map(|meant| fault(meant).at(&[&"tracks", &index, &key])));
            }
        }
        typos
    }

    /// All that `check` warns of.
    pub fn warnings(&self) -> Vec<Fault> {
        let mut warnings = self.likely_typos();
        for (index, (track, compiled)) in self.layout.tracks.iter().zip(&self.tracks).enumerate() {
            let name = quoted(&track.id);
            if !compiled.used {
                let help = "check its `from`, `to` and `actions`; a station can be passed only with a `pass_time`";
                warnings
                    .push(Fault::new(format!("no item can use track {name}"), help).at(&[&"tracks", &index, &"id"]));
            }
            if !compiled.station && track.pass_time.is_some() {
                let message = format!("the pass_time of track {name} has no effect, as it is not a station");
                warnings.push(Fault::new(message, "remove it, or add `actions`").at(&[
                    &"tracks",
                    &index,
                    &"pass_time",
                ]));
            }
        }
        for (index, product) in self.layout.products.iter().enumerate().filter(|(_, product)| product.steps.is_empty())
        {
            let message = format!("product {} has no steps", quoted(&product.id));
            warnings.push(Fault::new(message, "it only travels from start to goal").at(&[&"products", &index, &"id"]));
        }
        let tracks = index_by(&self.layout.tracks, |track| &track.id);
        for (index, [a, b]) in self.layout.forbidden_turns.iter().enumerate() {
            if self.tracks[tracks[a.as_str()]].to != self.tracks[tracks[b.as_str()]].from {
                let message = format!("{} does not lead to {}, so forbidding it has no effect", quoted(a), quoted(b));
                warnings.push(Fault::new(message, "the pair is [from, to]").at(&[&"forbidden_turns", &index]));
            }
        }
        warnings
    }
}
