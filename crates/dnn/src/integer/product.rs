//! Exact integer matrix products on floating-point kernels.
//!
//! Integers up to 2^53 are doubles. If Σ|a·b| stays within that, so does every product and partial sum, in
//! whatever order they are taken and fused or not: nothing is rounded, so neither kernel nor thread count shows
//! in the result. Larger operands are cut into limbs for which the bound holds.

use std::ops::AddAssign;

use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView1, ArrayView2, ArrayViewMut2, Axis, Slice, Zip};
use rayon::prelude::*;

/// Every integer up to 2^53 in size is a double.
const EXACT_BITS: u32 = 53;
/// Multiplications below which waking another thread costs more than it saves.
const THREAD_WORK: usize = 1 << 23;
/// Cuts the inner dimension when operands are split, so that two limbs can have 43 bits between them.
const LIMB_RUN: usize = 1 << 10;
/// The columns of an [`exact_product`] that one thread converts and multiplies at a time.
const STRIP: usize = 128;

/// A matrix of integers, ready for the kernels.
#[derive(Clone, Debug, Default)]
pub(crate) struct Operand {
    values: Array2<f64>,
    /// No entry is larger in size.
    bound: u64,
}

impl Operand {
    pub(crate) fn new(integers: ArrayView2<i32>) -> Self {
        let mut operand = Self::default();
        operand.load(integers.ncols(), integers.rows());
        operand
    }

    /// Replaces the contents, keeping the allocation.
    pub(crate) fn load<'a>(&mut self, width: usize, rows: impl IntoIterator<Item = ArrayView1<'a, i32>>) {
        let (mut values, _) = std::mem::take(&mut self.values).into_raw_vec_and_offset();
        values.clear();
        let (mut bits, mut height) = (0, 0);
        for row in rows {
            let mut row_bits = 0;
            let convert = |&value: &i32| {
                // An OR of one's complements is within twice the maximum, and vectorises on every CPU.
                row_bits |= value ^ (value >> 31);
                f64::from(value)
            };
            match row.as_slice() {
                Some(row) => values.extend(row.iter().map(convert)),
                None => values.extend(row.iter().map(convert)),
            }
            bits |= row_bits;
            height += 1;
        }
        self.values = Array2::from_shape_vec((height, width), values).unwrap_or_default();
        self.bound = bits as u64 + 1;
    }

    pub(crate) fn integers(&self) -> Array2<i32> {
        self.values.mapv(|value| value as i32)
    }

    /// The sum of each `group` columns side by side, times `factor`, as one column.
    pub(crate) fn column_sums(&self, group: usize, factor: i32) -> Array2<i128> {
        let mut totals = Array2::zeros((self.values.ncols() / group, 1));
        // So many entries of an `i32` add up exactly in a double.
        for rows in self.values.axis_chunks_iter(Axis(0), 1 << (EXACT_BITS - i32::BITS)) {
            let sums = rows.sum_axis(Axis(0));
            let mut sums = sums.iter().map(|sum| sum.get());
            for total in &mut totals {
                *total += sums.by_ref().take(group).sum::<i128>() * i128::from(factor);
            }
        }
        totals
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = ArrayView1<'_, f64>> {
        self.values.outer_iter()
    }

    /// A factor each of whose `values` is 0 or an entry of this matrix.
    pub(crate) fn rearranged<'a>(&self, values: ArrayView2<'a, f64>) -> Factor<'a> {
        Factor { values, bound: self.bound }
    }

    pub(crate) fn view(&self) -> Factor<'_> {
        Factor { values: self.values.view(), bound: self.bound }
    }

    pub(crate) fn transposed(&self) -> Factor<'_> {
        Factor { values: self.values.t(), bound: self.bound }
    }
}

/// A view of integers held as doubles, none larger in size than `bound`.
#[derive(Clone, Copy)]
pub(crate) struct Factor<'a> {
    values: ArrayView2<'a, f64>,
    bound: u64,
}

impl Factor<'_> {
    /// Whether doubles hold every sum of so many products of its entries with those of `other`.
    pub(crate) fn is_narrow_with(self, other: Factor, terms: usize) -> bool {
        (u128::from(self.bound) * u128::from(other.bound)).saturating_mul(terms as u128) <= 1 << EXACT_BITS
    }
}

/// The result of a product, in standard layout.
#[derive(Debug)]
pub(crate) enum Sums {
    /// Integers up to 2^53 in size.
    Narrow(Array2<f64>),
    Wide(Array2<i128>),
}

