//! The same weights run in float64, as NumPy or ONNX Runtime would run them.

use ndarray::{Array1, Array2, ArrayView1, Axis};
use rayon::prelude::*;
use veridl_core::fixed::Grid;

use crate::architecture::{Activation, Architecture, Loss, Task};
use crate::error::Error;
use crate::model::{Layer, Model};
use crate::rows::Rows;
use crate::stream::CHUNK_ROWS;

/// The loss of the float network, which a model built to deceive can make differ from E1.
///
/// This alone in the crate rounds as the CPU and libm do, so its last bits may differ between machines.
pub fn float_loss(model: &Model, rows: &Rows) -> Result<f64, Error> {
    let architecture = &model.architecture;
    rows.check_fit(architecture)?;
    let real = |value| Grid::WEIGHT.decode(value);
    let decode = |layer: &Layer| (layer.weight.t().mapv(real), layer.bias.mapv(real));
    let layers: Vec<(Array2<f64>, Array1<f64>)> = model.layers.iter().map(decode).collect();
    let inputs = rows.inputs();
    let chunks = inputs.axis_chunks_iter(Axis(0), CHUNK_ROWS).into_par_iter().enumerate();
    let sums = chunks.map(|(index, inputs)| {
        let mut values = inputs.mapv(|value| Grid::DATA.decode(value));
        for (layer, (weight, bias)) in layers.iter().enumerate() {
            if layer > 0 {
                values.mapv_inplace(|z| activate(architecture.activation, z));
            }
            values = values.dot(weight) + bias;
        }
        let logits = values.rows().into_iter().zip(index * CHUNK_ROWS..);
        logits.map(|(z, row)| row_loss(architecture, z, rows.labels().get(row))).sum()
    });
    Ok(sums.collect::<Vec<f64>>().iter().sum::<f64>() / rows.count() as f64)
}

fn activate(activation: Activation, z: f64) -> f64 {
    match activation {
        Activation::Relu => z.max(0.0),
        Activation::Sigmoid => 1.0 / (1.0 + (-z).exp()),
        Activation::Tanh => z.tanh(),
    }
}

fn row_loss(architecture: &Architecture, z: ArrayView1<f64>, label: i32) -> f64 {
    if architecture.task == Task::Regress {
        return 0.5 * (z[0] - Grid::DATA.decode(label)).powi(2);
    }
    let class = label as usize;
    let max = z.fold(f64::NEG_INFINITY, |max, &z| max.max(z));
    let sum: f64 = z.iter().map(|z| (z - max).exp()).sum();
    let error = |(unit, z): (usize, &f64)| (z - max).exp() / sum - f64::from(unit == class);
    match architecture.loss {
        Loss::Mse => 0.5 * z.iter().enumerate().map(|unit| error(unit).powi(2)).sum::<f64>(),
        Loss::CrossEntropy => sum.ln() + max - z[class],
    }
}
