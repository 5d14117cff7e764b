//! Sums of points times small digits, by the bucket method.
//!
//! Points with one digit share a bucket. Summing each bucket leaves Σ d·B_d: the same problem with fewer points.
//! Cutting each d into a low and a high half and going round again ends, after a few passes, with one point for
//! each power of two.

use std::cmp::Reverse;
use std::mem::take;

use ark_bls12_381::{G1Affine, G1Projective};
use ark_ff::AdditiveGroup;

use super::affine::{Adder, Handle};
use super::schedule::sum_buckets;
use crate::lanes::Lanes;

/// What one bit of a digit is worth: 2^`end` − 2^`shift` times its point, towards result `output`.
#[derive(Clone, Copy)]
pub struct Place {
    pub output: usize,
    pub shift: u32,
    /// `shift` + 1 for an ordinary bit. Without one, the bit is worth −2^`shift`.
    pub end: Option<u32>,
}

/// The buckets for digits 1 to `largest`. Their bits have the places from `first_place` on.
#[derive(Clone, Copy)]
struct Window {
    first_place: usize,
    largest: u32,
    first_bucket: u32,
}

/// Points that wait to be summed, each with its bucket.
#[derive(Default)]
pub struct Terms {
    places: Vec<Place>,
    windows: Vec<Window>,
    terms: Vec<(u32, Handle)>,
    buckets: u32,
}

impl Terms {
    /// Adds 2^`shift` · Σ digit·point to result `output`. No digit may be larger in size than `largest`.
    pub fn add_window(
        &mut self,
        output: usize,
        shift: u32,
        largest: u32,
        terms: impl ExactSizeIterator<Item = (i32, Handle)>,
    ) {
        self.push(self.places.len(), largest, terms);
        self.places.extend((0..=largest.ilog2()).map(|bit| Place {
            output,
            shift: shift + bit,
            end: Some(shift + bit + 1),
        }));
    }

    /// Adds each point at the places of the bits that are set in its digit.
    pub fn add_places(&mut self, places: &[Place], terms: impl ExactSizeIterator<Item = (i32, Handle)>) {
        self.push(self.places.len(), (1 << places.len()) - 1, terms);
        self.places.extend(places);
    }

    fn push(
        &mut self,
        first_place: usize,
        largest: u32,
        terms: impl ExactSizeIterator<Item = (i32, Handle)>,
    ) {
        let (first_bucket, mut end) = (self.buckets, self.terms.len());
        self.windows.push(Window { first_place, largest, first_bucket });
        self.buckets += largest;
        self.terms.resize(end + terms.len(), Default::default());
        for (digit, point) in terms {
            debug_assert!(digit.unsigned_abs() <= largest);
            // Zeros come too irregularly for a branch.
            self.terms[end] =
                ((first_bucket + digit.unsigned_abs()).wrapping_sub(1), point.negated_if(digit < 0));
            end += usize::from(digit != 0);
        }
        self.terms.truncate(end);
    }

    /// Each result that is not plainly zero, with its index. It leaves no terms, and keeps their room.
    pub fn sum<L: Lanes>(&mut self, adder: &mut Adder<L>) -> Vec<(usize, G1Projective)> {
        let mut end = adder.first_sum();
        loop {
            let buckets = sum_buckets(adder, &self.terms, take(&mut self.buckets) as usize, &mut end);
            let windows = take(&mut self.windows);
            self.terms.clear();
            if windows.iter().all(|window| window.largest == 1) {
                return combine_powers(adder, &take(&mut self.places), &windows, &buckets);
            }
            windows.iter().for_each(|window| self.halve_digits(window, &buckets));
        }
    }

    /// Σ d·B_d = Σ (d mod 2^h)·B_d + 2^h · Σ ⌊d / 2^h⌋·B_d.
    fn halve_digits(&mut self, &Window { first_place, largest, first_bucket }: &Window, buckets: &[Handle]) {
        let buckets = buckets[first_bucket as usize..][..largest as usize].iter().enumerate();
        let digits =
            buckets.map(|(index, &point)| (if point == Handle::NONE { 0 } else { index as i32 + 1 }, point));
        let low_bits = largest.ilog2().div_ceil(2);
        let mask = (1 << low_bits) - 1;
        if low_bits > 0 {
            self.push(first_place, mask as u32, digits.clone().map(|(d, point)| (d & mask, point)));
        }
        let high = digits.map(|(d, point)| (d >> low_bits, point));
        self.push(first_place + low_bits as usize, largest >> low_bits, high);
    }
}

/// Horner's rule, once every window is a single bucket.
fn combine_powers<L: Lanes>(
    adder: &Adder<L>,
    places: &[Place],
    windows: &[Window],
    buckets: &[Handle],
) -> Vec<(usize, G1Projective)> {
    let filled = windows.iter().zip(buckets).filter(|(_, point)| **point != Handle::NONE);
    let (mut powers, mut handles) = (Vec::new(), Vec::new());
    for (window, point) in filled {
        let Place { output, shift, end } = places[window.first_place];
        let is_ordinary = end == Some(shift + 1);
        for (shift, negative) in
            end.filter(|_| !is_ordinary).map(|end| (end, false)).into_iter().chain([(shift, !is_ordinary)])
        {
            powers.push((output, shift));
            handles.push(point.negated_if(negative));
        }
    }
    let mut powers: Vec<_> = powers.into_iter().zip(adder.read(&handles)).collect();
    powers.sort_by_key(|&((output, shift), _)| (output, Reverse(shift)));
    let horner = |powers: &[((usize, u32), G1Affine)]| {
        let mut sum = G1Projective::ZERO;
        let below = powers.iter().skip(1).map(|((_, shift), _)| *shift).chain([0]);
        for (((_, shift), point), below) in powers.iter().zip(below) {
            sum += point;
            for _ in below..*shift {
                sum.double_in_place();
            }
        }
        (powers[0].0.0, sum)
    };
    powers.chunk_by(|a, b| a.0.0 == b.0.0).map(horner).collect()
}
