//! The circuit of one training row: the forward pass under W, backpropagation, and the forward pass under W′.

use serde::Serialize;
use veridl_dnn::{Activated, Network, Pass};
use veridl_zk::{Circuit, Expr, Limbs, Matrix};

use super::backend::{Constraints, Saved};
use super::functions::round;
use super::gradient::LayerGradient;
use super::head::Answer;
use super::matrices::{Operand, Weights, finder};

/// The name of the signed block that holds a row's inputs.
pub const INPUTS: &str = "inputs";
/// The name of the signed block that holds its label, which is one-hot for a classifier.
pub const LABELS: &str = "labels";

/// What is summed over the rows.
#[derive(Clone, Serialize)]
pub struct Summands {
    /// A row's loss under W, and under W′.
    pub losses: [Expr; 2],
    /// What it adds to each layer's gradient, under W.
    pub layers: Vec<LayerGradient>,
}

pub(super) fn circuit(network: &Network, limbs: Limbs, private: bool) -> (Circuit, Summands) {
    let (mut circuit, row) = SignedRow::start(network, limbs);
    let [model, stepped] =
        [Weights::Model, Weights::Stepped].map(|weights| finder(network, weights, private));

    let first = row.forward(&mut circuit, "pass 1", &model);
    let answer = first.answer(&mut circuit);
    let first_loss = answer.loss(&mut circuit);
    let layers = first.backward(&mut circuit, &answer);

    let second_loss = row.forward(&mut circuit, "pass 2", &stepped).answer(&mut circuit).loss(&mut circuit);
    (circuit, Summands { losses: [first_loss, second_loss], layers })
}

/// The cells of a row that the owner signed, and the network that is run on them.
pub(super) struct SignedRow<'a> {
    network: &'a Network,
    inputs: Expr,
    pub(super) labels: Expr,
}

impl<'a> SignedRow<'a> {
    /// A circuit that holds nothing but the row.
    pub(super) fn start(network: &'a Network, limbs: Limbs) -> (Circuit, Self) {
        let blocks = [(INPUTS, network.first_map().inputs), (LABELS, network.output.units)];
        let (mut circuit, [inputs, labels]) = Circuit::with_signed(blocks);
        circuit.limbs = limbs;
        (circuit, Self { network, inputs, labels })
    }

    /// Adds a forward pass whose blocks are named after `name`, and in which `matrix` stands for each tensor.
    pub(super) fn forward(
        &'a self,
        circuit: &mut Circuit,
        name: &'a str,
        matrix: &'a dyn Fn(Operand) -> Matrix,
    ) -> RowPass<'a> {
        let Network { format, head, .. } = *self.network;
        let Ok(Pass { hidden, sums }) =
            self.network.forward(&mut Constraints { circuit, format, pass: name, matrix }, &self.inputs);
        let outputs = round(
            circuit,
            &format!("{name}/output/z"),
            sums,
            format.weight.fraction_bits(),
            head.grid(format),
        );
        RowPass { row: self, name, matrix, hidden, outputs }
    }
}

/// A forward pass that a circuit holds.
pub(super) struct RowPass<'a> {
    row: &'a SignedRow<'a>,
    name: &'a str,
    matrix: &'a dyn Fn(Operand) -> Matrix,
    hidden: Vec<Activated<Expr, Saved>>,
    /// The logits, or a regression's value.
    pub(super) outputs: Expr,
}

impl RowPass<'_> {
    /// Adds the head.
    pub(super) fn answer(&self, circuit: &mut Circuit) -> Answer {
        Answer::new(circuit, self.row.network, self.name, self.outputs.clone(), self.row.labels.clone())
    }

    /// Adds backpropagation from the pass's answer, and gives each layer's gradient, input side first.
    pub(super) fn backward(&self, circuit: &mut Circuit, answer: &Answer) -> Vec<LayerGradient> {
        let (network, output_signals) = (self.row.network, answer.signals(circuit));
        let backend =
            &mut Constraints { circuit, format: network.format, pass: self.name, matrix: self.matrix };
        let Ok(signals) = network.backward(backend, &self.hidden, vec![output_signals]);
        let inputs = std::iter::once(&self.row.inputs).chain(self.hidden.iter().map(|layer| &layer.values));
        let layers = network.maps().zip(signals).zip(inputs.cloned());
        layers.map(|((map, signals), inputs)| LayerGradient { map, signals, inputs }).collect()
    }
}
