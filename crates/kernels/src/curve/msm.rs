//! Multi-scalar multiplication.

use ark_bls12_381::{Fr, G1Affine, G1Projective};
use ark_ff::PrimeField;
use rayon::prelude::*;

use super::affine::{Adder, Handle, prepare};
use super::buckets::Terms;
use super::windows::{Windows, scalar_digit};
use crate::dispatch::dispatch;
use crate::lanes::{Lanes, WithLanes};

/// About how many digits one thread takes at a time, so that most of its batches are full.
const TASK_DIGITS: usize = 1 << 15;

/// Σ scalar·point, on the current thread pool. Correct for any points on the curve.
///
/// # Panics
///
/// If the lengths differ.
pub fn msm(points: &[G1Affine], scalars: &[Fr]) -> G1Projective {
    assert_eq!(points.len(), scalars.len(), "one scalar for each point");
    dispatch(Msm { points, scalars })
}

struct Msm<'a> {
    points: &'a [G1Affine],
    scalars: &'a [Fr],
}

impl WithLanes for Msm<'_> {
    type Output = G1Projective;

    fn call<L: Lanes>(self) -> G1Projective {
        let table = prepare::<L>(self.points);
        let scalars: Vec<_> = self.scalars.iter().map(|scalar| scalar.into_bigint()).collect();
        let cut = Windows::for_scalars(scalars.len());
        let windows: Vec<_> = cut.iter().collect();
        let tasks = (windows.len() * scalars.len()).div_ceil(TASK_DIGITS).max(1);
        // A sum too small to share out is left on one thread.
        let tasks = if scalars.len() < 64 { 1 } else { tasks.next_multiple_of(rayon::current_num_threads()) };
        let sum = |(adder, terms): &mut (Adder<L>, Terms), windows: &[(u32, u32)]| {
            for &(shift, largest) in windows {
                let digits = scalars.iter().map(|scalar| scalar_digit(scalar, shift, cut.width));
                terms.add_window(
                    0,
                    shift,
                    largest,
                    digits.enumerate().map(|(i, digit)| (digit, Handle::new(i))),
                );
            }
            terms.sum(adder).into_iter().map(|(_, sum)| sum).sum::<G1Projective>()
        };
        windows
            .par_chunks(windows.len().div_ceil(tasks))
            .map_init(|| (Adder::new(&table), Terms::default()), sum)
            .sum()
    }
}
