//! What a job will cost its server, as `setup` and `inspect` tell it.

use veridl_prove::Times;
use veridl_verify::Terms;

use crate::words::{about, count, size, table};

/// An indented line for `train`, and one for `certify`.
pub fn lines(terms: &Terms) -> String {
    let longest = about(Times::of(terms).train);
    let train = match terms.steps() {
        Some(steps) => format!("{longest} for {}", count(steps, "step")),
        None => {
            let trail = size(terms.needs().trail_bytes_per_epoch);
            format!("{longest} if it runs every epoch; {trail} of trail for each")
        }
    };
    table([["train".into(), train], ["certify".into(), certifying(terms)]])
}

/// The time, the memory and the proof's size.
pub fn certifying(terms: &Terms) -> String {
    let (memory, proof) = (size(terms.needs().memory_bytes), size(terms.proof_bytes()));
    format!("{} and {memory} of memory, for a proof of {proof}", about(Times::of(terms).certify))
}
