//! The circuit of one row: the forward pass under W, backprop, and the forward pass under the hidden W′.
//!
//! Matrix `2l` holds the weights of layer `l` and matrix `2l + 1` its biases, as one column. The public list
//! goes on with the transposed weights of every layer but the first.

use ndarray::{Array2, Axis};
use serde::Serialize;
use veridl_core::fixed::{Grid, VALUE_BITS, WEIGHT_BITS};
use veridl_dnn::{Activation, Architecture, Curve, EXP_BITS, Loss, Model, Task};
use veridl_zk::{Affine, Circuit, Expr, Matrix};

use super::functions::{self, Exponentials, UNIT_BITS, round, round_with_sign};

pub const INPUTS: &str = "inputs";
/// One-hot for a classifier.
pub const LABELS: &str = "labels";
pub(super) const ONE: i128 = 1 << VALUE_BITS;

/// What is summed over the rows.
#[derive(Clone, Serialize)]
pub struct Summands {
    /// A row's loss under W, and under W′.
    pub losses: [Expr; 2],
    /// Each layer's error signals δ and inputs a, under W.
    pub layers: Vec<[Expr; 2]>,
}

/// A model's weights and biases, in the order of their indices.
pub fn matrices(model: &Model) -> Vec<Array2<i64>> {
    let layers = model.layers().iter();
    layers
        .flat_map(|layer| [layer.weight.mapv(i64::from), layer.bias.mapv(i64::from).insert_axis(Axis(1))])
        .collect()
}

pub fn public_matrices(model: &Model) -> Vec<Array2<i64>> {
    let transposed = model.layers().iter().skip(1).map(|layer| layer.weight.t().mapv(i64::from));
    matrices(model).into_iter().chain(transposed).collect()
}

pub(super) fn circuit(architecture: &Architecture) -> (Circuit, Summands) {
    let (circuit, [inputs, labels]) =
        Circuit::with_signed([(INPUTS, architecture.inputs), (LABELS, architecture.outputs)]);
    let mut builder = Builder { circuit, architecture, inputs, labels };
    let first = builder.forward("pass 1", Matrix::Public);
    let (loss, signal) = builder.first_output(&first.outputs);
    let signals = builder.backward(&first, signal);
    let second = builder.forward("pass 2", Matrix::Hidden);
    let losses = [loss, builder.loss("pass 2", &second.outputs).0];
    let layers = signals.into_iter().zip(first.inputs).map(<[Expr; 2]>::from).collect();
    (builder.circuit, Summands { losses, layers })
}

struct Builder<'a> {
    circuit: Circuit,
    architecture: &'a Architecture,
    inputs: Expr,
    labels: Expr,
}

struct Pass {
    /// What each layer is given.
    inputs: Vec<Expr>,
    /// `[z > 0]` of each hidden layer, for ReLU.
    positive: Vec<Expr>,
    /// The logits, or a regression's value.
    outputs: Expr,
}

/// What a loss leaves for the output's error signal.
enum Output {
    /// `o`
    Known(Expr),
    Undivided(Exponentials),
}

