//! The circuit of a training's steps: the weights that each step starts from, the forward pass and backprop on its
//! batch under those weights, and the remainders of its update. `chain` ties each step to the next.

use serde::Serialize;
use veridl_core::fixed::Grid;
use veridl_dnn::{Architecture, Schedule};
use veridl_zk::{Batches, Circuit, Expr, Limbs, Matrix, Tiled, Tiles};

use super::network::Builder;
use super::pieces::{Piece, pieces, spell};

/// A layer's weights, or its biases as one column.
#[derive(Clone, Serialize)]
pub struct Parameters {
    pub tiles: Tiles,
    /// `w[t]`.
    pub weight: Vec<Piece>,
    /// What rounding takes from the change to `w[t+1]`, in `[−2^(shift−1), 2^(shift−1))`.
    pub remainder: Vec<Piece>,
}

impl Parameters {
    pub(super) fn matrix(&self, pieces: &[Piece]) -> Tiled {
        Tiled { tiles: self.tiles, cells: spell(pieces) }
    }
}

/// What the circuit leaves to be tied together.
#[derive(Clone, Serialize)]
pub struct Steps {
    #[serde(serialize_with = "super::fields::every_field")]
    pub schedule: Schedule,
    /// Each layer's weights, then its biases.
    pub parameters: Vec<Parameters>,
    /// Each layer's error signals δ and inputs a.
    pub layers: Vec<[Expr; 2]>,
}

pub(super) fn circuit(
    architecture: &Architecture,
    rows: usize,
    schedule: Schedule,
    limbs: Limbs,
) -> (Circuit, Steps) {
    let mut builder = Builder::new(architecture, limbs);
    let (circuit, size, mut parameters) = (&mut builder.circuit, schedule.batch_size(), Vec::new());
    circuit.batches = Some(Batches { size, rows });

    let (low, top) = limbs.signed(Grid::WEIGHT.bits());
    let mut rest = limbs.sizes(schedule.shift());
    let rest_top = rest.pop().map(|bits| bits - 1);
    for (layer, (units, inputs)) in architecture.layer_shapes().into_iter().enumerate() {
        for (kind, shape) in [("weights", [units, inputs]), ("biases", [units, 1])] {
            let (name, tiles) = (format!("step/layer {layer}/{kind}"), Tiles::new(shape, size));
            let weight = pieces(circuit, &name, tiles.units(), (low.clone(), Some(top)));
            let remainder =
                pieces(circuit, &format!("{name}/remainder"), tiles.units(), (rest.clone(), rest_top));
            let matrix = Parameters { tiles, weight, remainder };
            circuit.step_matrix(matrix.matrix(&matrix.weight));
            parameters.push(matrix);
        }
    }

    let pass = builder.forward("pass 1", |index| Matrix::OfStep { index, transposed: false });
    let output = builder.output("pass 1", &pass.outputs);
    let layers =
        builder.backward(pass, output, |layer| Matrix::OfStep { index: 2 * layer, transposed: true });
    (builder.circuit, Steps { schedule, parameters, layers })
}
