//! The circuit of one entry of the model: its value `w′` in W′, and the remainder of the update that gave it.
//!
//! The circuit only bounds the two, and the entry's value `w` in W too if that is private. The update's equation
//! holds the gradient, which is a sum over all training rows, so it is checked in `claim`.
//!
//! A job without losses has no W′. Its circuit holds only a signed W0 and a private W, and without either it has none.

use ark_bls12_381::Fr;
use ark_ff::Field;
use serde::Serialize;
use veridl_core::fixed::NumberFormat;
use veridl_dnn::UpdateRule;
use veridl_zk::{Circuit, Error, Expr, Factor, Limbs};

use super::bare_rows::add_idle_lookup;
use super::pieces::{Piece, pieces};

/// The name of the signed block that holds the owner's W0, which a training's chain may start from.
pub const INITIAL: &str = "initial weight";

/// The cells of one entry.
#[derive(Clone, Default, Serialize)]
pub struct Update {
    /// The limbs of `w′`. A job without losses has none, and no remainder.
    pub weight: Vec<Piece>,
    /// The limbs of `r + 2^(shift−1)`, which lies in `[0, 2^shift)`, for the remainder `r` of the update's equation.
    pub remainder: Vec<Piece>,
    /// The signed block of [`INITIAL`], if there is one.
    pub initial: Option<Expr>,
    /// The limbs of `w` if the model is private, and otherwise none.
    pub model: Vec<Piece>,
}

/// `rule` is that of the step to W′, if the job has losses.
pub(super) fn circuit(
    format: NumberFormat,
    rule: Option<UpdateRule>,
    limbs: Limbs,
    signed_start: bool,
    private: bool,
) -> Result<(Circuit, Update), Error> {
    if rule.is_some_and(|rule| !rule.fits(format)) {
        return Err(Error::Flawed {
            name: "update".into(),
            flaw: "its rate, decay or shift is out of range",
        });
    }
    let (mut circuit, initial) = match signed_start.then(|| Circuit::with_signed([(INITIAL, 1)])) {
        Some((circuit, [initial])) => (circuit, Some(initial)),
        None => Default::default(),
    };
    let (low, top) = limbs.signed(format.weight.bits());
    let mut update = Update { initial, ..Update::default() };
    if let Some(rule) = rule {
        update.weight = pieces(&mut circuit, "update/weight", 1, &low, Some(top));
        update.remainder = pieces(&mut circuit, "update/remainder", 1, &limbs.sizes(rule.shift), None);
    }
    // Without this range, the last step's update would hold for any weight, by some remainder and a multiple of p.
    if private {
        update.model = pieces(&mut circuit, "model/weight", 1, &low, Some(top));
    }
    if circuit.lookups_per_row() == 0 {
        add_idle_lookup(&mut circuit);
    }
    Ok((circuit, update))
}

pub(super) fn power_of_two(exponent: u32) -> Fr {
    Fr::from(2).pow([u64::from(exponent)])
}

/// The sum of some numbers, each given by its limbs and its factor.
pub(super) fn combination(numbers: &[(&[Piece], Fr)]) -> Factor {
    let limbs = numbers.iter().flat_map(|(pieces, factor)| {
        pieces.iter().map(move |piece| (piece.cells.clone(), vec![*factor * power_of_two(piece.shift)]))
    });
    Factor::Combination(limbs.collect())
}
