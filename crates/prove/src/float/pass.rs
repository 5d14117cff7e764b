//! The float network on a table, with an interval around each value that holds what any runtime computes.

use std::convert::Infallible;

use ndarray::{Array1, Array2, ArrayView1, Axis, Zip, s};
use rayon::prelude::*;
use veridl_dnn::{Activated, Activating, Activation, Backend, Head, Linear, Loss, Pass, Rows};

use super::network::{CURVE_ERROR, FloatNetwork, activate, input_error, own_error, slope};
use super::windows::{convolve, pool};

/// What some rows showed. Errors are in the network's [`unit`](FloatNetwork::unit).
pub(super) struct Seen {
    pub loss_sum: f64,
    /// The largest difference from the integer network's answer.
    pub difference: f64,
    /// The most that float32 sums, in any order, can add to that.
    pub bound: f64,
    /// For each layer, the largest size of each of its inputs.
    pub sizes: Vec<Array1<f64>>,
    /// For each layer, the mean square of each activation's slope. The output layer's are 0.
    pub slopes: Vec<Array1<f64>>,
}

impl Seen {
    /// As if there were no rows.
    pub fn nothing(floats: &FloatNetwork) -> Self {
        let (sizes, slopes) = floats
            .network
            .maps()
            .map(|map| (Array1::zeros(map.inputs), Array1::zeros(map.outputs())))
            .unzip();
        Self { loss_sum: 0.0, difference: 0.0, bound: 0.0, sizes, slopes }
    }

    /// Runs the first `count` rows. Without the integer network's outputs to compare with, the difference is zero.
    pub fn of(floats: &FloatNetwork, exact: Option<&Array2<i32>>, rows: &Rows, count: usize) -> Self {
        let (inputs, head) = (rows.inputs().slice_move(s![..count, ..]), floats.network.head);
        let chunk_rows = floats.network.chunk_rows();
        let chunks = inputs.axis_chunks_iter(Axis(0), chunk_rows).into_par_iter().enumerate();
        let nothing = || Self::nothing(floats);
        let seen = chunks.fold(nothing, |mut seen, (index, inputs)| {
            let values = inputs.t().as_standard_layout().mapv(|value| Rows::GRID.decode(value));
            let inputs = Intervals { errors: values.mapv(input_error), values };
            let Ok(Pass { sums, .. }) =
                floats.network.forward(&mut OnRows { floats, seen: &mut seen, rows: count }, &inputs);
            seen.bound = seen.bound.max(largest(&sums.errors) / floats.unit);
            for (sums, row) in sums.values.columns().into_iter().zip(index * chunk_rows..) {
                let (answer, loss) = answer_and_loss(head, sums, rows.labels().get(row));
                seen.loss_sum += loss;
                let Some(exact) = exact else { continue };
                let difference = largest(&(answer - exact.row(row).mapv(|output| Rows::GRID.decode(output))));
                seen.difference = seen.difference.max(match head {
                    Head::Softmax(_) => difference,
                    Head::Value => difference / floats.unit,
                });
            }
            seen
        });
        seen.reduce(nothing, |a, b| a.merged(&b))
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

/// Whatever a runtime computes lies within `errors` of `values`. Each column of a matrix is a row of the table.
struct Intervals {
    values: Array2<f64>,
    errors: Array2<f64>,
}

/// Runs a chunk of a table of `rows` rows, and notes what it sees.
struct OnRows<'a> {
    floats: &'a FloatNetwork,
    seen: &'a mut Seen,
    rows: usize,
}

impl Backend for OnRows<'_> {
    type Values = Intervals;
    type Sums = Intervals;
    type Saved = ();
    type Error = Infallible;

    fn linear(&mut self, map: Linear, Intervals { values, errors }: &Intervals) -> Intervals {
        let layer = self.floats.layer(map);
        values.columns().into_iter().for_each(|row| keep_larger(&mut self.seen.sizes[map.layer], row));
        // In any order, a partial sum is at most that of all positive terms or of all negative ones, and the
        // larger of these is (Σ|a·w| + |b| + |z|) / 2.
        let gamma = layer.gamma();
        let sums = convolve(map, &layer.weight, values) + &layer.bias;
        let errors =
            Zip::from(errors).and(values).map_collect(|error, a| error + gamma * (error + a.abs() / 2.0));
        let errors = convolve(map, &layer.size, &errors) + (sums.abs() + layer.bias.abs()) * (gamma / 2.0);
        // In float32 that is ∞, and even a weight of 0 turns it into NaN.
        if largest(&sums) > f32::MAX.into() {
            self.seen.difference = f64::INFINITY;
        }
        Intervals { values: sums, errors }
    }

    fn activate(&mut self, map: Linear, sums: Intervals, function: Activation) -> Activating<Self> {
        let form = function.form();
        // A maximum and every activation rise, so the ends of the sums' intervals give those of the result's.
        let [low, high, values] = [&sums.values - &sums.errors, sums.errors + &sums.values, sums.values]
            .map(|z| pool(map, z).mapv_into(|z| activate(function, z)));
        let errors = Zip::from(&low)
            .and(&values)
            .and(&high)
            .map_collect(|low, a, high| (high - a).max(a - low) + own_error(form, CURVE_ERROR));
        let squares = values.mapv(|a| slope(form, a).powi(2)).sum_axis(Axis(1));
        self.seen.slopes[map.layer].scaled_add(1.0 / self.rows as f64, &squares);
        Ok(Activated { values: Intervals { values, errors }, saved: () })
    }
}

fn answer_and_loss(head: Head, z: ArrayView1<f64>, label: i32) -> (Array1<f64>, f64) {
    let loss = match head {
        Head::Value => return (z.to_owned(), 0.5 * (z[0] - Rows::GRID.decode(label)).powi(2)),
        Head::Softmax(loss) => loss,
    };
    let (class, max) = (label as usize, z.fold(f64::NEG_INFINITY, |max, &z| max.max(z)));
    let powers = z.mapv(|z| (z - max).exp());
    let sum = powers.sum();
    let answer = powers / sum;
    let error = |(unit, o): (usize, &f64)| (o - f64::from(unit == class)).powi(2);
    let loss = match loss {
        Loss::Mse => 0.5 * answer.iter().enumerate().map(error).sum::<f64>(),
        Loss::CrossEntropy => sum.ln() + max - z[class],
    };
    (answer, loss)
}

fn keep_larger(sizes: &mut Array1<f64>, values: ArrayView1<f64>) {
    sizes.zip_mut_with(&values, |size, value| *size = size.max(value.abs()));
}

/// An overflow in a deep network leaves NaN, which `max` alone would pass over.
fn largest<D: ndarray::Dimension>(values: &ndarray::Array<f64, D>) -> f64 {
    values.fold(0.0, |most, value| if value.is_nan() { f64::INFINITY } else { value.abs().max(most) })
}
