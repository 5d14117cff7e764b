//! The operations of the layers as constraints on one row.

use std::convert::Infallible;

use veridl_core::fixed::NumberFormat;
use veridl_dnn::{Activated, Activating, Activation, Backend, Backward, Form, Linear};
use veridl_zk::{Affine, Circuit, Expr, Matrix, MatrixProduct, Pooled};

use super::functions::{curve, round, round_with_sign};
use super::gradient::{multiplied_by, windows_of};
use super::matrices::Operand;

/// Adds one pass of a network to a circuit.
pub(super) struct Constraints<'a> {
    pub(super) circuit: &'a mut Circuit,
    pub(super) format: NumberFormat,
    /// What the names of the forward pass's blocks start with.
    pub(super) pass: &'a str,
    /// The matrix that stands for a tensor in this pass.
    pub(super) matrix: &'a dyn Fn(Operand) -> Matrix,
}

/// What backpropagation needs of a layer.
pub(super) enum Saved {
    /// For each slot of a pooling window, 1 where its sum was kept and is above 0. Without pooling there is one slot.
    Rectified(Vec<Expr>),
    /// The activations, which rise from `floor`, and the picks if the layer pools.
    Tabulated { values: Expr, floor: i32, picks: Option<Vec<Expr>> },
}

impl Backend for Constraints<'_> {
    type Values = Expr;
    type Sums = Affine;
    type Saved = Saved;
    /// A circuit notes its own flaws, and its plan reports the first.
    type Error = Infallible;

    fn linear(&mut self, map: Linear, inputs: &Expr) -> Affine {
        let product = |parameter| {
            let matrix = (self.matrix)(Operand { parameter, transposed: false });
            let input = multiplied_by(parameter, inputs, self.format);
            MatrixProduct { matrix, input, windows: windows_of(parameter, map.windows) }
        };
        Affine::new(map.units, map.parameters().map(product).into())
    }

    fn activate(&mut self, map: Linear, sums: Affine, function: Activation) -> Activating<Self> {
        let (name, circuit) = (format!("{}/layer {}/z", self.pass, map.layer), &mut *self.circuit);
        let (shift, grid) = (self.format.weight.fraction_bits(), self.format.signal);
        let pool = |circuit: &mut Circuit, rectify| {
            let slots = (0..map.slots()).map(|slot| sums.slot(map.pool, slot)).collect();
            circuit.pool(&name, slots, shift, grid.bits(), rectify)
        };
        Ok(match function.form() {
            Form::Rectifier if map.slots() > 1 => {
                let Pooled { largest, picks } = pool(circuit, true);
                Activated { values: largest, saved: Saved::Rectified(picks) }
            }
            Form::Rectifier => {
                let (z, is_positive) = round_with_sign(circuit, &name, sums, shift, grid);
                Activated {
                    values: circuit.product(&is_positive, &z),
                    saved: Saved::Rectified(vec![is_positive]),
                }
            }
            Form::Tabulated { curve: table, floor } => {
                // What pooling keeps is rounded already.
                let (sums, shift, picks) = match (map.slots() > 1).then(|| pool(circuit, false)) {
                    Some(Pooled { largest, picks }) => (largest.into(), 0, Some(picks)),
                    None => (sums, shift, None),
                };
                let limit = i64::from(grid.limit());
                let values = curve(circuit, &name, sums, shift, -limit..limit, table);
                Activated { values: values.clone(), saved: Saved::Tabulated { values, floor, picks } }
            }
        })
    }
}

impl Backward for Constraints<'_> {
    /// The signals in each slot of the pooling windows.
    type Signals = Vec<Expr>;

    fn linear_backward(&mut self, map: Linear, signals: &Vec<Expr>) -> Affine {
        let matrix = (self.matrix)(Operand { parameter: map.weight(), transposed: true });
        let product = |(slot, signals): (usize, &Expr)| MatrixProduct {
            matrix,
            input: signals.clone(),
            windows: map.windows.slot(map.pool, slot),
        };
        Affine::new(map.inputs, signals.iter().enumerate().map(product).collect())
    }

    fn activate_backward(
        &mut self,
        map: Linear,
        sums: Affine,
        _: Activation,
        saved: &Saved,
    ) -> Result<Vec<Expr>, Infallible> {
        let (name, circuit, format) =
            (format!("backprop/layer {}", map.layer), &mut *self.circuit, self.format);
        let g = round(circuit, &format!("{name}/g"), sums, format.weight.fraction_bits(), format.signal);
        let (signal, picks) = match saved {
            Saved::Rectified(picks) => (g, picks),
            Saved::Tabulated { values, floor, picks } => {
                let one = i128::from(format.one());
                let slope =
                    circuit.product(&(values - i128::from(*floor) * one), &(Expr::from(one) - values));
                let slope = circuit.commit(&format!("{name}/slope"), slope);
                let exact = circuit.product(&g, &slope);
                let delta =
                    round(circuit, &format!("{name}/delta"), exact, 2 * format.value_bits(), format.signal);
                let Some(picks) = picks else { return Ok(vec![delta]) };
                (delta, picks)
            }
        };
        Ok(picks.iter().map(|pick| circuit.product(pick, &signal)).collect())
    }
}
