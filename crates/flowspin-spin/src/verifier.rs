//! The ways to compile pan's source into a verifier.

use crate::render::Source;

/// How to compile a verifier.
#[derive(Clone, Copy, Debug)]
pub struct Build {
    pub optimised: bool,
    /// The most bytes that a state may take.
    pub vector_size: usize,
    pub flags: &'static [&'static str],
}

impl Build {
    /// -DREACH costs little in the cost search, and lets the same verifier look for the shortest trail.
    pub const DEPTH_FIRST: &[&str] = &["-DREACH"];
    pub const BITSTATE: &[&str] = &["-DBITSTATE"];
    pub const BREADTH_FIRST: &[&str] = &["-DBFS"];
    /// Without -DNO_HC the search keeps hashes alone, and proves nothing.
    /// Without T_VSZ a slot holds a quarter of the vector size, and pan writes a longer state over the next slots.
    pub const PARALLEL_BREADTH_FIRST: &[&str] = &["-DBFS_PAR", "-DNO_HC", "-DT_VSZ=VECTORSZ"];

    /// The build that compiles fastest.
    pub fn quick(source: &Source, flags: &'static [&'static str]) -> Build {
        Build { optimised: false, vector_size: source.vector_size, flags }
    }

    pub fn with_optimisation(self) -> Build {
        Build { optimised: true, ..self }
    }

    /// For when pan says that a state does not fit.
    pub fn with_larger_vector(self) -> Build {
        Build { vector_size: 2 * self.vector_size, ..self }
    }

    /// Partial-order reduction is unsound with embedded C.
    pub fn arguments(&self) -> Vec<String> {
        let fixed = [if self.optimised { "-O2" } else { "-O0" }, "-w", "-DSAFETY", "-DNOREDUCE"];
        let words = fixed.iter().chain(self.flags).map(|word| word.to_string());
        words.chain([format!("-DVECTORSZ={}", self.vector_size)]).collect()
    }
}
