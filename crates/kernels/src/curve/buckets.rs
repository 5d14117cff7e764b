//! Sums of points times small digits, by the bucket method.
//!
//! Points with one digit share a bucket. Summing each bucket leaves Σ d·B_d: the same problem with fewer points.
//! Cutting each d into a low and a high half and going round again ends, after a few passes, with one point for
//! each power of two.

use ark_bls12_381::G1Projective;
use ark_ff::{AdditiveGroup, Zero};

use super::affine::{Adder, Handle};
use super::schedule::sum_buckets;
use crate::lanes::Lanes;

/// The buckets for digits 1 to `largest`, whose weighted sum counts 2^`shift` times towards result `output`.
#[derive(Clone, Copy)]
struct Window {
    output: usize,
    shift: u32,
    largest: u32,
    first_bucket: u32,
}

/// Points that wait to be summed, each with its bucket.
#[derive(Default)]
pub struct Terms {
    windows: Vec<Window>,
    terms: Vec<(u32, Handle)>,
    buckets: u32,
}

impl Terms {
    /// Adds 2^`shift` · Σ digit·point to result `output`. No digit may be larger in size than `largest`, and the
    /// windows of one result must come in rising order, with no overlap between their bits.
    pub fn add_window(
        &mut self,
        output: usize,
        shift: u32,
        largest: u32,
        terms: impl Iterator<Item = (i32, Handle)>,
    ) {
        let first_bucket = self.buckets;
        self.windows.push(Window { output, shift, largest, first_bucket });
        self.buckets += largest;
        terms.for_each(|(digit, point)| {
            debug_assert!(digit.unsigned_abs() <= largest);
            // Zeros come too irregularly for a branch.
            self.terms
                .push(((first_bucket + digit.unsigned_abs()).wrapping_sub(1), point.negated_if(digit < 0)));
            self.terms.truncate(self.terms.len() - usize::from(digit == 0));
        });
    }

    /// Results 0 to `outputs` − 1.
    pub fn sum<L: Lanes>(mut self, adder: &mut Adder<L>, outputs: usize) -> Vec<G1Projective> {
        let mut end = adder.first_sum();
        loop {
            let buckets = sum_buckets(adder, &self.terms, self.buckets as usize, &mut end);
            if self.windows.iter().all(|window| window.largest == 1) {
                return self.combine_powers(adder, &buckets, outputs);
            }
            self = self.halve_digits(&buckets);
        }
    }

    /// Σ d·B_d = Σ (d mod 2^h)·B_d + 2^h · Σ ⌊d / 2^h⌋·B_d.
    fn halve_digits(&self, buckets: &[Option<Handle>]) -> Self {
        let mut next = Self::default();
        for &Window { output, shift, largest, first_bucket } in &self.windows {
            let buckets = &buckets[first_bucket as usize..][..largest as usize];
            let filled = (1..).zip(buckets).filter_map(|(digit, &point)| Some((digit, point?)));
            let low_bits = largest.ilog2().div_ceil(2);
            let mask = (1 << low_bits) - 1;
            if low_bits > 0 {
                next.add_window(
                    output,
                    shift,
                    mask as u32,
                    filled.clone().map(|(d, point)| (d & mask, point)),
                );
            }
            let high = filled.map(|(d, point)| (d >> low_bits, point));
            next.add_window(output, shift + low_bits, largest >> low_bits, high);
        }
        next
    }

    /// Horner's rule, once every window is a single bucket.
    fn combine_powers<L: Lanes>(
        &self,
        adder: &Adder<L>,
        buckets: &[Option<Handle>],
        outputs: usize,
    ) -> Vec<G1Projective> {
        let filled = self.windows.iter().zip(buckets).filter_map(|(window, &point)| Some((window, point?)));
        let (windows, handles): (Vec<&Window>, Vec<_>) = filled.unzip();
        let mut results = vec![(G1Projective::zero(), 0); outputs];
        let lower = |(sum, shift): &mut (G1Projective, u32), to: u32| {
            for _ in to..*shift {
                sum.double_in_place();
            }
            *shift = to;
        };
        for (window, point) in windows.iter().zip(adder.read(&handles)).rev() {
            lower(&mut results[window.output], window.shift);
            results[window.output].0 += point;
        }
        results.iter_mut().for_each(|result| lower(result, 0));
        results.into_iter().map(|(sum, _)| sum).collect()
    }
}
