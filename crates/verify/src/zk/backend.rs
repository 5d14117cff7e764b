//! The operations of the layers as constraints on one row.

use std::convert::Infallible;

use veridl_core::fixed::NumberFormat;
use veridl_dnn::{Activated, Activating, Activation, Backend, Backward, Form, Linear};
use veridl_zk::{Affine, Circuit, Expr, Matrix};

use super::functions::{curve, round, round_with_sign};
use super::gradient::multiplied_by;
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

impl Backend for Constraints<'_> {
    type Values = Expr;
    type Sums = Affine;
    /// `[z > 0]` of a rectifier, and the activations of a tabulated function.
    type Saved = Expr;
    /// A circuit notes its own flaws, and its plan reports the first.
    type Error = Infallible;

    fn linear(&mut self, map: Linear, inputs: &Expr) -> Affine {
        let product = |parameter| {
            let matrix = (self.matrix)(Operand { parameter, transposed: false });
            (matrix, multiplied_by(parameter, inputs, self.format))
        };
        Affine::new(map.units, map.parameters().map(product).into())
    }

    fn activate(&mut self, map: Linear, sums: Affine, function: Activation) -> Activating<Self> {
        let (name, circuit) = (format!("{}/layer {}/z", self.pass, map.layer), &mut *self.circuit);
        let (shift, grid) = (self.format.weight.fraction_bits(), self.format.signal);
        Ok(match function.form() {
            Form::Rectifier => {
                let (z, is_positive) = round_with_sign(circuit, &name, sums, shift, grid);
                Activated { values: circuit.product(&is_positive, &z), saved: is_positive }
            }
            Form::Tabulated { curve: table, .. } => {
                let limit = i64::from(grid.limit());
                let values = curve(circuit, &name, sums, shift, -limit..limit, table);
                Activated { values: values.clone(), saved: values }
            }
        })
    }
}

impl Backward for Constraints<'_> {
    type Signals = Expr;

    fn linear_backward(&mut self, map: Linear, signals: &Expr) -> Affine {
        let matrix = (self.matrix)(Operand { parameter: map.weight(), transposed: true });
        Affine::new(map.inputs, vec![(matrix, signals.clone())])
    }

    fn activate_backward(
        &mut self,
        map: Linear,
        sums: Affine,
        function: Activation,
        saved: &Expr,
    ) -> Result<Expr, Infallible> {
        let (name, circuit, format) =
            (format!("backprop/layer {}", map.layer), &mut *self.circuit, self.format);
        let g = round(circuit, &format!("{name}/g"), sums, format.weight.fraction_bits(), format.signal);
        Ok(match function.form() {
            Form::Rectifier => circuit.product(saved, &g),
            Form::Tabulated { floor, .. } => {
                let one = i128::from(format.one());
                let slope = circuit.product(&(saved - i128::from(floor) * one), &(Expr::from(one) - saved));
                let slope = circuit.commit(&format!("{name}/slope"), slope);
                let exact = circuit.product(&g, &slope);
                round(circuit, &format!("{name}/delta"), exact, 2 * format.value_bits(), format.signal)
            }
        })
    }
}
