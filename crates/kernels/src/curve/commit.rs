//! Commitments Σ vᵢ·Gᵢ + blind·H to many vectors of small integers at once.

use std::iter::{from_fn, successors};
use std::sync::atomic::{AtomicUsize, Ordering};

use ark_bls12_381::{Fr, G1Affine, G1Projective};
use ark_ec::CurveGroup;
use ark_ff::PrimeField;
use rayon::prelude::*;

use super::affine::{Adder, Handle, prepare};
use super::buckets::{Place, Terms};
use super::planes::{Planes, per_window};
use super::windows::{SCALAR_BITS, Windows, integer_digit, scalar_digit};
use crate::dispatch::dispatch;
use crate::lanes::{Lanes, WithLanes};

/// The least that one task sums, since its last batches are short and each still takes an inversion.
const TASK_WINDOWS: usize = 4;
const TASK_DIGITS: usize = 1 << 15;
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
        let mut table = prepare::<L>(&blinding.0);
        table.extend(prepare::<L>(&vector[..width.min(cells.len())]));
        let vectors: Vec<_> = cells.par_chunks(width).map(|cells| (cells, Planes::of(cells))).collect();
        let places = vectors.iter().enumerate().flat_map(|(output, (_, planes))| planes.places(output));
        let (places, window) = (places.collect::<Vec<_>>(), per_window(width));

        let commit = |(adder, terms): &mut (Adder<L>, Terms), places: &[Place]| {
            L::run(
                #[inline(always)]
                || {
                    for places in places.chunks(window) {
                        add_planes(terms, places, &vectors);
                        for &Place { output, .. } in places.iter().filter(|place| place.shift == 0) {
                            add_rest(terms, output, vectors[output], blinds[output]);
                        }
                    }
                },
            );
            terms.sum(adder)
        };
        let fair = places.len().div_ceil(4 * window * rayon::current_num_threads());
        let tasks = places.par_chunks(window * (TASK_DIGITS / width).max(TASK_WINDOWS).min(fair).max(1));
        let parts = share(tasks.collect(), || (Adder::new(&table), Terms::default()), commit);
        let mut sums = vec![G1Projective::default(); blinds.len()];
        parts.into_iter().flatten().for_each(|(output, part)| sums[output] += part);
        G1Projective::normalize_batch(&sums)
    }
}

/// Does the tasks on all threads, in no fixed order. Each thread makes its buffers once, and takes one task at a time,
/// where rayon would make them for each run of tasks and leave a long run for the end.
fn share<T: Copy + Sync, S, R: Send>(
    tasks: Vec<T>,
    buffers: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, T) -> R + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let threads = (0..rayon::current_num_threads().min(tasks.len())).into_par_iter().with_max_len(1);
    let take = |_| {
        let (mut buffers, own) = (buffers(), from_fn(|| tasks.get(next.fetch_add(1, Ordering::Relaxed))));
        own.map(|task| work(&mut buffers, *task)).collect::<Vec<_>>()
    };
    threads.flat_map_iter(take).collect()
}

/// The table holds the multiples of H and then the vector's generators.
fn generator(index: usize) -> Handle {
    Handle::new(BLIND_MULTIPLES + index)
}

/// One window, whose digit at each generator has a bit of each of these planes.
#[inline(always)]
fn add_planes(terms: &mut Terms, places: &[Place], vectors: &[(&[i64], Planes)]) {
    // Only the last vector may be short.
    let (mut digits, mut filled) = (vec![0; vectors[places[0].output].0.len()], 0);
    for run in places.chunk_by(|a, b| a.output == b.output) {
        let (Place { output, shift, .. }, mask) = (run[0], (1 << run.len()) - 1);
        for (digit, cell) in digits.iter_mut().zip(vectors[output].0) {
            *digit |= ((cell.cast_unsigned() >> shift) as i32 & mask) << filled;
        }
        filled += run.len();
    }
    terms.add_places(places, digits.into_iter().enumerate().map(|(index, digit)| (digit, generator(index))));
}

/// What a commitment has besides its planes.
#[inline(always)]
fn add_rest(terms: &mut Terms, output: usize, (cells, planes): (&[i64], Planes), blind: Fr) {
    let blind = blind.into_bigint();
    let multiples = (0..BLIND_DIGITS).map(|place| {
        let digit = scalar_digit(&blind, place * BLIND_DIGIT_BITS, BLIND_DIGIT_BITS);
        let index = place as usize * LARGEST_BLIND_DIGIT + (digit.unsigned_abs() as usize).saturating_sub(1);
        (digit.signum(), Handle::new(index))
    });
    terms.add_window(output, 0, 1, multiples);

    let (rests, indices) = planes.rests(cells);
    if rests.is_empty() {
        return;
    }
    let cut = Windows::for_integers(&rests);
    for (shift, largest) in cut.iter() {
        let digits = rests.iter().map(|&rest| integer_digit(rest, shift, cut.width));
        terms.add_window(
            output,
            planes.bits + shift,
            largest,
            digits.zip(indices.iter().copied().map(generator)),
        );
    }
}
