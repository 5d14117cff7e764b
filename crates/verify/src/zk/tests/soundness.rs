//! The soundness error of the largest jobs, which the docs quote.

use super::recipes::largest_jobs;
use crate::zk::parts::Circuits;

/// `Circuits::relate` weighs a gradient by σ·τ, and makes one check.
const OWN_DEGREE: u64 = 3;

#[test]
fn the_docs_quote_the_error_of_the_largest_job() {
    let bits = |(recipe, rows)| Circuits::of(&recipe, rows).unwrap().plan.soundness_bits(OWN_DEGREE);
    let least = largest_jobs().into_iter().map(bits).min().unwrap();
    let page = include_str!("../../../../../docs/zk-argument.md");
    assert!(page.contains(&format!("**2^-{least}**")), "the error is below 2^-{least}");
}
