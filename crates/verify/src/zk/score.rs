//! The circuit of one test row: a forward pass under the model, and what the row adds to the score's sum.

use veridl_dnn::{CURVE_BITS, Head, Network};
use veridl_zk::{Circuit, Expr, Limb, Limbs, Table};

use super::functions::Exponentials;
use super::matrices::{Weights, finder};
use super::network::SignedRow;

/// The summand is 1 if the row's class is the model's answer and 0 if not, or a regression's squared error.
pub(super) fn circuit(network: &Network, limbs: Limbs, private: bool) -> (Circuit, Expr) {
    let (mut circuit, row) = SignedRow::start(network, limbs);
    let outputs = row.forward(&mut circuit, "test", &finder(network, Weights::Model, private)).outputs;
    let summand = match network.head {
        Head::Value => {
            let error = outputs - row.labels;
            circuit.product(&error, &error)
        }
        Head::Softmax(_) => {
            // Two logits can differ and still round to one probability, so it is the probabilities that are compared.
            let exponentials =
                Exponentials::new(&mut circuit, "test/output", &outputs, network.format.signal);
            let probabilities = exponentials.probabilities(&mut circuit, "test/output");
            let answer = circuit.first_largest("test/answer", &probabilities, CURVE_BITS + 1);
            // A class that training never saw has no 1 among its labels.
            let right = circuit.product(&answer, &row.labels).total();
            // Whatever labels were signed, a row counts once at most, and padding not at all.
            Limb::join(&circuit.split("test/right", right, &[], Table::unsigned(1)))
        }
    };
    (circuit, summand)
}
