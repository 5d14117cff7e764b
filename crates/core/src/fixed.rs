//! The number format: a real number `v` is the integer `round(v · 2^bits)`.

/// The grid of each kind of number in a network. The bounds that keep the arithmetic from overflowing follow from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberFormat {
    /// Inputs, and a regression's labels and outputs.
    pub data: Grid,
    /// The weighted sums and error signals of hidden layers, and a classifier's logits. It has the same fractional bits
    /// as `data`.
    pub signal: Grid,
    /// Weights and biases.
    pub weight: Grid,
}

impl NumberFormat {
    /// The format of all stored rows and models. Data is below 16,384 in size, signals below 1,024 and weights below 128.
    pub const WIDE: Self = Self {
        data: Grid { fraction_bits: 16, integer_bits: 14 },
        signal: Grid { fraction_bits: 16, integer_bits: 10 },
        weight: Grid { fraction_bits: 24, integer_bits: 7 },
    };

    /// The fractional bits of data and signals.
    pub const fn value_bits(self) -> u32 {
        self.signal.fraction_bits
    }

    /// The value 1, which is also the input that a bias multiplies.
    pub const fn one(self) -> i32 {
        self.signal.one()
    }

    /// The fractional bits that a gradient, which is a sum of products of two values, has beyond a weight's.
    pub const fn gradient_excess_bits(self) -> u32 {
        2 * self.value_bits() - self.weight.fraction_bits
    }

    /// No gradient sum over `rows` rows reaches `2^bits` in size. The largest error signal is a regression's, which is
    /// a difference of two data, and the largest input is a datum.
    pub const fn gradient_sum_bits(self, rows: usize) -> u32 {
        rows.next_power_of_two().ilog2() + (self.data.bits() + 1) + self.data.bits()
    }
}

/// A grid of multiples of `2^-fraction_bits`, strictly between `±2^integer_bits`. Every grid fits an `i32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    fraction_bits: u32,
    integer_bits: u32,
}

impl Grid {
    /// The bits after the point.
    pub const fn fraction_bits(self) -> u32 {
        self.fraction_bits
    }

    /// The integer that stands for 1.
    pub const fn one(self) -> i32 {
        1 << self.fraction_bits
    }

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
        let scaled = (real * f64::from(self.one())).round_ties_even();
        (scaled.abs() < f64::from(1u32 << self.bits())).then_some(scaled as i32)
    }

    /// The real number that an integer stands for. Exact.
    #[inline]
    pub fn decode(self, integer: i32) -> f64 {
        f64::from(integer) / f64::from(self.one())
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
        let NumberFormat { data, signal, weight } = NumberFormat::WIDE;
        for grid in [data, signal, weight] {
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
