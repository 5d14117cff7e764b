//! A vector that is committed before its statement, in pieces that are the same under any plan.
//!
//! Piece `j` holds the next [`PIECE`] values. Under a challenge `x` and a point, its place `k` gets the coefficient
//! `x^(j+1)·eq(point, k)`. That covers every place of a commitment, so those past a piece's end are shown to be zero.

use ark_bls12_381::{Fr, G1Affine};
use ark_ff::Field;
use veridl_core::transcript::Transcript;

use crate::error::{Error, require_equal};
use crate::generators::Generators;
use crate::layout::MIN_WIDTH;
use crate::multilinear::{eq_start, outer, powers, variables};
use crate::opening::{Coefficients, Term};

/// The values under one of a vector's commitments: as many as every plan has room for.
pub const PIECE: usize = MIN_WIDTH;

/// What a vector's commitments hide.
pub struct Vector {
    values: Vec<i64>,
    blinds: Vec<Fr>,
}

impl Vector {
    /// Each piece's blind is drawn from `secret`, which no other vector may share.
    pub fn new(values: Vec<i64>, secret: &mut Transcript) -> Self {
        Self { blinds: secret.challenges("piece blind", values.len().div_ceil(PIECE)), values }
    }

    /// Each piece's values and its blind.
    pub fn pieces(&self) -> impl Iterator<Item = (&[i64], Fr)> {
        self.values.chunks(PIECE).zip(self.blinds.iter().copied())
    }

    /// The commitment to each piece.
    pub fn commit(&self) -> Vec<G1Affine> {
        Generators::new(PIECE).commit_integers(&self.values, &self.blinds)
    }
}

/// A committed vector's sum under random coefficients, for [`Run::assert_sum`](crate::Run::assert_sum) to check.
#[must_use]
pub struct VectorSum {
    /// One coefficient for each value.
    pub coefficients: Vec<Fr>,
    pub(crate) term: Term,
}

impl VectorSum {
    pub(crate) fn draw(
        transcript: &mut Transcript,
        width: usize,
        commitments: &[G1Affine],
        length: usize,
    ) -> Result<Self, Error> {
        require_equal("the number of a vector's commitments", length.div_ceil(PIECE), commitments.len())?;
        let on_pieces: Vec<Fr> =
            powers(transcript.challenge("vector pieces")).take(commitments.len()).collect();
        let point = transcript.challenges("vector places", variables(width));
        let coefficients = outer(&on_pieces, &eq_start(&point, PIECE)).take(length).collect();
        let commitment = commitments.iter().copied().zip(on_pieces).collect();
        Ok(Self {
            coefficients,
            term: Term { commitment, coefficients: Coefficients::At(point), scale: Fr::ONE },
        })
    }
}
