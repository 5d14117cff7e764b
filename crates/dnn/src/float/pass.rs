//! The float network on a table, with an interval around each value that holds what any runtime computes.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, Zip};
use rayon::prelude::*;
use veridl_core::fixed::Grid;

use super::network::{CURVE_ERROR, FloatNetwork, input_error};
use crate::architecture::{Loss, Task};
use crate::error::Error;
use crate::forward::Network;
use crate::product::Operand;
use crate::rows::Rows;
use crate::stream::CHUNK_ROWS;

/// What some rows showed. Errors are in the network's [`unit`](FloatNetwork::unit).
pub(super) struct Seen {
    pub loss_sum: f64,
    /// The largest difference from the integer network's answer.
    pub difference: f64,
    /// The most that float32 sums, in any order, can add to that.
    pub bound: f64,
    /// For each layer, the largest size of each of its inputs.
    pub sizes: Vec<Array1<f64>>,
    /// For each hidden layer, the mean square of each unit's slope.
    pub slopes: Vec<Array1<f64>>,
}

impl Seen {
    /// As if there were no rows.
    pub fn nothing(network: &FloatNetwork) -> Self {
        let sizes: Vec<_> = network.layers.iter().map(|layer| Array1::zeros(layer.weight.nrows())).collect();
        Self { loss_sum: 0.0, difference: 0.0, bound: 0.0, slopes: sizes[1..].to_vec(), sizes }
    }

    /// Runs every row. Without `integers` to compare with, the difference is zero.
    pub fn of(network: &FloatNetwork, integers: Option<&Network>, rows: &Rows) -> Result<Self, Error> {
        let inputs = rows.inputs();
        let chunks = inputs.axis_chunks_iter(Axis(0), CHUNK_ROWS).into_par_iter().enumerate();
        let nothing = || Self::nothing(network);
        let seen = chunks.try_fold(nothing, |mut seen, (index, inputs)| {
            let first = index * CHUNK_ROWS;
            let sums = seen.forward(network, inputs, rows.count());
            let mut answers = sums.clone();
            for ((mut answer, z), row) in answers.rows_mut().into_iter().zip(sums.rows()).zip(first..) {
                let (floats, loss) = answer_and_loss(network, z, rows.labels().get(row));
                answer.assign(&floats);
                seen.loss_sum += loss;
            }
            if let Some(integers) = integers {
                let exact = integers.run(&Operand::new(inputs));
                let exact = exact.map_err(|divergence| divergence.renumbered(|row| first + row))?.outputs;
                let unit = if network.architecture.task == Task::Classify { 1.0 } else { network.unit };
                let differences = answers - exact.mapv(|output| Grid::DATA.decode(output));
                seen.difference = seen.difference.max(largest(&differences) / unit);
            }
            Ok(seen)
        });
        seen.try_reduce(nothing, |a, b| Ok(a.merged(&b)))
    }

    /// The output layer's sums for some of a table's `count` rows.
    fn forward(&mut self, network: &FloatNetwork, inputs: ArrayView2<i32>, count: usize) -> Array2<f64> {
        let mut values = inputs.mapv(|value| Grid::DATA.decode(value));
        let mut errors = values.mapv(input_error);
        for (index, layer) in network.layers.iter().enumerate() {
            if index > 0 {
                activate(network, &mut values, &mut errors);
                let squares = values.mapv(|a| network.slope(a).powi(2)).sum_axis(Axis(0));
                self.slopes[index - 1].scaled_add(1.0 / count as f64, &squares);
            }
            values.rows().into_iter().for_each(|row| keep_larger(&mut self.sizes[index], row));
            // In any order, a partial sum is at most that of all positive terms or of all negative ones, and the
            // larger of these is (Σ|a·w| + |b| + |z|) / 2.
            let gamma = layer.gamma();
            let sums = values.dot(&layer.weight) + &layer.bias;
            errors.zip_mut_with(&values, |error, a| *error += gamma * (*error + a.abs() / 2.0));
            errors = errors.dot(&layer.size) + (sums.abs() + layer.bias.abs()) * (gamma / 2.0);
            values = sums;
            // In float32 that is ∞, and even a weight of 0 turns it into NaN.
            if largest(&values) > f32::MAX.into() {
                self.difference = f64::INFINITY;
            }
        }
        self.bound = self.bound.max(largest(&errors) / network.unit);
        values
    }

    fn merged(mut self, other: &Self) -> Self {
        self.loss_sum += other.loss_sum;
        self.difference = self.difference.max(other.difference);
        self.bound = self.bound.max(other.bound);
        self.sizes.iter_mut().zip(&other.sizes).for_each(|(own, other)| keep_larger(own, other.view()));
        self.slopes.iter_mut().zip(&other.slopes).for_each(|(own, other)| *own += other);
        self
    }
}

/// Every activation rises, so the ends of a sum's interval give those of the unit's.
fn activate(network: &FloatNetwork, values: &mut Array2<f64>, errors: &mut Array2<f64>) {
    let own = if network.is_relu() { 0.0 } else { CURVE_ERROR };
    Zip::from(values).and(errors).for_each(|z, error| {
        let [low, a, high] = [*z - *error, *z, *z + *error].map(|z| network.activate(z));
        (*z, *error) = (a, (high - a).max(a - low) + own);
    });
}

fn answer_and_loss(network: &FloatNetwork, z: ArrayView1<f64>, label: i32) -> (Array1<f64>, f64) {
    if network.architecture.task == Task::Regress {
        return (z.to_owned(), 0.5 * (z[0] - Grid::DATA.decode(label)).powi(2));
    }
    let (class, max) = (label as usize, z.fold(f64::NEG_INFINITY, |max, &z| max.max(z)));
    let powers = z.mapv(|z| (z - max).exp());
    let sum = powers.sum();
    let answer = powers / sum;
    let error = |(unit, o): (usize, &f64)| (o - f64::from(unit == class)).powi(2);
    let loss = match network.architecture.loss {
        Loss::Mse => 0.5 * answer.iter().enumerate().map(error).sum::<f64>(),
        Loss::CrossEntropy => sum.ln() + max - z[class],
    };
    (answer, loss)
}

fn keep_larger(sizes: &mut Array1<f64>, values: ArrayView1<f64>) {
    sizes.zip_mut_with(&values, |size, value| *size = size.max(value.abs()));
}

/// An overflow in a deep network leaves NaN, which `max` alone would pass over.
fn largest(values: &Array2<f64>) -> f64 {
    values.fold(0.0, |most, value| if value.is_nan() { f64::INFINITY } else { value.abs().max(most) })
}
