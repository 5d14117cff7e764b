//! The circuit of one parameter: its value in W′, and the remainder of the rounding that gave it.
//!
//! `w′ = w − round_shift(rate·G + decay·w, shift)` holds exactly if, for some `r` in `[0, 2^shift)`,
//!
//! `rate·G + decay·w + 2^(shift − 1) = 2^shift·(w − w′) + r`.
//!
//! The circuit only bounds `w′` and `r`. G is a sum over the rows of data, so the equation is in `claim`.

use ark_bls12_381::Fr;
use ark_ff::Field;
use serde::Serialize;
use veridl_core::fixed::Grid;
use veridl_dnn::Step;
use veridl_zk::{Circuit, Error, Expr, LIMB_BITS, Limb, Table};

use super::functions::signed_limbs;

/// Prover and verifier work the equation out in `i128`. With G below 2^85 and weights up to 2^31, its terms are
/// then at most 2^117, 2^125, 2^93 and just under 2^126.
const MAX_SHIFT: u32 = 94;
const MAX_RATE: i128 = 1 << 32;

/// One limb of `w′` or of `r`.
#[derive(Clone, Serialize)]
pub struct Piece {
    pub name: String,
    pub cells: Expr,
    pub shift: u32,
    /// `None` for the signed limb at the top of `w′`.
    pub bits: Option<u32>,
}

#[derive(Clone, Serialize)]
pub struct Update {
    pub weight: Vec<Piece>,
    pub remainder: Vec<Piece>,
}

pub(super) fn circuit(step: Step) -> Result<(Circuit, Update), Error> {
    let Step { rate, decay, shift, .. } = step;
    if !((1..=MAX_SHIFT).contains(&shift)
        && (0..=MAX_RATE).contains(&rate)
        && (0..=1 << shift).contains(&decay))
    {
        return Err(Error::Flawed {
            name: "update".into(),
            flaw: "its rate, decay or shift is out of range",
        });
    }
    let mut circuit = Circuit::default();
    let mut pieces = |name: &str, low: Vec<u32>, top: Option<u32>| {
        let low = low.into_iter().map(|bits| (Some(bits), Table::unsigned(bits)));
        let limbs = (0..).zip(low.chain(top.map(|bits| (None, Table::signed(bits)))));
        let piece = |(index, (bits, table))| {
            let name = format!("update/{name}/limb {index}");
            Piece { cells: circuit.given(&name, 1, table), name, shift: index * LIMB_BITS, bits }
        };
        limbs.map(piece).collect()
    };
    let (low, top) = signed_limbs(Grid::WEIGHT);
    let weight = pieces("weight", low, Some(top));
    let remainder = pieces("remainder", Limb::sizes(shift), None);
    Ok((circuit, Update { weight, remainder }))
}

pub(super) fn power_of_two(exponent: u32) -> Fr {
    Fr::from(2).pow([u64::from(exponent)])
}

/// `factor` times the number that the pieces spell.
pub(super) fn weigh(pieces: &[Piece], factor: Fr) -> Vec<(Expr, Vec<Fr>)> {
    pieces.iter().map(|piece| (piece.cells.clone(), vec![factor * power_of_two(piece.shift)])).collect()
}
