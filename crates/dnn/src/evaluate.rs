//! A model on a whole table: its outputs, its loss, and its loss after one more step.

use ndarray::{Array2, ArrayView2, Axis};
use rayon::prelude::*;

use crate::error::Error;
use crate::integer::gradient::Gradient;
use crate::integer::network::IntegerNetwork;
use crate::integer::product::Operand;
use crate::integer::stream::{gradient_sums, loss_sum};
use crate::loss::ExactLoss;
use crate::model::Model;
use crate::rows::{Rows, check_inputs};
use crate::update::UpdateRule;

/// All that a proof speaks of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evaluation {
    /// The loss of W over all rows.
    pub e1: ExactLoss,
    /// The loss of W′ over all rows.
    pub e2: ExactLoss,
    /// W′: the model after one step on all rows.
    pub stepped: Model,
    /// The gradient sums of W over all rows.
    pub gradient: Gradient,
}

/// E1, E2, W′ and the gradient for the learning rate η and the weight decay λ, on all threads.
pub fn evaluate(
    model: &Model,
    rows: &Rows,
    learning_rate: f64,
    weight_decay: f64,
) -> Result<Evaluation, Error> {
    rows.check_fit(&model.architecture)?;
    model.architecture.check_batch(rows.count())?;
    let step = UpdateRule::new(model.architecture.format(), learning_rate, weight_decay, rows.count())?;
    let (sum, gradient) = gradient_sums(&IntegerNetwork::new(model), rows, &all(rows))?;
    let stepped = model.stepped(&gradient, step)?;
    let e1 = ExactLoss::new(model.architecture.loss, rows.count(), sum);
    Ok(Evaluation { e1, e2: loss(&stepped, rows)?, stepped, gradient })
}

/// E1 alone, on all threads.
pub fn loss(model: &Model, rows: &Rows) -> Result<ExactLoss, Error> {
    rows.check_fit(&model.architecture)?;
    let sum = loss_sum(&IntegerNetwork::new(model), rows, &all(rows))?;
    Ok(ExactLoss::new(model.architecture.loss, rows.count(), sum))
}

fn all(rows: &Rows) -> Vec<usize> {
    (0..rows.count()).collect()
}

/// The outputs, rows × outputs with 16 fractional bits: the classes' probabilities, or a regression's value.
pub fn predict(model: &Model, inputs: ArrayView2<i32>) -> Result<Array2<i32>, Error> {
    check_inputs(inputs, model.architecture.inputs)?;
    let network = IntegerNetwork::new(model);
    let mut outputs = Array2::zeros((inputs.nrows(), model.architecture.outputs));
    let chunk_rows = network.network.chunk_rows();
    let chunks = inputs.axis_chunks_iter(Axis(0), chunk_rows).into_par_iter();
    let chunks = chunks.zip(outputs.axis_chunks_iter_mut(Axis(0), chunk_rows)).enumerate();
    let failure = chunks.find_map_first(|(index, (inputs, mut outputs))| {
        let failure =
            network.run(&Operand::new(inputs)).map(|forward| outputs.assign(&forward.outputs())).err()?;
        Some(failure.renumbered(|row| index * chunk_rows + row))
    });
    failure.map_or(Ok(outputs), |divergence| Err(divergence.into()))
}
