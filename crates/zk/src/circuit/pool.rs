//! Max pooling: the first of the largest of some rounded sums, unit by unit.
//!
//! The prover commits to the result `a`, and for each slot `i` to `c_i`, the number of picks in later slots. The pick of
//! slot `i` is then `π_i = c_(i−1) − c_i`, and `P = c_(−1)` counts them all. The rounded sum `z_i` has no cell.
//!
//! - `L_i = a − z_i − c_i` is cut into unsigned limbs by the rounding itself.
//! - `π_i·(1 + L_i − π_i) = 0`, so each pick is 0 or `1 + L_i`: a whole number that is not negative.
//! - `P = 1`, so one pick is 1 and the others are 0. There `L_i = 0` and `c_i = 0`, which gives `a = z_i`. An earlier slot has
//!   `c_j = 1` and so `z_j < a`, and a later one has `z_j ≤ a`.
//!
//! A rectifier makes 0 the first candidate. Then `a − P` is cut into unsigned limbs too, and `(1 − P)·a = 0`. So either
//! `P = 1` and `a > 0`, or `P = a = 0` and no sum is above 0.

use super::builder::{Circuit, Hint, Rule};
use super::expr::{Affine, Expr};
use super::gadgets::Limb;
use crate::lookup::table::Table;

/// What is kept of each window.
pub struct Pooled {
    /// The largest rounded sum. With a rectifier it is at least 0, and otherwise the caller must bound it.
    pub largest: Expr,
    /// For each slot, 1 where it holds the first of the largest, and else 0. A rectifier picks no sum that is 0 or less.
    pub picks: Vec<Expr>,
}

impl Circuit {
    /// Pools `slots`, each of which is rounded as by [`Self::round`]. All must come to `[−2^range_bits, 2^range_bits)`.
    pub fn pool(
        &mut self,
        name: &str,
        slots: Vec<Affine>,
        bits: u32,
        range_bits: u32,
        rectify: bool,
    ) -> Pooled {
        let (width, (low, top)) = (slots.first().map_or(0, |slot| slot.width), self.limbs.signed(range_bits));
        let hint = Hint::Largest { slots: slots.clone(), bits, rectify };
        let largest = self.block(format!("{name}/largest"), width, hint);
        let mut from_here = Expr::from(1);
        if rectify {
            from_here = self.block(format!("{name}/picks"), width, Hint::PicksFrom(0));
            self.split(&format!("{name}/excess"), &largest - &from_here, &low, Table::unsigned(top));
            let unpicked = self.product(&(Expr::from(1) - &from_here), &largest);
            self.require(format!("{name} is 0 without a pick"), Rule::Zero(unpicked.into()));
        }
        let (mut picks, count) = (Vec::new(), slots.len());
        for (slot, sums) in slots.into_iter().enumerate() {
            let name = format!("{name}/slot {slot}");
            let later = match slot + 1 {
                next if next < count => {
                    self.block(format!("{name}/later picks"), width, Hint::PicksFrom(next))
                }
                _ => Expr::default(),
            };
            // Rounding `−s − 1` gives exactly `−z`, halves included.
            let gap = sums.negated().plus(((&largest - &later) << bits) - 1);
            let gap = self.round(&format!("{name}/gap"), gap, bits, &low, Table::unsigned(top + 1));
            let pick = std::mem::replace(&mut from_here, later.clone()) - later;
            let picked = self.product(&pick, &(Limb::join(&gap) + 1 - &pick));
            self.require(format!("{name} is picked only without a gap"), Rule::Zero(picked.into()));
            picks.push(pick);
        }
        Pooled { largest, picks }
    }
}
