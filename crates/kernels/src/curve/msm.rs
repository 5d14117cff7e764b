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
pub(super) const TASK_DIGITS: usize = 1 << 15;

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
        let sum = |adder: &mut Adder<L>, windows: &[(u32, u32)]| {
            let mut terms = Terms::default();
            for &(shift, largest) in windows {
                let digits = scalars.iter().map(|scalar| scalar_digit(scalar, shift, cut.width));
                terms.add_window(0, shift, largest, digits.zip((0..).map(Handle::new)));
            }
            terms.sum(adder, 1)[0]
        };
        windows.par_chunks(windows.len().div_ceil(tasks)).map_init(|| Adder::new(&table), sum).sum()
    }
}
