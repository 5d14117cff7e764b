//! The circuit of one parameter: its value in W′, and the remainder of the rounding that gave it.
//!
//! `w′ = w − round_shift(rate·G + decay·w, shift)` holds exactly if, for some `r` in `[0, 2^shift)`,
//!
//! `rate·G + decay·w + 2^(shift − 1) = 2^shift·(w − w′) + r`.
//!
//! The circuit only bounds `w′` and `r`, and `w` too if it is private. G is a sum over the rows of data, so the equation is in `claim`.

use ark_bls12_381::Fr;
use ark_ff::Field;
use serde::Serialize;
use veridl_core::fixed::Grid;
use veridl_dnn::UpdateRule;
use veridl_zk::{Circuit, Error, Expr, Limbs};

use super::pieces::{Piece, pieces};

/// Prover and verifier work the equation out in `i128`. With G below 2^85 and weights up to 2^31, its terms are
/// then at most 2^117, 2^125, 2^93 and just under 2^126.
const MAX_SHIFT: u32 = 94;
const MAX_RATE: i128 = 1 << 32;

/// The owner's W0, which a training's chain may start from.
pub const INITIAL: &str = "initial weight";

#[derive(Clone, Serialize)]
pub struct Update {
    pub weight: Vec<Piece>,
    pub remainder: Vec<Piece>,
    /// The signed block of [`INITIAL`], if there is one.
    pub initial: Option<Expr>,
    /// `w`, if the model is private. No limbs otherwise.
    pub model: Vec<Piece>,
}

pub(super) fn circuit(
    step: UpdateRule,
    limbs: Limbs,
    signed_start: bool,
    private: bool,
) -> Result<(Circuit, Update), Error> {
    let UpdateRule { rate, decay, shift, .. } = step;
    if !((1..=MAX_SHIFT).contains(&shift)
        && (0..=MAX_RATE).contains(&rate)
        && (0..=1 << shift).contains(&decay))
    {
        return Err(Error::Flawed {
            name: "update".into(),
            flaw: "its rate, decay or shift is out of range",
        });
    }
    let (mut circuit, initial) = match signed_start.then(|| Circuit::with_signed([(INITIAL, 1)])) {
        Some((circuit, [initial])) => (circuit, Some(initial)),
        None => Default::default(),
    };
    let (low, top) = limbs.signed(Grid::WEIGHT.bits());
    let weight = pieces(&mut circuit, "update/weight", 1, (low.clone(), Some(top)));
    let remainder = pieces(&mut circuit, "update/remainder", 1, (limbs.sizes(shift), None));
    let model = if private { pieces(&mut circuit, "model/weight", 1, (low, Some(top))) } else { Vec::new() };
    Ok((circuit, Update { weight, remainder, initial, model }))
}

pub(super) fn power_of_two(exponent: u32) -> Fr {
    Fr::from(2).pow([u64::from(exponent)])
}

/// `factor` times the number that the pieces spell.
pub(super) fn weigh(pieces: &[Piece], factor: Fr) -> Vec<(Expr, Vec<Fr>)> {
    pieces.iter().map(|piece| (piece.cells.clone(), vec![factor * power_of_two(piece.shift)])).collect()
}
