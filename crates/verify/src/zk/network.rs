//! The circuit of one row: the forward pass under W, backprop, and the forward pass under the hidden W′.
//!
//! Matrix `2l` holds the weights of layer `l` and matrix `2l + 1` its biases, as one column. The public list
//! goes on with the transposed weights of every layer but the first. The hidden list holds the matrices of W′, and
//! then all that the public list would if W were not private.

use ndarray::{Array2, Axis};
use serde::Serialize;
use veridl_core::fixed::{Grid, VALUE_BITS, WEIGHT_BITS};
use veridl_dnn::{Activation, Architecture, Curve, EXP_BITS, Loss, Model, Task};
use veridl_zk::{Affine, Circuit, Expr, Limbs, Matrix};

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

pub fn hidden_matrices(stepped: &Model, private: Option<&Model>) -> Vec<Array2<i64>> {
    matrices(stepped).into_iter().chain(private.into_iter().flat_map(public_matrices)).collect()
}

/// W's matrix for each index of the public list.
pub(super) fn of_model(
    architecture: &Architecture,
    private: bool,
) -> impl Fn(usize) -> Matrix + Copy + use<> {
    let stepped = 2 * (architecture.hidden.len() + 1);
    move |index| if private { Matrix::Hidden(stepped + index) } else { Matrix::Public(index) }
}

pub(super) fn circuit(architecture: &Architecture, limbs: Limbs, private: bool) -> (Circuit, Summands) {
    let (mut builder, of_model) = (Builder::new(architecture, limbs), of_model(architecture, private));
    let first = builder.forward("pass 1", of_model);
    let output = builder.output("pass 1", &first.outputs);
    let loss = builder.loss("pass 1", &first.outputs, &output);
    let transposes = 2 * first.inputs.len();
    let layers = builder.backward(first, output, |layer| of_model(transposes + layer - 1));
    let second = builder.forward("pass 2", Matrix::Hidden);
    let output = builder.output("pass 2", &second.outputs);
    let losses = [loss, builder.loss("pass 2", &second.outputs, &output)];
    (builder.circuit, Summands { losses, layers })
}

/// Adds a network's passes to a circuit that starts with the signed row.
pub(super) struct Builder<'a> {
    pub(super) circuit: Circuit,
    architecture: &'a Architecture,
    inputs: Expr,
    pub(super) labels: Expr,
}

pub(super) struct Pass {
    /// What each layer is given.
    inputs: Vec<Expr>,
    /// `[z > 0]` of each hidden layer, for ReLU.
    positive: Vec<Expr>,
    /// The logits, or a regression's value.
    pub(super) outputs: Expr,
}

/// What both a loss and the output's error signal start from.
pub(super) enum Output {
    /// `o`
    Known(Expr),
    Undivided(Exponentials),
}

impl<'a> Builder<'a> {
    pub(super) fn new(architecture: &'a Architecture, limbs: Limbs) -> Self {
        let (mut circuit, [inputs, labels]) =
            Circuit::with_signed([(INPUTS, architecture.inputs), (LABELS, architecture.outputs)]);
        circuit.limbs = limbs;
        Self { circuit, architecture, inputs, labels }
    }

    pub(super) fn forward(&mut self, pass: &str, matrix: impl Fn(usize) -> Matrix) -> Pass {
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

    pub(super) fn output(&mut self, pass: &str, outputs: &Expr) -> Output {
        let (name, circuit) = (format!("{pass}/output"), &mut self.circuit);
        match (self.architecture.task, self.architecture.loss) {
            (Task::Regress, _) => Output::Known(outputs.clone()),
            (Task::Classify, Loss::Mse) => {
                Output::Known(Exponentials::new(circuit, &name, outputs).probabilities(circuit, &name))
            }
            (Task::Classify, _) => Output::Undivided(Exponentials::new(circuit, &name, outputs)),
        }
    }

    fn loss(&mut self, pass: &str, logits: &Expr, output: &Output) -> Expr {
        let (targets, circuit) = (self.targets(), &mut self.circuit);
        match output {
            Output::Known(outputs) => {
                let errors = outputs - targets;
                circuit.product(&errors, &errors).total()
            }
            Output::Undivided(exp) => {
                let ln =
                    functions::ln(circuit, &format!("{pass}/output/ln"), &exp.sum, self.architecture.outputs);
                let gap = &exp.maximum - circuit.product(&self.labels, logits).total();
                ln + (gap << (EXP_BITS - VALUE_BITS))
            }
        }
    }

    /// The output's error signal.
    fn output_signal(&mut self, output: Output) -> Expr {
        let (targets, circuit) = (self.targets(), &mut self.circuit);
        match (output, self.architecture.task) {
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
        }
    }

    /// Every layer's error signals and inputs, the first layer's first. `transposed` gives the weights of a later layer.
    pub(super) fn backward(
        &mut self,
        pass: Pass,
        output: Output,
        transposed: impl Fn(usize) -> Matrix,
    ) -> Vec<[Expr; 2]> {
        let mut above = self.output_signal(output);
        let (architecture, circuit, mut signals) = (self.architecture, &mut self.circuit, Vec::new());
        for (layer, (width, a)) in
            architecture.hidden.iter().zip(pass.inputs.iter().skip(1)).enumerate().rev()
        {
            let name = format!("backprop/layer {layer}");
            let sums = Affine::new(*width, vec![(transposed(layer + 1), above.clone())]);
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
        signals.into_iter().rev().zip(pass.inputs).map(<[Expr; 2]>::from).collect()
    }
}
