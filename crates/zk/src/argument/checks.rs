//! The checks that a run records, and the one claim that they add up to.

use ark_bls12_381::{Fr, G1Affine};
use ark_ff::{AdditiveGroup, Field};
use veridl_core::transcript::Transcript;

use crate::batch_opening::BatchOpening;
use crate::circuit::forms::Form;
use crate::hiding::hidden::Hidden;
use crate::layout::Plan;
use crate::multilinear::powers;
use crate::opening::{Claim, Term};

/// The verifier accepts if all of these hold.
#[derive(Default)]
pub(super) struct Checks {
    /// `Σ terms = value`, for the cells of each shard and then for a committed vector.
    pub cells: Vec<(Vec<Term>, Hidden)>,
    /// `Σ terms = value`, for the multiplicities of each part.
    pub lookups: Vec<(Vec<Term>, Hidden)>,
    /// Each of these scalars is zero.
    pub zeros: Vec<Hidden>,
    /// After a part of steps: the next part must show that these add up to `opened`.
    pub batch_openings: Vec<BatchOpening>,
    pub opened: Hidden,
}

impl Checks {
    /// `Σ_j x^(j+1)·check_j`, for a fresh `x`. The hidden scalars in it are linear in the pads, which are the claim's last
    /// vector, and `pads` are their commitments.
    pub fn add_up(self, plan: &Plan, pads: &[G1Affine], mut transcript: Transcript) -> Claim {
        let on_checks = powers(transcript.challenge("check weight"));
        let sums = self.cells.into_iter().chain(self.lookups).map(|(terms, value)| (terms, value * -Fr::ONE));
        let checks = sums.chain(self.zeros.into_iter().map(|zero| (Vec::new(), zero)));
        let (mut terms, mut sum) = (Vec::new(), Hidden::default());
        for ((own, hidden), on_check) in checks.zip(on_checks) {
            terms.extend(own.into_iter().map(|term| Term { scale: term.scale * on_check, ..term }));
            sum = sum + hidden * on_check;
        }
        let mut on_pads = vec![Fr::ZERO; plan.messages];
        Form(sum.pads).add_to(&mut on_pads, Fr::ONE);
        terms.extend(Term::listed(pads, &on_pads, plan.width));
        Claim { terms, total: -sum.constant, transcript }
    }
}
