//! The fixed values from which a default is taken.
//!
//! The terms are public. One that followed the rows to its last digit would give away a count or a label, so each is a
//! member of one of these series: the preferred numbers of IEC 60063, which have two digits and nearly even ratios.

/// The first two digits of the values in one power of ten. Each is about a tenth above the last.
const DIGITS: [u8; 24] =
    [10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91];
/// The series run from 10^-20 to just under 10^10, since a loss that is not zero lies between 2^-57 and 2^29.
const EXPONENTS: std::ops::Range<i32> = -21..9;
/// A loss under this is often decided by a few rows, as with a rare class, so a bound on it is coarse if it can be.
const SMALL_LOSS: f64 = 0.22;

/// Every so many of the values that [`DIGITS`] gives.
#[derive(Clone, Copy)]
pub(super) struct Series {
    stride: usize,
}

impl Series {
    /// 0.1, 1, 10 and so on.
    pub(super) const POWERS_OF_TEN: Self = Self { stride: 24 };
    /// 1, 1.5, 2.2, 3.3, 4.7 and 6.8, for rates, decays and a small max loss.
    pub(super) const COARSE: Self = Self { stride: 4 };
    /// Twelve values in each power of ten, for a max loss.
    pub(super) const MEDIUM: Self = Self { stride: 2 };
    /// All 24, for a max loss that has to fit between two close losses.
    pub(super) const FINE: Self = Self { stride: 1 };
    /// The places in [`COARSE`](Self::COARSE) over which a value doubles, or a little more.
    pub(super) const DOUBLING: isize = 2;

    /// In rising order. Parsing is correctly rounded on every machine, where `powf` is not.
    fn values(self) -> Vec<f64> {
        let texts = EXPONENTS.flat_map(|exponent| DIGITS.map(|digits| format!("{digits}e{exponent}")));
        texts.step_by(self.stride).filter_map(|text| text.parse().ok()).collect()
    }

    /// The member whose ratio to `value` is closest to 1.
    pub(super) fn nearest(self, value: f64) -> f64 {
        self.moved(value, 0)
    }

    /// The member that is this many places above the nearest, or the series' end.
    pub(super) fn moved(self, value: f64, places: isize) -> f64 {
        let values = self.values();
        let nearest = values.windows(2).take_while(|pair| (pair[0] * pair[1]).sqrt() < value).count();
        values[nearest.saturating_add_signed(places).min(values.len() - 1)]
    }

    /// The lowest member that is not under `value`, or the series' end.
    pub(super) fn at_least(self, value: f64) -> f64 {
        let nearest = self.nearest(value);
        if nearest < value { self.moved(nearest, 1) } else { nearest }
    }

    /// The highest member under `value`, or the series' start.
    pub(super) fn below(self, value: f64) -> f64 {
        self.moved(self.at_least(value), -1)
    }
}

/// The lowest max loss from `low` up that is under `high`, in the coarsest series that has one.
pub(super) fn between(low: f64, high: f64) -> Option<f64> {
    let series =
        (low < SMALL_LOSS).then_some(Series::COARSE).into_iter().chain([Series::MEDIUM, Series::FINE]);
    series.map(|series| series.at_least(low)).find(|&value| value < high)
}
