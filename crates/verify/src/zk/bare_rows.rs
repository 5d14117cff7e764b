//! The circuit of a training row in a job without losses: the signed cells, and nothing that is computed from them.
//!
//! The steps do not commit to their batches. This part holds the owner's commitments, and its sum shows that the steps
//! read those cells. Without it they could read any rows.

use veridl_dnn::Network;
use veridl_zk::{Circuit, Limbs, Table};

use super::network::SignedRow;

pub(super) fn circuit(network: &Network, limbs: Limbs) -> Circuit {
    let (mut circuit, _) = SignedRow::start(network, limbs);
    add_idle_lookup(&mut circuit);
    circuit
}

/// The argument needs a lookup in every circuit. This is the cheapest: one cell, which must be 0 and which nothing reads.
pub(super) fn add_idle_lookup(circuit: &mut Circuit) {
    circuit.given("idle", 1, Table::unsigned(0));
}
