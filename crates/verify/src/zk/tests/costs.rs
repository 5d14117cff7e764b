//! What some example circuits cost. Running this with `VERIDL_BLESS=1` rewrites `tests/snapshots/costs.txt`.

use std::fmt::Write;
use std::{env, fs};

use veridl_dnn::Activation::{Relu, Sigmoid, Tanh};
use veridl_dnn::Loss::{CrossEntropy, Mse};
use veridl_dnn::Task::{Classify, Regress};
use veridl_dnn::{Architecture, Recipe};

use super::recipes::{in_format_1, recipe, scored, sized, training};
use crate::zk::parts::{Circuits, Role};

const SNAPSHOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/snapshots/costs.txt");

fn cells_per_row(circuits: &Circuits, role: Role) -> u64 {
    circuits.plan.parts()[circuits.part(role).unwrap()].circuit.cells_per_row() as u64
}

fn costs() -> String {
    let mut text = String::new();
    for (rows, inputs, hidden, outputs, activation, task, loss) in [
        (100, 8, vec![], 1, Relu, Regress, Mse),
        (344, 9, vec![32, 32], 3, Relu, Classify, Mse),
        (1_000, 104, vec![10, 10], 2, Sigmoid, Classify, Mse),
        (5_000, 12, vec![16], 1, Tanh, Regress, Mse),
        (20_000, 16, vec![64], 26, Relu, Classify, CrossEntropy),
        (60_000, 784, vec![50; 4], 10, Relu, Classify, Mse),
    ] {
        writeln!(text, "{rows} rows, {inputs} → {hidden:?} → {outputs}, {activation}, {task}, {loss}")
            .unwrap();
        let recipe =
            recipe(Architecture { inputs, convolutions: None, hidden, outputs, activation, task, loss });
        let terms = sized(recipe.clone(), rows, None).unwrap();
        let circuits @ Circuits { plan, .. } = terms.circuits().unwrap();
        for (name, count) in [
            ("cells per row", cells_per_row(circuits, Role::Rows)),
            ("cells per parameter", cells_per_row(circuits, Role::Parameters)),
            ("cells", plan.cells()),
            ("lookups", plan.lookups()),
            ("signed commitments", plan.signed_commitments() as u64),
            ("proof bytes", plan.proof_bytes()),
        ] {
            writeln!(text, "  {name:20}{count:>12}").unwrap();
        }
        writeln!(text, "  in format 1").unwrap();
        let circuits @ Circuits { plan, .. } = &in_format_1(&recipe, rows);
        for (name, count) in [
            ("cells per row", cells_per_row(circuits, Role::Rows)),
            ("cells", plan.cells()),
            ("proof bytes", plan.proof_bytes()),
        ] {
            writeln!(text, "    {name:18}{count:>12}").unwrap();
        }
        let batch_size = if rows > 50_000 { 256 } else { 32 };
        writeln!(text, "  five epochs in batches of {batch_size}").unwrap();
        let recipe = Recipe { batch_size, max_epochs: 5, ..recipe };
        let terms = training(recipe.clone(), rows).unwrap();
        let circuits @ Circuits { plan, .. } = terms.circuits().unwrap();
        for (name, count) in [
            ("shards of steps", plan.shards_of(circuits.part(Role::Steps).unwrap()).len() as u64),
            ("cells", plan.cells()),
            ("lookups", plan.lookups()),
            ("proof bytes", plan.proof_bytes()),
        ] {
            writeln!(text, "    {name:18}{count:>12}").unwrap();
        }
        writeln!(text, "  the same with {} test rows and a private model", rows / 6).unwrap();
        let terms = scored(recipe, rows, rows / 6).unwrap();
        let circuits @ Circuits { plan, .. } = terms.circuits().unwrap();
        for (name, count) in [
            ("cells per test row", cells_per_row(circuits, Role::TestRows)),
            ("cells", plan.cells()),
            ("file bytes", terms.proof_bytes()),
        ] {
            writeln!(text, "    {name:18}{count:>12}").unwrap();
        }
    }
    text
}

#[test]
fn the_costs_are_those_of_the_snapshot() {
    let costs = costs();
    if env::var_os("VERIDL_BLESS").is_some() {
        fs::write(SNAPSHOT, &costs).unwrap();
    }
    let stored = fs::read_to_string(SNAPSHOT).unwrap();
    assert!(
        costs.lines().eq(stored.lines()),
        "if that is meant, run with VERIDL_BLESS=1; the costs are now:\n{costs}"
    );
}
