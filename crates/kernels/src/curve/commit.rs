//! Commitments Σ vᵢ·Gᵢ + blind·H to many vectors of small integers at once.

use std::iter::successors;

use ark_bls12_381::{Fr, G1Affine, G1Projective};
use ark_ec::CurveGroup;
use ark_ff::PrimeField;
use rayon::prelude::*;

use super::affine::{Adder, Handle, prepare};
use super::buckets::Terms;
use super::msm::TASK_DIGITS;
use super::windows::{SCALAR_BITS, Windows, integer_digit, scalar_digit};
use crate::dispatch::dispatch;
use crate::lanes::{Lanes, WithLanes};

const BLIND_DIGIT_BITS: u32 = 6;
const BLIND_DIGITS: u32 = SCALAR_BITS.div_ceil(BLIND_DIGIT_BITS);
const LARGEST_BLIND_DIGIT: usize = 1 << (BLIND_DIGIT_BITS - 1);
const BLIND_MULTIPLES: usize = BLIND_DIGITS as usize * LARGEST_BLIND_DIGIT;

/// d·2^(6k)·H for each place k and each digit d from 1 to 32, so that a blind is a sum of 43 of them.
pub struct Blinding(Vec<G1Affine>);

impl Blinding {
    /// The multiples of this H.
    pub fn new(generator: G1Affine) -> Self {
        let mut multiples = Vec::new();
        let mut unit = G1Projective::from(generator);
        for _ in 0..BLIND_DIGITS {
            multiples
                .extend(successors(Some(unit), |multiple| Some(*multiple + unit)).take(LARGEST_BLIND_DIGIT));
            unit = multiples[multiples.len() - 1] + multiples[multiples.len() - 1];
        }
        Self(G1Projective::normalize_batch(&multiples))
    }
}

/// One commitment for each `vector.len()` cells; the last may hold fewer. Short integers and zeros cost least.
///
/// # Panics
///
/// Unless there is one blind for each commitment.
pub fn commit_integers(
    vector: &[G1Affine],
    blinding: &Blinding,
    cells: &[i64],
    blinds: &[Fr],
) -> Vec<G1Affine> {
    assert_eq!(blinds.len(), cells.len().div_ceil(vector.len()), "one blind for each commitment");
    dispatch(Commit { vector, blinding, cells, blinds })
}

struct Commit<'a> {
    vector: &'a [G1Affine],
    blinding: &'a Blinding,
    cells: &'a [i64],
    blinds: &'a [Fr],
}

impl WithLanes for Commit<'_> {
    type Output = Vec<G1Affine>;

    fn call<L: Lanes>(self) -> Vec<G1Affine> {
        let Self { vector, blinding, cells, blinds } = self;
        let width = vector.len();
        let table = prepare::<L>(&[&blinding.0, &vector[..width.min(cells.len())]].concat());
        let commit = |adder: &mut Adder<L>, (cells, blinds): (&[i64], &[Fr])| {
            let mut terms = Terms::default();
            for (output, (cells, &blind)) in cells.chunks(width).zip(blinds).enumerate() {
                add_commitment(&mut terms, output, cells, blind);
            }
            terms.sum(adder, blinds.len())
        };
        let per_task = (TASK_DIGITS / width).min(blinds.len().div_ceil(rayon::current_num_threads())).max(1);
        let tasks = cells.par_chunks(per_task * width).zip(blinds.par_chunks(per_task));
        // Left to itself rayon cuts a few long runs, and the other threads wait for the last.
        let sums: Vec<_> =
            tasks.with_max_len(4).map_init(|| Adder::new(&table), commit).flatten_iter().collect();
        G1Projective::normalize_batch(&sums)
    }
}

/// The table holds the multiples of H and then the vector's generators.
fn add_commitment(terms: &mut Terms, output: usize, cells: &[i64], blind: Fr) {
    let blind = blind.into_bigint();
    let multiples = (0..BLIND_DIGITS).map(|place| {
        let digit = scalar_digit(&blind, place * BLIND_DIGIT_BITS, BLIND_DIGIT_BITS);
        let index = place as usize * LARGEST_BLIND_DIGIT + (digit.unsigned_abs() as usize).saturating_sub(1);
        (digit.signum(), Handle::new(index))
    });
    terms.add_window(output, 0, 1, multiples);

    let cut = Windows::for_integers(cells);
    for (shift, largest) in cut.iter() {
        let digits = cells.iter().map(|&cell| integer_digit(cell, shift, cut.width));
        terms.add_window(output, shift, largest, digits.zip((BLIND_MULTIPLES..).map(Handle::new)));
    }
}
