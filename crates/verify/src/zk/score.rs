//! The circuit of one test row: a forward pass under the model, and what the row adds to the score's sum.

use veridl_core::fixed::VALUE_BITS;
use veridl_dnn::{Architecture, Task};
use veridl_zk::{Circuit, Expr, Limb, Limbs, Table};

use super::functions::Exponentials;
use super::network::{Builder, of_model};

/// The summand is 1 if the row's class is the model's answer and 0 if not, or a regression's squared error.
pub(super) fn circuit(architecture: &Architecture, limbs: Limbs, private: bool) -> (Circuit, Expr) {
    let mut builder = Builder::new(architecture, limbs);
    let outputs = builder.forward("test", of_model(architecture, private)).outputs;
    let Builder { mut circuit, labels, .. } = builder;
    if architecture.task == Task::Regress {
        let error = outputs - labels;
        let squared = circuit.product(&error, &error);
        return (circuit, squared);
    }
    // Two logits can differ and still round to one probability, so it is the probabilities that are compared.
    let probabilities =
        Exponentials::new(&mut circuit, "test/output", &outputs).probabilities(&mut circuit, "test/output");
    let answer = circuit.first_largest("test/answer", &probabilities, VALUE_BITS + 1);
    // A class that training never saw has no 1 among its labels.
    let right = circuit.product(&answer, &labels).total();
    // Whatever labels were signed, a row counts once at most, and padding not at all.
    let right = Limb::join(&circuit.split("test/right", right, &[], Table::unsigned(1)));
    (circuit, right)
}
