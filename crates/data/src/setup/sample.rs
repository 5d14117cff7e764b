//! The values that a column has in some rows, and their statistics.

use itertools::Itertools;

use crate::schema::{Scaling, Seen};
use crate::thresholds::SMALL_VALUES;
use crate::values::Survey;

/// The least and the greatest of some values.
pub(super) type Span = (f64, f64);

/// Distinct values in ascending order, each with its count, so that no sum depends on spelling or on row order.
#[derive(Clone)]
pub(super) struct Sample {
    /// The distinct values, each with its count.
    pub values: Vec<(f64, usize)>,
    pub size: usize,
}

impl Sample {
    /// NaNs are left out.
    pub fn new(counted: impl Iterator<Item = (f64, usize)>) -> Self {
        let mut values: Vec<_> = counted.filter(|&(value, count)| count > 0 && !value.is_nan()).collect();
        values.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        values.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            kept.1 += if same { later.1 } else { 0 };
            same
        });
        Self { size: values.iter().map(|&(_, count)| count).sum(), values }
    }

    pub fn of(values: &[f64], tally: &[usize]) -> Self {
        Self::new(values.iter().copied().zip(tally.iter().copied()))
    }

    /// The sample of `change(value)`, without the values that become NaN.
    pub fn map(&self, change: impl Fn(f64) -> f64) -> Self {
        let changed = self.values.iter().map(|&(value, count)| (change(value), count));
        // The stable sort only merges the runs that are left in order.
        Self::new(changed.sorted_by(|a, b| a.0.total_cmp(&b.0)))
    }

    pub fn distinct(&self) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator {
        self.values.iter().map(|&(value, _)| value)
    }

    pub fn is_whole(&self) -> bool {
        self.distinct().all(|value| value.fract() == 0.0)
    }

    pub fn range(&self) -> (f64, f64) {
        (self.distinct().next().unwrap_or(0.0), self.distinct().next_back().unwrap_or(0.0))
    }

    /// What the schema keeps of a column of so many `rows`, those without a value included.
    pub fn seen(&self, rows: usize, survey: &Survey) -> Seen {
        let sizes = self.map(|value| if value == 0.0 { f64::NAN } else { value.abs() });
        let small = [sizes.range().0, sizes.ranked((SMALL_VALUES * sizes.size as f64) as usize)];
        Seen {
            rows,
            missing: (rows - self.size) as f64 / rows as f64,
            range: (self.size > 0).then(|| self.range().into()),
            small: (SMALL_VALUES * sizes.size as f64 >= 1.0).then_some(small),
            signs: survey.signs.keys().cloned().collect(),
            has_zone: survey.has_zone(),
        }
    }

    /// How many values a scaling cuts back. With only two distinct ones, that loses nothing.
    pub fn count_cut(&self, scaling: &Scaling) -> usize {
        if self.values.len() > 2 { self.count_outside(scaling.low, scaling.high) } else { 0 }
    }

    pub fn count_outside(&self, low: f64, high: f64) -> usize {
        self.values.iter().filter(|(value, _)| !(low..=high).contains(value)).map(|&(_, count)| count).sum()
    }

    /// The value of this rank, from 0.
    fn ranked(&self, rank: usize) -> f64 {
        let mut seen = 0;
        let reaches = |&&(_, count): &&(f64, usize)| {
            seen += count;
            seen > rank
        };
        self.values.iter().find(reaches).map_or(0.0, |&(value, _)| value)
    }

    pub fn median(&self) -> f64 {
        self.ranked(self.size / 2)
    }

    /// The range without the outer twentieth at each end, rounded so that five values already lose one.
    pub fn body(&self) -> (f64, f64) {
        let trimmed = if self.size < 5 { 0 } else { self.size.div_ceil(20) };
        (self.ranked(trimmed), self.ranked(self.size.saturating_sub(trimmed + 1)))
    }

    /// The body, widened by `widths` of itself on each side.
    pub fn fences(&self, widths: f64) -> (f64, f64) {
        // In a column that is mostly one value, the others are the information and not outliers.
        let median = self.median();
        let is_sparse = 2 * self.count_outside(median, median) < self.size && self.values.len() > 1;
        let (low, high) =
            if is_sparse { self.map(|v| if v == median { f64::NAN } else { v }).body() } else { self.body() };
        let (low, high) = (low.min(median), high.max(median));
        let (low, high) = if low < high { (low, high) } else { self.range() };
        (low - widths * (high - low), high + widths * (high - low))
    }

    /// The mean and the standard deviation of the values held between two bounds.
    pub fn moments(&self, low: f64, high: f64) -> (f64, f64) {
        let (min, max) = self.range();
        let (min, max) = (min.max(low), max.min(high));
        if min >= max {
            return (min, 0.0);
        }
        // On [0, 1] no square overflows or vanishes.
        let mean_of = |term: &dyn Fn(f64) -> f64| {
            let unit = |value: f64| (value.max(min).min(max) - min) / (max - min);
            let terms = self.values.iter().map(|&(value, count)| term(unit(value)) * count as f64);
            terms.sum::<f64>() / self.size as f64
        };
        let mean = mean_of(&|unit| unit);
        (min + mean * (max - min), mean_of(&|unit| (unit - mean).powi(2)).sqrt() * (max - min))
    }
}
