//! Sigmoid, tanh, exp and ln as interpolated tables, built from integers alone so that no libm has a say.

use std::sync::LazyLock;

use veridl_core::fixed::{NumberFormat, round_shift};

use crate::limits::MAX_CLASSES;

/// Fractional bits of every curve's argument, and of the values of sigmoid, tanh and the softmax.
pub const CURVE_BITS: u32 = NumberFormat::WIDE.value_bits();
/// Fractional bits of the values of exp and ln.
pub const EXP_BITS: u32 = 20;
/// Table entries per whole unit.
const STEPS: i32 = 256;
/// Fractional bits while a table is built. A few thousand truncations leave 48 of them right.
const FINE_BITS: u32 = 62;
const FINE_ONE: i128 = 1 << FINE_BITS;

/// A non-decreasing function, tabulated at steps of 2^-8 over whole units and flat beyond them.
#[derive(Debug)]
pub struct Curve {
    first_unit: i32,
    last_unit: i32,
    values: Vec<i32>,
}

impl Curve {
    /// The sigmoid on [−13, 13], with 16 fractional bits.
    #[expect(clippy::indexing_slicing, reason = "constants alone: 13 · 256 is at most 4,096")]
    pub fn sigmoid() -> &'static Self {
        static CURVE: LazyLock<Curve> = LazyLock::new(|| {
            Curve::tabulate(-13, 13, |step, decay| {
                let e = decay[step.unsigned_abs() as usize];
                nearest(if step < 0 { e } else { FINE_ONE }, FINE_ONE + e, CURVE_BITS)
            })
        });
        &CURVE
    }

    /// tanh on [−8, 8], with 16 fractional bits.
    #[expect(clippy::indexing_slicing, reason = "constants alone: 2 · 8 · 256 is at most 4,096")]
    pub fn tanh() -> &'static Self {
        static CURVE: LazyLock<Curve> = LazyLock::new(|| {
            Curve::tabulate(-8, 8, |step, decay| {
                let e = decay[2 * step.unsigned_abs() as usize];
                step.signum() * nearest(FINE_ONE - e, FINE_ONE + e, CURVE_BITS)
            })
        });
        &CURVE
    }

    /// exp(min(x, 0)) on [−16, 1], with [`EXP_BITS`] fractional bits.
    #[expect(clippy::indexing_slicing, reason = "constants alone: 16 · 256 is at most 4,096")]
    pub fn exp() -> &'static Self {
        static CURVE: LazyLock<Curve> = LazyLock::new(|| {
            Curve::tabulate(-16, 1, |step, decay| nearest(decay[(-step).max(0) as usize], FINE_ONE, EXP_BITS))
        });
        &CURVE
    }

    /// `value` is given the argument in 256ths, and e^(−k/256) for k up to 4,096.
    fn tabulate(low: i32, high: i32, value: impl Fn(i32, &[i128]) -> i32) -> Self {
        let taylor = (1..12).scan(FINE_ONE, |term, k| {
            *term /= -i128::from(STEPS) * k;
            Some(*term)
        });
        let ratio = FINE_ONE + taylor.sum::<i128>();
        let powers =
            std::iter::successors(Some(FINE_ONE), |power| Some(round_shift(power * ratio, FINE_BITS)));
        let decay: Vec<i128> = powers.take(16 * STEPS as usize + 1).collect();
        let values = (low * STEPS..=high * STEPS).map(|step| value(step, &decay)).collect();
        Self { first_unit: low, last_unit: high - 1, values }
    }

    /// The whole number at which the table starts.
    pub fn first_unit(&self) -> i32 {
        self.first_unit
    }

    /// The values at `first_unit + k/256`: 256 for each unit, and one to close the last.
    pub fn values(&self) -> &[i32] {
        &self.values
    }

    /// The function at `x`, which has 16 fractional bits. Only the whole part of `x` is clamped.
    #[inline]
    pub fn eval(&self, x: i32) -> i32 {
        let unit = (x >> CURVE_BITS).max(self.first_unit).min(self.last_unit);
        let key = (unit - self.first_unit) * STEPS + ((x >> 8) & 255);
        interpolate(&self.values, key as usize, x & 255, 8)
    }
}

/// ln(1 + k/256) with [`EXP_BITS`] fractional bits, for k up to `(classes − 1) · 256 + 1`.
///
/// `classes` is taken to be between 1 and [`MAX_CLASSES`].
pub fn ln_table(classes: usize) -> Vec<i32> {
    let last = (classes.clamp(1, MAX_CLASSES) as i64) * i64::from(STEPS);
    let mut sum = 0;
    let rest = (i64::from(STEPS)..=last).map(|m| {
        // ln((m + 1) / m) = 2 atanh(1 / (2m + 1)), and the fifth term of that series is below 2^-80.
        let odd = 2 * m + 1;
        let mut power = FINE_ONE as i64 / odd;
        for k in [1, 3, 5, 7] {
            sum += i128::from(2 * (power / k));
            power /= odd * odd;
        }
        round_shift(sum, FINE_BITS - EXP_BITS) as i32
    });
    std::iter::once(0).chain(rest).collect()
}

/// ln S from a [`ln_table`], both with [`EXP_BITS`] fractional bits.
///
/// # Panics
/// If S is below 1, or above the number of classes that the table was made for.
#[inline]
pub fn ln(table: &[i32], sum: i32) -> i32 {
    interpolate(table, ((sum - (1 << EXP_BITS)) >> 12) as usize, sum & 4095, 12)
}

#[inline]
#[expect(
    clippy::indexing_slicing,
    reason = "`eval` clamps its key to the table, and a softmax gives `ln` a sum from 1 to its classes"
)]
fn interpolate(values: &[i32], key: usize, fraction: i32, bits: u32) -> i32 {
    let (left, right) = (values[key], values[key + 1]);
    left + round_shift(((right - left) * fraction).into(), bits) as i32
}

/// `numerator / denominator` to the nearest multiple of `2^-bits`.
fn nearest(numerator: i128, denominator: i128, bits: u32) -> i32 {
    (((numerator << (bits + 1)) + denominator) / (2 * denominator)) as i32
}
