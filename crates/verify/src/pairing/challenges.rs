//! The random coefficients under which a matrix of equations becomes one.

use ark_bls12_381::Fr;
use ndarray::{ArrayView2, Axis};
use rayon::prelude::*;
use sha2::{Digest, Sha256};
use veridl_core::modp;
use veridl_core::transcript::Transcript;

use super::layout::Layout;

/// Coefficients `ρ_i · σ_k` for a matrix of equations.
///
/// If any equation is false, the sum of the errors under these coefficients is a nonzero polynomial of degree two in
/// `ρ` and `σ`, which is zero with probability at most `2/p`.
#[derive(Clone)]
pub struct Coefficients {
    /// ρ: one for each row.
    pub rho: Vec<Fr>,
    /// σ: one for each column.
    pub sigma: Vec<Fr>,
}

impl Coefficients {
    /// `Σ ρ_i σ_k m_ik`.
    pub fn fold<T: Copy + Into<i128> + Sync>(&self, matrix: ArrayView2<T>) -> Fr {
        let rows = matrix.axis_iter(Axis(0)).into_par_iter().zip(&self.rho);
        rows.map(|(row, rho)| modp::combination(&self.sigma, row) * rho).sum()
    }
}

/// Each family of equations has its own coefficients and its own check, so that errors in two cannot cancel.
#[allow(missing_docs, reason = "each is for the equations on the field of that name in π_T or π_W")]
pub struct Challenges {
    pub label_twins: Vec<Fr>,
    pub first_sums: Coefficients,
    pub signals: Coefficients,
    pub output_gradient: Coefficients,
    pub first_gradient: Coefficients,
    pub stepped_sums: Coefficients,
}

/// Absorbs the proof's one message, π_T and π_W.
pub fn absorb_body(transcript: &mut Transcript, body: &[u8]) {
    transcript.absorb("absorb body", &Sha256::digest(body));
}

impl Challenges {
    /// Draws from a copy of a transcript that has absorbed the body. The prover never needs them.
    pub fn draw(mut transcript: Transcript, layout: &Layout) -> Self {
        let label_twins = transcript.challenges("label twins", layout.distinct.labels);
        let mut coefficients = |family, (rows, columns)| Coefficients {
            rho: transcript.challenges(family, rows),
            sigma: transcript.challenges(family, columns),
        };
        Self {
            label_twins,
            first_sums: coefficients("first sums", layout.first_sums.shape),
            signals: coefficients("signals", layout.signals.shape),
            output_gradient: coefficients("output gradient", layout.output_gradient.shape),
            first_gradient: coefficients("first gradient", layout.first_gradient.shape),
            stepped_sums: coefficients("stepped sums", layout.first_sums.shape),
        }
    }
}

/// `Σ_k coefficient_k · m_kj` for each column `j`.
pub fn fold_rows(coefficients: &[Fr], matrix: ArrayView2<i32>) -> Vec<Fr> {
    matrix.axis_iter(Axis(1)).into_par_iter().map(|column| modp::combination(coefficients, column)).collect()
}
