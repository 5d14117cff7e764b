//! The circuit of a training's steps: the weights that each step starts from, the forward pass and backprop on its
//! batch under those weights, and the remainders of its update. `chain` ties each step to the next.

use serde::Serialize;
use veridl_dnn::{Network, Parameter, Schedule};
use veridl_zk::{Batches, Circuit, Limbs, Matrix, Tiled, Tiles};

use super::gradient::LayerGradient;
use super::matrices::{Operand, place};
use super::network::SignedRow;
use super::pieces::{Piece, pieces, spell};

/// The cells that each step has for one tensor.
#[derive(Clone, Serialize)]
pub struct StepTensor {
    /// Which tensor it is.
    pub parameter: Parameter,
    /// How its entries are spread over the step's rows.
    pub tiles: Tiles,
    /// The limbs of `w[t]`.
    pub weight: Vec<Piece>,
    /// The limbs of the remainder `r` of the step's update, in `[−2^(shift−1), 2^(shift−1))`.
    pub remainder: Vec<Piece>,
}

impl StepTensor {
    /// The matrix whose limbs are `pieces`.
    pub(super) fn matrix(&self, pieces: &[Piece]) -> Tiled {
        Tiled { tiles: self.tiles, cells: spell(pieces) }
    }
}

/// What the circuit leaves to be tied together.
#[derive(Clone, Serialize)]
pub struct Steps {
    /// The batch and the update rule of each step.
    pub schedule: Schedule,
    /// The cells of each tensor, in the order of [`Network::parameters`].
    pub parameters: Vec<StepTensor>,
    /// What a row adds to each layer's gradient.
    pub layers: Vec<LayerGradient>,
}

impl Steps {
    /// The number of products that make up a step's gradient.
    pub(super) fn products(&self) -> usize {
        self.layers.iter().map(|layer| layer.signals.len()).sum()
    }
}

pub(super) fn circuit(network: &Network, rows: usize, schedule: Schedule, limbs: Limbs) -> (Circuit, Steps) {
    let (mut circuit, row) = SignedRow::start(network, limbs);
    circuit.batches = Some(Batches { size: schedule.batch_size(), rows });

    let (weight_low, weight_top) = limbs.signed(network.format.weight.bits());
    // A remainder is signed, and its sign takes one bit of its top limb.
    let mut remainder_low = limbs.sizes(schedule.shift());
    let remainder_top = remainder_low.pop().map(|bits| bits - 1);
    let mut parameters = Vec::new();
    for parameter in network.parameters() {
        let name = format!("step/{parameter}");
        let tiles =
            Tiles::new([parameter.units, parameter.channels()], parameter.offsets(), schedule.batch_size());
        let weight = pieces(&mut circuit, &name, tiles.units(), &weight_low, Some(weight_top));
        let remainder =
            pieces(&mut circuit, &format!("{name}/remainder"), tiles.units(), &remainder_low, remainder_top);
        let tensor = StepTensor { parameter, tiles, weight, remainder };
        circuit.step_matrix(tensor.matrix(&tensor.weight));
        parameters.push(tensor);
    }

    let of_step = |Operand { parameter, transposed }| Matrix::OfStep {
        index: place(network.parameters(), parameter),
        transposed,
    };
    let pass = row.forward(&mut circuit, "pass 1", &of_step);
    let answer = pass.answer(&mut circuit);
    let layers = pass.backward(&mut circuit, &answer);
    (circuit, Steps { schedule, parameters, layers })
}
