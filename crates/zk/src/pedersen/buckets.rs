//! Sums of points times small digits, by the bucket method.
//!
//! Points with one digit share a bucket, and a bucket is summed as a tree, so that every addition of a level is
//! independent of the others however unevenly the buckets are filled. That leaves Σ d·B_d over the buckets: the
//! same problem with fewer points. Cutting each d into a low and a high half and going round again ends, after a
//! few passes, with one point for each power of two.

use std::ops::Range;

use ark_bls12_381::G1Projective;
use ark_ff::{AdditiveGroup, Zero};

use super::affine::{Adder, Handle, Pair};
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
            let buckets = self.sum_buckets(adder, &mut end);
            if self.windows.iter().all(|window| window.largest == 1) {
                return self.combine_powers(adder, &buckets, outputs);
            }
            self = self.halve_digits(&buckets);
        }
    }

    /// A counting sort: the points in order of bucket, and where each bucket's are.
    fn sort(&self) -> (Vec<Handle>, Vec<Range<u32>>) {
        let mut spans = vec![0..0; self.buckets as usize];
        for &(bucket, _) in &self.terms {
            spans[bucket as usize].end += 1;
        }
        let mut start = 0;
        for span in &mut spans {
            (*span, start) = (start..start, start + span.end);
        }
        let mut sorted = vec![Handle::default(); self.terms.len()];
        for &(bucket, point) in &self.terms {
            let span = &mut spans[bucket as usize];
            sorted[span.end as usize] = point;
            span.end += 1;
        }
        (sorted, spans)
    }

    /// The sum of each bucket that is not empty. Sums go to new points from index `end` on, and `end` moves up.
    fn sum_buckets<L: Lanes>(&self, adder: &mut Adder<L>, end: &mut usize) -> Vec<Option<Handle>> {
        let (mut points, spans) = self.sort();
        let mut unfinished: Vec<_> = spans.iter().filter(|span| span.len() > 1).cloned().collect();
        let mut pairs = Vec::with_capacity(points.len() / 2);
        // Older points may be in several buckets. Newer ones are in one, and can be overwritten.
        let first_new = *end;
        while !unfinished.is_empty() {
            pairs.clear();
            unfinished.retain_mut(|span| {
                let bucket = &mut points[span.start as usize..span.end as usize];
                let half = bucket.len() / 2;
                for i in 0..half {
                    let operands = [bucket[2 * i], bucket[2 * i + 1]];
                    let is_old = operands[0].index() < first_new;
                    bucket[i] = if is_old { Handle::new(*end) } else { operands[0] };
                    *end += usize::from(is_old);
                    pairs.push(Pair { operands, sum: bucket[i] });
                }
                // The odd one out, if there is one.
                bucket[half] = bucket[bucket.len() - 1];
                span.end -= half as u32;
                span.len() > 1
            });
            adder.add(&pairs, *end);
        }
        spans.iter().map(|span| (!span.is_empty()).then(|| points[span.start as usize])).collect()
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
