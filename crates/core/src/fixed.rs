//! The number format: a real number `v` is the integer `round(v · 2^bits)`.

/// Fractional bits of inputs, labels, activations and error signals.
pub const VALUE_BITS: u32 = 16;
/// Fractional bits of weights and biases.
pub const WEIGHT_BITS: u32 = 24;
/// The value 1.
pub const ONE: i32 = 1 << VALUE_BITS;

/// A grid of multiples of `2^-fraction_bits`, strictly between `±2^integer_bits`. Every grid fits an `i32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    fraction_bits: u32,
    integer_bits: u32,
}

impl Grid {
    /// Inputs, and a regression's labels and outputs: below 16,384 in size.
    pub const DATA: Self = Self { fraction_bits: VALUE_BITS, integer_bits: 14 };
    /// Weighted sums and error signals of hidden layers, and a classifier's logits: below 1,024 in size.
    pub const SIGNAL: Self = Self { fraction_bits: VALUE_BITS, integer_bits: 10 };
    /// Weights and biases: below 128 in size.
    pub const WEIGHT: Self = Self { fraction_bits: WEIGHT_BITS, integer_bits: 7 };

    /// Every integer of the grid is strictly between `±2^bits`.
    pub const fn bits(self) -> u32 {
        self.fraction_bits + self.integer_bits
    }

    /// Every real number of the grid is strictly between `±limit`.
    pub const fn limit(self) -> u32 {
        1 << self.integer_bits
    }

    /// The integer itself, if it is in range.
    #[inline]
    pub fn check(self, integer: i128) -> Option<i32> {
        (integer.unsigned_abs() < 1 << self.bits()).then_some(integer as i32)
    }

    /// The nearest grid point, or `None` if that is out of range or `real` is not a number.
    #[inline]
    pub fn encode(self, real: f64) -> Option<i32> {
        let scaled = (real * self.scale()).round_ties_even();
        (scaled.abs() < f64::from(1u32 << self.bits())).then_some(scaled as i32)
    }

    /// The real number that an integer stands for. Exact.
    #[inline]
    pub fn decode(self, integer: i32) -> f64 {
        f64::from(integer) / self.scale()
    }

    #[inline]
    fn scale(self) -> f64 {
        f64::from(1u32 << self.fraction_bits)
    }
}

/// `value / 2^bits` to the nearest integer, halves upwards: the one rounding rule of the arithmetic.
#[inline]
pub const fn round_shift(value: i128, bits: u32) -> i128 {
    (value + ((1 << bits) >> 1)) >> bits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halves_round_upwards() {
        let rounded = [-7, -6, -5, -2, 1, 2, 6].map(|value| round_shift(value, 2));
        assert_eq!(rounded, [-2, -1, -1, 0, 0, 1, 2]);
        assert_eq!(round_shift(-5, 0), -5);
    }

    #[test]
    fn a_grid_ends_one_step_short_of_its_limit() {
        for grid in [Grid::DATA, Grid::SIGNAL, Grid::WEIGHT] {
            let last = ((1i64 << grid.bits()) - 1) as i32;
            for sign in [1, -1] {
                assert_eq!(grid.encode(grid.decode(sign * last)), Some(sign * last));
                assert_eq!(grid.check((sign * last).into()), Some(sign * last));
                assert_eq!(grid.check(i128::from(sign) << grid.bits()), None);
                assert_eq!(grid.encode(f64::from(sign) * f64::from(grid.limit())), None);
            }
            assert_eq!(grid.encode(f64::NAN), None);
        }
    }
}
