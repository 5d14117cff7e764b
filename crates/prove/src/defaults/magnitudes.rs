//! How large the numbers in the rows are, which decides how large a step can be.
//!
//! The sums are exact, so the order of the rows has no say.

use veridl_dnn::{Labels, Rows};

use super::series::Series;

/// No scaled column has a larger mean square: a standardised one has 1, and a min-max scaled one stays within ±2.
const SCALED: f64 = 4.0;
/// What an indicator or a min-max scaled number counts for, beside a standardised one.
const NARROW: f64 = 1.0 / 16.0;

/// What the rules need to know of the inputs, and of a regression's labels.
pub(super) struct Magnitudes {
    /// The number of inputs, in which one that stays between −1 and 2 counts as [`NARROW`].
    pub(super) inputs: f64,
    /// How sharply the loss curves because of columns that are nearly constant, or were not scaled.
    ///
    /// A step on their weights moves a unit's sum the same way on every row. If it overshoots, the unit is silent on
    /// all of them, and never comes back.
    pub(super) stiffness: f64,
    /// Whether an input, or a regression's label, is larger than scaling would have left it.
    pub(super) is_unscaled: bool,
}

impl Magnitudes {
    pub(super) fn of(rows: &Rows) -> Self {
        let mut columns = vec![Column::default(); rows.features()];
        // Rows are in standard layout, so each is a slice.
        for row in rows.inputs().rows().into_iter().filter_map(|row| row.to_slice()) {
            columns.iter_mut().zip(row).for_each(|(column, &input)| column.add(input));
        }
        let (count, label) = (rows.count(), Column::of_labels(rows.labels()));
        // The layers share the growth that a large label asks of the weights, so it counts by its size, not its square.
        let of_label = if label.is_unscaled(count) { label.mean_square(count).sqrt() } else { 0.0 };
        Self {
            inputs: columns.iter().map(|column| if column.is_wide { 1.0 } else { NARROW }).sum(),
            stiffness: of_label + columns.iter().map(|column| column.stiffness(count)).sum::<f64>(),
            is_unscaled: columns.iter().chain([&label]).any(|column| column.is_unscaled(count)),
        }
    }
}

/// The unit in which a change of the loss is large: 1, or for a label that was not scaled, the power of ten above a
/// constant answer's loss.
pub(super) fn unit_of_loss(labels: &Labels) -> f64 {
    Series::POWERS_OF_TEN.at_least(Column::of_labels(labels).variance(labels.len()) / 2.0).max(1.0)
}

/// The sums over one column.
#[derive(Clone, Default)]
struct Column {
    sum: i64,
    squares: u128,
    is_wide: bool,
}

impl Column {
    /// Classes have no size, and count as zeros.
    fn of_labels(labels: &Labels) -> Self {
        let mut column = Self::default();
        if let Labels::Values(values) = labels {
            values.iter().for_each(|&value| column.add(value));
        }
        column
    }

    fn add(&mut self, value: i32) {
        self.sum += i64::from(value);
        self.squares += u128::from(u64::from(value.unsigned_abs()).pow(2));
        self.is_wide |= !(-Rows::GRID.one()..=2 * Rows::GRID.one()).contains(&value);
    }

    fn mean_square(&self, count: usize) -> f64 {
        self.squares as f64 / (count as f64 * f64::from(Rows::GRID.one()) * f64::from(Rows::GRID.one()))
    }

    fn variance(&self, count: usize) -> f64 {
        let mean = self.sum as f64 / (count as f64 * f64::from(Rows::GRID.one()));
        self.mean_square(count) - mean * mean
    }

    fn is_unscaled(&self, count: usize) -> bool {
        self.mean_square(count) > SCALED
    }

    /// A scaled input counts by how far the square of its mean is above its variance. An unscaled one counts by how
    /// many times it is past [`SCALED`], which is bold, but a trial lowers a rate that is too high.
    fn stiffness(&self, count: usize) -> f64 {
        let mean_square = self.mean_square(count);
        if self.is_unscaled(count) {
            mean_square / SCALED
        } else {
            (mean_square - 2.0 * self.variance(count)).max(0.0)
        }
    }
}
