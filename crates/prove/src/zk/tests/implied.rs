//! A server that rounds wrongly, and hides the difference in the limb that it does not commit to.
//! `training::cells` has the same among steps.

use veridl_dnn::Activation;
use veridl_verify::Reason;

use super::attacks::needs;
use super::cases::{OBJECTIVES, case};
use super::cheat::{Cheat, edit};
use crate::tests::fixture::{Case, assert_stopped};

/// A rounding, what to add to each limb from the second on so that its result alone is one too high, and the bits
/// that it drops.
type Rounding = (&'static str, &'static [i64], u32);

const PUBLIC: Rounding = ("pass 1/output/z", &[1 << 12, 1], 24);
const HIDDEN: Rounding = ("pass 2/output/z", &[1 << 12, 1], 24);
const PRODUCT: Rounding = ("pass 1/layer 0/z/curve/rise", &[1], 8);

fn sigmoid() -> Case {
    case(Activation::Sigmoid, OBJECTIVES[2], &[2])
}

/// The lowest limb is left `2^bits` too low, and is looked up with `mended` added.
fn rounding_up((name, changes, _): Rounding, mended: i64) -> Cheat {
    let changes = std::iter::once(&mended).chain(changes).enumerate();
    Cheat::editing(changes.map(|(limb, by)| edit(&format!("{name}/limb {limb}"), *by)))
}

#[test]
fn a_wrong_rounding_in_an_implied_limb_out_of_range() {
    let (case, roundings) = (sigmoid(), [PUBLIC, HIDDEN, PRODUCT]);
    assert_stopped(roundings.map(|rounding| rounding_up(rounding, 0).stop(&case)), Reason::Proof);
    for rounding @ (name, ..) in roundings {
        needs(&[&format!("{name}/limb 0 is in its table")], &case, &rounding_up(rounding, 0));
    }
}

/// Every lookup holds, and a loss is false.
#[track_caller]
fn assert_tied(rounding @ (name, _, bits): Rounding) {
    let (case, cheat) = (sigmoid(), rounding_up(rounding, 1 << bits));
    let forgery = cheat.forge(&case, false);
    assert_eq!(forgery.broken, [format!("{name} equals its limbs")]);
    assert_ne!(forgery.losses, Cheat::default().forge(&case, false).losses);
    assert_stopped([cheat.stop(&case)], Reason::Proof);
}

#[test]
fn an_implied_limb_other_than_a_public_matrix_defines() {
    assert_tied(PUBLIC);
}

#[test]
fn an_implied_limb_other_than_a_hidden_matrix_defines() {
    assert_tied(HIDDEN);
}

#[test]
fn an_implied_limb_other_than_a_product_defines() {
    assert_tied(PRODUCT);
}
