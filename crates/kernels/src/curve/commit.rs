//! The generators, and commitments Σ vᵢ·Gᵢ + blind·H under them.
//!
//! `build.rs` hashes every generator to the curve, so nobody knows a relation between them.

use std::array::from_fn;
use std::iter::successors;
use std::sync::LazyLock;

use ark_bls12_381::{Fq, Fr, G1Affine, G1Projective};
use ark_ec::CurveGroup;
use ark_ff::{BigInt, PrimeField};
use rayon::prelude::*;

use super::affine::{Adder, Handle, prepare};
use super::buckets::Terms;
use super::msm::{TASK_DIGITS, msm};
use super::windows::{SCALAR_BITS, Windows, integer_digit, scalar_digit};
use crate::lanes::{LANES, Lanes, WithLanes, dispatch};

/// The most values that one commitment can hold.
pub const MAX_WIDTH: usize = 1 << 15;

/// G₀, G₁, .., then H and U, twelve words each.
static EMBEDDED: &[u8; (MAX_WIDTH + 2) * 96] = include_bytes!(concat!(env!("OUT_DIR"), "/generators.bin"));

fn embedded(index: usize) -> G1Affine {
    let words = &EMBEDDED.as_chunks().0[12 * index..][..12];
    let coordinate = |at: usize| Fq::new_unchecked(BigInt(from_fn(|i| u64::from_le_bytes(words[at + i]))));
    G1Affine::new_unchecked(coordinate(0), coordinate(6))
}

const BLIND_DIGIT_BITS: u32 = 6;
const BLIND_DIGITS: u32 = SCALAR_BITS.div_ceil(BLIND_DIGIT_BITS);
const LARGEST_BLIND_DIGIT: usize = 1 << (BLIND_DIGIT_BITS - 1);

/// d·2^(6k)·H for each place k and each digit d from 1 to 32, so that a blind is a sum of 43 of them.
static BLINDING_MULTIPLES: LazyLock<Vec<G1Affine>> = LazyLock::new(|| {
    let mut multiples = Vec::new();
    let mut unit = G1Projective::from(embedded(MAX_WIDTH));
    for _ in 0..BLIND_DIGITS {
        multiples.extend(successors(Some(unit), |multiple| Some(*multiple + unit)).take(LARGEST_BLIND_DIGIT));
        unit = multiples[multiples.len() - 1] + multiples[multiples.len() - 1];
    }
    G1Projective::normalize_batch(&multiples)
});

/// The generators for commitments of one width. Those of a smaller width are the first of a larger one's.
#[derive(Clone)]
pub struct Generators {
    vector: Vec<G1Affine>,
}

impl Generators {
    /// The generators for vectors of up to `width` values.
    ///
    /// # Panics
    ///
    /// Unless `width` is a power of two from 8 to [`MAX_WIDTH`].
    pub fn new(width: usize) -> Self {
        assert!(
            width.is_power_of_two() && (LANES..=MAX_WIDTH).contains(&width),
            "no generators of width {width}"
        );
        Self { vector: (0..width).map(embedded).collect() }
    }

    /// How many values one commitment holds.
    pub fn width(&self) -> usize {
        self.vector.len()
    }

    /// Gᵢ, one for each place in the vector.
    pub fn vector(&self) -> &[G1Affine] {
        &self.vector
    }

    /// H, which the blind multiplies.
    pub fn blinding(&self) -> G1Affine {
        embedded(MAX_WIDTH)
    }

    /// U, which a value outside the vector multiplies, such as an inner product.
    pub fn value(&self) -> G1Affine {
        embedded(MAX_WIDTH + 1)
    }

    /// One commitment for each `width` cells; the last may hold fewer. Short integers and zeros cost least.
    ///
    /// # Panics
    ///
    /// Unless there is one blind for each commitment.
    pub fn commit_integers(&self, cells: &[i64], blinds: &[Fr]) -> Vec<G1Affine> {
        assert_eq!(blinds.len(), cells.len().div_ceil(self.width()), "one blind for each commitment");
        dispatch(Commit { vector: &self.vector, cells, blinds })
    }

    /// One commitment to scalars of any size.
    ///
    /// # Panics
    ///
    /// If there are more than `width` values.
    pub fn commit_scalars(&self, values: &[Fr], blind: Fr) -> G1Affine {
        let points = [&self.vector[..values.len()], &[self.blinding()]].concat();
        msm(&points, &[values, &[blind]].concat()).into_affine()
    }
}

struct Commit<'a> {
    vector: &'a [G1Affine],
    cells: &'a [i64],
    blinds: &'a [Fr],
}

impl WithLanes for Commit<'_> {
    type Output = Vec<G1Affine>;

    fn call<L: Lanes>(self) -> Vec<G1Affine> {
        let Self { vector, cells, blinds } = self;
        let width = vector.len();
        let table = prepare::<L>(&[&BLINDING_MULTIPLES, &vector[..width.min(cells.len())]].concat());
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
        terms.add_window(output, shift, largest, digits.zip((BLINDING_MULTIPLES.len()..).map(Handle::new)));
    }
}
