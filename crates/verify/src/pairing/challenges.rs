//! The random weights under which a matrix of equations becomes one.

use ark_bls12_381::Fr;
use ndarray::{ArrayView2, Axis};
use rayon::prelude::*;
use sha2::{Digest, Sha256};
use veridl_core::modp;
use veridl_core::transcript::Transcript;

use super::layout::Layout;

/// Weights `ρ_i · σ_k` for a matrix of equations.
///
/// If any equation is false, the weighted sum of the errors is a nonzero polynomial of degree two in `ρ` and `σ`,
/// which is zero with probability at most `2/p`.
#[derive(Clone)]
pub struct Weights {
    pub rho: Vec<Fr>,
    pub sigma: Vec<Fr>,
}

impl Weights {
    /// `Σ ρ_i σ_k m_ik`.
    pub fn fold<T: Copy + Into<i128> + Sync>(&self, matrix: ArrayView2<T>) -> Fr {
        let rows = matrix.axis_iter(Axis(0)).into_par_iter().zip(&self.rho);
        rows.map(|(row, rho)| modp::weighted_sum(&self.sigma, row) * rho).sum()
    }
}

/// Each family of equations has its own weights and its own check, so that errors in two cannot cancel.
pub struct Challenges {
    pub label_twins: Vec<Fr>,
    pub first_sums: Weights,
    pub signals: Weights,
    pub output_gradient: Weights,
    pub first_gradient: Weights,
    pub stepped_sums: Weights,
}

/// Absorbs the proof's one message, π_T and π_W.
pub fn absorb_body(transcript: &mut Transcript, body: &[u8]) {
    transcript.absorb("absorb body", &Sha256::digest(body));
}

impl Challenges {
    /// Draws from a copy of a transcript that has absorbed the body. The prover never needs them.
    pub fn draw(mut transcript: Transcript, layout: &Layout) -> Self {
        let label_twins = transcript.challenges("label twins", layout.distinct.labels);
        let mut weights = |family, (rows, columns)| Weights {
            rho: transcript.challenges(family, rows),
            sigma: transcript.challenges(family, columns),
        };
        Self {
            label_twins,
            first_sums: weights("first sums", layout.first_sums.shape),
            signals: weights("signals", layout.signals.shape),
            output_gradient: weights("output gradient", layout.output_gradient.shape),
            first_gradient: weights("first gradient", layout.first_gradient.shape),
            stepped_sums: weights("stepped sums", layout.first_sums.shape),
        }
    }
}

/// `Σ_k weight_k · m_kj` for each column `j`.
pub fn fold_rows(weights: &[Fr], matrix: ArrayView2<i32>) -> Vec<Fr> {
    matrix.axis_iter(Axis(1)).into_par_iter().map(|column| modp::weighted_sum(weights, column)).collect()
}
