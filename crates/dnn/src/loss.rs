//! A loss as an exact fraction.

use crate::curve::EXP_BITS;
use crate::limits::MAX_ROWS;
use crate::network::Loss;
use crate::rows::Rows;

/// A mean loss E, held as the integer sum over the rows and what that is divided by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExactLoss {
    sum: u128,
    /// At most 2^57.
    denominator: u64,
}

impl ExactLoss {
    /// `sum / (2 · rows · 2^32)` for mse, `sum / (rows · 2^20)` for cross-entropy.
    ///
    /// `rows` is taken to be between 1 and [`MAX_ROWS`].
    pub fn new(loss: Loss, rows: usize, sum: u128) -> Self {
        let bits = match loss {
            Loss::Mse => 2 * Rows::GRID.fraction_bits() + 1,
            Loss::CrossEntropy => EXP_BITS,
        };
        Self { sum, denominator: (rows.clamp(1, MAX_ROWS) as u64) << bits }
    }

    /// The sum of the rows' losses.
    pub fn sum(self) -> u128 {
        self.sum
    }

    /// E for display. The same on every CPU, but not exact: judge terms with [`at_most`](Self::at_most).
    pub fn to_f64(self) -> f64 {
        self.sum as f64 / self.denominator as f64
    }

    /// |E − other|, for two losses of the same kind on the same rows.
    pub fn gap(self, other: Self) -> Self {
        debug_assert_eq!(self.denominator, other.denominator);
        Self { sum: self.sum.abs_diff(other.sum), ..self }
    }

    /// Whether E ≤ `bound`, with no rounding on either side. False if `bound` is not a number.
    pub fn at_most(self, bound: f64) -> bool {
        if bound.is_nan() || bound < 0.0 {
            return false;
        }
        // bound = mantissa · 2^exponent, and an integer is at most x exactly if it is at most ⌊x⌋.
        let bits = bound.abs().to_bits();
        let (biased, fraction) = ((bits >> 52) as i32, bits & ((1 << 52) - 1));
        let (mantissa, exponent) =
            if biased == 0 { (fraction, -1074) } else { (fraction | 1 << 52, biased - 1075) };
        let scaled = u128::from(mantissa) * u128::from(self.denominator);
        let shift = exponent.unsigned_abs();
        if exponent < 0 {
            self.sum <= scaled.checked_shr(shift).unwrap_or(0)
        } else {
            shift > scaled.leading_zeros() || self.sum <= scaled << shift
        }
    }
}
