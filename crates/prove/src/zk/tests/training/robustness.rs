//! The paper's robustness experiments against the claim `training`. `examples/robustness.sh` runs it.

use std::fmt::Write;

use rayon::prelude::*;
use veridl_dnn::{Activation, Loss, Rows, shuffled};
use veridl_verify::Reason;

use super::forger::Forger;
use super::jobs::options;
use crate::options::SetupOptions;
use crate::tests::fixture::Case;
use crate::tests::robustness::{HIDDEN, adult, byzantine, compressions, runs};

const ROWS: usize = 1000;

/// Each server's name, and why it is rejected. Any model meets the terms, so only the proof can reject one.
fn run_of(adult: &Rows, seed: u64) -> Vec<(String, Option<Reason>)> {
    let options = SetupOptions {
        seed: Some(seed),
        weight_decay: None,
        ..options(Activation::Sigmoid, Loss::Mse, &HIDDEN, [64, 3])
    };
    let case = &Case::new(adult.select(&shuffled(adult.count(), seed)[..ROWS]), &options).trained().unwrap();
    let (honest, batches) = (Forger::honest(case), ROWS.div_ceil(64));
    let half = case.job.rows().select(&(0..ROWS).map(|row| row % (ROWS / 2)).collect::<Vec<_>>());

    let mut servers = vec![("honest".to_owned(), honest.clone())];
    let others = [("1% of the neurons have random weights".into(), byzantine(case, seed))];
    for (name, case) in others.into_iter().chain(compressions(case, seed)) {
        servers.push((name, Forger { case, ..honest.clone() }));
    }
    servers.push((
        "stops after one epoch".into(),
        Forger::train(case, |step, stride| stride.idle = step >= batches),
    ));
    servers.push(("trains on half of the rows".into(), Forger::train_on(case, half, |_, _| ())));
    servers.into_iter().map(|(name, forger)| (name, forger.stop())).collect()
}

#[test]
#[ignore = "needs VERIDL_DATA"]
fn the_robustness_table_of_training() {
    let (adult, runs) = (adult(), runs());
    let results: Vec<_> = (1..=runs).into_par_iter().map(|seed| run_of(&adult, seed)).collect();
    let mut table = format!(
        "Of {runs} runs with `--prove training`: accepted by `verify`.\n\n| server | accepted |\n|---|--:|"
    );
    for (line, (server, _)) in results[0].iter().enumerate() {
        write!(table, "\n| {server} | {} |", results.iter().filter(|run| run[line].1.is_none()).count())
            .unwrap();
    }
    println!("{table}");
    for (server, reason) in results.iter().flatten() {
        assert_eq!(*reason, (server != "honest").then_some(Reason::Proof), "{server}");
    }
}