impl Default for Sums {
    fn default() -> Self {
        Self::Narrow(Array2::default((0, 0)))
    }
}

/// An exact integer, however it is stored. Doubles serve only for sums that are [narrow](Factor::is_narrow_with).
pub(crate) trait Sum: Copy + Default + AddAssign + Sync {
    fn get(self) -> i128;

    /// `out = a · b`.
    fn set_product(out: ArrayViewMut2<Self>, a: Factor, b: Factor);

    /// `out += a · b`.
    fn add_product(out: ArrayViewMut2<Self>, a: Factor, b: Factor);
}

impl Sum for f64 {
    #[inline(always)]
    fn get(self) -> i128 {
        (self as i64).into()
    }

    fn set_product(out: ArrayViewMut2<Self>, a: Factor, b: Factor) {
        multiply(a.values, b.values, out, rayon::current_num_threads());
    }

    fn add_product(mut out: ArrayViewMut2<Self>, a: Factor, b: Factor) {
        general_mat_mul(1.0, &a.values, &b.values, 1.0, &mut out);
    }
}

impl Sum for i128 {
    #[inline(always)]
    fn get(self) -> i128 {
        self
    }

    fn set_product(mut out: ArrayViewMut2<Self>, a: Factor, b: Factor) {
        out.assign(&by_limbs(a, b));
    }

    fn add_product(mut out: ArrayViewMut2<Self>, a: Factor, b: Factor) {
        out += &by_limbs(a, b);
    }
}

/// Compiles `$body` once for each way to store [`Sums`].
macro_rules! with_sums {
    ($sums:expr, |$matrix:ident| $body:expr) => {
        match $sums {
            $crate::integer::product::Sums::Narrow($matrix) => $body,
            $crate::integer::product::Sums::Wide($matrix) => $body,
        }
    };
}
pub(crate) use with_sums;

impl Sums {
    /// `a · b`. The caller sees to it that Σ|a·b| < 2^127.
    pub(crate) fn of(a: Factor, b: Factor) -> Self {
        let mut sums = Self::default();
        sums.set(a, b);
        sums
    }

    /// Becomes `a · b`, keeping the allocation if the shape is the same.
    pub(crate) fn set(&mut self, a: Factor, b: Factor) {
        let shape = (a.values.nrows(), b.values.ncols());
        if !a.is_narrow_with(b, a.values.ncols()) {
            *self = Self::Wide(by_limbs(a, b));
            return;
        }
        let mut out = match std::mem::take(self) {
            Self::Narrow(out) if out.dim() == shape => out,
            _ => Array2::zeros(shape),
        };
        f64::set_product(out.view_mut(), a, b);
        *self = Self::Narrow(out);
    }
}

/// `out = a · b`, halving the longer side of `out` until each of `threads` has a part.
fn multiply(a: ArrayView2<f64>, b: ArrayView2<f64>, mut out: ArrayViewMut2<f64>, threads: usize) {
    let (rows, columns) = out.dim();
    if threads < 2 || out.len() < 2 || out.len().saturating_mul(a.ncols()) < THREAD_WORK {
        return general_mat_mul(1.0, &a, &b, 0.0, &mut out);
    }
    let (axis, middle) = if rows >= columns { (Axis(0), rows / 2) } else { (Axis(1), columns / 2) };
    let (a0, a1) = if rows >= columns { a.split_at(axis, middle) } else { (a, a) };
    let (b0, b1) = if rows >= columns { (b, b) } else { b.split_at(axis, middle) };
    let (out0, out1) = out.split_at(axis, middle);
    let threads = threads.div_ceil(2);
    rayon::join(|| multiply(a0, b0, out0, threads), || multiply(a1, b1, out1, threads));
}

