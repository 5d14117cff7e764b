//! How large the numbers in the rows are, which decides how large a step can be.
//!
//! The sums are exact, so the order of the rows has no say.

use veridl_dnn::{Architecture, Labels, Rows};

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
        Self::of_channels(rows, 1, 1)
    }

    /// The same as this network meets them. In a convolutional one, the inputs are those of the unit that has the most.
    pub(super) fn seen_by(architecture: &Architecture, rows: &Rows) -> Self {
        let Some(convolutions) = &architecture.convolutions else { return Self::of(rows) };
        let network = architecture.network();
        let (pixels, offsets) = (convolutions.picture.pixels().max(1), network.first_map().windows.offsets());
        let widest = network.maps().map(|map| map.weight().columns).fold(1, usize::max);
        Self { inputs: widest as f64, ..Self::of_channels(rows, pixels, offsets) }
    }

    /// A filter slides over all `pixels` of a channel, so they are one column, on which it has `offsets` weights.
    fn of_channels(rows: &Rows, pixels: usize, offsets: usize) -> Self {
        let mut columns = vec![Column::default(); rows.features().div_ceil(pixels)];
        // Rows are in standard layout, so each is a slice.
        for row in rows.inputs().rows().into_iter().filter_map(|row| row.to_slice()) {
            for (column, channel) in columns.iter_mut().zip(row.chunks(pixels)) {
                channel.iter().for_each(|&input| column.add(input));
            }
        }
        let label = Column::of_labels(rows.labels());
        // The layers share the growth that a large label asks of the weights, so it counts by its size, not its square.
        let of_label = if label.is_unscaled() { label.mean_square().sqrt() } else { 0.0 };
        Self {
            inputs: columns.iter().map(|column| if column.is_wide { 1.0 } else { NARROW }).sum(),
            stiffness: of_label + offsets as f64 * columns.iter().map(Column::stiffness).sum::<f64>(),
            is_unscaled: columns.iter().chain([&label]).any(Column::is_unscaled),
        }
    }
}

/// The unit in which a change of the loss is large: 1, or for a label that was not scaled, the power of ten above a
/// constant answer's loss.
pub(super) fn unit_of_loss(labels: &Labels) -> f64 {
    Series::POWERS_OF_TEN.at_least(Column::of_labels(labels).variance() / 2.0).max(1.0)
}

/// The sums over one column.
#[derive(Clone, Default)]
struct Column {
    count: u64,
    sum: i64,
    squares: u128,
    is_wide: bool,
}

impl Column {
    /// Classes have no size, and count as one zero.
    fn of_labels(labels: &Labels) -> Self {
        let mut column = Self::default();
        match labels {
            Labels::Values(values) => values.iter().for_each(|&value| column.add(value)),
            Labels::Classes(_) => column.add(0),
        }
        column
    }

    fn add(&mut self, value: i32) {
        self.count += 1;
        self.sum += i64::from(value);
        self.squares += u128::from(u64::from(value.unsigned_abs()).pow(2));
        self.is_wide |= !(-Rows::GRID.one()..=2 * Rows::GRID.one()).contains(&value);
    }

    fn mean_square(&self) -> f64 {
        self.squares as f64 / (self.count as f64 * f64::from(Rows::GRID.one()) * f64::from(Rows::GRID.one()))
    }

    fn variance(&self) -> f64 {
        let mean = self.sum as f64 / (self.count as f64 * f64::from(Rows::GRID.one()));
        self.mean_square() - mean * mean
    }

    fn is_unscaled(&self) -> bool {
        self.mean_square() > SCALED
    }

    /// A scaled input counts by how far the square of its mean is above its variance. An unscaled one counts by how
    /// many times it is past [`SCALED`], which is bold, but a trial lowers a rate that is too high.
    fn stiffness(&self) -> f64 {
        let mean_square = self.mean_square();
        if self.is_unscaled() { mean_square / SCALED } else { (mean_square - 2.0 * self.variance()).max(0.0) }
    }
}