impl Builder<'_> {
    fn forward(&mut self, pass: &str, matrix: fn(usize) -> Matrix) -> Pass {
        let (architecture, circuit) = (self.architecture, &mut self.circuit);
        let sums = |layer: usize, width, input: &Expr| {
            Affine::new(width, vec![(matrix(2 * layer), input.clone()), (matrix(2 * layer + 1), ONE.into())])
        };
        let (mut inputs, mut positive, mut last) = (Vec::new(), Vec::new(), self.inputs.clone());
        for (layer, width) in architecture.hidden.iter().enumerate() {
            let (name, sums) = (format!("{pass}/layer {layer}/z"), sums(layer, *width, &last));
            let units = -(1 << UNIT_BITS)..1 << UNIT_BITS;
            let activations = match architecture.activation {
                Activation::Relu => {
                    let (z, sign) = round_with_sign(circuit, &name, sums, WEIGHT_BITS);
                    positive.push(sign.clone());
                    circuit.product(&sign, &z)
                }
                Activation::Sigmoid => {
                    functions::curve(circuit, &name, (sums, WEIGHT_BITS), units, Curve::sigmoid())
                }
                // Tanh. The tests prove every activation, so a new one cannot pass for it.
                _ => functions::curve(circuit, &name, (sums, WEIGHT_BITS), units, Curve::tanh()),
            };
            inputs.push(std::mem::replace(&mut last, activations));
        }
        let grid = if architecture.task == Task::Regress { Grid::DATA } else { Grid::SIGNAL };
        let sums = sums(architecture.hidden.len(), architecture.outputs, &last);
        inputs.push(last);
        Pass {
            inputs,
            positive,
            outputs: round(circuit, &format!("{pass}/output/z"), sums, WEIGHT_BITS, grid),
        }
    }

    /// The labels on the scale of the outputs.
    fn targets(&self) -> Expr {
        &self.labels * if self.architecture.task == Task::Regress { 1 } else { ONE }
    }

    fn loss(&mut self, pass: &str, outputs: &Expr) -> (Expr, Output) {
        let (name, targets, circuit) = (format!("{pass}/output"), self.targets(), &mut self.circuit);
        let outputs = match (self.architecture.task, self.architecture.loss) {
            (Task::Regress, _) => outputs.clone(),
            (Task::Classify, Loss::Mse) => {
                Exponentials::new(circuit, &name, outputs).probabilities(circuit, &name)
            }
            (Task::Classify, _) => {
                let exp = Exponentials::new(circuit, &name, outputs);
                let ln = functions::ln(circuit, &format!("{name}/ln"), &exp.sum, self.architecture.outputs);
                let gap = &exp.maximum - circuit.product(&self.labels, outputs).total();
                return (ln + (gap << (EXP_BITS - VALUE_BITS)), Output::Undivided(exp));
            }
        };
        let errors = &outputs - targets;
        (circuit.product(&errors, &errors).total(), Output::Known(outputs))
    }

    /// The loss under W, and the output's error signal.
    fn first_output(&mut self, outputs: &Expr) -> (Expr, Expr) {
        let (loss, output) = self.loss("pass 1", outputs);
        let (targets, circuit) = (self.targets(), &mut self.circuit);
        let signal = match (output, self.architecture.task) {
            (Output::Undivided(exp), _) => exp.probabilities(circuit, "pass 1/output") - targets,
            (Output::Known(value), Task::Regress) => value - targets,
            // The softmax's Jacobian: δ = o·(e − Σ e·o), with e = o − y.
            (Output::Known(probabilities), Task::Classify) => {
                let errors = &probabilities - targets;
                let mean = circuit.product(&errors, &probabilities).total();
                let mean = circuit.commit("backprop/output/mean error", mean);
                let exact = circuit.product(&probabilities, &(errors * ONE - mean));
                round(circuit, "backprop/output/delta", exact, 2 * VALUE_BITS, Grid::SIGNAL)
            }
        };
        (loss, signal)
    }

    /// Every layer's error signal, the first layer's first.
    fn backward(&mut self, pass: &Pass, mut above: Expr) -> Vec<Expr> {
        let (architecture, circuit, mut signals) = (self.architecture, &mut self.circuit, Vec::new());
        for (layer, (width, a)) in
            architecture.hidden.iter().zip(pass.inputs.iter().skip(1)).enumerate().rev()
        {
            let name = format!("backprop/layer {layer}");
            let transposed = Matrix::Public(2 * pass.inputs.len() + layer);
            let sums = Affine::new(*width, vec![(transposed, above.clone())]);
            let g = round(circuit, &format!("{name}/g"), sums, WEIGHT_BITS, Grid::SIGNAL);
            let signal = if let Some(positive) = pass.positive.get(layer) {
                circuit.product(positive, &g)
            } else {
                // σ′ = a·(1 − a), and tanh′ = (1 + a)·(1 − a).
                let low = if architecture.activation == Activation::Tanh { a + ONE } else { a.clone() };
                let slope = circuit.product(&low, &(Expr::from(ONE) - a));
                let slope = circuit.commit(&format!("{name}/slope"), slope);
                let exact = circuit.product(&g, &slope);
                round(circuit, &format!("{name}/delta"), exact, 2 * VALUE_BITS, Grid::SIGNAL)
            };
            signals.push(std::mem::replace(&mut above, signal));
        }
        signals.push(above);
        signals.reverse();
        signals
    }
}
