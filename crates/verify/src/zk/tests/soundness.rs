//! The soundness error of the largest jobs, which the docs quote.

use veridl_dnn::Recipe;
use veridl_dnn::limits::{MAX_PARAMETERS, MAX_STEPS, MAX_WIDTH};
use veridl_zk::PIECE;
use veridl_zk::generators;

use super::recipes::{largest_jobs, scored, sized};
use crate::zk::parts::Circuits;

/// `Circuits::relate` weighs a gradient by σ·τ, and makes one check.
const OWN_DEGREE: u64 = 3;
/// A chain weighs an entry by a power of θ, a scale, and two points.
const CHAIN_DEGREE: u64 = MAX_STEPS as u64 + 2 + 2 * MAX_WIDTH.ilog2() as u64;
/// The score has one weight, and a private model a power of a challenge for each piece, and a point.
const SCORED_DEGREE: u64 = 1 + (MAX_PARAMETERS / PIECE) as u64 + generators::MAX_WIDTH.ilog2() as u64;

fn assert_quoted(least: u32) {
    let page = include_str!("../../../../../docs/zk-argument.md");
    assert!(page.contains(&format!("**2^-{least}**")), "the error is below 2^-{least}");
}

#[test]
fn the_docs_quote_the_error_of_the_largest_job() {
    let bits = |(recipe, rows)| Circuits::of(&recipe, rows).unwrap().plan.soundness_bits(OWN_DEGREE);
    assert_quoted(largest_jobs().into_iter().map(bits).min().unwrap());
}

#[test]
fn format_2_has_no_more_error_than_that() {
    for (recipe, rows) in largest_jobs().into_iter().step_by(7) {
        let bits = |circuits: Circuits| circuits.plan.soundness_bits(OWN_DEGREE);
        let first = bits(Circuits::of(&recipe, rows).unwrap());
        assert!(bits(Circuits::new(&sized(recipe, rows, None).unwrap()).unwrap()) >= first);
    }
}

/// The same networks, private, on 2^14 rows and as many test rows, for as many epochs as the limits allow.
#[test]
fn the_docs_quote_the_error_of_the_longest_training() {
    let longest = |(recipe, _): (Recipe, usize)| {
        let terms =
            |max_epochs| scored(Recipe { max_epochs, batch_size: 16, ..recipe.clone() }, 1 << 14, 1 << 14);
        let terms = (0..=12).rev().find_map(|bits| terms(1 << bits).ok())?;
        // Those epochs are at least half of the most, which may cost one bit more.
        Some(
            Circuits::new(&terms).unwrap().plan.soundness_bits(OWN_DEGREE + CHAIN_DEGREE + SCORED_DEGREE) - 1,
        )
    };
    assert_quoted(largest_jobs().into_iter().step_by(4).filter_map(longest).min().unwrap());
}
