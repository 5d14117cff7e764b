//! The head of a network as constraints: from the rounded outputs of a pass to its loss and its error signals.

use veridl_core::fixed::NumberFormat;
use veridl_dnn::{EXP_BITS, Head, Loss, Network};
use veridl_zk::{Circuit, Expr};

use super::functions::{Exponentials, ln, round};

/// As much of a pass's answer as both its loss and its error signals need.
pub(super) struct Answer {
    /// What the names of its blocks start with.
    name: String,
    format: NumberFormat,
    /// The signed labels: a regression's value, or 0 or 1 for each class.
    labels: Expr,
    stage: Stage,
}

/// How far the answer has been computed.
enum Stage {
    Value(Expr),
    Probabilities(Expr),
    /// Cross-entropy has no use for the softmax's division, so only a pass that is backpropagated pays for it.
    Undivided {
        logits: Expr,
        exponentials: Exponentials,
    },
}

impl Answer {
    pub(super) fn new(
        circuit: &mut Circuit,
        network: &Network,
        pass: &str,
        outputs: Expr,
        labels: Expr,
    ) -> Self {
        let (name, format) = (format!("{pass}/output"), network.format);
        let mut exponentials = || Exponentials::new(circuit, &name, &outputs, format.signal);
        let stage = match network.head {
            Head::Value => Stage::Value(outputs),
            Head::Softmax(Loss::Mse) => Stage::Probabilities(exponentials().probabilities(circuit, &name)),
            Head::Softmax(Loss::CrossEntropy) => {
                Stage::Undivided { exponentials: exponentials(), logits: outputs }
            }
        };
        Self { name, format, labels, stage }
    }

    /// `e = o − y` for a classifier's probabilities `o`.
    fn class_errors(&self, probabilities: &Expr) -> Expr {
        probabilities - &self.labels * self.format.one().into()
    }

    /// The row's loss: `Σ e²`, or `ln S + max − z_y` for the sum S of the exponentials.
    pub(super) fn loss(&self, circuit: &mut Circuit) -> Expr {
        let errors = match &self.stage {
            Stage::Value(value) => value - &self.labels,
            Stage::Probabilities(probabilities) => self.class_errors(probabilities),
            Stage::Undivided { logits, exponentials } => {
                let ln = ln(circuit, &format!("{}/ln", self.name), &exponentials.sum, logits.width());
                let gap = &exponentials.maximum - circuit.product(&self.labels, logits).total();
                return ln + (gap << (EXP_BITS - self.format.value_bits()));
            }
        };
        circuit.product(&errors, &errors).total()
    }

    /// The output layer's error signals.
    pub(super) fn signals(&self, circuit: &mut Circuit) -> Expr {
        let format = self.format;
        match &self.stage {
            Stage::Value(value) => value - &self.labels,
            Stage::Undivided { exponentials, .. } => {
                self.class_errors(&exponentials.probabilities(circuit, &self.name))
            }
            // The softmax's Jacobian: δ = o·(e − Σ e·o).
            Stage::Probabilities(probabilities) => {
                let errors = self.class_errors(probabilities);
                let mean = circuit.product(&errors, probabilities).total();
                let mean = circuit.commit("backprop/output/mean error", mean);
                let exact = circuit.product(probabilities, &(errors * format.one().into() - mean));
                round(circuit, "backprop/output/delta", exact, 2 * format.value_bits(), format.signal)
            }
        }
    }
}