/// `a · b` as a sum of shifted products of limbs, each of which is exact in doubles.
fn by_limbs(a: Factor, b: Factor) -> Array2<i128> {
    let bits = |size: u64| size.next_power_of_two().ilog2().max(1);
    let inner = a.values.ncols();
    let room = EXACT_BITS - bits(inner.min(LIMB_RUN) as u64);
    let (a_bits, b_bits) = (bits(a.bound), bits(b.bound));
    // The fewest products, and of those the fewest entries to cut.
    let cost = |&width: &u32| {
        let (a_limbs, b_limbs) = (a_bits.div_ceil(width) as usize, b_bits.div_ceil(room - width) as usize);
        (a_limbs * b_limbs, a_limbs * a.values.len() + b_limbs * b.values.len())
    };
    let a_width = (1..room).min_by_key(cost).unwrap_or(1);

    let mut total = Array2::zeros((a.values.nrows(), b.values.ncols()));
    let mut part = Array2::zeros(total.dim());
    for start in (0..inner).step_by(LIMB_RUN) {
        let run = Slice::from(start..inner.min(start + LIMB_RUN));
        let b_limbs = limbs(b.values.slice_axis(Axis(0), run), b_bits, room - a_width);
        for (a_shift, a_limb) in limbs(a.values.slice_axis(Axis(1), run), a_bits, a_width) {
            for (b_shift, b_limb) in &b_limbs {
                multiply(a_limb.view(), b_limb.view(), part.view_mut(), rayon::current_num_threads());
                Zip::from(&mut total)
                    .and(&part)
                    .for_each(|total, part| *total += part.get() << (a_shift + b_shift));
            }
        }
    }
    total
}

/// Cuts integers up to `2^bits` in size into limbs up to `2^width`, each with its shift. The top limb is signed.
fn limbs(values: ArrayView2<f64>, bits: u32, width: u32) -> Vec<(u32, ndarray::CowArray<f64, ndarray::Ix2>)> {
    if bits <= width {
        return vec![(0, values.into())];
    }
    let limb = |shift: u32| {
        let mask = if shift + width < bits { (1 << width) - 1 } else { -1 };
        (shift, values.mapv(|value| ((value as i64 >> shift) & mask) as f64).into())
    };
    (0..bits).step_by(width as usize).map(limb).collect()
}

/// The exact product `a · b` in standard layout, on all threads.
///
/// `None` if an entry of the result does not fit an `i64`, or the inner dimensions differ.
pub fn exact_product(a: ArrayView2<i64>, b: ArrayView2<i64>) -> Option<Array2<i64>> {
    if a.ncols() != b.nrows() {
        return None;
    }
    let (a_floats, a_bound) = (a.mapv(|value| value as f64), bound(a));
    let mut out = Array2::zeros((a.nrows(), b.ncols()));
    let strips =
        out.axis_chunks_iter_mut(Axis(1), STRIP).into_par_iter().zip(b.axis_chunks_iter(Axis(1), STRIP));
    strips.try_for_each(|(mut out, b)| {
        let b_bound = bound(b);
        let largest = (u128::from(a_bound) * u128::from(b_bound)).saturating_mul(a.ncols() as u128);
        if a_bound.max(b_bound) > 1 << EXACT_BITS || largest > 1 << 120 {
            let mut entries = out.indexed_iter_mut();
            return entries
                .try_for_each(|((i, j), out)| long_dot(a.row(i), b.column(j)).map(|sum| *out = sum));
        }
        let b = b.mapv(|value| value as f64);
        let sums = Sums::of(
            Factor { values: a_floats.view(), bound: a_bound },
            Factor { values: b.view(), bound: b_bound },
        );
        let fits = with_sums!(sums, |sums| Zip::from(out)
            .and(&sums)
            .all(|out, sum| { i64::try_from(sum.get()).map(|sum| *out = sum).is_ok() }));
        fits.then_some(())
    })?;
    Some(out)
}

/// No entry is larger in size, and the largest is at least half of it.
fn bound(matrix: ArrayView2<i64>) -> u64 {
    // Unlike a maximum, an OR of one's complements vectorises on every CPU.
    let bits = |bits: i64, value: &i64| bits | (value ^ (value >> 63));
    let rows = matrix.rows().into_iter();
    let row = |all, row: ArrayView1<i64>| {
        row.as_slice().map_or_else(|| row.fold(all, bits), |row| row.iter().fold(all, bits))
    };
    rows.fold(0, row).cast_unsigned() + 1
}

/// A dot product whose partial sums may pass even an `i128`: the products' halves are added apart.
fn long_dot(a: ArrayView1<i64>, b: ArrayView1<i64>) -> Option<i64> {
    let products = a.iter().zip(b).map(|(&a, &b)| i128::from(a) * i128::from(b));
    let (high, low) =
        products.fold((0i128, 0i128), |(high, low), p| (high + (p >> 64), low + i128::from(p as u64)));
    high.checked_mul(1 << 64)?.checked_add(low)?.try_into().ok()
}
